//! The first-order conditions on a box, and the multipliers that meet them.

use infimum_interval::Interval;
use infimum_newton::internal::{Budget, Elimination, Pivots, Row, dense, sparse, transform};
use infimum_newton::{RealInterval, inverse_midpoint};
use nalgebra::DMatrix;

/// More rows than this are eliminated as they are, which keeps their zeros.
const MAX_PRECONDITIONED: usize = 100;

/// The conditions `gradient + Σ λₖ normals[k] + μ = 0` of Karush, Kuhn and Tucker, with each
/// multiplier `λₖ` of a row in `signs[k]`, and each `μᵢ` of a variable's bounds in `faces[i]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FirstOrder {
    /// The gradient of the cost.
    pub gradient: Vec<Interval>,
    /// The [signs](Self::signs_at) that each variable's multiplier may have.
    pub faces: Vec<Interval>,
    /// The gradient of each row that may be at a bound, by increasing variable.
    pub normals: Vec<Vec<(usize, Interval)>>,
    /// The signs that each row's multiplier may have.
    pub signs: Vec<Interval>,
}

/// Encloses all multipliers that meet a [`FirstOrder`]. If one is empty, there are none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Multipliers {
    /// Those of the rows.
    pub rows: Vec<Interval>,
    /// Those of the variables' bounds.
    pub faces: Vec<Interval>,
}

impl FirstOrder {
    /// The conditions in this many `variables` with no row or face, given the entries of the
    /// `gradient` that may not be 0.
    pub fn new(variables: usize, gradient: impl IntoIterator<Item = (usize, Interval)>) -> Self {
        let faces = vec![Interval::ZERO; variables];
        let mut all =
            Self { gradient: faces.clone(), faces, normals: Vec::new(), signs: Vec::new() };
        gradient.into_iter().for_each(|(variable, slope)| all.gradient[variable] = slope);
        all
    }

    /// The signs that a multiplier may have, if its formula lies in `value` and has these bounds:
    /// negative ones if the lower may be reached, positive ones if the upper may be, and 0.
    pub fn signs_at(value: Interval, [lower, upper]: [Option<Interval>; 2]) -> Interval {
        let end = |is_reached: bool, end: f64| if is_reached { end } else { 0.0 };
        Interval::new(
            end(lower.is_some_and(|lower| value.lo() <= lower.hi()), f64::NEG_INFINITY),
            end(upper.is_some_and(|upper| value.hi() >= upper.lo()), f64::INFINITY),
        )
    }

    /// Encloses the multipliers within about this many interval `operations`, from which it takes
    /// what it uses. `Some` proves that the normals of the rows and faces are independent.
    pub fn multipliers(&self, operations: &mut usize) -> Option<Multipliers> {
        let mut budget = Budget(*operations);
        let multipliers = self.enclose(&mut budget);
        *operations = budget.0;
        multipliers
    }

    pub(super) fn enclose(&self, budget: &mut Budget) -> Option<Multipliers> {
        let is_free: Vec<bool> = self.faces.iter().map(|&signs| signs == Interval::ZERO).collect();
        let basis = Basis::new(self.normals.iter().collect(), &is_free, budget)?;
        let rows = basis.multipliers(&self.gradient);
        let faces = basis.residual(&self.gradient, &rows);
        budget.spend(basis.operations())?;
        (rows.iter().all(|x| x.is_bounded()) && !rows.iter().chain(&faces).any(|x| x.is_empty()))
            .then(|| Multipliers {
                rows: rows.iter().zip(&self.signs).map(|(x, &signs)| x.intersect(signs)).collect(),
                faces: faces
                    .iter()
                    .zip(&self.faces)
                    .map(|(&x, &signs)| (-x).intersect(signs))
                    .collect(),
            })
    }
}

/// Normals, and as many *basic* variables in which they are proved independent.
pub(super) struct Basis<'a> {
    normals: Vec<&'a Row<Interval>>,
    pub basic: Vec<usize>,
    /// Of the matrix with a row for each basic variable and a column for each normal.
    factors: Elimination<Interval>,
    preconditioner: Option<DMatrix<f64>>,
}

impl<'a> Basis<'a> {
    /// Picks the basic variables among those that are `usable`.
    pub fn new(
        normals: Vec<&'a Row<Interval>>,
        usable: &[bool],
        budget: &mut Budget,
    ) -> Option<Self> {
        let count = normals.len();
        let mut columns: Vec<Row<Interval>> = vec![Vec::new(); usable.len()];
        for (k, normal) in normals.iter().enumerate() {
            for &(variable, entry) in normal.iter().filter(|(variable, _)| usable[*variable]) {
                (entry.is_bounded() && !entry.is_empty()).then_some(())?;
                columns[variable].push((k, entry));
            }
        }
        let middle = |row: &Row<Interval>| row.iter().map(|(k, x)| (*k, x.center())).collect();
        let basic = Elimination::pivot_rows(columns.iter().map(middle).collect(), count, budget)?;
        let mut rows: Vec<Row<Interval>> =
            basic.iter().map(|&variable| std::mem::take(&mut columns[variable])).collect();
        let mut preconditioner = None;
        if (3..=MAX_PRECONDITIONED).contains(&count) {
            budget.spend(count * count * (8 + count / 4))?;
            let matrix = dense(&rows, count);
            let inverse = preconditioner.insert(inverse_midpoint(&matrix)?);
            rows = sparse(&Interval::premultiply(inverse, &matrix));
        }
        let factors = Elimination::new(rows, Pivots::Largest, budget)?;
        Some(Self { normals, basic, factors, preconditioner })
    }

    /// Encloses the multipliers that make the [`residual`](Self::residual) 0 in the basic variables.
    fn multipliers(&self, vector: &[Interval]) -> Vec<Interval> {
        let rhs: Vec<Interval> = self.basic.iter().map(|&variable| -vector[variable]).collect();
        match &self.preconditioner {
            Some(inverse) => self.factors.solve(&transform(inverse, &rhs)),
            None => self.factors.solve(&rhs),
        }
    }

    /// About the work of the multipliers and the residual of one vector.
    fn operations(&self) -> usize {
        let rows = self.normals.iter().copied().chain(&self.factors.rows);
        2 * (rows.map(Vec::len).sum::<usize>() + self.factors.steps.len())
    }

    /// `vector + Σ multiplier * normal`.
    fn residual(&self, vector: &[Interval], multipliers: &[Interval]) -> Vec<Interval> {
        let mut sum = vector.to_vec();
        for (normal, &multiplier) in self.normals.iter().zip(multipliers) {
            normal.iter().for_each(|&(variable, entry)| sum[variable] += multiplier * entry);
        }
        sum
    }

    /// The product of `vector` with each direction that is orthogonal to the normals, and moves
    /// one of the `others` by 1, and apart from it only basic variables.
    pub fn reduce(
        &self,
        vector: &[Interval],
        others: &[usize],
        budget: &mut Budget,
    ) -> Option<Vec<Interval>> {
        budget.spend(vector.len())?;
        if self.basic.iter().all(|&variable| vector[variable] == Interval::ZERO) {
            return Some(others.iter().map(|&variable| vector[variable]).collect());
        }
        budget.spend(self.operations())?;
        let residual = self.residual(vector, &self.multipliers(vector));
        Some(others.iter().map(|&variable| residual[variable]).collect())
    }
}
