//! What is known about a box, and the order in which boxes are taken.

use infimum_interval::IntervalBox;
use std::any::Any;
use std::sync::Arc;

/// Which box is taken next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The one with the least lower bound.
    #[default]
    BestBound,
    /// The newest.
    Depth,
    /// The oldest.
    Breadth,
    /// The largest.
    Volume,
    /// The smallest.
    LeastVolume,
    /// The one with the greatest lower bound.
    WorstBound,
    /// The one on which the natural extension has the least upper end, to about 7 digits.
    LeastUpperBound,
    /// The one on which it has the greatest.
    GreatestUpperBound,
    /// The one with the widest side, and the newest of several such.
    Widest,
}

/// What happens to a box when it leaves the queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// It goes through the steps as it is.
    Whole,
    /// It is cut along this variable.
    Along(u32),
    /// Nothing more can be, or need be, done with it.
    Finished,
    /// It is proved to hold exactly one local minimizer.
    Unique,
}

/// What is known about a stored box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub lower: f64,
    pub typical: f32,
    pub depth: u32,
    pub cut: Cut,
}

impl Label {
    pub fn of(piece: &Piece) -> Self {
        Self { lower: piece.lower, typical: 0.0, depth: piece.depth, cut: piece.cut }
    }
}

/// A box outside any queue.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// The box.
    pub sides: IntervalBox,
    /// A lower bound of the cost at the minimizers in it.
    pub lower: f64,
    /// How many cuts lie between it and the whole domain.
    pub depth: u32,
    /// What happens to it next.
    pub cut: Cut,
}

impl Piece {
    /// A box that has yet to go through the steps.
    pub fn new(sides: IntervalBox, lower: f64) -> Self {
        Self { sides, lower, depth: 0, cut: Cut::Whole }
    }

    /// A box that is proved to hold exactly one local minimizer.
    pub fn unique(sides: IntervalBox, lower: f64) -> Self {
        Self { cut: Cut::Unique, ..Self::new(sides, lower) }
    }
}

/// What a step knows of a box beyond its sides, such as where to start a linear program.
///
/// It stays with the box between threads, and is lost whenever else the box is copied, merged or
/// put to rest. So a step must be able to do without it.
#[derive(Clone, Debug)]
pub struct Note {
    /// The step's own data.
    pub value: Arc<dyn Any + Send + Sync>,
    /// The memory that this takes.
    pub bytes: usize,
    /// A typical value of the cost in the box, which orders boxes that have equal lower bounds.
    pub typical: f64,
    /// Whether the box is taken next, whatever the order.
    pub is_urgent: bool,
}

/// A box on its way to another thread.
pub(crate) type Parcel = (Piece, Option<Note>);
