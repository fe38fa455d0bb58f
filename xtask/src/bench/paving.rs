//! The peers on a paving, at the width that Infimum is given.
//!
//! Infimum's time is that of its process, which reads the file and writes every box as JSON. So is
//! IBEX's, which writes them in binary. Codac's is that of its call to `pave` alone, so
//! the summary also sets it against Infimum's search alone.

use super::solvers::{Attempt, Peer, Settings, best_of_few, export_tape, timed};
use infimum_answers::Known;
use infimum_expr::analysis::ranges;
use infimum_expr::{NodeId, Problem, Relation};
use infimum_interval::Interval;
use serde_json::{Value, json};
use std::io::{self, Seek, Write};
use std::process::Command;

/// The length of the signature that starts a COV file of IBEX.
const SIGNATURE: usize = 20;

fn has_equation(problem: &Problem) -> bool {
    problem.constraints().iter().any(|constraint| constraint.relation == Relation::Equal)
}

pub fn ibex(known: &Known, problem: &Problem, settings: &Settings) -> io::Result<Attempt> {
    let Some(width) = known.x_tol() else { return Ok(Attempt::default()) };
    let (scratch, mut command) = (tempfile::tempdir()?, Command::new("ibexsolve"));
    let cover = scratch.path().join("result.cov");
    // The second flag bounds the boxes that are proved to hold a piece, and no inner box.
    command.args([format!("--eps-min={width}"), format!("--eps-max={width}")]);
    command
        .arg(format!("--timeout={}", settings.time_limit))
        .arg("-o")
        .arg(&cover)
        .arg(&known.path);
    let (seconds, output) = best_of_few(&mut command, settings)?;
    if !["successful!", "done!", "infeasible problem"].iter().any(|word| output.contains(word)) {
        return Ok(Attempt::default());
    }
    // Under equations, its first list of indices is empty or holds the boxes with a proof.
    let volume = volume_of_cover(&std::fs::read(cover)?)
        .map(|volume| if has_equation(problem) { volume.hull(Interval::ZERO) } else { volume });
    Ok(Attempt { seconds: Some(seconds), volume, ..Attempt::default() })
}

/// From the volume of the inner boxes of a COV file to that of all, in plain floating point.
fn volume_of_cover(bytes: &[u8]) -> Option<Interval> {
    let integer = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let real = |at: usize| Some(f64::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    // The level of the format, and a name and a version for each level from 0.
    let header = SIGNATURE + 4 + 8 * (integer(SIGNATURE)? + 1);
    let (dimension, count, boxes) = (integer(header)?, integer(header + 4)?, header + 8);
    let volume = |index: usize| -> Option<f64> {
        let sides = (0..dimension).map(|side| boxes + 16 * (index * dimension + side));
        sides.map(|at| Some(real(at + 8)? - real(at)?)).product()
    };
    let indices = boxes + 16 * dimension * count;
    let inner: Option<f64> =
        (1..=integer(indices)?).map(|k| volume(integer(indices + 4 * k)?)).sum();
    Some(Interval::new(inner?, (0..count).map(volume).sum::<Option<f64>>()?))
}

pub fn codac(known: &Known, problem: &Problem, settings: &Settings) -> io::Result<Attempt> {
    let Some(width) = known.x_tol() else { return Ok(Attempt::default()) };
    // Its users give each formula once, with a range.
    let mut problem = problem.clone();
    let constraints: Vec<_> =
        problem.constraints().iter().map(|c| (c.body, c.relation, false)).collect();
    let rows = ranges(problem.graph_mut(), constraints);
    let mut exported =
        export_tape(&problem, &rows.iter().map(|row| row.node).collect::<Vec<NodeId>>());
    let end =
        |id: Option<NodeId>| id.and_then(|id| problem.graph().fixed_value(id)).map(Interval::mid);
    exported["ranges"] = rows.iter().map(|row| json!(row.bounds.map(end))).collect::<Value>();
    let mut attempts: Vec<(f64, Interval)> = Vec::new();
    for form in ["centered", "natural"] {
        let mut input = tempfile::tempfile()?;
        input.write_all(exported.to_string().as_bytes())?;
        input.rewind()?;
        let mut command = Peer::Codac.python(settings);
        command.args(["--form", form, "--width", &width.to_string()]);
        command.args(["--time-limit", &settings.time_limit.to_string()]).stdin(input);
        let (_, output) = timed(&mut command, settings)?;
        let field = |name: &str| output.lines().find_map(|line| line.strip_prefix(name));
        let seconds = field("seconds ").and_then(|text| text.parse().ok());
        attempts.extend(seconds.zip(field("volume ").and_then(|text| text.parse().ok())));
    }
    // The faster form counts, even where its gap is wider.
    let (seconds, volume) = attempts.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unzip();
    Ok(Attempt { seconds, volume, ..Attempt::default() })
}

#[test]
fn a_cover_gives_its_inner_and_outer_volume() {
    let integers = |list: &[u32]| list.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<u8>>();
    let sides = [0.0_f64, 1.0, 0.0, 2.0, 1.0, 4.0, 0.0, 2.0].map(f64::to_le_bytes).concat();
    let header = integers(&[1, 0, 0, 1, 1, 2, 2]);
    let file = [vec![0; SIGNATURE], header, sides, integers(&[1, 1])].concat();
    assert_eq!(volume_of_cover(&file), Some(Interval::new(6.0, 8.0)));
    assert_eq!(volume_of_cover(&file[..file.len() - 1]), None);
}
