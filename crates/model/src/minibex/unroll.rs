//! Carries out statements, which builds the problem.

use super::algebra::common_shape;
use super::evaluate::{At, Evaluated, Evaluator};
use super::tree::{Declaration, Expr, Program, Relation, Statement};
use super::value::{Scalar, Shape, Value};
use crate::ErrorKind;
use crate::builder::Built;
use crate::text::quoted;
use infimum_expr::{
    Node, Problem,
    Relation::{AtMost, Equal},
};
use infimum_interval::{Binary, Comparison, Unary};

pub(super) fn unroll(program: &Program) -> Evaluated<Problem> {
    let Program { functions, has_local_exponent, .. } = program;
    let mut evaluator =
        Evaluator { functions, has_local_exponent: *has_local_exponent, ..Evaluator::default() };
    evaluator.run(&program.statements)?;
    if let Some([unbounded, bounded]) = program.lone_domain.map(|names| names.map(quoted)) {
        evaluator.builder.problem.add_note(format!(
            "{unbounded} has no bounds: in a list of variables, as in IBEX, the bounds after \
             {bounded} are for that one alone"
        ));
    }
    evaluator.builder.finish()
}

/// `x`, `x(2)` or `x(1,2)`: as many indices as were declared.
fn entry_name(declaration: &Declaration, Shape([_, rows, columns]): Shape, index: usize) -> String {
    let name = declaration.name;
    let [page, row, column] =
        [index / columns / rows, index / columns % rows, index % columns].map(|at| at + 1);
    match declaration.dimensions.len() {
        0 => name.to_owned(),
        1 => format!("{name}({row})"),
        2 => format!("{name}({row},{column})"),
        _ => format!("{name}({page},{row},{column})"),
    }
}

impl<'t> Evaluator<'t> {
    fn run(&mut self, statements: &[Statement<'t>]) -> Evaluated<()> {
        for statement in statements {
            match statement {
                Statement::Constant(declaration, value) => self.define(declaration, value)?,
                Statement::Variable(declaration, domain) => {
                    self.declare(declaration, domain.as_ref())?;
                }
                Statement::Objective(sense, expr) => {
                    let objective = self.scalar(expr, "the objective")?;
                    let objective = self.builder.node(objective).at(expr.at)?;
                    self.builder.problem.set_objective(*sense, objective);
                }
                Statement::Compare(first, rest) => {
                    let mut left = self.value(first)?;
                    for (relation, at, right) in rest {
                        let right = self.value(right)?;
                        self.compare(&left, *relation, &right).at(*at)?;
                        left = right;
                    }
                }
                Statement::Integer(expr) => {
                    let value = self.value(expr)?;
                    value.entries().iter().try_for_each(|&x| self.make_integer(x)).at(expr.at)?;
                }
                Statement::For([first, last], body) => {
                    self.repeat([first, last], |this| this.run(body))?;
                }
            }
        }
        Ok(())
    }

    /// The value that a declaration of this shape is given. A scalar serves for every entry.
    fn given(&mut self, value: Value, name: &str, shape: Shape) -> Built<Value> {
        match value {
            Value::Scalar(_) => Ok(value),
            Value::Array(_) => self.builder.fit(&value, name, shape),
        }
    }

    fn define(&mut self, declaration: &Declaration<'t>, expr: &Expr<'t>) -> Evaluated<()> {
        let shape = self.shape(declaration)?;
        let value = self.value(expr)?;
        let mut value = self.given(value, declaration.name, shape).at(expr.at)?;
        self.builder.spend(value.entries().len()).at(expr.at)?;
        for entry in value.entries() {
            if let Scalar::Node(id) = *entry {
                self.constant(id, "a constant").at(expr.at)?;
            }
        }
        if value.shape() != shape {
            value = self.spread(value.entry(0), shape).at(expr.at)?;
        }
        self.globals.push(value);
        Ok(())
    }

    /// Fills an array with `x`. The entries of `c[2] in [0, 1]` need not be equal.
    fn spread(&mut self, x: Scalar, shape: Shape) -> Built<Value> {
        match self.bounds(x)? {
            [lower, upper] if lower == upper && lower.is_some() => {
                self.builder.tabulate(shape, |_, _| Ok(x))
            }
            bounds => {
                let entry = |_| self.unknown_between(bounds).map(Scalar::Node);
                Ok(Value::new(shape, (0..shape.count()).map(entry).collect::<Built<_>>()?))
            }
        }
    }

    fn domain(&mut self, expr: &Expr<'t>, name: &str, shape: Shape) -> Evaluated<Value> {
        let value = self.value(expr)?;
        self.refuse_open_interval(&value).at(expr.at)?;
        self.given(value, name, shape).at(expr.at)
    }

    /// `(0, 1)` looks like an open interval, and would fix two values.
    fn refuse_open_interval(&self, x: &Value) -> Built<()> {
        let is_interval =
            |x: &Scalar| matches!(x, Scalar::Node(id) if self.intervals.contains_key(id));
        if x.shape() == Shape([1, 1, 2]) && !x.entries().iter().any(is_interval) {
            let cause = "`(a, b)` is a row vector: write an interval as `[a, b]`";
            return Err(ErrorKind::Shape(cause.into()));
        }
        Ok(())
    }

    fn declare(&mut self, name: &Declaration<'t>, domain: Option<&Expr<'t>>) -> Evaluated<()> {
        let (shape, at) = (self.shape(name)?, domain.map_or(name.at, |domain| domain.at));
        let domain = domain.map(|domain| self.domain(domain, name.name, shape)).transpose()?;
        let mut entries = Vec::with_capacity(shape.count());
        for index in 0..shape.count() {
            let bounds = domain.as_ref().map_or(Ok([None; 2]), |x| self.bounds(x.entry(index)));
            let variable = self.builder.variable(entry_name(name, shape, index), bounds.at(at)?);
            entries.push(Scalar::Node(variable.at(at)?));
        }
        self.globals.push(Value::new(shape, entries));
        Ok(())
    }

    pub fn shape_of_comparison(
        &mut self,
        left: &Value,
        relation: Relation,
        right: &Value,
    ) -> Built<Shape> {
        if relation == Relation::Within {
            self.refuse_open_interval(right)?;
        }
        let shape = common_shape("compare", left.shape(), right.shape())?;
        self.builder.spend(shape.count()).map(|()| shape)
    }

    fn compare(&mut self, left: &Value, relation: Relation, right: &Value) -> Built<()> {
        for index in 0..self.shape_of_comparison(left, relation, right)?.count() {
            let (a, b) = (self.builder.node(left.entry(index))?, right.entry(index));
            let Relation::Compare(comparison) = relation else {
                let bounds = self.bounds(b)?;
                self.builder.confine(a, bounds)?;
                continue;
            };
            let b = self.builder.node(b)?;
            match comparison {
                Comparison::AtMost => self.builder.constrain(a, AtMost, b),
                Comparison::AtLeast => self.builder.constrain_from_below(a, b, false),
                Comparison::Less => self.builder.constrain_strictly(a, b),
                Comparison::Greater => self.builder.constrain_from_below(a, b, true),
                Comparison::Equal => self.builder.constrain(a, Equal, b),
                Comparison::NotEqual => Err(ErrorKind::Syntax(
                    "`!=` is for conditions: write this constraint as `abs(a - b) > 0`".into(),
                )),
            }?;
        }
        Ok(())
    }

    fn make_integer(&mut self, x: Scalar) -> Built<()> {
        let id = self.builder.node(x)?;
        let Node::Variable(index) = self.builder.graph().node(id) else {
            // Unlike `floor`, the nearest whole number has no jump where the constraint holds.
            let half = self.builder.float(0.5);
            let shifted = self.builder.binary(Binary::Add, id, half)?;
            let nearest = self.builder.unary(Unary::Floor, shifted)?;
            return self.builder.constrain(id, Equal, nearest);
        };
        self.builder.problem.set_integer(index as usize);
        self.builder.spend(1)
    }
}
