//! Formulas rewritten with a further variable for each part.

use crate::Function;
use crate::parts::{Analysis, Quantity, Reading};
use infimum_expr::{Evaluator, Graph, NodeId, Stop, Tape};
use infimum_interval::Interval;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each function has a table, so only this many of them become parts: those used most.
const MAX_FUNCTIONS: usize = 64;
/// A function in which the argument occurs once has an exact natural extension. Parabolas still
/// fit it better whole, which repays a table if it is used this often on quantities that are
/// not affine. On an affine one, the parabolas of its operations lose little.
const OFTEN: usize = 3;

/// A function of one variable, applied to a formula.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Its index in [`Composition::functions`].
    pub function: usize,
    /// A formula in the variables and the earlier parts.
    pub argument: NodeId,
    /// Encloses the argument on the whole domain.
    pub range: Interval,
}

/// Formulas in `n` variables, rewritten so that variable `n + i` stands for part `i`.
///
/// Wherever all the original formulas are defined, the rewritten ones are defined and have the same
/// values. They may be defined at other points too.
#[derive(Debug)]
pub struct Composition {
    graph: Graph,
    dimension: usize,
    parts: Vec<Part>,
    functions: Vec<Arc<Function>>,
    formulas: Vec<NodeId>,
    tape: Tape,
}

impl Composition {
    /// Finds the parts of `formulas`, whose variables lie in `domain`. `None` if there are none.
    ///
    /// The time is linear in the size of the formulas. The tables are built on first use.
    pub fn of(source: &Graph, formulas: &[NodeId], domain: &[Interval]) -> Option<Self> {
        let dimension = Some(domain.len()).filter(|&dimension| dimension > 0)?;
        let (mut analysis, readings) = Analysis::of(source, formulas, dimension);
        let (is_used, worthwhile) = survey(&mut analysis, &readings);
        if worthwhile.is_empty() {
            return None;
        }
        let mut writer = Writer {
            source: &analysis.graph,
            graph: Graph::new(),
            dimension,
            quantities: Vec::new(),
            worthwhile: worthwhile.iter().copied().zip(0..).collect(),
            written: FxHashMap::default(),
            parts: Vec::new(),
        };
        for (quantity, is_used) in analysis.quantities.iter().zip(is_used) {
            let node = is_used.then(|| writer.quantity(quantity));
            writer.quantities.push(node);
        }
        let formulas: Vec<NodeId> = readings.iter().map(|&x| writer.reading(x)).collect();
        let Writer { graph, mut parts, .. } = writer;
        let arguments = parts.iter().map(|part| part.argument);
        let outputs: Vec<NodeId> = arguments.chain(formulas.iter().copied()).collect();
        let tape = Tape::new(&graph, dimension + parts.len(), &outputs);
        let mut functions: Vec<Function> =
            worthwhile.iter().map(|&root| Function::new(&analysis.graph, root)).collect();
        find_ranges(&tape, domain, &mut parts, &mut functions);
        let functions = functions.into_iter().map(Arc::new).collect();
        Some(Self { graph, dimension, parts, functions, formulas, tape })
    }

    /// The graph of the arguments and the formulas. Each part's variable comes after its argument.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// How many variables the original formulas have.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The parts, in the order of their variables.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The distinct functions of the parts.
    pub fn functions(&self) -> &[Arc<Function>] {
        &self.functions
    }

    /// The rewritten formulas.
    pub fn formulas(&self) -> &[NodeId] {
        &self.formulas
    }

    /// A tape whose outputs are the parts' arguments and then the formulas.
    pub fn tape(&self) -> &Tape {
        &self.tape
    }
}

/// Which quantities `roots` depend on, and the functions that are worth a table.
fn survey(analysis: &mut Analysis, roots: &[Reading]) -> (Vec<bool>, Vec<NodeId>) {
    let mut is_used = vec![false; analysis.quantities.len()];
    let mut readings = roots.to_vec();
    let mut next = 0;
    while let Some(&Reading { quantity, .. }) = readings.get(next) {
        Stop::poll(10);
        next += 1;
        if !std::mem::replace(&mut is_used[quantity], true) {
            readings.extend(analysis.quantities[quantity].readings());
        }
    }
    readings.sort_unstable();
    readings.dedup();
    let is_affine = analysis.affine_quantities();
    // How often each function is used in all, and on a quantity that is not affine.
    let mut uses: BTreeMap<NodeId, [usize; 2]> = BTreeMap::new();
    for Reading { quantity, function } in readings {
        let [all, curved] = uses.entry(function).or_default();
        (*all, *curved) = (*all + 1, *curved + usize::from(!is_affine[quantity]));
    }
    let mut worthwhile: Vec<(NodeId, [usize; 2])> = uses.into_iter().collect();
    worthwhile.retain(|&(function, [_, curved])| {
        let size = analysis.size(function);
        let repeats = size.occurrences > 1 && size.nonlinear > 0;
        size.is_moderate() && (repeats || (size.nonlinear > 1 && curved >= OFTEN))
    });
    worthwhile.sort_by_key(|&(_, uses)| std::cmp::Reverse(uses));
    (is_used, worthwhile.into_iter().take(MAX_FUNCTIONS).map(|(function, _)| function).collect())
}

/// Writes quantities and readings into a new graph.
struct Writer<'a> {
    source: &'a Graph,
    graph: Graph,
    dimension: usize,
    quantities: Vec<Option<NodeId>>,
    /// The index of each function that becomes a part.
    worthwhile: FxHashMap<NodeId, usize>,
    written: FxHashMap<Reading, NodeId>,
    parts: Vec<Part>,
}

impl Writer<'_> {
    fn quantity(&mut self, quantity: &Quantity) -> NodeId {
        match quantity {
            Quantity::Variable(index) => self.graph.variable(*index),
            Quantity::Chain(chain, members) => {
                let write = |&(reading, weight): &(Reading, NodeId)| {
                    (self.reading(reading), self.reading(Reading { function: weight, ..reading }))
                };
                let members: Vec<(NodeId, NodeId)> = members.iter().map(write).collect();
                chain.build(&mut self.graph, &members)
            }
            Quantity::Binary(op, operands) => {
                let [a, b] = operands.map(|operand| self.reading(operand));
                self.graph.rebuild(*op, a, b)
            }
        }
    }

    fn reading(&mut self, reading: Reading) -> NodeId {
        let argument = self.quantities[reading.quantity].expect("the survey found it in use");
        *self.written.entry(reading).or_insert_with(|| {
            match self.worthwhile.get(&reading.function) {
                Some(&function) => {
                    self.parts.push(Part { function, argument, range: Interval::ENTIRE });
                    self.graph.variable(self.dimension + self.parts.len() - 1)
                }
                None => self.graph.import(self.source, &[reading.function], |_, _| argument)[0],
            }
        })
    }
}

/// Encloses each argument on `domain`, by the natural extension.
fn find_ranges(tape: &Tape, domain: &[Interval], parts: &mut [Part], functions: &mut [Function]) {
    let mut values = Evaluator::new(tape);
    let mut own: Vec<_> =
        functions.iter().map(|function| Evaluator::new(function.tape())).collect();
    values.inputs_mut()[..domain.len()].copy_from_slice(domain);
    for (index, part) in parts.iter_mut().enumerate() {
        let (function, own) = (&mut functions[part.function], &mut own[part.function]);
        Stop::poll(10 * function.tape().prefix(1));
        values.compute(index..index + 1);
        part.range = *values.output(index);
        function.arguments = function.arguments.hull(part.range);
        own.inputs_mut()[0] = part.range;
        own.compute(0..1);
        values.inputs_mut()[domain.len() + index] = *own.output(0);
    }
}
