//! Building the heavy parts of a search when it is worked on, and freeing them in between.

use super::worker::{Tools, Worker};
use super::{Pace, Recipe, Search};
use crate::effort::MILLISECOND;
use crate::{Context, Step, Task};
use infimum_expr::{Problem, Stop};
use std::borrow::Cow;
use std::sync::Arc;

impl Search {
    /// The task, which is compiled if need be.
    pub fn task(&self) -> &Arc<Task> {
        self.task.get_or_init(|| {
            Arc::new((self.compile)(self.problem().into_owned(), self.recipe.memory))
        })
    }

    /// The problem, without compiling it.
    pub fn problem(&self) -> Cow<'_, Problem> {
        match (self.task.get(), &self.source) {
            (Some(task), _) => Cow::Borrowed(task.problem()),
            (None, source) => Cow::Owned(source.as_ref().expect("there is a task or a source")()),
        }
    }

    /// The first thread's context, for work between slices.
    pub fn context(&mut self) -> &mut Context {
        if !self.is_equipped() {
            let context = Context::in_search(self.task().clone(), self.incumbent.clone());
            self.workers[0].equip(Tools::new(context, &self.recipe.algorithm));
        }
        &mut self.workers[0].tools.as_mut().expect("it was just equipped").context
    }

    /// Whether the first thread has its tools.
    pub fn is_equipped(&self) -> bool {
        self.workers[0].tools.is_some()
    }

    /// The memory of the task and of each thread's tools.
    pub fn tool_bytes(&self) -> usize {
        let tools = self.workers.iter().filter_map(|worker| worker.tools.as_ref());
        self.task.get().map_or(0, |task| task.shared_bytes())
            + tools.map(|tools| tools.context.bytes()).sum::<usize>()
    }

    /// Puts a step before all others from the next slice on, in this search and in all that are or
    /// will be [beside](Self::beside) it. Only the first call among them counts.
    pub fn put_first<S: Step + Clone + 'static>(
        &mut self,
        make: impl Fn(&Task) -> S + Send + Sync + 'static,
    ) {
        let place = self.first_step.0.get_or_init(Arc::default);
        _ = place.set(Arc::new(move |task| Box::new(make(task))));
    }

    fn take_first_step(&mut self) {
        let make = self.first_step.0.get().and_then(|place| place.get());
        let (Some(make), false) = (make, self.first_step.1) else { return };
        let algorithm = self.recipe.algorithm.clone().after(make.clone());
        self.recipe = Arc::new(Recipe { algorithm, ..*self.recipe });
        self.first_step.1 = true;
        for tools in self.workers.iter_mut().filter_map(|worker| worker.tools.as_mut()) {
            tools.steps.insert(0, make(tools.context.task()));
        }
    }

    /// Gives tools to as many threads as are worth starting and fit in half of the memory.
    pub(super) fn equip(&mut self, pace: &Pace<'_>) {
        self.take_first_step();
        let (shared, least) = (self.task().shared_bytes(), self.task().thread_bytes());
        if shared + self.workers.len() * least > pace.all_memory() {
            Stop::out_of_memory();
        }
        let (each, free) = (self.context().bytes(), pace.all_memory().saturating_sub(shared));
        // Starting threads costs more than a short search.
        if pace.threads > 1 && self.counts().work >= MILLISECOND {
            while self.workers.len() < pace.threads.min(free / 2 / each) {
                self.workers.push(self.workers[0].companion());
            }
        }
        let room = (free / self.workers.len()).saturating_sub(least) / 2;
        self.context().room = room;
        let (first, others) = self.workers.split_at_mut(1);
        for worker in others {
            if let (None, Some(tools)) = (&worker.tools, &first[0].tools) {
                Stop::reserve(each);
                worker.equip(tools.fork());
            }
            worker.tools.iter_mut().for_each(|tools| tools.context.room = room);
        }
    }

    /// Frees all that can be built again.
    pub fn unequip(&mut self) {
        self.workers.iter_mut().for_each(Worker::unequip);
        if self.source.is_some() {
            self.task.take();
        }
    }

    /// Gives back the memory of the boxes that are gone, for another search to use.
    pub fn trim(&mut self) {
        self.workers.iter_mut().for_each(|worker| worker.queue.trim());
    }
}
