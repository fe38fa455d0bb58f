//! Boxes: one interval for each variable.

use crate::Interval;
use std::fmt;
use std::ops::{Deref, DerefMut};

/// A product of intervals. It dereferences to a slice of its sides.
///
/// A method that takes another box panics unless that has as many sides.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IntervalBox(Vec<Interval>);

/// Panics, with a message that names both numbers, unless a box or a point has one side for each
/// variable.
#[inline]
#[track_caller]
pub fn assert_sides(sides: usize, variables: usize) {
    assert!(
        sides == variables,
        "{sides} sides or coordinates were given for {variables} variables"
    );
}

impl IntervalBox {
    /// The box that holds only `point`.
    pub fn point(point: &[f64]) -> Self {
        point.iter().map(|&x| Interval::point(x)).collect()
    }

    /// Whether some side is empty, so that the box holds no point.
    pub fn has_empty_side(&self) -> bool {
        self.iter().any(|side| side.is_empty())
    }

    /// The midpoint of each side.
    pub fn mid(&self) -> Vec<f64> {
        self.iter().map(|side| side.mid()).collect()
    }

    /// The width of the widest side.
    pub fn width(&self) -> f64 {
        self.iter().map(|side| side.width()).fold(0.0, f64::max)
    }

    /// Whether `point` lies in the box.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.len() == point.len() && self.iter().zip(point).all(|(side, &x)| side.contains(x))
    }

    #[track_caller]
    fn pairs<'a>(
        &'a self,
        other: &'a [Interval],
    ) -> impl Iterator<Item = (&'a Interval, &'a Interval)> {
        let (own, given) = (self.len(), other.len());
        assert!(own == given, "a box of {own} sides was combined with one of {given}");
        self.iter().zip(other)
    }

    /// Whether each side is a subset of the same side of `other`.
    #[track_caller]
    pub fn is_subset(&self, other: &[Interval]) -> bool {
        self.pairs(other).all(|(a, &b)| a.is_subset(b))
    }

    /// Whether the boxes share a point, if only on a face.
    #[track_caller]
    pub fn overlaps(&self, other: &[Interval]) -> bool {
        self.pairs(other).all(|(a, &b)| a.overlaps(b))
    }

    /// The points of both.
    #[track_caller]
    pub fn intersect(&self, other: &[Interval]) -> Self {
        self.pairs(other).map(|(a, &b)| a.intersect(b)).collect()
    }

    /// The least box that contains each side of both.
    #[track_caller]
    pub fn hull(&self, other: &[Interval]) -> Self {
        self.pairs(other).map(|(a, &b)| a.hull(b)).collect()
    }
}

impl Deref for IntervalBox {
    type Target = [Interval];
    fn deref(&self) -> &[Interval] {
        &self.0
    }
}

impl DerefMut for IntervalBox {
    fn deref_mut(&mut self) -> &mut [Interval] {
        &mut self.0
    }
}

impl From<Vec<Interval>> for IntervalBox {
    fn from(sides: Vec<Interval>) -> Self {
        Self(sides)
    }
}

impl From<&[Interval]> for IntervalBox {
    fn from(sides: &[Interval]) -> Self {
        Self(sides.to_vec())
    }
}

impl FromIterator<Interval> for IntervalBox {
    fn from_iter<I: IntoIterator<Item = Interval>>(sides: I) -> Self {
        Self(sides.into_iter().collect())
    }
}

/// From ranges or intervals: `IntervalBox::from([0.0..=1.0, -2.0..=2.0])`.
impl<Side: Into<Interval>, const N: usize> From<[Side; N]> for IntervalBox {
    fn from(sides: [Side; N]) -> Self {
        sides.into_iter().map(Into::into).collect()
    }
}

impl AsRef<[Interval]> for IntervalBox {
    fn as_ref(&self) -> &[Interval] {
        self
    }
}

impl IntoIterator for IntervalBox {
    type Item = Interval;
    type IntoIter = std::vec::IntoIter<Interval>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a IntervalBox {
    type Item = &'a Interval;
    type IntoIter = std::slice::Iter<'a, Interval>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a> IntoIterator for &'a mut IntervalBox {
    type Item = &'a mut Interval;
    type IntoIter = std::slice::IterMut<'a, Interval>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

/// Prints `[0, 1] × [2, 3]`, each side as an [`Interval`] is printed.
impl fmt::Display for IntervalBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.split_first() else { return f.write_str("()") };
        first.fmt(f)?;
        rest.iter().try_for_each(|side| f.write_str(" × ").and_then(|()| side.fmt(f)))
    }
}

/// A way to give a box: an array or a `Vec` of ranges or of intervals, or a reference to intervals.
///
/// `[0.0..=1.0, -2.0..=2.0]`, `vec![0.0..; 10]` and `&[Interval::ENTIRE; 3]` are domains.
pub trait Domain {
    /// The box.
    fn into_box(self) -> IntervalBox;
}

impl Domain for IntervalBox {
    fn into_box(self) -> IntervalBox {
        self
    }
}

impl<Side: Into<Interval>, const N: usize> Domain for [Side; N] {
    fn into_box(self) -> IntervalBox {
        self.into()
    }
}

impl<Side: Into<Interval>> Domain for Vec<Side> {
    fn into_box(self) -> IntervalBox {
        self.into_iter().map(Into::into).collect()
    }
}

impl<Sides: AsRef<[Interval]> + ?Sized> Domain for &Sides {
    fn into_box(self) -> IntervalBox {
        self.as_ref().into()
    }
}

impl<Sides: AsRef<[Interval]> + ?Sized> Domain for &mut Sides {
    fn into_box(self) -> IntervalBox {
        (&*self).into_box()
    }
}
