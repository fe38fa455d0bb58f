//! The syntax tree, with names resolved. Chains are flat, so its depth follows the nesting alone.

use infimum_expr::Sense;
use infimum_interval::{Binary, Comparison, Unary};

pub(super) struct Expr<'t> {
    /// The byte that an error points at.
    pub at: usize,
    pub form: Form<'t>,
}

impl Expr<'_> {
    /// Whether this is plain arithmetic with no local in it, such as `n - 1`.
    pub fn is_fixed(&self) -> bool {
        let is_fixed = |link: &Link| match &link.step {
            Step::Binary(_, right) => right.is_fixed(),
            Step::Negate | Step::Transpose => true,
            Step::Index(_) => false,
        };
        match &self.form {
            Form::Whole(_) | Form::Decimal(_) | Form::Global(_) => true,
            Form::Chain(first, links) => first.is_fixed() && links.iter().all(is_fixed),
            _ => false,
        }
    }
}

pub(super) enum Form<'t> {
    Whole(i64),
    Decimal(&'t str),
    Pi,
    Infinity,
    /// The declaration with this number.
    Global(usize),
    /// The parameter, temporary or counter with this number in the current function.
    Local(usize),
    Interval(Box<[Expr<'t>; 2]>),
    /// Operations applied from left to right.
    Chain(Box<Expr<'t>>, Vec<Link<'t>>),
    Call(Callee, Vec<Expr<'t>>),
    Row(Vec<Expr<'t>>),
    Column(Vec<Expr<'t>>),
    /// A `sum` or `prod`: the first and last value of a new local, and the term.
    Fold(Binary, Box<[Expr<'t>; 3]>),
    /// A condition, the value where it holds, and the value where it fails.
    If(Box<(Condition<'t>, [Expr<'t>; 2])>),
    /// A condition in brackets, which has no value.
    Condition(Box<Condition<'t>>),
}

/// A relation, its place, and its right operand.
pub(super) type Compared<'t> = (Relation, usize, Expr<'t>);

pub(super) enum Condition<'t> {
    /// `a <= b <= c`: the first operand, and the rest.
    Compare(Expr<'t>, Vec<Compared<'t>>),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

pub(super) struct Link<'t> {
    pub at: usize,
    pub step: Step<'t>,
}

pub(super) enum Step<'t> {
    Binary(Binary, Expr<'t>),
    Negate,
    Transpose,
    Index(Vec<Index<'t>>),
}

pub(super) enum Index<'t> {
    All,
    One(Expr<'t>),
    Slice([Expr<'t>; 2]),
}

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Unary(Unary),
    Binary(Binary),
    /// `min` or `max` of all entries of all arguments.
    Extreme(Binary),
    Logarithm(f64),
    Hypot,
    Round,
    /// The function with this number.
    Declared(usize),
}

pub(super) struct Declaration<'t> {
    pub at: usize,
    pub name: &'t str,
    pub dimensions: Vec<Expr<'t>>,
}

pub(super) struct Function<'t> {
    pub parameters: Vec<Declaration<'t>>,
    /// Each becomes the next local.
    pub temporaries: Vec<Expr<'t>>,
    pub result: Expr<'t>,
}

pub(super) enum Statement<'t> {
    Constant(Declaration<'t>, Expr<'t>),
    Variable(Declaration<'t>, Option<Expr<'t>>),
    Objective(Sense, Expr<'t>),
    /// `a <= b <= c`: the first operand, and the rest.
    Compare(Expr<'t>, Vec<Compared<'t>>),
    Integer(Expr<'t>),
    For([Expr<'t>; 2], Vec<Statement<'t>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Compare(Comparison),
    Within,
}

#[derive(Default)]
pub(super) struct Program<'t> {
    pub functions: Vec<Function<'t>>,
    pub statements: Vec<Statement<'t>>,
    /// Whether a parameter or a temporary of some function may be part of an exponent.
    pub has_local_exponent: bool,
    /// The first `u, v in [0, 1]`: the variable that has no bounds, and the one that has.
    pub lone_domain: Option<[&'t str; 2]>,
}
