//! The tables of Madsen and Zertchaninov (1998), and their method against the baselines.

mod published;
mod trial;

use super::agreement::{Agreement, or_dash};
use super::{Grid, Page, Table};
use infimum_blackbox::{Branching, Method};
use published::{FUNCTIONS, HIGH_DIMENSIONAL, PARAMETERS, Settings};
use std::error::Error;
use trial::{BUDGET, Calls, SEEDS, Subject};

pub const DEFAULT: Table = Table {
    name: "madsen-default",
    about: "The default black-box search on Madsen and Zertchaninov's problems",
    compute: default_settings,
};
pub const SECTION_4_2: Table = Table {
    name: "madsen-4.2",
    about: "Madsen and Zertchaninov 4.2: calls to the first and last global minimum",
    compute: first_and_last,
};
pub const SECTION_4_3: Table = Table {
    name: "madsen-4.3",
    about: "Madsen and Zertchaninov 4.3: the effect of the parameters",
    compute: parameters,
};
pub const BASELINES: Table = Table {
    name: "madsen-baselines",
    about: "Black-box branch and bound against random search, annealing and linkage",
    compute: baselines,
};

/// The setting of the paper's tables.
const AS_PRINTED: &str =
    "Setting: no hops, and no jitter of the starts. So only random starts depend on a seed.";

fn page_of_calls(title: &str) -> Page {
    let mut page = Page::new(title);
    page.push(format!(
        "Calls of the function : of the gradient, until the first and the last global minimizer is\n\
         found, read off once all local searches in that box have ended. Where a search is random, ours\n\
         are medians over {SEEDS} seeds. `-` means not within {BUDGET} evaluations, in half the runs or more.\n\
         `levy3` is the paper's Hansen function."
    ));
    page
}

/// Our calls and the paper's, as two columns that count as two cells.
fn compare(ours: Option<Calls>, paper: Calls, agreement: &mut Agreement) -> [String; 2] {
    agreement.cell(ours.map(|calls| calls.0), paper.0);
    agreement.cell(ours.map(|calls| calls.1), paper.1);
    [or_dash(ours), paper.to_string()]
}

/// Adds the command for a search that finds its first global minimizer in its first box.
fn first_box(
    page: &mut Page,
    what: &str,
    file: &str,
    settings: Branching,
    flags: &str,
) -> crate::Outcome {
    let calls = Subject::read(file)?.discoveries(Method::BranchAndBound(settings), 0);
    let Calls(evaluations, gradients) = calls.first().ok_or("no global minimizer was found")?;
    page.command(
        &format!("the first minimizer of {file} {what}"),
        &format!("explore testdata/papers/{file}.bch {flags} --max-boxes 1"),
        &[("stats.evaluations", evaluations), ("stats.gradients", gradients)],
    );
    Ok(())
}

/// Each function's section and file, with the one that the paper's tables leave out.
fn all_functions() -> impl Iterator<Item = (&'static str, &'static str)> {
    FUNCTIONS.iter().map(|function| (function.section, function.file)).chain([HIGH_DIMENSIONAL])
}

fn default_settings() -> Result<Page, Box<dyn Error>> {
    let mut page = page_of_calls("The default search against the paper's uniform settings");
    let mut grid = Grid::new([
        "function",
        "n",
        "minimizers",
        "runs with all",
        "first",
        "paper",
        "last",
        "paper",
    ]);
    let mut total = Some(Calls(0, 0));
    for (index, (section, file)) in all_functions().enumerate() {
        let subject = Subject::read(file)?;
        let ours = page.timed(file, || subject.summary(Method::default(), SEEDS));
        let last = ours.until(subject.minimizers.len());
        let paper = FUNCTIONS.get(index).map(|function| function.uniform);
        if paper.is_some() {
            total = total.zip(last).map(|(sum, last)| Calls(sum.0 + last.0, sum.1 + last.1));
        }
        let printed = |calls: Option<u64>| {
            calls.map(|calls| Calls(calls, calls).to_string()).unwrap_or_default()
        };
        grid.row([
            format!("{section} {file}"),
            subject.dimension().to_string(),
            subject.minimizers.len().to_string(),
            ours.complete.to_string(),
            or_dash(ours.until(1)),
            printed(paper.map(|(_, first, _)| first)),
            or_dash(last),
            printed(paper.map(|(.., last)| last)),
        ]);
    }
    page.push(grid);
    let paper: u64 = FUNCTIONS.iter().map(|function| function.uniform.2).sum();
    // A plain run must not be able to store a search that has become worse than the manual says.
    let total = total.filter(|total| 2 * total.0 <= paper).ok_or_else(|| {
        format!("the default search takes {} calls, and the paper's {paper}", or_dash(total))
    })?;
    page.push(format!(
        "To the last minimizers of 4.1.1 to 4.1.9 in all: {total}, and in the paper {}.\n\
         This is another method than the paper's, so no cell is meant to agree.",
        Calls(paper, paper)
    ));
    first_box(&mut page, "with one seed", "box-betts", Branching::default(), "--seed 0")?;
    Ok(page)
}

fn as_printed() -> Branching {
    Branching::uniform().jitter(false)
}

/// The paper's method for each of these settings.
fn with_settings(
    page: &mut Page,
    rows: impl IntoIterator<Item = (&'static str, Settings, Calls, Calls)>,
) -> crate::Outcome {
    let mut grid =
        Grid::new(["function", "start", "random", "LE", "FS", "first", "paper", "last", "paper"]);
    let mut agreement = Agreement::default();
    for (file, Settings(regular, random, estimate, fast), first, last) in rows {
        let settings = as_printed()
            .regular_starts(regular)
            .random_starts(random)
            .lower_estimate(estimate.then_some(2))
            .fast_split(fast);
        let (subject, seeds) = (Subject::read(file)?, if random == 0 { 1 } else { SEEDS });
        let ours = page.timed(file, || subject.summary(Method::BranchAndBound(settings), seeds));
        let mut row = vec![file.to_owned(), regular.to_string(), random.to_string()];
        row.extend([estimate, fast].map(|on| if on { "y" } else { "n" }.to_owned()));
        row.extend(compare(ours.until(1), first, &mut agreement));
        row.extend(compare(ours.until(subject.minimizers.len()), last, &mut agreement));
        grid.row(row);
    }
    page.push("LE: the lower estimate, from 2 known minima on. FS: fast split.");
    page.push(grid);
    page.push(agreement);
    Ok(())
}

fn with_uniform_settings(page: &mut Page) -> crate::Outcome {
    let mut grid = Grid::new([
        "function",
        "n",
        "minimizers",
        "found",
        "paper",
        "first",
        "paper",
        "last",
        "paper",
    ]);
    let mut agreement = Agreement::default();
    for function in &FUNCTIONS {
        let (file, (found, first, last)) = (function.file, function.uniform);
        let subject = Subject::read(file)?;
        let ours = page.timed(file, || subject.summary(Method::BranchAndBound(as_printed()), 1));
        let counts = [subject.dimension(), subject.minimizers.len(), ours.calls.len(), found];
        let mut row = vec![format!("{} {file}", function.section)];
        row.extend(counts.map(|count| count.to_string()));
        row.extend(compare(ours.until(1), Calls(first, first), &mut agreement));
        row.extend(compare(ours.until(found), Calls(last, last), &mut agreement));
        grid.row(row);
    }
    page.push("Here `last` is to as many minimizers as the paper found.");
    page.push(grid);
    page.push(agreement);
    Ok(())
}

fn first_and_last() -> Result<Page, Box<dyn Error>> {
    let mut page = page_of_calls("Madsen and Zertchaninov, section 4.2");
    page.push(AS_PRINTED);
    page.push("## With the settings that served the authors best");
    with_settings(&mut page, FUNCTIONS.iter().map(|f| (f.file, f.tuned.0, f.tuned.1, f.tuned.2)))?;
    page.push("## With uniform settings: 2n + 1 starts, no lower estimate, no fast split");
    with_uniform_settings(&mut page)?;
    let flags = "--method madsen-zertchaninov --jitter false";
    first_box(&mut page, "with uniform settings", "box-betts", as_printed(), flags)?;
    Ok(page)
}

fn parameters() -> Result<Page, Box<dyn Error>> {
    let mut page = page_of_calls("Madsen and Zertchaninov, section 4.3");
    page.push(AS_PRINTED);
    with_settings(&mut page, PARAMETERS)?;
    let flags = "--method madsen-zertchaninov --jitter false --starts 2";
    first_box(&mut page, "with 2 starts", "shubert", as_printed().regular_starts(2), flags)?;
    Ok(page)
}

fn baselines() -> Result<Page, Box<dyn Error>> {
    let methods = [
        ("default", Method::default()),
        ("paper, 3", Method::BranchAndBound(Branching::uniform())),
        ("paper, 2.2", Method::Stochastic(Branching::uniform())),
        ("random", Method::Random),
        ("annealing", Method::Annealing),
        ("adaptive", Method::AdaptiveAnnealing),
        ("MLSL", Method::SingleLinkage),
    ];
    let mut page = Page::new("Black-box branch and bound against the baselines");
    page.push(format!(
        "Evaluations, finite differences included, up to the first value within 1e-4 max(1, |f*|) of\n\
         the minimum f*. Medians over {SEEDS} seeds; `-` means that half the runs or more did not get\n\
         there within {BUDGET}. The paper's methods, of its sections 3 and 2.2, have uniform settings\n\
         with jitter. The paper has no such table."
    ));
    let mut grid = Grid::new(["function"].into_iter().chain(methods.map(|(name, _)| name)));
    for (section, file) in all_functions() {
        let subject = Subject::read(file)?;
        let counts = page.timed(file, || {
            methods.map(|(_, method)| or_dash(subject.evaluations_to_minimum(method)))
        });
        grid.row([format!("{section} {file}")].into_iter().chain(counts));
    }
    page.push(grid);
    let (evaluations, value) = Subject::read("box-betts")?
        .arrival(Method::default(), 0)
        .ok_or("box-betts was not solved")?;
    page.command(
        "the default on box-betts with one seed",
        &format!(
            "explore testdata/papers/box-betts.bch --no-gradient --seed 0 --max-evals {evaluations}"
        ),
        &[("best_value", &value)],
    );
    Ok(page)
}
