//! Linear enclosures of the functions, and what any combination of them proves.

use crate::Constraints;
use crate::rests::Rests;
use crate::terms::Terms;
use infimum_affine::kind::SignedErrors;
use infimum_affine::{Affine, Hybrid, Span};
use infimum_bound::LinearForm;
use infimum_expr::Evaluator;
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, BatchOf, Enclosure, Interval, Lanes, Mask, Number};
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
        dispatch(Assemble { model: self, sides: boxes.sides(), constraints, best: context.best() });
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
        dispatch(Combine { model: self, boxes, lanes, multipliers, context });
    }
}

/// Puts together the linear terms, the tangents and the forms, once those are computed.
struct Assemble<'a> {
    model: &'a mut LinearModel,
    sides: &'a [Batch],
    constraints: &'a Constraints,
    best: f64,
}

impl Kernel for Assemble<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { model, sides, constraints, best } = self;
        let Some(rests) = &model.rests else { return };
        let zero = *Batch::ZERO.on::<V>();
        for (variable, side) in sides.iter().enumerate() {
            let side = *side.on::<V>();
            let (centre, radius) = Hybrid::<SignedErrors, BatchOf<V>>::scale(side);
            let (centre, radius) = (BatchOf::<V>::single(centre), BatchOf::<V>::single(radius));
            let usable = radius.above(LEAST_RADIUS) & !centre.empty_lanes();
            model.reciprocals[variable] = (radius.recip().into(), usable);
            model.centres[variable] = centre.select(usable, &BatchOf::point(side.mid())).into();
        }
        let unit = BatchOf::<V>::constant(Interval::new(-1.0, 1.0));
        let level = Interval::new(f64::NEG_INFINITY, best);
        for (function, split) in model.terms.splits.iter().enumerate() {
            let slopes = &mut model.slopes[function];
            let constant = BatchOf::<V>::constant(split.constant);
            let mut offset = *rests.offset(function).on() + constant;
            let mut range = *rests.range(function).on() + constant;
            for ((_, slope), &(variable, scale)) in slopes.iter_mut().zip(&split.linear) {
                let factor = BatchOf::<V>::constant(scale);
                *slope = factor.into();
                if scale != Interval::ZERO {
                    offset += factor * *model.centres[variable].on();
                    range += factor * *sides[variable].on();
                }
            }
            if let Some(convex_part) = &split.convex_part {
                let mut tangent = *model.convex_parts.output(convex_part.output).on::<V>();
                for (&position, output) in
                    convex_part.positions.iter().zip(convex_part.output + 1..)
                {
                    let partial = *model.convex_parts.output(output).on::<V>();
                    let (variable, slope) = &mut slopes[position];
                    *slope = (*slope.on() + partial).into();
                    let point = *model.convex_parts.slots()[*variable].on();
                    tangent += partial * (*model.centres[*variable].on::<V>() - point);
                }
                offset += tangent.and_above();
                range = *Batch::ENTIRE.on();
            }
            for &position in &split.curved {
                let (variable, slope) = &mut slopes[position];
                let factor = *rests.coefficient(function, *variable).on::<V>();
                let (reciprocal, usable) = &model.reciprocals[*variable];
                *slope = (*slope.on() + (factor * *reciprocal.on()).select(*usable, &zero)).into();
                if *usable != Mask::MAX {
                    offset = offset.select(*usable, &(offset + factor * unit));
                }
            }
            let allowed = constraints.rows.get(function).map_or(level, |row| row.outer);
            model.offsets[function] = offset.into();
            model.ranges[function] = range.meet(&BatchOf::constant(allowed)).into();
        }
    }
}

/// The work of [`LinearModel::combine`].
struct Combine<'a> {
    model: &'a mut LinearModel,
    boxes: &'a mut Boxes,
    lanes: Mask,
    multipliers: &'a [Lanes],
    context: &'a mut Context,
}

impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { model, boxes, lanes, multipliers, context } = self;
        let (cost, zero) = (multipliers.len() - 1, *Batch::ZERO.on::<V>());
        model.sums.fill(Batch::ZERO);
        let mut total = zero;
        for (function, &multiplier) in multipliers.iter().enumerate() {
            let multiplier = BatchOf::<V>::point(multiplier.into());
            let used = multiplier.nonzero() & lanes;
            if used == 0 {
                continue;
            }
            let range = if function == cost { zero } else { *model.ranges[function].on() };
            total += (multiplier * (*model.offsets[function].on() - range)).select(used, &zero);
            for (variable, slope) in &model.slopes[function] {
                let sum = &mut model.sums[*variable];
                *sum = (*sum.on() + (multiplier * *slope.on()).select(used, &zero)).into();
            }
            context.spend(3 + 2 * model.slopes[function].len() as u64);
        }
        context.spend(8 * model.sums.len() as u64);
        model.form.clear();
        for ((sum, side), centre) in model.sums.iter().zip(boxes.sides()).zip(&model.centres) {
            // A slope of exactly 0 must stay so, or an unbounded side would spoil the sum.
            let sum = *sum.on::<V>();
            let is_zero = sum.subset_lanes(&zero) & !sum.empty_lanes();
            let term = (sum * (*side.on::<V>() - *centre.on())).select(!is_zero, &zero);
            total = model.form.push_on(total, term);
        }
        // Now weight * cost ∈ total.
        let weight = BatchOf::<V>::point(multipliers[cost].into());
        let lanes = lanes & !total.empty_lanes() & !weight.empty_lanes();
        boxes.bound_by(&(total / weight).into(), lanes & weight.nonzero(), context.best());
        let weighted = (weight * *model.ranges[cost].on()).select(weight.nonzero(), &zero);
        let impossible = total.meet(&weighted).empty_lanes() & lanes;
        boxes.discard(impossible & weight.nonzero(), Reason::Bound);
        boxes.discard(impossible, Reason::Infeasible);
        model.form.contract_on(weighted, lanes & boxes.alive(), |variable, allowed, lanes| {
            let parts = [&model.sums[variable], &model.centres[variable], allowed];
            boxes.narrow_term(variable, parts, lanes, Reason::Infeasible);
        });
    }
}
