//! Shrinking a box to the hull of a linear relaxation.

mod columns;
mod combination;
mod expansion;
mod model;
mod polynomials;

pub use expansion::Expansion;

use combination::Combinations;
use infimum_expr::Stop;
use infimum_interval::{Interval, LANES};
use infimum_lp::{DenseProgram, Outcome};
use model::Model;

/// An end is not worked on if a feasible point of the program is this near to it, in radii.
const NEAR: f64 = 0.2;
/// About this many of the program's multiplications make one unit of work.
const OPERATIONS_PER_WORK: usize = 20;

/// One thread's storage for the polytope hull (Lebbah, Michel and Rueher 2005) of an [`Expansion`].
///
/// The constraints are expanded at the centre of the box, and each monomial is taken for an
/// unknown of its own. Rows share their monomials, so a combination of rows can cancel terms of
/// any order. A linear program picks the best combination for each end of each side.
#[derive(Clone, Debug, Default)]
pub struct PolytopeHull {
    model: Model,
    program: DenseProgram,
    /// For each column, what its leader's entries are multiplied by.
    stretches: Vec<f64>,
    /// A number for each of the program's columns and rows.
    numbers: Vec<f64>,
    factors: Vec<(usize, f64)>,
    found: Combinations,
    /// The ends that still need work: an unknown, and 1 for its lower end or -1 for its upper.
    open: Vec<(usize, f64)>,
    work: u64,
}

impl PolytopeHull {
    /// Narrows the unknowns' sides, and loses no solution. `false` proves that there is none.
    ///
    /// There are no conditions: the program only picks multipliers, and the rows are added up
    /// again with a bound on the error (Neumaier and Shcherbina 2004). Panics unless `region` has
    /// a side for each variable.
    pub fn contract(&mut self, expansion: &Expansion, region: &mut [Interval]) -> bool {
        self.found.reset(expansion.unknowns, expansion.monomials.len());
        let is_defined = self.model.build(expansion, region);
        self.work += ((expansion.products + 2 * self.model.entries.len()) / 4
            + 60 * expansion.atoms.len()) as u64;
        if !is_defined || !self.tighten(expansion) {
            return false;
        }
        let unknowns = expansion.inputs.iter().zip(&self.found.ends).zip(&self.model.scales[1..]);
        for ((&variable, &[lo, hi]), scale) in
            unknowns.filter(|((_, ends), _)| **ends != [-1.0, 1.0])
        {
            region[variable] =
                region[variable].intersect(Interval::new(lo, hi) * scale.radius + scale.centre);
        }
        expansion.inputs.iter().all(|&variable| !region[variable].is_empty())
    }

    /// Whether the latest relaxation had each equation, with an error that is small beside its
    /// variation. If not, a Newton step on the formulas as they are written may do better.
    pub fn was_sharp(&self) -> bool {
        !self.model.is_blurred
    }

    /// The work so far, in multiplications of batches.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Minimizes and maximizes each unknown, but for the ends that a feasible point has reached.
    fn tighten(&mut self, expansion: &Expansion) -> bool {
        self.load(expansion);
        self.open.clear();
        self.open
            .extend((0..expansion.unknowns).flat_map(|unknown| [(unknown, 1.0), (unknown, -1.0)]));
        let mut next = self.open.first().copied().filter(|_| !self.model.rows.is_empty());
        while let Some(end @ (unknown, sign)) = next.take() {
            let outcome = self.program.minimize(1 + unknown, sign, &[]);
            let operations = self.program.take_operations() + self.model.entries.len();
            Stop::poll(operations / 8);
            self.work += (operations / OPERATIONS_PER_WORK) as u64;
            self.program.write_multipliers(&mut self.numbers);
            self.factors.clear();
            for (index, &multiplier) in
                self.numbers[expansion.columns.leaders.len()..].iter().enumerate()
            {
                if multiplier != 0.0 {
                    self.factors.push((index, multiplier / self.model.rows[index].norm));
                }
            }
            if !self.found.apply(&self.model, &self.factors) {
                return false;
            }
            // The end that the point is nearest to takes the fewest pivots (Baharev et al. 2009).
            self.program.write_values(&mut self.numbers);
            let near = if outcome == Outcome::Optimal { NEAR } else { f64::NEG_INFINITY };
            let mut nearest = f64::INFINITY;
            self.open.retain(|&(unknown, sign)| {
                let distance = 1.0 + sign * self.numbers[1 + unknown];
                let is_open = distance > near && (unknown, sign) != end;
                if is_open && distance < nearest {
                    (next, nearest) = (Some((unknown, sign)), distance);
                }
                is_open
            });
        }
        true
    }

    fn load(&mut self, expansion: &Expansion) {
        let (columns, spans) = (&expansion.columns, &self.model.spans);
        self.stretches.clear();
        self.stretches.resize(columns.leaders.len(), 1.0);
        for &(monomial, column, ratio) in &columns.followers {
            let share = ratio * spans[monomial] / spans[columns.leaders[column]];
            self.stretches[column] += if share.is_finite() { share } else { 0.0 };
        }
        self.program.reset(columns.leaders.iter().map(|_| [-1.0, 1.0]));
        let lines = self.model.entries.chunks_exact(spans.len().next_multiple_of(LANES));
        for (row, entries) in self.model.rows.iter().zip(lines) {
            let radius = row.radius
                + columns.alone.iter().map(|&monomial| entries[monomial].abs()).sum::<f64>();
            let scale = 1.0 / row.norm;
            let merged = columns
                .leaders
                .iter()
                .zip(&self.stretches)
                .map(|(&leader, stretch)| entries[leader] * stretch * scale);
            self.program.push_row(
                merged.enumerate(),
                [-radius, radius].map(|end| (end - row.constant) * scale),
            );
        }
    }
}
