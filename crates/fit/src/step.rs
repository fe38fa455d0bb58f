//! The step that searches a fit.

use crate::descent::Descent;
use crate::futility::Futility;
use crate::level::Level;
use crate::model::Model;
use crate::proposals::Proposals;
use crate::sample::Propagation;
use crate::squares::Squares;
use crate::stages::{Findings, Stages, stage_ends};
use crate::variables::{Variables, bounded_lanes};
use crate::{cut, rank};
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Interval, Lanes, Mask, Number, lanes_of};
use infimum_search::{Boxes, Context, Reason, Step, Task};

/// Compiling takes the memory of about this many tasks for a while, and the work of this many
/// evaluations of the gradient.
const COPIES: usize = 4;
const COMPILING: u64 = 100;
/// Once the relaxation's error is below this share of the level, the other steps join in. Their
/// bounds are of higher order.
const FINE: f64 = 0.003;
/// In choosing a cut, a linear parameter counts with its best value and this share of its greatest.
const OTHER_VALUES: f64 = 0.1;

/// Bounds, narrows and cuts the boxes of a least-squares fit. It goes before the steps of another
/// algorithm, and does nothing unless it [applies](Self::applies_to) and there is room.
///
/// It drops only points where the cost is undefined or above the best upper bound, and needs no
/// smoothness. The relaxation is used only on bounded boxes. An unbounded parameter that enters
/// linearly gets bounds where the basis functions are proved independent.
///
/// While its bound is coarse and cuts can mend that, it keeps the other steps off a box, unless
/// there are constraints or jumps, or the box may hold a singularity.
#[derive(Clone, Debug, Default)]
pub struct LeastSquares(Option<Option<Box<Fit>>>);

impl LeastSquares {
    /// Whether the cost is a constant and a sum of squares with positive weights, of which there
    /// are at least 4 and more than variables, in at most 32 variables.
    pub fn applies_to(task: &Task) -> bool {
        Squares::suits(task)
    }
}

impl Step for LeastSquares {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if let Some(fit) = self.0.get_or_insert_with(|| Fit::new(context).map(Box::new)) {
            fit.apply(boxes, context);
        }
    }
}

#[derive(Clone, Debug)]
struct Fit {
    constant: Interval,
    propagation: Propagation,
    stages: Stages,
    futility: Futility,
    proposals: Proposals,
}

impl Fit {
    fn new(context: &mut Context) -> Option<Self> {
        let task = context.task();
        let has_room = COPIES * task.shared_bytes() <= context.free_room();
        let mut squares = (has_room && Squares::suits(task)).then(|| Squares::of(task))??;
        let (domain, work) = (task.problem().outer_box(), task.value_work() + task.gradient_work());
        let futility = Futility::new(task);
        // The tapes of the descent and of the propagation are about as large as the task's.
        context.claim(task.shared_bytes()).then_some(())?;
        context.spend(COMPILING * work);
        let model = Model::best(&mut squares)?;
        let first = stage_ends(squares.residuals.len(), domain.len())[0];
        Some(Self {
            constant: squares.constant,
            stages: Stages::new(&squares.graph, &model, context)?,
            propagation: Propagation::new(&mut squares, first),
            futility,
            proposals: Proposals::new(Descent::new(&mut squares), domain),
        })
    }

    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let level = Level::new(self.constant, context.best());
        let widths: Vec<Lanes> = boxes.sides().iter().map(Batch::width).collect();
        let unbounded = self.propagation.narrow(boxes, level, context);
        // The other steps resolve some singularities, but only before the box is tiny. Cleared
        // denominators leave none.
        let singular = if self.stages.unknowns.divisors == 0 { unbounded } else { 0 };
        let to_cut = self.stages.unknowns.to_cut();
        let dependent = self.bound_free_parameters(boxes, level, context);
        if dependent != 0 {
            let blame = rank::blame(self.stages.first(), widths.len(), dependent);
            cut::choose(boxes, dependent, (to_cut, &blame), &widths, context);
        }
        let all = Variables::MAX >> (Variables::BITS as usize - widths.len());
        let lanes = boxes.alive() & bounded_lanes(boxes.sides(), all) & !dependent;
        let findings = (lanes != 0).then(|| self.stages.apply(boxes, lanes, level, context));
        if let Some(findings) = findings.flatten() {
            let (lanes, Findings { point, estimate, error }) = (lanes & boxes.alive(), &findings);
            self.proposals.note(point, *estimate, lanes);
            let size = |(x, side): (&Lanes, &Batch)| x.abs() + side.mag() * OTHER_VALUES;
            let sizes: Vec<Lanes> = point.iter().zip(boxes.sides()).map(size).collect();
            let blame = self.stages.blame(&sizes, level);
            let coarse = lanes & !lanes_where(error.simd_lt(Lanes::splat(FINE * level.squares)));
            let last = (&mut self.stages, &findings);
            let futile = self.futility.lanes((boxes, coarse), last, level, context);
            let has_constraints = context.task().problem().is_constrained();
            let own = if has_constraints { coarse } else { lanes };
            cut::choose(boxes, own & !futile, (to_cut, &blame), &widths, context);
            if !has_constraints && !self.futility.has_jumps {
                boxes.set_aside(coarse & !futile & !singular, *estimate + self.constant.mid());
            }
        }
        self.proposals.descend(level.squares, context);
    }

    /// Bounds the linear parameters that have no bounds worth the name. Returns the lanes where that
    /// fails although the other parameters are bounded, so that cutting those may help.
    fn bound_free_parameters(
        &mut self,
        boxes: &mut Boxes,
        level: Level,
        context: &mut Context,
    ) -> Mask {
        let (linear, to_cut) = (self.stages.unknowns.linear, self.stages.unknowns.to_cut());
        let (sample, mut dependent, mut has_run) = (self.stages.first(), 0, false);
        for lane in lanes_of(boxes.alive() & bounded_lanes(boxes.sides(), to_cut)) {
            let sides = boxes.lane(lane);
            let free = rank::free_parameters(&sides, linear & !to_cut);
            if free.is_empty() {
                continue;
            } else if !std::mem::replace(&mut has_run, true) {
                context.spend(sample.forms.run(boxes.sides()));
            }
            // The bounds need a level, and so a first point.
            let near = |side: &Interval| if side.mag() <= rank::HUGE { side.mid() } else { 1.0 };
            let start: Vec<Lanes> = sides.iter().map(|side| Lanes::splat(near(side))).collect();
            self.proposals.note(&start, Lanes::splat(f64::INFINITY), 1);
            context.spend((sample.formulas * free.len() * 4) as u64);
            let enclose = || rank::enclose(sample, (&sides, lane), &free, level.squares);
            let Some(bounds) = level.squares.is_finite().then(enclose).flatten() else {
                dependent |= 1 << lane;
                continue;
            };
            for (&variable, side) in free.iter().zip(bounds) {
                boxes.narrow(variable, &Batch::constant(side), 1 << lane, Reason::Bound);
            }
        }
        dependent
    }
}
