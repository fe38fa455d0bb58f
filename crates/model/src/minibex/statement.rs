//! The grammar of a file: its sections and their statements.

use super::condition::relation;
use super::lexer::{Kind, Token};
use super::parser::{Parsed, Parser, Symbol};
use super::tree::{Declaration, Expr, Form, Function, Statement};
use crate::ErrorKind;
use infimum_expr::Sense;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Constants,
    Variables,
    Function,
    Objective(Sense),
    Constraints,
    End,
}

const SECTIONS: &[(&str, Section)] = &[
    ("constants", Section::Constants),
    ("variables", Section::Variables),
    ("function", Section::Function),
    ("minimize", Section::Objective(Sense::Minimize)),
    ("minimise", Section::Objective(Sense::Minimize)),
    ("maximize", Section::Objective(Sense::Maximize)),
    ("maximise", Section::Objective(Sense::Maximize)),
    ("constraints", Section::Constraints),
    ("end", Section::End),
];

impl<'t> Parser<'t> {
    pub fn file(&mut self) -> Parsed<()> {
        let mut has_objective = false;
        while self.token.kind != Kind::End {
            let Some(section) = self.section() else {
                return Err(self.expected(
                    "`constants`, `variables`, `function`, `minimize`, `maximize` or `constraints`",
                ));
            };
            let at = self.advance()?.at;
            self.accept(':')?;
            match section {
                Section::Constants => self.declarations(Self::constant)?,
                Section::Variables => self.variables()?,
                Section::Function => self.function()?,
                Section::Objective(_) if has_objective => {
                    return Err(ErrorKind::Syntax("a problem has only one objective".into()).at(at));
                }
                Section::Objective(sense) => {
                    has_objective = true;
                    self.objective(sense)?;
                }
                Section::Constraints => {
                    self.constraints()?;
                    // Without it, a file that is cut short would silently lose constraints.
                    self.expect_word("end")?;
                }
                Section::End => return self.skip_semicolons(),
            }
            self.skip_semicolons()?;
        }
        Ok(())
    }

    /// The section that the current token opens.
    fn section(&self) -> Option<Section> {
        SECTIONS.iter().find(|(word, _)| self.is_word(word)).map(|&(_, section)| section)
    }

    pub fn at_section_end(&self) -> bool {
        self.token.kind == Kind::End || self.section().is_some()
    }

    fn skip_semicolons(&mut self) -> Parsed<()> {
        while self.accept(';')? {}
        Ok(())
    }

    /// Passes the semicolon, which the last statement of a section may omit.
    fn end_statement(&mut self) -> Parsed<()> {
        if !self.at_section_end() {
            self.expect(';')?;
        }
        self.skip_semicolons()
    }

    pub fn name(&mut self) -> Parsed<Token<'t>> {
        match self.token.kind == Kind::Name && self.section().is_none() {
            true => self.count().and_then(|()| self.advance()),
            false => Err(self.expected("a name")),
        }
    }

    fn declaration(&mut self) -> Parsed<Declaration<'t>> {
        let Token { text: name, at, .. } = self.name()?;
        let mut dimensions = Vec::new();
        while self.accept('[')? {
            if dimensions.len() == 3 {
                return Err(ErrorKind::Unsupported("a fourth dimension".into()).at(self.token.at));
            }
            dimensions.push(self.expression()?);
            self.expect(']')?;
        }
        Ok(Declaration { at, name, dimensions })
    }

    fn declarations(
        &mut self,
        rest: fn(&mut Self, Declaration<'t>) -> Parsed<Statement<'t>>,
    ) -> Parsed<()> {
        let mut unbounded = None;
        while !self.at_section_end() {
            let declaration = self.declaration()?;
            let (name, at) = (declaration.name, declaration.at);
            let statement = rest(self, declaration)?;
            self.declare_global(name, at)?;
            match (&statement, unbounded) {
                (Statement::Variable(_, None), None) => unbounded = Some(name),
                (Statement::Variable(_, Some(_)), Some(earlier)) => {
                    self.program.lone_domain.get_or_insert([earlier, name]);
                }
                _ => {}
            }
            self.program.statements.push(statement);
            if !self.accept(',')? {
                unbounded = None;
                self.end_statement()?;
            }
        }
        Ok(())
    }

    fn constant(&mut self, declaration: Declaration<'t>) -> Parsed<Statement<'t>> {
        if !self.accept('=')? && !self.accept_word("in")? {
            return Err(self.expected("`=` or `in`"));
        }
        Ok(Statement::Constant(declaration, self.expression()?))
    }

    pub fn variables(&mut self) -> Parsed<()> {
        self.declarations(|parser, declaration| {
            let has_domain = parser.accept_word("in")? || parser.accept('=')?;
            Ok(Statement::Variable(declaration, has_domain.then(|| parser.domain()).transpose()?))
        })
    }

    /// An interval, or `lower:upper`.
    fn domain(&mut self) -> Parsed<Expr<'t>> {
        let (at, first) = (self.token.at, self.expression()?);
        Ok(match self.accept(':')? {
            true => Expr { at, form: Form::Interval(Box::new([first, self.expression()?])) },
            false => first,
        })
    }

    fn function(&mut self) -> Parsed<()> {
        let (name, open_exponents) = (self.name()?, self.open_exponents);
        let (mut parameters, mut temporaries) = (Vec::new(), Vec::new());
        self.expect('(')?;
        while parameters.is_empty() || self.accept(',')? {
            let parameter = self.declaration()?;
            if let Some(Symbol::Local(_)) = self.lookup(parameter.name) {
                return Err(ErrorKind::DuplicateName(parameter.name.into()).at(parameter.at));
            }
            self.push_local(parameter.name);
            parameters.push(parameter);
        }
        self.expect(')')?;
        self.skip_semicolons()?;
        while !self.accept_word("return")? {
            if self.at_section_end() {
                return Err(self.expected("`return`"));
            }
            let temporary = self.name()?;
            self.expect('=')?;
            temporaries.push(self.expression()?);
            self.expect(';')?;
            self.push_local(temporary.text);
        }
        let result = self.expression()?;
        self.end_statement()?;
        self.expect_word("end")?;
        self.program.has_local_exponent |= self.open_exponents > open_exponents;
        self.pop_locals(parameters.len() + temporaries.len());
        self.declare(name.text, name.at, Symbol::Function(self.program.functions.len()))?;
        self.program.functions.push(Function { parameters, temporaries, result });
        Ok(())
    }

    pub fn objective(&mut self, sense: Sense) -> Parsed<()> {
        let objective = self.expression()?;
        self.program.statements.push(Statement::Objective(sense, objective));
        self.end_statement()
    }

    pub fn constraints(&mut self) -> Parsed<()> {
        let mut statements = self.constraint_list()?;
        self.program.statements.append(&mut statements);
        Ok(())
    }

    fn constraint_list(&mut self) -> Parsed<Vec<Statement<'t>>> {
        let mut statements = Vec::new();
        self.skip_semicolons()?;
        while !self.at_section_end() {
            if self.is_keyword("for") {
                statements.push(self.nested(Self::for_loop)?);
                self.skip_semicolons()?;
                continue;
            }
            statements.push(self.constraint()?);
            self.end_statement()?;
        }
        Ok(statements)
    }

    fn constraint(&mut self) -> Parsed<Statement<'t>> {
        let brackets = self.brackets_around_constraint();
        (0..brackets).try_for_each(|_| self.expect('('))?;
        let statement = if self.is_keyword("integer") { self.integer()? } else { self.compare()? };
        (0..brackets).try_for_each(|_| self.expect(')'))?;
        Ok(statement)
    }

    /// How many of the next tokens are a `(` around the whole constraint, as in `(x >= 1)`.
    fn brackets_around_constraint(&self) -> usize {
        let leading =
            self.tokens_ahead().take_while(|token| token.kind == Kind::Symbol('(')).count();
        // `open` of the leading brackets are still open, and `inner` others.
        let (mut open, mut inner) = (leading, 0_usize);
        for token in self.tokens_ahead().skip(leading) {
            let is_integer =
                token.text.eq_ignore_ascii_case("integer") && self.lookup(token.text).is_none();
            match token.kind {
                _ if open == 0 => break,
                _ if inner == 0 && (is_integer || relation(token).is_some()) => return open,
                Kind::Symbol('(') => inner += 1,
                Kind::Symbol(')') if inner > 0 => inner -= 1,
                Kind::Symbol(')') => open -= 1,
                _ => {}
            }
        }
        0
    }

    fn for_loop(&mut self) -> Parsed<Statement<'t>> {
        self.advance()?;
        let range = self.counter()?;
        self.expect(';')?;
        let body = self.constraint_list()?;
        self.pop_locals(1);
        self.expect_word("end")?;
        Ok(Statement::For(range, body))
    }

    fn integer(&mut self) -> Parsed<Statement<'t>> {
        self.advance()?;
        self.expect('(')?;
        let argument = self.expression()?;
        self.expect(')')?;
        Ok(Statement::Integer(argument))
    }

    fn compare(&mut self) -> Parsed<Statement<'t>> {
        let (first, rest) = (self.expression()?, self.comparisons()?);
        if rest.is_empty() {
            return Err(self.expected("`<=`, `>=`, `=` or `in`"));
        } else if self.is_word("and") || self.is_word("or") {
            return Err(self.expected("`;` (write such a constraint as `if(condition, 1, 0) = 1`)"));
        }
        Ok(Statement::Compare(first, rest))
    }
}
