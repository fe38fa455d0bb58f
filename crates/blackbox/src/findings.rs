/// A point where the function was evaluated, and the finite value it returned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The point, inside the box.
    pub point: Vec<f64>,
    /// The value there.
    pub value: f64,
}

/// What a search has seen in all its runs. None of it is proved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The lowest point evaluated, or `None` if the function has had no value anywhere.
    pub best: Option<Candidate>,
    /// The distinct points where local searches came to rest, lowest first.
    pub minima: Vec<Candidate>,
    /// Calls of the function, including those for finite differences.
    pub evaluations: u64,
    /// Calls of the user's gradient.
    pub gradients: u64,
    /// The boxes stored; 0 for a method without boxes.
    pub boxes: usize,
    /// Why the last run ended.
    pub stop: Stop,
}

/// A search under way, as [`Run::watch`](crate::Run::watch) sees it. Counts cover all runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The lowest point evaluated.
    pub best: Option<&'a Candidate>,
    /// A local minimum that this step found, or found more exactly.
    pub new_minimum: Option<&'a Candidate>,
    /// How many distinct local minima are known.
    pub minima: usize,
    /// The boxes in which all local searches have ended; 0 for a method without boxes.
    pub searched_boxes: u64,
    /// Calls of the function.
    pub evaluations: u64,
    /// Calls of the user's gradient.
    pub gradients: u64,
}

/// Why a run ended. Another run goes on from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The budget of evaluations is spent.
    Evaluations,
    /// The time is up.
    Time,
    /// The search needs to store more boxes than it may.
    Boxes,
    /// The watcher or the function asked to stop.
    Interrupted,
    /// The method has nothing left to try: the box is a point, or
    /// [`Method::Stochastic`](crate::Method::Stochastic) has set every part of it aside.
    Exhausted,
}
