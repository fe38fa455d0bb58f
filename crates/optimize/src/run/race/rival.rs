//! Another search of a block's problem, with boxes of its own.

use super::record::Record;
use infimum_constrained::{Substitution, algorithm_in_few_variables, branch_and_cut};
use infimum_expr::Stop;
use infimum_fit::LeastSquares;
use infimum_interval::{Interval, IntervalBox};
use infimum_search::{Algorithm, Cut, Goal, Pace, Piece, Recipe, Search, allowed_near};
use std::sync::Arc;

/// In more variables than this, cutting boxes does not end whatever the bounds are.
const MAX_REDUCED_DIMENSION: usize = 12;

pub(super) struct Rival {
    pub search: Search,
    /// How its variables stand for the block's, if they are fewer.
    substitution: Option<Substitution>,
    pub record: Record,
    /// The goal for which it has no box left to work on.
    pub done_with: Option<Goal>,
}

impl Rival {
    fn new(search: Search, substitution: Option<Substitution>) -> Self {
        Self { search, substitution, record: Record::default(), done_with: None }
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
        let recipe = Arc::new(Recipe { algorithm, traced: false, memory });
        let search = Search::deferred(problem.outer_box(), move || problem.clone(), recipe);
        Some(Self::new(search.compiled_by(infimum_constrained::task), Some(substitution)))
    }

    /// Starts from the boxes of `home`, not from the whole domain.
    pub fn take_boxes(&mut self, home: &Search) {
        let domain = self.search.problem().outer_box();
        let own = |piece: Piece| {
            let sides = match &self.substitution {
                Some(fewer) => fewer.project(&piece.sides).into(),
                None => piece.sides,
            };
            Some(Piece::new(sides.intersect(&domain), piece.lower))
                .filter(|piece| !piece.sides.has_empty_side())
        };
        self.search.replace(home.pieces().filter_map(own));
    }

    /// Works for one slice. Each of the two searches gets the other's upper bound.
    pub fn advance(&mut self, home: &mut Search, goal: Goal, pace: &Pace<'_>) {
        if let (Some(fewer), Some(point)) = (&self.substitution, home.incumbent().point()) {
            self.search.incumbent().offer(home.incumbent().value(), &fewer.project(&point));
        }
        self.done_with = self.search.advance(goal, pace).then_some(goal);
        self.record.note(self.search.counts().work, self.search.least_bounds().0);
        let value = self.search.incumbent().value();
        if let (Some(fewer), Some(point)) = (&self.substitution, self.search.incumbent().point())
            && value < home.incumbent().value()
        {
            let sides =
                fewer.expand(&point.into_iter().map(Interval::point).collect::<Vec<Interval>>());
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
            let sides = match &self.substitution {
                Some(fewer) => fewer.expand(&piece.sides).intersect(&domain),
                None => piece.sides,
            };
            (!sides.has_empty_side()).then_some(Piece { sides, cut: Cut::Whole, ..piece })
        })
    }
}
