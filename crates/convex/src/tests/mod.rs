//! The proofs, from the local solver's point and from points that are far from optimal.

mod planted;
mod rules;

use crate::curvature::Curvature;
use crate::epigraph::Epigraph;
use crate::program::Program;
use crate::solve::{Certificate, certify, solve};
use infimum_constrained::Tolerances;
use infimum_relax::Convexity;
use infimum_search::{Context, Task};

const PLENTY: u64 = 1 << 40;

fn task(text: &str) -> Task {
    let problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
    infimum_constrained::task(
        infimum_constrained::presolve(&problem, Tolerances::default()).unwrap(),
        usize::MAX,
    )
}

/// The program of any problem with a convex cost, whether or not it would be recognized.
fn program(text: &str) -> Option<(Program, Context)> {
    let mut context = Context::new(task(text));
    let domain = context.task().problem().outer_box();
    let epigraph = Epigraph::of(context.task(), &mut Convexity::new(&domain))?;
    Some((Program::new(epigraph, PLENTY, &mut context)?, context))
}

fn solved(text: &str) -> Option<Certificate> {
    let (mut program, mut context) = program(text)?;
    solve(&mut program, usize::MAX, &mut context)
}

/// What is proved from a point and multipliers of the caller's choice.
fn certified(text: &str, point: &[f64], multipliers: &[f64]) -> Option<Certificate> {
    let (mut program, mut context) = program(text)?;
    let mut curvature = Curvature::new(&mut program, usize::MAX);
    certify(&mut program, curvature.as_mut(), point, multipliers, &mut context)
}

impl Certificate {
    /// Whether it is true of a problem with this minimum and this minimizer.
    fn allows(&self, minimum: f64, minimizer: &[f64]) -> bool {
        let is_inside = self.sides.iter().zip(minimizer).all(|(side, &x)| side.contains(x));
        self.lower <= minimum && (is_inside || self.level < minimum)
    }

    fn width(&self) -> f64 {
        self.sides.iter().fold(0.0, |most, side| side.width().max(most))
    }
}
