//! The faces of the domain, at the working precision.

use crate::real::{RealInterval, Tests};
use infimum_expr::{NodeId, Variable};
use infimum_interval::Interval;

/// Enclosures of one variable's bounds.
#[derive(Clone, Debug)]
pub struct Bounds<E> {
    /// `None` if there is none.
    pub lower: Option<E>,
    /// `None` if there is none.
    pub upper: Option<E>,
    /// Whether the two bounds are the same real number.
    pub is_fixed: bool,
}

/// A value that is proved to be allowed.
#[derive(Clone, Debug)]
pub enum Place<E> {
    /// The lower bound.
    Lower(E),
    /// A number strictly between the bounds.
    Between(E),
    /// The upper bound.
    Upper(E),
}

impl<E> Place<E> {
    /// Its enclosure.
    pub fn value(&self) -> &E {
        let (Self::Lower(value) | Self::Between(value) | Self::Upper(value)) = self;
        value
    }
}

impl<E: RealInterval> Bounds<E> {
    /// `read` encloses a constant node.
    pub fn new(variable: &Variable, mut read: impl FnMut(NodeId) -> E) -> Self {
        let [lower, upper] = variable.bound_nodes();
        let is_fixed = lower.is_some() && lower == upper;
        Self { lower: lower.map(&mut read), upper: upper.map(&mut read), is_fixed }
    }

    /// `side` without what is surely beyond a face, and with all of each face that it touches.
    pub fn fit(&self, side: &E) -> E {
        let entire = || E::constant(Interval::ENTIRE);
        let from = self.lower.as_ref().map_or_else(entire, E::and_above);
        let to = self.upper.as_ref().map_or_else(entire, E::and_below);
        // Taking in the upper face can reach the lower one.
        let faces = [&self.lower, &self.upper, &self.lower].into_iter().flatten();
        faces.fold(side.meet(&from).meet(&to), |side, face| match side.touches(face) {
            true => side.join(face),
            false => side,
        })
    }

    /// Whether all of `side` lies strictly between the bounds.
    pub fn surround(&self, side: &E) -> bool {
        self.lower.as_ref().is_none_or(|face| side.exceeds(face))
            && self.upper.as_ref().is_none_or(|face| face.exceeds(side))
    }

    /// The allowed value of a [fitted](Self::fit) `side` that is nearest to the point `guess`.
    pub fn place(&self, guess: &E, side: &E) -> Place<E> {
        let point = guess.max(&side.lower_end()).min(&side.upper_end());
        match (&self.lower, &self.upper) {
            (Some(face), _) if !point.exceeds(face) => Place::Lower(face.clone()),
            (_, Some(face)) if !face.exceeds(&point) => Place::Upper(face.clone()),
            _ => Place::Between(point),
        }
    }

    /// Whether `image` keeps clear of each end of a fitted `side` that is not a face.
    pub fn confine(&self, image: &E, side: &E) -> bool {
        let reaches = |face: &Option<E>| face.as_ref().is_some_and(|face| face.touches(side));
        (reaches(&self.lower) || image.exceeds(&side.lower_end()))
            && (reaches(&self.upper) || side.upper_end().exceeds(image))
    }
}
