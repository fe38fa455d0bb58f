//! What a search proves.

use crate::{Counts, Diagnosis, Discarded, Limit};
use infimum_expr::{Problem, Sense};
use infimum_interval::{Interval, IntervalBox};
use std::fmt;
use std::time::Duration;

/// How a search ended. The enclosures of a [`Solution`] hold in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The tolerances are met.
    Optimal,
    /// It is proved that no point is feasible.
    Infeasible,
    /// No finite bound could be had, and values beyond `1e300` in size were proved.
    Unbounded,
    /// The search stopped before the tolerances were met.
    Limit(Limit),
}

impl Status {
    /// The word for it in a report.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit(_) => "limit",
        }
    }
}

/// Prints `optimal`, `infeasible`, `unbounded`, or `limit` and its cause.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(limit) => f.pad(&format!("limit ({limit})")),
            _ => f.pad(self.name()),
        }
    }
}

/// A box that may hold global minimizers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimizer {
    /// The box.
    pub region: IntervalBox,
    /// Whether it is proved to hold exactly one local minimizer. With integer variables, the
    /// points near one are those with the same integers.
    pub unique: bool,
}

/// The minimizers in a group of variables that is independent of the others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Factor {
    /// The indices of the variables, in increasing order.
    pub variables: Vec<usize>,
    /// Boxes in those variables.
    pub minimizers: Vec<Minimizer>,
}

/// For each of [`Problem::constraints`], how fast the optimum changes as the constraint's right
/// side rises, with the integers held. That is AMPL's convention.
///
/// They are the Lagrange multipliers at the minimizer nearest to [`Solution::best_point`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Duals {
    /// The middles of the enclosures, or else estimates, which prove nothing.
    pub values: Vec<f64>,
    /// Proved enclosures, if that minimizer is [`unique`](Minimizer::unique) and the normals of the
    /// constraints and bounds that may be tight at it are independent.
    pub enclosures: Option<Vec<Interval>>,
}

/// The boxes of a traced search, for pictures and tables.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// The first 200,000 boxes that each thread discarded, in order.
    pub discarded: Vec<Discarded>,
    /// The boxes that were left, before they were joined into clusters.
    pub remaining: Vec<IntervalBox>,
}

/// The proved answer to a problem. When maximizing, read "maximum" and "maximizer".
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the search ended.
    pub status: Status,
    /// Why it stopped short and what to try, if the status is a limit.
    pub diagnosis: Option<Diagnosis>,
    /// Whether the objective was minimized or maximized.
    pub sense: Sense,
    /// How far equalities were relaxed; 0 if they are exact.
    pub eq_tol: f64,
    /// How far all constraints were relaxed; 0 if they were not.
    pub feas_tol: f64,
    /// Whether the problem is infeasible by no more than a few rounding errors in its numbers.
    pub near_miss: bool,
    /// Where the problem that was solved may differ from what its author expects.
    pub notes: Vec<String>,
    /// Contains the infimum of the objective. It is empty if the problem is infeasible.
    pub minimum: Interval,
    /// The point where the best bound was proved. Where no binary64 number lies between a
    /// variable's bounds, it holds the nearest. Under equalities, a feasible point is proved to
    /// exist in a tiny box around it. It may be rounded from a better real point, as at a cusp.
    pub best_point: Option<Vec<f64>>,
    /// Boxes that together contain every global minimizer. No two touch.
    pub minimizers: Vec<Minimizer>,
    /// The dual value of each constraint, if the status is optimal and multipliers were found.
    pub duals: Option<Duals>,
    /// Whether there were too many boxes to list, so that some were merged into larger ones.
    pub merged: bool,
    /// If the variables fall into independent groups, the minimizers of each. Their product is
    /// what `minimizers` lists, or covers if it is merged.
    pub factors: Vec<Factor>,
    /// How many boxes were left before they were joined into clusters.
    pub boxes_left: usize,
    /// How much was done.
    pub counts: Counts,
    /// How long it took.
    pub elapsed: Duration,
    /// The boxes, if [`Solver::trace`](crate::Solver::trace) asked for them.
    pub trace: Option<Trace>,
    pub(crate) subject: Subject,
}

impl Solution {
    /// The problem that this is the answer to.
    pub fn problem(&self) -> &Problem {
        &self.subject.0
    }

    /// The coordinate of [`best_point`](Self::best_point) for the variable with this name.
    pub fn value_of(&self, name: &str) -> Option<f64> {
        self.best_point.as_ref()?.get(self.problem().index_of(name)?).copied()
    }
}

/// The problem of a solution. It plays no part in comparing two solutions.
#[derive(Clone)]
pub(crate) struct Subject(pub Problem);

impl PartialEq for Subject {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
