//! The answer of a [`Paver`](crate::Paver).

use crate::kind::Kind;
use crate::limits::{Limit, Limits};
use crate::search::Outcome;
use crate::set::Set;
use crate::store::{Store, between, extent, hull};
use infimum_expr::{Problem, Variable};
use infimum_interval::{Interval, IntervalBox};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Boxes that together hold every point of a set, also after a limit.
///
/// The side of an integer variable stands for the whole numbers in it, and that of a variable with
/// equal bounds for its one value. No two boxes share an interior point, except where one is
/// [unique](BoundaryBox::is_unique). `Display` gives the command's text, and with the feature
/// `serde`, `Serialize` gives its JSON.
#[derive(Clone)]
#[non_exhaustive]
pub struct Paving {
    /// Encloses the volume of the set, for each value of the interval constants. An integer
    /// variable counts its values, and a fixed one is left out.
    pub volume: Interval,
    /// The least box around all boxes; `None` if there are none, which proves the set empty.
    pub hull: Option<IntervalBox>,
    /// For each variable, the greatest width of a boundary box, rounded to nearest.
    pub widths: Vec<f64>,
    /// Why the paving is coarser than was asked for, if it is.
    pub limit: Option<Limit>,
    /// Where boxes were refined. It is all of space unless the boundary may be unbounded.
    pub window: IntervalBox,
    /// How many boxes were examined.
    pub boxes: u64,
    /// How long that took.
    pub elapsed: Duration,
    pub(crate) store: Arc<Store>,
    pub(crate) names: Vec<String>,
    pub(crate) kinds: Vec<Kind>,
    /// How many dimensions a piece has, if there are fewer equations than unknowns.
    pub(crate) piece_dimension: Option<usize>,
    notes: Vec<String>,
}

/// A box that may hold points of the set, and others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundaryBox<'a> {
    sides: &'a [Interval],
    kinds: &'a [Kind],
    dependent: u64,
}

impl<'a> BoundaryBox<'a> {
    /// One side for each variable.
    pub fn sides(&self) -> &'a [Interval] {
        self.sides
    }

    /// Whether it is proved to hold exactly one smooth piece of a curve or surface.
    ///
    /// Then for each value of the [parameters](Self::parameters) in the box, and of its integer
    /// variables, the box holds exactly one point of the set. The equations are smooth on the box,
    /// and their Jacobian in the other real variables is regular throughout it. The sides of those
    /// variables hold the whole piece, so they may overlap another box.
    pub fn is_unique(&self) -> bool {
        self.dependent != 0
    }

    /// The indices of the real variables over which the piece is a graph; none unless the box is
    /// [unique](Self::is_unique).
    pub fn parameters(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let Self { kinds, dependent, .. } = *self;
        let candidates = 0..if dependent == 0 { 0 } else { kinds.len() };
        candidates.filter(move |&i| kinds[i] == Kind::Real && dependent >> i & 1 == 0)
    }
}

impl Paving {
    /// `set` is `None` if a limit came before it was compiled.
    pub(crate) fn new(
        problem: &Problem,
        set: Option<&Set>,
        outcome: Outcome,
        limits: &Limits,
        started: Instant,
    ) -> Self {
        let Outcome { store, grid, is_finished, .. } = outcome;
        let kinds = Kind::all(problem);
        let dimension = kinds.len();
        let (around, widths) = extent(&store.boundary, dimension);
        let unmet = |i: &usize| kinds[*i] != Kind::Fixed && widths[*i] > grid.widths[*i];
        let is_unbounded = |i: &usize| {
            widths[*i] == f64::INFINITY || (grid.window[*i] != Interval::ENTIRE && unmet(i))
        };
        let unbounded: Vec<usize> = (0..dimension).filter(is_unbounded).collect();
        let limit = (limits.reached)
            .or((!unbounded.is_empty()).then_some(Limit::Unbounded))
            .or((is_finished && (0..dimension).any(|i| unmet(&i))).then_some(Limit::Precision));
        let around = around.hull(&hull(&store.inner, dimension));
        let mut paving = Self {
            volume: between(&store.inner, &store.boundary, &kinds),
            hull: (!around.has_empty_side()).then_some(around),
            window: if unbounded.is_empty() {
                vec![Interval::ENTIRE; dimension]
            } else {
                grid.window
            }
            .into(),
            boxes: limits.boxes,
            elapsed: started.elapsed(),
            store: Arc::new(store),
            names: problem.variables().iter().map(|x| Variable::name(x).to_owned()).collect(),
            piece_dimension: set
                .filter(|set| set.has_pieces())
                .map(|set| set.unknowns - set.equations),
            notes: problem.notes().to_vec(),
            widths,
            limit,
            kinds,
        };
        paving.add_notes(problem, set, &unbounded);
        paving
    }

    fn add_notes(&mut self, problem: &Problem, set: Option<&Set>, unbounded: &[usize]) {
        let of_kind = |kind: Kind| {
            (0..self.kinds.len()).filter(|&i| self.kinds[i] == kind).collect::<Vec<usize>>()
        };
        let (fixed, integer) = (of_kind(Kind::Fixed), of_kind(Kind::Integer));
        let determined = set.filter(|set| set.equations >= set.unknowns.max(1));
        let notes = [
            problem.objective().map(|_| "a paving ignores the objective".to_owned()),
            determined.map(|Set { equations, unknowns, .. }| {
                format!(
                    "there are as many equations ({equations}) as unknowns ({unknowns}) or more; \
                     `infimum roots` encloses isolated solutions tightly, and proves them"
                )
            }),
            self.listed(&fixed)
                .map(|names| format!("the volume leaves out what is fixed: {names}")),
            self.listed(&integer)
                .map(|names| format!("the volume counts the whole values of {names}")),
            self.listed(unbounded).filter(|_| self.limit == Some(Limit::Unbounded)).map(|names| {
                format!(
                    "only the boundary nearest to the origin was refined; give bounds for {names}"
                )
            }),
        ];
        self.notes.extend(notes.into_iter().flatten());
    }

    /// The first few names of these variables, if there are any.
    fn listed(&self, variables: &[usize]) -> Option<String> {
        const NAMED: usize = 4;
        let names: Vec<String> =
            variables.iter().take(NAMED).map(|&i| format!("`{}`", self.names[i])).collect();
        let more = if variables.len() > NAMED { " and others" } else { "" };
        (!names.is_empty()).then(|| names.join(", ") + more)
    }

    /// The boxes that lie in the set: each point is within the exact bounds, and each constraint is
    /// defined and holds there, for each value of the interval constants.
    pub fn inner(&self) -> impl ExactSizeIterator<Item = &[Interval]> + Clone {
        self.store.inner.chunks_exact(self.kinds.len())
    }

    /// The boxes that hold the rest of the set, for each value of the interval constants.
    pub fn boundary(&self) -> impl ExactSizeIterator<Item = BoundaryBox<'_>> + Clone {
        self.store.boundary.chunks_exact(self.kinds.len()).enumerate().map(|(index, sides)| {
            let dependent = self.store.dependent.get(index).copied().unwrap_or(0);
            BoundaryBox { sides, kinds: &self.kinds, dependent }
        })
    }

    /// The greatest of the [`widths`](Self::widths).
    pub fn width(&self) -> f64 {
        self.widths.iter().fold(0.0, |greatest, width| width.max(greatest))
    }

    /// The indices of the variables that are not fixed by equal bounds.
    pub fn free_variables(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(|&variable| self.kinds[variable] != Kind::Fixed)
    }

    /// What the user should know that the boxes do not show, the problem's own notes first.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl std::fmt::Debug for Paving {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Paving");
        fields.field("volume", &self.volume).field("hull", &self.hull).field("limit", &self.limit);
        fields.field("inner", &self.inner().len()).field("boundary", &self.boundary().len());
        fields.finish_non_exhaustive()
    }
}
