//! What every method promises, whatever the function.

use crate::{SQUARE, explorer, methods, shubert, shubert_gradient};
use infimum_blackbox::{Branching, Error, Explorer, Method, Stop};
use std::ops::ControlFlow;
use std::time::Duration;

#[test]
fn never_leaves_the_box_and_reports_only_values_it_saw() {
    let boxes: [&[(f64, f64)]; 6] = [
        &[(0.1, 0.3), (-0.7, 0.1)],
        &[(2.0, 2.0), (-1.0, 1e-300), (5.0, 5.0)],
        &[(1.0, 1.0 + f64::EPSILON), (1e15, 1e15 + 1.0)],
        &[(-8e307, 8e307)],
        &[(0.0, 5e-324)],
        &[(0.0, 1.0); 5],
    ];
    let functions: [fn(&[f64]) -> f64; 7] = [
        shubert,
        |x| x.iter().sum(),
        |x| -x.iter().map(|x| x * x).sum::<f64>(),
        |x| x.iter().map(|x| (10.0 * x).floor().abs()).sum(),
        |x| 1e308 * shubert(x),
        |x| [f64::NAN, f64::NEG_INFINITY, x[0], -x[0]][(x[0].to_bits() % 4) as usize],
        |_| 1.0,
    ];
    for (method, bounds) in
        methods().into_iter().flat_map(|method| boxes.map(|bounds| (method, bounds)))
    {
        for f in functions {
            let (mut calls, mut least) = (0, None);
            let counted = |x: &[f64]| {
                assert!(
                    x.iter().zip(bounds).all(|(x, (lower, upper))| lower <= x && x <= upper),
                    "{x:?}"
                );
                calls += 1;
                least = least
                    .into_iter()
                    .chain(Some(f(x)).filter(|value| value.is_finite()))
                    .reduce(f64::min);
                f(x)
            };
            let findings =
                explorer(bounds, method, 1).minimize(counted).max_evaluations(1500).run();
            assert_eq!(findings.evaluations, calls);
            assert!(calls == 1500 || findings.stop == Stop::Exhausted);
            assert_eq!(findings.best.as_ref().map(|best| best.value), least);
            assert!(findings.minima.is_sorted_by_key(|minimum| minimum.value));
            assert!(
                findings
                    .minima
                    .iter()
                    .chain(&findings.best)
                    .all(|found| f(&found.point) == found.value)
            );
        }
    }
}

#[test]
fn a_search_in_pieces_equals_one_run() {
    for (method, with_gradient) in
        methods().into_iter().flat_map(|method| [(method, false), (method, true)])
    {
        let search = |in_pieces: bool| {
            let (mut explorer, mut points) = (explorer(&SQUARE, method, 3), Vec::new());
            let random = std::cell::RefCell::new(fastrand::Rng::with_seed(5));
            let interrupts = || in_pieces && random.borrow_mut().u32(..20) == 0;
            for round in 1.. {
                let left = 2000 - points.len() as u64;
                let mut run = explorer
                    .try_minimize(|x| {
                        (!interrupts()).then(|| {
                            points.push(x.to_vec());
                            shubert(x)
                        })
                    })
                    .watch(|_| {
                        if interrupts() {
                            ControlFlow::Break(())
                        } else {
                            ControlFlow::Continue(())
                        }
                    })
                    .max_evaluations(if in_pieces { left.min(round % 13) } else { left })
                    .max_boxes(if in_pieces { round as usize / 4 } else { usize::MAX });
                if with_gradient {
                    run = run.gradient(shubert_gradient);
                }
                let findings = run.run();
                if findings.stop == Stop::Exhausted
                    || (findings.stop, findings.evaluations) == (Stop::Evaluations, 2000)
                {
                    return (findings, points);
                }
            }
            unreachable!()
        };
        assert!(search(true) == search(false), "{method:?}");
    }
}

#[test]
fn the_seed_decides_the_search() {
    for method in methods() {
        let best =
            |seed| explorer(&SQUARE, method, seed).minimize(shubert).max_evaluations(20).run().best;
        assert!(best(1) == best(1) && best(1) != best(2));
    }
}

#[test]
fn each_budget_stops_the_run() {
    let mut explorer = explorer(&SQUARE, Method::default(), 0);
    let findings = explorer.minimize(shubert).time_limit(Duration::ZERO).run();
    assert_eq!((findings.stop, findings.evaluations, findings.best), (Stop::Time, 0, None));
    let findings = explorer.minimize(shubert).max_boxes(7).run();
    assert_eq!((findings.stop, findings.boxes), (Stop::Boxes, 7));
    let more = explorer.minimize(shubert).run();
    assert_eq!((more.stop, more.evaluations), (Stop::Evaluations, findings.evaluations + 10_000));
    let slow = |x: &[f64]| {
        std::thread::sleep(Duration::from_millis(1));
        shubert(x)
    };
    assert_eq!(explorer.minimize(slow).time_limit(Duration::from_millis(5)).run().stop, Stop::Time);
}

#[test]
fn the_watcher_hears_of_every_minimum() {
    let mut heard = Vec::new();
    let watcher = |progress: infimum_blackbox::Progress| {
        heard.extend(progress.new_minimum.cloned());
        ControlFlow::Continue(())
    };
    let findings = explorer(&SQUARE, Method::default(), 0).minimize(shubert).watch(watcher).run();
    assert!(
        findings.minima.len() > 50 && findings.minima.iter().all(|minimum| heard.contains(minimum))
    );
}

#[test]
fn a_function_without_values_spends_the_budget_and_finds_nothing() {
    for method in methods() {
        let findings =
            explorer(&SQUARE, method, 0).minimize(|_| f64::NAN).max_evaluations(3000).run();
        assert!(findings.best.is_none() && findings.minima.is_empty());
    }
}

#[test]
fn a_box_that_is_a_point_takes_one_evaluation() {
    let findings = explorer(&[(2.0, 2.0)], Method::default(), 0).minimize(|x| x[0]).run();
    assert_eq!((findings.stop, findings.evaluations), (Stop::Exhausted, 1));
    assert_eq!(findings.minima[0].point, [2.0]);
}

#[test]
fn bad_settings_are_errors() {
    let error = |bounds: &[(f64, f64)]| Explorer::builder(bounds).build().unwrap_err();
    assert!(matches!(error(&[(0.0, 1.0), (2.0, 1.0)]), Error::Reversed { index: 1, .. }));
    for bounds in [(0.0, f64::INFINITY), (f64::NAN, 1.0), (f64::MIN, f64::MAX)] {
        assert!(matches!(error(&[bounds]), Error::Unbounded { index: 0, .. }));
    }
    let idle = Method::Stochastic(Branching::uniform().regular_starts(0));
    assert_eq!(Explorer::builder(&SQUARE).method(idle).build().unwrap_err(), Error::NoStarts);
    assert_eq!(
        Explorer::builder(&SQUARE).difference_step(0.0).build().unwrap_err(),
        Error::DifferenceStep(0.0)
    );
}

#[test]
fn a_paused_search_can_move_to_another_thread() {
    let mut explorer = explorer(&SQUARE, Method::default(), 0);
    explorer.minimize(shubert).max_evaluations(10).run();
    let rest = std::thread::spawn(move || explorer.minimize(shubert).max_evaluations(10).run());
    assert_eq!(rest.join().unwrap().evaluations, 20);
}

#[test]
fn without_jitter_the_starts_are_exact_and_a_box_counts_after_the_last() {
    let method = Method::BranchAndBound(Branching::uniform().jitter(false));
    let mut points: Vec<Vec<f64>> = Vec::new();
    let parabola = |x: &[f64]| {
        points.push(x.to_vec());
        (x[0] - 0.3).powi(2)
    };
    explorer(&[(-3.0, 3.0)], method, 7)
        .minimize(parabola)
        .watch(|progress| match progress.searched_boxes {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        })
        .run();
    let visits = |start: f64| points.iter().any(|x| (x[0] - start).abs() < 1e-14);
    assert!([0.0, -2.0, 2.0].into_iter().all(visits), "{points:?}");
    // The next box would start from its own midpoint.
    assert!(!visits(-1.5) && !visits(1.5) && points.len() < 100, "{points:?}");
}
