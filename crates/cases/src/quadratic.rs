//! The convex quadratic bound on the formula of one case, for the cases that keep coming back.
//!
//! On the jump of a fit, the mean value form needs thousands of boxes for the parameters that enter
//! linearly. This bound is exact in those.

use crate::jump::Pins;
use infimum_bound::ConvexQuadratic;
use infimum_expr::{Graph, NodeId, Problem, Tape};
use infimum_interval::{Batch, Enclosure, Mask, lanes_of};
use rustc_hash::FxHashMap;

/// A case gets its own bound once so many boxes were in it, which repays compiling that.
const PATIENCE: u32 = 8;
/// The work of compiling, for each node.
const COMPILE_WORK: u64 = 200;
/// The most cases that are counted, and the most bytes of all their bounds.
const MAX_CASES: usize = 256;
const MAX_BYTES: usize = 256 << 20;

#[derive(Clone, Debug, Default)]
struct Known {
    boxes: u32,
    model: Option<ConvexQuadratic>,
}

#[derive(Clone, Debug)]
pub(crate) struct Quadratics {
    /// Its graph holds the formula.
    problem: Problem,
    /// By the bits of the jumps' values.
    known: FxHashMap<Vec<u64>, Known>,
    /// The memory that the bounds may take, and that which they do.
    pub room: usize,
    pub bytes: usize,
    pub work: u64,
}

impl Quadratics {
    pub fn new(problem: &Problem) -> Self {
        Self { problem: problem.clone(), known: FxHashMap::default(), room: 0, bytes: 0, work: 0 }
    }

    /// Narrows `value`, which is that of the first output of `tape`, and `sides` to the points where
    /// the formula may be no greater. Returns those of `lanes` that had a bound.
    ///
    /// Conditions: the box is bounded, and each jump has one value.
    pub fn contract(
        &mut self,
        (tape, pins): (&Tape, Pins<'_>),
        sides: &mut [Batch],
        value: &mut Batch,
        lanes: Mask,
    ) -> Mask {
        let pinned = &pins.1[..pins.0.partition_point(|jump| jump.instruction < tape.prefix(1))];
        let lanes = sides.iter().fold(lanes, |all, side| all & side.bounded_lanes());
        let (mut left, mut done) =
            (pinned.iter().fold(lanes, |all, own| all & own.point_lanes()), 0);
        while let Some(lane) = lanes_of(left).next().filter(|_| !pinned.is_empty()) {
            let key = |lane: usize| pinned.iter().map(move |own| own.lane(lane).lo().to_bits());
            let alike = lanes_of(left).filter(|&other| key(other).eq(key(lane)));
            let alike = alike.fold(0, |all: Mask, other| all | 1 << other);
            left &= !alike;
            let Some(model) = self.model((tape, pins), key(lane).collect(), alike.count_ones())
            else {
                continue;
            };
            // One level serves all lanes, so it is the greatest.
            let level =
                lanes_of(alike).fold(f64::NEG_INFINITY, |top, own| top.max(value.lane(own).hi()));
            let range = model.enclose(sides);
            let (bound, lanes) = model.minimize(alike & !range.empty_lanes(), level);
            let bound = Batch::point(bound);
            let lanes = lanes & alike & bound.bounded_lanes();
            *value = value.meet(&bound.and_above()).select(lanes, value);
            let lanes = lanes & !value.empty_lanes();
            if lanes != 0 {
                for (side, narrower) in sides.iter_mut().zip(model.sublevel_set(level)) {
                    *side = side.meet(&narrower).select(lanes, side);
                }
            }
            (self.work, done) = (model.take_work() + self.work, done | alike);
        }
        done
    }

    /// The bound of the case with this `key`, if it is due now that so many more `boxes` are in it.
    fn model(
        &mut self,
        (tape, pins): (&Tape, Pins<'_>),
        key: Vec<u64>,
        boxes: u32,
    ) -> Option<&mut ConvexQuadratic> {
        if self.known.len() >= MAX_CASES {
            self.known.retain(|_, own| own.model.is_some());
            (self.known.len() < MAX_CASES || self.known.contains_key(&key)).then_some(())?;
        }
        let values = key.iter().map(|&bits| f64::from_bits(bits));
        let jumps =
            pins.0.iter().map(|jump| tape.instruction_nodes()[jump.instruction]).zip(values);
        let known = self.known.entry(key.clone()).or_default();
        let was_due = known.boxes >= PATIENCE;
        known.boxes = known.boxes.saturating_add(boxes);
        if !was_due && known.boxes >= PATIENCE && self.bytes < self.room.min(MAX_BYTES) {
            let root = tape.instruction_nodes()[tape.prefix(1) - 1];
            let (graph, formula) = specialized(self.problem.graph(), root, &jumps.collect());
            self.work += COMPILE_WORK * tape.prefix(1) as u64;
            known.model = ConvexQuadratic::new(&graph, tape.variables(), formula, |bytes| {
                let fits = self.bytes + bytes <= self.room;
                self.bytes += if fits { bytes } else { 0 };
                fits
            });
        }
        known.model.as_mut()
    }
}

/// `root` on a graph of its own, with these values for some nodes.
fn specialized(source: &Graph, root: NodeId, values: &FxHashMap<NodeId, f64>) -> (Graph, NodeId) {
    let (mut graph, mut copies) = (source.clone(), FxHashMap::<NodeId, NodeId>::default());
    for id in source.reachable(&[root]) {
        let copy = match values.get(&id) {
            Some(&value) => graph.float(value),
            None => graph.with_copies(id, |x| copies[&x]),
        };
        copies.insert(id, copy);
    }
    (graph, copies[&root])
}
