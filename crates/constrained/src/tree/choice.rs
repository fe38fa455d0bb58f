//! Choosing a cut by reliability branching (Achterberg, Koch and Martin 2005).

use super::history::{History, Origin};
use super::targets;
use infimum_interval::Interval;
use infimum_lifted::{Effort, Node, Relaxation, Verdict};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Context, Task};

/// A pseudo-cost is trusted after this many gains: of a spatial cut, and of a fractional integer.
const RELIABLE: [f64; 2] = [3.0, 2.0];
/// Looking ahead ends after this many candidates that are no better.
const LOOKAHEAD: usize = 6;
/// It gets this share of the work, and this much more.
const LOOKAHEAD_SHARE: f64 = 0.4;
const LOOKAHEAD_WORK: u64 = 20 * MILLISECOND;
/// A gain counts as at least this share of the greatest, so that a 0 does not hide the other part's.
const LEAST_GAIN: f64 = 1e-3;
/// A plunge goes up from this fraction, as a 1 decides more than a 0 in most models.
const ROUND_UP: f64 = 0.3;
/// The weight of the terms' relative errors, beside their errors times their multipliers.
const RELATIVE_BLAME: f64 = 0.6;
/// A continuous variable is cut this far from the solution toward the middle.
const PULL: f64 = 0.6;
/// A side that is this many times wider than its solution is large is cut near that.
const VAST: f64 = 1e5;
/// With no upper bound, the gap is taken as at least this: relative, and absolute.
const LEAST_GAP: [f64; 2] = [1e-6, 1e-9];

pub(super) enum Choice {
    /// Both parts of some cut are empty.
    Empty,
    /// One part of some cut was empty, and the node is now the other.
    Narrowed,
    /// The parts, the more promising first.
    Parts(Vec<(Node, Origin)>),
    /// No variable is worth cutting.
    Nothing,
}

/// A way to cut, and the gains that are expected of it.
#[derive(Clone, Copy)]
struct Candidate {
    sides: [Interval; 2],
    origins: [Origin; 2],
    gains: [f64; 2],
    /// The part to try first.
    first: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Chooser {
    pub history: History,
    is_integer: Vec<bool>,
    /// The work of looking ahead.
    work: u64,
}

impl Chooser {
    pub fn new(task: &Task) -> Self {
        let is_integer = task.variables().iter().map(|variable| variable.is_integer()).collect();
        Self { history: History::new(task.dimension()), is_integer, work: 0 }
    }

    /// Whatever it chooses, the parts hold every feasible point of `node`: they share their cut, or
    /// leave out only fractions of a variable that is whole.
    pub fn choose(
        &mut self,
        relaxation: &mut Relaxation,
        node: &mut Node,
        verdict: Verdict,
        context: &mut Context,
    ) -> Choice {
        let mut candidates = self.candidates(relaxation, node, verdict, context.best());
        let floor = LEAST_GAIN
            * candidates.iter().map(|one| one.gains[0].max(one.gains[1])).fold(1e-100, f64::max);
        let score = |gains: [f64; 2]| gains[0].max(floor) * gains[1].max(floor);
        candidates.sort_by(|a, b| score(b.gains).total_cmp(&score(a.gains)));
        context.spend(relaxation.take_work());
        let mut chosen: Option<(Candidate, Option<[Node; 2]>)> = None;
        let mut failures = 0;
        for &(mut candidate) in &candidates {
            let mut parts = None;
            if verdict == Verdict::Solved
                && candidates.len() > 1
                && self.is_worth_a_look(&candidate, context)
            {
                let Some(nodes) = candidate.parts(node) else { continue };
                match self.look_ahead(relaxation, &mut candidate, nodes, context) {
                    [None, None] => return Choice::Empty,
                    [Some(left), None] | [None, Some(left)] => {
                        *node = left;
                        return Choice::Narrowed;
                    }
                    [Some(lower), Some(upper)] => {
                        node.raise(lower.lower().min(upper.lower()));
                        parts = Some([lower, upper]);
                    }
                }
            }
            if chosen.as_ref().is_none_or(|(best, _)| score(candidate.gains) > score(best.gains)) {
                (chosen, failures) = (Some((candidate, parts)), 0);
            } else {
                failures += 1;
                if failures >= LOOKAHEAD {
                    break;
                }
            }
        }
        let Some((candidate, parts)) = chosen else { return Choice::Nothing };
        let Some([lower, upper]) = parts.or_else(|| candidate.parts(node)) else {
            return Choice::Nothing;
        };
        let mut parts = vec![(lower, candidate.origins[0]), (upper, candidate.origins[1])];
        parts.swap(0, candidate.first);
        Choice::Parts(parts)
    }

    fn is_worth_a_look(&self, candidate: &Candidate, context: &Context) -> bool {
        let is_unknown = |&origin: &Origin| {
            self.history.count(origin) < RELIABLE[usize::from(origin.is_fractional)]
        };
        candidate.origins.iter().any(is_unknown)
            && (self.work as f64) < LOOKAHEAD_SHARE * context.work() as f64 + LOOKAHEAD_WORK as f64
    }

    /// Strong branching: solves both parts to learn their gains, and returns those that are not empty.
    fn look_ahead(
        &mut self,
        relaxation: &mut Relaxation,
        candidate: &mut Candidate,
        [lower, upper]: [Node; 2],
        context: &mut Context,
    ) -> [Option<Node>; 2] {
        let parts = [(0, lower), (1, upper)].map(|(part, mut node)| {
            let origin = candidate.origins[part];
            let effort = if origin.is_fractional { Effort::Glance } else { Effort::Usual };
            let verdict = relaxation.solve(&mut node, targets(context), effort);
            candidate.gains[part] =
                self.history.record(origin, verdict, relaxation, context.best());
            (verdict != Verdict::Empty).then_some(node)
        });
        let work = relaxation.take_work();
        self.work += work;
        context.spend(work);
        parts
    }

    /// The fractional integers, or else the variables of the terms that are violated.
    fn candidates(
        &self,
        relaxation: &mut Relaxation,
        node: &Node,
        verdict: Verdict,
        best: f64,
    ) -> Vec<Candidate> {
        let objective = if verdict == Verdict::Solved { relaxation.objective() } else { f64::NAN };
        let candidate = |variable: usize,
                         sides: [Interval; 2],
                         is_fractional: bool,
                         distances: [f64; 2],
                         first: usize| {
            let origins = [0, 1].map(|part| Origin {
                variable,
                part,
                is_fractional,
                distance: distances[part],
                objective,
            });
            Candidate {
                sides,
                origins,
                gains: origins.map(|origin| self.history.expected(origin)),
                first,
            }
        };
        let fractional = relaxation.fractional().filter_map(|variable| {
            let x = relaxation.point()[variable];
            let distances = [x - x.floor(), x.ceil() - x];
            Some(candidate(
                variable,
                whole_parts(node.bounds()[variable], x)?,
                true,
                distances,
                usize::from(distances[0] > ROUND_UP),
            ))
        });
        let fractional: Vec<Candidate> = fractional.collect();
        if !fractional.is_empty() {
            return fractional;
        }
        let blame = relaxation.blame(node);
        let totals =
            blame.iter().fold([0.0; 2], |totals, own| [totals[0] + own[0], totals[1] + own[1]]);
        let gap = if (best - objective).is_finite() {
            best - objective
        } else {
            totals[0].max(LEAST_GAP[0] * objective.abs()).max(LEAST_GAP[1])
        };
        let spatial = blame.iter().enumerate().filter(|(_, own)| own[1] > 0.0).filter_map(
            |(variable, own)| {
                let (side, x) = (node.bounds()[variable], relaxation.point()[variable]);
                let sides = if self.is_integer[variable] {
                    whole_parts(side, x.round() + if x.round() > side.mid() { -0.5 } else { 0.5 })?
                } else {
                    side.split_at(cut_point(side, x)?)
                };
                let share = own[0] / totals[0].max(1e-300) + RELATIVE_BLAME * own[1] / totals[1];
                Some(candidate(
                    variable,
                    sides,
                    false,
                    [share * gap.min(totals[0].max(LEAST_GAIN * gap)); 2],
                    usize::from(x > sides[0].hi()),
                ))
            },
        );
        spatial.collect()
    }
}

impl Candidate {
    fn parts(&self, node: &Node) -> Option<[Node; 2]> {
        let [mut lower, mut upper] = [node.clone(), node.clone()];
        let variable = self.origins[0].variable;
        (lower.narrow(variable, self.sides[0]) && upper.narrow(variable, self.sides[1]))
            .then_some([lower, upper])
    }
}

/// The whole numbers of `side` below `x` and above it, if there are both and `x` is none.
fn whole_parts(side: Interval, x: f64) -> Option<[Interval; 2]> {
    let parts = [Interval::new(side.lo(), x.floor()), Interval::new(x.ceil(), side.hi())];
    (x.floor() < x.ceil() && side.contains(x))
        .then_some(parts)
        .filter(|parts| parts.iter().all(|part| !part.is_empty()))
}

/// Between `x` and the middle, so that the solution is cut off and neither part is a sliver.
fn cut_point(side: Interval, x: f64) -> Option<f64> {
    let cut = match side.is_bounded() && side.width() < VAST * x.abs().max(1.0) {
        true => (1.0 - PULL) * x + PULL * side.mid(),
        false if x - side.lo() > side.hi() - x => x - x.abs().max(1.0),
        false => x + x.abs().max(1.0),
    };
    (side.lo() < cut && cut < side.hi()).then_some(cut).or_else(|| side.cut_point())
}
