//! The equations that a system implies by polynomial elimination.

use crate::expander::Atom;
use crate::ideal::{Ideal, Key, Terms};
use crate::{Expander, Polynomial};
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Binary, Unary};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};
use std::collections::{BTreeMap, BTreeSet};

/// With more variables and other factors than this, elimination does not end in useful time.
const MAX_FACTORS: usize = 32;
/// A power is tied to its base if both parts of its exponent are at most this.
const MAX_ORDER: u8 = 8;

/// Formulas that are 0 at each point where all `equations` are 0, and where `nonzero`, if it is
/// given, has a value other than 0. They are added to `graph`, and hold for each value of its
/// interval constants. About `budget` work is done at most, and the budget is lowered by it.
///
/// They are a Gröbner basis, or a part of one, in the variables and in what is not polynomial.
/// Denominators, roots, absolute values and angles are tied in by their own equations. In
/// such a basis the terms of the highest degree have cancelled wherever they can.
///
/// ```
/// use infimum_exact::consequences;
/// use infimum_exact::expr::{Graph, Tape};
/// use infimum_exact::interval::Number;
///
/// let mut graph = Graph::new();
/// let hyperbola = graph.record(2, |x| x[0].sqr() - x[1].sqr() - 1.0);
/// let line = graph.record(2, |x| x[0] - x[1] - 0.5);
/// let implied = consequences(&mut graph, 2, &[hyperbola, line], None, &mut 100_000);
/// assert!(Tape::new(&graph, 2, &implied).eval(&[0.0, 7.0]).contains(&-1.25), "x - 1.25");
/// ```
pub fn consequences(
    graph: &mut Graph,
    variables: usize,
    equations: &[NodeId],
    nonzero: Option<NodeId>,
    budget: &mut u64,
) -> Vec<NodeId> {
    let mut expander = Expander::new(variables, *budget);
    expander.opens_sums = true;
    let formulas: Vec<NodeId> = equations.iter().copied().chain(nonzero).collect();
    let basis = expander
        .substituted(graph, &formulas, equations.len())
        .and_then(|(mut zeros, linear)| {
            let nonzero = nonzero.and_then(|_| zeros.pop());
            zeros.extend(linear);
            expander.eliminate(zeros, nonzero, *budget)
        })
        .unwrap_or_default();
    *budget = budget.saturating_sub(expander.work);
    basis.iter().map(|one| expander.build(graph, one)).collect()
}

impl Expander {
    /// The polynomials of `formulas` without the variables that linear ones among the first
    /// `equations` determine, and an equation for each such variable. That reaches into functions,
    /// as in the last angle of an arm.
    fn substituted(
        &mut self,
        graph: &Graph,
        formulas: &[NodeId],
        equations: usize,
    ) -> Option<(Vec<Polynomial>, Vec<Polynomial>)> {
        (self.variables <= MAX_FACTORS).then_some(())?;
        let mut values: Vec<Polynomial> = (0..self.variables).map(Polynomial::factor).collect();
        let mut linear: Vec<Polynomial> = Vec::new();
        for &equation in &formulas[..equations] {
            let own = self.expand(graph, &[equation], |i| Some(values[i].clone()))?.remove(0);
            let Some((variable, weight)) = self.linear_pivot(&own) else { continue };
            let own = own.times(&weight.recip());
            for value in &mut values {
                if let Some(share) = value.weights.get(&(1, vec![variable])).cloned() {
                    *value = self.binary(Binary::Sub, std::mem::take(value), own.times(&share));
                }
            }
            linear.push(own);
        }
        Some((self.expand(graph, formulas, |i| Some(values[i].clone()))?, linear))
    }

    /// The last variable of `x` and its weight, if `x` is linear with rational weights.
    fn linear_pivot(&self, x: &Polynomial) -> Option<(usize, BigRational)> {
        let mut pivot = None;
        for (factors, weight) in x.terms() {
            match *factors {
                [variable] if variable < self.variables => pivot = Some((variable, weight.clone())),
                _ if factors.iter().all(|&factor| self.is_constant(factor)) => {}
                _ => return None,
            }
        }
        pivot
    }

    fn is_constant(&self, factor: usize) -> bool {
        factor.checked_sub(self.variables).is_some_and(|atom| self.atoms[atom].1.is_some())
    }

    /// A polynomial that is 0 wherever `factor` is defined, and ties it to older factors.
    fn relation(&mut self, factor: usize) -> Option<Polynomial> {
        let (op, x) = match self.atom_of(factor)?.clone() {
            Atom::Unary(op, x) => (op, x),
            Atom::Binary(Binary::Pow, base, exponent) => {
                let short = |x: &BigInt| x.to_u8().filter(|x| (1..=MAX_ORDER).contains(x));
                let exponent = exponent.as_constant()?;
                let (above, below) = (short(exponent.numer())?, short(exponent.denom())?);
                let own = Polynomial::term(vec![factor; below.into()], BigRational::one());
                let power = self.unary(Unary::Powi(above.into()), base);
                return Some(self.binary(Binary::Sub, own, power));
            }
            _ => return None,
        };
        let (own, one) = (Polynomial::factor(factor), Polynomial::constant(BigRational::one()));
        let square = Polynomial::term(vec![factor; 2], BigRational::one());
        let [left, right] = match op {
            Unary::Sqrt => [square, x],
            Unary::Abs => [square, self.product(x.clone(), x)],
            // A product would cancel a factor against its reciprocal.
            Unary::Recip => [times_factor(&x, factor), one],
            Unary::Sin | Unary::Cos => {
                let other = if op == Unary::Sin { Unary::Cos } else { Unary::Sin };
                let other = self.unary_atom(other, x);
                let squares = [own, other].map(|x| self.product(x.clone(), x));
                [squares.into_iter().reduce(|a, b| self.sum(a, b))?, one]
            }
            _ => return None,
        };
        Some(self.binary(Binary::Sub, left, right))
    }

    /// The basis of `zeros` and of their factors' relations, saturated by `nonzero`.
    fn eliminate(
        &mut self,
        mut zeros: Vec<Polynomial>,
        nonzero: Option<Polynomial>,
        budget: u64,
    ) -> Option<Vec<Polynomial>> {
        /// Stands for the reciprocal of `nonzero` (Rabinowitsch 1930).
        const INVERSE: usize = usize::MAX;
        let one = Polynomial::constant(BigRational::one());
        zeros.extend(nonzero.map(|x| self.binary(Binary::Sub, times_factor(&x, INVERSE), one)));
        let (mut factors, mut next) = (BTreeSet::from([INVERSE]), 0);
        while let Some(zero) = zeros.get(next) {
            let own = zero.terms().flat_map(|(factors, _)| factors.iter().copied());
            let new: Vec<usize> = own.filter(|&factor| factors.insert(factor)).collect();
            (factors.len() <= MAX_FACTORS).then_some(())?;
            zeros.extend(new.into_iter().filter_map(|factor| self.relation(factor)));
            next += 1;
        }
        factors.remove(&INVERSE);
        // Constants rank last, so that they act as coefficients.
        let (constants, unknowns): (Vec<usize>, Vec<usize>) =
            factors.into_iter().partition(|&factor| self.is_constant(factor));
        let sizes = [1, unknowns.len(), constants.len()];
        let mut ideal = Ideal::new(&sizes, budget.saturating_sub(self.work));
        let order = [INVERSE].into_iter().chain(unknowns).chain(constants);
        let places: BTreeMap<usize, usize> = order.zip(ideal.places()).collect();
        let terms = |x: &Polynomial| -> Terms {
            let key = |factors: &[usize]| ideal.key(factors.iter().map(|factor| places[factor]));
            x.terms().map(|(factors, weight)| (key(factors), weight.clone())).collect()
        };
        let generators = zeros.iter().map(terms).collect();
        let mut basis = ideal.complete(generators);
        self.work += ideal.work;
        basis.retain(|terms| terms.keys().all(|key| key[places[&INVERSE]] == 0));
        let term = |(key, weight): (Key, BigRational)| {
            let powers = places.iter().map(|(&factor, &at)| vec![factor; -key[at] as usize]);
            Polynomial::term(powers.flatten().collect(), weight)
        };
        let mut sum = |terms: Terms| terms.into_iter().map(term).reduce(|a, b| self.sum(a, b));
        Some(basis.into_iter().filter_map(&mut sum).collect())
    }
}

/// `x` times a `factor` that is younger than all of its own.
fn times_factor(x: &Polynomial, factor: usize) -> Polynomial {
    let term = |(factors, weight): (&[usize], &BigRational)| {
        ((factors.len() + 1, [factors, &[factor]].concat()), weight.clone())
    };
    Polynomial { weights: x.terms().map(term).collect(), ..Polynomial::default() }
}
