//! Turns expressions into values.

use super::tree::{Callee, Declaration, Expr, Form, Function, Index, Link, Step};
use super::value::{Scalar, Shape, Value};
use crate::builder::{Bounds, Builder, Built};
use crate::error::Fault;
use crate::{ErrorKind, Limit};
use infimum_expr::NodeId;
use infimum_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A level of nesting is at most four levels of the tree. Only calls can take it deeper.
const MAX_DEPTH: usize = 4 * (Limit::Nesting.value() + 2);

const NO_NUMBER: &str = "a condition is not a number: write `if(condition, 1, 0)`";

pub(super) type Evaluated<T> = Result<T, Fault>;

pub(super) trait At<T> {
    /// Gives an error its place.
    fn at(self, offset: usize) -> Evaluated<T>;
}

impl<T> At<T> for Built<T> {
    fn at(self, offset: usize) -> Evaluated<T> {
        self.map_err(|kind| kind.at(offset))
    }
}

#[derive(Default)]
pub(super) struct Evaluator<'t> {
    pub builder: Builder,
    pub functions: &'t [Function<'t>],
    pub globals: Vec<Value>,
    pub locals: Vec<Value>,
    /// The exact ends of each interval that was written out.
    pub intervals: FxHashMap<NodeId, Bounds>,
    /// See [`Program::has_local_exponent`](super::tree::Program::has_local_exponent).
    pub has_local_exponent: bool,
    pub depth: usize,
    /// How many times the innermost loop's body is sure to run in all; 0 outside loops.
    pub certain_rounds: usize,
}

impl<'t> Evaluator<'t> {
    /// Goes one level deeper, from which the caller comes back.
    pub fn descend(&mut self, at: usize) -> Evaluated<()> {
        self.builder.spend(1).at(at)?;
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(ErrorKind::Limit(Limit::Nesting).at(at)) } else { Ok(()) }
    }

    pub fn value(&mut self, expr: &Expr<'t>) -> Evaluated<Value> {
        self.descend(expr.at)?;
        let value = match &expr.form {
            Form::Whole(whole) => Ok(Value::Scalar(Scalar::Whole(*whole))),
            Form::Decimal(text) => self.builder.decimal(text).map(Value::from).at(expr.at),
            Form::Pi => Ok(self.builder.problem.graph_mut().pi().into()),
            Form::Infinity => Ok(Value::Scalar(Scalar::Infinity { negative: false })),
            Form::Global(index) => Ok(self.globals[*index].clone()),
            Form::Local(index) => Ok(self.locals[*index].clone()),
            Form::Interval(ends) => self.interval(ends, expr.at),
            Form::Chain(first, links) => self.chain(first, links),
            Form::Call(callee, arguments) => self.call(*callee, arguments, expr.at),
            Form::Row(items) => self.join(items, Builder::abut, expr.at),
            Form::Column(items) => self.join(items, Builder::stack, expr.at),
            Form::Fold(op, parts) => self.fold(*op, parts, expr.at),
            Form::If(parts) => self.conditional(&parts.0, &parts.1, expr.at),
            Form::Condition(_) => Err(ErrorKind::Value(NO_NUMBER.into()).at(expr.at)),
        };
        self.depth -= 1;
        value
    }

    /// Runs `evaluate`, and if `is_exponent`, keeps the variables that cancel, as in `y - y`.
    fn as_written<T>(&mut self, is_exponent: bool, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        if !is_exponent {
            return evaluate(self);
        }
        let before = self.builder.keep_variables(true);
        let result = evaluate(self);
        self.builder.keep_variables(before);
        result
    }

    fn values(&mut self, items: &[Expr<'t>]) -> Evaluated<Vec<Value>> {
        let mut values = Vec::with_capacity(items.len());
        for item in items {
            values.push(self.value(item)?);
        }
        Ok(values)
    }

    pub fn scalar(&mut self, expr: &Expr<'t>, role: &str) -> Evaluated<Scalar> {
        match self.value(expr)? {
            Value::Scalar(scalar) => Ok(scalar),
            array => {
                let cause = format!("{role} must be a scalar, not {}", array.shape());
                Err(ErrorKind::Shape(cause).at(expr.at))
            }
        }
    }

    pub fn whole(&mut self, expr: &Expr<'t>, role: &str) -> Evaluated<i64> {
        let scalar = self.scalar(expr, role)?;
        let fault = || ErrorKind::Value(format!("{role} must be a whole constant")).at(expr.at);
        self.builder.whole(scalar).ok_or_else(fault)
    }

    /// Encloses `id`, which must be a constant with a value.
    pub fn constant(&self, id: NodeId, role: &str) -> Built<Interval> {
        match self.builder.graph().fixed_value(id) {
            None => Err(ErrorKind::Value(format!("{role} cannot depend on a variable"))),
            Some(value) if value.is_empty() => {
                Err(ErrorKind::Value(format!("{role} is undefined")))
            }
            Some(value) => Ok(value),
        }
    }

    fn chain(&mut self, first: &Expr<'t>, links: &[Link<'t>]) -> Evaluated<Value> {
        let mut value = self.value(first)?;
        let mut is_name = matches!(first.form, Form::Global(_) | Form::Local(_));
        for Link { at, step } in links {
            self.builder.spend(1).at(*at)?;
            value = match step {
                Step::Binary(op, right) => {
                    let right = self.as_written(*op == Binary::Pow, |this| this.value(right))?;
                    self.builder.at = *at;
                    self.builder.operate(*op, &value, &right).at(*at)
                }
                Step::Negate => self.builder.map(Unary::Neg, &value).at(*at),
                Step::Transpose => self.builder.transpose(&value).at(*at),
                Step::Index(indices) => self.index(&value, indices, is_name, *at),
            }?;
            is_name &= matches!(step, Step::Index(_));
        }
        Ok(value)
    }

    fn index(
        &mut self,
        value: &Value,
        indices: &[Index<'t>],
        is_name: bool,
        at: usize,
    ) -> Evaluated<Value> {
        let shape = value.shape();
        let first_axis = match (shape.0, indices.len()) {
            ([1, 1, _], 1) => 2,
            ([1, ..], 1 | 2) => 1,
            (_, 1..=3) => 0,
            _ => return Err(ErrorKind::Shape(format!("too many indices for {shape}")).at(at)),
        };
        // `x(1)` is valid for `x[1]`, but `2(1)` and `x(y + 1)` are products that lack their sign.
        let no_index =
            || ErrorKind::Shape("a scalar has no index: is a `*` missing?".into()).at(at);
        let is_scalar = shape == Shape::SCALAR;
        if is_scalar && !is_name {
            return Err(no_index());
        }
        let mut block = shape.0.map(|size| 0..size);
        for (range, index) in block[first_axis..].iter_mut().zip(indices) {
            *range = self.positions(index, range.end).map_err(|fault| match *fault.kind {
                ErrorKind::Value(_) if is_scalar => no_index(),
                _ => fault,
            })?;
        }
        self.builder.select(value, &block).at(at)
    }

    fn positions(&mut self, index: &Index<'t>, size: usize) -> Evaluated<Range<usize>> {
        let mut position = |expr: &Expr<'t>| match self.whole(expr, "an index")? {
            index if (1..=size as i64).contains(&index) => Ok(index as usize),
            index => {
                Err(ErrorKind::IndexOutOfRange { index, first: 1, last: size as i64 }.at(expr.at))
            }
        };
        match index {
            Index::All => Ok(0..size),
            Index::One(only) => position(only).map(|only| only - 1..only),
            Index::Slice([first, last]) => match position(first)? - 1..position(last)? {
                range if range.is_empty() => Err(ErrorKind::ReversedBounds.at(first.at)),
                range => Ok(range),
            },
        }
    }

    fn join(
        &mut self,
        items: &[Expr<'t>],
        join: fn(&mut Builder, &[Value]) -> Built<Value>,
        at: usize,
    ) -> Evaluated<Value> {
        let items = self.values(items)?;
        join(&mut self.builder, &items).at(at)
    }

    fn call(&mut self, callee: Callee, arguments: &[Expr<'t>], at: usize) -> Evaluated<Value> {
        let values = match callee {
            Callee::Binary(Binary::Pow) => {
                vec![
                    self.value(&arguments[0])?,
                    self.as_written(true, |this| this.value(&arguments[1]))?,
                ]
            }
            Callee::Declared(_) => {
                self.as_written(self.has_local_exponent, |this| this.values(arguments))?
            }
            _ => self.values(arguments)?,
        };
        self.builder.at = at;
        let (builder, x) = (&mut self.builder, &values[0]);
        match callee {
            Callee::Unary(op) => builder.map(op, x),
            Callee::Binary(op) => builder.operate(op, x, &values[1]),
            Callee::Logarithm(base) => {
                builder.zip_with([x, x], |builder, x, _| builder.logarithm(x, base))
            }
            Callee::Round => builder.zip_with([x, x], |builder, x, _| builder.round(x)),
            Callee::Hypot => builder.zip_with([x, &values[1]], Builder::hypot),
            Callee::Extreme(op) => {
                let mut rest = values.iter().flat_map(Value::entries).skip(1);
                rest.try_fold(x.entry(0), |a, b| builder.combine(op, a, *b)).map(Value::Scalar)
            }
            Callee::Declared(index) => {
                let caller = std::mem::take(&mut self.locals);
                let result = self.enter(&self.functions[index], &values, arguments);
                self.locals = caller;
                return result;
            }
        }
        .at(at)
    }

    fn enter(
        &mut self,
        function: &Function<'t>,
        values: &[Value],
        arguments: &[Expr],
    ) -> Evaluated<Value> {
        for ((parameter, value), argument) in function.parameters.iter().zip(values).zip(arguments)
        {
            let shape = self.shape(parameter)?;
            self.locals.push(self.builder.fit(value, parameter.name, shape).at(argument.at)?);
        }
        for temporary in &function.temporaries {
            let value = self.as_written(self.has_local_exponent, |this| this.value(temporary))?;
            self.locals.push(value);
        }
        self.value(&function.result)
    }

    pub fn shape(&mut self, declaration: &Declaration<'t>) -> Evaluated<Shape> {
        let mut shape = Shape::SCALAR;
        let first_axis = usize::from(declaration.dimensions.len() < 3);
        for (size, expr) in shape.0[first_axis..].iter_mut().zip(&declaration.dimensions) {
            *size = match self.whole(expr, "a size")? {
                whole @ 1.. => usize::try_from(whole).unwrap_or(usize::MAX),
                _ => return Err(ErrorKind::Value("a size must be at least 1".into()).at(expr.at)),
            };
        }
        Limit::Entries.check(shape.count()).at(declaration.at)?;
        Ok(shape)
    }
}
