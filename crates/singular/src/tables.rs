//! Ruling out boxes beside a pole, where terms cancel, by tables of the parts in one quantity.

use crate::block::Block;
use infimum_interval::{Batch, Interval, Number};
use infimum_search::effort::tape_cost;
use infimum_univariate::{Composition, CompositionEvaluator};

/// Each table takes milliseconds to build, so a block with more functions gets none.
const MAX_FUNCTIONS: usize = 8;

/// Storage for the nearly exact ranges of a block's equations.
#[derive(Clone)]
pub struct Tables {
    values: CompositionEvaluator,
    equations: usize,
    cost: u64,
}

impl Tables {
    /// `None` if `block` has no part that gains by a table, or too many.
    pub fn new(block: &Block) -> Option<Self> {
        let composition = Composition::of(&block.graph, &block.equations, &block.domain())?;
        (composition.functions().len() <= MAX_FUNCTIONS).then(|| Self {
            values: CompositionEvaluator::new(&composition),
            equations: block.equations.len(),
            cost: tape_cost(composition.tape()),
        })
    }

    /// Whether it is proved that `region` holds no root within the bounds.
    ///
    /// There are no conditions: the ranges hold wherever all the equations are defined.
    pub fn exclude(&mut self, region: &[Interval], work: &mut u64) -> bool {
        let sides: Vec<Batch> = region.iter().map(|&side| Batch::constant(side)).collect();
        self.values.run(&sides, 1);
        *work += self.cost + self.values.take_work();
        (0..self.equations).any(|index| !self.values.formula(index).lane(0).contains(0.0))
    }
}
