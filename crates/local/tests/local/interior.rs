//! The interior point method, on quadratic functions under quadratic constraints.

use infimum_local::{Functions, InteriorPoint, Outcome, SecondOrder, Settings, Stop};

const INF: f64 = f64::INFINITY;
const FREE: [f64; 2] = [-INF, INF];

/// `Σ a x(i) + Σ b x(i) x(j)`.
#[derive(Clone, Default)]
struct Quadratic(Vec<(f64, usize)>, Vec<(f64, usize, usize)>);

impl Quadratic {
    fn at(&self, x: &[f64]) -> f64 {
        self.0.iter().map(|&(a, i)| a * x[i]).sum::<f64>()
            + self.1.iter().map(|&(b, i, j)| b * x[i] * x[j]).sum::<f64>()
    }

    fn partials(&self, x: &[f64]) -> Vec<(usize, f64)> {
        let products = self.1.iter().flat_map(|&(b, i, j)| [(i, b * x[j]), (j, b * x[i])]);
        self.0.iter().map(|&(a, i)| (i, a)).chain(products).collect()
    }
}

/// The rows and then the objective, which has no value where `x(0)` is above `edge`.
struct Model {
    functions: Vec<Quadratic>,
    x: Vec<f64>,
    edge: f64,
}

impl Functions for Model {
    fn values(&mut self, x: &[f64], values: &mut [f64]) {
        self.x = x.to_vec();
        for (value, f) in values.iter_mut().zip(&self.functions) {
            *value = if x[0] > self.edge { f64::NAN } else { f.at(x) };
        }
    }

    fn derivatives(&mut self, entries: &mut [f64]) {
        let partials = self.functions.iter().flat_map(|f| merged(f.partials(&self.x)));
        entries.iter_mut().zip(partials).for_each(|(entry, (_, partial))| *entry = partial);
    }
}

impl SecondOrder for Model {
    fn hessian(&mut self, weights: &[f64], entries: &mut [f64]) {
        let terms =
            self.functions.iter().zip(weights).flat_map(|(f, w)| f.1.iter().map(move |t| (w, t)));
        for (entry, (weight, &(b, i, j))) in entries.iter_mut().zip(terms) {
            *entry = weight * b * if i == j { 2.0 } else { 1.0 };
        }
    }
}

fn merged(partials: Vec<(usize, f64)>) -> std::collections::BTreeMap<usize, f64> {
    let mut sums = std::collections::BTreeMap::new();
    partials.into_iter().for_each(|(i, partial)| *sums.entry(i).or_default() += partial);
    sums
}

fn solve(
    functions: Vec<Quadratic>,
    x: &mut [f64],
    ranges: &[[f64; 2]],
    edge: f64,
) -> (Outcome, Vec<f64>) {
    let (mut starts, mut columns) = (vec![0], Vec::new());
    for f in &functions {
        columns.extend(merged(f.partials(x)).into_keys());
        starts.push(columns.len());
    }
    let hessian: Vec<_> =
        functions.iter().flat_map(|f| f.1.iter().map(|&(_, i, j)| (i, j))).collect();
    let mut method = InteriorPoint::new(&starts, &columns, &hessian);
    let mut model = Model { functions, x: Vec::new(), edge };
    let outcome = method.minimize(x, ranges, Settings::default().tolerance(1e-10), &mut model);
    (outcome, method.multipliers().to_vec())
}

fn circle() -> Quadratic {
    Quadratic(vec![], vec![(1.0, 0, 0), (1.0, 1, 1)])
}

fn sum() -> Quadratic {
    Quadratic(vec![(1.0, 0), (1.0, 1)], vec![])
}

/// Each problem is convex, and is built around a point and multipliers that make it optimal. Some
/// rows are repeated, some variables fixed, and some tight rows have no multiplier.
#[test]
fn it_reaches_a_planted_minimum_with_its_multipliers() {
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let n = if seed == 0 { 1000 } else { random.usize(2..30) };
        let best: Vec<f64> = (0..n).map(|_| 4.0 * random.f64() - 2.0).collect();
        let (mut functions, mut ranges, mut cost) =
            (Vec::<Quadratic>::new(), Vec::new(), Quadratic::default());
        for (i, &x) in best.iter().enumerate() {
            let (range, multiplier) = [
                (FREE, 0.0),
                ([x, INF], 1.0),
                ([x - 3.0, x], -2.0),
                ([x, x], 1.0),
                ([x - 1.0, x + 1.0], 0.0),
            ][random.usize(0..5)];
            ranges.push(range);
            cost.0.push((multiplier - 2.0 * x, i));
            cost.1.push((1.0, i, i));
        }
        for k in 0..n / 2 {
            let near = |random: &mut fastrand::Rng| (2 * k + random.usize(0..5)) % n;
            let mut row = Quadratic(
                (0..3).map(|_| (random.f64() + 0.2, near(&mut random))).collect(),
                vec![],
            );
            let kind = random.usize(0..4);
            row.1.extend((kind > 1).then(|| (1.0, 2 * k, 2 * k)));
            let value = row.at(&best);
            let (range, multiplier) = [
                ([value; 2], 1.5),
                ([value, INF], 0.0),
                ([-INF, value], -1.0),
                ([-INF, value + 1.0], 0.0),
            ][kind];
            cost.0.extend(row.partials(&best).into_iter().map(|(i, a)| (multiplier * a, i)));
            for _ in 0..random.usize(1..3) {
                functions.push(row.clone());
                ranges.push(range);
            }
        }
        functions.push(cost.clone());
        let mut x = vec![5.0; n];
        let (outcome, multipliers) = solve(functions.clone(), &mut x, &ranges, INF);
        let least = cost.at(&best);
        assert!(
            (outcome.value - least).abs() < 1e-8 * least.abs().max(1.0),
            "{seed}: {outcome:?} {least}"
        );
        let values = x.iter().copied().chain(functions.iter().map(|f| f.at(&x)));
        for ((value, [lower, upper]), y) in values.zip(ranges).zip(multipliers) {
            let distance = if y > 0.0 { value - lower } else { upper - value };
            assert!(y.abs() * distance.min(1.0) < 1e-5, "{seed}: {y} at {distance}");
        }
    }
}

#[test]
fn it_leaves_a_maximizer_for_the_minimizer() {
    let mut x = [1.0, 0.9];
    let (outcome, multipliers) = solve(vec![circle(), sum()], &mut x, &[FREE, FREE, [2.0; 2]], INF);
    assert_eq!(outcome.stop, Stop::Converged);
    assert!((outcome.value + 2.0).abs() < 1e-9 && (multipliers[2] + 0.5).abs() < 1e-9);
}

/// Steps that keep to the linearized rows never get there (Wächter and Biegler 2000).
#[test]
fn it_restores_feasibility_where_the_steps_jam() {
    let rows = [
        Quadratic(vec![(-1.0, 1)], vec![(1.0, 0, 0)]),
        Quadratic(vec![(1.0, 0), (-1.0, 2)], vec![]),
    ];
    let functions = rows.into_iter().chain([Quadratic(vec![(1.0, 0)], vec![])]).collect();
    let ranges = [FREE, [0.0, INF], [0.0, INF], [-1.0; 2], [1.0; 2]];
    let (outcome, _) = solve(functions, &mut [-3.0, 1.0, 1.0], &ranges, INF);
    assert!(outcome.stop == Stop::Converged && (outcome.value - 1.0).abs() < 1e-8, "{outcome:?}");
}

#[test]
fn it_says_when_there_is_no_feasible_point_or_no_value() {
    let stop = |first: [f64; 2], edge: f64| {
        solve(
            vec![circle(), sum(), sum()],
            &mut [0.5, 0.0],
            &[first, first, [-INF, 1.0], [3.0, INF]],
            edge,
        )
        .0
        .stop
    };
    assert_eq!([stop(FREE, INF), stop([0.0; 2], INF)], [Stop::Infeasible; 2]);
    assert_eq!(stop(FREE, 0.0), Stop::Undefined);
}

#[test]
fn a_step_to_where_there_is_no_value_is_shortened() {
    let negated = Quadratic(vec![(-1.0, 0), (-1.0, 1)], vec![]);
    let (outcome, _) =
        solve(vec![circle(), negated], &mut [0.1, 0.1], &[FREE, FREE, [2.0; 2]], 1.01);
    assert!((outcome.value + 2.0).abs() < 1e-9, "{outcome:?}");
}
