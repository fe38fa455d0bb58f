//! Which variables are to blame for the gap between the program and the problem.

use crate::envelope::ROWS_PER_TERM;
use crate::model::Term;
use crate::row::{Column, centre};
use crate::{Node, Relaxation};
use infimum_interval::Interval;

/// A term that is off by less than this share of its size is as good as exact.
const EXACT: f64 = 1e-10;
/// A side that is this narrow for its size gains nothing from a cut.
const NARROW: f64 = 1e-11;
/// A domain counts as at most this many times as wide as its values are large. A side with no
/// bound counts as this many domains.
const VAST: f64 = 1e3;
/// Keeps a size from being 0, and its reciprocal a width from being infinite.
const TINY: f64 = 1e-100;

impl Relaxation {
    /// How far the latest solution is from the term that it misses most, relative to 1 or more.
    pub fn error(&self) -> f64 {
        let point = &self.program.point;
        let error = |&(result, term): &(Column, Term)| {
            let value = point[result as usize];
            ((self.lifting.guess((result, term), point) - value).abs() / value.abs().max(1.0))
                .min(1.0)
        };
        self.lifting.definitions().iter().map(error).fold(0.0, f64::max)
    }

    /// For each variable, its share in two measures of how far the latest solution is from the
    /// terms: their errors times their multipliers, and their errors for their sizes.
    pub fn blame(&mut self, node: &Node) -> Vec<[f64; 2]> {
        let (lifting, program) = (&self.lifting, &self.program);
        let mut prices = vec![0.0; lifting.columns()];
        let fixed = program.envelope_rows()..program.envelope_rows() + lifting.rows.len();
        let mut blame = vec![[0.0; 2]; lifting.columns()];
        let mut of_terms = vec![0.0; lifting.terms.len()];
        for &(key, multiplier) in program.multipliers.iter().filter(|(key, _)| !fixed.contains(key))
        {
            match program.row(lifting, key).entries[..] {
                _ if key < fixed.start => of_terms[key / ROWS_PER_TERM] += multiplier.abs(),
                [(result, a), _] => prices[result as usize] += (multiplier * centre(a)).abs(),
                _ => {}
            }
        }
        // A bound of a term's own column stands in for its envelope.
        self.derived
            .entries
            .iter()
            .for_each(|&(column, a)| prices[column as usize] += centre(a).abs());
        let looseness = |column: Column| {
            let (side, whole) = (node.bounds[column as usize], lifting.domain[column as usize]);
            match side.width() {
                width if width <= NARROW * side.mag() => 0.0,
                f64::INFINITY => VAST,
                width => width / whole.width().min(VAST * side.mag().max(1.0)).max(width),
            }
        };
        for (index, &(result, term)) in lifting.terms.iter().enumerate().rev() {
            let is_definition = index < lifting.definitions().len();
            let (value, wanted) =
                (program.point[result as usize], lifting.guess((result, term), &program.point));
            let size = value.abs().max(program.scales[result as usize].min(1.0));
            let error = if wanted.is_finite() { (value - wanted).abs() } else { size };
            let price = of_terms[index] + if is_definition { prices[result as usize] } else { 0.0 };
            let is_off = error > EXACT * size && !matches!(term, Term::Sum(_));
            let own =
                if is_off { [price * error, (error / size.max(TINY)).min(1.0)] } else { [0.0; 2] };
            let handed = if is_definition { blame[result as usize] } else { [0.0; 2] };
            let total = [own[0] + handed[0], own[1] + handed[1]];
            if total == [0.0; 2] {
                continue;
            }
            let spread = |&(column, a): &(Column, Interval)| {
                let width = node.bounds[column as usize].width().min(1.0 / TINY);
                (column, if looseness(column) > 0.0 { centre(a).abs() * width } else { 0.0 })
            };
            let mut shares: Vec<(Column, f64)> = Vec::new();
            if let Term::Sum(row) = term {
                let others = lifting.rows[row].entries.iter().filter(|entry| entry.0 != result);
                shares.extend(others.map(spread));
            } else {
                lifting.operands((result, term), |column| shares.push((column, looseness(column))));
            }
            let sum: f64 = shares.iter().map(|share| share.1).sum();
            for (column, share) in shares.into_iter().filter(|share| share.1 > 0.0) {
                (0..2).for_each(|k| blame[column as usize][k] += total[k] * share / sum);
            }
        }
        self.program.operations += 100 * lifting.terms.len() + 10 * lifting.columns();
        blame.truncate(lifting.variables);
        blame
    }
}
