//! The forward pass alone, for many formulas at once.

use super::OP_BYTES;
use super::forward::Forms;
use super::lanes::{relative_share, tamed, widened};
use super::program::{Id, Op, Program};
use infimum_expr::{Graph, NodeId};
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, Lanes};
use std::fmt::Debug;
use std::sync::Arc;

/// A range and an affine form for each of several formulas, on a batch of boxes at a time.
///
/// Variable `i` is `centreᵢ + radiusᵢ dᵢ` with `dᵢ` in `[-1, 1]`. Wherever a formula is defined, its
/// value lies in its [`range`](Self::range) and in `offset + Σ slopeᵢ dᵢ`. That holds in the lanes
/// where the formula's variables are bounded and the range is not empty. It needs no smoothness.
#[derive(Debug)]
pub struct LinearForms {
    program: Arc<Program>,
    outputs: Arc<[Id]>,
    forms: Box<dyn OnSet>,
    work: u64,
}

impl LinearForms {
    /// Prepares for `formulas` of the first `variables` variables, if `has_room` accepts the bytes
    /// that this takes.
    pub fn new(
        graph: &Graph,
        variables: usize,
        formulas: &[NodeId],
        has_room: impl FnOnce(usize) -> bool,
    ) -> Option<Self> {
        struct New<'a>(&'a Program);

        impl Kernel for New<'_> {
            type Output = Box<dyn OnSet>;

            fn run<V: Vector>(self) -> Self::Output {
                Box::new((Forms::<V>::new(self.0), Vec::<V>::new()))
            }
        }

        let (mut program, outputs) = Program::translate(graph, variables, formulas);
        program.find_supports(&outputs);
        let slopes = program.variables.len() * (size_of::<Lanes>() + 8);
        has_room(program.ops.len() * OP_BYTES + slopes).then(|| Self {
            forms: dispatch(New(&program)),
            work: program.work().0,
            program: Arc::new(program),
            outputs: outputs.into(),
        })
    }

    /// Computes all forms on these boxes, and returns the work in multiplications of batches.
    pub fn run(&mut self, sides: &[Batch]) -> u64 {
        self.forms.run(&self.program, sides);
        self.work
    }

    /// The centre and the radius of a variable.
    pub fn scale(&self, variable: usize) -> [Lanes; 2] {
        self.forms.scale(variable)
    }

    /// Holds each value of a formula.
    pub fn range(&self, formula: usize) -> Batch {
        self.forms.range(self.outputs[formula])
    }

    /// Holds a formula less its linear terms. It is never empty.
    pub fn offset(&self, formula: usize) -> Batch {
        self.forms.offset(self.outputs[formula])
    }

    /// The variables in which a formula has a slope, in order.
    pub fn variables(&self, formula: usize) -> &[usize] {
        self.program.support(self.outputs[formula])
    }

    /// Its slope in the variable at this `place` among those.
    pub fn slope(&self, formula: usize, place: usize) -> Lanes {
        self.forms.slope(self.program.supports[self.outputs[formula]].start + place)
    }

    /// Shares out an amount for each formula among its variables, by how much their widths add to
    /// its own, and adds the shares to `totals`. Unlike a slope, a share does not vanish where a
    /// form is flat.
    pub fn attribute(&mut self, amounts: &[Lanes], totals: &mut [Lanes]) {
        self.forms.attribute(&self.program, (&self.outputs, amounts), totals);
    }
}

impl Clone for LinearForms {
    fn clone(&self) -> Self {
        let (program, outputs) = (self.program.clone(), self.outputs.clone());
        Self { program, outputs, forms: self.forms.boxed_clone(), work: self.work }
    }
}

/// The forms and a share for each, with the instruction set hidden.
trait OnSet: Debug + Send + Sync {
    fn run(&mut self, program: &Program, sides: &[Batch]);
    fn scale(&self, variable: usize) -> [Lanes; 2];
    fn range(&self, id: Id) -> Batch;
    fn offset(&self, id: Id) -> Batch;
    fn slope(&self, index: usize) -> Lanes;
    fn attribute(&mut self, program: &Program, amounts: (&[Id], &[Lanes]), totals: &mut [Lanes]);
    fn boxed_clone(&self) -> Box<dyn OnSet>;
}

impl<V: Vector> OnSet for (Forms<V>, Vec<V>) {
    fn run(&mut self, program: &Program, sides: &[Batch]) {
        V::enable(
            #[inline(always)]
            || self.0.compute(program, sides),
        );
    }

    fn scale(&self, variable: usize) -> [Lanes; 2] {
        [self.0.forms[variable].centre.into(), self.0.forms[variable].spread.into()]
    }

    fn range(&self, id: Id) -> Batch {
        self.0.forms[id].range.into()
    }

    fn offset(&self, id: Id) -> Batch {
        let form = &self.0.forms[id];
        V::enable(
            #[inline(always)]
            || widened(form.centre, form.centre, form.error).into(),
        )
    }

    fn slope(&self, index: usize) -> Lanes {
        self.0.slopes[index].into()
    }

    fn attribute(&mut self, program: &Program, amounts: (&[Id], &[Lanes]), totals: &mut [Lanes]) {
        let (forms, shares) = self;
        shares.clear();
        shares.resize(program.ops.len(), V::ZERO);
        V::enable(
            #[inline(always)]
            || {
                for (&id, &amount) in amounts.0.iter().zip(amounts.1) {
                    shares[id] += V::from(amount);
                }
                pass_back(program, forms, shares);
            },
        );
        totals.iter_mut().zip(shares).for_each(|(total, share)| *total += (*share).into());
    }

    fn boxed_clone(&self) -> Box<dyn OnSet> {
        Box::new(self.clone())
    }
}

/// Moves each result's share to its operands: in a sum by their widths, and in a product by their
/// relative widths.
#[inline(always)]
fn pass_back<V: Vector>(program: &Program, forms: &Forms<V>, shares: &mut [V]) {
    for id in (program.dimension..program.ops.len()).rev() {
        let share = shares[id];
        match program.ops[id] {
            Op::Linear(_, ref terms) => {
                let terms = &program.terms[terms.clone()];
                let mut total = V::ZERO;
                for term in terms {
                    total += tamed(forms.forms[term.operand].range.width() * term.scale.abs());
                }
                for term in terms {
                    let own = tamed(forms.forms[term.operand].range.width() * term.scale.abs());
                    shares[term.operand] += share * (own / total);
                }
            }
            Op::Product(a, b) | Op::Opaque(_, a, b) => {
                let first = relative_share(&forms.forms[a].range, &forms.forms[b].range);
                shares[a] += share * first;
                shares[b] += share * (V::ONE - first);
            }
            _ => program.operands(id).for_each(|operand| shares[operand] += share),
        }
    }
}
