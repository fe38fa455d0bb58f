//! Refusing a problem that has no clear meaning, and settling its powers.

use super::powers::Powers;
use super::{Constraint, Problem, ProblemError};
use crate::NodeId;
use std::borrow::Cow;

impl Problem {
    /// The problem as solvers take it, or the slip that leaves it without a meaning. The readers
    /// and the solvers call this themselves.
    ///
    /// A power whose exponent is whole by construction, such as an integer variable, `floor(y)`
    /// or a sum or product of such, is rewritten to take any base. One whose exponent has a real
    /// variable or is proved not to be whole needs a base that is not negative, and gets a note
    /// if that may exclude points. Any other is refused if its base may be negative.
    pub fn checked(&self) -> Result<Cow<'_, Self>, ProblemError> {
        let (graph, formulas) = (&self.graph, self.formulas());
        if graph.has_foreign_node {
            return Err(ProblemError::ForeignNode);
        }
        self.check_constants()?;
        if let Some(&last) = graph.variables_of(&formulas).last()
            && last >= self.variables.len()
        {
            return Err(ProblemError::UndeclaredVariable(last));
        }
        let mut problem = Cow::Borrowed(self);
        if !graph.has_powers || self.has_real_powers {
            return Ok(problem);
        }
        let powers = Powers::of(graph, &self.variables, &formulas)?;
        if let Some(note) = self.negative_base_note(&powers.negative_bases)
            && !self.notes.contains(&note)
        {
            problem.to_mut().add_note(note);
        }
        if powers.need_rewriting() {
            let problem = problem.to_mut();
            let rewritten = powers.rewrite(problem.graph_mut(), &formulas);
            problem.set_formulas(rewritten);
            problem.unrewritten = Some(formulas);
        }
        Ok(problem)
    }

    fn check_constants(&self) -> Result<(), ProblemError> {
        let graph = &self.graph;
        if !graph.has_invalid_constant {
            return Ok(());
        }
        let is_invalid = |roots: &[NodeId]| {
            graph
                .reachable(roots)
                .into_iter()
                .any(|id| graph.leaf(id).is_some() && !graph.is_total(id))
        };
        if is_invalid(self.objective.as_slice()) {
            return Err(ProblemError::InvalidConstant("the objective".into()));
        }
        let is_at_fault = |one: &Constraint| is_invalid(&[one.body, one.slack.unwrap_or(one.body)]);
        match self.constraints.iter().position(is_at_fault) {
            Some(index) => Err(ProblemError::InvalidConstant(format!("constraint {}", index + 1))),
            None => Ok(()),
        }
    }

    fn negative_base_note(&self, bases: &[NodeId]) -> Option<String> {
        const NAMED: usize = 4;
        let variables = self.graph.variables_of(bases);
        let names = variables.iter().take(NAMED).map(|&i| format!("`{}`", self.variables[i].name));
        let mut names = names.collect::<Vec<String>>().join(", ");
        if variables.len() > NAMED {
            names += " and others";
        }
        let place = match variables.is_empty() {
            true => "a constant base is".to_owned(),
            false => format!("a base in {names} may be"),
        };
        (!bases.is_empty()).then(|| {
            format!(
                "a power with a real exponent is undefined where its base is negative, as {place}; \
                 such points are not feasible"
            )
        })
    }
}
