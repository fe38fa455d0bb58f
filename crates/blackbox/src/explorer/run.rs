use crate::catalogue::Sample;
use crate::oracle::{Request, Shared};
use crate::{Candidate, Explorer, Findings, Progress, Stop};
use infimum_expr::Stopped;
use std::ops::ControlFlow;
use std::task::{Context, Waker};
use std::time::{Duration, Instant};

type Function<'a> = Box<dyn FnMut(&[f64]) -> Option<f64> + 'a>;
type Gradient<'a> = Box<dyn FnMut(&[f64], &mut [f64]) + 'a>;
type Watcher<'a> = Box<dyn FnMut(Progress) -> ControlFlow<()> + 'a>;

/// One stretch of a search: a function and a budget.
#[must_use = "nothing is evaluated until `run` is called"]
pub struct Run<'a> {
    explorer: &'a mut Explorer,
    function: Function<'a>,
    gradient: Option<Gradient<'a>>,
    watcher: Option<Watcher<'a>>,
    max_evaluations: Option<u64>,
    time_limit: Option<Duration>,
    stop: infimum_expr::Stop,
    max_boxes: usize,
    /// The point of the open request, in the user's coordinates.
    point: Vec<f64>,
}

impl<'a> Run<'a> {
    /// The budget of a run that is given neither evaluations nor time.
    pub const DEFAULT_EVALUATIONS: u64 = 10_000;

    pub(crate) fn new(explorer: &'a mut Explorer, function: Function<'a>) -> Self {
        Self {
            explorer,
            function,
            gradient: None,
            watcher: None,
            max_evaluations: None,
            time_limit: None,
            stop: infimum_expr::Stop::new(),
            max_boxes: usize::MAX,
            point: Vec::new(),
        }
    }

    /// Gives the gradient, which is asked for only at points that have a value. Finite differences
    /// stand in for entries that it leaves unset or not finite.
    pub fn gradient(self, gradient: impl FnMut(&[f64], &mut [f64]) + 'a) -> Self {
        Self { gradient: Some(Box::new(gradient)), ..self }
    }

    /// Calls `watcher` after each call of the function or gradient. `Break` stops the run.
    pub fn watch(self, watcher: impl FnMut(Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { watcher: Some(Box::new(watcher)), ..self }
    }

    /// Limits the calls of the function in this run.
    pub fn max_evaluations(self, evaluations: u64) -> Self {
        Self { max_evaluations: Some(evaluations), ..self }
    }

    /// Limits the time of this run. It is checked between calls.
    pub fn time_limit(self, time: Duration) -> Self {
        Self { time_limit: Some(time), ..self }
    }

    /// Stops the run at the deadline or the flag of `stop`, as the other solvers do. It is checked
    /// between calls, and the run has no default budget of evaluations.
    pub fn stop_on(self, stop: infimum_expr::Stop) -> Self {
        Self { stop, time_limit: self.time_limit.or(Some(Duration::MAX)), ..self }
    }

    /// Stops the run before the search stores more boxes than this.
    pub fn max_boxes(self, boxes: usize) -> Self {
        Self { max_boxes: boxes, ..self }
    }

    /// Searches until a budget is spent, and returns the findings of this run and all before it.
    pub fn run(mut self) -> Findings {
        let stop = self.serve();
        let shared = self.explorer.oracle.lock();
        Findings {
            best: self.explorer.best.clone(),
            minima: shared
                .minima
                .ranked()
                .map(|minimum| self.explorer.candidate(minimum))
                .collect(),
            evaluations: shared.evaluations,
            gradients: shared.gradients,
            boxes: shared.boxes,
            stop,
        }
    }

    fn serve(&mut self) -> Stop {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let stop = deadline.into_iter().fold(self.stop.clone(), infimum_expr::Stop::deadline);
        let oracle = self.explorer.oracle.clone();
        let default = if self.time_limit.is_some() { u64::MAX } else { Self::DEFAULT_EVALUATIONS };
        let last_evaluation =
            oracle.lock().evaluations.saturating_add(self.max_evaluations.unwrap_or(default));
        oracle.lock().has_gradient = self.gradient.is_some();
        let mut has_called = false;
        loop {
            self.explorer.resume();
            let shared = &mut *oracle.lock();
            if has_called && self.report(shared).is_break() {
                return Stop::Interrupted;
            }
            let Some(request) = shared.request else { return Stop::Exhausted };
            if let Some(cause) = stop.due() {
                return if cause == Stopped::Time { Stop::Time } else { Stop::Interrupted };
            }
            match request {
                Request::Value if shared.evaluations >= last_evaluation => {
                    return Stop::Evaluations;
                }
                Request::Value if !self.answer_value(shared) => return Stop::Interrupted,
                Request::Value => {}
                Request::Gradient => self.answer_gradient(shared),
                Request::Box if shared.boxes >= self.max_boxes => return Stop::Boxes,
                Request::Box => shared.boxes += 1,
            }
            shared.request = None;
            has_called = request != Request::Box;
        }
    }

    /// Returns false if the function failed.
    fn answer_value(&mut self, shared: &mut Shared) -> bool {
        self.explorer.space.place(&shared.point, &mut self.point);
        let Some(value) = (self.function)(&self.point) else { return false };
        shared.evaluations += 1;
        shared.value = if value.is_finite() { value } else { f64::INFINITY };
        if shared.value < self.explorer.best.as_ref().map_or(f64::INFINITY, |best| best.value) {
            self.explorer.best = Some(Candidate { point: self.point.clone(), value });
        }
        true
    }

    fn answer_gradient(&mut self, shared: &mut Shared) {
        self.explorer.space.place(&shared.point, &mut self.point);
        let mut slopes = vec![f64::NAN; self.point.len()];
        if let Some(gradient) = &mut self.gradient {
            gradient(&self.point, &mut slopes);
            shared.gradients += 1;
        }
        shared.gradient.resize(shared.point.len(), 0.0);
        self.explorer.space.scale_gradient(&slopes, &mut shared.gradient);
    }

    fn report(&mut self, shared: &mut Shared) -> ControlFlow<()> {
        let news = shared.minima.news.take();
        let Some(watcher) = &mut self.watcher else { return ControlFlow::Continue(()) };
        watcher(Progress {
            best: self.explorer.best.as_ref(),
            new_minimum: news.map(|id| self.explorer.candidate(shared.minima.get(id))).as_ref(),
            minima: shared.minima.len(),
            searched_boxes: shared.searched_boxes,
            evaluations: shared.evaluations,
            gradients: shared.gradients,
        })
    }
}

impl Explorer {
    /// Lets the method work until it needs something. It does nothing if a request is still open.
    fn resume(&mut self) {
        let mut context = Context::from_waker(Waker::noop());
        self.method.take_if(|method| method.as_mut().poll(&mut context).is_ready());
    }

    fn candidate(&self, sample: &Sample) -> Candidate {
        let mut point = Vec::new();
        self.space.place(&sample.x, &mut point);
        Candidate { point, value: sample.value }
    }
}
