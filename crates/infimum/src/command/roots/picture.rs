//! `--plot` of a search for roots.

use crate::command::drive;
use crate::expr::Relation;
use crate::plot::{PlotError, SearchPlot};
use crate::roots::Reason;
use crate::{Interval, Problem, Roots};

/// The tests that remove a box, the most common first, so that each keeps its colour.
const TESTS: [&str; 3] = ["contraction", "Newton", "no root"];

/// Draws one variable, or a `pair`. With more, the discarded boxes are those in the slice through
/// one box of the answer, and all boxes of the answer are projected on that.
pub fn draw(
    problem: &Problem,
    pair: Option<(usize, usize)>,
    answer: &Roots,
) -> Result<String, PlotError> {
    let domain = problem.outer_box();
    let shown: Vec<usize> = pair.map_or((0..domain.len().min(2)).collect(), |(x, y)| vec![x, y]);
    let project = |sides: &[Interval]| Vec::from_iter(shown.iter().map(|&at| sides[at]));
    let mut plot = SearchPlot::new(&project(&domain))
        .title(&title(answer))
        .names(shown.iter().map(|&at| problem.variables()[at].name()))
        .of_roots();
    let equation = problem.constraints().iter().find(|one| one.relation == Relation::Equal);
    if let (1, Some(equation)) = (domain.len(), equation) {
        plot = plot.function(drive::sampler(problem, equation.body));
    }
    let through = answer.roots.iter().find(|root| root.unique).or(answer.roots.first());
    let point = through.map_or(&domain, |root| &root.region).mid();
    if domain.len() > 2 {
        let place = if through.is_some() { "one box of the answer" } else { "the middle" };
        plot = plot.note(&format!("The answer is projected on a slice through {place}."));
    }
    // A box that a block has discarded holds no root, whatever the other variables are.
    for test in TESTS {
        for block in answer.trace.iter().flatten() {
            let place = |variable: &usize| shown.iter().position(|one| one == variable);
            let places: Vec<Option<usize>> = block.variables.iter().map(place).collect();
            if places.iter().all(Option::is_none) {
                continue;
            }
            for discarded in block.discarded.iter().filter(|one| test_name(one.reason) == test) {
                let (mut flat, mut is_in_slice) = (project(&domain), true);
                for ((&side, &variable), place) in
                    discarded.sides.iter().zip(&block.variables).zip(&places)
                {
                    match *place {
                        Some(place) => flat[place] = side,
                        None => is_in_slice &= side.contains(point[variable]),
                    }
                }
                if is_in_slice {
                    plot = plot.removed(test, &flat);
                }
            }
        }
    }
    for root in &answer.roots {
        let flat = project(&root.region);
        plot = if root.unique { plot.root(&flat) } else { plot.remaining(&flat) };
    }
    plot.svg()
}

fn title(answer: &Roots) -> String {
    let proved = answer.roots.iter().filter(|root| root.unique).count();
    let roots = if proved == 1 { "root" } else { "roots" };
    let end = if answer.limit.is_some() { ", at a limit" } else { "" };
    match answer.roots.len() - proved {
        0 if proved == 0 => "There is no root".to_owned(),
        0 => format!("Exactly {proved} {roots}"),
        1 => format!("{proved} {roots} proved, and 1 undecided box{end}"),
        open => format!("{proved} {roots} proved, and {open} undecided boxes{end}"),
    }
}

fn test_name(reason: Reason) -> &'static str {
    match reason {
        Reason::Infeasible => TESTS[2],
        Reason::Newton => TESTS[1],
        _ => TESTS[0],
    }
}
