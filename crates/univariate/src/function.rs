//! A function of one variable, and its table.

use crate::table::Table;
use infimum_autodiff::gradient;
use infimum_expr::{Graph, NodeId, Tape};
use infimum_interval::Interval;
use std::sync::OnceLock;

/// A formula in one variable that stands for one or more [parts](crate::Part).
#[derive(Debug)]
pub struct Function {
    graph: Graph,
    root: NodeId,
    tape: Tape,
    /// Holds the arguments of all its parts.
    pub(crate) arguments: Interval,
    table: OnceLock<Table>,
}

impl Function {
    /// `root` must be a formula in variable 0 of `source`.
    pub(crate) fn new(source: &Graph, root: NodeId) -> Self {
        let mut graph = Graph::new();
        let root = graph.import(source, &[root], |graph, _| graph.variable(0))[0];
        let tape = derivatives(&mut graph, root);
        Self { graph, root, tape, arguments: Interval::EMPTY, table: OnceLock::new() }
    }

    /// The function and its first three derivatives.
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    pub(crate) fn table(&self) -> &Table {
        self.table.get_or_init(|| Table::new(&self.graph, self.root, &self.tape, self.arguments))
    }
}

/// A tape of `root`, which is a formula in variable 0, and of its first three derivatives.
pub fn derivatives(graph: &mut Graph, root: NodeId) -> Tape {
    let mut outputs = vec![root];
    for order in 0..3 {
        let next = gradient(graph, outputs[order]).first().map(|&(_, partial)| partial);
        outputs.push(next.unwrap_or_else(|| graph.float(0.0)));
    }
    Tape::new(graph, 1, &outputs)
}
