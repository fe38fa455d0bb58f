//! The linear relaxation: a lower bound, and the least and greatest value of each variable.

use crate::linear::LinearModel;
use crate::terms::Terms;
use crate::{Constraints, OPERATIONS_PER_WORK};
use infimum_expr::Stop;
use infimum_interval::{Batch, Enclosure, LANES, Lanes, Mask, lanes_of};
use infimum_lp::{DenseProgram, Outcome};
use infimum_search::Task;
use infimum_search::{Boxes, Context, Reason};

/// A dense table with more entries than this costs more than its bound is worth.
const MAX_ENTRIES: usize = 250_000;
/// Stands for a missing bound of a scaled column.
const FAR: f64 = 1e4;
/// Tilts the objective so that rounding cannot turn a slope toward a missing bound.
const NUDGE: f64 = 1e-12;
/// Rows are scaled to size 1. Below this size, that could overflow.
const LEAST_ROW_SIZE: f64 = 1e-280;
/// Above this size, it could underflow.
const GREATEST_ROW_SIZE: f64 = 1e280;

/// The most work on tightening one batch.
const TIGHTENING_WORK: u64 = 20 * infimum_search::effort::MILLISECOND;
/// An end of a scaled column that a solution has come this near is not worth tightening.
const NEAR: f64 = 0.1;

/// The linear program of one lane. Column `i` is `(x[i] - centre) / scales[i]`.
#[derive(Clone, Debug, Default)]
struct Program {
    simplex: DenseProgram,
    bounds: Vec<[f64; 2]>,
    /// The function of each row, and the factor that it was scaled by.
    rows: Vec<(usize, f64)>,
    nudges: Vec<(usize, f64)>,
    /// For each end of each column, whether a solution has come near it.
    reached: Vec<[bool; 2]>,
}

/// A linear program below the cost and around the constraints, on a batch of boxes at a time.
#[derive(Clone, Debug)]
pub struct Relaxation {
    points: Vec<Lanes>,
    solved: Mask,
    /// The multiplier of each function at `points`.
    duals: Vec<Lanes>,
    model: LinearModel,
    programs: [Program; LANES],
    /// Whether there is room for their tables, once that is known.
    has_programs: Option<bool>,
    scales: Vec<Lanes>,
    multipliers: Vec<Lanes>,
    /// The variables whose bounds shape the relaxation.
    worth_tightening: Vec<usize>,
}

impl Relaxation {
    /// The relaxation by affine forms.
    pub fn affine(task: &Task, constraints: &Constraints) -> Self {
        Self::new(Terms::new(task, constraints, false), constraints)
    }

    /// The relaxation with tangents at the best point for convex parts, if there are any.
    pub fn with_tangents(task: &Task, constraints: &Constraints) -> Option<Self> {
        let terms = Terms::new(task, constraints, true);
        terms
            .splits
            .iter()
            .any(|split| split.convex_part.is_some())
            .then(|| Self::new(terms, constraints))
    }

    /// Where the relaxation is least in the [solved](Self::solved) lanes, and the centres elsewhere.
    pub fn points(&self) -> &[Lanes] {
        &self.points
    }

    /// The lanes in which the program was solved.
    pub fn solved(&self) -> Mask {
        self.solved
    }

    /// How much of the gap in the bound is due to linearizing `function`.
    pub fn error(&self, function: usize) -> Lanes {
        self.duals[function].abs() * self.model.offsets[function].width()
    }

    fn new(terms: Terms, constraints: &Constraints) -> Self {
        let dimension = constraints.tape.variables();
        let curved = terms.splits.iter().flat_map(|split| {
            let in_convex_part =
                split.convex_part.iter().flat_map(|convex_part| &convex_part.positions);
            split.curved.iter().chain(in_convex_part).map(|&position| split.linear[position].0)
        });
        let mut worth_tightening: Vec<usize> = curved.collect();
        worth_tightening.sort_unstable();
        worth_tightening.dedup();
        Self {
            points: vec![Lanes::ZERO; dimension],
            solved: 0,
            duals: vec![Lanes::ZERO; constraints.functions()],
            model: LinearModel::new(terms),
            programs: Default::default(),
            has_programs: None,
            scales: vec![Lanes::ZERO; dimension],
            multipliers: vec![Lanes::ZERO; constraints.functions()],
            worth_tightening,
        }
    }

    /// Takes the centres for the points, and knows no multipliers.
    pub fn skip(&mut self, boxes: &Boxes) {
        self.points.iter_mut().zip(boxes.sides()).for_each(|(x, side)| *x = side.mid());
        self.duals.fill(Lanes::ZERO);
        self.solved = 0;
    }

    /// Bounds the cost by the relaxation, and narrows the boxes by its reduced costs. There are
    /// no conditions: the program only picks multipliers, and intervals add up the rows.
    pub fn bound(&mut self, boxes: &mut Boxes, constraints: &Constraints, context: &mut Context) {
        self.skip(boxes);
        self.model.build(boxes, constraints, context);
        let (cost, dimension) = (constraints.cost(), self.points.len());
        for (function, range) in self.model.ranges.iter().enumerate() {
            let reason = if function == cost { Reason::Bound } else { Reason::Infeasible };
            boxes.discard(range.empty_lanes(), reason);
        }
        boxes.raise(self.model.ranges[cost].lo(), context.best());
        for (scale, side) in self.scales.iter_mut().zip(boxes.sides()) {
            let radius = side.width() * Lanes::HALF;
            *scale = radius.is_finite().select(radius, side.mid().abs() + Lanes::ONE);
        }
        self.multipliers.fill(Lanes::ZERO);
        let entries = dimension * constraints.functions();
        let fits = || (1..=MAX_ENTRIES).contains(&entries) && context.claim(LANES * 8 * entries);
        if !*self.has_programs.get_or_insert_with(fits) {
            self.multipliers[cost] = Lanes::ONE;
            return self.model.combine(boxes, boxes.alive(), &self.multipliers, context);
        }
        for lane in lanes_of(boxes.alive()) {
            self.load(boxes, lane);
            let program = &self.programs[lane];
            let has_cost = program.rows.last().is_some_and(|&(function, _)| function == cost);
            // With no objective it still looks for a contradiction.
            let (target, sign) =
                if has_cost { (dimension + program.rows.len() - 1, 1.0) } else { (0, 0.0) };
            if self.solve(lane, target, sign, context) == Outcome::Optimal {
                self.solved |= 1 << lane;
                let columns =
                    self.programs[lane].simplex.values().filter(|&(id, _)| id < dimension);
                for (variable, value) in columns {
                    let centre = self.model.centres[variable].lo().as_array()[lane];
                    self.points[variable].as_mut_array()[lane] =
                        centre + value * self.scales[variable].as_array()[lane];
                }
            }
            context.spend((constraints.columns.len() + 2 * dimension) as u64);
        }
        self.duals.copy_from_slice(&self.multipliers);
        self.model.combine(boxes, boxes.alive(), &self.multipliers, context);
    }

    /// Optimality-based bound tightening (OBBT; Gleixner et al. 2017): narrows the sides to their
    /// ranges in the programs of the latest [`bound`](Self::bound).
    pub fn tighten(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let mut next = [0; LANES];
        let limit = context.work() + TIGHTENING_WORK;
        while context.work() < limit {
            self.multipliers.fill(Lanes::ZERO);
            let mut lanes: Mask = 0;
            for lane in lanes_of(boxes.alive() & self.solved) {
                let ends = (next[lane]..2 * self.worth_tightening.len())
                    .map(|turn| (turn, self.worth_tightening[turn / 2], turn % 2));
                let reached = &self.programs[lane].reached;
                let mut open = ends.filter(|&(_, variable, end)| !reached[variable][end]);
                if let Some((turn, variable, end)) = open.next() {
                    self.solve(lane, variable, [1.0, -1.0][end], context);
                    (next[lane], lanes) = (turn + 1, lanes | 1 << lane);
                }
            }
            if lanes == 0 {
                break;
            }
            self.model.combine(boxes, lanes, &self.multipliers, context);
        }
    }

    fn load(&mut self, boxes: &Boxes, lane: usize) {
        let (model, program) = (&self.model, &mut self.programs[lane]);
        let at = |values: Lanes| values.as_array()[lane];
        program.bounds.clear();
        program.nudges.clear();
        program.reached.clear();
        for (variable, side) in boxes.sides().iter().enumerate() {
            let (centre, scale) = (at(model.centres[variable].lo()), at(self.scales[variable]));
            let scaled = |end| if scale > 0.0 { (at(end) - centre) / scale } else { 0.0 };
            let (lower, upper) = (scaled(side.lo()).max(-FAR), scaled(side.hi()).min(FAR));
            if (lower == -FAR) != (upper == FAR) {
                program.nudges.push((variable, if upper == FAR { -NUDGE } else { NUDGE }));
            }
            program.bounds.push([lower, upper]);
            program.reached.push([scale == 0.0; 2]);
        }
        program.simplex.reset(program.bounds.iter().copied());
        program.rows.clear();
        for (function, slopes) in model.slopes.iter().enumerate() {
            let scaled = |&(variable, ref slope): &(usize, Batch)| {
                (variable, at(slope.lo()) * at(self.scales[variable]))
            };
            let (mut size, mut least, mut greatest) = (0.0, 0.0, 0.0);
            for (variable, a) in slopes.iter().map(scaled) {
                let [lower, upper] = program.bounds[variable];
                size += a.abs();
                least += a * if a > 0.0 { lower } else { upper };
                greatest += a * if a > 0.0 { upper } else { lower };
            }
            let (range, offset) = (&model.ranges[function], &model.offsets[function]);
            let (lower, upper) =
                (at(range.lo()) - at(offset.hi()), at(range.hi()) - at(offset.lo()));
            let is_cost = function + 1 == model.slopes.len() && at(offset.lo()).is_finite();
            if (LEAST_ROW_SIZE..GREATEST_ROW_SIZE).contains(&size)
                && (is_cost || lower > least || upper < greatest)
            {
                let factor = 1.0 / size;
                // A bound at the cost's least value would hide the multipliers that prove more.
                let lower = if is_cost { f64::NEG_INFINITY } else { lower };
                let bounds =
                    [lower.max(least - size) * factor, upper.min(greatest + size) * factor];
                program
                    .simplex
                    .push_row(slopes.iter().map(scaled).map(|(i, a)| (i, a * factor)), bounds);
                program.rows.push((function, factor));
            }
        }
    }

    /// Minimizes one unknown of one lane's program, and writes that lane of the multipliers.
    fn solve(&mut self, lane: usize, unknown: usize, sign: f64, context: &mut Context) -> Outcome {
        let program = &mut self.programs[lane];
        let outcome = program.simplex.minimize(unknown, sign, &program.nudges);
        let operations = program.simplex.take_operations();
        Stop::poll(operations / 8);
        context.spend((operations / OPERATIONS_PER_WORK) as u64);
        let dimension = program.bounds.len();
        for (id, multiplier) in program.simplex.multipliers().filter(|&(id, _)| id >= dimension) {
            let (function, factor) = program.rows[id - dimension];
            self.multipliers[function].as_mut_array()[lane] += multiplier * factor;
        }
        for (variable, value) in program.simplex.values().filter(|&(id, _)| id < dimension) {
            let ([lower, upper], reached) =
                (program.bounds[variable], &mut program.reached[variable]);
            reached[0] |= value < lower + NEAR;
            reached[1] |= value > upper - NEAR;
        }
        outcome
    }
}
