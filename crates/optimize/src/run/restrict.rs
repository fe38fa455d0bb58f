//! An answer without the variables that were added to state a problem's constraints.

use super::cluster::{self, Member};
use crate::solution::Subject;
use crate::{Factor, Minimizer, Solution};
use infimum_expr::Problem;

impl Solution {
    /// The answer to `stated`, where the problem that was solved is `stated` with more variables and
    /// constraints at the ends of its lists, such as those that enforce special ordered sets.
    ///
    /// Boxes that differ only in those variables become one, and the trace is dropped.
    ///
    /// # Panics
    /// If `stated` has more variables than the problem that was solved.
    #[must_use]
    pub fn restricted_to(mut self, stated: &Problem) -> Self {
        let (count, whole) = (stated.variables().len(), self.problem().variables().len());
        assert!(count <= whole, "the stated variables are among those that were solved for");
        self.minimizers = projected(&self.minimizers, count);
        if !self.factors.is_empty() {
            let was_too_long = self.merged && cluster::product(&self.factors, whole, usize::MAX).1;
            for Factor { variables, minimizers } in &mut self.factors {
                variables.retain(|&variable| variable < count);
                *minimizers = projected(minimizers, variables.len());
            }
            self.factors.retain(|factor| !factor.variables.is_empty());
            if was_too_long {
                (self.minimizers, self.merged) = cluster::product(&self.factors, count, usize::MAX);
            }
        }
        self.best_point.iter_mut().for_each(|point| point.truncate(count));
        if let Some(duals) = &mut self.duals {
            duals.values.truncate(stated.constraints().len());
            duals.enclosures.iter_mut().for_each(|all| all.truncate(stated.constraints().len()));
        }
        self.diagnosis.iter_mut().for_each(|all| all.variables.retain(|&index| index < count));
        self.notes
            .retain(|note| stated.notes().contains(note) || !self.subject.0.notes().contains(note));
        Self { subject: Subject(stated.clone()), trace: None, ..self }
    }
}

/// The boxes in their first `count` sides, with those that then touch as one.
///
/// Two boxes with a minimizer each may have two between them. So a joint box is only `unique` if it
/// is a single point.
fn projected(minimizers: &[Minimizer], count: usize) -> Vec<Minimizer> {
    let members: Vec<Member<'_>> =
        minimizers.iter().map(|one| (&one.region[..count], 0.0, one.unique)).collect();
    let minimizer = |hull: cluster::Cluster| {
        let is_part =
            |part: &&Member<'_>| part.0.iter().zip(hull.region.iter()).all(|(a, &b)| a.overlaps(b));
        let is_alone = || members.iter().filter(is_part).count() == 1;
        let unique = hull.unique && (hull.region.iter().all(|side| side.is_point()) || is_alone());
        Minimizer { region: hull.region, unique }
    };
    let (hulls, _) = cluster::cluster(&mut members.clone());
    hulls.into_iter().map(minimizer).collect()
}
