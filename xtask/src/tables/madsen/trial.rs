//! Runs the black-box search on a test problem, and counts its calls. Only this referee sees the
//! answers; the search is given a function and a box.

use infimum_autodiff::Derivatives;
use infimum_blackbox::{Candidate, Explorer, Method, Progress};
use infimum_expr::{Evaluator, Tape};
use serde_json::Value;
use std::error::Error;
use std::fmt::{self, Display};
use std::ops::ControlFlow;

pub const SEEDS: usize = 20;
/// The evaluations of one run.
pub const BUDGET: u64 = 20_000;

/// A listed minimum is a global minimizer if its value and its coordinates are this close.
const FOUND_VALUE: f64 = 1e-6;
const FOUND_DISTANCE: f64 = 1e-2;
/// On values alone, a search has arrived once it is this close to the minimum.
const ARRIVED: f64 = 1e-4;

pub struct Subject {
    bounds: Vec<(f64, f64)>,
    value: Tape,
    gradient: Tape,
    minimum: f64,
    pub minimizers: Vec<Vec<f64>>,
}

/// Calls of the function and of the gradient.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Calls(pub u64, pub u64);

impl Display for Calls {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} : {}", self.0, self.1)
    }
}

/// Medians over the seeds.
pub struct Summary {
    /// The calls to the first global minimizer, the second, and so on while most runs get there.
    pub calls: Vec<Calls>,
    /// The runs that found every global minimizer.
    pub complete: usize,
}

impl Summary {
    /// The calls until `count` global minimizers are known.
    pub fn until(&self, count: usize) -> Option<Calls> {
        self.calls.get(count - 1).copied()
    }
}

/// The higher of the two middle results of `runs` runs, with the missing ones ranked last.
fn median<T: Ord>(results: impl Iterator<Item = T>, runs: usize) -> Option<T> {
    let mut results: Vec<T> = results.collect();
    results.sort();
    results.into_iter().nth(runs / 2)
}

impl Subject {
    pub fn read(name: &str) -> Result<Self, Box<dyn Error>> {
        let read = |file: &str| {
            let path = format!("testdata/papers/{file}");
            std::fs::read(crate::tables::root().join(&path))
                .map_err(|error| format!("{path}: {error}"))
        };
        let mut problem = infimum_model::read_minibex(&read(&format!("{name}.bch"))?)?;
        let answer = &serde_json::from_slice::<Value>(&read("answers.json")?)?[name];
        let minimizers: Vec<Vec<String>> = serde_json::from_value(answer["minimizers"].clone())?;
        let (n, cost) = (problem.variables().len(), problem.cost().ok_or("no objective")?);
        Ok(Self {
            bounds: problem.variables().iter().map(|x| (x.inner().lo(), x.inner().hi())).collect(),
            value: Tape::new(problem.graph(), n, &[cost]),
            gradient: Derivatives::first_order(problem.graph_mut(), n, cost).tape().clone(),
            minimum: answer["minimum"].as_str().ok_or("no minimum")?.parse()?,
            minimizers: minimizers
                .iter()
                .map(|x| x.iter().map(|x| x.parse()).collect())
                .collect::<Result<_, _>>()?,
        })
    }

    pub fn dimension(&self) -> usize {
        self.bounds.len()
    }

    fn is_global(&self, candidate: &Candidate, tolerance: f64) -> bool {
        candidate.value <= self.minimum + tolerance * self.minimum.abs().max(1.0)
    }

    /// Searches until the budget is spent or `is_done`.
    fn search(
        &self,
        method: Method,
        seed: usize,
        with_gradient: bool,
        mut is_done: impl FnMut(Progress) -> bool,
    ) {
        let builder = Explorer::builder(&self.bounds).method(method).seed(seed as u64);
        let mut explorer = builder.build().expect("the test problems are bounded");
        let (mut values, mut slopes) =
            (Evaluator::new(&self.value), Evaluator::new(&self.gradient));
        let mut run = explorer.minimize(|x| {
            values.run(x);
            *values.output(0)
        });
        if with_gradient {
            run = run.gradient(|x, gradient| {
                slopes.run(x);
                gradient
                    .iter_mut()
                    .zip(slopes.outputs().skip(1))
                    .for_each(|(to, from)| *to = *from);
            });
        }
        let watch = |progress: Progress| {
            if is_done(progress) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        run.max_evaluations(BUDGET).watch(watch).run();
    }

    /// The calls until each global minimizer is found, in the order of finding. As in the paper,
    /// they are read off once all local searches in the box have ended.
    pub fn discoveries(&self, method: Method, seed: usize) -> Vec<Calls> {
        let (mut missing, mut calls) = (self.minimizers.clone(), Vec::new());
        let mut searched_boxes = 0;
        self.search(method, seed, true, |progress| {
            if let Some(found) =
                progress.new_minimum.filter(|found| self.is_global(found, FOUND_VALUE))
            {
                let is_found = |x: &Vec<f64>| {
                    x.iter().zip(&found.point).all(|(a, b)| (a - b).abs() < FOUND_DISTANCE)
                };
                missing.retain(|x| !is_found(x));
            }
            if std::mem::replace(&mut searched_boxes, progress.searched_boxes)
                < progress.searched_boxes
            {
                calls.resize(
                    self.minimizers.len() - missing.len(),
                    Calls(progress.evaluations, progress.gradients),
                );
            }
            calls.len() == self.minimizers.len()
        });
        calls
    }

    /// With the exact gradient, over the first `seeds` seeds.
    pub fn summary(&self, method: Method, seeds: usize) -> Summary {
        let runs: Vec<Vec<Calls>> = (0..seeds).map(|seed| self.discoveries(method, seed)).collect();
        let nth = |index: usize| runs.iter().filter_map(move |run| run.get(index).copied());
        let total = self.minimizers.len();
        Summary {
            calls: (0..total).map_while(|index| median(nth(index), seeds)).collect(),
            complete: nth(total - 1).count(),
        }
    }

    /// The evaluations, with no gradient, up to the first value near the minimum, and that value.
    pub fn arrival(&self, method: Method, seed: usize) -> Option<(u64, f64)> {
        let mut arrival = None;
        self.search(method, seed, false, |progress| {
            let best = progress.best.filter(|best| self.is_global(best, ARRIVED));
            arrival = best.map(|best| (progress.evaluations, best.value));
            arrival.is_some()
        });
        arrival
    }

    /// The median of those evaluations.
    pub fn evaluations_to_minimum(&self, method: Method) -> Option<u64> {
        let mut counts = Vec::new();
        for seed in 0..SEEDS {
            counts.extend(self.arrival(method, seed).map(|(evaluations, _)| evaluations));
            // The other seeds cannot save the median.
            if seed + 1 - counts.len() >= SEEDS / 2 {
                return None;
            }
        }
        median(counts.into_iter(), SEEDS)
    }
}
