//! Another search of a block's problem, with boxes of its own.

use super::record::Record;
use infimum_cases::Switched;
use infimum_constrained::{
    Substitution, Tolerances, algorithm_in_few_variables, branch_and_cut, presolve,
};
use infimum_expr::{Problem, Stop};
use infimum_fit::LeastSquares;
use infimum_interval::{Interval, IntervalBox};
use infimum_search::{Algorithm, Cut, Goal, Pace, Piece, Recipe, Search, allowed_near};
use std::sync::Arc;

/// In more variables than this, cutting boxes does not end whatever the bounds are.
const MAX_REDUCED_DIMENSION: usize = 12;
/// With so few variables and so many jumps for each, as in a fit with a breakpoint, one cut of a
/// variable settles more jumps than one of a switch does.
const FEW_VARIABLES: usize = 8;
const MANY_JUMPS: usize = 8;

/// How a rival's variables stand for the block's. The feasible points are one to one.
enum Variables {
    Fewer(Substitution),
    More(Arc<Switched>),
}

impl Variables {
    /// Holds the rival's points for those of a box of the block.
    fn enter(&self, sides: &[Interval]) -> IntervalBox {
        match self {
            Self::Fewer(fewer) => fewer.project(sides).into(),
            Self::More(more) => more.extend(sides),
        }
    }

    /// Holds the block's points for those of a box of the rival.
    fn leave(&self, sides: &[Interval]) -> IntervalBox {
        match self {
            Self::Fewer(fewer) => fewer.expand(sides),
            Self::More(more) => more.project(sides).into(),
        }
    }
}

pub(super) struct Rival {
    pub search: Search,
    /// `None` if it has the block's.
    variables: Option<Variables>,
    pub record: Record,
    /// The goal for which it has no box left to work on.
    pub done_with: Option<Goal>,
}

impl Rival {
    fn new(search: Search, variables: Option<Variables>) -> Self {
        Self { search, variables, record: Record::default(), done_with: None }
    }

    fn of(problem: Problem, variables: Variables, algorithm: Algorithm, memory: usize) -> Self {
        let recipe = Arc::new(Recipe { algorithm, traced: false, memory });
        let search = Search::deferred(problem.outer_box(), move || problem.clone(), recipe);
        Self::new(search.compiled_by(infimum_constrained::task), Some(variables))
    }

    /// The searches with integer variables in place of the jumps, if there are such.
    pub fn switched(home: &Search, memory: usize) -> Vec<Self> {
        let dimension = home.task().dimension();
        let is_useful = |own: &Switched| {
            dimension > FEW_VARIABLES
                || own.problem().variables().len() <= (1 + MANY_JUMPS) * dimension
        };
        let Some(switched) = Switched::of(home.task().problem()).filter(is_useful).map(Arc::new)
        else {
            return Vec::new();
        };
        let Ok(problem) = presolve(switched.problem(), Tolerances::default()) else {
            return Vec::new();
        };
        let is_small = problem.variables().len() <= MAX_REDUCED_DIMENSION;
        let algorithms =
            [branch_and_cut()].into_iter().chain(is_small.then(algorithm_in_few_variables));
        let rival = |algorithm| {
            Self::of(problem.clone(), Variables::More(switched.clone()), algorithm, memory)
        };
        algorithms.map(rival).collect()
    }

    /// Branch and cut on the lifted relaxation.
    pub fn lifted(home: &Search) -> Self {
        Self::new(home.beside(branch_and_cut()), None)
    }

    /// The search in the variables that no equality defines, if those are few.
    pub fn reduced(home: &Search, memory: usize) -> Option<Self> {
        let substitution = Substitution::of(home.task().problem(), MAX_REDUCED_DIMENSION)?;
        let problem = substitution.problem().clone();
        let algorithm = if problem.is_constrained() {
            algorithm_in_few_variables()
        } else {
            Algorithm::standard(None)
        };
        // A fit often has a variable for each residual or each value of the model.
        let algorithm = algorithm.first_step(|_| LeastSquares::default());
        Some(Self::of(problem, Variables::Fewer(substitution), algorithm, memory))
    }

    /// Starts from the boxes of `home`, not from the whole domain.
    pub fn take_boxes(&mut self, home: &Search) {
        let domain = self.search.problem().outer_box();
        let own = |piece: Piece| {
            let sides = match &self.variables {
                Some(own) => own.enter(&piece.sides),
                None => piece.sides,
            };
            Some(Piece::new(sides.intersect(&domain), piece.lower))
                .filter(|piece| !piece.sides.has_empty_side())
        };
        self.search.replace(home.pieces().filter_map(own));
    }

    /// Works for one slice. Each of the two searches gets the other's upper bound.
    pub fn advance(&mut self, home: &mut Search, goal: Goal, pace: &Pace<'_>) {
        if let (Some(own), Some(point)) = (&self.variables, home.incumbent().point()) {
            let point = own.enter(&IntervalBox::point(&point)).mid();
            self.search.incumbent().offer(home.incumbent().value(), &point);
        }
        self.done_with = self.search.advance(goal, pace).then_some(goal);
        self.record.note(self.search.counts().work, self.search.least_bounds().0);
        let value = self.search.incumbent().value();
        if let (Some(own), Some(point)) = (&self.variables, self.search.incumbent().point())
            && value < home.incumbent().value()
        {
            let sides = own.leave(&IntervalBox::point(&point));
            let variables = home.task().variables().iter();
            let point: Vec<f64> = variables
                .zip(sides.iter())
                .map(|(variable, side)| allowed_near(variable, side.mid()).mid())
                .collect();
            home.incumbent().offer(value, &point);
        }
    }

    /// Replaces the boxes of `home` by its own. No limit may break that off, or some would be lost.
    pub fn hand_over(&self, home: &mut Search) {
        let pieces = self.pieces(home.problem().outer_box());
        Stop::new().guard(|| home.replace(pieces)).expect("nothing makes it stop");
    }

    /// Its boxes, in the variables of a block with this domain.
    pub fn pieces(&self, domain: IntervalBox) -> impl Iterator<Item = Piece> {
        self.search.pieces().filter_map(move |piece| {
            let sides = match &self.variables {
                Some(own) => own.leave(&piece.sides).intersect(&domain),
                None => piece.sides,
            };
            (!sides.has_empty_side()).then_some(Piece { sides, cut: Cut::Whole, ..piece })
        })
    }
}
