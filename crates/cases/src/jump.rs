//! The jumps of a tape, and the cases of each that its formulas tell apart.

use infimum_expr::{Evaluator, Instruction, Slot, Stop, Tape};
use infimum_interval::{Batch, Interval, Number, Regularity, Unary};

/// A `floor` or `ceil` with more values than this on a box is not taken apart.
const MAX_VALUES: f64 = 3.0;
/// Binary64 holds every whole number up to here.
const EXACT: f64 = 1e15;

/// A `sign`, `floor` or `ceil` of a tape.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub(crate) instruction: usize,
    pub(crate) op: Unary,
    /// Whether the formulas tell a sign of 0 from one of -1, and from one of 1. Those of an
    /// inequality do only one of the two.
    pub(crate) parts: [bool; 2],
    /// Whether it is a sign that is only used through other functions of it, as in a conditional.
    pub(crate) is_condition: bool,
    /// Whether its operand varies only through earlier jumps, whose cases then settle it.
    pub(crate) is_derived: bool,
}

/// The points at which a [`Jump`] has one of some values, all of which give the same formulas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Case {
    op: Unary,
    pub(crate) values: Interval,
}

/// What a slot depends on.
#[derive(Clone, Copy)]
enum Source {
    Number(Interval),
    /// Only on the jump with this index. It has exactly these values where that is -1, 0 and 1.
    Sign(usize, [Interval; 3]),
    Other,
}

impl Source {
    fn at(self, sign: usize) -> Interval {
        match self {
            Self::Number(value) => value,
            Self::Sign(_, values) => values[sign],
            Self::Other => Interval::ENTIRE,
        }
    }

    fn of(instruction: Instruction, [a, b]: [Self; 2]) -> Self {
        let jump = match (a, b) {
            (Self::Sign(own, _), Self::Sign(other, _)) if own == other => own,
            (Self::Sign(own, _), Self::Number(_)) | (Self::Number(_), Self::Sign(own, _)) => own,
            _ => return Self::Other,
        };
        let values = [0, 1, 2].map(|sign| match instruction {
            Instruction::Unary(op, _) => a.at(sign).unary(op),
            Instruction::Binary(op, ..) => a.at(sign).binary(op, &b.at(sign)),
        });
        let is_exact = values.iter().all(|value| value.is_point());
        match is_exact && instruction.global_regularity() > Regularity::Defined {
            true => Self::Sign(jump, values),
            false => Self::Other,
        }
    }
}

/// The jumps of a tape, and an enclosure of each at the points that matter.
pub(crate) type Pins<'a> = (&'a [Jump], &'a [Batch]);

/// Computes the first output, with each jump held at its enclosure as `read` gives it.
pub(crate) fn compute_pinned<N: Number>(
    values: &mut Evaluator<N>,
    (jumps, pinned): Pins<'_>,
    read: impl Fn(&Batch) -> N,
) {
    let (first, end, mut done) = (values.tape().first_result(), values.tape().prefix(1), 0);
    for (jump, value) in jumps.iter().zip(pinned).take_while(|(own, _)| own.instruction < end) {
        values.compute_instructions(done..jump.instruction);
        values.parts_mut().1[first + jump.instruction] = read(value);
        done = jump.instruction + 1;
    }
    values.compute_instructions(done..end);
}

pub(crate) fn operands(instruction: Instruction) -> [usize; 2] {
    match instruction {
        Instruction::Unary(_, x) => [x; 2],
        Instruction::Binary(_, a, b) => [a, b],
    }
    .map(|slot: Slot| slot as usize)
}

impl Jump {
    /// The jumps of `tape`, operands first.
    pub fn all(tape: &Tape) -> Vec<Self> {
        let number = |&x: &Interval| if x.is_point() { Source::Number(x) } else { Source::Other };
        let mut sources = vec![Source::Other; tape.variables()];
        sources.extend(tape.constants().iter().map(number));
        let mut jumps: Vec<Self> = Vec::new();
        let mut varies: Vec<bool> =
            (0..sources.len()).map(|slot| slot < tape.variables()).collect();
        let note_use = |jumps: &mut [Self], source: Source, slot: usize| {
            if let Source::Sign(index, values) = source {
                let jump = &mut jumps[index];
                jump.parts[0] |= values[0] != values[1];
                jump.parts[1] |= values[1] != values[2];
                jump.is_condition &= slot != tape.first_result() + jump.instruction;
            }
        };
        for (index, &instruction) in tape.instructions().iter().enumerate() {
            Stop::poll(4);
            let slots = operands(instruction);
            varies.push(slots.iter().any(|&slot| varies[slot]));
            let mut source = Source::of(instruction, slots.map(|slot| sources[slot]));
            if matches!(source, Source::Other) {
                slots.into_iter().for_each(|slot| note_use(&mut jumps, sources[slot], slot));
            }
            if let Instruction::Unary(op @ (Unary::Sign | Unary::Floor | Unary::Ceil), _) =
                instruction
            {
                let is_condition = op == Unary::Sign;
                if is_condition {
                    source = Source::Sign(jumps.len(), [-1.0, 0.0, 1.0].map(Interval::point));
                }
                jumps.push(Self {
                    instruction: index,
                    op,
                    parts: [!is_condition; 2],
                    is_condition,
                    is_derived: !std::mem::take(&mut varies[sources.len()]),
                });
            }
            sources.push(source);
        }
        for &output in tape.outputs() {
            note_use(&mut jumps, sources[output as usize], output as usize);
        }
        // A case with all three signs would have no one value that stands for its operands.
        jumps.iter_mut().for_each(|jump| jump.parts[0] |= !jump.parts[1]);
        jumps
    }

    /// Its position among the instructions.
    pub fn instruction(&self) -> usize {
        self.instruction
    }

    pub(crate) fn operand(&self, tape: &Tape) -> usize {
        operands(tape.instructions()[self.instruction])[0]
    }

    /// Cases with no point in common that cover `values`, which encloses its own on a box. `None`
    /// if they would be many.
    pub fn cases(&self, values: Interval) -> Option<impl Iterator<Item = Case> + Clone + use<>> {
        let (jump, mut next) = (*self, values.lo());
        (values.hi() - next < MAX_VALUES && values.mag() < EXACT).then_some(())?;
        Some(std::iter::from_fn(move || {
            let (least, mut greatest) = (next, next);
            while greatest < values.hi() && !jump.parts[usize::from(greatest >= 0.0)] {
                greatest += 1.0;
            }
            next = greatest + 1.0;
            (least <= values.hi())
                .then(|| Case { op: jump.op, values: Interval::new(least, greatest) })
        }))
    }
}

impl Case {
    /// A value of the jump that gives the formulas of this case.
    pub fn value(&self) -> f64 {
        if self.values.lo() == 0.0 { self.values.hi() } else { self.values.lo() }
    }

    /// The lower and the upper limit that it sets to the operand, and whether each is strict.
    pub fn limits(&self) -> [Option<(f64, bool)>; 2] {
        let (least, greatest) = (self.values.lo(), self.values.hi());
        match self.op {
            Unary::Floor => [Some((least, false)), Some((greatest + 1.0, true))],
            Unary::Ceil => [Some((least - 1.0, true)), Some((greatest, false))],
            _ => [
                (least >= 0.0).then_some((0.0, least > 0.0)),
                (greatest <= 0.0).then_some((0.0, greatest < 0.0)),
            ],
        }
    }

    /// The closed range between the [`limits`](Self::limits).
    pub fn operands(&self) -> Interval {
        let [lower, upper] = self.limits().map(|limit| limit.map(|(level, _)| level));
        Interval::new(lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY))
    }
}
