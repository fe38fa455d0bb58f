//! Random problems with planted minimizers and multipliers, some of them degenerate.

use super::{keeps, problem, solver};
use infimum_optimize::Status;
use infimum_testkit::Rng;

/// Minimize `g·d + Σ w d²` for `d = x - point`, where each `a·d + c |d|²` is at most 0, or is 0.
///
/// The gradient is `-Σ multiplier * a`, and the Lagrangian is strictly convex, so the point is the
/// only global minimizer. If it is `mirrored`, `x(1)` is a square, which gives a second.
struct Case {
    point: Vec<f64>,
    variables: String,
    objective: String,
    constraints: String,
    multipliers: Vec<f64>,
    /// If the first variable is mirrored, its two values.
    roots: Option<[f64; 2]>,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let n = rng.usize(2..5);
        let mut point: Vec<f64> = (0..n).map(|_| f64::from(rng.i32(-8..=8)) / 8.0).collect();
        // They may be so close that one cluster holds both.
        let roots = rng.bool().then(|| 0.5f64.powi([1, 6, 12][rng.usize(0..3)])).map(|x| [-x, x]);
        let mut d: Vec<String> = (0..n).map(|i| format!("(x{i} - ({}))", point[i])).collect();
        if let Some([_, root]) = roots {
            (d[0], point[0]) = (format!("(x0^2 - {root}^2)"), root);
        }
        let mut gradient = vec![0.0; n];
        let mut variables: Vec<String> = Vec::new();
        let mut constraints: Vec<String> = Vec::new();
        for i in 0..n {
            let is_plain = i == 0 && roots.is_some();
            let (is_on_face, is_whole) = (!is_plain && rng.u8(0..4) == 0, point[i].fract() == 0.0);
            gradient[i] = if is_on_face { f64::from(rng.u8(0..3)) } else { 0.0 };
            variables.push(format!("x{i} in [{}, 2]", if is_on_face { point[i] } else { -2.0 }));
            constraints.extend((!is_plain && is_whole).then(|| format!("integer(x{i})")));
        }
        let sum = |weights: &[f64], power: u8| {
            let terms = weights.iter().zip(&d).map(|(weight, d)| format!("({weight})*{d}^{power}"));
            terms.collect::<Vec<String>>().join(" + ")
        };
        let (mut multipliers, mut curvature, mut normal) = (Vec::new(), 0.0, vec![1.0; n]);
        for _ in 0..rng.usize(1..=n) {
            // A repeated normal, a multiplier of 0, or too many rows make the point degenerate.
            if rng.u8(0..5) > 0 {
                normal = (0..n).map(|_| f64::from(rng.i8(-2..=2))).collect();
            }
            let (is_equality, bend) = (rng.u8(0..4) == 0, f64::from(rng.i8(-1..=1)) / 4.0);
            let multiplier = f64::from(rng.i8(if is_equality { -2 } else { 0 }..=2));
            let relation = if is_equality { "=" } else { "<=" };
            constraints.push(format!(
                "{} + {} {relation} 0",
                sum(&normal, 1),
                sum(&vec![bend; n], 2)
            ));
            gradient.iter_mut().zip(&normal).for_each(|(slope, a)| *slope -= multiplier * a);
            curvature += multiplier * bend;
            // A constraint on no variable has the dual value 0.
            let is_constant = bend == 0.0 && normal.iter().all(|&a| a == 0.0);
            multipliers.push(if is_constant { 0.0 } else { multiplier });
        }
        let weights: Vec<f64> = (0..n).map(|_| f64::from(rng.u8(1..4)) / 2.0 - curvature).collect();
        let objective = format!("{} + {}", sum(&gradient, 1), sum(&weights, 2));
        let (variables, constraints) = (variables.join("; "), constraints.join("; "));
        Self { point, variables, objective, constraints, multipliers, roots }
    }

    fn minimizers(&self) -> Vec<Vec<f64>> {
        let firsts = self.roots.map_or(vec![self.point[0]], Vec::from);
        firsts.into_iter().map(|first| [&[first], &self.point[1..]].concat()).collect()
    }
}

#[test]
fn no_minimizer_is_lost_and_no_box_is_wrongly_unique() {
    let seeds = std::env::var("INFIMUM_SEEDS").map_or(250, |text| text.parse().unwrap());
    let (mut unique, mut proved) = (0, 0);
    for seed in 0..seeds {
        let case = Case::random(&mut Rng::with_seed(seed));
        let problem = problem(&case.variables, &case.objective, &case.constraints);
        let solution = solver().max_boxes(1500).start_at(&case.point).solve(&problem).unwrap();
        let (planted, context) =
            (case.minimizers(), format!("seed {seed}:\n{problem}\n{solution}"));
        assert!(solution.minimum.contains(0.0), "{context}");
        assert!(planted.iter().all(|point| keeps(&solution, point)), "{context}");
        let mut is_isolated = solution.status == Status::Optimal;
        for one in &solution.minimizers {
            let held = planted.iter().filter(|point| one.region.contains(point)).count();
            assert!(!one.unique || held <= 1, "{context}");
            unique += u64::from(one.unique && held == 1);
            is_isolated &= one.unique && held == 1;
        }
        // A constraint on integers alone has the dual value 0, whatever was planted.
        if is_isolated
            && !case.constraints.contains("integer")
            && let Some(enclosures) = solution.duals.and_then(|duals| duals.enclosures)
        {
            let mut pairs = enclosures.iter().zip(&case.multipliers);
            assert!(pairs.all(|(dual, &multiplier)| dual.contains(-multiplier)), "{context}");
            proved += 1;
        }
    }
    assert!(3 * unique > seeds && 10 * proved > seeds, "{unique} unique, {proved} with duals");
}
