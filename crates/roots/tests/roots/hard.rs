//! Systems that propagation alone does not finish, within a number of boxes.

use crate::{counts, read};
use infimum_roots::RootFinder;

fn join(parts: impl IntoIterator<Item = String>, by: &str) -> String {
    Vec::from_iter(parts).join(by)
}

fn counts_within(
    boxes: u64,
    variables: &str,
    equations: impl IntoIterator<Item = String>,
) -> (usize, usize) {
    let text = format!("variables {variables}; constraints {} = 0; end", join(equations, " = 0; "));
    counts(&RootFinder::new().max_boxes(boxes).solve(&read(&text)).unwrap())
}

#[test]
fn the_nodes_of_chebyshevs_quadrature_come_in_each_order() {
    let moment = |k: i32| {
        format!(
            "{} - {}/{}",
            join((1..=5).map(|i| format!("x({i})^{k}")), " + "),
            5 * (1 - k % 2),
            k + 1
        )
    };
    assert_eq!(counts_within(3000, "x[5] in [-1, 1]", (1..=5).map(moment)), (120, 0));
}

/// Ten of its 70 solutions are real (Björck and Fröberg 1991).
#[test]
fn the_cyclic_system_has_ten_real_roots() {
    let product =
        |first: usize, k: usize| join((0..k).map(|j| format!("x({})", (first + j) % 5 + 1)), "*");
    let sums = (1..5).map(|k| join((0..5).map(|first| product(first, k)), " + "));
    assert_eq!(
        counts_within(20_000, "x[5] in [-9, 9]", sums.chain([product(0, 5) + " - 1"])),
        (10, 0)
    );
}

#[test]
fn a_chain_is_settled_from_either_end() {
    for flip in [false, true] {
        let x = |i: i32| {
            if (1..=450).contains(&i) {
                format!("x({})", if flip { 451 - i } else { i })
            } else {
                "0".into()
            }
        };
        let link = |i: i32| format!("1 - {} + (3 - 2*{1})*{1} - 2*{2}", x(i - 1), x(i), x(i + 1));
        assert_eq!(counts_within(30, "x[450] in [-100, 100]", (1..=450).map(link)), (2, 0));
    }
}

/// Each joint lies on two circles around earlier ones, which meet twice.
#[test]
fn a_linkage_is_settled_joint_by_joint() {
    let joint = |i: i32| {
        let before = if i == 1 {
            "x(1)^2 + y(1)^2".into()
        } else {
            format!("(x({i}) - x({0}))^2 + (y({i}) - y({0}))^2", i - 1)
        };
        [
            before + &format!(" - {}", 9 * 4_i32.pow(i as u32)),
            format!("(x({i}) - {})^2 + y({i})^2 - {}", 7 << i, 36 * 4_i32.pow(i as u32)),
        ]
    };
    assert_eq!(
        counts_within(2000, "x[6] in [-999, 999]; y[6] in [-999, 999]", (1..=6).flat_map(joint)),
        (64, 0)
    );
}

#[test]
fn a_side_that_is_lost_in_rounding_is_not_cut() {
    let equations = ["(x - 0.3)*(x + 0.7) + y^4", "(x^2 - 0.6*x + 0.09)*(1 + y) + 0.1*y^4"];
    assert_eq!(
        counts_within(2000, "x in [0, 1]; y in [-0.1, 0.1]", equations.map(String::from)),
        (0, 1)
    );
}

#[test]
fn stages_do_not_hold_up_a_search() {
    let within = |boxes, equations: &[&str]| {
        let variables = "x in [-3, 3]; y in [-3, 3]; u in [-2, 2]; v in [-2, 2]";
        counts_within(boxes, variables, equations.iter().map(|&one| one.to_owned()))
    };
    let (circle, twice) = ("x^2 + y^2 - 1", "2*x^2 + 2*y^2 - 2");
    // The second stage has no root, wherever the first has its own.
    assert_eq!(
        within(20, &[circle, twice, "u^2 - 2*u*v + v^2 + 0.5 + 0.001*x", "u*v + u - v"]),
        (0, 0)
    );
    assert_eq!(within(100_000, &[circle, twice, "u^2 + v^2 - 2 - x", "u - v - y"]).0, 0);
}

/// `u` is a fraction by chance. Putting that in too leaves an equation that cannot be proved 0.
#[test]
fn a_root_on_a_bound_is_proved_beside_a_needless_fraction() {
    let equations = [
        "exp(y) + x - exp(2) + 0.25",
        "x*y + 0.5",
        "min(3*u, 5 + v) + tanh(v) - 1.5",
        "max(6*u, v - 5) - tanh(v) - 1.5",
    ];
    let variables = "x in [-1, 1]; y in [0, 2]; u in [0, 1]; v in [0, 1]";
    assert_eq!(counts_within(1000, variables, equations.map(String::from)), (1, 0));
}

/// Katsura's system has a root with twelve coordinates on the bound 0, and three irrational ones.
#[test]
fn a_root_on_many_faces_is_proved() {
    let term = |k: i32| (k.abs() <= 14).then(|| format!("u({})", k.abs() + 1));
    let products =
        |m: i32| (-14..=14).filter_map(move |k| Some(format!("{}*{}", term(k)?, term(m - k)?)));
    let rows = (0..14).map(|m| format!("{} - u({})", join(products(m), " + "), m + 1));
    let sum = join((-14..=14).filter_map(term), " + ") + " - 1";
    assert_eq!(counts_within(20_000, "u[15] in [0, 1]", rows.chain([sum])), (5, 0));
}
