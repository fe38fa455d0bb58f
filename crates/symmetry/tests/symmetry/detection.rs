//! Which maps are found.

use super::{image, problem, read};
use infimum_expr::{Graph, NodeId, Problem, Sense};
use infimum_interval::{Binary, Interval, IntervalBox};
use infimum_search::Piece;
use infimum_symmetry::{Entry, Map, Symmetry};
use infimum_testkit::{Formula, Rng};

/// Each map as the names of its key and of what that is compared with.
fn keys(problem: &Problem) -> Vec<String> {
    let name = |at: usize| problem.variables()[at].name();
    let key = |map: &Map| {
        let Entry { to, from, is_negated } = map.entries()[0];
        format!("{} {}{}", name(to), if is_negated { "-" } else { "" }, name(from))
    };
    Symmetry::of(problem).maps().iter().map(key).collect()
}

fn fit(variables: &str, model: &str) -> Problem {
    problem(variables, &format!("sum(i=0:40, (sin(i) - ({model}))^2)"))
}

#[test]
fn the_terms_of_a_fit_are_ordered_by_a_nonlinear_parameter() {
    let decays = "a*exp(-p*i/10) + b*exp(-q*i/10) + exp(-i*r/10)*c";
    let bounds =
        "a in [0.01,1]; b in [0.1,9]; c in [0.1,9]; p in [0.1,9]; q in [0.1,9]; r in [1,99]";
    assert_eq!(keys(&fit(bounds, decays)), ["p q", "p r", "q r"]);
    let bounds = "a in [0,9]; v in [1,9]; m in [0,40]; b in [0,9]; w in [1,9]; n in [0,40]";
    assert_eq!(keys(&fit(bounds, "a*exp(-(i - m)^2/v^2) + b*exp(-(n - i)^2/w^2)")), ["m n"]);
    assert_eq!(keys(&fit(bounds, "a*i/(v + i) + b*i/(w + i)")), ["v w"]);
    assert_eq!(keys(&fit("a; w", "a*sin(w*i)")), ["w -w"]);
}

#[test]
fn a_map_whose_images_leave_the_bounds_is_left_out() {
    let model = "a*exp(-p*i) + b*exp(-q*i)";
    assert!(keys(&fit("a in [1,9]; b in [-9,-1]; p in [0,1]; q in [0,1]", model)).is_empty());
    assert!(keys(&fit("a in [0,9]; b in [-9,0]; p in [0,1]; q in [0,1]", model)).is_empty());
    assert!(keys(&problem("x in [0,1]", "cos(9*x)")).is_empty());
}

#[test]
fn free_atoms_have_all_their_orders() {
    let distance = "(x(i) - x(j))^2 + (y(j) - y(i))^2 + (z(i) - z(j))^2";
    let atoms = problem(
        "x[5] in [0,1]; y[5] in [0,2]; z[5] in [0,3]",
        &format!("sum(i=2:5, sum(j=1:i-1, 1/({distance})^6)) + sum(i=1:5, x(i) + 2*y(i) + 3*z(i))"),
    );
    let point: Vec<f64> = (1..=15).map(|at| f64::from(20 - at) / 20.0).collect();
    let (images, is_merged) =
        Symmetry::of(&atoms).unfold([Piece::unique(IntervalBox::point(&point), 0.0)], 1000);
    assert_eq!((images.len(), is_merged), (120, false));
}

#[test]
fn a_cycle_has_its_rotations_and_a_reflection() {
    let ring = problem("x[7] in [0,1]", "sum(i=1:6, sin(x(i)*x(i+1))) + sin(x(7)*x(1))");
    assert_eq!(keys(&ring).len(), 6 + 1);
    // Colors leave the direction open, so most proposals break the ring and the proof must refuse them.
    for map in Symmetry::of(&ring).maps() {
        let places = image(map, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        let are_neighbors =
            |at: usize| matches!((places[at] - places[(at + 1) % 7]).abs(), 1.0 | 6.0);
        assert!((0..7).all(are_neighbors), "{places:?}");
    }
}

#[test]
fn formulas_that_are_nearly_symmetric_have_no_map() {
    for formula in [
        "x - y",
        "x/y",
        "x^y",
        "atan2(x, y)",
        "(x - y)^3",
        "sin(x - y)",
        "exp(x - y)",
        "exp(x) + 1.0000000000000000000001*exp(y)",
        "exp(x) - exp(y)",
        "x + y + 0*sqrt(x)",
        "min(x, -y)",
        "max(x, min(y, 1))",
        "floor(x - y)^2",
        "[1,2]*exp(x) + [1,2]*exp(y)",
    ] {
        assert_eq!(keys(&problem("x in [1,2]; y in [1,2]", formula)), [""; 0], "{formula}");
    }
    for formula in ["x^3", "x*abs(x)", "floor(x)^2", "acos(x/9)", "(x + 1)^2", "1/x", "max(x, 0)"] {
        assert_eq!(keys(&problem("x in [-2,2]", formula)), [""; 0], "{formula}");
    }
}

#[test]
fn signs_may_stand_anywhere_in_even_and_odd_functions() {
    for formula in ["cos(x - y)", "(x - y)*sin(x - y)", "x/y + y/x", "max(x, max(1, y))"] {
        assert_eq!(keys(&problem("x in [1,2]; y in [1,2]", formula)), ["x y"], "{formula}");
    }
    assert_eq!(keys(&problem("x; y", "x*y + x^4 + 2*y^2")), ["x -x"]);
    assert_eq!(keys(&problem("x; y", "cosh(x) + y*tanh(y)")), ["x -x", "y -y"]);
}

#[test]
fn the_set_of_constraints_and_the_integers_must_stay_the_same() {
    let under = |constraints: &str| {
        read(&format!(
            "variables x in [0,3]; y in [0,3]; minimize x*y; constraints {constraints}; end"
        ))
    };
    for constraints in ["x^2 <= y; y^2 <= x", "x - y = 0", "exp(x) = y; x = exp(y)"] {
        assert_eq!(keys(&under(constraints)), ["x y"], "{constraints}");
    }
    for constraints in ["x^2 <= y", "x^2 <= y; y^2 = x", "x^2 <= y; y^2 >= x", "x^2 <= y; y^2 < x"]
    {
        assert!(keys(&under(constraints)).is_empty(), "{constraints}");
    }
    let mut relaxed = under("x^2 <= y; y^2 <= x");
    relaxed.relax_constraint(0, 0.5);
    assert!(keys(&relaxed).is_empty());
    let mut whole = under("x + y >= 1");
    whole.set_integer(0);
    assert!(keys(&whole).is_empty());
    whole.set_integer(1);
    assert_eq!(keys(&whole), ["x y"]);
}

#[test]
fn shared_sums_that_would_open_into_very_many_terms_are_given_up() {
    let doubled = Problem::minimize([Interval::new(0.0, 1.0); 2], |x| {
        (0..60).fold(x[0] + x[1], |sum, _| sum + sum)
    });
    assert!(keys(&doubled.unwrap()).is_empty());
}

fn in_order(graph: &mut Graph, formula: &Formula, order: [usize; 3]) -> NodeId {
    let mut own = Graph::new();
    let root = formula.record(&mut own);
    graph.import(&own, &[root], |graph, at| graph.variable(order[at]))[0]
}

#[test]
fn each_map_of_a_random_formula_keeps_its_value_and_domain() {
    let (mut rng, mut checked) = (Rng::with_seed(17), 0);
    for _ in 0..3000 {
        let size = rng.usize(2..9);
        let formula = Formula::random(&mut rng, 3, size);
        let mut problem = problem("x; y; z", "x");
        let root = formula.record(problem.graph_mut());
        problem.set_objective(Sense::Minimize, root);
        for map in Symmetry::of(&problem).maps() {
            let point: Vec<f64> = (0..3).map(|_| f64::from(rng.i8(-24..=24)) / 8.0).collect();
            let [own, other] = [point.clone(), image(map, &point)].map(|at| formula.oracle(&at));
            if let Some((own, other)) = own.to_f64().zip(other.to_f64()) {
                assert!(
                    own == other || (own - other).abs() <= 1e-12 * own.abs(),
                    "{formula} {map:?}"
                );
                checked += 1;
            }
            let at = |point: &[f64]| formula.eval(&IntervalBox::point(point)).is_empty();
            assert_eq!(at(&point), at(&image(map, &point)), "{formula} {map:?}");
        }
    }
    assert!(checked > 200, "{checked}");
}

#[test]
fn a_random_formula_added_to_its_mirror_image_is_found_symmetric() {
    let mut rng = Rng::with_seed(18);
    for _ in 0..500 {
        let formula = Formula::random(&mut rng, 3, 8);
        let mut problem = problem("x in [0,1]; y in [0,1]; z in [2,3]", "x");
        let graph = problem.graph_mut();
        let [a, b] = [[0, 1, 2], [1, 0, 2]].map(|order| in_order(graph, &formula, order));
        let sum = graph.binary(Binary::Add, a, b);
        let is_used = graph.variables_of(&[sum]).contains(&0);
        problem.set_objective(Sense::Minimize, sum);
        assert_eq!(keys(&problem).len(), usize::from(is_used), "{formula}");
    }
}

#[test]
fn a_map_is_a_permutation() {
    let map = |pairs: &[(usize, usize)]| {
        Map::new(pairs.iter().map(|&(to, from)| Entry { to, from, is_negated: false }).collect())
    };
    assert!(map(&[(0, 1), (1, 2), (2, 0)]).is_some());
    for pairs in [&[][..], &[(0, 0)], &[(0, 1)], &[(0, 1), (1, 0), (0, 1), (1, 0)]] {
        assert!(map(pairs).is_none());
    }
}
