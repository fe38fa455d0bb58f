//! Sums of products of affine forms, and proofs that they are positive semidefinite.

use super::{Convexity, VISIT_WORK};
use infimum_bound::is_positive_definite;
use infimum_expr::analysis::{Combination, Components, Weight};
use infimum_expr::{BigRational, Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Number, Unary};
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most variables in a block that is factored as a dense matrix: 130 MB, for half a second.
const MAX_DENSE: usize = 1000;
/// The work of adding one product to a matrix.
const ENTRY_WORK: u64 = 8;
/// A block that is not definite with this share added to its diagonal is not semidefinite.
const NEARLY: f64 = 1e-8;
/// Exact elimination gives up after this many operations on words: about half a second's worth.
const EXACT_WORDS: u64 = 600_000;
/// The work of one of them, which is mostly that of reducing a fraction.
const WORD_WORK: u64 = 120;
/// The index that stands for the constant 1.
const UNIT: usize = usize::MAX;

/// Twice a symmetric matrix, by its entries on and below the diagonal.
type Matrix<W> = FxHashMap<(usize, usize), W>;

/// Which terms of a sum make up a quadratic form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// The products that are not convex by themselves.
    Doubtful,
    /// All products.
    Products,
    /// The whole sum, as a form in the variables and the constant 1.
    Homogenized,
}

impl Convexity<'_> {
    /// The factors of `term`, if it is a product of two affine forms.
    pub(super) fn affine_factors(&self, graph: &Graph, term: NodeId) -> Option<[NodeId; 2]> {
        let factors = match graph.node(term) {
            Node::Unary(Unary::Sqr, x) => [x, x],
            Node::Binary(Binary::Mul, a, b) => [a, b],
            _ => return None,
        };
        factors.iter().all(|&factor| self.known(factor).affine).then_some(factors)
    }

    /// Whether `part` of `sign` times the sum `id` is proved positive semidefinite.
    ///
    /// Each independent block is tried by diagonal dominance, then by Cholesky's method with a
    /// bound on its error, and by exact elimination if it seems singular.
    pub(super) fn is_semidefinite(
        &mut self,
        graph: &Graph,
        id: NodeId,
        sign: i32,
        part: Part,
    ) -> Option<()> {
        let sum: Combination = self.open(graph, id)?;
        let is_chosen = |&(weight, term): &(Interval, NodeId)| {
            part != Part::Doubtful || !self.known(term).is_convex_times(weight * f64::from(sign))
        };
        let chosen: Vec<bool> = sum.terms.iter().map(is_chosen).collect();
        let matrix = self.expand(graph, sum, sign, part, &chosen)?;
        let mut singular: Vec<usize> = Vec::new();
        for (variables, entries) in blocks(matrix) {
            let n = variables.len();
            if is_dominant(n, &entries) {
                continue;
            } else if has_negative_minor(n, &entries) {
                return None;
            } else if n <= MAX_DENSE {
                self.spend((n * n * (n + 60) / 12) as u64)?;
                Stop::reserve(150 * n * n);
                let mut dense = vec![Interval::ZERO; n * n];
                entries.iter().for_each(|&((i, j), entry)| dense[i * n + j] = entry);
                if is_positive_definite(n, |i, j| dense[i * n + j]) {
                    continue;
                }
                let least = entries.iter().fold(0.0, |most, (_, entry)| entry.mag().max(most));
                (0..n).for_each(|i| dense[i * n + i] += Interval::point(NEARLY * least));
                is_positive_definite(n, |i, j| dense[i * n + j]).then_some(())?;
            }
            singular.extend(variables);
        }
        if !singular.is_empty() {
            singular.sort_unstable();
            let mut exact = self.expand(graph, Combination::of(graph, id)?, sign, part, &chosen)?;
            exact.retain(|(i, _), _| singular.binary_search(i).is_ok());
            let mut words = 0;
            let verdict = eliminate(exact, &mut words);
            self.work += WORD_WORK * words;
            verdict?;
        }
        Some(())
    }

    fn expand<W: Weight>(
        &mut self,
        graph: &Graph,
        sum: Combination<W>,
        sign: i32,
        part: Part,
        chosen: &[bool],
    ) -> Option<Matrix<W>> {
        let mut matrix: Matrix<W> = Matrix::default();
        let mut add = |i: usize, j: usize, value: W| {
            let value = value * W::whole(if i == j { 2 * sign } else { sign });
            let entry = matrix.entry((i.max(j), i.min(j)));
            let entry = entry.and_modify(|total| *total = total.clone() + value.clone());
            entry.or_insert(value).is_affordable().then_some(())
        };
        let is_whole = part == Part::Homogenized;
        if is_whole {
            add(UNIT, UNIT, sum.constant)?;
        }
        for ((weight, term), _) in sum.terms.into_iter().zip(chosen).filter(|(_, chosen)| **chosen)
        {
            match (self.affine_factors(graph, term), graph.node(term)) {
                (Some([a, b]), _) => {
                    let (a, b) = (
                        self.coefficients(graph, a, is_whole)?,
                        self.coefficients(graph, b, is_whole)?,
                    );
                    self.spend(ENTRY_WORK * (a.len() * b.len()) as u64)?;
                    for (i, left) in a {
                        let left: W = weight.clone() * left;
                        b.iter().try_for_each(|(j, right): &(usize, W)| {
                            add(i, *j, left.clone() * right.clone())
                        })?;
                    }
                }
                _ if !is_whole => {}
                (None, Node::Variable(index)) => add(index as usize, UNIT, weight)?,
                _ => return None,
            }
        }
        Some(matrix)
    }

    fn coefficients<W: Weight>(
        &mut self,
        graph: &Graph,
        affine: NodeId,
        with_unit: bool,
    ) -> Option<Vec<(usize, W)>> {
        let Combination { constant, terms, visits, .. } = Combination::of(graph, affine)?;
        self.spend(VISIT_WORK * visits as u64)?;
        let coefficient = |(weight, term)| match graph.node(term) {
            Node::Variable(index) => Some((index as usize, weight)),
            _ => None,
        };
        terms
            .into_iter()
            .map(coefficient)
            .chain(with_unit.then_some(Some((UNIT, constant))))
            .collect()
    }
}

type Entries = Vec<((usize, usize), Interval)>;

/// The variables of each independent block, and its entries by their positions among those.
fn blocks(mut matrix: Matrix<Interval>) -> Vec<(Vec<usize>, Entries)> {
    matrix.retain(|_, entry| *entry != Interval::ZERO);
    let mut used: Vec<usize> = matrix.keys().flat_map(|&(i, j)| [i, j]).collect();
    used.sort_unstable();
    used.dedup();
    let position = |all: &[usize], variable: usize| all.partition_point(|&other| other < variable);
    let mut components = Components::new(used.len());
    matrix.keys().for_each(|&(i, j)| _ = components.join(position(&used, i), position(&used, j)));
    let mut groups =
        components.groups(matrix.into_iter().map(|entry| (position(&used, entry.0.0), entry)));
    for (variables, entries) in &mut groups {
        variables.iter_mut().for_each(|variable| *variable = used[*variable]);
        for ((i, j), _) in entries {
            (*i, *j) = (position(variables, *i), position(variables, *j));
        }
    }
    groups
}

/// Whether no diagonal entry is below the magnitudes in the rest of its row, taken together.
fn is_dominant(size: usize, entries: &Entries) -> bool {
    let mut margins = vec![Interval::ZERO; size];
    for &((i, j), entry) in entries {
        match i == j {
            true => margins[i] += entry,
            false => [i, j].into_iter().for_each(|row| margins[row] -= entry.hull(-entry)),
        }
    }
    margins.iter().all(|margin| !margin.is_empty() && margin.lo() >= 0.0)
}

/// Whether one or two rows show that the matrix is indefinite, which spares most factorizations.
fn has_negative_minor(size: usize, entries: &Entries) -> bool {
    let mut diagonal = vec![0.0; size];
    entries
        .iter()
        .filter(|((i, j), _)| i == j)
        .for_each(|&((i, _), entry)| diagonal[i] = entry.hi());
    let is_negative = |&((i, j), entry): &((usize, usize), Interval)| {
        diagonal[i] < 0.0 || entry.sqr().lo() > (Interval::point(diagonal[i]) * diagonal[j]).hi()
    };
    entries.iter().any(is_negative)
}

/// A matrix is semidefinite just when no pivot is negative, and a pivot of 0 has a row of zeros.
fn eliminate(matrix: Matrix<BigRational>, words: &mut u64) -> Option<()> {
    let mut rows: BTreeMap<usize, BTreeMap<usize, BigRational>> = BTreeMap::new();
    matrix.into_iter().for_each(|((i, j), entry)| _ = rows.entry(i).or_default().insert(j, entry));
    while let Some((index, mut row)) = rows.pop_last() {
        let pivot = row.remove(&index).unwrap_or_default();
        row.retain(|_, entry| !entry.is_zero());
        (pivot.is_positive() || pivot.is_zero() && row.is_empty()).then_some(())?;
        for (&i, left) in &row {
            let (factor, target) = (left / &pivot, rows.entry(i).or_default());
            for (&j, right) in row.range(..=i) {
                let entry = target.entry(j).or_default();
                *entry -= &factor * right;
                let length = 1 + (entry.numer().bits() + entry.denom().bits()) / 64;
                Stop::poll((WORD_WORK * length) as usize);
                *words += length * length;
                (*words <= EXACT_WORDS).then_some(())?;
            }
        }
    }
    Some(())
}
