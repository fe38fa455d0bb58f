//! The `.sol` file, in which a solver answers.

use super::NlHeader;
use crate::text::printable;
use std::ops::Range;

/// How a solver ended, as AMPL's `solve_result_num` says it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolveCode {
    /// The point is optimal.
    Solved = 0,
    /// No point satisfies the constraints.
    Infeasible = 200,
    /// The objective has no bound.
    Unbounded = 300,
    /// A limit stopped the solver.
    Limit = 400,
    /// The solver could not do the job.
    Failure = 500,
}

/// For each row of a `.nl` file, the constraints that it became.
#[derive(Clone, Debug)]
pub struct NlRows(pub(super) Vec<Range<usize>>);

impl NlRows {
    /// The dual value of each row, given that of each constraint of the problem. A range has the
    /// sum of those of its two sides. Panics if a constraint has none.
    pub fn duals(&self, duals: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| duals[row.clone()].iter().sum::<f64>() + 0.0).collect()
    }
}

impl NlHeader {
    /// The text of the `.sol` file, which serves for a binary `.nl` file too. It has no dual values.
    ///
    /// `message` is shown to the user. `point` is written so that it reads back exactly, and without
    /// any [switches](super::NlModel::switches) at its end.
    ///
    /// # Panics
    /// If `point` lacks a value for a variable.
    pub fn solution(&self, message: &str, code: SolveCode, point: Option<&[f64]>) -> String {
        self.solution_with_duals(message, code, point, None)
    }

    /// As [`solution`](Self::solution), with the [dual values of the rows](NlRows::duals).
    ///
    /// # Panics
    /// Also if `duals` does not have one value for each row.
    pub fn solution_with_duals(
        &self,
        message: &str,
        code: SolveCode,
        point: Option<&[f64]>,
        duals: Option<&[f64]>,
    ) -> String {
        assert!(duals.is_none_or(|duals| duals.len() == self.constraints), "one value a row");
        assert!(point.is_none_or(|point| point.len() >= self.variables), "one value a variable");
        let point = point.map(|point| &point[..self.variables]);
        // An empty line ends the message, and some readers look for `Options` instead.
        let message = message.lines().map(printable).filter(|line| !line.trim().is_empty());
        let disarm = |line: String| {
            if line.trim().starts_with("Options") { format!("({line})") } else { line }
        };
        let mut lines: Vec<String> = message.map(disarm).collect();
        if lines.is_empty() {
            lines.push(format!("{code:?}"));
        }
        // Readers insist on this block, and on two options in it.
        let options = if self.options.len() < 2 { &[1, 1, 0] } else { &self.options[..] };
        let count = options.len() + 2 * usize::from(self.bound_tolerance.is_some());
        lines.extend([String::new(), "Options".into(), count.to_string()]);
        lines.extend(options.iter().map(i32::to_string));
        let (point, duals) = (point.unwrap_or_default(), duals.unwrap_or_default());
        lines.extend(
            [self.constraints, duals.len(), self.variables, point.len()].map(|n| n.to_string()),
        );
        lines.extend(
            self.bound_tolerance.iter().chain(duals).chain(point).map(|x| format!("{x:?}")),
        );
        lines.push(format!("objno 0 {}\n", code as i32));
        lines.join("\n")
    }
}
