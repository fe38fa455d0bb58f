//! Van Iwaarden (1996): plain branch and bound against Back-Boxing.

use super::agreement::or_dash;
use super::search::{Case, Fallible, claim, is_finished, until_narrow};
use super::{Grid, Page};
use infimum_bound::Method;
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox, Number};
use infimum_optimize::{Order, Solution, Status, papers};

/// In place of the thesis's four hours.
const BUDGET: u64 = 250_000;
/// For the problems on which a box costs far more.
const SMALL_BUDGET: u64 = 20_000;
const COSTLY: [&str; 4] = ["kowalik", "holzman", "rosenbrock-pairs-16", "rosenbrock-pairs-32"];
const TOLERANCES: [f64; 3] = [1e-5, 1e-10, 1e-15];
const DIMENSIONS: [usize; 5] = [2, 4, 8, 16, 32];

/// The files of section 4.1, in its order.
#[rustfmt::skip]
const PROBLEMS: [&str; 35] = [
    "rosenbrock-pairs-2", "rosenbrock-chain-4", "six-hump-camel", "levy3", "levy5", "beale",
    "booth", "matyas", "branin", "rastrigin", "griewank-2", "exp2", "treccani", "three-hump-camel",
    "branin2", "chichinadze", "price", "mccormick", "schwefel-3.2", "levy8", "hartman-3",
    "shekel-5", "shekel-7", "shekel-10", "colville", "hartman-6", "sum-squares-4", "powell",
    "dixon-price-5", "goldstein-price", "griewank-10", "schwefel-3.1", "kowalik", "holzman",
    "holzman-quartic-4",
];

/// The problems with a minimizer whose Hessian is singular, so that no box around it is proved convex.
const SINGULAR: [&str; 3] = ["price", "powell", "holzman-quartic-4"];
/// Those on which rounding errors in the gradient keep Newton steps from reaching a tolerance.
const NOISY_AT_1E_15: [&str; 5] = ["levy3", "branin", "exp2", "branin2", "chichinadze"];
const NOISY_FROM_1E_10: &str = "holzman";
/// Those on which Back-Boxing does not end within its budget.
const UNSOLVED: [&str; 3] = ["kowalik", "rosenbrock-pairs-16", "rosenbrock-pairs-32"];

/// By their names in the command.
const ORDERS: [(&str, Order); 8] = [
    ("best-bound", Order::BestBound),
    ("worst-bound", Order::WorstBound),
    ("least-upper-bound", Order::LeastUpperBound),
    ("greatest-upper-bound", Order::GreatestUpperBound),
    ("least-volume", Order::LeastVolume),
    ("volume", Order::Volume),
    ("depth", Order::Depth),
    ("breadth", Order::Breadth),
];

pub fn problems() -> Fallible<Page> {
    let cases = PROBLEMS.into_iter().map(Case::read).chain([lopsided_griewank()]);
    table(
        "the 35 problems, and Griewank 10 on [-600, 6000]",
        &cases.collect::<Fallible<Vec<Case>>>()?,
    )
}

/// Section 5.2: on this box no cut passes through the minimizer.
fn lopsided_griewank() -> Fallible<Case> {
    let case =
        Case::read_edited("griewank-10", |text| text.replace("[-600, 600]", "[-600, 6000]"))?;
    Ok(Case { name: "griewank-10 to 6000".to_owned(), ..case })
}

/// Section 5.1: plain branch and bound under each order of the list.
pub fn orders() -> Fallible<Page> {
    let mut page = Page::new("Van Iwaarden (1996), section 5.1: the order of the list");
    page.push(format!(
        "Boxes examined by plain branch and bound until none is wider than 1e-5, on the problems in two\n\
         variables. A dash: not ended by {BUDGET} boxes. The thesis prints no figures for this, so no\n\
         cell can be compared. It finds the least lower bound best in general. The order matters only\n\
         until a local search has found the minimum."
    ));
    let mut grid = Grid::new(["problem"].into_iter().chain(ORDERS.map(|(name, _)| name)));
    let mut shown = None;
    for name in PROBLEMS {
        let case = Case::read(name)?;
        if case.problem.variables().len() != 2 {
            continue;
        }
        let mut boxes = [None; ORDERS.len()];
        for (cell, (label, order)) in boxes.iter_mut().zip(ORDERS) {
            let algorithm = papers::moore_skelboe(Method::Natural).order(order);
            let solver = until_narrow(algorithm, TOLERANCES[0], BUDGET);
            let solution = page.timed(format!("{name} {label}"), || case.solve(&solver))?;
            *cell = is_finished(&solution).then_some(solution.counts.boxes);
        }
        let least = boxes.into_iter().flatten().min();
        claim(
            least.is_some() && boxes[0] == least,
            &format!("on {name}, no order beats the least lower bound"),
        )?;
        shown = if name == "levy5" { boxes[2] } else { shown };
        grid.row([name.to_owned()].into_iter().chain(boxes.map(or_dash)));
    }
    page.push(grid);
    page.command(
        "levy5 under the least upper bound",
        "solve testdata/papers/levy5.bch --algorithm moore-skelboe --order least-upper-bound --until-width 1e-5 --threads 1",
        &[("stats.boxes", &or_dash(shown))],
    );
    Ok(page)
}

pub fn dimensions() -> Fallible<Page> {
    let rosenbrock = DIMENSIONS.map(|n| Case::read(&format!("rosenbrock-pairs-{n}")));
    let cases: Fallible<Vec<Case>> =
        rosenbrock.into_iter().chain(DIMENSIONS.map(sum_of_squares)).collect();
    table("growth with the dimension", &cases?)
}

/// Problem 27.
fn sum_of_squares(dimension: usize) -> Fallible<Case> {
    let problem = Problem::minimize(vec![Interval::new(-10.0, 10.0); dimension], |x| {
        (1..dimension).fold(x[0].sqr(), |sum, i| sum + x[i].sqr() * (i + 1) as f64)
    })?;
    let (name, origin) =
        (format!("sum-squares-{dimension}"), IntervalBox::point(&vec![0.0; dimension]));
    Ok(Case { name, problem, minimum: Interval::ZERO, minimizers: vec![origin] })
}

fn table(title: &str, cases: &[Case]) -> Fallible<Page> {
    let mut page = Page::new(&format!("Van Iwaarden (1996): {title}"));
    page.push(format!(
        "Boxes examined / boxes left when none is wider than the tolerance, for plain branch and bound\n\
         and for Back-Boxing (BB). Our copy of the thesis ends before its data, so no cell can be compared.\n\n\
         - A dash: not ended by {BUDGET} boxes, or by {SMALL_BUDGET} on {}.\n\
         - A tilde: ended with a wider box, whose ends are adjacent binary64 numbers.\n\
         - Derivatives: enclosures of the gradient or the Hessian at 1e-10, with those of Grow Box.",
        COSTLY.join(", ")
    ));
    let columns =
        ["plain", "BB"].map(|name| TOLERANCES.map(|tolerance| format!("{name} {tolerance:e}")));
    let first = ["problem", "minimizers"].map(str::to_owned);
    let last = ["derivatives: plain / BB".to_owned()];
    let mut grid = Grid::new(first.into_iter().chain(columns.concat()).chain(last));
    let mut shown = None;
    for case in cases {
        let plain = searches(&mut page, case, "plain", papers::moore_skelboe)?;
        let boxing = searches(&mut page, case, "BB", papers::back_boxing)?;
        let derivatives = [&plain, &boxing].map(|ended| {
            ended.get(1).map_or("-".to_owned(), |one| {
                (one.counts.gradients + one.counts.hessians).to_string()
            })
        });
        let cells = [&plain, &boxing].map(|ended| [0, 1, 2].map(|index| cell(ended.get(index))));
        let first = [case.name.clone(), case.minimizers.len().to_string()];
        grid.row(first.into_iter().chain(cells.concat()).chain([derivatives.join(" / ")]));
        check_claims(case, &plain, &boxing)?;
        shown = shown.or(boxing.first().map(|one| (&case.name, one.counts.boxes, one.boxes_left)));
    }
    page.push(grid);
    let (name, boxes, left) = shown.ok_or("Back-Boxing ended on no problem")?;
    page.command(
        &format!("Back-Boxing on {name} at 1e-5"),
        &format!("solve testdata/papers/{name}.bch --algorithm back-boxing --until-width 1e-5 --threads 1"),
        &[("stats.boxes", &boxes), ("stats.boxes_left", &left)],
    );
    Ok(page)
}

/// What `docs/papers.md` says of Back-Boxing, exceptions included.
fn check_claims(case: &Case, plain: &[Solution], boxing: &[Solution]) -> Fallible<()> {
    let Case { name, minimizers, .. } = case;
    let claim = |holds: bool, text: &str| claim(holds, &format!("on {name}, {text}"));
    let is_in = |list: &[&str]| list.contains(&name.as_str());
    if is_in(&UNSOLVED) {
        return claim(plain.is_empty() && boxing.is_empty(), "neither search ends");
    }
    // For each tolerance: the search ends with one box per minimizer, and as much work as at 1e-5.
    let is_flat = [0, 1, 2].map(|index| {
        boxing.get(index).is_some_and(|one| {
            one.counts.boxes == boxing[0].counts.boxes && one.boxes_left == minimizers.len()
        })
    });
    let expected = match name.as_str() {
        _ if is_in(&SINGULAR) => [false; 3],
        NOISY_FROM_1E_10 => [true, false, false],
        _ => [true, true, !is_in(&NOISY_AT_1E_15)],
    };
    claim(is_flat == expected, &format!("Back-Boxing is flat and sharp as in {expected:?}"))?;
    claim(boxing.len() >= plain.len().max(1), "Back-Boxing ends wherever plain search does")?;
    let reaches = |one: &Solution| one.status == Status::Optimal;
    let keeps_up =
        plain.iter().zip(boxing).all(|(plain, boxing)| reaches(boxing) || !reaches(plain));
    claim(keeps_up, "Back-Boxing reaches each tolerance that plain search reaches")
}

/// The searches that ended. After one that did not, the finer tolerances are not tried.
fn searches(
    page: &mut Page,
    case: &Case,
    name: &str,
    algorithm: fn(Method) -> infimum_optimize::Algorithm,
) -> Fallible<Vec<Solution>> {
    let budget = if COSTLY.contains(&case.name.as_str()) { SMALL_BUDGET } else { BUDGET };
    let mut ended: Vec<Solution> = Vec::new();
    for tolerance in TOLERANCES {
        let solver = until_narrow(algorithm(Method::Natural), tolerance, budget);
        let solution =
            page.timed(format!("{} {name} {tolerance:e}", case.name), || case.solve(&solver))?;
        if !is_finished(&solution) {
            break;
        }
        ended.push(solution);
    }
    Ok(ended)
}

fn cell(solution: Option<&Solution>) -> String {
    solution.map_or("-".to_owned(), |solution| {
        let mark = if solution.status == Status::Optimal { "" } else { "~" };
        format!("{} / {}{mark}", solution.counts.boxes, solution.boxes_left)
    })
}
