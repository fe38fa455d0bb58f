//! Bounding and contracting boxes in each case of the jumps that they straddle.

use crate::defined::defined_lanes;
use crate::jump::Jump;
use crate::level::sharpen;
use crate::mean_value::MeanValue;
use crate::quadratic::Quadratics;
use infimum_bound::{ConvexQuadratic, Propagator};
use infimum_expr::{Evaluator, Graph, NodeId, Problem, Tape};
use infimum_interval::{
    Batch, Enclosure, Interval, LANES, Mask, Number, Regularity, Unary, lanes_of,
};

/// The most cases of one box. Further jumps keep all their values.
const MAX_CASES: u32 = 18;
/// With more jumps than this in a box, beside those that others settle, taking a few apart gains little.
const MAX_STRADDLED: u32 = 8;

/// What the current case says of one jump.
#[derive(Clone, Copy, Debug)]
struct Choice {
    jump: usize,
    /// The operand before the case narrowed it, and the range that the case allows it.
    unrestricted: Batch,
    allowed: Batch,
    /// The values of the jump that belong to the case.
    values: Batch,
}

/// Storage for taking formulas one case at a time, on a batch of boxes.
///
/// In each case, a jump that a box straddles has one value, and its operand lies where it has that
/// value. Every point of the box is in some case, so the hull of their results holds for the box.
/// That needs no continuity, and has no conditions.
#[derive(Clone, Debug)]
pub struct CaseAnalysis {
    /// The outputs are the formulas, and then each jump's operand.
    values: Evaluator<Batch>,
    propagator: Propagator,
    jumps: Vec<Jump>,
    choices: Vec<Choice>,
    /// Each jump's value in the current case.
    pinned: Vec<Batch>,
    mean_value: Option<Box<MeanValue>>,
    quadratics: Option<Box<Quadratics>>,
    /// For each slot, the lanes in which the current case excludes 0.
    nonzero: Vec<Mask>,
    ranges: Vec<Batch>,
    sides: Vec<Batch>,
    defined: Mask,
    passes: u64,
}

impl CaseAnalysis {
    /// For `formulas` in so many `variables`; `None` if they have no jump.
    pub fn new(graph: &Graph, variables: usize, formulas: &[NodeId]) -> Option<Self> {
        let plain = graph.has_jumps().then(|| Tape::new(graph, variables, formulas))?;
        let jumps = Some(Jump::all(&plain)).filter(|jumps| !jumps.is_empty())?;
        let operands =
            |jump: &Jump| graph.node(plain.instruction_nodes()[jump.instruction]).operands();
        let outputs: Vec<NodeId> =
            formulas.iter().copied().chain(jumps.iter().flat_map(operands)).collect();
        let tape = Tape::new(graph, variables, &outputs);
        debug_assert_eq!(tape.instructions(), plain.instructions());
        Some(Self {
            values: Evaluator::new(&tape),
            propagator: Propagator::new(&tape),
            pinned: vec![Batch::ZERO; jumps.len()],
            jumps,
            choices: Vec::new(),
            mean_value: None,
            quadratics: None,
            nonzero: vec![0; tape.slot_count()],
            ranges: vec![Batch::EMPTY; formulas.len()],
            sides: vec![Batch::EMPTY; variables],
            defined: 0,
            passes: 0,
        })
    }

    /// Makes [`contract`](Self::contract) use the mean value form of the first formula too. The
    /// outputs of `first_order`, a tape of the same graph, are that formula and its gradient.
    #[must_use]
    pub fn with_gradient(mut self, first_order: &Tape) -> Self {
        let own = &self.tape().instruction_nodes()[..self.tape().prefix(1)];
        assert_eq!(
            own,
            &first_order.instruction_nodes()[..first_order.prefix(1)],
            "another formula"
        );
        self.mean_value = Some(Box::new(MeanValue::new(first_order)));
        self
    }

    /// Lets [`contract`](Self::contract) bound the first formula by a convex quadratic in the cases
    /// that it meets often, as far as it is given [room](Self::allow). The graph is that of `problem`.
    #[must_use]
    pub fn with_quadratics(mut self, problem: &Problem) -> Self {
        self.quadratics =
            ConvexQuadratic::suits(self.tape()).then(|| Box::new(Quadratics::new(problem)));
        self
    }

    /// Lets the quadratics take this many more [`bytes`](Self::bytes).
    pub fn allow(&mut self, bytes: usize) {
        self.quadratics.iter_mut().for_each(|own| own.room = own.bytes.saturating_add(bytes));
    }

    /// The tape of the formulas.
    pub fn tape(&self) -> &Tape {
        self.values.tape()
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let batches = self.tape().slot_count() + 5 * self.jumps.len() + self.sides.len();
        batches * size_of::<Batch>()
            + self.mean_value.as_ref().map_or(0, |own| own.bytes())
            + self.quadratics.as_ref().map_or(0, |own| own.bytes)
    }

    /// The work since the last call, given that of one `pass` over the [`tape`](Self::tape).
    pub fn take_work(&mut self, pass: u64) -> u64 {
        let quadratics = self.quadratics.as_mut().map_or(0, |own| std::mem::take(&mut own.work));
        std::mem::take(&mut self.passes) * pass + quadratics
    }

    /// Encloses each formula at the points that the latest call has left. It is empty if none are.
    pub fn ranges(&self) -> &[Batch] {
        &self.ranges
    }

    /// Holds the points that [`contract`](Self::contract) has left.
    pub fn sides(&self) -> &[Batch] {
        &self.sides
    }

    /// The lanes in which [`enclose`](Self::enclose) has proved all formulas defined throughout.
    pub fn defined(&self) -> Mask {
        self.defined
    }

    /// The lowest center of a case's box that the latest mean value forms met, with about the value
    /// of that case's formula there. It may lie in another case.
    pub fn lowest_center(&self) -> Option<(f64, &[f64])> {
        self.mean_value.as_ref()?.lowest_center()
    }

    /// Finds the [`ranges`](Self::ranges), and where the formulas are [`defined`](Self::defined).
    /// Returns those of `lanes` that touch a jump. The results say nothing of the others.
    pub fn enclose(&mut self, sides: &[Batch], lanes: Mask) -> Mask {
        self.defined = Mask::MAX;
        let lanes = self.each_case(sides, lanes, |this, lanes| {
            this.nonzero.fill(0);
            for choice in &this.choices {
                let jump = this.jumps[choice.jump];
                if jump.op == Unary::Sign {
                    this.nonzero[jump.operand(this.values.tape())] |= choice.values.nonzero();
                }
            }
            this.defined &= defined_lanes(&this.values, &mut this.nonzero) | !lanes;
            this.passes += 1 + sharpen(&mut this.values, (&this.jumps, &this.pinned), lanes);
            this.gather(lanes);
        });
        self.defined &= lanes;
        lanes
    }

    /// Finds [`sides`](Self::sides) that hold each point where all formulas are defined and lie in
    /// their `allowed` ranges. Returns those of `lanes` that touch a jump. The results say nothing
    /// of the others.
    pub fn contract(&mut self, sides: &[Batch], lanes: Mask, allowed: &[Interval]) -> Mask {
        assert_eq!(allowed.len(), self.ranges.len(), "one range is needed for each formula");
        self.defined = 0;
        self.mean_value.iter_mut().for_each(|own| own.forget_centers());
        self.each_case(sides, lanes, |this, lanes| {
            let mut lanes = lanes & !this.revise(allowed);
            if let (Some(mean_value), 1..) = (&mut this.mean_value, lanes) {
                let (tape, slots) = this.values.parts_mut();
                let output = tape.outputs()[0] as usize;
                let pins = (&this.jumps[..], &this.pinned[..]);
                let mut value = slots[output];
                let (sides, mut rest) = (&mut slots[..this.sides.len()], lanes);
                if let Some(quadratics) = &mut this.quadratics {
                    rest &= !quadratics.contract((tape, pins), sides, &mut value, lanes);
                }
                if rest != 0 {
                    this.passes += mean_value.contract(pins, sides, &mut value, rest);
                }
                slots[output] = slots[output].meet(&value);
                lanes &= !slots[output].empty_lanes();
                slots[..this.sides.len()].iter().for_each(|side| lanes &= !side.empty_lanes());
            }
            this.gather(lanes);
        })
    }

    /// Runs `visit` after each case's forward pass, with the lanes that have such a case.
    fn each_case(&mut self, sides: &[Batch], lanes: Mask, visit: impl Fn(&mut Self, Mask)) -> Mask {
        self.ranges.fill(Batch::EMPTY);
        self.sides.fill(Batch::EMPTY);
        self.enter(sides, 0, 0);
        let (mut touched, mut open, mut straddled) = (0, 0, [0; LANES]);
        for (jump, value) in self.jumps.iter().zip(&self.pinned) {
            let operand = &self.values.slots()[jump.operand(self.tape())];
            touched |= !jump.op.regularity(operand, value).at_least(Regularity::Lipschitz);
            open |= !value.point_lanes();
            lanes_of(!value.point_lanes())
                .for_each(|lane| straddled[lane] += u32::from(!jump.is_derived));
        }
        let lanes = lanes & touched;
        let few = lanes_of(lanes & open).filter(|&lane| straddled[lane] <= MAX_STRADDLED);
        let split = few.fold(0, |all: Mask, lane| all | 1 << lane);
        let (mut case, mut count) = (0, u32::from(lanes != 0));
        while case < count {
            let (present, cases) =
                if split == 0 { (lanes, 1) } else { self.enter(sides, split, case) };
            if present & lanes != 0 {
                visit(self, present & lanes);
            }
            (case, count) = (case + 1, count.max(cases));
        }
        lanes
    }

    /// The forward pass of the case with this number, in which the jumps are taken apart in `split`.
    ///
    /// The number has a digit for each jump, whose base is that jump's count of cases after the
    /// earlier digits. Returns the lanes in which no digit is left over, and the greatest product
    /// of the bases. So each case of a lane has one number, below the greatest such product.
    fn enter(&mut self, sides: &[Batch], split: Mask, case: u32) -> (Mask, u32) {
        self.values.inputs_mut().copy_from_slice(sides);
        self.choices.clear();
        self.passes += 1;
        let (mut rests, mut counts, mut done) = ([case; LANES], [1; LANES], 0);
        for (index, jump) in self.jumps.iter().enumerate() {
            self.values.compute_instructions(done..jump.instruction + 1);
            done = jump.instruction + 1;
            let (tape, slots) = self.values.parts_mut();
            let (operand, result) = (jump.operand(tape), tape.first_result() + jump.instruction);
            let open = split & !slots[result].point_lanes() & !slots[result].empty_lanes();
            if open != 0 {
                let (unrestricted, values) = (slots[operand], slots[result]);
                let mut choice =
                    Choice { jump: index, unrestricted, allowed: Batch::ENTIRE, values };
                for lane in lanes_of(open) {
                    let Some(mut cases) = jump.cases(values.lane(lane)) else { continue };
                    let base = cases.clone().count() as u32;
                    if counts[lane] * base <= MAX_CASES
                        && let Some(own) = cases.nth((rests[lane] % base) as usize)
                    {
                        (rests[lane], counts[lane]) = (rests[lane] / base, counts[lane] * base);
                        choice.allowed.set_lane(lane, own.operands());
                        choice.values.set_lane(lane, own.values);
                        slots[result].set_lane(lane, Interval::point(own.value()));
                    }
                }
                slots[operand] = unrestricted.meet(&choice.allowed);
                self.choices.push(choice);
            }
            self.pinned[index] = slots[result];
        }
        self.values.compute_instructions(done..self.tape().instructions().len());
        let present = (0..LANES).fold(0, |all, lane| all | Mask::from(rests[lane] == 0) << lane);
        (present, counts.into_iter().fold(1, u32::max))
    }

    /// The backward pass of the current case. Returns the lanes in which it has no point.
    fn revise(&mut self, allowed: &[Interval]) -> Mask {
        // The propagator only follows what it has narrowed itself.
        for choice in self.choices.iter().rev() {
            let (tape, slots) = self.values.parts_mut();
            slots[self.jumps[choice.jump].operand(tape)] = choice.unrestricted;
        }
        let of_formulas = allowed.iter().map(|&range| Batch::constant(range)).enumerate();
        let of_operands = self.choices.iter().map(|own| (allowed.len() + own.jump, own.allowed));
        for (output, range) in of_formulas.chain(of_operands) {
            self.propagator.require(&mut self.values, output, &range);
        }
        self.passes += 2;
        let empty = self.propagator.backward(&mut self.values, allowed.len());
        // What is left may be only a limit that the case excludes.
        self.choices.iter().fold(empty, |empty, choice| {
            let operand = self.values.output(allowed.len() + choice.jump);
            empty | operand.unary(self.jumps[choice.jump].op).meet(&choice.values).empty_lanes()
        })
    }

    fn gather(&mut self, lanes: Mask) {
        let sides = self.sides.iter_mut().zip(self.values.slots());
        for (hull, own) in sides.chain(self.ranges.iter_mut().zip(self.values.outputs())) {
            *hull = hull.join(own).select(lanes, hull);
        }
    }
}
