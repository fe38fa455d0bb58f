//! `infimum explore`: search without proof, of a formula or an external program.

mod args;
mod output;
mod program;
mod report;

pub use args::{Args, method_named};
pub use report::stop_reason;

use crate::command::failure::{self, Failure, note};
use infimum_autodiff::Derivatives;
use infimum_blackbox::{Explorer, Findings, Progress, Run, Stop};
use infimum_expr::{Evaluator, Problem, Tape};
use program::{Halt, Program};
use report::Report;
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let mut problem = match args.command.is_empty() {
        true => args.input.read_with_objective()?,
        false => args.input.read()?,
    };
    let mut explorer = args.explorer(&bounds(&problem)?)?;
    let session = Session { args, interrupted: &failure::interrupt_flag(), start: Instant::now() };
    let (findings, fault) = match args.command.is_empty() {
        true => (session.search_formula(&mut explorer, &mut problem), None),
        false if problem.objective().is_some() => {
            return Err(Failure::new(
                "--command is the objective, so give only variables beside it",
            ));
        }
        false => session.search_program(&mut explorer)?,
    };
    let report = Report { args, problem: &problem, findings: &findings, fault: fault.as_deref() };
    match args.json {
        true => crate::command::json::print(report.json(session.start.elapsed()))?,
        false => failure::print(&report)?,
    }
    match fault {
        Some(fault) => Err(Failure::new(fault)),
        None => {
            Ok(failure::exit_code(findings.stop == Stop::Interrupted || findings.best.is_none()))
        }
    }
}

/// Takes back findings that may pair points with the values of others, and says so after `fault`.
fn retract(findings: &mut Findings, fault: &str) -> String {
    findings.minima.clear();
    let Some(best) = findings.best.take() else { return fault.to_owned() };
    format!(
        "{fault}\nAn extra number, such as a banner, shifts the values after it to other points, so \
         none is reported. The lowest was {:?}, taken as the value at {:?}.",
        best.value, best.point
    )
}

/// The box to search, if the problem is no more than a bounded box.
fn bounds(problem: &Problem) -> Result<Vec<(f64, f64)>, Failure> {
    if !problem.constraints().is_empty() {
        return Err(Failure::new("explore takes bounds but no constraints; use `infimum solve`"));
    }
    let mut bounds = Vec::new();
    for variable in problem.variables() {
        let (name, inner, outer) = (variable.name(), variable.inner(), variable.outer());
        if variable.is_integer() {
            return Err(Failure::new(format!(
                "explore takes only real variables, and {name} is an integer"
            )));
        } else if !(outer.hi() - outer.lo()).is_finite() {
            return Err(Failure::new(format!(
                "explore needs a finite range for each variable, and {name} has none"
            )));
        }
        // No binary64 number lies in a range such as [0.3, 0.3].
        bounds.push(if inner.is_empty() {
            (outer.mid(), outer.mid())
        } else {
            (inner.lo(), inner.hi())
        });
    }
    Ok(bounds)
}

struct Session<'a> {
    args: &'a Args,
    interrupted: &'a AtomicBool,
    start: Instant,
}

impl Session<'_> {
    fn search_formula(&self, explorer: &mut Explorer, problem: &mut Problem) -> Findings {
        let (n, cost) =
            (problem.variables().len(), problem.cost().expect("read with an objective"));
        let mut values = Evaluator::new(&Tape::new(problem.graph(), n, &[cost]));
        let run = explorer.minimize(|x| {
            values.run(x);
            *values.output(0)
        });
        if self.args.no_gradient || self.args.difference_step.is_some() {
            return self.search(run);
        }
        let mut slopes =
            Evaluator::new(Derivatives::first_order(problem.graph_mut(), n, cost).tape());
        self.search(run.gradient(move |x, gradient| {
            slopes.run(x);
            gradient.iter_mut().zip(slopes.outputs().skip(1)).for_each(|(to, from)| *to = *from);
        }))
    }

    /// Returns the findings, and what went wrong with the program if anything did.
    fn search_program(
        &self,
        explorer: &mut Explorer,
    ) -> Result<(Findings, Option<String>), Failure> {
        let deadline = self.args.time_limit.map(|limit| self.start + limit);
        let mut program = Program::spawn(self.args, deadline, self.interrupted)?;
        let mut halt = None;
        let mut findings = self.search(
            explorer.try_minimize(|x| program.evaluate(x).map_err(|why| halt = Some(why)).ok()),
        );
        if let Some(Halt::Deadline) = halt {
            findings.stop = Stop::Time;
        }
        let ending = match halt {
            None => program.finish(false),
            Some(Halt::Interrupted | Halt::Deadline) => program.finish(true),
            Some(fault) => Err(fault),
        };
        let fault = match ending {
            Err(Halt::Fault(fault)) => Some(fault),
            Err(Halt::OutOfStep(fault)) => Some(retract(&mut findings, &fault)),
            _ => None,
        };
        Ok((findings, fault))
    }

    /// Runs within the budgets and until Ctrl-C, with progress on a terminal at ever longer intervals.
    fn search<'a>(&'a self, mut run: Run<'a>) -> Findings {
        if let Some(evaluations) = self.args.max_evals {
            run = run.max_evaluations(evaluations);
        }
        if let Some(time) = self.args.time_limit {
            run = run.time_limit(time);
        }
        if let Some(boxes) = self.args.max_boxes {
            run = run.max_boxes(usize::try_from(boxes).unwrap_or(usize::MAX));
        }
        let mut next_note = std::io::stderr().is_terminal().then_some(Duration::from_secs(1));
        let watch = move |progress: Progress| {
            if next_note.is_some_and(|due| self.start.elapsed() >= due) {
                let (elapsed, Progress { evaluations, minima, .. }) =
                    (self.start.elapsed(), progress);
                note(format_args!(
                    "{:5} s: {evaluations} evaluations, {minima} local optima",
                    elapsed.as_secs()
                ));
                next_note = Some(elapsed + elapsed.min(Duration::from_secs(30)));
            }
            match self.interrupted.load(Ordering::Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        run.watch(watch).run()
    }
}
