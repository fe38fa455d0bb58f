//! Enclosing a composition on a batch of boxes.

use crate::table::Image;
use crate::{Composition, Function, Part};
use infimum_expr::{Evaluator, Stop};
use infimum_interval::{Batch, Enclosure, Mask, Number};
use std::sync::Arc;

/// Storage for evaluating a [`Composition`], with each part's range taken from its table.
#[derive(Clone, Debug)]
pub struct CompositionEvaluator {
    values: Evaluator<Batch>,
    parts: Vec<(Part, Image)>,
    functions: Vec<(Arc<Function>, Evaluator<Batch>)>,
    work: u64,
}

impl CompositionEvaluator {
    /// Storage for `composition`.
    pub fn new(composition: &Composition) -> Self {
        let image = Image { argument: Batch::EMPTY, range: Batch::EMPTY, ends: [Batch::EMPTY; 2] };
        let with_storage = |own: &Arc<Function>| (own.clone(), Evaluator::new(own.tape()));
        Self {
            values: Evaluator::new(composition.tape()),
            parts: composition.parts().iter().map(|&part| (part, image)).collect(),
            functions: composition.functions().iter().map(with_storage).collect(),
            work: 0,
        }
    }

    /// Encloses the formulas in `lanes`, at the points of the boxes that lie in the composition's
    /// domain and where the original formulas are all defined.
    pub fn run(&mut self, sides: &[Batch], lanes: Mask) {
        self.values.inputs_mut()[..sides.len()].copy_from_slice(sides);
        for (index, (part, image)) in self.parts.iter_mut().enumerate() {
            let (function, own) = &mut self.functions[part.function];
            Stop::poll(100);
            self.values.compute(index..index + 1);
            // A batch steps outward, which could take an argument across a pole at its end.
            let argument = self.values.output(index).meet(&Batch::constant(part.range));
            *image = function.table().image(&argument, lanes, own, &mut self.work);
            self.work += 4 * function.tape().prefix(1) as u64;
            self.values.inputs_mut()[sides.len() + index] = image.range;
        }
        self.values.compute(self.parts.len()..self.values.tape().outputs().len());
    }

    /// The latest enclosure of one formula.
    pub fn formula(&self, index: usize) -> &Batch {
        self.values.output(self.parts.len() + index)
    }

    /// How many parts there are.
    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// The enclosures of one part's argument and value.
    pub fn part(&self, index: usize) -> [Batch; 2] {
        let variable = self.values.tape().variables() - self.parts.len() + index;
        [
            self.values.output(index).meet(&self.parts[index].1.argument),
            self.values.slots()[variable],
        ]
    }

    /// The values on the composition's [tape](Composition::tape).
    pub fn values(&self) -> &Evaluator<Batch> {
        &self.values
    }

    /// The same, for a pass that narrows them.
    pub fn values_mut(&mut self) -> &mut Evaluator<Batch> {
        &mut self.values
    }

    /// Encloses, in `lanes`, the arguments of the latest run at which a part has one of the values
    /// that are left to its variable.
    pub fn preimage(&self, index: usize, lanes: Mask) -> Batch {
        let ((part, image), [_, allowed]) = (&self.parts[index], self.part(index));
        self.functions[part.function].0.table().preimage(image, &allowed, lanes)
    }

    /// The work on the parts since the last call, in multiplications of batches.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
