//! The options of `infimum explore`.

use crate::command::failure::{Failure, parse_count, parse_positive, parse_seconds};
use crate::command::input::Input;
use clap::ValueEnum;
use infimum_blackbox::{Branching, Explorer, Method};
use std::{ffi::OsString, time::Duration};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub(super) input: Input,

    /// Stop after this many evaluations [default: 10000, or no limit with --time-limit]
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Search")]
    pub(super) max_evals: Option<u64>,

    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Search")]
    pub(super) time_limit: Option<Duration>,

    /// Stop before storing more boxes than this
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Search")]
    pub(super) max_boxes: Option<u64>,

    /// The same seed gives the same search
    #[arg(long, value_name = "S", default_value_t = 0, help_heading = "Search")]
    pub(super) seed: u64,

    /// How to search
    #[arg(long, value_name = "NAME", value_enum, default_value_t, help_heading = "Search")]
    method: MethodName,

    /// Use finite differences, though the formula has a gradient
    #[arg(long, help_heading = "Search")]
    pub(super) no_gradient: bool,

    /// Use finite differences with this step, as a share of each range; for noisy values
    #[arg(long, value_name = "SHARE", value_parser = parse_positive, help_heading = "Search")]
    pub(super) difference_step: Option<f64>,

    /// Print the findings as JSON
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,

    /// Start descents from this many of the 2n + 1 regular points of each box
    #[arg(long, value_name = "N", help_heading = "Branch and bound")]
    starts: Option<usize>,

    /// Start descents from this many random points of each box
    #[arg(long, value_name = "N", help_heading = "Branch and bound")]
    random_starts: Option<usize>,

    /// Estimate a lower bound of each box that holds this many known minima
    #[arg(long, value_name = "N", help_heading = "Branch and bound")]
    lower_estimate: Option<usize>,

    /// Whether to split a box as soon as two of its minima are known
    #[arg(long, value_name = "BOOL", help_heading = "Branch and bound")]
    fast_split: Option<bool>,

    /// Whether to move each regular start at random by up to 1% of the box [default: true]
    #[arg(long, value_name = "BOOL", help_heading = "Branch and bound")]
    jitter: Option<bool>,

    /// Give up on the program if one answer takes this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "60")]
    #[arg(requires = "command", help_heading = "External program")]
    pub(super) eval_timeout: Duration,

    /// Minimize a program that answers each line of coordinates with a line holding one number.
    /// It must come last: all that follows goes to the program, through no shell
    #[arg(long, value_names = ["PROGRAM", "ARGS"], num_args = 1.., allow_hyphen_values = true)]
    #[arg(help_heading = "External program")]
    pub(super) command: Vec<OsString>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum MethodName {
    /// Madsen and Zertchaninov's new method, with hops between low minima
    #[default]
    BranchAndBound,
    /// Their new method alone, with their uniform settings
    MadsenZertchaninov,
    /// Their stochastic realization of interval branch and bound
    Stochastic,
    /// Uniform random points
    Random,
    /// Simulated annealing
    Annealing,
    /// Adaptive simulated annealing
    AdaptiveAnnealing,
    /// Multi-level single linkage
    Mlsl,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::BranchAndBound => Self::BranchAndBound(Branching::default()),
            MethodName::MadsenZertchaninov => Self::BranchAndBound(Branching::uniform()),
            MethodName::Stochastic => Self::Stochastic(Branching::uniform()),
            MethodName::Random => Self::Random,
            MethodName::Annealing => Self::Annealing,
            MethodName::AdaptiveAnnealing => Self::AdaptiveAnnealing,
            MethodName::Mlsl => Self::SingleLinkage,
        }
    }
}

/// The method that `--method` calls `name`, or else all the names.
pub fn method_named(name: &str) -> Result<Method, Vec<String>> {
    let names = MethodName::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    let names = names.map(|value| value.get_name().to_owned());
    MethodName::from_str(name, false).map(Method::from).map_err(|_| names.collect())
}

impl Args {
    pub(super) fn method_name(&self) -> String {
        self.method.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(super) fn explorer(&self, bounds: &[(f64, f64)]) -> Result<Explorer, Failure> {
        let builder = Explorer::builder(bounds).method(self.method()?).seed(self.seed);
        Ok(self
            .difference_step
            .into_iter()
            .fold(builder, |builder, step| builder.difference_step(step))
            .build()?)
    }

    fn method(&self) -> Result<Method, Failure> {
        let adjust = |settings: Branching| {
            let settings = self.starts.into_iter().fold(settings, Branching::regular_starts);
            let settings = self.random_starts.into_iter().fold(settings, Branching::random_starts);
            let settings = self.fast_split.into_iter().fold(settings, Branching::fast_split);
            let settings = self.jitter.into_iter().fold(settings, Branching::jitter);
            settings.lower_estimate(self.lower_estimate)
        };
        let has_box_options = self.starts.or(self.random_starts).or(self.lower_estimate).is_some()
            || self.fast_split.or(self.jitter).is_some()
            || self.max_boxes.is_some();
        match self.method.into() {
            Method::BranchAndBound(settings) => Ok(Method::BranchAndBound(adjust(settings))),
            Method::Stochastic(settings) => Ok(Method::Stochastic(adjust(settings))),
            _ if has_box_options => Err(Failure::new(format!(
                "--method {} has no boxes, so it takes none of --starts, --random-starts, \
                 --lower-estimate, --fast-split, --jitter and --max-boxes",
                self.method_name()
            ))),
            method => Ok(method),
        }
    }
}
