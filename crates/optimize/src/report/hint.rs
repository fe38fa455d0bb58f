//! What to try when a search stops short. Options are named as the command spells them.

use crate::{Limit, Minimizer, Solution, Status};
use infimum_expr::{NodeId, Problem, Relation, Tape};

pub(super) fn has_equalities(problem: &Problem) -> bool {
    problem.constraints().iter().any(|constraint| constraint.relation == Relation::Equal)
}

/// Whether the search is stuck where a strict inequality may just fail.
fn is_at_strict_bound(problem: &Problem, solution: &Solution) -> bool {
    let strict = problem.constraints().iter().filter(|constraint| constraint.strict);
    let bodies: Vec<NodeId> = strict.map(|constraint| constraint.body).collect();
    let tape = Tape::new(problem.graph(), problem.variables().len(), &bodies);
    let may_fail =
        |one: &Minimizer| tape.eval(&one.region).iter().any(|body| body.hi() >= solution.feas_tol);
    matches!(solution.status, Status::Limit(Limit::Feasibility | Limit::Precision))
        && solution.minimizers.iter().any(may_fail)
}

/// What to try when no proof of feasibility was found.
pub(super) fn hint(solution: &Solution) -> Option<&'static str> {
    let (Status::Limit(limit), problem) = (solution.status, solution.problem()) else {
        return None;
    };
    if is_at_strict_bound(problem, solution) {
        return Some(
            "a point that a strict inequality excludes cannot be told from its neighbours; leave \
             a margin, as in x >= 1e-9 for x > 0",
        );
    } else if solution.feas_tol > 0.0 {
        return (limit == Limit::Feasibility).then_some("try a larger --feas-tol");
    }
    match (limit == Limit::Feasibility, has_equalities(problem)) {
        (true, false) => Some(
            "the inequalities may leave no room for rounding errors; loosen them with --feas-tol, or \
             write those that must be tight as equalities and use --eq-tol",
        ),
        (true, true) if solution.eq_tol > 0.0 => Some("try a larger --eq-tol"),
        (unproved, true)
            if solution.eq_tol == 0.0 && (unproved || solution.best_point.is_none()) =>
        {
            Some("equalities are exact; --eq-tol 1e-8 relaxes them to |h| <= 1e-8")
        }
        _ => None,
    }
}
