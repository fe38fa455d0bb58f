//! Kearfott's boundary flags and peeling (definitions 4.2 to 4.4).
//!
//! The flags are not stored but read off a box's sides. For that, each face is peeled off as a
//! slab one unit in the last place (ulp) thick, so that the rest of the box does not touch it.

mod gauss_seidel;
mod point_newton;
mod tally;

pub(super) use gauss_seidel::ReducedNewton;
pub use gauss_seidel::Strategy;
pub(super) use point_newton::PointNewton;
pub use tally::{Counters, Tally};

use infimum_expr::Variable;
use infimum_interval::{Interval, lanes_of};
use infimum_search::{Boxes, Context, Reason, Step, Task};

/// At zero, one ulp is a subnormal number, on which arithmetic is slow.
const THINNEST_SLAB: f64 = 1e-100;

/// Where a side lies in its variable's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flags {
    /// It reaches from a face into the interior: `p` is false.
    Unpeeled,
    /// It lies in the slab of a face, and the variable is a parameter: `s` is true.
    OnFace,
    /// It lies strictly between the faces. `l` and `u` say whether it ends at their slabs.
    Free { lower: bool, upper: bool },
}

/// Where the slab of the lower face ends, and where that of the upper face begins.
fn interior(variable: &Variable) -> (f64, f64) {
    let beyond = |end: f64| end.next_up().max(end + THINNEST_SLAB);
    let from = variable.lower().map_or(f64::NEG_INFINITY, |face| beyond(face.hi()));
    (from, variable.upper().map_or(f64::INFINITY, |face| -beyond(-face.lo())))
}

fn flags(task: &Task, sides: &[Interval]) -> Vec<Flags> {
    let one = |(variable, side): (&Variable, &Interval)| match interior(variable) {
        (from, to) if side.hi() <= from || side.lo() >= to => Flags::OnFace,
        (from, to) if side.lo() < from || side.hi() > to => Flags::Unpeeled,
        (from, to) => Flags::Free { lower: side.lo() == from, upper: side.hi() == to },
    };
    task.variables().iter().zip(sides).map(one).collect()
}

/// Steps 2 and 3 of algorithm 4.7: peels the first side that needs it, or else takes a Newton step.
/// The three parts of a peeled box cover it.
#[derive(Clone, Debug)]
pub(super) struct Peel {
    newton: ReducedNewton,
    tally: Option<Tally>,
}

impl Peel {
    pub fn before(newton: ReducedNewton, tally: Option<Tally>) -> Self {
        Self { newton, tally }
    }
}

impl Step for Peel {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let mut counters = Counters::default();
        for lane in lanes_of(boxes.alive()) {
            counters.newton_calls += 1;
            let flags = flags(context.task(), &boxes.lane(lane));
            match flags.iter().position(|&flags| flags == Flags::Unpeeled) {
                Some(index) => peel(boxes, lane, index, &context.task().variables()[index]),
                None => self.newton.apply(boxes, lane, &flags, context, &mut counters),
            }
        }
        self.tally.iter().for_each(|tally| tally.add(counters));
    }
}

fn peel(boxes: &mut Boxes, lane: usize, index: usize, variable: &Variable) {
    let (mut sides, (from, to)) = (boxes.lane(lane), interior(variable));
    let side = sides[index];
    let parts =
        [(from, to), (side.lo(), from), (to, side.hi())].into_iter().filter(|(lo, hi)| lo < hi);
    let mut parts = parts.map(|(lo, hi)| side.intersect(Interval::new(lo, hi)));
    let Some(kept) = parts.next() else { return };
    for part in parts {
        sides[index] = part;
        boxes.spawn(lane, sides.clone());
    }
    sides[index] = kept;
    boxes.narrow_lane(lane, &sides, Reason::Contraction);
    boxes.revisit(1 << lane);
}
