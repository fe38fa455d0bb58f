//! `infimum pave`.

use crate::command::drive::picture;
use crate::command::failure::{self, Failure};
use crate::command::{files, input::Input, json, limits::Limits, notes};
use crate::pave::{PaveError, Paver, Paving};
use crate::plot::{Membership, PavingPlot};
use crate::{Interval, Problem};
use serde_json::json;
use std::process::ExitCode;
use std::time::Duration;

/// About twice what it takes to write one side of a box as JSON.
const JSON_TIME: Duration = Duration::from_nanos(200);

#[derive(clap::Args)]
#[command(mut_arg("minimize", |arg| arg.hide(true)), mut_arg("maximize", |arg| arg.hide(true)))]
#[command(mut_arg("plot", |arg| arg.help("Draw the boxes as SVG, or their projection on two variables")))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The greatest width of a boundary box, or one for each variable with commas between them
    /// [default: in proportion to the set, as fine as a moment allows]
    #[arg(long, value_name = "WIDTH", value_delimiter = ',', value_parser = failure::parse_positive)]
    x_tol: Vec<f64>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    picture: picture::Args,
    /// Print every box as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    fn paver(&self) -> Paver {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let paver = match self.x_tol[..] {
            [] => Paver::new(),
            [width] => Paver::new().x_tol(width),
            _ => Paver::new().x_tols(self.x_tol.iter().copied()),
        };
        let paver = self.limits.max_boxes.into_iter().fold(paver, Paver::max_boxes);
        paver
            .threads(self.limits.threads.unwrap_or_else(cores))
            .time_per_side(if self.json { JSON_TIME } else { Duration::ZERO })
            .memory_limit(self.limits.planned_bytes())
            .stop_on(self.limits.stop())
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let problem = match args.limits.stop().guard(|| args.input.read()) {
        // The process is about to end, which frees a large problem far more quickly.
        Ok(problem) => std::mem::ManuallyDrop::new(problem?),
        Err(cause) => {
            let trivial = [("volume", json!([0.0, "inf"])), ("inner", json!([]))];
            return args.limits.report_unread(cause, args.json, "boundary", &trivial);
        }
    };
    files::check_outputs(&[("--plot", args.picture.path())])?;
    let picture = args.picture.picture(&problem)?;
    let paving = args.paver().solve(&problem).map_err(|error| match error {
        PaveError::Memory => args.limits.refusal(),
        PaveError::WidthCount { .. } => Failure::new(format_args!("--x-tol: {error}")),
        _ => error.into(),
    })?;
    paving.notes().iter().for_each(notes::add);
    match args.json {
        true => json::stream(paving.report().notes(&notes::all()))?,
        // The notes have gone to standard error.
        false => failure::print(format_args!("{}\n", paving.report().notes(&[])))?,
    }
    if let Some(picture) = picture {
        picture.write(Ok(draw(&problem, &paving, picture.chart.pair)))?;
    }
    Ok(failure::exit_code(paving.limit.is_some()))
}

/// The boxes in the plane of `pair`, or else of the first two variables that are not fixed.
pub fn draw(problem: &Problem, paving: &Paving, pair: Option<(usize, usize)>) -> String {
    let free: Vec<usize> = paving.free_variables().collect();
    let first = free.first().copied().unwrap_or(0);
    let (across, up) = pair.unwrap_or((first, free.get(1).copied().unwrap_or(first)));
    let variables = problem.variables();
    // A whole value is drawn one unit wide.
    let shown = |sides: &[Interval]| {
        [across, up].map(|i| match variables[i].is_integer() {
            true => Interval::new(sides[i].lo() - 0.5, sides[i].hi() + 0.5),
            false => sides[i],
        })
    };
    let boundary = paving.boundary().map(|one| match one.is_unique() {
        true => (Membership::Piece, shown(one.sides())),
        false => (Membership::Boundary, shown(one.sides())),
    });
    let has_pieces = paving.boundary().any(|one| one.is_unique());
    let title = match (&paving.hull, free.len()) {
        (None, _) => "The set is empty".to_owned(),
        _ if has_pieces => "The solutions".to_owned(),
        (_, 1) => format!("Length in {:.6}", paving.volume),
        (_, 2) => format!("Area in {:.6}", paving.volume),
        _ => format!("Volume in {:.6}", paving.volume),
    };
    let inner = paving.inner().map(|sides| (Membership::Inner, shown(sides)));
    let plot = PavingPlot::new(inner.chain(boundary)).title(&title);
    let plot = plot.labels(variables[across].name(), variables[up].name());
    let plot = plot.window([across, up].map(|i| paving.window[i]));
    let plot = if across == up { plot.line() } else { plot };
    if free.iter().all(|&i| i == across || i == up) { plot } else { plot.projection() }.svg()
}
