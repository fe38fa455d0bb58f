//! One suite, run on each minimizer.

mod interior;
mod lagrangian;

use infimum_local::{DampedNewton, DogLeg, Lbfgs, Outcome, Stop};

const INF: f64 = f64::INFINITY;

type Function<'a> = &'a dyn Fn(&[f64], &mut [f64]) -> f64;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Lbfgs,
    Newton,
    DogLeg,
}

/// Runs each minimizer, checks what every search promises, and hands the result to `check`.
fn run(
    start: &[f64],
    lower: &[f64],
    upper: &[f64],
    f: Function,
    check: impl Fn(&[f64], Outcome) -> bool,
) {
    let n = start.len();
    for method in [Method::Lbfgs, Method::Newton, Method::DogLeg] {
        let (mut x, mut calls, mut least) = (start.to_vec(), 0, INF);
        let mut counted = |x: &[f64], gradient: &mut [f64]| {
            assert!((0..n).all(|i| x[i].is_finite() && lower[i] <= x[i] && x[i] <= upper[i]));
            calls += 1;
            let value = f(x, gradient);
            if value.is_finite() {
                least = least.min(value);
            }
            value
        };
        let outcome = match method {
            Method::Lbfgs => Lbfgs::new(n).minimize(&mut x, lower, upper, counted),
            Method::Newton => {
                DampedNewton::new(n)
                    .minimize(&mut x, lower, upper, counted, |x, h| difference_hessian(f, x, h))
            }
            Method::DogLeg => DogLeg::new(n).tolerance(1e-14).minimize(
                &mut x,
                lower,
                upper,
                1.0,
                |x| counted(x, &mut vec![0.0; n]),
                |x, gradient| _ = f(x, gradient),
            ),
        };
        println!("{method:?}: {outcome:?}");
        assert_eq!((outcome.evaluations, outcome.value), (calls, least));
        assert!(least == INF || f(&x, &mut vec![0.0; n]) == least);
        assert!(check(&x, outcome), "{method:?}: {outcome:?} at {x:?}");
    }
}

/// Fills the lower triangle only.
fn difference_hessian(f: Function, x: &[f64], hessian: &mut [f64]) {
    let n = x.len();
    for row in 0..n {
        let [below, above] = [-1e-4, 1e-4].map(|step| {
            let (mut x, mut gradient) = (x.to_vec(), vec![0.0; n]);
            x[row] += step;
            f(&x, &mut gradient);
            gradient
        });
        (0..=row).for_each(|j| hessian[row * n + j] = (above[j] - below[j]) / 2e-4);
    }
}

fn rosenbrock(x: &[f64], gradient: &mut [f64]) -> f64 {
    gradient.fill(0.0);
    let term = |i: usize| {
        let valley = x[i + 1] - x[i] * x[i];
        gradient[i] += -400.0 * valley * x[i] - 2.0 * (1.0 - x[i]);
        gradient[i + 1] += 200.0 * valley;
        100.0 * valley * valley + (1.0 - x[i]) * (1.0 - x[i])
    };
    (0..x.len() - 1).map(term).sum()
}

#[test]
fn rosenbrock_reaches_machine_precision() {
    for (n, budget) in [(2, 70), (100, 1000)] {
        let x = vec![0.0; n];
        run(&x, &vec![-INF; n], &vec![INF; n], &rosenbrock, |_, outcome| {
            outcome.value < 1e-23 && outcome.evaluations < budget
        });
    }
}

#[test]
fn ill_conditioned_least_squares_is_solved() {
    // The Hilbert matrix of order 5; the Hessian's condition number is 2e11.
    let squares: Function = &|x, gradient| {
        gradient.fill(0.0);
        let row = |i: usize| {
            let entry = |j: usize| 1.0 / (i + j + 1) as f64;
            let residual: f64 = (0..5).map(|j| entry(j) * (x[j] - 1.0)).sum();
            (0..5).for_each(|j| gradient[j] += 2.0 * residual * entry(j));
            residual * residual
        };
        (0..5).map(row).sum()
    };
    run(&[0.0; 5], &[-10.0; 5], &[10.0; 5], squares, |_, outcome| outcome.value < 1e-24);
}

#[test]
fn lands_exactly_on_active_and_equal_bounds() {
    run(&[-1.2, 1.0], &[-2.0, -2.0], &[0.3, 2.0], &rosenbrock, |x, _| {
        x[0] == 0.3 && (x[1] - 0.09).abs() < 1e-8
    });
    run(&[-1.2, 1.0], &[0.7, -INF], &[0.7, INF], &rosenbrock, |x, _| {
        x[0] == 0.7 && (x[1] - 0.49).abs() < 1e-8
    });
}

#[test]
fn ends_at_a_karush_kuhn_tucker_point_of_random_boxes() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let n = random.usize(2..9);
        let lower: Vec<f64> = (0..n).map(|_| 3.0 * random.f64() - 2.0).collect();
        let upper: Vec<f64> = lower.iter().map(|lower| lower + 3.0 * random.f64()).collect();
        let start: Vec<f64> = (0..n).map(|_| 4.0 * random.f64() - 2.0).collect();
        run(&start, &lower, &upper, &rosenbrock, |x, _| {
            let mut g = vec![0.0; n];
            rosenbrock(x, &mut g);
            (0..n)
                .all(|i| g[i].abs() < 1e-3 || x[i] == if g[i] > 0.0 { lower[i] } else { upper[i] })
        });
    }
}

#[test]
fn crosses_a_wide_box_on_a_plane() {
    let plane: Function = &|x, gradient| {
        gradient.copy_from_slice(&[1.0, -1e-3]);
        x[0] - 1e-3 * x[1]
    };
    run(&[0.0; 2], &[-1e9; 2], &[1e9; 2], plane, |x, outcome| {
        x == [-1e9, 1e9] && outcome.stop == Stop::Converged
    });
}

#[test]
fn backs_off_where_there_is_no_value() {
    for missing in [f64::NAN, INF, -INF] {
        let barrier: Function = &|x, gradient| {
            gradient[0] = 100.0 - 1.0 / x[0];
            if x[0] > 0.0 { 100.0 * x[0] - x[0].ln() } else { missing }
        };
        run(&[5.0], &[-100.0], &[100.0], barrier, |x, _| (x[0] - 0.01).abs() < 1e-8);
        run(&[0.5], &[0.0], &[1.0], &|_, _| missing, |_, outcome| {
            (outcome.value, outcome.stop) == (INF, Stop::Undefined)
        });
    }
}

#[test]
fn an_infinite_slope_against_a_bound_does_not_stop_the_other_variables() {
    let root: Function = &|x, gradient| {
        gradient.copy_from_slice(&[0.5 / x[0].sqrt(), 2.0 * (x[1] - 1.0)]);
        x[0].sqrt() + (x[1] - 1.0) * (x[1] - 1.0)
    };
    run(&[0.5, 3.0], &[0.0, -5.0], &[1.0, 5.0], root, |x, _| {
        x[0] == 0.0 && (x[1] - 1.0).abs() < 1e-9
    });
}

#[test]
fn a_value_without_a_gradient_still_counts() {
    let ramp: Function = &|x, gradient| {
        gradient[0] = if x[0] < 0.4 { f64::NAN } else { 1.0 };
        x[0]
    };
    run(&[0.5], &[0.0], &[1.0], ramp, |_, outcome| outcome.value < 0.4);
}

#[test]
fn stops_soon_at_a_kink() {
    let kinks: Function = &|x, gradient| {
        (0..3).for_each(|i| gradient[i] = (i + 1) as f64 * (x[i] - 0.1).signum());
        (0..3).map(|i| (i + 1) as f64 * (x[i] - 0.1).abs()).sum::<f64>() + 1.0
    };
    run(&[3.0, -2.0, 0.7], &[-5.0; 3], &[5.0; 3], kinks, |_, outcome| {
        outcome.value < 2.0 && outcome.evaluations < 300
    });
}

#[test]
fn a_function_without_a_minimum_or_variables_ends() {
    let slide: Function = &|x, gradient| {
        gradient[0] = -2.0 * x[0];
        -x[0] * x[0]
    };
    run(&[1.0], &[-INF], &[INF], slide, |_, outcome| outcome.value < -1e100);
    run(&[], &[], &[], &|_, _| 7.0, |_, outcome| outcome.evaluations == 1);
}

#[test]
fn keeps_its_budget_and_forgets_earlier_searches() {
    let mut minimizer = Lbfgs::new(2).max_evaluations(17);
    let mut search = || {
        let mut x = [-1.2, 1.0];
        (minimizer.minimize(&mut x, &[-2.0; 2], &[2.0; 2], rosenbrock), x)
    };
    let first = search();
    assert_eq!((first.0.evaluations, first.0.stop), (17, Stop::Budget));
    assert_eq!(first, search());
}
