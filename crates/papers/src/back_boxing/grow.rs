//! Van Iwaarden's algorithm 13, and the proofs that it rests on.

use super::around;
use crate::calculus::{Calculus, pick, touches};
use infimum_expr::Variable;
use infimum_interval::{Interval, IntervalBox};
use infimum_search::Context;
use infimum_verify::{Operator, Verdict, is_diagonally_dominant, is_positive_definite};

/// A convex box is cut out in place of a monotone one if its radius is this many times as large.
/// It costs a verification later, which a monotone box does not.
const CONVEX_ADVANTAGE: f64 = 1.5;
/// The search for the largest radius ends once it is known to within this factor.
const RADIUS_PRECISION: f64 = 1.2;

/// The tests by which a Hessian may be proved positive definite while a box grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definiteness {
    /// The thesis's corollary 1.
    Dominance,
    /// That, or its corollary 2.
    DominanceOrElimination,
}

/// A box around a point, and what is proved about it.
pub(super) enum Grown {
    /// It holds no local minimizer.
    Monotone(IntervalBox),
    /// It holds at most one.
    Convex(IntervalBox),
}

/// Grows a box around `point` in `sides`: while the gradient has no zero, then while the Hessian
/// is positive definite, then while the Hansen-Sengupta operator maps the box into itself.
///
/// `None` if the box would be too small to be worth the up to `2n` boxes that are left around it.
pub(super) fn grow(
    calculus: &mut Calculus,
    sides: &IntervalBox,
    point: &[f64],
    least: f64,
    tests: Definiteness,
    context: &mut Context,
) -> Option<Grown> {
    let width = sides.width().min(f64::MAX);
    // Away from a minimizer, a small box does less than a bisection.
    let is_away = is_monotone(calculus, &around(sides, point, least), context);
    let worthwhile = if is_away { width / 2.0 } else { least };
    let mut largest =
        |from: f64, test: &dyn Fn(&mut Calculus, &[Interval], &mut Context) -> bool| {
            largest_radius(from, width, |radius| {
                test(calculus, &around(sides, point, radius), context)
            })
        };
    let monotone = is_away.then(|| largest(worthwhile, &is_monotone)).flatten();
    let definite = largest(monotone.unwrap_or(worthwhile), &|calculus, sides, context| {
        is_definite(calculus, sides, tests, context)
    });
    let convex = definite.map(|radius| largest(radius, &is_contracting).unwrap_or(radius));
    match (monotone, convex) {
        (Some(radius), _) if convex.is_none_or(|convex| convex < CONVEX_ADVANTAGE * radius) => {
            Some(Grown::Monotone(around(sides, point, radius)))
        }
        _ => convex.map(|radius| Grown::Convex(around(sides, point, radius))),
    }
}

/// By bisection, a radius that passes `test` and is close to one that fails, or `most`.
fn largest_radius(least: f64, most: f64, mut test: impl FnMut(f64) -> bool) -> Option<f64> {
    if !test(least) {
        return None;
    }
    if least >= most || test(most) {
        return Some(most);
    }
    let (mut passes, mut fails) = (least, most);
    while fails > RADIUS_PRECISION * passes {
        // The radii span many orders of magnitude.
        let middle = passes.sqrt() * fails.sqrt();
        *(if test(middle) { &mut passes } else { &mut fails }) = middle;
    }
    Some(passes)
}

/// Whether the cost is Lipschitz around the box, and falls along some variable toward a side that
/// is no face of the domain.
fn is_monotone(calculus: &mut Calculus, sides: &[Interval], context: &mut Context) -> bool {
    let Some((_, gradient)) = calculus.gradient(sides, context) else { return false };
    context.task().variables().iter().zip(sides).zip(gradient).any(
        |((variable, &side), partial)| {
            let [lower, upper] = touches(variable, side);
            !partial.is_empty()
                && ((partial.lo() > 0.0 && !lower) || (partial.hi() < 0.0 && !upper))
        },
    )
}

/// The variables in which two local minimizers in the box might differ.
fn free_variables(
    calculus: &mut Calculus,
    sides: &[Interval],
    context: &mut Context,
) -> Option<Vec<usize>> {
    let is_on =
        |side: Interval, face: Option<Interval>| face.is_some_and(|face| side.is_subset(face));
    let is_thin = |(variable, &side): (&Variable, &Interval)| {
        side.is_point() || is_on(side, variable.lower()) || is_on(side, variable.upper())
    };
    if !context.task().variables().iter().zip(sides).any(is_thin) {
        return Some((0..sides.len()).collect());
    }
    let (_, gradient) = calculus.gradient(sides, context)?;
    // The enclosure of a face such as 0.1 holds many numbers. Only a slope rules out the others.
    let is_pinned = |i: usize| {
        let (variable, side) = (&context.task().variables()[i], sides[i]);
        let [lower, upper] = variable.bound_nodes();
        side.is_point()
            || (lower.is_some() && lower == upper)
            || (is_on(side, variable.lower()) && gradient[i].lo() > 0.0)
            || (is_on(side, variable.upper()) && gradient[i].hi() < 0.0)
    };
    Some((0..sides.len()).filter(|&i| !is_pinned(i)).collect())
}

/// Whether the cost is smooth around the box, and one of `tests` proves its Hessian
/// positive definite in the free variables.
fn is_definite(
    calculus: &mut Calculus,
    sides: &[Interval],
    tests: Definiteness,
    context: &mut Context,
) -> bool {
    let may_eliminate = tests == Definiteness::DominanceOrElimination;
    free_variables(calculus, sides, context)
        .and_then(|free| calculus.hessian(sides, &free, context))
        .is_some_and(|hessian| {
            is_diagonally_dominant(&hessian) || (may_eliminate && is_positive_definite(&hessian))
        })
}

/// The same as [`is_definite`] by another proof. An image inside the box shows that no member of
/// the interval Hessian is singular, so all symmetric members are positive definite if one is.
fn is_contracting(calculus: &mut Calculus, sides: &[Interval], context: &mut Context) -> bool {
    let free = free_variables(calculus, sides, context).unwrap_or_default();
    let system = (!free.is_empty()).then(|| calculus.reduced_gradient(sides, &free, context));
    system.flatten().is_some_and(|system| {
        let verdict = system.linearization().apply(Operator::HansenSengupta, &pick(sides, &free));
        matches!(verdict, Verdict::Unique(_))
            && is_positive_definite(&system.hessian.map(|entry| Interval::point(entry.mid())))
    })
}

/// Whether the cost is proved strictly convex in the free variables, so that the box holds at most
/// one local minimizer.
pub(super) fn is_convex(
    calculus: &mut Calculus,
    sides: &[Interval],
    context: &mut Context,
) -> bool {
    is_definite(calculus, sides, Definiteness::DominanceOrElimination, context)
        || is_contracting(calculus, sides, context)
}

/// The range of the tangent plane at `point`. Its lower end bounds the cost on `sides`, on the
/// condition that [`is_convex`] holds there.
pub(super) fn tangent_bound(
    calculus: &mut Calculus,
    sides: &IntervalBox,
    point: &[f64],
    context: &mut Context,
) -> Option<Interval> {
    let free = free_variables(calculus, sides, context)?;
    let mut centre = sides.clone();
    free.iter().for_each(|&i| centre[i] = point[i].into());
    let (value, gradient) = calculus.gradient(&centre, context)?;
    let plane = free.iter().fold(value, |sum, &i| sum + gradient[i] * (sides[i] - centre[i]));
    (!plane.is_empty()).then_some(plane)
}

#[test]
fn one_stationary_point_does_not_make_a_box_convex() {
    use infimum_interval::Number;
    use infimum_search::Task;

    let sides = [Interval::new(-1.0, 1.0); 2];
    for (curvature, is_convex) in [(1.0, true), (-1.0, false)] {
        let problem =
            infimum_expr::Problem::minimize(sides, |x| x[0].sqr() + x[1].sqr() * curvature);
        let task = Task::new(problem.unwrap());
        let mut calculus = Calculus::new(&task);
        let mut context = Context::new(task);
        assert_eq!(is_contracting(&mut calculus, &sides, &mut context), is_convex);
    }
}
