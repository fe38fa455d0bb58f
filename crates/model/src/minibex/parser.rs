//! The parser's state: its place in the text, and the names in scope.

use super::lexer::{self, Kind, Token};
use super::tree::Program;
use crate::error::Fault;
use crate::text::quoted;
use crate::{ErrorKind, Limit};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(super) type Parsed<T> = Result<T, Fault>;

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Global(usize),
    Local(usize),
    Function(usize),
}

pub(super) struct Parser<'t> {
    text: &'t str,
    /// Where the piece being parsed ends.
    end: usize,
    /// Where the previous token ends.
    previous_end: usize,
    depth: usize,
    leaves: usize,
    globals: usize,
    names: FxHashMap<&'t str, Symbol>,
    /// Each local in scope, with the meaning that it hides.
    locals: Vec<(&'t str, Option<Symbol>)>,
    /// How many exponents so far are more than arithmetic on constants.
    pub open_exponents: usize,
    pub token: Token<'t>,
    pub program: Program<'t>,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str) -> Self {
        Self {
            text,
            end: 0,
            previous_end: 0,
            depth: 0,
            leaves: 0,
            globals: 0,
            names: FxHashMap::default(),
            locals: Vec::new(),
            open_exponents: 0,
            token: Token { kind: Kind::End, text: "", at: 0 },
            program: Program::default(),
        }
    }

    /// Applies `rule` to a span of the text, which it must use up.
    pub fn parse(
        &mut self,
        span: Range<usize>,
        rule: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        (self.end, self.token) = (span.end, Token { kind: Kind::End, text: "", at: span.start });
        self.advance()?;
        rule(self)?;
        if self.token.kind == Kind::End { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    /// The token after the current one.
    pub fn peek(&self) -> Parsed<Token<'t>> {
        lexer::token(&self.text[..self.end], self.token.at + self.token.text.len())
    }

    /// The tokens from the current one up to the end, or up to one that cannot be read.
    pub fn tokens_ahead(&self) -> impl Iterator<Item = Token<'t>> {
        let text = &self.text[..self.end];
        let next = move |token: &Token<'t>| lexer::token(text, token.at + token.text.len()).ok();
        std::iter::successors(Some(self.token), next).take_while(|token| token.kind != Kind::End)
    }

    /// Moves on, and returns the token passed.
    pub fn advance(&mut self) -> Parsed<Token<'t>> {
        infimum_expr::Stop::poll(crate::builder::STEP_WORK);
        let next = self.peek()?;
        self.previous_end = self.token.at + self.token.text.len();
        Ok(std::mem::replace(&mut self.token, next))
    }

    pub fn is(&self, symbol: char) -> bool {
        self.token.kind == Kind::Symbol(symbol)
    }

    /// Whether the token is `word` in any letter case.
    pub fn is_word(&self, word: &str) -> bool {
        self.token.text.eq_ignore_ascii_case(word)
    }

    /// Whether the token is `word`, and no declared name hides that.
    pub fn is_keyword(&self, word: &str) -> bool {
        self.is_word(word) && self.lookup(self.token.text).is_none()
    }

    pub fn accept(&mut self, symbol: char) -> Parsed<bool> {
        if self.is(symbol) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn accept_word(&mut self, word: &str) -> Parsed<bool> {
        if self.is_word(word) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, symbol: char) -> Parsed<()> {
        if self.accept(symbol)? { Ok(()) } else { Err(self.expected_after(&format!("`{symbol}`"))) }
    }

    pub fn expect_word(&mut self, word: &str) -> Parsed<()> {
        if self.accept_word(word)? { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let kind = match self.token.kind {
            Kind::End => ErrorKind::Truncated(what.into()),
            _ => ErrorKind::Syntax(format!("expected {what}, found {}", quoted(self.token.text))),
        };
        kind.at(self.token.at)
    }

    /// The error for missing punctuation, which belongs on the line of the previous token.
    fn expected_after(&self, what: &str) -> Fault {
        let gap = &self.text[self.previous_end..self.token.at];
        match self.token.kind {
            _ if gap.contains(['\n', '\r']) => {
                Fault { offset: self.previous_end, ..self.expected(what) }
            }
            Kind::Name | Kind::Number => self.expected(&format!("an operator or {what}")),
            _ => self.expected(what),
        }
    }

    /// Applies `rule` one level deeper.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        Limit::Nesting.check(self.depth).map_err(|kind| kind.at(self.token.at))?;
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Counts a piece of the tree, which bounds its memory.
    pub fn count(&mut self) -> Parsed<()> {
        self.leaves += 1;
        Limit::Operations.check(self.leaves).map_err(|kind| kind.at(self.token.at))
    }

    pub fn lookup(&self, name: &str) -> Option<Symbol> {
        self.names.get(name).copied()
    }

    /// The names of the declared functions.
    pub fn functions(&self) -> impl Iterator<Item = &'t str> {
        let is_function = |(_, symbol): &(_, &Symbol)| matches!(symbol, Symbol::Function(_));
        self.names.iter().filter(is_function).map(|(&name, _)| name)
    }

    pub fn declare(&mut self, name: &'t str, at: usize, symbol: Symbol) -> Parsed<()> {
        match self.names.insert(name, symbol) {
            Some(_) => Err(ErrorKind::DuplicateName(name.into()).at(at)),
            None => Ok(()),
        }
    }

    pub fn declare_global(&mut self, name: &'t str, at: usize) -> Parsed<()> {
        self.globals += 1;
        self.declare(name, at, Symbol::Global(self.globals - 1))
    }

    pub fn push_local(&mut self, name: &'t str) {
        let hidden = self.names.insert(name, Symbol::Local(self.locals.len()));
        self.locals.push((name, hidden));
    }

    pub fn pop_locals(&mut self, count: usize) {
        for (name, hidden) in self.locals.drain(self.locals.len() - count..).rev() {
            match hidden {
                Some(symbol) => self.names.insert(name, symbol),
                None => self.names.remove(name),
            };
        }
    }
}
