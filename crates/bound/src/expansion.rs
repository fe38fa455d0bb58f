//! Expansions of the first and the second order, as polynomials with interval coefficients.

use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, Graph, NodeId};
use infimum_interval::{Interval, Number, Regularity};

/// A Hessian is left out if finding it would visit more nodes than this.
const HESSIAN_BUDGET: usize = 2_000_000;

/// `coefficient z[row] z[column]`, or `coefficient z[row]` with no column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub coefficient: Interval,
    pub row: usize,
    pub column: Option<usize>,
}

impl Term {
    pub fn range(&self, z: &[Interval]) -> Interval {
        self.coefficient
            * match self.column {
                None => z[self.row],
                Some(column) if column == self.row => z[column].sqr(),
                Some(column) => z[self.row] * z[column],
            }
    }
}

/// After a successful [`expand`](Self::expand), `f(center + z) ∈ value + Σ terms` on the box.
#[derive(Clone, Debug)]
pub(crate) struct Quadratic {
    derivatives: Derivatives,
    values: Evaluator<Interval>,
    pub center: Vec<Interval>,
    /// The box less its centre.
    pub steps: Vec<Interval>,
    pub value: Interval,
    pub terms: Vec<Term>,
}

impl Quadratic {
    pub fn new(graph: &Graph, variables: usize, f: NodeId) -> Self {
        let derivatives =
            Derivatives::second_order(&mut graph.clone(), variables, f, HESSIAN_BUDGET);
        let values = Evaluator::new(derivatives.tape());
        let (center, steps, terms) = Default::default();
        Self { derivatives, values, center, steps, value: Interval::ENTIRE, terms }
    }

    pub fn natural(&mut self, x: &[Interval]) -> Interval {
        infimum_interval::assert_sides(x.len(), self.values.tape().variables());
        self.values.inputs_mut().copy_from_slice(x);
        self.values.compute(0..1);
        *self.values.output(0)
    }

    /// Expands on `x`, the box last given to [`natural`](Self::natural). Returns false unless `f` is
    /// Lipschitz around it for the first order, or smooth and with a Hessian for the `second`.
    ///
    /// `staged` moves one variable at a time from the centre, as Hansen does. The derivatives in
    /// variable `j` then see the later ones as points, for `n` evaluations in place of one.
    pub fn expand(&mut self, x: &[Interval], second: bool, staged: bool) -> bool {
        let needed = if second { Regularity::Smooth } else { Regularity::Lipschitz };
        let entries = self.derivatives.hessian_entries();
        if self.values.regularity(1).lane(0) < needed || (second && entries.is_none()) {
            return false;
        }
        let inside = |side: &Interval| match side.is_bounded() {
            true => Interval::point(side.mid()),
            false => Interval::point(f64::min(f64::max(0.0, side.lo()), side.hi())),
        };
        self.center.clear();
        self.center.extend(x.iter().map(inside));
        self.steps.clear();
        self.steps.extend(x.iter().zip(&self.center).map(|(&side, &center)| side - center));

        let (n, values) = (x.len(), &mut self.values);
        let linear = |values: &Evaluator<Interval>, row| Term {
            coefficient: *values.output(1 + row),
            row,
            column: None,
        };
        values.inputs_mut().copy_from_slice(&self.center);
        values.compute(0..if second { 1 + n } else { 1 });
        self.value = *values.output(0);
        self.terms.clear();
        if second {
            self.terms.extend((0..n).map(|row| linear(values, row)));
        }
        let stage_length = if staged { 1 } else { n.max(1) };
        for start in (0..n).step_by(stage_length) {
            let stage = start..start + stage_length;
            values.inputs_mut()[stage.clone()].copy_from_slice(&x[stage.clone()]);
            if let (true, Some(entries)) = (second, entries) {
                values.compute(0..1 + n + entries.len());
                let found = entries.iter().zip(values.outputs().skip(1 + n));
                self.terms.extend(found.filter(|(entry, _)| stage.contains(&entry.1)).map(
                    |(&(row, column), &entry)| {
                        let coefficient = if row == column { entry * 0.5 } else { entry };
                        Term { coefficient, row, column: Some(column) }
                    },
                ));
            } else {
                values.compute(0..1 + stage.end);
                self.terms.extend(stage.map(|row| linear(values, row)));
            }
        }
        !self.value.is_empty() && self.terms.iter().all(|term| !term.coefficient.is_empty())
    }

    /// The second-order Taylor form, where it applies.
    pub fn enclose(&mut self, x: &[Interval]) -> Option<Interval> {
        self.natural(x);
        self.expand(x, true, false)
            .then(|| self.terms.iter().fold(self.value, |sum, term| sum + term.range(&self.steps)))
    }
}
