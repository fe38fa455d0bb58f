mod run;

pub use run::Run;

use crate::descent::Searcher;
use crate::differences::Differences;
use crate::oracle::Oracle;
use crate::space::Space;
use crate::{Candidate, Error, Method, methods};
use infimum_expr::interval::Domain;
use std::pin::Pin;

/// A search over a box, which can be run, stopped and continued.
pub struct Explorer {
    pub(crate) space: Space,
    pub(crate) oracle: Oracle,
    /// The method, paused at its next request. `None` once it has ended.
    pub(crate) method: Option<Pin<Box<dyn Future<Output = ()> + Send>>>,
    pub(crate) best: Option<Candidate>,
}

/// The settings of an [`Explorer`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    bounds: Vec<(f64, f64)>,
    method: Method,
    seed: u64,
    difference_step: Option<f64>,
}

impl Explorer {
    /// Begins to set up a search. Each variable has finite `(lower, upper)` bounds, which may be equal.
    pub fn builder(bounds: &[(f64, f64)]) -> Builder {
        Builder {
            bounds: bounds.to_vec(),
            method: Method::default(),
            seed: 0,
            difference_step: None,
        }
    }

    /// Like [`builder`](Self::builder), from ranges or intervals.
    pub fn over(domain: impl Domain) -> Builder {
        let bounds = domain.into_box().into_iter().map(|side| (side.lo(), side.hi()));
        Self::builder(&bounds.collect::<Vec<(f64, f64)>>())
    }

    /// Prepares a run on `f`. Each run goes on where the last one stopped, so `f` must be the same
    /// function every time.
    pub fn minimize<'a>(&'a mut self, mut f: impl FnMut(&[f64]) -> f64 + 'a) -> Run<'a> {
        self.try_minimize(move |x| Some(f(x)))
    }

    /// Like [`minimize`](Self::minimize), for a function that can fail. `None` stops the run with
    /// nothing lost, and the next run asks for the same point again.
    pub fn try_minimize<'a>(&'a mut self, f: impl FnMut(&[f64]) -> Option<f64> + 'a) -> Run<'a> {
        Run::new(self, Box::new(f))
    }
}

impl std::fmt::Debug for Explorer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Explorer").field("best", &self.best).finish_non_exhaustive()
    }
}

impl Builder {
    /// Picks the method. The default is branch and bound.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Seeds the random choices. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the step of finite differences, as a share of each variable's range. The default suits
    /// values that are exact to 16 digits. For d digits, 10^(-d/2) is about right.
    pub fn difference_step(self, share: f64) -> Self {
        Self { difference_step: Some(share), ..self }
    }

    /// Checks the settings.
    pub fn build(self) -> Result<Explorer, Error> {
        let space = Space::new(&self.bounds)?;
        if let Some(step) = self.difference_step.filter(|&step| !(step > 0.0 && step <= 0.5)) {
            return Err(Error::DifferenceStep(step));
        }
        if let Method::BranchAndBound(settings) | Method::Stochastic(settings) = self.method
            && settings.regular_starts == 0
            && settings.random_starts == 0
        {
            return Err(Error::NoStarts);
        }
        let oracle = Oracle::default();
        let differences = Differences { space: space.clone(), step: self.difference_step };
        let searcher = Searcher::new(oracle.clone(), differences, self.seed);
        let method = Box::pin(methods::search(self.method, searcher));
        Ok(Explorer { space, oracle, method: Some(method), best: None })
    }
}
