//! Linear enclosures of the functions, and what any combination of them proves.

use crate::Constraints;
use crate::rests::{Form, Rests};
use crate::terms::Terms;
use infimum_affine::Affine;
use infimum_bound::LinearForm;
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, Number};
use infimum_search::effort::tape_cost;
use infimum_search::{Boxes, Context, Reason};

/// A narrower side is treated as a point: dividing by its radius could overflow.
const LEAST_RADIUS: f64 = 1e-150;

/// At each feasible point of a box whose cost is not above the best upper bound, function `k`
/// lies in `ranges[k]`, and also in `offsets[k] + Σ slope (x - centre)`.
#[derive(Clone, Debug)]
pub(crate) struct LinearModel {
    pub centres: Vec<Batch>,
    pub offsets: Vec<Batch>,
    pub ranges: Vec<Batch>,
    /// For each function, its variables and their slopes.
    pub slopes: Vec<Vec<(usize, Batch)>>,
    terms: Terms,
    /// Chosen at the first use.
    rests: Option<Rests>,
    convex_parts: Evaluator<Batch>,
    work: u64,
    /// The reciprocal of each noise symbol's radius, in the lanes where it is of use.
    reciprocals: Vec<(Batch, Mask)>,
    sums: Vec<Batch>,
    form: LinearForm<Batch>,
}

impl LinearModel {
    pub fn new(terms: Terms) -> Self {
        let (dimension, functions) = (terms.rests.variables(), terms.splits.len());
        let blank = |&(variable, _): &(usize, Interval)| (variable, Batch::ZERO);
        let slopes: Vec<Vec<_>> =
            terms.splits.iter().map(|split| split.linear.iter().map(blank).collect()).collect();
        let entries = slopes.iter().map(Vec::len).sum::<usize>() as u64;
        let form_work = tape_cost(&terms.rests) * (6 + entries / functions as u64);
        Self {
            centres: vec![Batch::ZERO; dimension],
            offsets: vec![Batch::ZERO; functions],
            ranges: vec![Batch::ZERO; functions],
            slopes,
            rests: None,
            convex_parts: Evaluator::new(&terms.convex_parts),
            work: form_work + tape_cost(&terms.convex_parts) + 4 * entries,
            terms,
            reciprocals: vec![(Batch::ZERO, 0); dimension],
            sums: vec![Batch::ZERO; dimension],
            form: LinearForm::default(),
        }
    }

    /// Encloses the functions on `boxes`: convex parts by their tangents at the point nearest to
    /// the best one, and the rest by affine forms. Linear terms are exact, so they may be unbounded.
    pub fn build(&mut self, boxes: &Boxes, constraints: &Constraints, context: &mut Context) {
        context.spend(self.work);
        let rests = self.rests.get_or_insert_with(|| Rests::new(&self.terms.rests, context));
        rests.run(boxes.sides());
        if let outputs @ 1.. = self.terms.convex_parts.outputs().len() {
            let best = context.best_point();
            for (variable, (input, side)) in
                self.convex_parts.inputs_mut().iter_mut().zip(boxes.sides()).enumerate()
            {
                let wanted = best.as_ref().map_or(side.mid(), |best| Lanes::splat(best[variable]));
                *input = Batch::point(wanted.max(side.lo()).min(side.hi()));
            }
            self.convex_parts.compute(0..outputs);
        }
        for (variable, &side) in boxes.sides().iter().enumerate() {
            let (centre, radius) = Form::scale(side);
            let radius = Batch::point(radius);
            let usable = radius.above(LEAST_RADIUS) & !Batch::point(centre).empty_lanes();
            self.reciprocals[variable] = (radius.recip(), usable);
            self.centres[variable] = Batch::point(centre).select(usable, &Batch::point(side.mid()));
        }
        let unit = Batch::constant(Interval::new(-1.0, 1.0));
        let level = Interval::new(f64::NEG_INFINITY, context.best());
        for (function, split) in self.terms.splits.iter().enumerate() {
            let slopes = &mut self.slopes[function];
            let constant = Batch::constant(split.constant);
            let (mut offset, mut range) =
                (rests.offset(function) + constant, rests.range(function) + constant);
            for ((_, slope), &(variable, scale)) in slopes.iter_mut().zip(&split.linear) {
                *slope = Batch::constant(scale);
                if scale != Interval::ZERO {
                    offset += *slope * self.centres[variable];
                    range += *slope * boxes.sides()[variable];
                }
            }
            if let Some(convex_part) = &split.convex_part {
                let mut tangent = *self.convex_parts.output(convex_part.output);
                for (&position, &partial) in convex_part
                    .positions
                    .iter()
                    .zip(self.convex_parts.outputs().skip(convex_part.output + 1))
                {
                    let (variable, slope) = &mut slopes[position];
                    *slope += partial;
                    tangent +=
                        partial * (self.centres[*variable] - self.convex_parts.slots()[*variable]);
                }
                offset += tangent.and_above();
                range = Batch::ENTIRE;
            }
            for &position in &split.curved {
                let variable = slopes[position].0;
                let (factor, (reciprocal, usable)) =
                    (rests.coefficient(function, variable), self.reciprocals[variable]);
                slopes[position].1 += (factor * reciprocal).select(usable, &Batch::ZERO);
                if usable != Mask::MAX {
                    offset = offset.select(usable, &(offset + factor * unit));
                }
            }
            let allowed = constraints.rows.get(function).map_or(level, |row| row.outer);
            self.offsets[function] = offset;
            self.ranges[function] = range.meet(&Batch::constant(allowed));
        }
    }

    /// Adds up the functions times `multipliers`, and bounds, narrows or drops the boxes in
    /// `lanes` by the sum (Neumaier and Shcherbina 2004).
    ///
    /// Conditions: the boxes lie in those that the model was built on. Any multipliers will do.
    pub fn combine(
        &mut self,
        boxes: &mut Boxes,
        lanes: Mask,
        multipliers: &[Lanes],
        context: &mut Context,
    ) {
        let cost = multipliers.len() - 1;
        self.sums.fill(Batch::ZERO);
        let mut total = Batch::ZERO;
        for (function, &multiplier) in multipliers.iter().enumerate() {
            let multiplier = Batch::point(multiplier);
            let used = multiplier.nonzero() & lanes;
            if used == 0 {
                continue;
            }
            let range = if function == cost { Batch::ZERO } else { self.ranges[function] };
            total += (multiplier * (self.offsets[function] - range)).select(used, &Batch::ZERO);
            for &(variable, slope) in &self.slopes[function] {
                self.sums[variable] += (multiplier * slope).select(used, &Batch::ZERO);
            }
            context.spend(3 + 2 * self.slopes[function].len() as u64);
        }
        context.spend(8 * self.sums.len() as u64);
        // A slope of exactly 0 must stay so, or an unbounded side would spoil the sum.
        let term = |((&sum, &side), &centre): ((&Batch, &Batch), &Batch)| {
            (sum * (side - centre)).select(!is_zero(&sum), &Batch::ZERO)
        };
        let total = self
            .form
            .enclose(total, self.sums.iter().zip(boxes.sides()).zip(&self.centres).map(term));
        // Now weight * cost ∈ total.
        let weight = Batch::point(multipliers[cost]);
        let lanes = lanes & !total.empty_lanes() & !weight.empty_lanes();
        boxes.bound_by(&(total / weight), lanes & weight.nonzero(), context.best());
        let weighted = (weight * self.ranges[cost]).select(weight.nonzero(), &Batch::ZERO);
        let impossible = total.meet(&weighted).empty_lanes() & lanes;
        boxes.discard(impossible & weight.nonzero(), Reason::Bound);
        boxes.discard(impossible, Reason::Infeasible);
        self.form.contract(weighted, lanes & boxes.alive(), |variable, allowed, lanes| {
            boxes.narrow_term(
                variable,
                [&self.sums[variable], &self.centres[variable], allowed],
                lanes,
                Reason::Infeasible,
            );
        });
    }
}

fn is_zero(x: &Batch) -> Mask {
    x.subset_lanes(&Batch::ZERO) & !x.empty_lanes()
}
