//! Fingerprints of problems.
//!
//! The formulas are evaluated modulo a prime, at a point that looks random (Schwartz 1980). So
//! the order of nodes, the folding of constants and every identity of `+ - * /` and whole powers
//! leave the result as it is. Any other function is a hash of its name and arguments. As `x / x`
//! is not `1`, the set of conditions for a formula to be defined is hashed too.
//!
//! Checkpoints hold these numbers, so they must never change.

use infimum_expr::{Constant, Constraint, Graph, Node, NodeId, Problem, Relation, Sense};
use infimum_interval::{Binary, Regularity, Unary};
use std::collections::BTreeSet;

/// A safe prime far from every power of 2, so that no two plain constants are congruent.
const PRIME: u64 = 0x9e37_79b9_7f4a_7dcf;

/// A number that tells problems apart, and is the same for two ways to write one.
///
/// It covers the variables' order, bounds and kinds, the objective, its sense and the set of
/// constraints. Names do not count.
pub fn fingerprint(problem: &Problem) -> u64 {
    of_parts(problem, problem.constraints(), problem.objective(), problem.sense())
}

/// Like [`fingerprint`], without the objective and the slacks, which root finding ignores.
///
/// A root is proved unique by the equations alone, so they are also hashed alone: it counts whether
/// a condition for being defined comes from them or from an inequality.
pub fn fingerprint_of_roots(problem: &Problem) -> u64 {
    let mut constraints = problem.constraints().to_vec();
    constraints.iter_mut().for_each(|constraint| constraint.slack = None);
    let all = of_parts(problem, &constraints, None, Sense::Minimize);
    constraints.retain(|constraint| constraint.relation == Relation::Equal);
    hash("roots", &[all, of_parts(problem, &constraints, None, Sense::Minimize)])
}

fn of_parts(
    problem: &Problem,
    constraints: &[Constraint],
    objective: Option<NodeId>,
    sense: Sense,
) -> u64 {
    let bounds = problem.variables().iter().flat_map(|variable| variable.bound_nodes()).flatten();
    let bodies = constraints.iter().map(|constraint| constraint.body);
    let slacks = constraints.iter().filter_map(|constraint| constraint.slack);
    let roots: Vec<NodeId> = bounds.chain(bodies).chain(slacks).chain(objective).collect();
    let mut residues = Residues::of(problem.graph(), &roots);
    // No residue is as great as this.
    let value = |id: Option<NodeId>| id.map_or(u64::MAX, |id| residues.values[id.index()]);
    let mut words = vec![value(objective), (sense == Sense::Maximize).into()];
    for variable in problem.variables() {
        let [lower, upper] = variable.bound_nodes().map(value);
        words.push(hash("bounds", &[lower, upper, variable.is_integer().into()]));
    }
    for constraint in constraints {
        let body = value(Some(constraint.body));
        let exact = match constraint.relation {
            Relation::AtMost if constraint.strict => hash("below", &[body]),
            Relation::AtMost => hash("at most", &[body]),
            Relation::Equal => hash("equal", &[unsigned(body)]),
        };
        let relaxed = constraint.slack.map(|slack| hash("slack", &[exact, value(Some(slack))]));
        residues.conditions.insert(relaxed.unwrap_or(exact));
    }
    words.extend(residues.conditions);
    hash("problem", &words)
}

struct Residues {
    /// By node index.
    values: Vec<u64>,
    /// One hash for each condition that a feasible point meets.
    conditions: BTreeSet<u64>,
    /// How many unknown constants there have been. Two with the same range still differ.
    unknowns: u64,
}

impl Residues {
    fn of(graph: &Graph, roots: &[NodeId]) -> Self {
        let values = vec![0; graph.node_count()];
        let mut all = Self { values, conditions: BTreeSet::new(), unknowns: 0 };
        for id in graph.reachable(roots) {
            // An operation on constants may be folded away, if it is defined.
            let is_safe = |x: NodeId| graph.fixed_value(x).is_some() && graph.is_total(x);
            let is_nonzero = |x: NodeId| graph.fixed_value(x).is_some_and(|x| !x.contains(0.0));
            let of = |x: NodeId| all.values[x.index()];
            let nonzero = |x: NodeId| (!is_nonzero(x)).then(|| hash("nonzero", &[unsigned(of(x))]));
            let (value, condition) = match graph.node(id) {
                Node::Variable(index) => (hash("variable", &[index.into()]), None),
                Node::Constant(_) => (graph.leaf(id).map_or(0, |leaf| all.constant(leaf)), None),
                Node::Unary(op @ (Unary::Recip | Unary::Powi(..0)), x) => {
                    (unary(op, of(x)), nonzero(x))
                }
                Node::Binary(Binary::Div, a, b) => (binary(Binary::Div, of(a), of(b)), nonzero(b)),
                Node::Unary(op, x) => {
                    let (value, is_partial) =
                        (unary(op, of(x)), op.global_regularity() < Regularity::Defined);
                    (value, (is_partial && !is_safe(id)).then_some(value))
                }
                Node::Binary(op, a, b) => {
                    let (value, is_partial) =
                        (binary(op, of(a), of(b)), op.global_regularity() < Regularity::Defined);
                    (value, (is_partial && !is_safe(id)).then_some(value))
                }
            };
            all.values[id.index()] = value;
            all.conditions.extend(condition);
        }
        all
    }

    fn constant(&mut self, constant: &Constant) -> u64 {
        let range = constant.enclosure();
        if let Some(exact) = constant.to_rational() {
            let [numerator, denominator] = [exact.numer(), exact.denom()].map(|whole| {
                let digits = whole.iter_u64_digits().rev();
                digits.fold(0, |high, digit| reduce(u128::from(high) << 64 | u128::from(digit)))
            });
            let size = binary(Binary::Div, numerator, denominator);
            return if range.lo() < 0.0 { negative(size) } else { size };
        } else if *constant == Constant::Pi {
            return hash("pi", &[]);
        }
        self.unknowns += 1;
        let ends = [range.lo(), range.hi()].map(|end| (end + 0.0).to_bits());
        let value = hash("unknown", &[ends[0], ends[1], self.unknowns]);
        self.conditions.extend(range.is_empty().then_some(value));
        value
    }
}

fn unary(op: Unary, x: u64) -> u64 {
    match op {
        Unary::Neg => negative(x),
        Unary::Sqr => multiply(x, x),
        Unary::Recip => inverse(x),
        Unary::Powi(n @ 0..) => power(x, n.unsigned_abs().into()),
        Unary::Powi(n) => power(inverse(x), n.unsigned_abs().into()),
        Unary::Abs | Unary::Cos | Unary::Cosh => hash(&format!("{op:?}"), &[unsigned(x)]),
        _ => hash(&format!("{op:?}"), &[x]),
    }
}

fn binary(op: Binary, a: u64, b: u64) -> u64 {
    match op {
        Binary::Add => reduce(u128::from(a) + u128::from(b)),
        Binary::Sub => binary(Binary::Add, a, negative(b)),
        Binary::Mul => multiply(a, b),
        Binary::Div => multiply(a, inverse(b)),
        Binary::Pow if multiply(b, 2) == 1 => unary(Unary::Sqrt, a),
        Binary::Min | Binary::Max if a == b => a,
        Binary::Min | Binary::Max => hash(&format!("{op:?}"), &[a.min(b), a.max(b)]),
        _ => hash(&format!("{op:?}"), &[a, b]),
    }
}

fn reduce(x: u128) -> u64 {
    (x % u128::from(PRIME)) as u64
}

fn negative(x: u64) -> u64 {
    (PRIME - x) % PRIME
}

/// The same for `x` and `-x`.
fn unsigned(x: u64) -> u64 {
    x.min(negative(x))
}

fn multiply(a: u64, b: u64) -> u64 {
    reduce(u128::from(a) * u128::from(b))
}

fn power(x: u64, n: u64) -> u64 {
    (0..u64::BITS - n.leading_zeros()).rev().fold(1, |result, bit| {
        let square = multiply(result, result);
        if n >> bit & 1 == 1 { multiply(square, x) } else { square }
    })
}

/// By Fermat's little theorem; 0 for 0.
fn inverse(x: u64) -> u64 {
    if x == 1 { 1 } else { power(x, PRIME - 2) }
}

/// A residue that looks random, by the mixing function of SplitMix64.
fn hash(name: &str, words: &[u64]) -> u64 {
    let mix = |state: u64, word: u64| {
        let z = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    };
    name.bytes().map(u64::from).chain(words.iter().copied()).fold(0, mix) % PRIME
}

#[cfg(test)]
mod tests {
    use super::*;
    use infimum_interval::Interval;

    fn of(text: &str) -> u64 {
        fingerprint(&infimum_model::read_minibex(text.as_bytes()).unwrap())
    }

    fn of_objective(formula: &str) -> u64 {
        of(&format!("variables x in [-1, 2]; y in [0.1, 3]; minimize {formula};"))
    }

    #[test]
    fn ways_to_write_one_formula_agree() {
        for (a, b) in [
            ("sin(x) + cos(y) * x", "x * cos(-y) + sin(x)"),
            ("(x + y)^2", "x*x + 2*x*y + y^2"),
            ("x / 10 - 0.3", "0.1 * (x - 3)"),
            ("x / y", "-x * (-y)^(-1)"),
            ("max(x, exp(y))", "max(exp(y), x)"),
        ] {
            assert_eq!(of_objective(a), of_objective(b), "{a} and {b}");
        }
    }

    #[test]
    fn a_change_of_value_domain_bound_or_constraint_shows() {
        #[rustfmt::skip]
        let objectives = [
            "x", "y", "-x", "x + 0.1", "x + 0.1000000000000000000000001", "x - 0.1", "x + 2^64",
            "x + 1", "x + pi", "x * y / y", "x + 0 * sqrt(x)", "x + 0 * ln(x)", "sin(x)",
            "sin(-x)", "atan2(x, y)", "atan2(y, x)", "x; constraints x <= y; end",
            "x; constraints x >= y; end", "x; constraints x = y; end",
        ];
        let read = |formula: &&str| {
            let end = if formula.ends_with("end") { "" } else { ";" };
            of(&format!("variables x in [-1, 2]; y in [0.1, 3]; minimize {formula}{end}"))
        };
        let mut all: Vec<u64> = objectives.iter().map(read).collect();
        all.push(of("variables x in [-1, 2]; y in [0.1000000000000000000001, 3]; minimize x;"));
        all.push(of("variables x in [-1, 2]; y; minimize x;"));
        all.push(of("variables x in [-1, 2]; minimize x;"));
        assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len());
    }

    #[test]
    fn roots_ignore_the_objective_and_heed_where_a_condition_comes_from() {
        let of = |objective: &str, constraints: &str| {
            let text =
                format!("variables x in [-2, 2]; {objective} constraints {constraints}; end");
            fingerprint_of_roots(&infimum_model::read_minibex(text.as_bytes()).unwrap())
        };
        let plain = of("", "x^2 = 1; x + 0*sqrt(x) <= 5");
        assert_eq!(plain, of("minimize ln(x);", "x + 0*sqrt(x) <= 5; 1 = x*x"));
        assert_ne!(plain, of("", "x^2 + 0*sqrt(x) = 1; x <= 5"));
        assert_ne!(plain, of("", "x^2 = 1; x + 0*sqrt(x) <= 4"));
    }

    /// The hash takes the operations' names, so renaming one would orphan saved checkpoints.
    #[test]
    fn it_is_frozen() {
        use {Binary::*, Unary::*};
        let mut problem = Problem::over([Interval::new(-1.5, 2.0), Interval::ENTIRE]).unwrap();
        let graph = problem.graph_mut();
        let (x, y) = (graph.variable(0), graph.variable(1));
        let mut terms = vec![graph.pi(), graph.range(Interval::new(0.0, 1.0))];
        #[rustfmt::skip]
        let unary = [
            Neg, Sqr, Recip, Powi(3), Powi(-2), Sqrt, Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan,
            Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Abs, Sign, Floor, Ceil,
        ];
        terms.extend(unary.map(|op| graph.unary(op, x)));
        terms.extend([Sub, Mul, Div, Pow, Atan2, Min, Max].map(|op| graph.binary(op, x, y)));
        let sum = graph.sum(terms);
        problem.set_objective(Sense::Maximize, sum);
        problem.set_integer(1);
        problem.add_constraint(x, Relation::AtMost);
        problem.add_constraint(y, Relation::Equal);
        assert_eq!(fingerprint(&problem), 7_375_345_323_821_460_810);
    }
}
