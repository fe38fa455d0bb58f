//! Putting the segments together, once all are read.

use super::cursor::Read;
use super::segment::Reader;
use super::{NlModel, NlRows};
use crate::builder::{Builder, Built};
use crate::{ErrorKind, Limit};
use infimum_expr::{Problem, Relation};
use infimum_interval::Binary;
use infimum_piecewise::{OrderedSet, Switches};

fn enforce(problem: &mut Problem, sets: Vec<OrderedSet>) -> Built<Option<Switches>> {
    if sets.is_empty() {
        return Ok(None);
    }
    let switches = Switches::add_to(problem, sets).map_err(ErrorKind::from)?;
    Limit::Variables.check(problem.variables().len())?;
    Limit::Constraints.check(problem.constraints().len())?;
    Limit::Operations.check(problem.graph().node_count()).map(|()| Some(switches))
}

impl Reader<'_> {
    pub fn finish(mut self) -> Read<NlModel> {
        self.check_complete()?;
        let sets = self.ordered_sets()?;
        let rows = self.assemble().map_err(|kind| self.cursor.fault(kind))?;
        let mut problem = self.builder.finish()?;
        let switches = enforce(&mut problem, sets).map_err(|kind| self.cursor.fault(kind))?;
        let guess = |index| self.guesses.get(&index).copied().filter(|x| x.is_finite());
        let initial_guess = (0..problem.variables().len()).map(guess).collect();
        let rounding = self.recovery.map(|recovery| recovery.report).unwrap_or_default();
        Ok(NlModel { problem, initial_guess, header: self.header, rounding, rows, switches })
    }

    /// A file that is cut between two segments lacks something that the header promises.
    fn check_complete(&self) -> Read<()> {
        let absent = |letter: u8, count: usize| {
            let index = (0..count).find(|&index| !self.parts.contains_key(&(letter, index)))?;
            Some(format!("segment {}{index}", char::from(letter)))
        };
        let header = &self.header;
        // SCIP counts zero terms that it does not write. It writes no column counts, and `G` last.
        let is_sparse = self.last == b'G' && !self.seen[usize::from(b'k')];
        let promised = if is_sparse { 0 } else { header.terms[0] };
        let sizes = [
            (self.ranges.len(), header.constraints, "segment r, the bounds of the constraints"),
            (self.builder.problem.variables().len(), header.variables, "segment b, the bounds"),
            (self.terms[0], promised, "more linear terms of constraints (segments J)"),
            (self.terms[1], header.terms[1], "more linear terms of objectives (segments G)"),
        ];
        let missing = absent(b'C', header.constraints)
            .or_else(|| absent(b'L', header.logical_constraints))
            .or_else(|| absent(b'O', header.objectives))
            .or_else(|| sizes.iter().find(|(got, all, _)| got < all).map(|size| size.2.into()));
        missing.map_or(Ok(()), |missing| Err(self.cursor.truncated(&missing)))
    }

    fn assemble(&mut self) -> Built<NlRows> {
        let body = |builder: &mut Builder, letters: &[u8; 2], index: usize| {
            let zero = builder.float(0.0);
            let [a, b] =
                letters.map(|letter| self.parts.get(&(letter, index)).map_or(zero, |id| *id));
            builder.binary(Binary::Add, a, b)
        };
        if self.header.objectives > 0 {
            let objective = body(&mut self.builder, b"OG", 0)?;
            self.builder.problem.set_objective(self.sense, objective);
        }
        let mut rows = Vec::new();
        for (index, &bounds) in self.ranges.iter().enumerate() {
            let body = body(&mut self.builder, b"CJ", index)?;
            let first = self.builder.problem.constraints().len();
            self.builder.confine(body, bounds)?;
            rows.push(first..self.builder.problem.constraints().len());
            let recovery = self.recovery.as_mut();
            if let Some(slack) = recovery.and_then(|all| all.slack(&self.builder, index, bounds)) {
                let problem = &mut self.builder.problem;
                (first..problem.constraints().len())
                    .for_each(|side| problem.relax_constraint(side, slack));
            }
        }
        for index in 0..self.header.logical_constraints {
            let one = self.builder.float(1.0);
            self.builder.constrain_from_below(self.parts[&(b'L', index)], one, false)?;
        }
        for &[variable, upper] in &self.crossed {
            self.builder.constrain(variable, Relation::AtMost, upper)?;
        }
        Ok(NlRows(rows))
    }
}
