//! The grammar of conditions. From the tightest binding: comparisons, `not`, `and`, `or`.

use super::lexer::{Kind, Token};
use super::parser::{Parsed, Parser};
use super::tree::{Compared, Condition, Expr, Form, Relation};
use crate::ErrorKind;
use infimum_interval::Comparison;

pub(super) fn relation(token: Token) -> Option<Relation> {
    Some(Relation::Compare(match token.kind {
        Kind::Symbol('≤') => Comparison::AtMost,
        Kind::Symbol('≥') => Comparison::AtLeast,
        Kind::Symbol('<') => Comparison::Less,
        Kind::Symbol('>') => Comparison::Greater,
        Kind::Symbol('=') => Comparison::Equal,
        Kind::Symbol('≠') => Comparison::NotEqual,
        _ => return token.text.eq_ignore_ascii_case("in").then_some(Relation::Within),
    }))
}

fn condition<'t>(at: usize, condition: Condition<'t>) -> Expr<'t> {
    Expr { at, form: Form::Condition(Box::new(condition)) }
}

fn as_condition(expr: Expr<'_>) -> Parsed<Condition<'_>> {
    let cause = "expected a condition, such as `x > 0`, found a number";
    match expr.form {
        Form::Condition(condition) => Ok(*condition),
        _ => Err(ErrorKind::Syntax(cause.into()).at(expr.at)),
    }
}

impl<'t> Parser<'t> {
    /// `if(condition, then, otherwise)`, or `chi(a, then, otherwise)`, whose condition is `a <= 0`.
    pub fn conditional(&mut self, is_chi: bool) -> Parsed<Form<'t>> {
        let usage = if is_chi { "`chi(a, p, q)`" } else { "`if(a < b, p, q)`" };
        let expect = |parser: &mut Self, symbol: char| match parser.accept(symbol)? {
            true => Ok(()),
            false => Err(parser.expected(&format!("`{symbol}`, as in {usage}"))),
        };
        let at = self.advance()?.at;
        expect(self, '(')?;
        let test = match is_chi {
            true => {
                let zero = Expr { at, form: Form::Whole(0) };
                let at_most = (Relation::Compare(Comparison::AtMost), at, zero);
                Condition::Compare(self.expression()?, vec![at_most])
            }
            false => as_condition(self.nested(Self::condition_or_expression)?)?,
        };
        expect(self, ',')?;
        let then = self.expression()?;
        expect(self, ',')?;
        let otherwise = self.expression()?;
        expect(self, ')')?;
        Ok(Form::If(Box::new((test, [then, otherwise]))))
    }

    /// What follows a `(` may be either, and only the rest tells.
    pub fn condition_or_expression(&mut self) -> Parsed<Expr<'t>> {
        self.joined("or", Condition::Any, |parser| {
            parser.joined("and", Condition::All, Self::negated)
        })
    }

    /// No name can stand where `word` does, so a declared one does not hide it.
    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Condition<'t>>) -> Condition<'t>,
        operand: fn(&mut Self) -> Parsed<Expr<'t>>,
    ) -> Parsed<Expr<'t>> {
        let first = operand(self)?;
        if !self.is_word(word) {
            return Ok(first);
        }
        let (at, mut all) = (first.at, vec![as_condition(first)?]);
        while self.accept_word(word)? {
            self.count()?;
            all.push(as_condition(operand(self)?)?);
        }
        Ok(condition(at, join(all)))
    }

    fn negated(&mut self) -> Parsed<Expr<'t>> {
        let (at, mut negations) = (self.token.at, 0_usize);
        while self.is_keyword("not") {
            negations += self.advance().map(|_| 1)?;
        }
        let (first, rest) = (self.expression()?, self.comparisons()?);
        let operand =
            if rest.is_empty() { first } else { condition(at, Condition::Compare(first, rest)) };
        Ok(match negations {
            0 => operand,
            _ if negations % 2 == 0 => condition(at, as_condition(operand)?),
            _ => condition(at, Condition::Not(Box::new(as_condition(operand)?))),
        })
    }

    /// What follows the first operand of `a <= b <= c`, if anything does.
    pub fn comparisons(&mut self) -> Parsed<Vec<Compared<'t>>> {
        let mut rest = Vec::new();
        while let Some(relation) = relation(self.token) {
            let (at, right) = (self.advance()?.at, self.expression()?);
            let is_band = relation == Relation::Compare(Comparison::Equal)
                && matches!(right.form, Form::Interval(_));
            rest.push((if is_band { Relation::Within } else { relation }, at, right));
        }
        Ok(rest)
    }
}
