//! Some of the points, compiled for the relaxation and for propagation.

use crate::level::Level;
use crate::model::{Model, Point};
use crate::squares::Squares;
use infimum_bound::{LinearForms, Propagator};
use infimum_expr::{Evaluator, Graph, NodeId, Stop, Tape};
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number, Unary};
use infimum_search::effort::tape_cost;
use infimum_search::{Boxes, Context, Reason};
use std::ops::Range;
use std::sync::Arc;

/// A term of a residual, as the relaxation reads it.
#[derive(Debug)]
pub(crate) struct Entry {
    pub parameter: Option<usize>,
    /// The basis function's place among the forms.
    pub basis: usize,
    /// Each variable of the basis function, and the unknown for its product with the parameter.
    pub slopes: Vec<(usize, Option<usize>)>,
}

/// A point, as the relaxation reads it.
#[derive(Debug)]
pub(crate) struct Entries {
    pub entries: Vec<Entry>,
    /// The place of the divisor's square among the forms.
    pub square: Option<usize>,
}

/// The points that one stage adds to those before it.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    /// Their places among all points.
    pub places: Range<usize>,
    pub points: Arc<[Entries]>,
    /// The basis functions, and then the squares of the divisors.
    pub forms: LinearForms,
    /// How many forms there are.
    pub formulas: usize,
}

impl Sample {
    /// Compiles the points at `places`, if `has_room` accepts the bytes that their forms take.
    pub fn new(
        graph: &Graph,
        Model { points, unknowns }: &Model,
        places: Range<usize>,
        has_room: impl FnOnce(usize) -> bool,
    ) -> Option<Self> {
        let points = &points[places.clone()];
        let mut formulas: Vec<NodeId> =
            points.iter().flat_map(|point| &point.terms).map(|term| term.basis).collect();
        let bases = formulas.len();
        formulas.extend(points.iter().filter_map(|point| point.square));
        let forms = LinearForms::new(graph, unknowns.variables, &formulas, has_room)?;
        let (mut next_basis, mut next_square) = (0.., bases..);
        let entries = |point: &Point| {
            Stop::poll(20 * point.terms.len());
            let entries = point.terms.iter().zip(&mut next_basis).map(|(term, basis)| {
                let product = |other| term.parameter.map(|own| unknowns.product([own, other]));
                let slopes = forms.variables(basis).iter().map(|&other| (other, product(other)));
                Entry { parameter: term.parameter, basis, slopes: slopes.collect() }
            });
            Entries {
                entries: entries.collect(),
                square: point.square.and_then(|_| next_square.next()),
            }
        };
        Some(Self {
            places,
            points: points.iter().map(entries).collect(),
            forms,
            formulas: formulas.len(),
        })
    }
}

/// HC4-Revise on the squares of the first few points.
///
/// It drops the points of a box where one of these residuals is undefined, or where their squares
/// sum to more than a level. There is no other condition.
#[derive(Clone, Debug)]
pub(crate) struct Propagation {
    values: Evaluator<Batch>,
    propagator: Propagator,
    work: u64,
}

impl Propagation {
    pub fn new(Squares { graph, dimension, residuals, .. }: &mut Squares, count: usize) -> Self {
        let squares: Vec<NodeId> =
            residuals[..count].iter().map(|&residual| graph.unary(Unary::Sqr, residual)).collect();
        let sum = graph.sum(squares);
        let tape = Tape::new(graph, *dimension, &[sum]);
        let work = 3 * tape_cost(&tape);
        Self { values: Evaluator::new(&tape), propagator: Propagator::new(&tape), work }
    }

    /// Returns the lanes in which their sum had no upper bound.
    pub fn narrow(&mut self, boxes: &mut Boxes, level: Level, context: &mut Context) -> Mask {
        context.spend(self.work);
        self.values.run(boxes.sides());
        let sum = *self.values.output(0);
        boxes.discard(sum.empty_lanes(), Reason::Infeasible);
        level.raise(boxes, sum.lo(), boxes.alive());
        let allowed = Batch::constant(Interval::new(f64::NEG_INFINITY, level.squares));
        self.propagator.require(&mut self.values, 0, &allowed);
        boxes.discard(self.propagator.backward(&mut self.values, 1), Reason::Bound);
        for (variable, side) in self.values.inputs_mut().iter().enumerate() {
            boxes.narrow(variable, side, boxes.alive(), Reason::Bound);
        }
        !sum.bounded_lanes()
    }
}
