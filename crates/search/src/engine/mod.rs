//! Branch and bound on one task, in slices of work that can use several threads.

mod equip;
mod exchange;
mod lend;
mod notes;
mod pace;
mod priority;
mod queue;
mod worker;

pub use lend::Elsewhere;
pub use pace::Pace;

use crate::algorithm::Factory;
use crate::incumbent::Incumbent;
use crate::piece::{Cut, Order, Parcel, Piece};
use crate::{Algorithm, Counts, Discarded, Goal, Task};
use exchange::Exchange;
use infimum_expr::{Problem, Stop, Stopped};
use infimum_interval::{Interval, IntervalBox};
use queue::Queue;
use std::sync::{Arc, OnceLock};
use worker::{Trace, Worker};

/// How many boxes move between threads at once.
const SHARE: usize = 256;

/// How to build the tools of a search. The searches of one solve share it.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// The steps.
    pub algorithm: Algorithm,
    /// Whether to record the boxes that are dropped.
    pub traced: bool,
    /// The most bytes that a task and one thread's tools may take.
    pub memory: usize,
}

impl From<Algorithm> for Recipe {
    fn from(algorithm: Algorithm) -> Self {
        Self { algorithm, traced: false, memory: usize::MAX }
    }
}

/// Branch and bound on one task. Every global minimizer is in one of its boxes.
pub struct Search {
    recipe: Arc<Recipe>,
    /// What the task is compiled from, unless it is kept throughout.
    source: Option<Box<dyn Fn() -> Problem + Send + Sync>>,
    /// Makes the task of the source, within some bytes.
    compile: fn(Problem, usize) -> Task,
    task: OnceLock<Arc<Task>>,
    incumbent: Arc<Incumbent>,
    /// A step that was [put first](Self::put_first), and whether the recipe has it yet. Searches
    /// beside each other share the place for it, which is made on first use to keep a search small.
    first_step: (OnceLock<Arc<OnceLock<Factory>>>, bool),
    workers: Vec<Worker>,
    goal: Option<Goal>,
    /// What other searches have done on its behalf.
    credited: Counts,
    /// The boxes that other processes hold.
    pub elsewhere: Elsewhere,
}

impl Search {
    /// Searches on one thread, with no limit, until each box meets `goal` or cannot be cut.
    pub fn solve(task: Task, algorithm: Algorithm, goal: Goal) -> Self {
        let mut search = Self::new(task, Arc::new(algorithm.into()));
        search.advance(goal, &Pace::unlimited(&Stop::new()));
        search
    }

    /// A search whose one box is the whole domain.
    pub fn new(task: Task, recipe: Arc<Recipe>) -> Self {
        let search = Self::over(task.problem().outer_box(), recipe);
        Self { task: Arc::new(task).into(), ..search }
    }

    /// A search of the same task from its whole domain, by another algorithm. The two share their
    /// upper bound.
    pub fn beside(&self, algorithm: Algorithm) -> Self {
        let recipe = Arc::new(Recipe { algorithm, traced: false, memory: self.recipe.memory });
        let search = Self::over(self.task().problem().outer_box(), recipe);
        let first_step = (self.first_step.0.get_or_init(Arc::default).clone().into(), false);
        let incumbent = self.incumbent.clone();
        Self { task: self.task().clone().into(), incumbent, first_step, ..search }
    }

    /// A search [`beside`](Self::beside) this one, by the same algorithm.
    pub fn twin(&self) -> Self {
        self.beside(self.recipe.algorithm.clone())
    }

    /// A search that compiles nothing until it is worked on. `source` gives a problem that has
    /// only bounds, whose box is `domain`.
    pub fn deferred(
        domain: IntervalBox,
        source: impl Fn() -> Problem + Send + Sync + 'static,
        recipe: Arc<Recipe>,
    ) -> Self {
        Self { source: Some(Box::new(source)), ..Self::over(domain, recipe) }
    }

    /// Lets `compile` make the task of a [deferred](Self::deferred) search, within some bytes.
    /// The problem may then have whatever that knows.
    #[must_use]
    pub fn compiled_by(self, compile: fn(Problem, usize) -> Task) -> Self {
        Self { compile, ..self }
    }

    fn over(domain: IntervalBox, recipe: Arc<Recipe>) -> Self {
        let mut queue = Queue::new(recipe.algorithm.order, domain.len());
        queue.push_piece(&Piece::new(domain, f64::NEG_INFINITY));
        Self {
            workers: vec![Worker::new(queue, Trace(recipe.traced.then(Vec::new)))],
            recipe,
            source: None,
            compile: |problem, memory| Task::within(problem, memory, |_, _| None),
            task: OnceLock::new(),
            incumbent: Arc::new(Incumbent::new()),
            first_step: Default::default(),
            goal: None,
            credited: Counts::default(),
            elsewhere: Elsewhere::NOTHING,
        }
    }

    /// How many variables there are.
    pub fn dimension(&self) -> usize {
        self.workers[0].queue.dimension()
    }

    /// The best upper bound.
    pub fn incumbent(&self) -> &Incumbent {
        &self.incumbent
    }

    fn queues(&self) -> impl Iterator<Item = &Queue> {
        self.workers.iter().map(|worker| &worker.queue)
    }

    /// How much all threads have done.
    pub fn counts(&self) -> Counts {
        self.workers.iter().map(Worker::counts).chain([self.credited]).sum()
    }

    /// Sets how much other searches have done on its behalf. That is a part of its
    /// [`counts`](Self::counts), which its steps do not see.
    pub fn credit(&mut self, counts: Counts) {
        self.credited = counts;
    }

    /// How many boxes there are.
    pub fn stored(&self) -> usize {
        self.queues().map(Queue::stored).sum()
    }

    /// The memory that the boxes take.
    pub fn bytes(&self) -> usize {
        self.queues().map(Queue::bytes).sum()
    }

    /// Whether the last slice ended because no room could be made for more boxes.
    pub fn is_out_of_memory(&self) -> bool {
        self.workers.iter().any(|worker| worker.out_of_memory)
    }

    /// Notes how guarded work on this search ended.
    pub fn note<T>(&mut self, outcome: Result<T, Stopped>) -> Option<T> {
        self.workers[0].out_of_memory |= matches!(outcome, Err(Stopped::Memory));
        outcome.ok()
    }

    /// Contains the infimum of the cost; empty if no point is feasible.
    pub fn minimum(&self) -> Interval {
        let best = self.incumbent.value();
        Interval::new(self.least_bounds().0.min(best), best)
    }

    /// The least lower bound of all boxes, and of those that no work will improve.
    pub fn least_bounds(&self) -> (f64, f64) {
        let least = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.min(b.1));
        self.queues().map(Queue::least_bounds).fold(self.elsewhere.least_bounds, least)
    }

    /// The sides, lower bound and state of each box that may hold a global minimizer.
    pub fn remaining(&self) -> impl Iterator<Item = (&[Interval], f64, Cut)> {
        let best = self.incumbent.value();
        self.queues().flat_map(move |queue| {
            queue.at_most(best).map(move |slot| {
                let label = queue.label(slot);
                (queue.sides(slot), label.lower, label.cut)
            })
        })
    }

    /// The sides of about `count` boxes from all over the queues.
    pub fn sample(&self, count: usize) -> impl Iterator<Item = &[Interval]> {
        let step = (self.stored() / count).max(1);
        self.queues()
            .flat_map(move |queue| queue.slots().step_by(step).map(|slot| queue.sides(slot)))
    }

    /// A copy of each box that may hold a global minimizer.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        let best = self.incumbent.value();
        self.queues().flat_map(move |queue| queue.at_most(best).map(|slot| queue.piece(slot)))
    }

    /// Replaces all boxes.
    pub fn replace(&mut self, pieces: impl IntoIterator<Item = Piece>) {
        self.workers.iter_mut().for_each(|worker| worker.queue = worker.queue.emptied());
        pieces.into_iter().for_each(|piece| self.workers[0].queue.push_piece(&piece));
    }

    /// Queues every unfinished box in this order, to go through the steps again before it is cut.
    pub fn reopen(&mut self, order: Order) {
        for worker in &mut self.workers {
            worker.purge(self.incumbent.value());
            worker.queue.reopen(order);
        }
    }

    /// Takes the boxes that were dropped, if the search is traced.
    pub fn take_trace(&mut self) -> Vec<Discarded> {
        self.workers.iter_mut().for_each(|worker| worker.purge(self.incumbent.value()));
        self.workers.iter_mut().filter_map(|worker| worker.trace.0.take()).flatten().collect()
    }

    /// Works for one slice, and says whether every box then meets the goal or is finished.
    pub fn advance(&mut self, goal: Goal, pace: &Pace<'_>) -> bool {
        if self.goal.replace(goal) != Some(goal) {
            self.workers.iter_mut().for_each(|worker| worker.queue.wake());
        }
        let best = self.incumbent.value();
        let is_needed = self.is_equipped()
            || self.workers.iter_mut().any(|worker| worker.needs_work(&goal, best));
        if is_needed && pace.work > 0 {
            let equipped = pace.stop.guard(|| self.equip(pace));
            if self.note(equipped).is_some() {
                self.work(goal, pace);
            }
        }
        self.queues().all(|queue| queue.waiting() == 0) && !self.elsewhere.is_busy
    }

    fn work(&mut self, goal: Goal, pace: &Pace<'_>) {
        self.rotate_best_boxes();
        let threads = self.workers.len();
        let exchange = Exchange::new(threads);
        let each = Pace {
            boxes: pace.boxes.div_ceil(threads as u64),
            memory: pace.memory_beside(self.tool_bytes()) / threads,
            ..*pace
        };
        std::thread::scope(|scope| {
            let (exchange, goal, each) = (&exchange, &goal, &each);
            let (first, others) = self.workers.split_at_mut(1);
            let start = |worker| {
                std::thread::Builder::new()
                    .spawn_scoped(scope, || run(worker, goal, each, exchange))
            };
            // If the system refuses a thread, the first works alone and waits for nobody.
            match others.iter_mut().map(start).all(|thread| thread.is_ok()) {
                true => run(&mut first[0], goal, each, exchange),
                false => {
                    drop(exchange.close_on_exit());
                    run(&mut first[0], goal, each, &Exchange::new(1));
                }
            }
        });
        exchange
            .leftovers()
            .into_iter()
            .for_each(|parcel| self.workers[0].queue.push_parcel(parcel));
    }

    /// Each thread passes half of its best boxes to the next, so that all work near the front.
    fn rotate_best_boxes(&mut self) {
        if self.workers.len() > 1 {
            let mut shares: Vec<Vec<Parcel>> =
                self.workers.iter_mut().map(|worker| worker.queue.share(SHARE)).collect();
            shares.rotate_right(1);
            for (worker, share) in self.workers.iter_mut().zip(shares) {
                share.into_iter().for_each(|parcel| worker.queue.push_parcel(parcel));
            }
        }
    }
}

fn run(worker: &mut Worker, goal: &Goal, pace: &Pace<'_>, exchange: &Exchange) {
    let _closer = exchange.close_on_exit();
    if let Err(cause) = pace.stop.guard(|| run_batches(worker, goal, pace, exchange)) {
        worker.recover();
        worker.out_of_memory |= cause == Stopped::Memory;
    }
}

fn run_batches(worker: &mut Worker, goal: &Goal, pace: &Pace<'_>, exchange: &Exchange) {
    let start = worker.counts();
    let mut polled = start.work;
    loop {
        let counts = worker.counts();
        // The pace is checked below. This watches the size of the process, which boxes raise slowly.
        Stop::poll((counts.work - std::mem::replace(&mut polled, counts.work)) as usize / 8);
        let room = pace.boxes.saturating_sub(counts.boxes - start.boxes);
        let spent = counts.work - start.work >= pace.work || room == 0;
        if spent || exchange.is_closed() || pace.is_interrupted() || !make_room(worker, pace.memory)
        {
            return;
        }
        if !worker.work(goal, usize::try_from(room).unwrap_or(usize::MAX)) {
            let Some(parcels) = exchange.wait() else { return };
            parcels.into_iter().for_each(|parcel| worker.queue.push_parcel(parcel));
        } else if exchange.is_hungry() && worker.queue.waiting() >= worker.enough_to_share() {
            exchange.offer(worker.queue.share(SHARE));
        }
    }
}

/// Near the memory limit the search turns depth-first, which stores few boxes. At the limit it
/// merges the boxes that rest. Returns false if even that does not make room.
fn make_room(worker: &mut Worker, memory: usize) -> bool {
    let best = worker.tools.as_ref().map_or(f64::INFINITY, |tools| tools.context.best());
    let crowded = |queue: &Queue| queue.bytes() > memory / 4 * 3;
    if !worker.queue.depth_first && crowded(&worker.queue) {
        worker.purge(best);
        worker.queue.depth_first = true;
    } else if worker.queue.bytes() < memory / 2 {
        worker.queue.depth_first = false;
    }
    if worker.queue.bytes() > memory {
        worker.purge(best);
        worker.queue.merge_resting();
    }
    worker.out_of_memory = worker.queue.bytes() > memory;
    !worker.out_of_memory
}
