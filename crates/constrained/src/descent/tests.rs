//! Descents on problems that are too large for the dense solver.

use super::{Start, descend};
use infimum_interval::Interval;
use infimum_search::Context;

const N: usize = 200;

fn context(variables: &str, rest: &str) -> Context {
    let text = format!("variables {variables}; minimize {rest} end");
    Context::new(crate::task(infimum_model::read_minibex(text.as_bytes()).unwrap(), usize::MAX))
}

#[test]
fn the_integers_stay_fixed_and_switch_the_other_variables_off() {
    let rest = format!(
        "sum(i=1:{N}, x(i)^2); constraints sum(i=1:{N}, x(i)) = 0.3;
         for i=1:{N}; integer(b(i)); x(i) <= 0.7*b(i); end"
    );
    let mut context = context(&format!("x[{N}] in [0, oo]; b[{N}] in [0, 1]"), &rest);
    assert!(!descend(&[0.0; 2 * N], None, Start::Given, &mut context));
    let point: Vec<f64> = (0..2 * N).map(|i| if i % 4 == 0 { 0.9 } else { 0.2 }).collect();
    assert!(descend(&point, None, Start::Given, &mut context));
    assert!((context.best() - 0.09 / (N / 4) as f64).abs() < 1e-9, "{}", context.best());
}

#[test]
fn a_start_with_no_value_is_replaced_and_the_sides_are_kept() {
    let rest = format!("1/(x(1) - x(2))^2 + sum(i=1:{N}, x(i)^2); constraints x(3)*x(4) >= 1;");
    let mut context = context(&format!("x[{N}]"), &rest);
    let mut sides = vec![Interval::ENTIRE; N];
    sides[9] = Interval::new(3.0, 4.0);
    assert!(descend(&[1.0; N], Some(&sides), Start::Given, &mut context));
    assert!((context.best() - 11.0 - std::f64::consts::SQRT_2).abs() < 1e-7, "{}", context.best());
}

#[test]
fn random_starts_find_a_better_minimizer() {
    let rest =
        format!("(x(1)^2 - 4)^2 + x(1) + sum(i=2:{N}, x(i)^2); constraints x(2) + x(3)^3 = 0;");
    let mut context = context(&format!("x[{N}] in [-3, 3]"), &rest);
    assert!(descend(&[2.0; N], None, Start::Given, &mut context) && context.best() > 1.0);
    (0..20).for_each(|_| _ = descend(&[2.0; N], None, Start::Random, &mut context));
    assert!(context.best() < -2.0);
}
