//! An external program as a function: a line of coordinates in, a line with one number out.

use super::{Args, output::Output};
use crate::command::failure::{Failure, note};
use crate::command::notes;
use std::fmt::Display;
use std::io::{BufReader, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// How often a wait looks at the clock, at Ctrl-C and at the process.
const POLL: Duration = Duration::from_millis(20);
/// How long the program has to exit once its input has ended.
const GRACE: Duration = Duration::from_secs(2);
/// When to point out that no answer at all has come.
const PATIENCE: Duration = Duration::from_secs(5);
/// How long a line that is already due may take to come, on a busy machine.
const LATENCY: Duration = Duration::from_millis(50);
/// After this answer the program is watched for one more. It is the first whose time shows how
/// long an evaluation takes, even behind a banner.
const WATCHED_ANSWER: u64 = 2;
const PROTOCOL: &str = "It must answer each line of input with a line holding one number, \
    flush its output each time, print all else to standard error, \
    and keep reading until its input ends.";

/// Why there is no value.
pub enum Halt {
    Interrupted,
    /// The time limit of the whole search came.
    Deadline,
    /// The program failed, as this message explains.
    Fault(String),
    /// The program printed more numbers than it got points, so no value is known to be its point's.
    OutOfStep(String),
}

/// A running program. Dropping it kills the program, and on Unix all that it started.
pub struct Program<'a> {
    name: String,
    child: Child,
    /// Threads do the reading and writing, since either can block for ever.
    input: Option<Sender<String>>,
    output: Receiver<Output>,
    timeout: Duration,
    deadline: Option<Instant>,
    interrupted: &'a AtomicBool,
    asked: u64,
    max_evaluations: Option<u64>,
    /// The longest wait for an answer so far.
    slowest: Duration,
    has_finished: bool,
}

impl<'a> Program<'a> {
    pub fn spawn(
        args: &Args,
        deadline: Option<Instant>,
        interrupted: &'a AtomicBool,
    ) -> Result<Self, Failure> {
        let words = &args.command;
        let name = format!("{:?}", words[0]);
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
        // A group of its own can be killed as a whole, and leaves Ctrl-C to us.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(|error| {
            let hint = if name.contains(' ') {
                "; no shell is used, so give each argument as a word of its own"
            } else {
                ""
            };
            Failure::new(format!("cannot start {name}: {error}{hint}"))
        })?;
        let (mut stdin, stdout) =
            child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let (input, lines) = mpsc::channel::<String>();
        thread::spawn(move || lines.iter().try_for_each(|line| stdin.write_all(line.as_bytes())));
        let (answers, output) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut reader = BufReader::new(stdout);
            std::iter::from_fn(|| Output::read(&mut reader)).try_for_each(|line| answers.send(line))
        });
        Ok(Self {
            name,
            child,
            input: Some(input),
            output,
            timeout: args.eval_timeout,
            deadline,
            interrupted,
            asked: 0,
            max_evaluations: args.max_evals,
            slowest: Duration::ZERO,
            has_finished: false,
        })
    }

    pub fn evaluate(&mut self, x: &[f64]) -> Result<f64, Halt> {
        let point = x.iter().map(|x| format!("{x:?}")).collect::<Vec<_>>().join(" ");
        self.asked += 1;
        let value = self.exchange(&point);
        let place = format_args!("at evaluation {}, the point {point}", self.asked);
        value.map_err(|halt| self.explain(halt, place))
    }

    fn explain(&self, mut halt: Halt, place: impl Display) -> Halt {
        if let Halt::Fault(fault) | Halt::OutOfStep(fault) = &mut halt {
            *fault = format!("{} {fault}, {place}\n{PROTOCOL}", self.name);
        }
        halt
    }

    fn exchange(&mut self, point: &str) -> Result<f64, Halt> {
        // A surplus line would shift every later answer to the wrong point.
        if let Ok(output) = self.output.try_recv() {
            return Err(unasked(&output));
        }
        // If the program has closed its input, the wait tells how it ended.
        let _ = self.input.as_ref().map(|input| input.send(format!("{point}\n")));
        let start = Instant::now();
        let output = self.wait_for_answer()?;
        let wait = start.elapsed();
        self.slowest = self.slowest.max(wait);
        let value = self.value_of(&output)?;
        // Behind a banner the program is still at work on this point. `finish` would find that
        // out too, but only once the whole budget is spent.
        if self.asked == WATCHED_ANSWER {
            let time = (LATENCY + wait + wait / 2).min(self.time_left());
            if let Some(surplus) = self.listen(Instant::now() + time) {
                return Err(unasked(&surplus));
            }
        }
        Ok(value)
    }

    fn value_of(&mut self, output: &Output) -> Result<f64, Halt> {
        let Some(value) = output.number() else {
            let fault = format!("printed {}, which is not one number", output.quoted());
            let has_surplus = output.answers() > 1;
            return Err(if has_surplus { Halt::OutOfStep(fault) } else { Halt::Fault(fault) });
        };
        if output.is_whole() {
            return Ok(value);
        }
        // A wrapper can hide a crash behind exit code 0, so only the last answer may end this way.
        let ending = match self.wait_for_exit(GRACE) {
            Some(status) if status.success() && Some(self.asked) == self.max_evaluations => {
                return Ok(value);
            }
            Some(status) => format!("ended ({status})"),
            None => "closed its output".to_owned(),
        };
        Err(Halt::Fault(format!("{ending} after {}, a line that is cut short", output.quoted())))
    }

    fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
    }

    /// The next output, if one comes before `end`. Ctrl-C leaves it only a moment.
    fn listen(&self, end: Instant) -> Option<Output> {
        let start = Instant::now();
        loop {
            let left = end.checked_duration_since(Instant::now())?;
            match self.output.recv_timeout(left.min(POLL)) {
                Err(RecvTimeoutError::Timeout)
                    if start.elapsed() < LATENCY || !self.interrupted.load(Ordering::Relaxed) => {}
                output => return output.ok(),
            }
        }
    }

    fn wait_for_answer(&mut self) -> Result<Output, Halt> {
        let (start, mut may_hint, mut exit) = (Instant::now(), self.asked == 1, None);
        loop {
            match self.output.recv_timeout(POLL) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(silenced(self.wait_for_exit(GRACE)));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            // Something it started may hold its output open, or its last answer be on the way.
            exit = exit.or_else(|| Some((self.child.try_wait().ok()??, Instant::now())));
            if let Some((status, _)) = exit.filter(|(_, time)| time.elapsed() >= GRACE) {
                return Err(silenced(Some(status)));
            } else if self.interrupted.load(Ordering::Relaxed) {
                return Err(Halt::Interrupted);
            } else if start.elapsed() >= self.timeout {
                let seconds = self.timeout.as_secs_f64();
                return Err(Halt::Fault(format!(
                    "gave no answer within {seconds} s (--eval-timeout)"
                )));
            } else if self.time_left().is_zero() {
                return Err(Halt::Deadline);
            } else if may_hint && start.elapsed() >= PATIENCE {
                note(format_args!(
                    "still waiting for the first answer of {}. {PROTOCOL}",
                    self.name
                ));
                may_hint = false;
            }
        }
    }

    fn wait_for_exit(&mut self, grace: Duration) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if start.elapsed() < grace => thread::sleep(POLL / 10),
                status => return status.ok().flatten(),
            }
        }
    }

    /// Ends the program's input, gives it a moment to exit by itself, and checks that it printed no
    /// more numbers than it got points. `is_awaited` says that the last point has no answer yet.
    pub fn finish(mut self, is_awaited: bool) -> Result<(), Halt> {
        self.input = None;
        // A program that is out of step needs the time of one more evaluation to show it.
        let grace = match is_awaited {
            true => LATENCY,
            false => GRACE + (2 * self.slowest).min(self.time_left()),
        };
        let (start, mut answers, mut farewell) = (Instant::now(), 0, None);
        while let Some(output) = self.listen(start + grace) {
            answers += output.answers();
            if answers > usize::from(is_awaited) {
                let place = format_args!("after the last of {} points", self.asked);
                return Err(self.explain(unasked(&output), place));
            } else if !is_awaited && !output.is_blank() {
                farewell.get_or_insert(output);
            }
        }
        if let Some(text) = farewell.as_ref().map(Output::quoted) {
            notes::add(format_args!("{} printed {text} after its last answer", self.name));
        }
        if !is_awaited {
            self.has_finished = self.wait_for_exit(GRACE.saturating_sub(start.elapsed())).is_some();
        }
        Ok(())
    }
}

impl Drop for Program<'_> {
    fn drop(&mut self) {
        if self.has_finished {
            return;
        }
        #[cfg(unix)]
        #[allow(unsafe_code)]
        // SAFETY: `killpg` touches no memory, and the group is the one made for the child.
        unsafe {
            libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL);
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The fault of an output that answers no point. If it could pass for an answer, the true surplus
/// may be any line before it.
fn unasked(output: &Output) -> Halt {
    let fault = format!("printed {} without being asked", output.quoted());
    if output.answers() > 0 { Halt::OutOfStep(fault) } else { Halt::Fault(fault) }
}

fn silenced(exit: Option<ExitStatus>) -> Halt {
    Halt::Fault(match exit {
        Some(status) => format!("ended ({status}) without answering"),
        None => "closed its output without answering".to_owned(),
    })
}
