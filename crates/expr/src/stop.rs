//! Breaking off long work at a deadline, on request, or when memory runs out.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The work from one look at the limits to the next: about 2 ms, of which a look takes 1%.
const PERIOD: usize = 200_000;
/// A smaller allocation is left to the next look.
const LARGE: usize = 1 << 20;

thread_local! {
    /// The stop of the innermost [`Stop::guard`].
    static ACTIVE: RefCell<Option<Stop>> = const { RefCell::new(None) };
    static UNTIL_LOOK: Cell<usize> = const { Cell::new(PERIOD) };
}

/// Why work was broken off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stopped {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Time,
    /// The flag was set.
    #[error("the run was interrupted")]
    Interrupted,
    /// Going on would take too much memory.
    #[error("the memory limit was reached")]
    Memory,
}

/// When to give up: at a deadline, once a flag is set, or at a size of the process.
///
/// All that takes time in proportion to a formula, such as reading, copying, differentiating,
/// compiling or evaluating it, [polls](Self::poll). So any of it can be run under a
/// [`guard`](Self::guard), and no function in between needs to know.
///
/// ```
/// use infimum_expr::{Graph, Stop, Stopped};
/// use std::time::Instant;
///
/// let long_sum = || Graph::new().record(1, |x| (1..1_000_000).map(|i| x[0] * f64::from(i)).sum());
/// assert_eq!(Stop::new().deadline(Instant::now()).guard(long_sum), Err(Stopped::Time));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Stop {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    ceiling: Option<usize>,
}

impl Stop {
    /// Never stops.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops at this time, unless it has an earlier deadline.
    pub fn deadline(self, end: Instant) -> Self {
        Self { deadline: Some(self.deadline.map_or(end, |old| old.min(end))), ..self }
    }

    /// Brings the deadline forward, to leave time for what follows.
    pub fn earlier(self, by: Duration) -> Self {
        Self { deadline: self.deadline.map(|end| end.checked_sub(by).unwrap_or(end)), ..self }
    }

    /// Stops once `flag` is true.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Stops guarded work when the heap and stacks of the whole process reach this many resident
    /// bytes. Only Linux tells their size; elsewhere this has no effect.
    pub fn memory_ceiling(self, bytes: usize) -> Self {
        Self { ceiling: Some(bytes), ..self }
    }

    /// Whether the flag is set or the time is up.
    #[inline]
    pub fn due(&self) -> Option<Stopped> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stopped::Interrupted);
        }
        self.deadline.filter(|&end| Instant::now() >= end).map(|_| Stopped::Time)
    }

    /// Runs `work`, and breaks it off at a poll on this thread once it is time to stop. Work of
    /// less than about a millisecond always ends. An inner guard hides an outer one.
    ///
    /// Breaking off unwinds the stack, so whatever `work` was changing may be left half done, and
    /// must be discarded or repaired. A program built with `panic = "abort"` never breaks off.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stopped> {
        let outer = ACTIVE.replace(Some(self.clone()));
        let before = UNTIL_LOOK.replace(PERIOD);
        let outcome = catch_unwind(AssertUnwindSafe(work));
        ACTIVE.set(outer);
        UNTIL_LOOK.set(before.saturating_sub(PERIOD - UNTIL_LOOK.get()));
        outcome.map_err(|payload| match payload.downcast::<Stopped>() {
            Ok(cause) => *cause,
            Err(panic) => resume_unwind(panic),
        })
    }

    /// Counts `work`, in units of about 10 ns, and now and then lets a guard break off here.
    #[inline]
    pub fn poll(work: usize) {
        match UNTIL_LOOK.get().checked_sub(work) {
            Some(left) => UNTIL_LOOK.set(left),
            None => look(0),
        }
    }

    /// Lets a guard break off here, before `bytes` more would pass its ceiling.
    #[inline]
    pub fn reserve(bytes: usize) {
        if bytes >= LARGE {
            look(bytes);
        }
    }

    /// Makes a guard break off here with [`Stopped::Memory`]. Outside a guard it does nothing.
    pub fn out_of_memory() {
        break_off(|_| Some(Stopped::Memory));
    }
}

#[cold]
fn look(more: usize) {
    UNTIL_LOOK.set(PERIOD);
    let is_full = |ceiling| resident_bytes().is_some_and(|now| now.saturating_add(more) > ceiling);
    break_off(|stop| {
        stop.due().or_else(|| stop.ceiling.is_some_and(is_full).then_some(Stopped::Memory))
    });
}

fn break_off(cause: impl FnOnce(&Stop) -> Option<Stopped>) {
    if let Some(cause) = ACTIVE.with_borrow(|stop| stop.as_ref().and_then(cause))
        && cfg!(panic = "unwind")
        && !std::thread::panicking()
    {
        // Unlike `panic!`, this runs no hook and so prints nothing.
        resume_unwind(Box::new(cause));
    }
}

fn resident_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:"))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}
