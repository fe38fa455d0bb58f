//! The options that choose the algorithm and its parts.

use crate::command::failure::Failure;
use crate::interval::LANES;
use crate::optimize::papers::{self, Strategy};
use crate::optimize::{self, Algorithm, steps};
use crate::{Solver, bound::Method};
use clap::ValueEnum;

#[derive(clap::Args)]
#[group(id = "algorithm_options")]
pub struct Args {
    /// Run a published algorithm on the formula as it is written; it handles bounds only
    #[arg(long, value_name = "NAME")]
    algorithm: Option<Name>,
    /// The inclusion function, such as natural, mean-value, taylor2, af1 or hybrid
    #[arg(long, value_name = "NAME")]
    bound: Option<Method>,
    /// Which box is taken next [default: the algorithm's own]
    #[arg(long, value_name = "NAME")]
    order: Option<Order>,
    /// Which side of a box is cut [default: the algorithm's own]
    #[arg(long, value_name = "NAME")]
    splitter: Option<Splitter>,
    /// Into how many parts a box is cut [default: 2]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(2..=LANES as i64))]
    sections: Option<u8>,
    /// The preconditioner of `--algorithm kearfott` [default: away-from-face]
    #[arg(long, value_name = "NAME")]
    preconditioner: Option<Preconditioner>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Name {
    /// The model algorithm, with local searches and the gradient test
    MooreSkelboe,
    /// The same without the gradient test
    MooreSkelboePure,
    /// The same with the gradient test and an interval Newton step
    MooreSkelboeNewton,
    /// The cut-off and midpoint tests alone
    IchidaFujii,
    /// Those as Messine ran them: widest box first, forward mode, powers multiplied out
    Messine,
    /// moore-skelboe-pure as de Figueiredo et al. ran it
    FigueiredoPure,
    /// The same with the gradient test by forward mode
    Figueiredo,
    /// The same with Back-Boxing where the Hessian is diagonally dominant
    FigueiredoBackBoxing,
    /// Monotonicity, non-convexity, elimination by expansions, and Newton
    Hansen,
    /// Cuts out and verifies a convex box around each promising local minimizer
    BackBoxing,
    /// Peels off the faces, and applies Gauss-Seidel to the reduced gradient
    Kearfott,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    /// The least lower bound
    BestBound,
    /// The newest
    Depth,
    /// The oldest
    Breadth,
    /// The largest
    Volume,
    /// The smallest
    LeastVolume,
    /// The greatest lower bound
    WorstBound,
    /// The least upper bound
    LeastUpperBound,
    /// The greatest upper bound
    GreatestUpperBound,
    /// The widest side; the newest of several such
    Widest,
}

#[derive(Clone, Copy, ValueEnum)]
enum Splitter {
    /// The widest side
    Widest,
    /// Each side in turn
    Cyclic,
    /// The greatest product of width and derivative
    Smear,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preconditioner {
    /// Left- or right-optimal beside a face, width-optimal elsewhere
    AwayFromFace,
    /// Always width-optimal
    WidthOptimal,
    /// The inverse of the Hessian's midpoint
    InverseMidpoint,
    /// The opposite of away-from-face
    TowardFace,
    /// No Gauss-Seidel step at all
    None,
}

impl Args {
    pub fn configure(&self, solver: Solver) -> Result<Solver, Failure> {
        if self.preconditioner.is_some() && self.algorithm != Some(Name::Kearfott) {
            return Err(Failure::new("--preconditioner applies only to --algorithm kearfott"));
        }
        let swaps_parts =
            self.order.is_some() || self.splitter.is_some() || self.sections.is_some();
        Ok(match self.algorithm {
            Some(name) => solver.algorithm(self.with_parts(self.published(name))),
            None if swaps_parts => {
                solver.algorithm(self.with_parts(Algorithm::standard(self.bound)))
            }
            None => self.bound.into_iter().fold(solver, Solver::bound),
        })
    }

    fn published(&self, name: Name) -> Algorithm {
        let bound = self.bound.unwrap_or(Method::Natural);
        let strategy = match self.preconditioner {
            None | Some(Preconditioner::AwayFromFace) => Strategy::AwayFromFace,
            Some(Preconditioner::WidthOptimal) => Strategy::WidthOptimal,
            Some(Preconditioner::InverseMidpoint) => Strategy::InverseMidpoint,
            Some(Preconditioner::TowardFace) => Strategy::TowardFace,
            Some(Preconditioner::None) => Strategy::NoGaussSeidel,
        };
        match name {
            Name::MooreSkelboe => papers::moore_skelboe(bound),
            Name::MooreSkelboePure => papers::moore_skelboe_pure(bound),
            Name::MooreSkelboeNewton => papers::moore_skelboe_newton(bound),
            Name::IchidaFujii => papers::ichida_fujii(bound),
            Name::Messine => papers::messine(bound),
            Name::FigueiredoPure => papers::figueiredo_pure(bound),
            Name::Figueiredo => papers::figueiredo(bound),
            Name::FigueiredoBackBoxing => papers::figueiredo_back_boxing(bound),
            Name::Hansen => papers::hansen(bound),
            Name::BackBoxing => papers::back_boxing(bound),
            Name::Kearfott => papers::kearfott(bound, strategy),
        }
    }

    fn with_parts(&self, algorithm: Algorithm) -> Algorithm {
        let order = self.order.map(|order| match order {
            Order::BestBound => optimize::Order::BestBound,
            Order::Depth => optimize::Order::Depth,
            Order::Breadth => optimize::Order::Breadth,
            Order::Volume => optimize::Order::Volume,
            Order::LeastVolume => optimize::Order::LeastVolume,
            Order::WorstBound => optimize::Order::WorstBound,
            Order::LeastUpperBound => optimize::Order::LeastUpperBound,
            Order::GreatestUpperBound => optimize::Order::GreatestUpperBound,
            Order::Widest => optimize::Order::Widest,
        });
        let splitter = self.splitter.map(|splitter| match splitter {
            Splitter::Widest => steps::Splitter::Widest,
            Splitter::Cyclic => steps::Splitter::Cyclic,
            Splitter::Smear => steps::Splitter::Smear,
        });
        let algorithm = order.into_iter().fold(algorithm, Algorithm::order);
        let algorithm = splitter.into_iter().fold(algorithm, Algorithm::splitter);
        self.sections.map(usize::from).into_iter().fold(algorithm, Algorithm::sections)
    }
}
