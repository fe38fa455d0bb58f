//! The built-in functions, and what to say of a name that is none.

use super::lexer::{Kind, Token};
use super::parser::{Parser, Symbol};
use super::tree::Callee;
use crate::ErrorKind;
use crate::error::Fault;
use crate::text::quoted;
use infimum_interval::{Binary, Special, Unary, Unary::*};

#[rustfmt::skip]
const UNARY: &[(&str, Unary)] = &[
    ("abs", Abs), ("sign", Sign), ("floor", Floor), ("ceil", Ceil), ("sqr", Sqr), ("sqrt", Sqrt),
    ("exp", Exp), ("ln", Ln), ("log", Ln), ("sin", Sin), ("cos", Cos), ("tan", Tan),
    ("asin", Asin), ("acos", Acos), ("atan", Atan), ("arcsin", Asin), ("arccos", Acos),
    ("arctan", Atan), ("sinh", Sinh), ("cosh", Cosh), ("tanh", Tanh), ("asinh", Asinh),
    ("acosh", Acosh), ("atanh", Atanh), ("arcsinh", Asinh), ("arccosh", Acosh), ("arctanh", Atanh),
];

#[rustfmt::skip]
const OTHERS: &[(&str, Callee)] = &[
    ("log2", Callee::Logarithm(2.0)), ("log10", Callee::Logarithm(10.0)),
    ("pow", Callee::Binary(Binary::Pow)), ("atan2", Callee::Binary(Binary::Atan2)),
    ("arctan2", Callee::Binary(Binary::Atan2)), ("min", Callee::Extreme(Binary::Min)),
    ("max", Callee::Extreme(Binary::Max)), ("hypot", Callee::Hypot), ("round", Callee::Round),
];

/// The names with a grammar of their own.
const FORMS: [&str; 4] = ["sum", "prod", "if", "chi"];

/// What other languages call a function, and how it is written here.
#[rustfmt::skip]
const FOREIGN: &[(&str, &str)] = &[
    ("gammaln loggamma lngamma", "lgamma"), ("tgamma", "gamma"), ("psi", "digamma"),
    ("where ifelse iif ite ifthen ifthenelse if_else expr_if piecewise select", "if"),
    ("fabs absolute", "abs"), ("sgn signum", "sign"), ("power", "pow"), ("square", "sqr"),
    ("fmin minimum", "min"), ("fmax maximum", "max"), ("ceiling", "ceil"), ("product", "prod"),
    ("rint nint around", "round"), ("cuberoot", "cbrt"), ("errorf", "erf"), ("norm", "sqrt(v'*v)"),
    ("dot", "u'*v"), ("factorial fact", "gamma(n + 1)"), ("mod fmod", "a - b*floor(a/b)"),
    ("beta", "gamma(a)*gamma(b)/gamma(a + b)"), ("ndtr normcdf", "erfc(-x/sqrt(2))/2"),
    ("heaviside step", "if(x >= 0, 1, 0)"), ("clip clamp", "min(max(x, lower), upper)"),
    ("relu", "max(x, 0)"), ("sigmoid expit logistic", "1/(1 + exp(-x))"), ("exp2", "2^x"),
    ("trunc fix", "sign(x)*floor(abs(x))"), ("cot", "cos(x)/sin(x)"), ("sec", "1/cos(x)"),
    ("csc", "1/sin(x)"), ("sech", "1/cosh(x)"), ("coth", "1/tanh(x)"),
];

/// Only this many characters of a name are compared, as that takes quadratic time.
const COMPARED: usize = 24;

fn built_ins() -> impl Iterator<Item = (&'static str, Callee)> {
    let special = Special::NAMED.iter().map(|&(name, function)| (name, Unary::Special(function)));
    let unary = UNARY.iter().copied().chain(special);
    unary.map(|(name, op)| (name, Callee::Unary(op))).chain(OTHERS.iter().copied())
}

/// The built-in function with this name in lower case.
pub(super) fn built_in(name: &str) -> Option<Callee> {
    built_ins().find(|&(known, _)| known == name).map(|(_, callee)| callee)
}

impl Parser<'_> {
    /// The error for the current token, a name that means nothing.
    pub fn unknown(&self) -> Fault {
        let Token { text, at, .. } = self.token;
        let mut ahead = self.tokens_ahead().skip(1);
        let is_call = ahead.next().is_some_and(|next| next.kind == Kind::Symbol('('));
        // `y(1)` and `y(i)` are more likely entries of a vector that was not declared.
        let is_entry = text.chars().count() == 1
            && ahead.next().is_some_and(|first| {
                first.kind == Kind::Number
                    || matches!(self.lookup(first.text), Some(Symbol::Local(_)))
            });
        match text {
            _ if self.at_section_end() => self.expected("an expression"),
            _ if !is_call || is_entry => ErrorKind::UnknownName(text.into()).at(at),
            "diff" | "sup" | "mid" => {
                ErrorKind::Unsupported(format!("the function {}", quoted(text))).at(at)
            }
            _ => {
                ErrorKind::UnknownFunction { name: text.into(), nearest: self.nearest(text) }.at(at)
            }
        }
    }

    /// The function, built in or declared, that is most like `name`.
    fn nearest(&self, name: &str) -> String {
        let plain = |name: &str| name.chars().take(COMPARED).collect::<String>().to_lowercase();
        let name = plain(name);
        let is_foreign = |(names, _): &&(&str, &str)| names.split(' ').any(|known| known == name);
        let declared = self.functions().find(|known| plain(known) == name);
        let same = declared.or_else(|| FOREIGN.iter().find(is_foreign).map(|&(_, ours)| ours));
        let score = |known| {
            let plain = plain(known);
            // Of two that are as many edits away, the one that starts alike.
            let likeness = (1e6 * strsim::jaro_winkler(&name, &plain)) as i32;
            (strsim::osa_distance(&name, &plain), -likeness, known)
        };
        let all = built_ins().map(|(known, _)| known).chain(FORMS).chain(self.functions());
        same.or_else(|| all.map(score).min().map(|(.., known)| known)).unwrap_or_default().into()
    }
}
