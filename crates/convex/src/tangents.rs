//! The dual bound: the tangents at one point, added up with any multipliers.

use crate::program::Program;
use infimum_interval::{Enclosure, Interval};

/// An interior point method ends this near an active bound, relative to its size or to 1.
const NEARBY: f64 = 1e-7;

/// A row's tangent. With `d` the step from the point, `slopes · d` lies in `room` wherever the row
/// is in its range.
pub(crate) struct Tangent {
    pub slopes: Vec<(usize, Interval)>,
    pub room: Interval,
    /// Positive if it prices the upper end of `room`, negative for the lower.
    pub multiplier: f64,
}

/// A convex program linearized at a point, with each range widened to hold that point.
///
/// At each of its feasible points, the cost is at least `value + reduced_costs · d`, plus for each
/// row `|multiplier|` times the distance of `slopes · d` from the priced end of its `room`.
///
/// Conditions: the point is in the box on which the functions are convex, they are smooth around
/// it, and no multiplier prices an end that was not kept.
pub(crate) struct Tangents {
    pub point: Vec<f64>,
    /// Encloses the cost at the point.
    pub cost: Interval,
    pub rows: Vec<Tangent>,
    /// Enclose the Lagrangian and its gradient at the point.
    pub value: Interval,
    pub reduced_costs: Vec<Interval>,
}

impl Tangents {
    /// The `multipliers` are those of the Lagrangian `cost + Σ multiplier * row`.
    pub fn new(program: &mut Program, point: &[f64], multipliers: &[f64]) -> Option<Self> {
        program
            .variables
            .iter()
            .zip(point)
            .all(|(variable, &x)| variable.outer().contains(x))
            .then_some(())?;
        let sides: Vec<Interval> = point.iter().map(|&x| Interval::point(x)).collect();
        (program.evaluate(&sides) && program.values.outputs().all(|value| value.is_bounded()))
            .then_some(())?;
        let cost = *program.values.output(program.constraints.cost());
        let (mut value, mut reduced_costs) = (cost, vec![Interval::ZERO; point.len()]);
        program
            .gradient(program.constraints.cost())
            .for_each(|(variable, slope)| reduced_costs[variable] = slope);
        let mut rows: Vec<Tangent> = Vec::with_capacity(multipliers.len());
        for (index, (range, &guess)) in program.ranges.iter().zip(multipliers).enumerate() {
            let own = *program.values.output(index);
            let (room, slopes) =
                (range.hull(own) - own, program.gradient(index).collect::<Vec<_>>());
            let end = if guess > 0.0 { room.hi() } else { room.lo() };
            let multiplier = if end.is_finite() && guess.is_finite() { guess } else { 0.0 };
            if multiplier != 0.0 {
                value -= Interval::point(end) * multiplier;
                slopes
                    .iter()
                    .for_each(|&(variable, slope)| reduced_costs[variable] += slope * multiplier);
            }
            rows.push(Tangent { slopes, room, multiplier });
        }
        Some(Self { point: point.to_vec(), cost, rows, value, reduced_costs })
    }

    /// The weights of the rows and of the cost in the Lagrangian.
    pub fn weights(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.multiplier).chain([1.0]).collect()
    }

    /// A small box around the point in `outer`, which reaches the bounds that are active.
    pub fn surroundings(&self, outer: &[Interval]) -> Vec<Interval> {
        let around = |x: f64| Interval::new(-NEARBY, NEARBY) * x.abs().max(1.0) + x;
        self.point.iter().zip(outer).map(|(&x, &side)| around(x).intersect(side)).collect()
    }

    /// Encloses what one variable adds to the bound.
    pub fn term(&self, variable: usize, side: Interval) -> Interval {
        self.reduced_costs[variable] * (side - self.point[variable])
    }

    /// A lower bound of the cost at the feasible points of a box.
    pub fn bound(&self, sides: &[Interval]) -> f64 {
        sides.iter().enumerate().fold(self.value, |sum, (i, &side)| sum + self.term(i, side)).lo()
    }

    /// How far `level` is above the [`bound`](Self::bound), rounded up; `None` if there is none.
    pub fn gap(&self, sides: &[Interval], level: f64) -> Option<f64> {
        let gap = (Interval::point(level) - Interval::point(self.bound(sides))).hi();
        gap.is_finite().then_some(gap.max(0.0))
    }

    /// The part of `outer` that the reduced costs leave for the feasible points of `sides` whose
    /// cost is at most `gap` above the bound of `sides`.
    pub fn tighten(&self, sides: &[Interval], gap: f64, outer: &[Interval]) -> Vec<Interval> {
        let tighten = |(i, &x): (usize, &f64)| {
            let most = (Interval::point(self.term(i, sides[i]).lo()) + gap).and_below();
            let step = Interval::ENTIRE.solve_product(&self.reduced_costs[i], &most);
            (step + x).intersect(outer[i]).hull(Interval::point(x))
        };
        self.point.iter().enumerate().map(tighten).collect()
    }
}

impl Tangent {
    /// Encloses `slopes · d` at those same points.
    pub fn steps(&self, gap: f64) -> Interval {
        let slack = Interval::new(0.0, gap) / self.multiplier;
        match self.multiplier {
            0.0 => self.room,
            ..0.0 => self.room.intersect(Interval::point(self.room.lo()) - slack),
            _ => self.room.intersect(Interval::point(self.room.hi()) - slack),
        }
    }
}
