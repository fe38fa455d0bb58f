//! Filling the program with the columns and rows of a node, scaled to its box.

use super::{FAR, LEFT_OUT, NodeProgram};
use crate::Lifting;
use crate::model::COST;
use crate::node::{Cut, Node};
use crate::row::{Column, Row, centre};
use infimum_interval::Interval;
use infimum_lp::State;
use std::sync::Arc;

/// A side that is narrower for its size is scaled as if it were this wide, to keep rounding
/// errors below the tolerances.
const LEAST_RELATIVE_SCALE: f64 = 1e-3;
/// A side that is wider for the size of its solutions is scaled as if it were this wide.
const GREATEST_RELATIVE_SCALE: f64 = 1e3;
/// A side that is this narrow for its size is a point to the program.
const FIXED: f64 = 1e-13;

impl NodeProgram {
    /// Sets up the program of `node`. Columns that are fixed and rows that cannot fail are left
    /// out, unless the vertex to start from needs them.
    pub fn load(&mut self, lifting: &Lifting, node: &Node) {
        self.lp.clear();
        self.columns.clear();
        self.loaded.clear();
        let basis = &*node.basis;
        for (column, &side) in node.bounds.iter().enumerate() {
            let state = basis.columns.get(column).copied().unwrap_or(State::Lower);
            let (lo, hi) = (side.lo(), side.hi());
            let (width, least) = (hi - lo, lo.max(-hi).max(0.0));
            self.point[column] =
                if self.point[column] > lo { self.point[column].min(hi) } else { lo.max(f64::MIN) };
            if width <= FIXED * least && state != State::Basic {
                (self.places[column], self.scales[column]) = (LEFT_OUT, 0.0);
                continue;
            }
            let typical = least.max(1.0).max(self.point[column].abs().min(FAR));
            let scale = if width.is_finite() {
                width.min(GREATEST_RELATIVE_SCALE * typical)
            } else {
                typical
            };
            let scale = Some(scale.max(LEAST_RELATIVE_SCALE * least))
                .filter(|&scale| scale > 1e-100)
                .unwrap_or(LEAST_RELATIVE_SCALE);
            let bounds = [lo / scale, hi / scale]
                .map(|end| if end.abs() > FAR { end * f64::INFINITY } else { end });
            (self.places[column], self.scales[column]) =
                (self.lp.add_column(0.0, bounds, state) as u32, scale);
            self.columns.push(column as Column);
        }
        self.operations +=
            20 * node.bounds.len() + self.envelopes.update(&lifting.terms, &node.bounds);
        self.cuts.clone_from(&basis.cuts);
        let (cost, fixed) =
            (self.envelope_rows() + COST, self.envelope_rows() + lifting.rows.len());
        for key in (0..fixed).filter(|&key| key != cost) {
            self.load_row(
                lifting,
                key,
                basis.rows.get(key).copied().unwrap_or_default(),
                &node.bounds,
            );
        }
        for (index, cut) in basis.cuts.iter().enumerate() {
            self.load_row(lifting, fixed + index, cut.state, &node.bounds);
        }
        self.set_objective(&lifting.rows[COST].entries, &node.bounds);
    }

    /// Adds the row that keeps the cost below the best upper bound.
    pub fn load_cost_row(&mut self, lifting: &Lifting, bounds: &[Interval]) {
        self.load_row(lifting, self.envelope_rows() + COST, State::Basic, bounds);
    }

    fn load_row(&mut self, lifting: &Lifting, key: usize, state: State, bounds: &[Interval]) {
        let mut entries = std::mem::take(&mut self.entries);
        let row = self.row(lifting, key);
        let (lower, upper) = (row.range.lo(), row.range.hi());
        if lower.is_finite() || upper.is_finite() {
            entries.clear();
            let (mut size, mut fixed, mut least, mut greatest) = (0.0_f64, 0.0, 0.0, 0.0);
            for &(column, a) in &row.entries {
                let (a, column) = (centre(a), column as usize);
                let (p, q) = (a * bounds[column].lo(), a * bounds[column].hi());
                let magnitude = match self.places[column] {
                    _ if a == 0.0 => continue,
                    LEFT_OUT => {
                        fixed += p;
                        LEAST_RELATIVE_SCALE * p.abs()
                    }
                    place => {
                        entries.push((place as usize, a * self.scales[column]));
                        a.abs() * self.scales[column]
                    }
                };
                size = if magnitude > size { magnitude } else { size };
                (least, greatest) =
                    if a > 0.0 { (least + p, greatest + q) } else { (least + q, greatest + p) };
            }
            self.operations += 10 + 8 * row.entries.len();
            let slack = FIXED * size;
            let may_fail = least < lower - slack || greatest > upper + slack;
            if (may_fail || state != State::Basic) && !entries.is_empty() && size.is_normal() {
                let factor = 1.0 / size;
                let scaled = entries.iter().map(|&(place, a)| (place, a * factor));
                self.lp.add_row(scaled, [lower, upper].map(|end| (end - fixed) * factor), state);
                self.loaded.push((key, factor));
            }
        }
        self.entries = entries;
    }

    /// Adds a row that is valid on the node.
    pub fn add_cut(&mut self, lifting: &Lifting, row: Arc<Row>, bounds: &[Interval]) {
        let key = self.envelope_rows() + lifting.rows.len() + self.cuts.len();
        self.cuts.push(Cut { row, state: State::Basic, age: 0 });
        self.load_row(lifting, key, State::Basic, bounds);
    }

    /// How far the latest solution is beyond `row`, relative to the row's size in the program.
    pub fn scaled_excess(&self, row: &Row) -> f64 {
        let size = |&(column, a): &(Column, Interval)| {
            centre(a).abs()
                * self.scales[column as usize]
                    .max(LEAST_RELATIVE_SCALE * self.point[column as usize].abs())
        };
        row.excess(&self.point) / row.entries.iter().map(size).fold(f64::MIN_POSITIVE, f64::max)
    }
}
