//! The stages of a system, each with its relaxation.

use crate::Block;
use crate::clusters::warped_width;
use infimum_consistency::{Expansion, stages};
use infimum_expr::{Graph, NodeId};
use infimum_interval::Interval;
use infimum_newton::internal::DENSE_LIMIT;
use infimum_search::effort::MILLISECOND;
use std::sync::OnceLock;

/// The work that multiplying out may take for all stages together, and at least for each.
const BUDGET: u64 = 100 * MILLISECOND;
const LEAST_BUDGET: u64 = 5 * MILLISECOND;
/// The next stage has its turn when the sides of one are this narrow, beside the widest side.
const SETTLED: f64 = 0.001;
/// A stage with regular roots is seldom cut once it is this narrow, since it then converges.
const NARROW: f64 = 0.02;

/// Variables that are worked on together.
pub(crate) struct Stage {
    pub variables: Vec<usize>,
    equations: Vec<NodeId>,
    expansion: OnceLock<Option<Expansion>>,
}

/// The order in which the variables are settled. It steers the search, and proves nothing.
pub(crate) struct Plan {
    /// Those of the block triangular form, if there are several; and last, the whole system.
    pub stages: Vec<Stage>,
    graph: Graph,
    inequalities: Vec<NodeId>,
}

impl Plan {
    /// A square system is taken in block triangular form. A large one has a single stage and no
    /// relaxation, since each turn of a stage costs a pass over the whole system.
    pub fn new(block: &Block) -> Self {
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
        let rows: Vec<Vec<usize>> =
            equations.iter().map(|&one| graph.variables_of(&[one])).collect();
        let found = stages(&rows, n).filter(|found| found.len() > 1).unwrap_or_default();
        let part = |own: infimum_consistency::Stage| {
            stage(own.variables, own.equations.iter().map(|&i| equations[i]).collect())
        };
        let whole = stage((0..n).collect(), equations.to_vec());
        let stages = found.into_iter().map(part).chain([whole]).collect();
        Self { stages, graph, inequalities }
    }

    /// The stage that is the whole system.
    pub fn whole(&self) -> usize {
        self.stages.len() - 1
    }

    /// The first stage that is not yet settled on `region`, and whether it is already narrow. Sides
    /// for which `is_narrow` holds do not count.
    pub fn current(
        &self,
        region: &[Interval],
        is_narrow: impl Fn(Interval) -> bool,
    ) -> (usize, bool) {
        if self.whole() == 0 {
            return (0, false);
        }
        let size = |&side: &Interval| if is_narrow(side) { 0.0 } else { warped_width(side) };
        let sizes: Vec<f64> = region.iter().map(size).collect();
        let widest = sizes.iter().copied().fold(0.0, f64::max);
        let is_wider =
            |stage: &Stage, share: f64| stage.variables.iter().any(|&i| sizes[i] > share * widest);
        let first = self.stages.iter().position(|stage| is_wider(stage, SETTLED));
        first.map_or((self.whole(), false), |first| (first, !is_wider(&self.stages[first], NARROW)))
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
