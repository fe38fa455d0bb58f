//! Bounding boxes on a few points first, and on more where that promises to pay.

use crate::level::Level;
use crate::model::{Model, Unknowns};
use crate::relaxation::{Outcome, Relaxation, point_bytes, relaxation};
use crate::sample::Sample;
use infimum_expr::Graph;
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, Number};
use infimum_search::{Boxes, Context, Reason};

/// The first stage has at least this many points, and twice as many as there are variables.
const LEAST_POINTS: usize = 16;
/// Each stage has this many times the points of the one before.
const GROWTH: usize = 3;
/// All points may drop a box whose bound, scaled to them, is above this share of the level.
const PROMISING: f64 = 0.7;
/// The next stage runs for this many such boxes. A single one is cheaper to cut.
const ENOUGH_BOXES: u32 = 2;
/// It also runs for a box whose error is below this share of the level, since a cut gains it little.
const ACCURATE: f64 = 0.1;

/// How many points each stage ends with, when there are `count` in `dimension` variables.
pub(crate) fn stage_ends(count: usize, dimension: usize) -> Vec<usize> {
    let least = LEAST_POINTS.max(2 * dimension);
    let fewer = |&count: &usize| Some(count / GROWTH).filter(|&fewer| fewer >= least);
    let mut ends: Vec<usize> = std::iter::successors(Some(count), fewer).collect();
    ends.reverse();
    ends
}

/// What the last stage of a batch found, scaled to all points.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    /// The relaxation's minimizer.
    pub point: Vec<Lanes>,
    /// A guess of the sum of squares there.
    pub estimate: Lanes,
    /// The sum of squares of what the relaxation leaves open there.
    pub error: Lanes,
}

/// The relaxation of a model, and its samples.
#[derive(Clone, Debug)]
pub(crate) struct Stages {
    pub unknowns: Unknowns,
    samples: Vec<Sample>,
    /// How many points there are, also beyond the samples that had room.
    count: usize,
    /// How many samples the last batch went through.
    reached: usize,
    relaxation: Box<dyn Relaxation>,
}

impl Stages {
    /// Compiles as many stages as there is room for; `None` if that is none.
    pub fn new(graph: &Graph, model: &Model, context: &mut Context) -> Option<Self> {
        let (unknowns, count, mut start) = (model.unknowns.clone(), model.points.len(), 0);
        let sample = |end: usize| {
            let places = std::mem::replace(&mut start, end)..end;
            let rows = places.len() * point_bytes(&unknowns);
            Sample::new(graph, model, places, |bytes| context.claim(bytes + rows))
        };
        let samples: Vec<Sample> =
            stage_ends(count, unknowns.variables).into_iter().map_while(sample).collect();
        let relaxation = relaxation(&unknowns);
        (!samples.is_empty()).then_some(Self { unknowns, samples, count, reached: 0, relaxation })
    }

    /// The sample of the first stage.
    pub fn first(&mut self) -> &mut Sample {
        &mut self.samples[0]
    }

    /// Bounds and narrows the boxes in `lanes`, which must be bounded. `None` if none is left.
    pub fn apply(
        &mut self,
        boxes: &mut Boxes,
        mut lanes: Mask,
        level: Level,
        context: &mut Context,
    ) -> Option<Findings> {
        let mut last = None;
        for (stage, sample) in self.samples.iter_mut().enumerate() {
            self.reached = stage + 1;
            let work = sample.forms.run(boxes.sides());
            self.relaxation.add(sample, boxes.sides());
            let Outcome { bound, estimate, error } = self.relaxation.solve(lanes, level.squares);
            context.spend(work + self.relaxation.take_work());
            level.raise(boxes, bound, lanes);
            lanes &= boxes.alive();
            let scale = self.count as f64 / sample.places.end as f64;
            last = Some([estimate * scale, error * scale]);
            let share = |share: f64| Lanes::splat(share * level.squares / scale);
            let promising = lanes & lanes_where(bound.simd_gt(share(PROMISING)));
            let accurate = lanes & lanes_where(error.simd_lt(share(ACCURATE)));
            if accurate == 0 && promising.count_ones() < ENOUGH_BOXES {
                break;
            }
        }
        let [estimate, error] = last.filter(|_| lanes != 0)?;
        let mut point = Vec::new();
        for variable in 0..self.unknowns.variables {
            let [centre, radius] = self.samples[0].forms.scale(variable);
            point.push(centre + radius * self.relaxation.coordinate(variable));
            let allowed = self.relaxation.allowed(variable, lanes & boxes.alive(), level.squares);
            let allowed = allowed.meet(&Batch::constant(Interval::new(-1.0, 1.0)));
            let side = Batch::point(centre) + Batch::point(radius) * allowed;
            boxes.narrow(variable, &side, lanes, Reason::Bound);
        }
        context.spend(self.relaxation.take_work());
        (lanes & boxes.alive() != 0).then_some(Findings { point, estimate, error })
    }

    /// The [error](Findings::error) that the last batch would have if its boxes were these
    /// `points`. That ends its relaxation.
    pub fn error_at(&mut self, points: &[Batch], level: Level, context: &mut Context) -> Lanes {
        for sample in &mut self.samples[..self.reached] {
            context.spend(sample.forms.run(points));
            self.relaxation.add(sample, points);
        }
        context.spend(self.relaxation.take_work());
        let scale = self.count as f64 / self.samples[self.reached - 1].places.end as f64;
        self.relaxation.error_at_centre(level.squares) * scale
    }

    /// How much each variable's width costs the last relaxation, where the linear parameters have
    /// these `sizes`. The first sample tells that as well as all would.
    pub fn blame(&mut self, sizes: &[Lanes], level: Level) -> Vec<Lanes> {
        let mut blame = vec![Lanes::ZERO; self.unknowns.variables];
        let noise = (level.squares.clamp(1e-200, 1e200) / self.count as f64).sqrt();
        self.relaxation.blame(&mut self.samples[0], sizes, noise, &mut blame);
        blame
    }
}
