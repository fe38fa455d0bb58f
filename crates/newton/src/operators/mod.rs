//! The interval Newton, Krawczyk and Hansen-Sengupta operators, on plain matrices.

mod precondition;

pub use precondition::Preconditioner;

use crate::linear::{gaussian_elimination, inverse_midpoint, sweep, transform};
use crate::real::{RealInterval, Tests, common};
use infimum_interval::Interval;
use nalgebra::DMatrix;

/// What is proved about the roots in a box.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict<E = Interval> {
    /// There is none.
    NoRoot,
    /// There is exactly one, and it lies in this box.
    Unique(Vec<E>),
    /// Every root lies in one of these one or two boxes. There may be none.
    Undecided(Vec<Vec<E>>),
}

impl<E: Clone> Verdict<E> {
    #[doc(hidden)]
    pub fn unchanged(region: &[E]) -> Self {
        Self::Undecided(vec![region.to_vec()])
    }

    /// Boxes that together hold every root.
    pub fn into_boxes(self) -> Vec<Vec<E>> {
        match self {
            Self::NoRoot => Vec::new(),
            Self::Unique(root) => vec![root],
            Self::Undecided(boxes) => boxes,
        }
    }
}

/// A way to solve the linearized system. Each multiplies it by the [`inverse_midpoint`] first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// Gaussian elimination. It converges quadratically at any precision.
    Newton,
    /// `c - Y f(c) + (I - Y A)(X - c)`, with no division.
    Krawczyk,
    /// A Gauss-Seidel sweep with two-piece division. It works best on wide boxes.
    HansenSengupta,
}

/// A function on a box, as `f(x) ∈ value + matrix (x - centre)`.
///
/// The constructors panic unless `matrix` has a row for each value and a column for each
/// coordinate of `centre`. The methods panic on a box of another length.
#[derive(Clone, Debug)]
pub struct Linearization<E = Interval> {
    pub(crate) centre: Vec<E>,
    pub(crate) value: Vec<E>,
    pub(crate) matrix: DMatrix<E>,
    is_jacobian: bool,
}

impl<E: RealInterval> Linearization<E> {
    /// The caller vouches that the function is smooth on the box, that `matrix` encloses its
    /// Jacobian there, and that `value` encloses it on `centre`, a point or a small box.
    pub fn with_jacobian(centre: Vec<E>, value: Vec<E>, matrix: DMatrix<E>) -> Self {
        Self { is_jacobian: true, ..Self::with_slopes(centre, value, matrix) }
    }

    /// The caller vouches that `matrix` encloses slopes from `centre` to every point of the box.
    /// Slopes contract more than a Jacobian, but never prove a root unique.
    pub fn with_slopes(centre: Vec<E>, value: Vec<E>, matrix: DMatrix<E>) -> Self {
        let ((rows, columns), needed) = (matrix.shape(), (value.len(), centre.len()));
        assert!(
            (rows, columns) == needed,
            "a {rows} × {columns} matrix was given for {} equations in {} variables",
            needed.0,
            needed.1
        );
        Self { centre, value, matrix, is_jacobian: false }
    }

    /// Applies `operator` to `region`, the box on which this linearization holds.
    ///
    /// [`Verdict::Unique`] needs a Jacobian, and an image strictly inside `region`. The region
    /// comes back undecided if it is unbounded or misses the centre, or if the midpoint of the
    /// matrix has no inverse.
    pub fn apply(&self, operator: Operator, region: &[E]) -> Verdict<E> {
        match inverse_midpoint(&self.matrix) {
            Some(preconditioner) => self.apply_with(operator, &preconditioner, region),
            None => Verdict::unchanged(region),
        }
    }

    /// As [`apply`](Self::apply), with any preconditioner. It has a row for each variable and a
    /// column for each equation. Uniqueness is proved only for a square system.
    pub fn apply_with(
        &self,
        operator: Operator,
        preconditioner: &DMatrix<f64>,
        region: &[E],
    ) -> Verdict<E> {
        if !self.holds_on(region) || !preconditioner.iter().all(|entry| entry.is_finite()) {
            return Verdict::unchanged(region);
        }
        let matrix = E::premultiply(preconditioner, &self.matrix);
        let rhs: Vec<E> = transform(preconditioner, &self.value).into_iter().map(E::neg).collect();
        let step = match operator {
            Operator::Newton => gaussian_elimination(&matrix, &rhs),
            Operator::Krawczyk => Some(self.krawczyk_step(&matrix, rhs, region)),
            Operator::HansenSengupta => {
                let (boxes, inside) = sweep(&matrix, &rhs, &self.centre, region);
                return self.verdict(boxes, inside);
            }
        };
        let Some(step) = step else { return Verdict::unchanged(region) };
        let image: Vec<E> =
            self.centre.iter().zip(step).map(|(c, step)| step + c.clone()).collect();
        let inside = image.iter().zip(region).all(|(image, side)| image.is_inside(side));
        self.verdict(common(&image, region).into_iter().collect(), inside)
    }

    /// One Gauss-Seidel step: encloses coordinate `variable` of every root in `region`.
    ///
    /// The result is not yet intersected with the region, and is all reals if no row is found.
    pub fn image_of(&self, variable: usize, preconditioner: Preconditioner, region: &[E]) -> E {
        let entire = E::constant(Interval::ENTIRE);
        let row = self.holds_on(region).then(|| preconditioner.row(self, region, variable));
        let Some(row) = row.flatten() else { return entire };
        let row = DMatrix::from_row_slice(1, row.len(), &row);
        let combined = E::premultiply(&row, &self.matrix);
        let others = (0..region.len()).filter(|&other| other != variable);
        let numerator = others.fold(transform(&row, &self.value).remove(0), |sum, other| {
            sum + combined[other].clone() * (region[other].clone() - self.centre[other].clone())
        });
        self.centre[variable].clone() - entire.solve_product(&combined[variable], &numerator)
    }

    fn holds_on(&self, region: &[E]) -> bool {
        infimum_interval::assert_sides(region.len(), self.centre.len());
        region.iter().zip(&self.centre).all(|(x, centre)| x.is_finite() && centre.is_within(x))
            && !self.centre.iter().chain(&self.value).chain(&self.matrix).any(E::is_void)
    }

    fn krawczyk_step(&self, matrix: &DMatrix<E>, mut step: Vec<E>, region: &[E]) -> Vec<E> {
        for (column, (side, centre)) in region.iter().zip(&self.centre).enumerate() {
            let offset = side.clone() - centre.clone();
            for (row, step) in step.iter_mut().enumerate() {
                let defect = matrix[(row, column)].clone() - f64::from(row == column);
                *step = step.clone() - defect * offset.clone();
            }
        }
        step
    }

    fn verdict(&self, mut boxes: Vec<Vec<E>>, inside: bool) -> Verdict<E> {
        match boxes.len() {
            0 => Verdict::NoRoot,
            1 if inside && self.is_jacobian && self.matrix.is_square() => {
                Verdict::Unique(boxes.remove(0))
            }
            _ => Verdict::Undecided(boxes),
        }
    }
}
