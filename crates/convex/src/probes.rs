//! Confining unbounded variables by further dual bounds, with no second derivatives in the proof.
//!
//! A *probe* moves the point and the multipliers so that one reduced cost is clearly positive, or
//! negative, and the others stay near 0. Its dual bound then limits that variable on one side, up to
//! small multiples of the others. The [`Ellipsoid`] only guesses the moves.

use crate::curvature::Curvature;
use crate::ellipsoid::Ellipsoid;
use crate::program::Program;
use crate::tangents::Tangents;
use infimum_interval::Interval;
use infimum_search::effort::MILLISECOND;

/// A probe changes each multiplier by at most this share, so that none changes sign.
const STRENGTH: f64 = 0.05;
/// A variable counts with its side of the outer box if that costs a probe at most this many gaps.
const CHEAP: f64 = 10.0;
/// The most work for evaluating all probes in batches. In scalars it takes a few times as long.
const MAX_WORK: u64 = 500 * MILLISECOND;

/// A box that holds every feasible point of `outer` whose cost is at most `level`.
///
/// Let `τ` be the greatest `|dᵢ| / scaleᵢ` of such a point, over the unbounded variables. The one that
/// attains it has a finite end on that side, or a probe. Condition: in that probe's dual bound, the
/// variable's own term outweighs those of all the others.
pub(crate) fn enclose(
    program: &mut Program,
    curvature: &mut Curvature,
    tangents: &Tangents,
    outer: &[Interval],
    level: f64,
) -> Option<Vec<Interval>> {
    let (point, weights) = (&tangents.point, tangents.weights());
    let trial = tangents.surroundings(outer);
    let (mut ellipsoid, _) = Ellipsoid::new(program, curvature, tangents, [&trial, outer], level)?;
    let count = ellipsoid.free.iter().filter(|&&i| !outer[i].is_bounded()).count() as u64;
    (count > 0 && 2 * count * program.constraints.jacobian_work <= MAX_WORK).then_some(())?;
    let inverse =
        ellipsoid.invert(&curvature.at(program, point, &weights), 0, &mut program.work)?;
    let Ellipsoid { free, gap, .. } = &ellipsoid;
    let scale = |(k, &i): (usize, &usize)| {
        (!outer[i].is_bounded()).then(|| (gap * inverse[(k, k)]).sqrt() / STRENGTH)
    };
    let mut scales: Vec<Option<f64>> = vec![None; outer.len()];
    free.iter().enumerate().for_each(|variable| scales[*variable.1] = scale(variable));
    scales.iter().flatten().all(|&scale| scale > 0.0 && scale.is_finite()).then_some(())?;
    let mut most: f64 = 0.0;
    for (k, &j) in free.iter().enumerate() {
        let Some(scale) = scales[j] else { continue };
        for sign in [1.0, -1.0] {
            let step: Vec<f64> =
                inverse.column(k).iter().map(|entry| entry * sign * gap / scale).collect();
            let (mut moved, mut multipliers) =
                (point.clone(), weights[..tangents.rows.len()].to_vec());
            for (&i, step) in free.iter().zip(&step) {
                moved[i] = (moved[i] + step).max(outer[i].lo()).min(outer[i].hi());
            }
            ellipsoid.add_forces(&step, &mut multipliers);
            let limits =
                Limits { center: point, outer, scales: &scales, level, cheap: CHEAP * gap };
            let probed = Tangents::new(program, &moved, &multipliers)
                .and_then(|probe| limits.reach(&probe, j, sign));
            let own = ((outer[j] - point[j]) * sign / scale).hi();
            most = Some(most.max(probed.map_or(own, |probed| probed.min(own))))
                .filter(|most| most.is_finite())?;
        }
    }
    let side = |i: usize| match scales[i] {
        Some(scale) => outer[i].intersect(Interval::new(-most, most) * scale + point[i]),
        None => outer[i],
    };
    Some((0..outer.len()).map(side).collect())
}

/// What is known of the points: each is in `outer`, and within `τ` scales of the center.
pub(crate) struct Limits<'a> {
    pub center: &'a [f64],
    pub outer: &'a [Interval],
    pub scales: &'a [Option<f64>],
    pub level: f64,
    /// A variable counts with its side of `outer` if that lowers a bound by no more than this.
    pub cheap: f64,
}

impl Limits<'_> {
    /// An upper bound of `τ` for the points at which `variable` is `sign * τ` scales from the center.
    pub fn reach(&self, probe: &Tangents, variable: usize, sign: f64) -> Option<f64> {
        // The dual bound is at least `constant + growth * τ`.
        let (mut constant, mut growth) = (probe.value, Interval::ZERO);
        for (i, (&scale, &slope)) in self.scales.iter().zip(&probe.reduced_costs).enumerate() {
            let whole = probe.term(i, self.outer[i]);
            match scale {
                Some(scale) if i == variable || whole.lo() < -self.cheap => {
                    let direction = if i == variable {
                        Interval::point(sign)
                    } else {
                        Interval::new(-1.0, 1.0)
                    };
                    constant += probe.term(i, Interval::point(self.center[i]));
                    growth += slope * direction * scale;
                }
                _ => constant += whole,
            }
        }
        (growth.lo() > 0.0 && !growth.is_empty() && !constant.is_empty()).then_some(())?;
        Some(((Interval::point(self.level) - constant) / growth).hi())
    }
}
