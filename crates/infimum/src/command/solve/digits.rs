//! The option `--digits`: the answer refined with multiprecision intervals.

use crate::optimize::Report;
use crate::verify::Digits;
use crate::{Interval, Solution, Solver};
use std::sync::{Arc, atomic::AtomicBool};
use std::time::Instant;

/// The digits of the minimum, and of the coordinates of each box that is left.
pub struct Refined {
    value: Digits,
    boxes: Vec<Vec<Digits>>,
}

/// What ends a refinement early.
pub type Stop = (Arc<AtomicBool>, Option<Instant>);

impl Refined {
    /// Refines `solution`, which loses the boxes that prove to be worse and gains what is proved.
    #[cfg(feature = "mpfr")]
    pub fn of(
        count: u32,
        solver: &Solver,
        solution: &mut Solution,
        (cancel, deadline): Stop,
    ) -> Option<Self> {
        use crate::verify::Refiner;
        let refiner =
            deadline.into_iter().fold(Refiner::new(count).cancel_on(cancel), Refiner::deadline);
        let regions = solution.minimizers.iter().map(|minimizer| &minimizer.region);
        solution.problem().objective()?;
        let problem = solver.presolve(solution.problem()).ok()?;
        let refined = refiner.constrained_minimum(&problem, solution.minimum, regions)?;
        let mut boxes: Vec<Vec<Digits>> = Vec::new();
        let mut entries = refined.minimizers.into_iter();
        solution.minimizers.retain(|_| {
            entries.next().flatten().map(|entry| boxes.push(entry.coordinates)).is_some()
        });
        Some(Self { value: refined.value, boxes })
    }

    /// Without the feature the option is refused when it is read, so this is never reached.
    #[cfg(not(feature = "mpfr"))]
    pub fn of(_: u32, _: &Solver, _: &mut Solution, _: Stop) -> Option<Self> {
        None
    }

    /// The minimum in binary64.
    pub fn enclosure(&self) -> Interval {
        format!("[{}, {}]", self.value.lower, self.value.upper).parse().unwrap_or(Interval::ENTIRE)
    }

    pub fn add_to<'a>(&'a self, report: Report<'a>) -> Report<'a> {
        report.digits(&self.value, &self.boxes)
    }
}
