//! Random programs, many of them degenerate, against microlp.

use fastrand::Rng;
use infimum_lp::{Outcome, Program, State};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

const INF: f64 = f64::INFINITY;

type Entries = Vec<(usize, f64)>;

struct Data {
    costs: Vec<f64>,
    bounds: Vec<[f64; 2]>,
    rows: Vec<(Entries, [f64; 2])>,
}

fn range(rng: &mut Rng, around: f64) -> [f64; 2] {
    let [lower, upper] = [around - f64::from(rng.i32(0..3)), around + f64::from(rng.i32(0..3))];
    [[lower, upper], [lower, INF], [-INF, upper], [lower, upper]][rng.usize(0..4)]
}

fn data(rng: &mut Rng) -> Data {
    let n = rng.usize(1..30);
    let point: Vec<f64> = (0..n).map(|_| f64::from(rng.i32(-2..3))).collect();
    let row = |rng: &mut Rng| {
        let mut entries: Vec<(usize, f64)> =
            (0..n).map(|j| (j, f64::from(rng.i32(-4..5)))).collect();
        entries.retain(|&(_, a)| a != 0.0 && rng.usize(0..n) < 4);
        let miss = if rng.usize(0..60) == 0 { 6.0 } else { 0.0 };
        let value: f64 = entries.iter().map(|&(j, a)| a * point[j]).sum();
        (entries, range(rng, value + miss))
    };
    Data {
        costs: (0..n).map(|_| f64::from(rng.i32(-3..4))).collect(),
        bounds: point.iter().map(|&x| range(rng, x)).collect(),
        rows: (0..rng.usize(0..40)).map(|_| row(rng)).filter(|row| !row.0.is_empty()).collect(),
    }
}

/// The minimum with all columns within `far` of 0.
fn reference(data: &Data, far: f64) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let columns: Vec<_> = (data.costs.iter().zip(&data.bounds))
        .map(|(&cost, &[lower, upper])| problem.add_var(cost, (lower.max(-far), upper.min(far))))
        .collect();
    for (entries, bounds) in &data.rows {
        let entries: Vec<_> = entries.iter().map(|&(j, a)| (columns[j], a)).collect();
        for (&bound, op) in bounds.iter().zip([ComparisonOp::Ge, ComparisonOp::Le]) {
            if bound.is_finite() {
                problem.add_constraint(&entries[..], op, bound);
            }
        }
    }
    Some(problem.solve().ok()?.into_solution().ok()?.objective())
}

/// The bound that the multipliers give on `weight` times the objective.
fn lagrangian(data: &Data, program: &Program, weight: f64) -> f64 {
    let least = |y: f64, bounds: [f64; 2]| {
        if y.abs() < 1e-9 { 0.0 } else { y * bounds[usize::from(y < 0.0)] }
    };
    let (mut reduced, mut bound): (Vec<f64>, f64) =
        (data.costs.iter().map(|c| weight * c).collect(), 0.0);
    for &(row, y) in program.multipliers() {
        data.rows[row].0.iter().for_each(|&(j, a)| reduced[j] -= y * a);
        bound += least(y, data.rows[row].1);
    }
    bound + reduced.iter().zip(&data.bounds).map(|(&r, &bounds)| least(r, bounds)).sum::<f64>()
}

#[test]
fn any_start_leads_to_the_answer_and_to_multipliers_that_show_it() {
    let (mut program, mut seen) = (Program::new(), [0; 4]);
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let data = data(&mut rng);
        let state = |rng: &mut Rng| [State::Basic, State::Lower, State::Upper][rng.usize(0..3)];
        program.clear();
        for (&cost, &bounds) in data.costs.iter().zip(&data.bounds) {
            program.add_column(cost, bounds, state(&mut rng));
        }
        for (entries, bounds) in &data.rows {
            program.add_row(entries.iter().copied(), *bounds, state(&mut rng));
            if rng.usize(0..20) == 0 {
                program.solve(INF, rng.usize(0..30));
            }
        }
        let (expected, cutoff) = (reference(&data, 1e6), if seed % 3 == 0 { -5.0 } else { INF });
        match (program.solve(cutoff, 1000), expected) {
            (Outcome::Optimal, Some(minimum)) => {
                assert!((program.objective() - minimum).abs() < 1e-6, "seed {seed}");
                assert!((lagrangian(&data, &program, 1.0) - minimum).abs() < 1e-6, "seed {seed}");
                seen[0] += 1;
            }
            (Outcome::Infeasible, None) => {
                assert!(lagrangian(&data, &program, 0.0) > 1e-9, "seed {seed}");
                seen[1] += 1;
            }
            (Outcome::CutOff, _) => {
                assert!(lagrangian(&data, &program, 1.0) > cutoff - 1e-9, "seed {seed}");
                seen[2] += 1;
            }
            (Outcome::Unbounded, Some(minimum)) => {
                assert!(minimum < -1e3, "seed {seed}");
                seen[3] += 1;
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}

#[test]
fn a_tableau_row_isolates_its_column() {
    let mut program = Program::new();
    let [x, y] = [-1.0, -1.0].map(|cost| program.add_column(cost, [0.0, 9.0], State::Lower));
    program.add_row([(x, 2.0), (y, 1.0)], [-INF, 4.0], State::Basic);
    program.add_row([(x, 1.0), (y, 3.0)], [-INF, 5.0], State::Basic);
    assert_eq!(program.solve(INF, 10), Outcome::Optimal);
    let mut factors = [0.0; 2];
    program.tableau_row(x).for_each(|(row, factor)| factors[row] = factor);
    assert!((factors[0] - 0.6).abs() < 1e-12 && (factors[1] + 0.2).abs() < 1e-12);
}
