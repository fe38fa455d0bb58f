//! A problem as text.

use super::{Problem, Relation, Sense};
use crate::{Constant, Node, NodeId};
use infimum_interval::{Binary, Unary};
use rustc_hash::FxHashMap;
use std::fmt;

/// A longer subexpression that is used twice gets a name, which keeps the text linear in the graph.
const LONGEST_REPEATED: usize = 60;

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
struct Text(String, Binding);

impl Text {
    /// The text, in brackets unless it holds together at least this tightly.
    fn within(self, least: Binding) -> String {
        if self.1 >= least { self.0 } else { format!("({})", self.0) }
    }

    fn signed(text: String, binding: Binding) -> Self {
        let binding = if text.starts_with('-') { Binding::Sum } else { binding };
        Self(text, binding)
    }

    fn constant(constant: &Constant) -> Self {
        match constant {
            Constant::Float(x) => {
                Self::signed(format!("{x:?}").trim_end_matches(".0").into(), Binding::Atom)
            }
            Constant::Rational(value) => Self::signed(value.to_string(), Binding::Product),
            Constant::Pi => Self("pi".into(), Binding::Atom),
            Constant::Range(range) => Self(range.to_string(), Binding::Atom),
        }
    }

    fn unary(op: Unary, x: Self) -> Self {
        let power =
            |x: Self, exponent: &str| Self(x.within(Binding::Atom) + exponent, Binding::Power);
        match op {
            Unary::Neg => Self(format!("-{}", x.within(Binding::Product)), Binding::Sum),
            Unary::Sqr => power(x, "^2"),
            Unary::Powi(n @ 0..) => power(x, &format!("^{n}")),
            Unary::Powi(n) => power(x, &format!("^({n})")),
            Unary::Recip => Self(format!("1/{}", x.within(Binding::Power)), Binding::Product),
            Unary::Special(function) => Self(format!("{function}({})", x.0), Binding::Atom),
            _ => Self(format!("{}({})", name(op), x.0), Binding::Atom),
        }
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        let (sign, own, left, right) = match op {
            Binary::Add => (" + ", Binding::Sum, Binding::Sum, Binding::Product),
            Binary::Sub => (" - ", Binding::Sum, Binding::Sum, Binding::Product),
            Binary::Mul => ("*", Binding::Product, Binding::Product, Binding::Power),
            Binary::Div => ("/", Binding::Product, Binding::Product, Binding::Power),
            Binary::Pow => ("^", Binding::Power, Binding::Atom, Binding::Atom),
            _ => return Self(format!("{}({}, {})", name(op), a.0, b.0), Binding::Atom),
        };
        // The graph orders the operands of a sum or a product by age, so the longer goes first:
        // a long sum then needs no brackets, and is not copied for each term.
        let swaps = matches!(op, Binary::Add | Binary::Mul) && b.1 == own && a.0.len() < b.0.len();
        let (a, b) = if swaps { (b, a) } else { (a, b) };
        Self(a.within(left) + sign + &b.within(right), own)
    }
}

fn name(op: impl fmt::Debug) -> String {
    format!("{op:?}").to_lowercase()
}

/// The texts of the nodes that are still needed, and how many more times each is.
struct Texts(FxHashMap<NodeId, (Option<Text>, usize)>);

impl Texts {
    fn take(&mut self, id: NodeId) -> Text {
        let (text, uses) = self.0.get_mut(&id).expect("every operand was counted");
        *uses -= 1;
        if *uses == 0 { text.take() } else { text.clone() }.expect("operands come first")
    }
}

impl Problem {
    /// The text of each of `roots`, and the definitions of the names in them.
    fn texts(&self, roots: &[NodeId]) -> (Texts, Vec<String>) {
        let (graph, mut definitions) = (self.graph(), Vec::new());
        let (nodes, mut texts) = (graph.reachable(roots), Texts(FxHashMap::default()));
        let operands = nodes.iter().flat_map(|&id| graph.node(id).operands());
        operands.chain(roots.iter().copied()).for_each(|id| texts.0.entry(id).or_default().1 += 1);
        for id in nodes {
            let mut text = match (graph.node(id), graph.leaf(id)) {
                (_, Some(constant)) => Text::constant(constant),
                (Node::Unary(op, x), _) => Text::unary(op, texts.take(x)),
                (Node::Binary(op, a, b), _) => Text::binary(op, texts.take(a), texts.take(b)),
                (Node::Variable(index) | Node::Constant(index), _) => {
                    let declared = self.variables.get(index as usize).map(|x| x.name.clone());
                    Text(declared.unwrap_or_else(|| format!("x({})", index + 1)), Binding::Atom)
                }
            };
            let (place, uses) = texts.0.entry(id).or_default();
            if *uses > 1 && text.0.len() > LONGEST_REPEATED {
                let name = format!("${}", definitions.len() + 1);
                definitions.push(format!("{name} = {}", text.0));
                text = Text(name, Binding::Atom);
            }
            *place = Some(text);
        }
        (texts, definitions)
    }

    /// The two sides of a constraint's body: those of a difference, or else the body and 0.
    fn sides(&self, body: NodeId) -> [Option<NodeId>; 2] {
        match self.graph.node(body) {
            Node::Binary(Binary::Sub, left, right) => [Some(left), Some(right)],
            Node::Unary(Unary::Neg, right) => [None, Some(right)],
            _ => [Some(body), None],
        }
    }
}

/// Prints the problem in the style of Minibex, as it was simplified. It is for reading: a binary64
/// constant is shown by its shortest decimal, and a long subexpression that is used twice is
/// defined at the end as `$1`, `$2`, ….
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bounds = self.variables.iter().flat_map(|variable| variable.nodes);
        let sides = self.constraints.iter().flat_map(|constraint| self.sides(constraint.body));
        let slacks = self.constraints.iter().map(|constraint| constraint.slack);
        let roots: Vec<NodeId> =
            bounds.chain(sides).chain(slacks).chain([self.objective]).flatten().collect();
        let (mut texts, definitions) = self.texts(&roots);
        let mut text =
            |id: Option<NodeId>, missing: &str| id.map_or(missing.into(), |id| texts.take(id).0);

        f.write_str("variables")?;
        for variable in self.variables() {
            let [lower, upper] = variable.nodes;
            write!(f, "\n  {} in [{}, {}];", variable.name, text(lower, "-oo"), text(upper, "oo"))?;
        }
        if self.objective.is_some() {
            let sense = if self.sense == Sense::Minimize { "minimize" } else { "maximize" };
            write!(f, "\n{sense}\n  {};", text(self.objective, ""))?;
        }
        if self.is_constrained() {
            f.write_str("\nconstraints")?;
            for constraint in &self.constraints {
                let sign = match constraint.relation {
                    Relation::Equal => "=",
                    Relation::AtMost if constraint.strict => "<",
                    Relation::AtMost => "<=",
                };
                let [left, right] = self.sides(constraint.body).map(|side| text(side, "0"));
                write!(f, "\n  {left} {sign} {right};")?;
                if constraint.slack.is_some() {
                    write!(f, " // relaxed by {}", text(constraint.slack, ""))?;
                }
            }
            let mut integers = self.variables.iter().filter(|variable| variable.integer);
            integers.try_for_each(|variable| write!(f, "\n  integer({});", variable.name))?;
            f.write_str("\nend")?;
        }
        if !definitions.is_empty() {
            f.write_str("\nwhere")?;
        }
        definitions.iter().try_for_each(|definition| write!(f, "\n  {definition};"))
    }
}
