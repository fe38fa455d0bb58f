//! The order at which each method's excess width vanishes.

use infimum_bound::{Expansion, Inclusion, Method};
use infimum_expr::{Expr, Graph, Tape};
use infimum_interval::{Interval, Number};

/// The exponent of the excess between two radii, around a point where `f` is monotone.
fn order(method: Method, f: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>) -> f64 {
    let mut graph = Graph::new();
    let root = graph.record(2, f);
    let (tape, mut bound) =
        (Tape::new(&graph, 2, &[root]), Inclusion::new(&graph, 2, root, method));
    let [wide, narrow] = [1e-2, 1e-4].map(|radius| {
        let [x, y] = [0.7, 1.3].map(|center| Interval::new(center - radius, center + radius));
        let corners = [[x.lo(), y.lo()], [x.lo(), y.hi()], [x.hi(), y.lo()], [x.hi(), y.hi()]];
        let values = corners.map(|corner| Interval::point(tape.eval(&corner)[0]));
        bound.enclose(&[x, y]).width() - values.into_iter().reduce(Interval::hull).unwrap().width()
    });
    // An enclosure that is sharp up to rounding has every order.
    if narrow < 1e-12 { f64::INFINITY } else { (wide / narrow).log10() / 2.0 }
}

#[test]
fn natural_is_of_first_order_and_the_centred_and_affine_forms_of_second() {
    for method in Method::all() {
        let polynomial = order(method, |x| x[0].powi(3) - x[0] * x[1] * 3.0 + x[1].sqr() * x[0]);
        let transcendental = order(method, |x| {
            let (x, y) = (x[0], x[1]);
            (x * y).exp() / (x + y).sqrt() - x.sin() * y.ln() + (x - y).cos() - x.pow(&y) - y.atan()
        });
        for measured in [polynomial, transcendental] {
            let expected = match method {
                Method::Natural => 0.9..=1.1,
                Method::Lipschitz => 0.9..=1.3,
                // These are sharp for a monotone function.
                Method::Bernstein
                | Method::Baumann
                | Method::Simplex
                | Method::Centered(Expansion::Baumann | Expansion::Simplex, _) => {
                    1.9..=f64::INFINITY
                }
                _ => 1.9..=2.1,
            };
            assert!(expected.contains(&measured), "{method} has order {measured}");
        }
    }
}

#[test]
fn the_convex_quadratic_is_of_third_order_but_for_a_variable_exponent() {
    let third = order(Method::ConvexQuadratic, |x| {
        let (x, y) = (x[0], x[1]);
        (x * y).exp() / (x + y).sqrt() - x.sin() * y.ln() + (x - y).cos() - y.atan()
    });
    assert!(third > 2.8, "{third}");
    let first = order(Method::ConvexQuadratic, |x| x[0].pow(&x[1]) - x[0] * 2.0);
    assert!((0.9..1.1).contains(&first), "{first}");
}
