//! The grammar of expressions.

use super::lexer::{Kind, Token};
use super::names::built_in;
use super::parser::{Parsed, Parser, Symbol};
use super::tree::{Callee, Expr, Form, Index, Link, Step};
use crate::ErrorKind;
use crate::text::quoted;
use infimum_interval::Binary;

/// `first`, then `links`. A chain in front is extended, which keeps the tree shallow.
fn chain<'t>(mut first: Expr<'t>, mut links: Vec<Link<'t>>) -> Expr<'t> {
    match &mut first.form {
        _ if links.is_empty() => {}
        Form::Chain(_, earlier) => earlier.append(&mut links),
        _ => return Expr { at: first.at, form: Form::Chain(Box::new(first), links) },
    }
    first
}

/// Most chains have one link, and a plain first push would make room for four.
fn push<'t>(links: &mut Vec<Link<'t>>, link: Link<'t>) {
    links.reserve_exact(usize::from(links.is_empty()));
    links.push(link);
}

impl<'t> Parser<'t> {
    pub fn expression(&mut self) -> Parsed<Expr<'t>> {
        self.nested(|parser| parser.series([('+', Binary::Add), ('-', Binary::Sub)], Self::term))
    }

    fn term(&mut self) -> Parsed<Expr<'t>> {
        self.series([('*', Binary::Mul), ('/', Binary::Div)], |parser| parser.signed(Self::power))
    }

    fn series(
        &mut self,
        operators: [(char, Binary); 2],
        operand: fn(&mut Self) -> Parsed<Expr<'t>>,
    ) -> Parsed<Expr<'t>> {
        let (first, mut links) = (operand(self)?, Vec::new());
        while let Some(&(_, op)) = operators.iter().find(|(symbol, _)| self.is(*symbol)) {
            self.count()?;
            push(
                &mut links,
                Link { at: self.advance()?.at, step: Step::Binary(op, operand(self)?) },
            );
        }
        Ok(chain(first, links))
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parsed<Expr<'t>>) -> Parsed<Expr<'t>> {
        let (at, mut negative) = (self.token.at, false);
        while self.is('+') || self.is('-') {
            negative ^= self.advance()?.kind == Kind::Symbol('-');
        }
        if negative {
            self.count()?;
        }
        let links = if negative { vec![Link { at, step: Step::Negate }] } else { Vec::new() };
        Ok(Expr { at, ..chain(operand(self)?, links) })
    }

    fn power(&mut self) -> Parsed<Expr<'t>> {
        let base = self.postfix()?;
        if !self.is('^') {
            return Ok(base);
        }
        self.count()?;
        let (at, exponent) = (self.advance()?.at, self.signed(Self::postfix)?);
        if self.is('^') {
            return Err(ErrorKind::AmbiguousPower.at(self.token.at));
        }
        self.open_exponents += usize::from(!exponent.is_fixed());
        Ok(chain(base, vec![Link { at, step: Step::Binary(Binary::Pow, exponent) }]))
    }

    fn postfix(&mut self) -> Parsed<Expr<'t>> {
        let (first, mut links) = (self.primary()?, Vec::new());
        while self.is('\'') || self.is('(') {
            self.count()?;
            let Token { at, kind, .. } = self.advance()?;
            let step = match kind {
                Kind::Symbol('(') => Step::Index(self.indices()?),
                _ => Step::Transpose,
            };
            push(&mut links, Link { at, step });
        }
        if self.is('[') {
            return Err(self.expected("an operator, or an index written as `x(1)`"));
        }
        Ok(chain(first, links))
    }

    fn indices(&mut self) -> Parsed<Vec<Index<'t>>> {
        let mut indices = Vec::with_capacity(1);
        while indices.is_empty() || self.accept(',')? {
            if self.accept(':')? {
                self.count()?;
                indices.push(Index::All);
                continue;
            }
            let first = self.expression()?;
            indices.push(match self.accept(':')? {
                true => Index::Slice([first, self.expression()?]),
                false => Index::One(first),
            });
        }
        self.expect(')')?;
        Ok(indices)
    }

    fn primary(&mut self) -> Parsed<Expr<'t>> {
        self.count()?;
        let Token { kind, text, at } = self.token;
        let form = match kind {
            Kind::Number => {
                self.advance()?;
                text.parse::<i32>().map_or(Form::Decimal(text), |whole| Form::Whole(whole.into()))
            }
            Kind::Name => self.named()?,
            Kind::Symbol('(') => self.group()?,
            Kind::Symbol('[') => self.interval()?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr { at, form })
    }

    fn interval(&mut self) -> Parsed<Form<'t>> {
        self.advance()?;
        let lower = self.expression()?;
        self.expect(',')?;
        let upper = self.expression()?;
        self.expect(']')?;
        Ok(Form::Interval(Box::new([lower, upper])))
    }

    /// `(a)`, `(a, b)`, `(a; b)`, or a condition in brackets.
    fn group(&mut self) -> Parsed<Form<'t>> {
        let (at, first) = (self.advance()?.at, self.condition_or_expression()?);
        if self.accept(')')? {
            return Ok(first.form);
        }
        let (mut items, separator) = (vec![first], if self.is(';') { ';' } else { ',' });
        while self.accept(separator)? {
            if separator == ';' && self.at_section_end() {
                return Err(ErrorKind::Syntax("this `(` is never closed".into()).at(at));
            }
            items.push(self.expression()?);
        }
        self.expect(')')?;
        Ok(if separator == ';' { Form::Column(items) } else { Form::Row(items) })
    }

    /// A declared name hides a built-in one, which may be written in any letter case.
    fn named(&mut self) -> Parsed<Form<'t>> {
        let name = self.token;
        let form = match self.lookup(name.text) {
            Some(Symbol::Global(index)) => Form::Global(index),
            Some(Symbol::Local(index)) => Form::Local(index),
            Some(Symbol::Function(index)) => return self.call(Callee::Declared(index)),
            None => match name.text.to_ascii_lowercase().as_str() {
                "pi" | "π" => Form::Pi,
                "oo" | "inf" | "infinity" | "∞" => Form::Infinity,
                "sum" => return self.fold(Binary::Add),
                "prod" => return self.fold(Binary::Mul),
                // Without a bracket, a Greek letter is more likely a name that was not declared.
                "gamma" | "chi" if self.peek()?.kind != Kind::Symbol('(') => {
                    return Err(self.unknown());
                }
                word @ ("if" | "chi") => return self.conditional(word == "chi"),
                other => return self.call(built_in(other).ok_or_else(|| self.unknown())?),
            },
        };
        self.advance()?;
        Ok(form)
    }

    fn call(&mut self, callee: Callee) -> Parsed<Form<'t>> {
        let (name, mut arguments) = (self.advance()?, Vec::with_capacity(1));
        if !self.accept('(')? {
            return Err(self.expected(&format!("`(` after {}", quoted(name.text))));
        }
        while arguments.is_empty() || self.accept(',')? {
            arguments.push(self.expression()?);
        }
        self.expect(')')?;
        self.check_arity(name, callee, arguments.len())?;
        self.open_exponents += usize::from(matches!(callee, Callee::Binary(Binary::Pow)));
        Ok(Form::Call(callee, arguments))
    }

    fn check_arity(&self, name: Token, callee: Callee, given: usize) -> Parsed<()> {
        let wanted = match callee {
            Callee::Unary(_) | Callee::Logarithm(_) | Callee::Round => 1,
            Callee::Binary(_) | Callee::Hypot => 2,
            Callee::Extreme(_) => given,
            Callee::Declared(index) => self.program.functions[index].parameters.len(),
        };
        if given == wanted {
            return Ok(());
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let cause = format!("{} takes {wanted} argument{plural}, not {given}", quoted(name.text));
        Err(ErrorKind::Shape(cause).at(name.at))
    }

    fn fold(&mut self, op: Binary) -> Parsed<Form<'t>> {
        self.advance()?;
        self.expect('(')?;
        let [first, last] = self.counter()?;
        self.expect(',')?;
        let term = self.expression()?;
        self.pop_locals(1);
        self.expect(')')?;
        Ok(Form::Fold(op, Box::new([first, last, term])))
    }

    /// Parses `i=first:last`, and brings `i` into scope.
    pub fn counter(&mut self) -> Parsed<[Expr<'t>; 2]> {
        let name = self.name()?;
        if !self.accept('=')? && !self.accept_word("in")? {
            return Err(self.expected("a range written as `i=1:10`"));
        }
        let first = self.expression()?;
        self.expect(':')?;
        let last = self.expression()?;
        self.push_local(name.text);
        Ok([first, last])
    }
}
