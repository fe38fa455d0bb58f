//! The papers' algorithms never give a wrong enclosure, and never lose a minimizer.

mod known;
mod random;
mod rules;

use infimum_bound::Method;
use infimum_optimize::papers::{self, Strategy};
use infimum_optimize::{Algorithm, Solver};

/// Every algorithm, with its name. `turn` picks Kearfott's strategy.
fn algorithms(bound: Method, turn: usize) -> [(String, Algorithm); 11] {
    let strategy = Strategy::ALL[turn % 4];
    [
        ("ichida-fujii", papers::ichida_fujii(bound)),
        ("moore-skelboe-pure", papers::moore_skelboe_pure(bound)),
        ("moore-skelboe", papers::moore_skelboe(bound)),
        ("moore-skelboe-newton", papers::moore_skelboe_newton(bound)),
        ("messine", papers::messine(bound)),
        ("figueiredo-pure", papers::figueiredo_pure(bound)),
        ("figueiredo", papers::figueiredo(bound)),
        ("figueiredo-back-boxing", papers::figueiredo_back_boxing(bound)),
        ("hansen", papers::hansen(bound)),
        ("back-boxing", papers::back_boxing(bound)),
        ("kearfott", papers::kearfott(bound, strategy)),
    ]
    .map(|(name, algorithm)| (format!("{name} with {bound}, turn {turn}"), algorithm))
}

/// Every method in turn.
fn bound(turn: usize) -> Method {
    Method::all().cycle().nth(turn).unwrap()
}

/// Cuts until the boxes are narrow, so that the rules see small boxes too.
fn solver(algorithm: Algorithm, boxes: u64) -> Solver {
    Solver::new()
        .threads(1)
        .algorithm(algorithm)
        .x_tol(1e-8)
        .polish(false)
        .max_boxes(boxes)
        .trace(true)
}
