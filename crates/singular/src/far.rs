//! Bounds for variables that have none, or only huge ones.

use crate::block::Block;
use infimum_exact::consequences;
use infimum_expr::{Problem, Relation};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::Task;
use infimum_unbounded::{Effort, confine};

/// A box is far if it keeps this distance from 0 in some variable.
pub const FAR: f64 = 50.0;

/// What elimination has found out about the roots of a block.
pub struct Elimination {
    /// Holds every root.
    pub bounds: IntervalBox,
    /// The block with the equations that it implies, if any were found.
    pub implied: Option<Block>,
    /// Whether more work might find more.
    pub is_short: bool,
}

impl Block {
    /// Eliminates the terms that cancel far out, and bounds the variables in `sides` by the sizes
    /// of those that are left. Each of the two takes about `budget` work at most.
    ///
    /// There are no conditions: the new equations hold at every root.
    #[doc(hidden)]
    pub fn eliminate(&self, sides: &[Interval], budget: u64) -> Option<Elimination> {
        let (mut block, mut left) = (self.compact(), budget);
        let mut implied =
            consequences(&mut block.graph, sides.len(), &block.equations, None, &mut left);
        implied.retain(|equation| !block.equations.contains(equation));
        block.equations.extend(&implied);
        let mut problem = Problem::over(sides).ok()?;
        let bodies = [&block.equations[..], &block.inequalities].concat();
        let bodies =
            problem.graph_mut().import(&block.graph, &bodies, |graph, i| graph.variable(i));
        for (index, body) in bodies.into_iter().enumerate() {
            let is_equation = index < block.equations.len();
            problem
                .add_constraint(body, if is_equation { Relation::Equal } else { Relation::AtMost });
        }
        let (mut effort, centre) = (Effort::up_to(budget), vec![0.0; sides.len()]);
        let bounds = confine(&Task::new(problem), sides, 0.0, &centre, &mut effort);
        let is_short = left == 0 || effort.is_short();
        Some(Elimination { bounds, implied: (!implied.is_empty()).then_some(block), is_short })
    }
}
