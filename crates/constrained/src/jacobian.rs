//! The Jacobian over the boxes, and the monotonicity test under constraints.

use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, LaneRegularity, Mask, Regularity};
use infimum_relax::Constraints;
use infimum_search::steps::Monotonicity;
use infimum_search::{Boxes, Context};

/// The functions and their derivatives over the boxes, or over boxes that contain them.
#[derive(Clone, Debug)]
pub(crate) struct Jacobian {
    pub values: Evaluator<Batch>,
    /// What holds for all the functions.
    pub regularity: LaneRegularity,
    /// For each row, the lanes where it may reach its lower bound, and its upper.
    pub reaches: Vec<[Mask; 2]>,
    /// The lanes where a strict inequality may fail.
    pub reaches_strict: Mask,
    /// For each variable, the lanes where a constraint may forbid a step down, and a step up.
    blocked: Vec<[Mask; 2]>,
}

impl Jacobian {
    pub fn new(constraints: &Constraints) -> Self {
        Self {
            values: Evaluator::new(&constraints.tape),
            regularity: LaneRegularity::UNKNOWN,
            reaches: vec![[0; 2]; constraints.rows.len()],
            reaches_strict: 0,
            blocked: vec![[0; 2]; constraints.tape.variables()],
        }
    }

    pub fn enclose(&mut self, boxes: &Boxes, constraints: &Constraints, context: &mut Context) {
        self.values.run(boxes.sides());
        self.regularity = self.values.regularity(constraints.functions());
        context.spend(constraints.jacobian_work + 2 * constraints.columns.len() as u64);
        context.counts().gradients += u64::from(boxes.alive().count_ones());
        let rows = constraints.rows.iter().zip(self.values.outputs());
        self.reaches_strict = 0;
        for (reaches, (row, value)) in self.reaches.iter_mut().zip(rows) {
            let lanes_at = |[lower, upper]: [Option<Interval>; 2]| {
                [
                    lower.map_or(0, |lower| !value.above(lower.hi())),
                    upper.map_or(0, |upper| !value.below(upper.lo())),
                ]
            };
            *reaches = lanes_at([row.lower, row.upper]);
            let [low, high] = lanes_at(row.strict);
            self.reaches_strict |= low | high;
        }
    }

    /// The lanes where every point in and around the box satisfies the constraints.
    pub fn unconstrained(&self, constraints: &Constraints) -> Mask {
        let regular = self.regularity.at_least(Regularity::Lipschitz);
        let lanes = self.reaches.iter().flatten().fold(regular, |lanes, reaches| lanes & !reaches);
        if constraints.integers.is_empty() { lanes } else { 0 }
    }

    /// The test of [`Monotonicity`], where a step downhill keeps a point feasible.
    ///
    /// Conditions: every function is Lipschitz around the box, and the variable is not an integer.
    /// Each row stays strictly clear of a bound, or moves strictly away from it on that step.
    pub fn monotonicity(
        &mut self,
        boxes: &mut Boxes,
        constraints: &Constraints,
        context: &Context,
    ) {
        let lipschitz = self.regularity.at_least(Regularity::Lipschitz);
        self.blocked.fill([0; 2]);
        constraints.integers.iter().for_each(|&variable| self.blocked[variable] = [Mask::MAX; 2]);
        for (row, &[low, high]) in self.reaches.iter().enumerate() {
            for (variable, output) in constraints.partials(row) {
                let partial = self.values.output(output);
                let (may_fall, may_rise) = (!partial.above(0.0), !partial.below(0.0));
                self.blocked[variable][0] |= low & may_rise | high & may_fall;
                self.blocked[variable][1] |= low & may_fall | high & may_rise;
            }
        }
        for (variable, output) in constraints.partials(constraints.cost()) {
            let (partial, [down, up]) = (self.values.output(output), self.blocked[variable]);
            let allowed = partial.above(0.0) & !down | partial.below(0.0) & !up;
            Monotonicity::apply_partial(boxes, context, variable, partial, allowed & lipschitz);
        }
    }
}
