//! A requirement as a tape of its own, so that it can be skipped where it is proved.

use crate::kind::Kind;
use crate::target::{Requirement, Target};
use infimum_autodiff::Derivatives;
use infimum_cases::{CaseAnalysis, level_lanes};
use infimum_expr::{Evaluator, Graph, Instruction, Tape};
use infimum_interval::{Batch, Enclosure, Interval, LaneRegularity, Mask, Regularity, lanes_of};
use infimum_search::effort::tape_cost;

#[derive(Debug)]
pub(crate) struct Condition {
    /// The problem's variable for each of the tape's.
    pub variables: Vec<usize>,
    /// The value, and then the gradient if the mean value form is to be used.
    pub tape: Tape,
    pub target: Target,
    pub is_equation: bool,
    /// Whether it has no real variable.
    pub is_discrete: bool,
    pub value_work: u64,
    pub gradient_work: u64,
    /// Storage to copy for each thread, if the formula has jumps.
    pub cases: Option<Box<CaseAnalysis>>,
}

/// A condition's formula on a batch of boxes.
pub(crate) struct Evaluation {
    /// Holds its value at each point where it has one.
    pub value: Batch,
    pub regularity: LaneRegularity,
    /// The lanes in which it is proved to have a value throughout.
    pub defined: Mask,
}

impl Condition {
    pub fn new(
        graph: &Graph,
        requirement: Requirement,
        kinds: &[Kind],
        may_linearize: bool,
    ) -> Self {
        let Requirement { formula, target, is_equation } = requirement;
        let (variables, mut own) = (graph.variables_of(&[formula]), Graph::new());
        let renamed = |own: &mut Graph, old| own.variable(variables.partition_point(|&i| i < old));
        let formula = own.import(graph, &[formula], renamed)[0];
        let mut tape = Tape::new(&own, variables.len(), &[formula]);
        let value_work = tape_cost(&tape);
        if may_linearize && has_repeats(&tape) {
            tape = Derivatives::first_order(&mut own, variables.len(), formula).tape().clone();
        }
        Self {
            is_discrete: variables.iter().all(|&variable| kinds[variable] != Kind::Real),
            gradient_work: tape_cost(&tape) - value_work,
            cases: CaseAnalysis::new(&own, variables.len(), &[formula]).map(Box::new),
            variables,
            tape,
            target,
            is_equation,
            value_work,
        }
    }

    pub fn has_gradient(&self) -> bool {
        self.tape.outputs().len() > 1
    }

    /// The lanes in which the side of one of its real variables has no width.
    pub fn flat_lanes(&self, kinds: &[Kind], sides: &[Batch]) -> Mask {
        let reals = self.variables.iter().filter(|&&variable| kinds[variable] == Kind::Real);
        reals.fold(0, |flat, &variable| flat | sides[variable].point_lanes())
    }

    /// The natural extension on the boxes in `lanes`, which leaves each operation's in `evaluator`.
    #[inline]
    pub fn evaluate(
        &self,
        evaluator: &mut Evaluator<Batch>,
        sides: &[Batch],
        lanes: Mask,
    ) -> Evaluation {
        let inputs = evaluator.inputs_mut().iter_mut();
        inputs.zip(&self.variables).for_each(|(input, &variable)| *input = sides[variable]);
        evaluator.compute(0..1);
        let regularity = evaluator.regularity(1);
        let defined = regularity.at_least(Regularity::Defined);
        let mut evaluation = Evaluation { value: *evaluator.output(0), regularity, defined };
        if self.is_discrete {
            self.sharpen(&mut evaluation, sides, lanes);
        } else if self.cases.is_some() {
            let level = lanes & level_lanes(&evaluation.value);
            self.sharpen(&mut evaluation, sides, level);
        }
        evaluation
    }

    /// Scalar intervals are exact on whole numbers, which often lie on the very boundary.
    fn sharpen(&self, evaluation: &mut Evaluation, sides: &[Batch], lanes: Mask) {
        let Evaluation { value, defined, .. } = evaluation;
        let decided = self.target.refutes(value) | (self.target.admits(value) & *defined);
        for lane in lanes_of(lanes & !decided) {
            let mut scalar: Evaluator<Interval> = Evaluator::new(&self.tape);
            let inputs = scalar.inputs_mut().iter_mut();
            inputs.zip(&self.variables).for_each(|(input, &i)| *input = sides[i].lane(lane));
            scalar.compute(0..1);
            value.set_lane(lane, *scalar.output(0));
            *defined |= scalar.regularity(1).at_least(Regularity::Defined) & 1 << lane;
        }
    }
}

/// Whether some variable or result is used twice. If none is, the natural extension is the range,
/// and HC4-Revise gives the hull.
fn has_repeats(tape: &Tape) -> bool {
    let mut is_used = vec![false; tape.slot_count()];
    let constants = tape.variables()..tape.first_result();
    let operands = tape.instructions().iter().flat_map(|instruction| match *instruction {
        Instruction::Unary(_, x) => [Some(x), None],
        Instruction::Binary(_, a, b) => [Some(a), Some(b)],
    });
    let mut varying =
        operands.flatten().map(|slot| slot as usize).filter(|x| !constants.contains(x));
    varying.any(|slot| std::mem::replace(&mut is_used[slot], true))
}
