//! Stating a problem in Rust, in one expression.

use super::{Constraint, Problem, ProblemError, Relation, Sense};
use crate::Expr;
use infimum_interval::{Domain, Interval, Number};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A comparison of two formulas, for [`Problem::subject_to`]. [`Expr::at_most`] and its kin make one.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Condition<'g> {
    body: Expr<'g>,
    relation: Relation,
    strict: bool,
    reversed: bool,
}

impl<'g> Expr<'g> {
    /// The condition `self ≤ other`.
    pub fn at_most(self, other: impl Into<Self>) -> Condition<'g> {
        Condition {
            body: self - other.into(),
            relation: Relation::AtMost,
            strict: false,
            reversed: false,
        }
    }

    /// The condition `self ≥ other`.
    pub fn at_least(self, other: impl Into<Self>) -> Condition<'g> {
        Condition { reversed: true, ..other.into().at_most(self) }
    }

    /// The condition `self < other`.
    pub fn less_than(self, other: impl Into<Self>) -> Condition<'g> {
        Condition { strict: true, ..self.at_most(other) }
    }

    /// The condition `self > other`.
    pub fn greater_than(self, other: impl Into<Self>) -> Condition<'g> {
        Condition { strict: true, ..self.at_least(other) }
    }

    /// The condition `self = other`.
    pub fn equals(self, other: impl Into<Self>) -> Condition<'g> {
        Condition { relation: Relation::Equal, ..self.at_most(other) }
    }
}

impl From<f64> for Expr<'_> {
    fn from(value: f64) -> Self {
        Self::exact(value)
    }
}

impl From<&f64> for Expr<'_> {
    fn from(value: &f64) -> Self {
        Self::exact(*value)
    }
}

impl From<Interval> for Expr<'_> {
    fn from(value: Interval) -> Self {
        Self::constant(value)
    }
}

impl From<&Self> for Expr<'_> {
    fn from(expr: &Self) -> Self {
        *expr
    }
}

impl Problem {
    /// A problem whose variables `x(1)`, `x(2)`, … range over `domain`.
    pub fn over(domain: impl Domain) -> Result<Self, ProblemError> {
        let mut problem = Self::new();
        for (index, side) in domain.into_box().into_iter().enumerate() {
            let name = format!("x({})", index + 1);
            if side.is_empty() {
                return Err(ProblemError::ReversedBounds(name));
            }
            let [lower, upper] = [side.lo(), side.hi()]
                .map(|end| end.is_finite().then(|| problem.graph_mut().float(end)));
            problem.add_variable(name, lower, upper)?;
        }
        Ok(problem)
    }

    /// The problem of minimizing `formula` over `domain`.
    ///
    /// ```
    /// use infimum_expr::Problem;
    /// use infimum_expr::interval::Number;
    ///
    /// let can = Problem::minimize([0.5..=10.0, 0.5..=30.0], |x| x[0] * (x[0] + x[1]))?
    ///     .named(["radius", "height"])?
    ///     .subject_to(|x| (x[0].sqr() * x[1]).at_least(100.0));
    /// assert!(can.to_string().contains("100 <= height*radius^2"));
    /// # Ok::<(), infimum_expr::ProblemError>(())
    /// ```
    pub fn minimize(
        domain: impl Domain,
        formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>,
    ) -> Result<Self, ProblemError> {
        let mut problem = Self::over(domain)?;
        let objective = problem.record(formula);
        problem.set_objective(Sense::Minimize, objective);
        Ok(problem)
    }

    /// The problem of maximizing `formula` over `domain`.
    pub fn maximize(
        domain: impl Domain,
        formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>,
    ) -> Result<Self, ProblemError> {
        Ok(Self { sense: Sense::Maximize, ..Self::minimize(domain, formula)? })
    }

    /// Gives the variables these names, in order.
    pub fn named(
        mut self,
        names: impl IntoIterator<Item: Into<String>>,
    ) -> Result<Self, ProblemError> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let (mut seen, variables) = (FxHashSet::default(), self.variables.len());
        if names.len() != variables {
            return Err(ProblemError::NameCount { names: names.len(), variables });
        }
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            return Err(ProblemError::DuplicateName(name.clone()));
        }
        let variables = Arc::make_mut(&mut self.variables).iter_mut();
        variables.zip(names).for_each(|(variable, name)| variable.name = name);
        Ok(self)
    }

    /// Allows only whole values for the variable with this name.
    pub fn integer(mut self, name: &str) -> Result<Self, ProblemError> {
        let index = self.index_of(name).ok_or_else(|| ProblemError::UnknownName(name.into()))?;
        self.set_integer(index);
        Ok(self)
    }

    /// Adds a constraint.
    #[must_use]
    pub fn subject_to(self, condition: impl for<'g> FnOnce(&[Expr<'g>]) -> Condition<'g>) -> Self {
        self.subject_to_all(|x| vec![condition(x)])
    }

    /// Adds any number of constraints.
    #[must_use]
    pub fn subject_to_all(
        mut self,
        conditions: impl for<'g> FnOnce(&[Expr<'g>]) -> Vec<Condition<'g>>,
    ) -> Self {
        let variables = self.variables.len();
        let recorded: Vec<Constraint> = self.graph_mut().trace(|tracer| {
            let x: Vec<Expr<'_>> = (0..variables).map(|index| tracer.variable(index)).collect();
            let record =
                |Condition { body, relation, strict, reversed }: Condition<'_>| Constraint {
                    body: tracer.id(body),
                    relation,
                    strict,
                    slack: None,
                    reversed,
                    from_equality: false,
                };
            conditions(&x).into_iter().map(record).collect()
        });
        for constraint in recorded {
            let body = self.graph_mut().own(constraint.body);
            self.constraints.push(Constraint { body, ..constraint });
        }
        self
    }
}
