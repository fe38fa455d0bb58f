//! Optimality-based bound tightening (OBBT; Gleixner et al. 2017).

use crate::model::Term;
use crate::relaxation::operations_in;
use crate::row::{Column, Row, at_least};
use crate::{Node, Relaxation};
use infimum_interval::Interval;
use infimum_lp::Outcome;

/// An end that a solution has come this near, as a share of the side, is not worth a program.
const NEAR: f64 = 0.02;

/// A column, and 1 for its lower end or -1 for its upper.
type End = (usize, f64);

/// Says that `sign * column - rest` is in the range of `rest`, whose entries are reduced costs.
/// Those of columns with no bound are mere rounding errors.
struct Estimate {
    end: End,
    rest: Row,
}

impl Estimate {
    fn apply(&self, node: &mut Node) -> bool {
        let (column, sign) = self.end;
        node.narrow(
            column,
            at_least((self.rest.range + self.rest.activity(&node.bounds)).lo()) * sign,
        )
    }
}

impl Relaxation {
    /// Narrows the columns that shape the envelopes, or have no bound, to their ranges in the
    /// node's program, within about this much `work`. Returns false if nothing is left.
    /// As in [`solve`](Self::solve), only points with a cost of at most `best` count.
    pub fn tighten(&mut self, node: &mut Node, best: f64, work: u64) -> bool {
        if !self.propagate(node, best) {
            return false;
        }
        let mut is_wanted: Vec<bool> = node.bounds.iter().map(|side| !side.is_bounded()).collect();
        for &(result, term) in &self.lifting.terms {
            if !matches!(term, Term::Sum(_)) {
                self.lifting.operands((result, term), |column| is_wanted[column as usize] = true);
            }
        }
        let wanted = (0..is_wanted.len()).filter(|&column| is_wanted[column]);
        let mut ends: Vec<End> =
            wanted.flat_map(|column| [(column, 1.0), (column, -1.0)]).collect();
        self.program.load(&self.lifting, node);
        self.program.load_cost_row(&self.lifting, &node.bounds);
        let limit = self.program.operations.saturating_add(operations_in(work));
        if self.program.solve(f64::INFINITY, usize::MAX) == Outcome::Infeasible {
            return !self.is_contradiction(node);
        }
        let mut unsettled: Vec<Estimate> = Vec::new();
        while let Some(end @ (column, sign)) =
            self.next_end(&mut ends, node).filter(|_| self.program.operations < limit)
        {
            let objective = [(column as Column, Interval::point(sign))];
            let outcome = loop {
                self.program.set_objective(&objective, &node.bounds);
                match self.program.solve(f64::INFINITY, usize::MAX) {
                    Outcome::Unbounded if self.program.stop_nudging_along_ray() => {}
                    outcome => break outcome,
                }
            };
            if outcome == Outcome::Optimal {
                let mut rest = Row::default();
                rest.range = self.program.subtract_rows(&self.lifting, &objective, &mut rest);
                let estimate = Estimate { end, rest };
                if !estimate.apply(node) {
                    return false;
                }
                unsettled.extend(
                    (estimate.rest.activity(&node.bounds).lo() == f64::NEG_INFINITY)
                        .then_some(estimate),
                );
            }
        }
        bound_together(&unsettled, node) && self.propagate(node, best)
    }

    /// Takes out the end that is nearest to the latest solution, as that takes the fewest pivots.
    fn next_end(&mut self, ends: &mut Vec<End>, node: &Node) -> Option<End> {
        self.program.operations += 20 * ends.len();
        let distance = |&(column, sign): &End| {
            let (side, x) = (node.bounds[column], self.program.point[column]);
            let distance = if sign > 0.0 { x - side.lo() } else { side.hi() - x };
            if self.program.scales[column] > 0.0 {
                distance / self.program.scales[column]
            } else {
                0.0
            }
        };
        ends.retain(|end| distance(end) > NEAR);
        let nearest =
            (0..ends.len()).min_by(|&a, &b| distance(&ends[a]).total_cmp(&distance(&ends[b])));
        nearest.map(|place| ends.swap_remove(place))
    }
}

/// Bounds the columns whose estimates each depend a little on the others (Neumaier and Shcherbina
/// 2004). If `t` is the largest of their sizes, then `t ≤ c + εt`, so `t ≤ c / (1 - ε)`.
///
/// Conditions, which are checked: each missing end of these columns has an estimate, no other
/// column makes one of those infinite, and `ε < 1`.
fn bound_together(estimates: &[Estimate], node: &mut Node) -> bool {
    let is_missing = |(column, sign): End| (node.bounds[column] * sign).lo() == f64::NEG_INFINITY;
    let mut needed: Vec<&Estimate> =
        estimates.iter().filter(|estimate| is_missing(estimate.end)).collect();
    let mut is_member = vec![false; node.bounds.len()];
    let (reach, feedback) = loop {
        let mut missing: Vec<usize> = (0..node.bounds.len())
            .map(|column| {
                [1.0, -1.0].into_iter().filter(|&sign| is_missing((column, sign))).count()
            })
            .collect();
        is_member.fill(false);
        for estimate in &needed {
            missing[estimate.end.0] -= 1;
            is_member[estimate.end.0] = missing[estimate.end.0] == 0;
        }
        let (count, mut reach, mut feedback) = (needed.len(), 0.0_f64, 0.0_f64);
        needed.retain(|Estimate { end, rest }| {
            let (mut known, mut weight) = (rest.range, Interval::ZERO);
            for &(column, a) in &rest.entries {
                match is_member[column as usize] {
                    true => weight += Interval::point(a.mag()),
                    false => known += a * node.bounds[column as usize],
                }
            }
            (reach, feedback) = (reach.max(-known.lo()), feedback.max(weight.hi()));
            is_member[end.0] && known.lo().is_finite() && weight.is_bounded() && weight.hi() < 0.5
        });
        if needed.len() == count {
            break (reach, feedback);
        }
    };
    let members = (0..is_member.len()).filter(|&column| is_member[column]);
    let ends =
        members.clone().flat_map(|column| [node.bounds[column].lo(), node.bounds[column].hi()]);
    let reach = ends.filter(|end| end.is_finite()).fold(reach, |reach, end| reach.max(end.abs()));
    let size = (Interval::point(reach) / (1.0 - Interval::point(feedback))).hi();
    members.into_iter().all(|column| node.narrow(column, Interval::new(-size, size)))
        && estimates.iter().chain(estimates).all(|estimate| estimate.apply(node))
}
