//! No side is left uncut for ever.
//!
//! Each rule for the cut weighs the sides by an estimate, and an estimate can stay large for a side
//! that has long been narrow: a derivative's enclosure that the other sides keep wide, say.

use crate::{Boxes, Task};

/// A side starves if it is this many times as wide as the chosen one while the lower bound is stuck.
const WHILE_STUCK: f64 = 1e3;
/// Otherwise the chosen side may need to be far narrower, as across a steep valley.
const WHILE_RISING: f64 = 1e9;

impl Boxes {
    /// The widest of `candidates` in `lane`, if it should be cut in place of the `chosen` one. They
    /// must all be wide enough to cut.
    ///
    /// That is so at every second depth while it is far wider. So in a sequence of boxes that never
    /// ends, each candidate's width goes to 0 with that of the chosen ones.
    pub fn starved(
        &self,
        lane: usize,
        chosen: usize,
        candidates: impl Iterator<Item = usize>,
        task: &Task,
    ) -> Option<usize> {
        let width = |variable: usize| {
            let (side, domain) =
                (self.sides()[variable].lane(lane), task.variables()[variable].outer());
            (side.hi() - side.lo()) / side.mag().max(1.0).min(domain.hi() - domain.lo())
        };
        let is_stuck = self.lower().as_array()[lane] <= self.inherited.as_array()[lane];
        let least = width(chosen) * if is_stuck { WHILE_STUCK } else { WHILE_RISING };
        // No width is above 2, so most boxes need no look at the other sides.
        (self.depth(lane) % 2 == 1 && least < 2.0).then_some(())?;
        let starved = candidates.filter(|&variable| width(variable) > least);
        starved.max_by(|&a, &b| width(a).total_cmp(&width(b)))
    }
}

#[test]
fn a_rule_that_always_picks_one_side_does_not_starve_the_other() {
    use crate::steps::{Midpoint, Natural, Splitter};
    use crate::{Algorithm, Context, Goal, Pace, Search, Step};
    use infimum_expr::{Problem, Stop};
    use infimum_interval::{Interval, LANES, Number};

    #[derive(Clone)]
    struct Stubborn;

    impl Step for Stubborn {
        fn apply(&mut self, boxes: &mut Boxes, _: &mut Context) {
            boxes.preferred = [Some(0); LANES];
        }
    }

    // Only boxes at x = 0 stay, and x can be halved a thousand times. The bound needs y narrow.
    let problem =
        Problem::minimize([Interval::new(0.0, 1.0); 2], |x| x[0] * 1e9 + x[1] * 2.0 - x[1].abs());
    let algorithm = Algorithm::new().splitter(Splitter::Smear);
    let algorithm = algorithm.step(|_| Natural).step(|_| Midpoint).step(|_| Stubborn);
    let mut search =
        Search::new(Task::new(problem.unwrap()), std::sync::Arc::new(algorithm.into()));
    search.context().try_point(&[0.0, 0.0]);
    search.advance(Goal::gap(0.1), &Pace { boxes: 1000, ..Pace::unlimited(&Stop::new()) });
    assert!(search.minimum().lo() >= -0.1, "{}", search.minimum());
}
