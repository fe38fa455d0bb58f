//! The cost at a point where some operands take critical values, by the intermediate value theorem.
//!
//! An operand that is continuous along one variable, and on both sides of a level at the ends of a
//! tiny interval, equals the level somewhere in it. The formulas are then enclosed on that interval
//! with the operand *pinned* to the level. Each further operand is pinned along a variable that no
//! earlier one has, so that all take their levels at one point.

use crate::witness::{Witness, holds};
use infimum_expr::{Instruction, NodeId, Relation, Stop, Tape};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use infimum_search::effort::tape_cost;
use infimum_search::{Task, allowed_near};

/// Each operand takes a hundred evaluations to pin, so no more than these are tried.
const MAX_OPERANDS: usize = 32;
/// This many halvings bring any reach down to rounding.
const BISECTIONS: usize = 60;
/// A crossing that cannot be told more closely than this, for its size, is not within rounding.
const MAX_WIDTH: f64 = 1e-12;

/// A slot of the tape, and a value at which the formula has a cusp, a jump or an edge.
type Pin = (usize, f64);

struct Crossing<'a> {
    tape: Tape,
    /// The box that holds the point.
    sides: Vec<Interval>,
    /// The level of each slot that is pinned.
    levels: Vec<Option<f64>>,
    /// The enclosure of each slot, and the regularity of all that leads to it.
    values: Vec<(Interval, Regularity)>,
    work: &'a mut u64,
}

/// An upper bound at a point within `reach` of `guess`, relative to its size or to 1.
pub(crate) fn at_crossing(
    task: &Task,
    guess: &[f64],
    reach: f64,
    work: &mut u64,
) -> Option<Witness> {
    let (problem, variables) = (task.problem(), task.variables());
    let bodies = problem.constraints().iter().map(|constraint| constraint.body);
    let formulas: Vec<NodeId> = bodies.chain([task.cost()]).collect();
    let tape = Tape::new(problem.graph(), variables.len(), &formulas);
    tape.constants_are_defined(formulas.len()).then_some(())?;
    let (mut sides, mut region) = (Vec::new(), Vec::new());
    for (variable, &x) in variables.iter().zip(guess) {
        let side = allowed_near(variable, if variable.is_integer() { x.round() } else { x });
        let is_whole = side.is_point() && side.lo().fract() == 0.0;
        (is_whole || !variable.is_integer()).then_some(())?;
        let around = side + Interval::new(-reach, reach) * x.abs().max(1.0);
        let is_free = side.is_point() && !variable.is_integer();
        sides.push(side);
        region.push(if is_free { around.intersect(variable.inner()) } else { side });
    }
    let levels = vec![None; tape.slot_count()];
    let mut crossing = Crossing { tape, sides: region.clone(), levels, values: Vec::new(), work };
    let pins = crossing.critical_operands(task);
    crossing.sides = sides;
    let mut is_taken: Vec<bool> = region.iter().zip(&crossing.sides).map(|(a, b)| a == b).collect();
    for (pin, own) in pins {
        let mut free = own.iter().filter(|&&variable| !is_taken[variable]);
        if crossing.is_at_level(pin) || free.any(|&i| crossing.pin(pin, i, region[i]).is_some()) {
            own.iter().for_each(|&variable| is_taken[variable] = true);
        }
    }
    crossing.evaluate();
    let mut outputs = crossing.tape.outputs().iter().map(|&slot| crossing.values[slot as usize]);
    outputs.clone().all(|(_, regularity)| regularity >= Regularity::Defined).then_some(())?;
    let cost = outputs.next_back()?.0.hi();
    let is_feasible = problem.constraints().iter().zip(outputs).all(|(one, x)| holds(one, x.0));
    let point = crossing.sides.iter().map(|side| side.mid()).collect();
    is_feasible.then_some(Witness { cost, point })
}

impl Crossing<'_> {
    fn evaluate(&mut self) {
        let work = tape_cost(&self.tape);
        Stop::poll(work as usize);
        *self.work += 2 * work;
        self.values.clear();
        let leaves = self.sides.iter().chain(self.tape.constants());
        self.values.extend(leaves.map(|&value| (value, Regularity::Smooth)));
        for instruction in self.tape.instructions() {
            let value = match (self.levels[self.values.len()], *instruction) {
                (Some(level), _) => (Interval::point(level), Regularity::Smooth),
                (_, Instruction::Unary(op, x)) => {
                    let (x, regularity) = self.values[x as usize];
                    let value = x.unary(op);
                    (value, regularity.min(op.regularity(&x, &value).lane(0)))
                }
                (_, Instruction::Binary(op, a, b)) => {
                    let [(a, left), (b, right)] = [a, b].map(|x| self.values[x as usize]);
                    (a.binary(op, &b), left.min(right).min(op.regularity(&a, &b).lane(0)))
                }
            };
            self.values.push(value);
        }
    }

    /// The operands that may take a critical value in the box, each with its variables. Those with
    /// few variables come first, since they have little choice, and inequalities last.
    fn critical_operands(&mut self, task: &Task) -> Vec<(Pin, Vec<usize>)> {
        use Unary::{Abs, Acos, Acosh, Asin, Ceil, Floor, Sign, Sqrt};
        self.evaluate();
        let range = |slot: u32| self.values[slot as usize].0;
        let operands = self.tape.instructions().iter().filter_map(|one| match *one {
            Instruction::Unary(Sqrt | Abs | Sign, x) | Instruction::Binary(Binary::Pow, x, _) => {
                Some((x, 0.0, false))
            }
            Instruction::Unary(Floor | Ceil, x) => Some((x, range(x).mid().round(), false)),
            Instruction::Unary(Asin | Acos | Acosh, x) => Some((x, range(x).mid().signum(), false)),
            _ => None,
        });
        let constraints = task.problem().constraints().iter().zip(self.tape.outputs());
        let bodies = (constraints.filter(|(constraint, _)| !constraint.strict))
            .map(|(constraint, &body)| (body, 0.0, constraint.relation == Relation::AtMost));
        let with_variables = |(slot, level, is_last): (u32, f64, bool)| {
            let index = (slot as usize).checked_sub(self.tape.first_result())?;
            let own = task.problem().graph().variables_of(&[self.tape.instruction_nodes()[index]]);
            Some((is_last, (slot as usize, level), own))
        };
        let critical = operands.chain(bodies).filter(|&(x, level, _)| range(x).contains(level));
        let mut all: Vec<_> = critical.filter_map(with_variables).take(MAX_OPERANDS).collect();
        all.sort_by_key(|(is_last, (slot, _), own)| (*is_last, own.len(), *slot));
        all.into_iter().map(|(_, pin, own)| (pin, own)).collect()
    }

    fn is_at_level(&mut self, (slot, level): Pin) -> bool {
        self.evaluate();
        self.values[slot].0 == Interval::point(level)
    }

    /// Pins an operand by moving `variable`, which no pinned operand has, within `range`.
    fn pin(&mut self, (slot, level): Pin, variable: usize, range: Interval) -> Option<()> {
        let before = self.sides[variable];
        let bracket = self.bracket((slot, level), variable, range);
        self.sides[variable] = bracket.unwrap_or(before);
        self.evaluate();
        let is_proved = bracket.is_some() && self.values[slot].1 >= Regularity::Continuous;
        match is_proved {
            true => self.levels[slot] = Some(level),
            false => self.sides[variable] = before,
        }
        is_proved.then_some(())
    }

    /// A tiny part of `range` at whose ends the operand is on different sides of its level.
    fn bracket(
        &mut self,
        (slot, level): Pin,
        variable: usize,
        range: Interval,
    ) -> Option<Interval> {
        let mut is_on_side = |sign: f64, x: f64| {
            self.sides[variable] = Interval::point(x);
            self.evaluate();
            Interval::NONNEGATIVE.contains(((self.values[slot].0 - level) * sign).lo())
        };
        let (mut left, mut right) = (range.lo(), range.hi());
        let mut signs = [1.0, -1.0].into_iter().filter(|_| range.is_bounded());
        let sign = signs.find(|&sign| is_on_side(sign, left) && is_on_side(-sign, right))?;
        let mut approach = |sign: f64, proved: &mut f64, mut other: f64| {
            for _ in 0..BISECTIONS {
                let middle = proved.midpoint(other);
                if middle == *proved || middle == other {
                    return;
                }
                *(if is_on_side(sign, middle) { &mut *proved } else { &mut other }) = middle;
            }
        };
        approach(sign, &mut left, right);
        approach(-sign, &mut right, left);
        Some(Interval::new(left, right)).filter(|x| x.width() <= MAX_WIDTH * x.mag().max(1.0))
    }
}
