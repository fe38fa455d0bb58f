//! What the steps of one thread compute for each other.

use crate::feasible::constraints_of;
use crate::jacobian::Jacobian;
use infimum_interval::Lanes;
use infimum_relax::{Constraints, Relaxation};
use infimum_search::{Boxes, Context, Step, Task};
use std::sync::Arc;

pub(crate) struct Workspace {
    pub constraints: Arc<Constraints>,
    pub relaxation: Relaxation,
    pub jacobian: Jacobian,
    /// The widths of the sides after propagation.
    pub widths: Vec<Lanes>,
}

impl Workspace {
    fn new(task: &Task) -> Self {
        let constraints = constraints_of(task).clone();
        let (relaxation, jacobian) =
            (Relaxation::affine(task, &constraints), Jacobian::new(&constraints));
        Self { constraints, relaxation, jacobian, widths: Vec::new() }
    }
}

/// A [`Step`] that also has the [`Workspace`]. A plain function is one.
pub(crate) trait Rule: Clone + Send + 'static {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context);
}

impl<F: FnMut(&mut Boxes, &mut Workspace, &mut Context) + Clone + Send + 'static> Rule for F {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
        self(boxes, workspace, context);
    }
}

/// Makes a step of a rule.
#[derive(Clone)]
pub(crate) struct Shared<R>(pub R);

impl<R: Rule> Step for Shared<R> {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        context.with_workspace(Workspace::new, |workspace, context| {
            self.0.apply(boxes, workspace, context)
        });
    }
}
