//! Proofs in rational arithmetic that some equations imply a row, where rounding hides it.

use infimum_exact::{Echelon, Expander, Monomial, Polynomial};
use infimum_expr::{Graph, NodeId};
use infimum_interval::Binary;
use num_rational::BigRational;
use num_traits::Signed;
use std::collections::BTreeMap;

/// The most work for one proof, which is some 100 ms.
const BUDGET: u64 = 15_000_000;
/// The most times that what has been solved is put into the formulas.
const MAX_PASSES: usize = 50;

/// A number that is known exactly.
#[derive(Clone, Copy, Debug)]
pub(super) enum Exact {
    Float(f64),
    /// A constant of the problem's graph.
    Node(NodeId),
}

/// A formula and a number to compare it with.
pub(super) type Comparison = (NodeId, Exact);

/// Whether each claim holds at every point where the formulas are defined, the `equations` hold, and
/// the variables have those `values` that are given. A claim is that its formula is at most its
/// number, or at least that if the flag is false. Also returns the work.
///
/// The equations are combined linearly as polynomials. Those that come out linear are solved and
/// put into the formulas, which may make more of them linear. A claim is decided once the equations
/// reduce it to a constant.
pub(super) fn implies(
    graph: &Graph,
    values: &[Option<Exact>],
    equations: Vec<Comparison>,
    claims: Vec<(Comparison, bool)>,
) -> (bool, u64) {
    let expander = Expander::new(values.len(), BUDGET);
    let mut system = System { graph, expander, known: BTreeMap::new(), linear: Echelon::default() };
    let is_proved = system.prove(values, equations, claims).is_some();
    (is_proved, system.expander.work + system.linear.work())
}

struct System<'a> {
    graph: &'a Graph,
    expander: Expander,
    /// The variables whose values are given.
    known: BTreeMap<usize, Polynomial>,
    /// The linear equations in the others.
    linear: Echelon<Monomial>,
}

impl System<'_> {
    fn prove(
        &mut self,
        values: &[Option<Exact>],
        mut equations: Vec<Comparison>,
        mut claims: Vec<(Comparison, bool)>,
    ) -> Option<()> {
        let all = |equations: &[Comparison], claims: &[(Comparison, bool)]| -> Vec<Comparison> {
            equations.iter().chain(claims.iter().map(|(claim, _)| claim)).copied().collect()
        };
        let formulas: Vec<NodeId> =
            all(&equations, &claims).iter().map(|&(formula, _)| formula).collect();
        for variable in self.graph.variables_of(&formulas) {
            if let Some(value) = values[variable] {
                let value = self.number(value)?;
                self.known.insert(variable, value);
            }
        }
        for _ in 0..MAX_PASSES {
            let mut differences = self.differences(&all(&equations, &claims))?.into_iter();
            let (mut echelon, mut open) = (Echelon::default(), Vec::new());
            for (equation, difference) in
                std::mem::take(&mut equations).into_iter().zip(&mut differences)
            {
                open.extend((!is_linear(&difference, values.len())).then_some(equation));
                echelon.add(difference);
            }
            equations = open;
            for (claim, difference) in std::mem::take(&mut claims).into_iter().zip(differences) {
                let rest = echelon.reduce(difference)?;

                let fails = if claim.1 { Signed::is_positive } else { Signed::is_negative };
                if !rest.weights.is_empty() {
                    claims.push(claim);
                } else if fails(&rest.constant) {
                    return None;
                }
            }

            self.expander.work += echelon.work();
            if claims.is_empty() {
                return Some(());
            }
            let before = self.linear.pivots.len();
            for row in echelon.pivots.into_values().filter(|row| is_linear(row, values.len())) {
                self.linear.add(row);
            }
            (self.linear.pivots.len() > before).then_some(())?;
        }
        None
    }

    fn number(&mut self, number: Exact) -> Option<Polynomial> {
        match number {
            Exact::Float(x) => BigRational::from_float(x).map(Polynomial::constant),
            Exact::Node(id) => self.expander.expand(self.graph, &[id], |_| None)?.pop(),
        }
    }

    /// Each formula less its number, in the variables that are neither given nor solved for.
    fn differences(&mut self, comparisons: &[Comparison]) -> Option<Vec<Polynomial>> {
        let Self { graph, expander, known, linear } = self;
        let formulas: Vec<NodeId> = comparisons.iter().map(|&(formula, _)| formula).collect();
        let variable = |index: usize| {
            known.get(&index).cloned().or_else(|| linear.reduce(Polynomial::factor(index)))
        };
        let polynomials = expander.expand(graph, &formulas, variable)?;
        let difference = |(polynomial, &(_, number)): (Polynomial, &Comparison)| {
            let number = self.number(number)?;
            Some(self.expander.binary(Binary::Sub, polynomial, number))
        };
        polynomials.into_iter().zip(comparisons).map(difference).collect()
    }
}

fn is_linear(polynomial: &Polynomial, variables: usize) -> bool {
    polynomial
        .weights
        .last_key_value()
        .is_none_or(|((degree, factors), _)| *degree == 1 && factors[0] < variables)
}
