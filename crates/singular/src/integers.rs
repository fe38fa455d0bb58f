//! Integer variables: rounding, divisibility and branching.

use crate::block::Block;
use crate::rewrite::{Section, Value};
use infimum_exact::{Expander, Polynomial};
use infimum_expr::analysis::common_measure;
use infimum_expr::{NodeId, Stop};
use infimum_interval::Interval;
use infimum_interval::num_rational::BigRational;
use infimum_search::effort::MILLISECOND;
use num_integer::Integer;

/// Below this, each integer is a binary64 number.
pub const EXACT_BELOW: f64 = (1_u64 << 53) as f64;
/// The work of multiplying out one equation, and more for each of its nodes.
const EXPANSION_BUDGET: u64 = MILLISECOND;
const NODE_BUDGET: u64 = 1000;

/// The hull of the integers in `side`.
pub(crate) fn whole(side: Interval) -> Interval {
    Interval::new(side.lo().ceil(), side.hi().floor())
}

/// `constant + Σ weight * term = 0`, where each term is a product of integer variables.
pub struct Diophantine {
    constant: i128,
    /// Each weight, and its variable if the term is just that.
    terms: Vec<(i128, Option<usize>)>,
}

impl Diophantine {
    /// `equation` with whole weights, if it is a polynomial in integer variables and they are short.
    fn of(block: &Block, equation: NodeId) -> Option<Self> {
        let (n, size) = (block.variables.len(), block.graph.reachable(&[equation]).len());
        let mut expander = Expander::new(n, EXPANSION_BUDGET + NODE_BUDGET * size as u64);
        let variable = |i| block.is_integer(i).then(|| Polynomial::factor(i));
        let sum = expander.expand(&block.graph, &[equation], variable)?.pop()?;
        sum.weights.keys().all(|(_, factors)| factors.iter().all(|&i| i < n)).then_some(())?;
        let measure = sum.weights.values().cloned().fold(sum.constant.clone(), common_measure);
        let short =
            |x: &BigRational| i64::try_from((x / &measure).to_integer()).ok().map(i128::from);
        let term = |((degree, factors), weight): (&(usize, Vec<usize>), _)| {
            Some((short(weight)?, (*degree == 1).then(|| factors[0])))
        };
        let terms: Vec<_> = sum.weights.iter().map(term).collect::<Option<_>>()?;
        (!terms.is_empty()).then_some(())?;
        Some(Self { constant: short(&sum.constant)?, terms })
    }

    /// Narrows each variable to the residue class that the weights of the other open terms leave
    /// it. Nothing if the equation has no solution in `region`, whose integer sides must be whole.
    pub fn narrow(&self, region: &mut [Interval]) -> Option<()> {
        Stop::poll(10 * self.terms.len());
        let (mut constant, mut open) = (self.constant, Vec::new());
        for &(weight, variable) in &self.terms {
            let side =
                variable.map(|i| region[i]).filter(|x| x.is_point() && x.mag() < EXACT_BELOW);
            match side.and_then(|side| constant.checked_add(weight * side.lo() as i128)) {
                Some(sum) => constant = sum,
                None => open.push((weight, variable)),
            }
        }
        let mut after = vec![0; open.len() + 1];
        (0..open.len()).rev().for_each(|i| after[i] = open[i].0.gcd(&after[i + 1]));
        let (common, mut before) = (after[0], 0);
        constant.is_multiple_of(&common).then_some(())?;
        for (&(weight, variable), after) in open.iter().zip(&after[1..]) {
            let modulus = before.gcd(after) / common;
            before = weight.gcd(&before);
            let Some(variable) = variable.filter(|_| modulus > 1) else { continue };
            let inverse = (weight / common).mod_floor(&modulus).extended_gcd(&modulus).x;
            let residue = -(constant / common % modulus) * inverse;
            // The first member of the class at or above `sign * end`, if it is a binary64 number.
            let inward = |end: f64, sign: i128| {
                let from = (end.abs() < EXACT_BELOW).then(|| sign * end as i128);
                let moved = from.map(|from| from + (sign * residue - from).mod_floor(&modulus));
                moved.map_or(end, |moved| sign as f64 * (moved as f64).min(EXACT_BELOW))
            };
            let side = region[variable];
            region[variable] = Interval::new(inward(side.lo(), 1), inward(side.hi(), -1));
            (!region[variable].is_empty()).then_some(())?;
        }
        Some(())
    }
}

impl Block {
    pub(crate) fn is_integer(&self, variable: usize) -> bool {
        self.integers.binary_search(&variable).is_ok()
    }

    /// The equations that are polynomials in the integer variables.
    #[doc(hidden)]
    pub fn diophantine(&self) -> Vec<Diophantine> {
        self.equations.iter().filter_map(|&equation| Diophantine::of(self, equation)).collect()
    }

    /// Rounds the integer sides inward. Nothing if one holds no integer.
    #[doc(hidden)]
    pub fn round(&self, region: &mut [Interval]) -> Option<()> {
        self.integers.iter().for_each(|&i| region[i] = whole(region[i]));
        region.iter().all(|side| !side.is_empty()).then_some(())
    }

    /// The values of the integer variables, if each has only one in the rounded `region`.
    #[doc(hidden)]
    pub fn assignment(&self, region: &[Interval]) -> Option<Vec<f64>> {
        self.integers.iter().map(|&i| region[i].is_point().then(|| region[i].lo() + 0.0)).collect()
    }

    /// The system in the real variables that is left by an [`assignment`](Self::assignment).
    #[doc(hidden)]
    pub fn assigned(&self, assignment: &[f64]) -> Section {
        let mut values = vec![None; self.variables.len()];
        for (&i, &value) in self.integers.iter().zip(assignment) {
            values[i] = BigRational::from_float(value).map(Value::Fraction);
        }
        self.section(&values)
    }

    /// The widest integer side of the rounded `region` that can be cut between two neighbouring
    /// integers, and its pieces. Among unbounded ones, it is the one that comes nearest to 0.
    #[doc(hidden)]
    pub fn branch(&self, region: &[Interval]) -> Option<(usize, [Interval; 2])> {
        let can_cut = |&&i: &&usize| !region[i].is_point() && region[i].mig() < EXACT_BELOW;
        let by_width = |&&a: &&usize, &&b: &&usize| {
            let order = region[a].width().total_cmp(&region[b].width());
            order.then(region[b].mig().total_cmp(&region[a].mig()))
        };
        let variable = *self.integers.iter().filter(can_cut).rev().max_by(by_width)?;
        let side = region[variable];
        let cut = side.cut_point().unwrap_or(side.lo()).floor().min(side.hi() - 1.0).max(side.lo());
        let cut = cut.clamp(-EXACT_BELOW, EXACT_BELOW - 1.0);
        Some((variable, [Interval::new(side.lo(), cut), Interval::new(cut + 1.0, side.hi())]))
    }
}
