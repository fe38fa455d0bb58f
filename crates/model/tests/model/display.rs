//! The text of a problem, checked by reading it again.

use crate::{assert_close, bounds, integers, read, values};
use infimum_expr::Problem;
use infimum_expr::interval::Number;

#[test]
fn the_text_means_the_same_problem() {
    for formula in [
        "x - (y - z) - (x + 2)/(y*z) + x/y/z - x/(y/z)",
        "-x^2 + (-y)^3 - (-2)*z + (x^2)^y + x^(y^z) + z^(-2) + 1/(x + y)",
        "-(x + y)*z - (1/3)^x + x/(2/7) + 1e-30*y - pi",
        "max(x, -y) + atan2(x, y - z)*abs(z) - sin(x*y)^2 + sqrt(x)*(y*z*x/y)",
    ] {
        let problem = read(&format!(
            "variables x in [0.1, pi]; y; z in [-2, oo]; maximize {formula};
             constraints x*y < z; x >= 0; {formula} = 1; integer(y); end"
        ));
        let (text, point) = (problem.to_string(), [0.7, 1.3, 2.1]);
        let again = read(&format!("variables x; y; z; maximize {formula};")).to_string();
        assert_close(&values(&read(&again), &point), &values(&problem, &point)[..1], &again);
        assert!(
            text.contains("maximize") && text.contains(" < z;") && text.contains("0 <= x;"),
            "{text}"
        );
    }
    let problem = read("variables x in [0.1, pi]; y; constraints x*y <= 2; integer(y); end");
    let again = read(&problem.to_string());
    assert_eq!((bounds(&again), integers(&again)), (bounds(&problem), integers(&problem)));
}

#[test]
fn the_text_is_linear_in_the_graph() {
    let doubling =
        Problem::minimize([0.0..=1.0], |x| (0..200).fold(x[0], |t, _| t.sin() * t.cos()));
    let text = doubling.unwrap().to_string();
    assert!(text.len() < 30_000 && text.contains("\n  $1 = "), "{}", text.len());
    let long = Problem::minimize([0.0..=1.0], |x| (2..50_000).map(|i| x[0].powi(i)).sum());
    assert!(!long.unwrap().to_string().contains("(("));
}
