//! The random formulas, boxes and true values that every property test shares.

use infimum_expr::{Graph, NodeId};
use infimum_interval::{Batch, Binary, IntervalBox, LANES, Unary};
use infimum_testkit::{
    Formula, Operations, Oracle, Rng, Step, moderate_box, random_box, sample_points,
};
use std::sync::LazyLock;

/// A formula on as many boxes as a batch holds.
pub struct Case {
    pub formula: Formula,
    pub graph: Graph,
    pub root: NodeId,
    pub regions: Vec<Region>,
}

/// A box, and points of it at which the formula has a value.
pub struct Region {
    pub sides: IntervalBox,
    pub samples: Vec<(Vec<f64>, Oracle)>,
}

impl Case {
    fn new(rng: &mut Rng, formula: Formula) -> Self {
        let mut graph = Graph::new();
        let root = formula.record(&mut graph);
        let region = |lane: usize| {
            let draw = if lane.is_multiple_of(2) { random_box } else { moderate_box };
            let sides = draw(rng, formula.variables);
            let samples = (sample_points(rng, &sides, 6).into_iter())
                .map(|point| (point.clone(), formula.oracle(&point)))
                .filter(|(_, truth)| truth.value().is_some())
                .collect();
            Region { sides, samples }
        };
        Self { regions: (0..LANES).map(region).collect(), formula, graph, root }
    }

    pub fn batch(&self) -> Vec<Batch> {
        let side = |i| Batch::from_fn(|lane| self.regions[lane].sides[i]);
        (0..self.formula.variables).map(side).collect()
    }
}

/// Each operation alone, then compositions. `INFIMUM_FUZZ=N` makes N times as many.
pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let scale = std::env::var("INFIMUM_FUZZ").map_or(1, |n| n.parse().expect("a count"));
    let rng = &mut Rng::with_seed(scale as u64);
    let (x, y) = (Step::Variable(0), Step::Variable(1));
    let powers = [1, 2, 5, 7, 20, -1, i32::MAX, i32::MIN].map(Unary::Powi);
    let mut alone: Vec<Vec<Step>> = Vec::new();
    alone
        .extend(Operations::ALL.unary.iter().chain(&powers).map(|&op| vec![x, Step::Unary(op, 0)]));
    alone.extend(Binary::ALL.iter().map(|&op| vec![x, y, Step::Binary(op, 0, 1)]));
    for constant in [Step::Ratio(1, 3), Step::Float(1.5), Step::Float(-2.5), Step::Pi] {
        alone.push(vec![x, constant, Step::Binary(Binary::Pow, 0, 1)]);
        alone.push(vec![x, constant, Step::Binary(Binary::Pow, 1, 0)]);
    }
    let mut formulas: Vec<Formula> = (alone.iter().cycle().take(alone.len() * 6 * scale))
        .map(|steps| Formula { variables: 2, steps: steps.clone() })
        .collect();
    let families = [Operations::ALL, Operations::SMOOTH, Operations::ALL, Operations::POLYNOMIAL];
    for round in 0..600 * scale {
        let (variables, size) = (rng.usize(1..=3), rng.usize(2..=10));
        formulas.push(Formula::random_from(rng, variables, size, families[round % 4]));
    }
    let cases: Vec<Case> = formulas.into_iter().map(|formula| Case::new(rng, formula)).collect();
    let samples: usize = cases.iter().flat_map(|c| &c.regions).map(|r| r.samples.len()).sum();
    assert!(samples > 20_000 * scale, "only {samples} points have a value");
    cases
});
