//! Gradients and Hessians of random formulas, wherever they are proved smooth.

use infimum_autodiff::{Derivatives, Dual, SparseHessian};
use infimum_expr::{Evaluator, Graph, Tape};
use infimum_interval::{Batch, Interval, IntervalBox, LANES, Number, Regularity};
use infimum_testkit::{Float, Formula, PRECISION, Rng, Step, moderate_box, sample_in};

/// Two partial derivatives, then the Hessian's lower triangle.
const ENTRIES: [&[usize]; 5] = [&[0], &[1], &[0, 0], &[1, 0], &[1, 1]];

/// A central difference along each of `axes`, with a step of 2⁻⁸⁰.
fn difference(formula: &Formula, point: &[Float], axes: &[usize]) -> Option<Float> {
    let Some((&axis, rest)) = axes.split_first() else {
        return formula.oracle_at(point).value().cloned();
    };
    let shifted = |sign: f64| {
        let mut point = point.to_vec();
        point[axis] += sign * 2_f64.powi(-80);
        difference(formula, &point, rest)
    };
    Some((shifted(1.0)? - shifted(-1.0)?) << 79)
}

/// The derivatives at `point`, each with room for the error of the differences.
fn reference(formula: &Formula, point: &[f64]) -> Option<Vec<Interval>> {
    let point: Vec<Float> = point.iter().map(|&x| Float::with_val(PRECISION, x)).collect();
    let scale = difference(formula, &point, &[])?.to_f64().abs() + 1.0;
    let entry = |axes: &&[usize]| {
        let value = difference(formula, &point, axes)?.to_f64();
        let error = value.abs() * f64::EPSILON + scale * 1e-20;
        (value.abs() < 1e12).then(|| Interval::new(value - error, value + error))
    };
    ENTRIES.iter().map(entry).collect()
}

fn forward<N: Number>(formula: &Formula, inputs: &[N]) -> Vec<N> {
    let y = formula.eval(&Dual::variables(&Dual::variables(inputs)));
    let entry = |axes: &[usize]| match *axes {
        [row, column] => y.partial(row).partial(column),
        _ => y.partial(axes[0]).value().clone(),
    };
    ENTRIES.map(entry).to_vec()
}

fn reverse<N: Number>(derivatives: &Derivatives, inputs: &[N]) -> Vec<N> {
    let outputs = derivatives.tape().eval(inputs);
    let mut entries = outputs[derivatives.gradient_outputs()].to_vec();
    entries.resize(ENTRIES.len(), N::exact(0.0));
    let places = derivatives.hessian_entries().expect("the budget is unlimited");
    for (&(row, column), value) in places.iter().zip(&outputs[derivatives.hessian_outputs()]) {
        entries[2 + row + column] = value.clone();
    }
    entries
}

fn random_formula(rng: &mut Rng) -> (Formula, Derivatives) {
    let (size, mut graph) = (rng.usize(1..8), Graph::new());
    let formula = Formula::random(rng, 2, size);
    let root = formula.record(&mut graph);
    (formula, Derivatives::second_order(&mut graph, 2, root, usize::MAX))
}

fn is_smooth(derivatives: &Derivatives, domain: &[Interval]) -> bool {
    let mut evaluator = Evaluator::new(derivatives.tape());
    evaluator.run(domain);
    evaluator.regularity(1).lane(0) == Regularity::Smooth
}

/// Whether every step of the formula as written is smooth. Simplifying may remove one that is not.
fn is_smooth_as_written(formula: &Formula, domain: &[Interval]) -> bool {
    let value = |step: usize| Formula { steps: formula.steps[..=step].to_vec(), variables: 2 };
    let value = |step: usize| value(step).eval(domain);
    formula.steps.iter().enumerate().all(|(index, step)| {
        Regularity::Smooth
            == match *step {
                Step::Unary(op, x) => op.regularity(&value(x), &value(index)).lane(0),
                Step::Binary(op, a, b) => op.regularity(&value(a), &value(b)).lane(0),
                _ => Regularity::Smooth,
            }
    })
}

#[test]
fn enclosures_over_boxes_hold_the_differences() {
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for _ in 0..700 {
        let (formula, derivatives) = random_formula(&mut rng);
        let boxes: Vec<IntervalBox> = (0..LANES).map(|_| moderate_box(&mut rng, 2)).collect();
        let batch = [0, 1].map(|axis| Batch::from_fn(|lane| boxes[lane][axis]));
        let batches = [reverse(&derivatives, &batch), forward(&formula, &batch)];
        for (lane, domain) in boxes.iter().enumerate().filter(|(_, x)| is_smooth(&derivatives, x)) {
            let point = [0, 1].map(|axis| sample_in(&mut rng, domain[axis]));
            let Some(exact) = reference(&formula, &point) else { continue };
            let scalars = [reverse(&derivatives, domain), forward(&formula, domain)];
            for mode in 0..1 + usize::from(is_smooth_as_written(&formula, domain)) {
                for (entry, exact) in exact.iter().enumerate() {
                    let ranges = [scalars[mode][entry], batches[mode][entry].lane(lane)];
                    assert!(
                        ranges.iter().all(|range| range.overlaps(*exact)),
                        "{formula} on {domain:?}, mode {mode}, entry {entry}: {ranges:?}, {exact:?}"
                    );
                }
            }
            compared += 1;
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn both_modes_match_the_differences_at_points() {
    let (mut rng, mut compared, mut wide) = (Rng::with_seed(2), 0, 0);
    for _ in 0..3000 {
        let (formula, derivatives) = random_formula(&mut rng);
        let point = [(); 2].map(|()| rng.f64() * 3.0 - 1.0);
        let thin = IntervalBox::point(&point);
        let smooth = is_smooth_as_written(&formula, &thin);
        let Some(exact) = smooth.then(|| reference(&formula, &point)).flatten() else { continue };
        let guesses = [reverse(&derivatives, &point), forward(&formula, &point)];
        let ranges = [reverse(&derivatives, &thin), forward(&formula, &thin)];
        let tolerance = 1e-7 * exact.iter().map(|entry| entry.mag()).fold(1.0, f64::max);
        for (guess, range) in guesses.iter().zip(&ranges) {
            for ((guess, range), exact) in guess.iter().zip(range).zip(&exact) {
                assert!(range.overlaps(*exact), "{formula} at {point:?}");
                let error = (guess - exact.mid()).abs();
                assert!(error < tolerance + range.width(), "{formula} at {point:?}");
                wide += usize::from(range.width() > tolerance);
            }
        }
        compared += 1;
    }
    // A few formulas cancel badly, as 1 - tanh² does where tanh is nearly 1.
    assert!(compared > 1500 && wide < 30, "{compared} compared, {wide} wide");
}

#[test]
fn the_sparse_hessian_of_a_weighted_sum_matches_the_differences() {
    let (mut rng, mut compared) = (Rng::with_seed(3), 0);
    for _ in 0..3000 {
        let (mut graph, point) = (Graph::new(), [(); 2].map(|()| rng.f64() * 3.0 - 1.0));
        let formulas = [9, 4].map(|size| Formula::random(&mut rng, 2, size));
        let exact = formulas.each_ref().map(|formula| {
            let smooth = is_smooth_as_written(formula, &IntervalBox::point(&point));
            smooth.then(|| reference(formula, &point)).flatten()
        });
        let [Some(first), Some(second)] = exact else { continue };
        let roots = formulas.each_ref().map(|formula| formula.record(&mut graph));
        let mut values = Evaluator::new(&Tape::new(&graph, 2, &roots));
        values.run(&point);
        // Plain floating point overflows in the squares of such slopes.
        if values.slots().iter().any(|value| value.abs() > 1e150) {
            continue;
        }
        let mut hessian = SparseHessian::new(values.tape(), 2, usize::MAX).unwrap();
        let (mut entries, mut dense) = (vec![0.0; hessian.entries().len()], [0.0; 3]);
        hessian.evaluate(values.slots(), &[2.0, -3.0], &mut entries);
        hessian.entries().iter().zip(entries).for_each(|((i, j), entry)| dense[i + j] = entry);
        let size = first.iter().chain(&second).map(|entry| entry.mag()).fold(1.0, f64::max);
        for (k, entry) in dense.into_iter().enumerate() {
            let error = entry - (2.0 * first[2 + k].mid() - 3.0 * second[2 + k].mid());
            assert!(error.abs() < 1e-6 * size, "{} and {} at {point:?}", formulas[0], formulas[1]);
        }
        let mut enclosed: Evaluator<Interval> = Evaluator::new(values.tape());
        enclosed.run(&point.map(|x| Interval::new(x - 1e-9, x + 1e-9)));
        if enclosed.regularity(2).lane(0) == Regularity::Smooth {
            let mut entries = vec![Interval::ZERO; hessian.entries().len()];
            hessian.in_intervals().evaluate(enclosed.slots(), &[2.0, -3.0], &mut entries);
            for ((i, j), entry) in hessian.entries().iter().zip(entries) {
                let exact = first[2 + i + j] * 2.0 - second[2 + i + j] * 3.0;
                assert!(entry.overlaps(exact), "{} and {} at {point:?}", formulas[0], formulas[1]);
            }
        }
        compared += 1;
    }
    assert!(compared > 500, "{compared}");
}
