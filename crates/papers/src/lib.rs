//! The algorithms of the literature, each as a choice of parts.
//!
//! Each takes any inclusion function, and returns an [`Algorithm`] whose order, splitter and
//! sections can still be changed. Unlike some of the originals, all are sound on the faces of the
//! domain, at kinks and jumps, and where the objective is undefined.
//!
//! The papers stop when every box is narrow, whatever the gap between the bounds:
//!
//! ```
//! use infimum_papers::search::bound::Method;
//! use infimum_papers::search::expr::Problem;
//! use infimum_papers::search::interval::{Interval, Number};
//! use infimum_papers::search::{Cut, Goal, Search, Task};
//!
//! let booth = Problem::minimize([Interval::new(-10.0, 10.0); 2], |x| {
//!     (x[0] + 2.0 * x[1] - 7.0).sqr() + (2.0 * x[0] + x[1] - 5.0).sqr()
//! })?;
//! let algorithm = infimum_papers::back_boxing(Method::Natural);
//! let search = Search::solve(Task::new(booth), algorithm, Goal::narrow(1e-9));
//! let left: Vec<_> = search.pieces().collect();
//! assert!(left.len() == 1 && left[0].cut == Cut::Unique && left[0].sides.contains(&[1.0, 3.0]));
//! # Ok::<(), infimum_papers::search::expr::ProblemError>(())
//! ```

mod back_boxing;
mod calculus;
mod descent;
mod gradient_test;
mod hansen;
mod interior_search;
mod kearfott;
mod messine;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use kearfott::{Counters, Strategy, Tally};
pub use messine::messine_conventions;

use back_boxing::{BackBox, Definiteness};
use gradient_test::GradientTest;
use hansen::{NewtonSearch, Reduce};
use infimum_bound::{Conventions, Method};
use infimum_search::steps::{
    Bound, Concavity, LocalSearch, Midpoint, Monotonicity, Natural, Splitter,
};
use infimum_search::{Algorithm, Order};
use interior_search::InteriorSearch;
use kearfott::{Peel, PointNewton, ReducedNewton};
use messine::MidpointOfParts;

/// Ichida and Fujii's algorithm (Messine 2002, 1.3): the cut-off test and the midpoint test.
pub fn ichida_fujii(bound: Method) -> Algorithm {
    cut_off(Algorithm::new(), bound).step(|_| Midpoint)
}

/// [`ichida_fujii`] as Messine (2002, 6.2) ran it: with [his conventions](messine_conventions), the
/// widest box first, and no midpoint test on the whole domain.
pub fn messine(bound: Method) -> Algorithm {
    Algorithm::new()
        .order(Order::Widest)
        .step(move |task| Bound::with_conventions(task, bound, messine_conventions()))
        .step(|_| MidpointOfParts)
}

/// The model algorithm with no test but the bound. Local searches lower the upper bound
/// (de Figueiredo, Van Iwaarden and Stolfi 1997, sections 2 and 5).
pub fn moore_skelboe_pure(bound: Method) -> Algorithm {
    ichida_fujii(bound).step(LocalSearch::new)
}

/// The model algorithm with local searches and the gradient test, which uses the arithmetic of
/// `bound` (de Figueiredo et al. 1997, section 5; Van Iwaarden 1996, 5.1).
pub fn moore_skelboe(bound: Method) -> Algorithm {
    match bound {
        Method::Natural => moore_skelboe_pure(bound).step(|_| Monotonicity),
        _ => moore_skelboe_pure(bound)
            .step(move |task| GradientTest::new(task, bound, Conventions::default())),
    }
}

/// [`moore_skelboe_pure`] as de Figueiredo et al. (1997) ran it: damped Newton searches start from
/// each new best point, and count only if they end inside the domain.
pub fn figueiredo_pure(bound: Method) -> Algorithm {
    ichida_fujii(bound).step(InteriorSearch::new)
}

/// [`moore_skelboe`] as they ran it: [`figueiredo_pure`], and the gradient test by forward mode.
pub fn figueiredo(bound: Method) -> Algorithm {
    let conventions = Conventions::default().forward_mode(true);
    figueiredo_pure(bound).step(move |task| GradientTest::new(task, bound, conventions))
}

/// [`back_boxing`](fn@back_boxing) as they ran it: on top of [`figueiredo`],
/// and a box starts to grow only where the Hessian is diagonally dominant.
pub fn figueiredo_back_boxing(bound: Method) -> Algorithm {
    figueiredo(bound).step(|task| BackBox::new(task, Definiteness::Dominance))
}

/// [`moore_skelboe`] with an interval Newton step before each cut (Madsen and Zertchaninov 1998,
/// 2.1).
pub fn moore_skelboe_newton(bound: Method) -> Algorithm {
    moore_skelboe(bound).step(Reduce::by_newton)
}

/// Hansen's algorithm (Van Iwaarden 1996, 2.5.1): the bound, monotonicity and non-convexity,
/// first- and second-order elimination, one Newton pass, and a search from each new best point.
pub fn hansen(bound: Method) -> Algorithm {
    ichida_fujii(bound)
        .step(|_| Monotonicity)
        .step(|_| Concavity)
        .step(Reduce::by_expansions_and_newton)
        .step(NewtonSearch::new)
}

/// Back-Boxing (Van Iwaarden 1996, algorithms 11 to 14): [`moore_skelboe`], which also cuts out a
/// convex box around each promising local minimizer, and verifies it in place of bisecting it.
pub fn back_boxing(bound: Method) -> Algorithm {
    moore_skelboe(bound).step(|task| BackBox::new(task, Definiteness::DominanceOrElimination))
}

/// Kearfott's algorithm (1992, 4.6 to 4.8): the faces are peeled off and searched as boxes of
/// fewer variables, with a preconditioned Gauss-Seidel step on the reduced gradient.
pub fn kearfott(bound: Method, strategy: Strategy) -> Algorithm {
    kearfott_steps(Algorithm::new(), bound, strategy, None)
}

/// [`kearfott`](fn@kearfott), keeping his counters in `tally`. That slows a search with many boxes.
pub fn kearfott_counted(bound: Method, strategy: Strategy, tally: &Tally) -> Algorithm {
    let (taken, stored) = (tally.on_taking(), tally.on_storing());
    let first = Algorithm::new().step(move |_| taken.clone());
    kearfott_steps(first, bound, strategy, Some(tally.clone())).step(move |_| stored.clone())
}

fn kearfott_steps(
    first: Algorithm,
    bound: Method,
    strategy: Strategy,
    tally: Option<Tally>,
) -> Algorithm {
    cut_off(first, bound)
        .step(|_| Midpoint)
        .step(PointNewton::new)
        .step(move |task| Peel::before(ReducedNewton::new(task, strategy), tally.clone()))
        .splitter(Splitter::Smear)
}

fn cut_off(algorithm: Algorithm, bound: Method) -> Algorithm {
    match bound {
        // This step shares its evaluation with those that follow.
        Method::Natural => algorithm.step(|_| Natural),
        _ => algorithm.step(move |task| Bound::new(task, bound)),
    }
}
