//! Random convex problems whose minimum is 0 at a planted point, often a degenerate one.

use super::{certified, program, solved, task};
use crate::ConvexSolve;
use fastrand::Rng;
use infimum_search::{Algorithm, Goal, Search};

/// Convex functions of `U` and `V` that are 0 at the origin, each with a subgradient there in `U`.
const ATOMS: [(&str, f64); 12] = [
    ("U", 1.0),
    ("U^2", 0.0),
    ("U^2 + U*V + V^2", 0.0),
    ("U^4", 0.0),
    ("abs(U)", 0.5),
    ("abs(U)", -1.0),
    ("max(U, max(0, V^2))", 0.25),
    ("exp(U) - 1", 1.0),
    ("ln((1 + exp(U))/2)", 0.5),
    ("sqrt(U^2 + V^2)", 0.5),
    ("sqrt(1 + U^2 + V^2) - 1", 0.0),
    ("(9 + U)*ln((9 + U)/9)", 1.0),
];

struct Planted {
    rng: Rng,
    point: Vec<f64>,
    /// The gradient of the Lagrangian so far, which a linear term of the cost will cancel.
    pull: Vec<f64>,
}

impl Planted {
    /// The text of a problem, and its minimizer.
    fn problem(seed: u64) -> (String, Vec<f64>) {
        let mut rng = Rng::with_seed(seed);
        let n = rng.usize(1..=5);
        let point = (0..n).map(|_| f64::from(rng.i32(-8..=8)) / 4.0).collect();
        let mut own = Self { rng, point, pull: vec![0.0; n] };
        let variables: String = (0..n).map(|i| own.variable(i)).collect();
        let rows: String =
            (0..own.rng.usize(0..4) * own.rng.usize(0..3)).map(|_| own.row()).collect();
        let terms: Vec<String> =
            (0..own.rng.usize(1..2 * n + 3)).map(|_| own.atom(ATOMS.len(), 1.0)).collect();
        let cost = format!("{} - {}", terms.join(" + "), own.affine(&own.pull));
        let text = match own.rng.u8(..4) {
            0 => format!("variables {variables} y; minimize y; constraints y = {cost}; {rows} end"),
            _ if rows.is_empty() => format!("variables {variables} minimize {cost};"),
            _ => format!("variables {variables} minimize {cost}; constraints {rows} end"),
        };
        (text, own.point.into_iter().chain([0.0]).collect())
    }

    fn multiplier(&mut self) -> f64 {
        f64::from(self.rng.u8(..4)) / 2.0
    }

    fn variable(&mut self, i: usize) -> String {
        let (x, multiplier) = (self.point[i], self.multiplier());
        let (bounds, pull) = match self.rng.u8(..8) {
            0 => (format!("[{x}, oo]"), -multiplier),
            1 => (format!("[{}, {x}]", x - 0.3), multiplier),
            2 => (format!("[{}, {}]", x - 1.0, x + 2.5), 0.0),
            3 => (format!("[-oo, {}]", x + 0.1), 0.0),
            4 if i > 0 => (format!("[{x}, {x}]"), 1.0),
            _ => ("[-oo, oo]".to_owned(), 0.0),
        };
        self.pull[i] += pull;
        format!("x{i} in {bounds}; ")
    }

    fn affine(&self, slopes: &[f64]) -> String {
        let term = |(i, slope): (usize, &f64)| format!("({slope})*(x{i} - ({}))", self.point[i]);
        format!("({})", slopes.iter().enumerate().map(term).collect::<Vec<_>>().join(" + "))
    }

    /// One of the first `kinds` atoms, which counts in the Lagrangian with this `weight`.
    fn atom(&mut self, kinds: usize, weight: f64) -> String {
        let (text, slope) = ATOMS[self.rng.usize(..kinds)];
        let [u, v]: [Vec<f64>; 2] = [(); 2]
            .map(|()| self.point.iter().map(|_| f64::from(self.rng.i32(-2..=2)) / 2.0).collect());
        self.pull.iter_mut().zip(&u).for_each(|(pull, own)| *pull += weight * slope * own);
        text.replace('U', &self.affine(&u)).replace('V', &self.affine(&v))
    }

    fn row(&mut self) -> String {
        let multiplier = self.multiplier();
        match self.rng.u8(..5) {
            0 => format!("{} = 0; ", self.atom(1, multiplier - 1.0)),
            1 => format!("{} <= 0.1; ", self.atom(ATOMS.len(), 0.0)),
            2 => format!("{} <= 0; ", self.atom(1, multiplier)),
            _ => format!("{} <= 0; ", self.atom(ATOMS.len(), multiplier)),
        }
    }
}

fn seeds() -> u64 {
    std::env::var("INFIMUM_SEEDS").map_or(600, |seeds| seeds.parse().unwrap())
}

#[test]
fn the_solve_keeps_the_planted_minimizer() {
    let (mut closed, mut narrow) = (0, 0);
    for seed in 0..seeds() {
        let (text, minimizer) = Planted::problem(seed);
        let Some(certificate) = solved(&text) else { continue };
        assert!(certificate.allows(0.0, &minimizer), "{seed}: {text}\n{certificate:?}");
        closed += u64::from(certificate.lower > -1e-6);
        narrow += u64::from(certificate.width() < 1e-2);
    }
    // The others mostly have a ray of minimizers, or no interior.
    assert!(closed > seeds() * 4 / 5 && narrow > seeds() / 2, "{closed} closed, {narrow} narrow");
}

#[test]
fn no_point_and_no_multipliers_prove_too_much() {
    let (mut rng, mut bounded) = (Rng::with_seed(1), 0);
    for seed in 0..seeds() {
        let (text, minimizer) = Planted::problem(seed);
        let Some((program, context)) = program(&text) else { continue };
        for error in [1e-9, 1e-4, 0.1, 1.0] {
            let near = |i: usize| {
                let x = minimizer.get(i).filter(|_| i < context.task().dimension()).unwrap_or(&0.0);
                let side = program.variables[i].outer();
                (x + error * (rng.f64() - 0.5)).clamp(side.lo(), side.hi())
            };
            let point: Vec<f64> = (0..program.variables.len()).map(near).collect();
            let multipliers: Vec<f64> =
                program.ranges.iter().map(|_| f64::from(rng.i32(-2..4)) / 2.0).collect();
            let Some(certificate) = certified(&text, &point, &multipliers) else { continue };
            assert!(
                certificate.allows(0.0, &minimizer),
                "{seed}: {text}\n{point:?} {multipliers:?} {certificate:?}"
            );
            bounded += u64::from(certificate.lower.is_finite());
        }
    }
    assert!(bounded > seeds(), "{bounded}");
}

#[test]
fn the_step_keeps_the_planted_minimizer_in_a_search() {
    let mut searched = 0;
    for seed in 0..seeds() / 3 {
        let (text, minimizer) = Planted::problem(seed);
        let (mut context, algorithm) =
            (infimum_search::Context::new(task(&text)), Algorithm::new());
        let mut boxes = infimum_search::Boxes::single(&context.task().problem().outer_box());
        infimum_search::Step::apply(&mut ConvexSolve::at_once(), &mut boxes, &mut context);
        // This search has no other step, so it ends only if that one closes the gap.
        if context.best() - boxes.lower().as_array()[0] < 1e-7 {
            let search = Search::solve(
                task(&text),
                algorithm.step(|_| ConvexSolve::at_once()),
                Goal::gap(1e-6),
            );
            let holds = |sides: &[infimum_interval::Interval]| {
                sides.iter().zip(&minimizer).all(|(side, &x)| side.contains(x))
            };
            assert!(
                search.minimum().contains(0.0)
                    && search.remaining().any(|(sides, ..)| holds(sides)),
                "{text}"
            );
            searched += 1;
        }
    }
    assert!(searched > seeds() / 6, "{searched}");
}
