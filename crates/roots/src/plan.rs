//! The stages of a system, each with its relaxation.

use crate::Block;
use crate::clusters::warped_width;
use infimum_consistency::{Expansion, stages};
use infimum_expr::{Graph, NodeId};
use infimum_interval::Interval;
use infimum_newton::System;
use infimum_newton::internal::DENSE_LIMIT;
use infimum_search::effort::MILLISECOND;
use std::sync::OnceLock;

/// The work that multiplying out may take for all stages together, and at least for each.
const BUDGET: u64 = 100 * MILLISECOND;
const LEAST_BUDGET: u64 = 5 * MILLISECOND;
/// The next stage has its turn when the sides of one are this narrow, beside the widest side.
/// Waiting for less would follow a curve of roots in tiny steps.
const SETTLED: f64 = 0.001;

/// Variables that are worked on together.
pub(crate) struct Stage {
    pub variables: Vec<usize>,
    equations: Vec<NodeId>,
    expansion: OnceLock<Option<Expansion>>,
}

/// The order in which the variables are settled. It steers the search, and proves nothing.
pub(crate) struct Plan {
    pub stages: Vec<Stage>,
    graph: Graph,
    inequalities: Vec<NodeId>,
}

impl Plan {
    /// A square system is taken in block triangular form. A large one has a single stage and no
    /// relaxation, since each turn of a stage costs a pass over the whole system.
    pub fn new(block: &Block, system: &System) -> Self {
        let n = block.variables.len();
        let stage =
            |variables, equations| Stage { variables, equations, expansion: OnceLock::new() };
        let (mut graph, mut inequalities) = (Graph::new(), Vec::new());
        if n > DENSE_LIMIT {
            let whole = Stage { expansion: None.into(), ..stage((0..n).collect(), Vec::new()) };
            return Self { stages: vec![whole], graph, inequalities };
        }
        let equations = graph.import(
            &block.graph,
            &[&block.equations[..], &block.inequalities].concat(),
            Graph::variable,
        );
        let (equations, rest) = equations.split_at(block.equations.len());
        inequalities.extend(rest);
        let mut rows = vec![Vec::new(); equations.len()];
        system.entries().iter().for_each(|&(row, column)| rows[row].push(column));
        let stages = match stages(&rows, n) {
            Some(found) => found
                .into_iter()
                .map(|own| {
                    stage(own.variables, own.equations.iter().map(|&i| equations[i]).collect())
                })
                .collect(),
            None => vec![stage((0..n).collect(), equations.to_vec())],
        };
        Self { stages, graph, inequalities }
    }

    /// The first stage that is not yet settled on `region`. Sides for which `is_narrow` holds do not count.
    pub fn current(&self, region: &[Interval], is_narrow: impl Fn(Interval) -> bool) -> usize {
        if self.stages.len() == 1 {
            return 0;
        }
        let size = |&side: &Interval| if is_narrow(side) { 0.0 } else { warped_width(side) };
        let sizes: Vec<f64> = region.iter().map(size).collect();
        let least = SETTLED * sizes.iter().copied().fold(0.0, f64::max);
        let is_open = |stage: &Stage| stage.variables.iter().any(|&i| sizes[i] > least);
        self.stages.iter().position(is_open).unwrap_or(self.stages.len() - 1)
    }

    /// The relaxation of a stage, which is built on first use.
    pub fn expansion(&self, stage: usize) -> Option<&Expansion> {
        let Stage { variables, equations, expansion } = &self.stages[stage];
        let budget = LEAST_BUDGET.max(BUDGET / self.stages.len() as u64);
        expansion
            .get_or_init(|| {
                Expansion::new(&self.graph, variables, equations, &self.inequalities, budget)
            })
            .as_ref()
    }
}
