//! Hansen's elimination of the parts of a box where an expansion is too high.

use crate::expansion::{Quadratic, Term};
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Enclosure, Interval, Number};

/// Up to this many variables, each has its own evaluation of the derivatives.
const MOST_STAGES: usize = 16;

/// Contracts boxes to where `f ≤ level`, one variable at a time (Van Iwaarden 1996, 2.5.1).
///
/// Both orders keep every point of the box at which `f` is defined and at most `level`, faces
/// included: they do not assume a minimizer, let alone an interior one. Where `f` is not regular
/// enough they only test the natural extension.
///
/// They return false if no point is left; the box is then arbitrary. Otherwise `gaps[i]` is empty,
/// or no such point has coordinate `i` strictly between its ends, which makes it a good cut.
/// They panic unless `x` and `gaps` have one entry for each variable.
#[derive(Clone, Debug)]
pub struct Elimination {
    expansion: Quadratic,
    /// A lower bound of each term.
    floors: Vec<f64>,
}

impl Elimination {
    /// Prepares for `f`, a formula of the first `variables` variables.
    pub fn new(graph: &Graph, variables: usize, f: NodeId) -> Self {
        Self { expansion: Quadratic::new(graph, variables, f), floors: Vec::new() }
    }

    /// Uses the mean value theorem, if `f` is Lipschitz around `x`.
    pub fn first_order(&mut self, x: &mut [Interval], level: f64, gaps: &mut [Interval]) -> bool {
        self.contract(x, level, gaps, false)
    }

    /// Uses the second-order expansion, if `f` is smooth around `x` and its Hessian is not huge.
    pub fn second_order(&mut self, x: &mut [Interval], level: f64, gaps: &mut [Interval]) -> bool {
        self.contract(x, level, gaps, true)
    }

    fn contract(
        &mut self,
        x: &mut [Interval],
        level: f64,
        gaps: &mut [Interval],
        second: bool,
    ) -> bool {
        assert!(x.len() == gaps.len(), "{} gaps were given for {} sides", gaps.len(), x.len());
        gaps.fill(Interval::EMPTY);
        let natural = self.expansion.natural(x);
        if natural.is_empty() || natural.lo() > level || x.iter().any(|side| side.is_empty()) {
            return false;
        }
        if !level.is_finite()
            || natural.hi() <= level
            || !self.expansion.expand(x, second, x.len() <= MOST_STAGES)
        {
            return true;
        }
        let Quadratic { center, steps, value, terms, .. } = &mut self.expansion;
        self.floors.clear();
        self.floors.extend(terms.iter().map(|term| term.range(steps).lo()));
        for (variable, (side, gap)) in x.iter_mut().zip(gaps).enumerate() {
            let involved = |term: &Term| term.row == variable || term.column == Some(variable);
            let others = terms.iter().zip(&self.floors).filter(|(term, _)| !involved(term));
            let constant = (*value - level + sum_above(others.map(|(_, &floor)| floor))).lo();
            let (mut linear, mut square) = (Interval::ZERO, Interval::ZERO);
            for term in terms.iter().filter(|term| involved(term)) {
                match term.column.map(|column| term.row + column - variable) {
                    None => linear += term.coefficient,
                    Some(other) if other == variable => square += term.coefficient,
                    Some(other) => linear += term.coefficient * steps[other],
                }
            }
            let [near_left, far_left] = not_positive(constant, -linear.hi(), square.lo());
            let [near_right, far_right] = not_positive(constant, linear.lo(), square.lo());
            let pieces = [-far_left, -near_left, near_right, far_right];
            (*side, *gap) = hull_and_gap(pieces.map(|t| side.intersect(center[variable] + t)));
            if side.is_empty() {
                return false;
            }
            steps[variable] = *side - center[variable];
            for (term, floor) in terms.iter().zip(&mut self.floors).filter(|(t, _)| involved(t)) {
                *floor = term.range(steps).lo();
            }
        }
        true
    }
}

/// A half-line upward that contains the exact sum.
fn sum_above(terms: impl Iterator<Item = f64>) -> Interval {
    let (sum, size, count) = terms
        .fold((0.0, 0.0, 0.0), |(sum, size, count), x: f64| (sum + x, size + x.abs(), count + 1.0));
    // Each addition is off by at most 2⁻⁵³ of the sum of the magnitudes.
    let error = Interval::point(size) * (count * f64::EPSILON);
    let lowest = Interval::point(sum) - error;
    if lowest.is_empty() { Interval::ENTIRE } else { lowest.and_above() }
}

/// Encloses the `t ≥ 0` with `a + b t + c t² ≤ 0` in two pieces, the lower first.
fn not_positive(a: f64, b: f64, c: f64) -> [Interval; 2] {
    let everything = [Interval::NONNEGATIVE, Interval::EMPTY];
    if ![a, b, c].iter().all(|x| x.is_finite()) {
        return everything;
    }
    let (constant, slope) = (Interval::point(a), Interval::point(b));
    if c == 0.0 {
        let solutions = Interval::NONNEGATIVE.solve_product(&slope, &(-constant).and_below());
        return [solutions, Interval::EMPTY];
    }
    let discriminant = slope.sqr() - constant * c * 4.0;
    if c < 0.0 && discriminant.lo() <= 0.0 {
        return everything;
    }
    // Each root has two formulas, of which one is free of cancellation.
    let root = |signed: Interval| {
        ((signed - slope) / c * 0.5).solve_product(&(-signed - slope), &(constant * 2.0))
    };
    let (minus, plus) = (root(-discriminant.sqrt()), root(discriminant.sqrt()));
    let pieces = match c > 0.0 {
        true => [minus.hull(plus), Interval::EMPTY],
        false => [plus.and_below(), minus.and_above()],
    };
    pieces.map(|piece| piece.intersect(Interval::NONNEGATIVE))
}

/// The hull of some pieces, and the widest gap between them.
fn hull_and_gap(mut pieces: [Interval; 4]) -> (Interval, Interval) {
    pieces.sort_unstable_by(|a, b| a.lo().total_cmp(&b.lo()));
    let (mut hull, mut widest) = (Interval::EMPTY, Interval::EMPTY);
    for piece in pieces {
        let gap = Interval::new(hull.hi(), piece.lo());
        if gap.is_bounded()
            && !gap.is_point()
            && (widest.is_empty() || gap.width() > widest.width())
        {
            widest = gap;
        }
        hull = hull.hull(piece);
    }
    (hull, widest)
}
