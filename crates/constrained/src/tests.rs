//! Each rule alone, on boxes where it would be wrong without its conditions.

use crate::algorithm::{differentiate, in_interior, monotonicity, relax, tangents, tighten};
use crate::fritz_john::FritzJohn;
use crate::workspace::{Rule, Shared};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::steps::{Concavity, Stationary};
use infimum_search::{Boxes, Context, Step};

struct Bench {
    boxes: Boxes,
    context: Context,
}

/// The problem as written, with one box.
fn bench(variables: &str, rest: &str, sides: &[(f64, f64)]) -> Bench {
    let text = format!("variables {variables}; minimize {rest}; end");
    let task = crate::task(infimum_model::read_minibex(text.as_bytes()).unwrap(), usize::MAX);
    let sides: Vec<Interval> = sides.iter().map(|&(lo, hi)| Interval::new(lo, hi)).collect();
    Bench { boxes: Boxes::single(&sides), context: Context::new(task) }
}

impl Bench {
    fn left(&self) -> Option<IntervalBox> {
        (self.boxes.alive() == 1).then(|| self.boxes.lane(0))
    }

    fn keeps(&self, point: &[f64]) -> bool {
        self.left().is_some_and(|sides| sides.contains(point))
    }

    fn lower(&self) -> f64 {
        self.boxes.lower().as_array()[0]
    }

    fn run(mut self, rule: impl Rule) -> Self {
        if self.boxes.alive() != 0 {
            Step::apply(&mut Shared(rule), &mut self.boxes, &mut self.context);
        }
        self
    }

    fn monotonicity(self) -> Self {
        self.run(differentiate).run(monotonicity)
    }

    fn newton(self) -> Self {
        self.run(differentiate).run(FritzJohn::default())
    }

    fn optimality(self) -> Self {
        let stationary = Stationary::new(self.context.task());
        self.monotonicity().run(in_interior(stationary)).run(in_interior(Concavity)).newton()
    }

    fn relaxed(self) -> Self {
        self.run(relax).run(tighten)
    }

    fn proves(mut self, guess: &[f64]) -> Option<f64> {
        self.context.try_point(guess).then(|| self.context.best())
    }
}

const LINE: &str = "x in [-9, 9]";
const PLANE: &str = "x in [-9, 9]; y in [-9, 9]";

#[test]
fn newton_steps_count_only_free_variables_and_active_rows() {
    let variables = format!("{PLANE}; z[200] in [0, 1]");
    let rest = "x + y; constraints x^2 + y^2 = 2; for i = 1:200; x*z(i) <= 9; end";
    let on = |x| bench(&variables, rest, &[vec![x, (-1.1, -0.9)], vec![(0.0, 0.0); 200]].concat());
    // The multipliers rule out this box at once, and the step waits for a search to have failed.
    assert!(on((0.9, 1.1)).newton().left().is_none());
    let mut near = on((-1.1, -0.9)).newton();
    assert!(near.left().unwrap().width() > 0.19);
    near.context.spend(20 * infimum_search::effort::MILLISECOND);
    let near = near.newton();
    assert!(near.left().unwrap().width() < 0.1);
    assert!(near.keeps(&[vec![-1.0; 2], vec![0.0; 200]].concat()));
}

#[test]
fn monotonicity_needs_a_feasible_step_downhill() {
    let test = |rest: &str, side| bench(LINE, rest, &[side]).monotonicity();
    assert!(test("x; constraints x^3 <= 8", (1.0, 3.0)).left().is_none());
    assert!(test("x; constraints x^3 >= 0.5", (1.0, 3.0)).left().is_none());
    assert!(test("x; constraints x^3 >= 8", (1.0, 3.0)).keeps(&[2.0]));
    assert!(test("-x; constraints x^3 <= 8", (1.0, 3.0)).keeps(&[2.0]));
    assert!(test("x; constraints x^3 = 8", (1.0, 3.0)).keeps(&[2.0]));
    // The constraint holds on the whole box, and fails just below it.
    assert!(test("x; constraints x >= 1", (1.0, 3.0)).keeps(&[1.0]));
    assert!(test("x; constraints x <= 8; x >= 1", (1.0, 3.0)).keeps(&[1.0]));
    assert!(test("x; constraints sqrt(x - 1) <= 5", (1.0, 3.0)).keeps(&[1.0]));
    assert!(test("x; constraints floor(x) >= 0.5", (1.0, 1.5)).keeps(&[1.0]));
    assert!(test("(x - 0.6)^2; constraints integer(x)", (1.0, 3.0)).keeps(&[1.0]));
}

#[test]
fn newton_converges_to_a_constrained_minimizer_and_drops_other_boxes() {
    let disc = "x + y; constraints x^2 + y^2 <= 2";
    let near = bench(PLANE, disc, &[(-1.01, -0.98); 2]).newton();
    assert!(near.keeps(&[-1.0, -1.0]) && near.left().unwrap().width() < 0.005);
    assert!(bench(PLANE, disc, &[(-0.1, 0.1), (-1.5, -1.3)]).newton().left().is_none());
    // The maximizer has a multiplier of the wrong sign, which an equality allows.
    assert!(bench(PLANE, disc, &[(0.98, 1.01); 2]).newton().left().is_none());
    let circle = "x + y; constraints x^2 + y^2 = 2";
    assert!(bench(PLANE, circle, &[(0.98, 1.01); 2]).newton().keeps(&[1.0, 1.0]));
}

#[test]
fn newton_keeps_minimizers_that_have_no_multipliers() {
    let keeps = |variables: &str, rest: &str, [x, y]: [f64; 2]| {
        let sides = [x, y].map(|centre| (centre - 0.01, centre + 0.02));
        bench(variables, rest, &sides).newton().keeps(&[x, y])
    };
    assert!(keeps(PLANE, "x; constraints y^2 <= x^3", [0.0, 0.0]), "a cusp");
    assert!(keeps(PLANE, "x; constraints y >= x^2; y <= -x^2", [0.0, 0.0]), "dependent normals");
    assert!(keeps(PLANE, "y + (x - 1)/2; constraints y >= abs(x - 1)", [1.0, 0.0]), "a kink");
    assert!(
        keeps("x in [1, 9]; y in [-9, 9]", "x + y; constraints y >= x^2", [1.0, 1.0]),
        "a face"
    );
    assert!(keeps(PLANE, "(x - 0.7)^2 + y; constraints y >= x/9 - 1/9; integer(x)", [1.0, 0.0]));
    assert!(keeps(PLANE, "x^2 + y^2; constraints x + y <= 0.01", [0.0, 0.0]), "a slack row");
    assert!(keeps(PLANE, "x^2 + y^2; constraints x + y <= 5; x + y >= -0.01", [0.0, 0.0]));
}

#[test]
fn stationarity_and_concavity_wait_until_no_constraint_is_near() {
    let test = |rest: &str, side| bench(LINE, rest, &[side]).optimality();
    assert!(test("-x^2; constraints x^4 <= 16", (-1.0, 1.0)).left().is_none());
    assert!(test("-x^2; constraints x^4 <= 16", (-1.0, 3.0)).keeps(&[2.0]));
    assert!(test("-x^2; constraints sqrt(4 - x^2) <= 5", (-1.0, 2.0)).keeps(&[2.0]));
    assert!(test("(x - 0.6)^2; constraints integer(x)", (0.0, 3.0)).keeps(&[1.0]));
}

#[test]
fn the_relaxation_bounds_narrows_and_refutes() {
    let wedge = bench(PLANE, "y; constraints y >= x + 1; y >= 1 - x", &[(-9.0, 9.0); 2]).relaxed();
    assert!((1.0 - 1e-12..=1.0).contains(&wedge.lower()) && wedge.keeps(&[0.0, 1.0]));
    let diamond = "x*y; constraints x + y <= 1; x - y <= 1; x + y >= -1; x - y >= -1";
    let diamond = bench(PLANE, diamond, &[(-9.0, 9.0); 2]).relaxed();
    assert!(diamond.left().unwrap().width() < 2.0001 && diamond.keeps(&[0.5, -0.5]));
    let triangle =
        |gap: &str| format!("x; constraints y >= x + 1; y >= 1 - x; 2*y + x/9 <= 2 - {gap}");
    assert!(bench(PLANE, &triangle("1e-6"), &[(-9.0, 9.0); 2]).relaxed().left().is_none());
    // One point is feasible, so any rounding error in the multipliers would lose it.
    assert!(bench(PLANE, &triangle("0"), &[(-9.0, 9.0); 2]).relaxed().keeps(&[0.0, 1.0]));
}

#[test]
fn the_relaxation_works_on_half_lines() {
    let rest = "0.3*x + 0.7*y; constraints 3*x + y >= 4; x + 3*y >= 4";
    let open = bench("x in [0, oo]; y in [0, oo]", rest, &[(0.0, f64::INFINITY); 2]).relaxed();
    assert!((1.0 - 1e-9..=1.0).contains(&open.lower()), "{}", open.lower());
}

#[test]
fn tangents_lie_below_the_function() {
    let lower = |rest: &str| {
        let bench = bench(PLANE, rest, &[(0.0, 2.0); 2]);
        let rule = tangents(bench.context.task());
        bench.run(rule).lower()
    };
    assert!((2.0 - 1e-12..=2.0).contains(&lower("x^2 + y^2; constraints x + y >= 2")));
    assert!((-5.0..=-4.0).contains(&lower("(x - 1)^2 - y^2; constraints x + y >= 2")));
}

#[test]
fn an_upper_bound_needs_a_proof_of_feasibility() {
    let proves = |variables: &str, rest: &str, guess: &[f64]| {
        bench(variables, rest, &vec![(0.0, 1.0); guess.len()]).proves(guess)
    };
    let root = std::f64::consts::SQRT_2;
    // The binary64 number nearest the square root of 2 is above it.
    let value = proves(LINE, "-x; constraints x^2 = 2", &[root]).unwrap();
    assert!(value > -root && value < -root + 1e-14);
    assert!(proves(LINE, "-x; constraints x^2 <= 2", &[root]).unwrap() > -root);
    assert_eq!(proves(LINE, "x; constraints x^2 + 1e-30 = 0", &[0.0]), None);
    assert_eq!(proves(LINE, "x; constraints x^2 = 2; x^4 = 4 + 1e-30", &[root]), None);
    assert_eq!(proves(LINE, "x; constraints x^2 = 2; x^4 <= 4 - 1e-30", &[root]), None);
    assert_eq!(proves(LINE, "x; constraints x^3 >= 2; x^3 <= 2 - 1e-30", &[1.26]), None);
    assert_eq!(proves(LINE, "x; constraints x^3 >= pi; x^3 <= pi - 1e-30", &[1.46]), None);
    assert_eq!(proves(LINE, "x; constraints x^2 = 2; integer(x)", &[root]), None);
    assert_eq!(proves(LINE, "x; constraints sqrt(-1e-400 - x^2) <= 1", &[0.0]), None);
    assert_eq!(proves(LINE, "x; constraints x + floor(x) = 1.5", &[1.0]), None);
    assert_eq!(proves("x in [0, 1]", "x; constraints x^3 = 1 + 1e-30", &[1.0]), None);
    assert_eq!(proves("x in [0, 1]", "x; constraints 1e30*x^3 + x = 1e30 + 1e14", &[0.99]), None);
}
