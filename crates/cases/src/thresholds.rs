//! Conditions as exact thresholds of shared quantities, and what bounds say of those.

use infimum_expr::analysis::Combination;
use infimum_expr::{BigRational, Graph, Node, NodeId, Problem, Relation, Stop};
use infimum_interval::{Binary, Unary};
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Sums are opened until this many nodes were read. A loop would make that quadratic.
const MAX_VISITS: usize = 100_000;

/// The statement that a quantity is at least `level`, or above it. Each implies the lesser ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cut {
    pub level: BigRational,
    pub is_strict: bool,
}

/// `Σ weight * term`, which conditions compare with constants.
pub(crate) struct Quantity {
    pub terms: Vec<(BigRational, NodeId)>,
    pub is_whole: bool,
    /// A cut that holds at every feasible point, and one that holds at none.
    always: Option<Cut>,
    never: Option<Cut>,
}

/// A formula as a multiple of a quantity less a level.
#[derive(Clone)]
pub(crate) struct Threshold {
    pub quantity: usize,
    /// Where the quantity is at least the level, and where it is above it.
    pub cuts: [Cut; 2],
    /// Whether the multiple is positive.
    pub rises: bool,
}

pub(crate) struct Thresholds<'a> {
    problem: &'a Problem,
    pub quantities: Vec<Quantity>,
    /// The quantity with these terms, once the first weight is divided out.
    known: BTreeMap<Vec<(BigRational, NodeId)>, usize>,
    whole: FxHashSet<NodeId>,
    visits: usize,
}

impl Quantity {
    fn cuts(&self, level: BigRational) -> [Cut; 2] {
        match self.is_whole {
            true => [level.ceil(), level.floor() + BigRational::one()]
                .map(|level| Cut { level, is_strict: false }),
            false => [false, true].map(|is_strict| Cut { level: level.clone(), is_strict }),
        }
    }

    /// Whether `cut` holds, if that is the same at every feasible point.
    pub fn decides(&self, cut: &Cut) -> Option<bool> {
        let holds = self.always.as_ref().is_some_and(|always| cut <= always).then_some(true);
        holds.or(self.never.as_ref().is_some_and(|never| cut >= never).then_some(false))
    }

    fn note(&mut self, cut: Cut, holds: bool) {
        match holds {
            true => self.always = self.always.take().max(Some(cut)),
            false => self.never = self.never.take().into_iter().chain([cut]).min(),
        }
    }
}

impl<'a> Thresholds<'a> {
    /// `nodes` are all that the formulas of `problem` reach, operands first.
    pub fn new(problem: &'a Problem, nodes: &[NodeId]) -> Self {
        let (graph, mut whole) = (problem.graph(), FxHashSet::default());
        for &id in nodes {
            Stop::poll(4);
            let are_whole = graph.node(id).operands().all(|x| whole.contains(&x));
            let is_whole = match graph.node(id) {
                Node::Variable(index) => problem.variables()[index as usize].is_integer(),
                Node::Constant(_) => graph.as_float(id).is_some_and(|x| x.fract() == 0.0),
                Node::Unary(Unary::Neg | Unary::Abs | Unary::Sqr | Unary::Powi(0..), _) => {
                    are_whole
                }
                Node::Binary(Binary::Div | Binary::Pow | Binary::Atan2, ..) => false,
                Node::Binary(..) => are_whole,
                node => node.is_jump(),
            };
            whole.extend(is_whole.then_some(id));
        }
        Self { problem, quantities: Vec::new(), known: BTreeMap::new(), whole, visits: 0 }
    }

    /// The threshold at which `formula` changes its sign.
    pub fn of(&mut self, formula: NodeId) -> Threshold {
        let (terms, constant) = self.open(formula);
        let next = self.quantities.len();
        let index = *self.known.entry(relative(&terms)).or_insert(next);
        if index == next {
            let is_whole =
                terms.iter().all(|(own, term)| own.is_integer() && self.whole.contains(term));
            let mut quantity =
                Quantity { terms: terms.clone(), is_whole, always: None, never: None };
            for is_upper in [false, true] {
                if let Some(level) = extreme(self.problem, &terms, is_upper) {
                    let [at_least, above] = quantity.cuts(level);
                    quantity.note(if is_upper { above } else { at_least }, !is_upper);
                }
            }
            self.quantities.push(quantity);
        }
        self.threshold(index, &terms[0].0, constant)
    }

    /// Lets the constraints on the quantities so far decide their cuts. Those with a slack do not.
    pub fn read_constraints(&mut self) {
        for constraint in self.problem.constraints().iter().filter(|one| one.slack.is_none()) {
            let (terms, constant) = self.open(constraint.body);
            let Some(&index) = self.known.get(&relative(&terms)) else { continue };
            let Threshold { cuts, rises, .. } = self.threshold(index, &terms[0].0, constant);
            let ([at_least, above], quantity) = (cuts, &mut self.quantities[index]);
            if constraint.relation == Relation::Equal {
                quantity.note(at_least, true);
                quantity.note(above, false);
            } else {
                quantity.note(if rises == constraint.strict { at_least } else { above }, !rises);
            }
        }
    }

    fn threshold(&self, index: usize, lead: &BigRational, constant: BigRational) -> Threshold {
        let quantity = &self.quantities[index];
        let multiple = lead / &quantity.terms[0].0;
        Threshold {
            quantity: index,
            rises: multiple.is_positive(),
            cuts: quantity.cuts(-constant / multiple),
        }
    }

    /// At least one term, none with the weight 0, and a constant.
    fn open(&mut self, formula: NodeId) -> (Vec<(BigRational, NodeId)>, BigRational) {
        let graph: &Graph = self.problem.graph();
        let sum =
            (self.visits < MAX_VISITS).then(|| Combination::<BigRational>::of(graph, formula));
        let sum = sum.flatten();
        // One that fails may have read anything up to the whole graph.
        self.visits += sum.as_ref().map_or(graph.node_count() / 8, |sum| sum.visits);
        sum.filter(|sum| !sum.terms.is_empty() && sum.terms.iter().all(|term| !term.0.is_zero()))
            .map_or_else(
                || (vec![(BigRational::one(), formula)], BigRational::zero()),
                |sum| (sum.terms, sum.constant),
            )
    }
}

fn relative(terms: &[(BigRational, NodeId)]) -> Vec<(BigRational, NodeId)> {
    terms.iter().map(|(weight, term)| (weight / &terms[0].0, *term)).collect()
}

/// The least or the greatest value of a sum of variables that have rational bounds.
fn extreme(
    problem: &Problem,
    terms: &[(BigRational, NodeId)],
    is_upper: bool,
) -> Option<BigRational> {
    terms.iter().try_fold(BigRational::zero(), |sum, (weight, term)| {
        let Node::Variable(index) = problem.graph().node(*term) else { return None };
        let bounds = problem.variables()[index as usize].bound_nodes();
        let bound = bounds[usize::from(weight.is_positive() == is_upper)]?;
        Some(sum + weight * problem.graph().exact_value(bound)?)
    })
}
