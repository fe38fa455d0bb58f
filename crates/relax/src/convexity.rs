//! Proving formulas convex on the whole domain, so that their tangents lie below them.

use infimum_autodiff::Derivatives;
use infimum_expr::analysis::Sum;
use infimum_expr::{Evaluator, Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Regularity};
use infimum_verify::DMatrix;
use infimum_verify::is_positive_definite;
use rustc_hash::FxHashMap;

/// A Hessian in more variables than this is not tested.
const MAX_VARIABLES: usize = 100;
/// The most node visits for finding one Hessian.
const HESSIAN_BUDGET: usize = 200_000;
/// The most entries in all Hessians of several variables: about half a second's worth.
const TOTAL_ENTRIES: usize = 250_000;
/// The most pieces into which the range of one variable is cut.
const MAX_PIECES: usize = 400;
/// A function of a sum of at least this many curved terms is tested by its parts. With fewer, the
/// Hessian is cheap.
const MANY_TERMS: usize = 8;
/// How deep such functions may be nested.
const MAX_DEPTH: usize = 3;

/// Proofs of convexity on one domain, within one budget.
#[derive(Debug)]
pub struct Convexity<'a> {
    domain: &'a [Interval],
    entries_left: usize,
    /// What [`range_if_convex`](Self::range_if_convex) gave for a formula, or for its negative.
    known: FxHashMap<(NodeId, bool), Option<Interval>>,
}

impl<'a> Convexity<'a> {
    /// No formula is known yet.
    pub fn new(domain: &'a [Interval]) -> Self {
        Self { domain, entries_left: TOTAL_ENTRIES, known: FxHashMap::default() }
    }

    /// Whether `sign * formula` is proved smooth and convex on the domain.
    pub fn proves(&mut self, graph: &mut Graph, formula: NodeId, sign: f64) -> bool {
        self.range_if_convex(graph, formula, sign, MAX_DEPTH).is_some()
    }

    /// Encloses `formula`, if `sign` times it is proved smooth and convex.
    fn range_if_convex(
        &mut self,
        graph: &mut Graph,
        formula: NodeId,
        sign: f64,
        depth: usize,
    ) -> Option<Interval> {
        if let Some(&known) = self.known.get(&(formula, sign < 0.0)) {
            return known;
        }
        let range = match self.by_composition(graph, formula, sign, depth) {
            Some(verdict) => verdict,
            None => self.by_hessian(graph, formula, sign),
        };
        self.known.insert((formula, sign < 0.0), range);
        range
    }

    /// A function `h` of a sum `g` is convex if `h` is convex on the range of `g`, and either `g` is
    /// affine, or `h` rises there and `g` is convex, or `h` falls there and `g` is concave.
    /// `None` leaves the question to the Hessian.
    fn by_composition(
        &mut self,
        graph: &mut Graph,
        formula: NodeId,
        sign: f64,
        depth: usize,
    ) -> Option<Option<Interval>> {
        let mut own = Graph::new();
        let (outer, argument) = outer_function(graph, formula, &mut own)?;
        let sum = Sum::of(graph, argument, |_| true);
        let is_curved = |&&(_, term): &&(_, NodeId)| !matches!(graph.node(term), Node::Variable(_));
        let bends: &[f64] = match sum.terms.iter().filter(is_curved).count() {
            0 => &[0.0],
            MANY_TERMS.. if depth > 0 && graph.is_total(sum.constant) => &[1.0, -1.0],
            _ => return None,
        };
        let range = bends.iter().find_map(|&bend| {
            let mut range = graph.fixed_value(sum.constant)?;
            for &(scale, term) in &sum.terms {
                let scale = graph.fixed_value(scale)?;
                range += scale
                    * match graph.node(term) {
                        Node::Variable(index) => self.domain[index as usize],
                        _ if scale.contains(0.0) || scale.is_empty() => return None,
                        _ => self.range_if_convex(
                            graph,
                            term,
                            bend * scale.lo().signum(),
                            depth - 1,
                        )?,
                    };
            }
            convex_curve(&mut own, outer, sign, bend, range)
        });
        (range.is_some() || bends == [0.0]).then_some(range)
    }

    fn by_hessian(&mut self, graph: &Graph, formula: NodeId, sign: f64) -> Option<Interval> {
        let used = graph.variables_of(&[formula]);
        let n = Some(used.len()).filter(|n| (1..=MAX_VARIABLES).contains(n))?;
        self.entries_left = self.entries_left.checked_sub(n * n - 1)?;
        let mut own = Graph::new();
        let root = own.import(graph, &[formula], |own, variable| {
            own.variable(used.partition_point(|&other| other < variable))
        })[0];
        let sides: Vec<Interval> = used.iter().map(|&variable| self.domain[variable]).collect();
        if n == 1 {
            return convex_curve(&mut own, root, sign, 0.0, sides[0]);
        }
        let derivatives = Derivatives::second_order(&mut own, n, root, HESSIAN_BUDGET);
        let entries = derivatives.hessian_entries()?;
        let mut values: Evaluator<Interval> = Evaluator::new(derivatives.tape());
        values.run(&sides);
        let mut hessian = DMatrix::from_element(n, n, Interval::ZERO);
        for (&(i, j), &entry) in entries.iter().zip(values.outputs().skip(1 + n)) {
            (hessian[(i, j)], hessian[(j, i)]) = (entry * sign, entry * sign);
        }
        let is_smooth = values.regularity(1).lane(0) == Regularity::Smooth;
        (is_smooth && is_positive_definite(&hessian)).then(|| *values.output(0))
    }
}

/// Encloses a function of variable 0 on `side`, if `sign` times it is proved smooth and convex
/// there, and its slope never has the opposite sign of `rise`.
fn convex_curve(
    graph: &mut Graph,
    root: NodeId,
    sign: f64,
    rise: f64,
    side: Interval,
) -> Option<Interval> {
    let derivatives = Derivatives::second_order(graph, 1, root, HESSIAN_BUDGET);
    derivatives.hessian_entries()?;
    let mut values: Evaluator<Interval> = Evaluator::new(derivatives.tape());
    let (mut pieces, mut range) = (vec![side], Interval::EMPTY);
    for _ in 0..MAX_PIECES {
        let Some(piece) = pieces.pop() else { return Some(range) };
        values.run(&[piece]);
        let second = values.outputs().nth(2).map_or(Interval::ZERO, |&second| second * sign);
        let is_smooth = values.regularity(1).lane(0) == Regularity::Smooth && !second.is_empty();
        let is_monotone = rise == 0.0 || (*values.output(1) * (sign * rise)).lo() >= 0.0;
        match piece.cut_point() {
            _ if !is_smooth => return None,
            _ if second.lo() >= 0.0 => {
                range = is_monotone.then(|| range.hull(*values.output(0)))?
            }
            Some(cut) if second.hi() > 0.0 => pieces.extend(piece.split_at(cut)),
            _ => return None,
        }
    }
    None
}

/// If `formula` is a function of one argument, builds that function of variable 0 in `own`, and
/// returns it with the argument.
fn outer_function(graph: &Graph, formula: NodeId, own: &mut Graph) -> Option<(NodeId, NodeId)> {
    let z = own.variable(0);
    let mut constant = |id: NodeId| graph.fixed_value(id).map(|value| own.range(value));
    match graph.node(formula) {
        Node::Unary(op, x) => Some((own.unary(op, z), x)),
        Node::Binary(op @ (Binary::Div | Binary::Pow), a, b) => match (constant(a), constant(b)) {
            (Some(a), None) => Some((own.binary(op, a, z), b)),
            (None, Some(b)) => Some((own.binary(op, z, b), a)),
            _ => None,
        },
        _ => None,
    }
}
