//! The mean value form as a bound and as a contractor.

use crate::{Boxes, Context, Reason, Step};
use infimum_bound::LinearForm;
use infimum_interval::{Batch, Enclosure, Interval, Number, Regularity};

/// Bounds the cost by `f(c) + ∇f(X)·(X - c)`, and cuts off the parts of a box where that is
/// above the best upper bound.
///
/// Conditions: the cost is Lipschitz around the box on which the gradient was enclosed, and that
/// box contains the centre `c`.
#[derive(Clone, Debug, Default)]
pub struct MeanValue {
    form: LinearForm<Batch>,
}

impl Step for MeanValue {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let lipschitz = context.value(boxes).regularity().at_least(Regularity::Lipschitz);
        if lipschitz & boxes.alive() == 0 {
            return;
        }
        context.gradient(boxes);
        context.centers(boxes);
        context.counts.work += 6 * boxes.sides().len() as u64;
        let (over, at) = (&context.first_order, &context.centres);
        let inside = at.sides().iter().zip(over.sides()).map(|(c, side)| c.subset_lanes(side));
        let lanes = inside.fold(lipschitz, |lanes, inside| lanes & inside);
        let offsets = boxes.sides().iter().zip(at.sides()).map(|(&side, &centre)| side - centre);
        let total = self
            .form
            .enclose(*at.value(), offsets.enumerate().map(|(i, offset)| *over.partial(i) * offset));
        let (lanes, best) = (lanes & !total.empty_lanes(), context.best());
        boxes.bound_by(&total, lanes, best);
        let at_most_best = Batch::constant(Interval::new(f64::NEG_INFINITY, best));
        self.form.contract(at_most_best, lanes & boxes.alive(), |variable, allowed, lanes| {
            boxes.narrow_term(
                variable,
                [over.partial(variable), &at.sides()[variable], allowed],
                lanes,
                Reason::Bound,
            );
        });
    }
}
