//! The last resort for a small smooth formula: its interval Hessian on the whole box.

use super::{Convexity, VISIT_WORK};
use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, Graph, NodeId};
use infimum_interval::{Interval, Regularity};
use infimum_newton::{DMatrix, is_positive_definite};

/// A Hessian in more variables than this is not tested.
const MAX_VARIABLES: usize = 100;
/// The most node visits for finding one Hessian.
const MAX_VISITS: usize = 200_000;
/// The work of differentiating one node.
const DERIVATIVE_WORK: u64 = 100;
/// The most pieces into which the range of one variable is cut.
const MAX_PIECES: usize = 400;

impl Convexity<'_> {
    /// Whether `sign * formula` is proved smooth and convex on the box by its second derivatives.
    pub(super) fn has_convex_hessian(&mut self, graph: &Graph, formula: NodeId, sign: i32) -> bool {
        if let Some(&verdict) = self.hessians.get(&(formula, sign)) {
            return verdict;
        }
        let verdict = self.test_hessian(graph, formula, sign.into()).is_some();
        self.hessians.insert((formula, sign), verdict);
        verdict
    }

    fn test_hessian(&mut self, graph: &Graph, formula: NodeId, sign: f64) -> Option<()> {
        self.spend(1)?;
        let size = graph.reachable(&[formula]).len();
        self.work += VISIT_WORK * size as u64;
        let used = (size <= MAX_VISITS).then(|| graph.variables_of(&[formula]))?;
        let n = Some(used.len()).filter(|n| (1..=MAX_VARIABLES).contains(n))?;
        (n == 1 || self.known(formula).smooth).then_some(())?;
        self.spend(DERIVATIVE_WORK * (size * (n + 2)).min(MAX_VISITS) as u64)?;
        let mut own = Graph::new();
        let root = own.import(graph, &[formula], |own, variable| {
            own.variable(used.partition_point(|&other| other < variable))
        })[0];
        let sides: Vec<Interval> = used.iter().map(|&variable| self.domain[variable]).collect();
        let derivatives = Derivatives::second_order(&mut own, n, root, MAX_VISITS);
        let entries = derivatives.hessian_entries()?;
        let mut values: Evaluator<Interval> = Evaluator::new(derivatives.tape());
        if n == 1 {
            return self.test_pieces(&mut values, sign, sides[0]);
        }
        values.run(&sides);
        let mut hessian = DMatrix::from_element(n, n, Interval::ZERO);
        for (&(i, j), &entry) in entries.iter().zip(values.outputs().skip(1 + n)) {
            (hessian[(i, j)], hessian[(j, i)]) = (entry * sign, entry * sign);
        }
        let is_smooth = values.regularity(1).lane(0) == Regularity::Smooth;
        (is_smooth && is_positive_definite(&hessian)).then_some(())
    }

    /// Cuts `side` until a function of one variable is smooth and convex around each piece.
    fn test_pieces(
        &mut self,
        values: &mut Evaluator<Interval>,
        sign: f64,
        side: Interval,
    ) -> Option<()> {
        let mut pieces = vec![side];
        for _ in 0..MAX_PIECES {
            let Some(piece) = pieces.pop() else { return Some(()) };
            self.spend(4 * values.slots().len() as u64)?;
            values.run(&[piece]);
            let second = values.outputs().nth(2).map_or(Interval::ZERO, |&second| second * sign);
            (values.regularity(1).lane(0) == Regularity::Smooth && !second.is_empty())
                .then_some(())?;
            if second.lo() < 0.0 {
                pieces.extend(piece.split_at(piece.cut_point().filter(|_| second.hi() > 0.0)?));
            }
        }
        None
    }
}
