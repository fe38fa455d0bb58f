//! `infimum range`: the objective's enclosures by several methods, side by side.

use crate::command::failure::{self, Failure};
use crate::command::{input::Input, json, notes};
use infimum_bound::{Conventions, Inclusion, Method};
use infimum_interval::Interval;
use serde_json::json;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// A method to use, such as natural, mean-value or af2, or `all`. Repeatable
    /// [default: all but those with another way to enclose the gradient]
    #[arg(long, value_name = "NAME", value_parser = parse_bound)]
    bound: Vec<Choice>,

    /// Make affine forms compute whole powers as products, as Messine does
    #[arg(long)]
    multiply_powers: bool,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone)]
struct Choice(Vec<Method>);

fn parse_bound(name: &str) -> Result<Choice, infimum_bound::ParseMethodError> {
    Ok(Choice(if name == "all" { Method::catalogue().collect() } else { vec![name.parse()?] }))
}

struct Row {
    asked: Method,
    used: Method,
    range: Interval,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let problem = args.input.read_with_objective()?;
    let f = problem.objective().expect("the problem was read with an objective");
    if !problem.constraints().is_empty() || problem.variables().iter().any(|x| x.is_integer()) {
        notes::add("these ranges are over the whole box, whatever the constraints");
    }
    let methods: Vec<Method> = match args.bound.is_empty() {
        true => {
            Method::catalogue().filter(|method| !matches!(method, Method::Centered(..))).collect()
        }
        false => args.bound.iter().flat_map(|choice| choice.0.clone()).collect(),
    };
    let sides = problem.outer_box();
    let conventions = Conventions::default().multiply_powers(args.multiply_powers);
    let enclose = |asked| {
        let mut bound =
            Inclusion::with_conventions(problem.graph(), sides.len(), f, asked, conventions);
        Row { asked, range: bound.enclose(&sides), used: bound.method_used() }
    };
    let rows: Vec<Row> = methods.into_iter().map(enclose).collect();
    let best = rows.iter().fold(Interval::ENTIRE, |best, row| best.intersect(row.range));
    if args.json {
        let entry = |row: &Row| {
            let (bound, used) = (row.asked.to_string(), row.used.to_string());
            json!({ "bound": bound, "used": used, "range": row.range })
        };
        json::print(json!({
            "format": 1,
            "variables": json::variables(&problem),
            "box": sides,
            "range": best,
            "bounds": rows.iter().map(entry).collect::<Vec<_>>(),
        }))?;
    } else {
        failure::print(table(&rows, best))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn table(rows: &[Row], best: Interval) -> String {
    let line = |name: String, range: Interval, remark: String| match range.is_empty() {
        true => [name, "empty".to_owned(), "(defined nowhere)".to_owned()],
        false => [name, format!("{range:.10}"), remark],
    };
    let mut lines = vec![["bound", "range", ""].map(str::to_owned)];
    lines.extend(rows.iter().map(|row| {
        let remark = (row.used != row.asked).then(|| format!("(fell back to {})", row.used));
        line(row.asked.to_string(), row.range, remark.unwrap_or_default())
    }));
    if rows.len() > 1 {
        lines.push(line("intersection".to_owned(), best, String::new()));
    }
    let [names, ranges] =
        [0, 1].map(|column| lines.iter().map(|line| line[column].len()).max().unwrap_or(0));
    let padded = |[name, range, remark]: &[String; 3]| {
        format!("{name:names$}  {range:ranges$}  {remark}").trim_end().to_owned() + "\n"
    };
    lines.iter().map(padded).collect()
}
