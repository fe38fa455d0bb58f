//! Derivatives over one box, in some of its variables.

use infimum_expr::{Evaluator, Variable};
use infimum_interval::{Interval, IntervalBox, Regularity};
use infimum_search::effort::tape_cost;
use infimum_search::{Context, Task};
use infimum_verify::{DMatrix, Linearization};

/// Dense linear algebra in more variables would keep one box busy for seconds.
pub(super) const MAX_DENSE: usize = 64;

/// Whether `side` reaches the lower, and the upper, bound of `variable`.
pub(super) fn touches(variable: &Variable, side: Interval) -> [bool; 2] {
    [variable.lower(), variable.upper()].map(|face| face.is_some_and(|face| face.overlaps(side)))
}

/// The entries of `all` at `indices`.
pub(super) fn pick<T: Copy>(all: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| all[index]).collect()
}

/// The rows and columns `free` of a symmetric matrix, from its entries below the diagonal.
pub(super) fn submatrix<T: nalgebra::Scalar + Copy>(
    entries: impl Iterator<Item = ((usize, usize), T)>,
    free: &[usize],
    zero: T,
) -> DMatrix<T> {
    let mut matrix = DMatrix::from_element(free.len(), free.len(), zero);
    for ((row, column), entry) in entries {
        if let (Ok(i), Ok(j)) = (free.binary_search(&row), free.binary_search(&column)) {
            (matrix[(i, j)], matrix[(j, i)]) = (entry, entry);
        }
    }
    matrix
}

/// The gradient in the free variables, as `value + hessian (x - centre)`. It holds for every
/// value that the other variables take in the box.
#[derive(Clone, Debug)]
pub(super) struct ReducedGradient {
    pub centre: Vec<Interval>,
    pub value: Vec<Interval>,
    pub hessian: DMatrix<Interval>,
}

impl ReducedGradient {
    pub fn linearization(&self) -> Linearization {
        Linearization::with_jacobian(self.centre.clone(), self.value.clone(), self.hessian.clone())
    }
}

/// Evaluates the cost and its derivatives in scalar intervals, and counts the work.
#[derive(Clone, Debug)]
pub(super) struct Calculus {
    values: Evaluator<Interval>,
    hessian_work: u64,
}

impl Calculus {
    /// A scalar operation costs about as much as this many on batches.
    const SCALAR: u64 = 3;

    pub fn new(task: &Task) -> Self {
        let tape = task.second_order().tape();
        Self { values: Evaluator::new(tape), hessian_work: Self::SCALAR * tape_cost(tape) }
    }

    /// The cost and its gradient, if the box is bounded and the cost is Lipschitz around it.
    pub fn gradient(
        &mut self,
        sides: &[Interval],
        context: &mut Context,
    ) -> Option<(Interval, Vec<Interval>)> {
        let task = context.task();
        context.spend(Self::SCALAR * (task.value_work() + task.gradient_work()));
        context.counts().gradients += 1;
        self.is_regular(sides, Regularity::Lipschitz).then(|| {
            self.values.compute(1..1 + sides.len());
            let gradient = self.values.outputs().skip(1).take(sides.len());
            (*self.values.output(0), gradient.copied().collect())
        })
    }

    /// The Hessian in the increasing variables `free`, if they are few, the box is bounded, and
    /// the cost is smooth around it.
    pub fn hessian(
        &mut self,
        sides: &[Interval],
        free: &[usize],
        context: &mut Context,
    ) -> Option<DMatrix<Interval>> {
        if free.len() > MAX_DENSE {
            return None;
        }
        // The cube is for what the caller does with a matrix.
        context.spend(self.hessian_work + (free.len() as u64 + 3).pow(3));
        context.counts().hessians += 1;
        let derivatives = context.task().second_order();
        let positions = derivatives.hessian_entries()?;
        self.is_regular(sides, Regularity::Smooth).then(|| {
            self.values.compute(1..derivatives.hessian_outputs().end);
            let entries = self.values.outputs().skip(1 + sides.len()).copied();
            submatrix(positions.iter().copied().zip(entries), free, Interval::ZERO)
        })
    }

    /// Expands the gradient about the midpoint, under the conditions of [`hessian`](Self::hessian).
    pub fn reduced_gradient(
        &mut self,
        sides: &[Interval],
        free: &[usize],
        context: &mut Context,
    ) -> Option<ReducedGradient> {
        let hessian = self.hessian(sides, free, context)?;
        let mut centre = IntervalBox::from(sides);
        free.iter().for_each(|&variable| centre[variable] = sides[variable].mid().into());
        let (_, gradient) = self.gradient(&centre, context)?;
        Some(ReducedGradient { centre: pick(&centre, free), value: pick(&gradient, free), hessian })
    }

    fn is_regular(&mut self, sides: &[Interval], level: Regularity) -> bool {
        self.values.inputs_mut().copy_from_slice(sides);
        self.values.compute(0..1);
        sides.iter().all(|side| side.is_bounded()) && self.values.regularity(1).lane(0) >= level
    }
}
