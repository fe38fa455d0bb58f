//! A bound for each end of each variable, from the radii that can be refuted.

use crate::Effort;
use crate::coordinates::{Exponentials, recast};
use crate::model::Model;
use crate::refute::is_empty;
use crate::region::Region;
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Enclosure, Interval, IntervalBox};
use infimum_search::Task;
use std::collections::VecDeque;

/// The radii that are tried, as multiples of the size of the centre. The last comes first, since it
/// is the easiest to refute. A smaller one spares the search a region where intervals are poor.
const RADII: [f64; 6] = [2.0, 8.0, 64.0, 4096.0, 1e7, 1e12];
/// A radius is tried if the end that it would replace is this many times as far.
const LEAST_GAIN: f64 = 16.0;
/// One proof gets one part in this many of the work that is left, since others must follow.
const ATTEMPTS: u64 = 5;
/// A smaller radius may take this many times the work of the last, and this much more.
const TIGHTENING: u64 = 4;
const LEAST_TIGHTENING: u64 = 200_000;
/// The work of modelling one slot.
const SLOT_WORK: u64 = 100;

/// The points at which the cost and the constraints are in their ranges.
struct Sublevel {
    conditions: Vec<Interval>,
    /// Its outputs are the cost, the constraints and the variables, and so are those of `models`.
    models: Vec<Model>,
}

impl Sublevel {
    fn region(&self, model: usize, sides: &[Interval]) -> Region {
        Region::new(&self.models[model], self.conditions.iter().chain(sides).copied())
    }

    /// Narrows `sides` by propagation. Nothing if that proves them empty.
    fn narrow(&self, sides: &mut [Interval], effort: &mut Effort) -> Option<()> {
        for (index, model) in self.models.iter().enumerate() {
            let mut region = self.region(index, sides);
            let mut work = 0;
            region.propagate(model, &mut work)?;
            effort.spend(work);
            let slots = &model.tape.outputs()[self.conditions.len()..];
            sides.iter_mut().zip(slots).for_each(|(side, &x)| *side = region.ranges[x as usize]);
        }
        Some(())
    }

    /// Bounds the `ends` of `sides`, each a variable and a sign. Nothing if there is no point.
    fn bound(
        &mut self,
        sides: &mut [Interval],
        mut ends: VecDeque<(usize, f64)>,
        centre: &[f64],
        effort: &mut Effort,
    ) -> Option<()> {
        self.narrow(sides, effort)?;
        // An end that fails is tried again once another has a bound.
        let mut failed: Vec<(usize, f64)> = Vec::new();
        while let Some((variable, sign)) = ends.pop_front() {
            let side = sides[variable] * sign;
            let size = centre[variable].abs().max(side.mig()).max(1.0);
            let radii = RADII.iter().map(|factor| factor * size);
            let radii: Vec<f64> = radii.filter(|&radius| LEAST_GAIN * radius < side.hi()).collect();
            if let Some(radius) = self.radius(sides, (variable, sign), &radii, effort) {
                sides[variable] = side.intersect(Interval::point(radius).and_below()) * sign;
                self.narrow(sides, effort)?;
                ends.extend(failed.drain(..));
            } else if !radii.is_empty() {
                failed.push((variable, sign));
            }
        }
        Some(())
    }

    /// One of `radii` beyond which `sign * variable` has no point in `sides`.
    fn radius(
        &mut self,
        sides: &[Interval],
        (variable, sign): (usize, f64),
        radii: &[f64],
        effort: &mut Effort,
    ) -> Option<f64> {
        let refutes = |model: usize, radius: f64, effort: &mut Effort| {
            let (mut beyond, tail) = (sides.to_vec(), Interval::point(radius).and_above() * sign);
            beyond[variable] = beyond[variable].intersect(tail);
            !effort.is_spent() && is_empty(&self.models[model], self.region(model, &beyond), effort)
        };
        let (&greatest, smaller) = radii.split_last()?;
        let share = effort.left() / ATTEMPTS;
        let (model, work) = (0..self.models.len()).find_map(|model| {
            effort
                .part(share, |part| refutes(model, greatest, part).then_some((model, part.spent())))
        })?;
        let limit = share.min(TIGHTENING * work + LEAST_TIGHTENING);
        let is_refuted = |&&radius: &&f64| effort.part(limit, |part| refutes(model, radius, part));
        let radius = *smaller.iter().find(is_refuted).unwrap_or(&greatest);
        // What served for one end is likely to serve for the next.
        self.models.swap(0, model);
        Some(radius)
    }
}

/// A part of the box `sides` that holds each of its feasible points with a cost of at most `level`.
/// It has an empty side if there is none. There are no conditions.
///
/// Only the ends that are far from `centre`, which should be a good point, are worked on.
pub fn confine(
    task: &Task,
    sides: &[Interval],
    level: f64,
    centre: &[f64],
    effort: &mut Effort,
) -> IntervalBox {
    let (problem, count) = (task.problem(), sides.len());
    let (mut formulas, mut conditions) =
        (vec![task.cost()], vec![Interval::new(f64::NEG_INFINITY, level)]);
    for constraint in problem.constraints() {
        formulas.push(constraint.body);
        conditions.push(constraint.allowed_range(problem.graph()));
    }
    let mut graph = Graph::new();
    let mut outputs: Vec<NodeId> = graph.import(problem.graph(), &formulas, Graph::variable);
    outputs.extend((0..count).map(|index| graph.variable(index)));
    effort.spend(SLOT_WORK * graph.node_count() as u64);
    let mut models = vec![Model::new(&graph, count, &outputs, conditions.len())];
    for exponentials in [Exponentials::Expanded, Exponentials::NearOne] {
        let other =
            effort.part(u64::MAX, |part| recast(&graph, (&outputs, count), exponentials, part));
        models.extend(other.map(|(new, all)| Model::new(&new, 2 * count, &all, formulas.len())));
    }
    let (mut sublevel, mut sides) = (Sublevel { conditions, models }, sides.to_vec());
    let ends = task.used_variables().into_iter().flat_map(|index| [(index, 1.0), (index, -1.0)]);
    if sublevel.bound(&mut sides, ends.collect(), centre, effort).is_none() {
        sides.fill(Interval::EMPTY);
    }
    sides.into()
}
