//! Tangent planes of convex formulas in several variables.

use crate::row::{Column, Row, at_least};
use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, Graph, NodeId};
use infimum_interval::{Interval, Regularity};
use infimum_relax::search::effort::tape_cost;

/// Where the formula is not smooth, the point moves toward the middle of the box by these shares.
const RETREATS: [f64; 2] = [0.0, 1e-4];

/// A formula in the variables, `sign` times which is convex on the lifting's domain.
#[derive(Clone, Debug)]
pub(crate) struct ConvexPart {
    variables: Vec<usize>,
    /// The formula and its gradient.
    values: Evaluator<Interval>,
    sign: f64,
    /// The formula is the sum of these entries, less a number in the range.
    in_columns: Row,
    operations: usize,
}

impl ConvexPart {
    pub fn new(graph: &Graph, formula: NodeId, sign: f64) -> Self {
        let (variables, mut own) = (graph.variables_of(&[formula]), Graph::new());
        let place = |own: &mut Graph, variable: usize| {
            own.variable(variables.partition_point(|&other| other < variable))
        };
        let root = own.import(graph, &[formula], place)[0];
        let derivatives = Derivatives::first_order(&mut own, variables.len(), root);
        let operations = 20 * tape_cost(derivatives.tape()) as usize;
        Self {
            variables,
            values: Evaluator::new(derivatives.tape()),
            sign,
            in_columns: Row::default(),
            operations,
        }
    }

    pub fn equal_to(self, in_columns: Row) -> Self {
        Self { in_columns, ..self }
    }

    pub fn operations(&self) -> usize {
        self.operations
    }

    pub fn bytes(&self) -> usize {
        self.in_columns.bytes() + self.values.slots().len() * 2 * size_of::<Interval>()
    }

    /// The tangent plane near `point`. Conditions, which are checked: it touches within `bounds`,
    /// which lie in the domain, and the formula is smooth there.
    pub fn separate(&mut self, bounds: &[Interval], point: &[f64]) -> Option<Row> {
        let n = self.variables.len();
        RETREATS.into_iter().find(|&share| {
            for (input, &variable) in self.values.inputs_mut().iter_mut().zip(&self.variables) {
                let (side, x) = (bounds[variable], point[variable]);
                let middle = if side.is_bounded() {
                    side.mid()
                } else if x > side.lo() {
                    x - 1.0
                } else {
                    x + 1.0
                };
                *input = Interval::point((x + share * (middle - x)).max(side.lo()).min(side.hi()));
            }
            self.values.compute(0..n + 1);
            self.values.regularity(1).lane(0) == Regularity::Smooth
                && self.values.outputs().all(|x| x.is_bounded())
        })?;
        let mut entries: Vec<(Column, Interval)> =
            self.in_columns.entries.iter().map(|&(column, a)| (column, a * self.sign)).collect();
        let mut level = *self.values.output(0) + self.in_columns.range;
        for (index, &variable) in self.variables.iter().enumerate() {
            let partial = *self.values.output(1 + index);
            entries.push((variable as Column, partial * -self.sign));
            level -= partial * self.values.slots()[index];
        }
        Some(Row::collected(entries, at_least((level * self.sign).lo()))).filter(Row::is_finite)
    }
}
