//! De Figueiredo, Van Iwaarden and Stolfi (1997): tables 1 to 4 and figures 1 to 4.

mod published;

use super::agreement::{Agreement, beside, time_ratios};
use super::search::{Case, Fallible, claim, is_finished, until_narrow};
use super::{Grid, Page};
use infimum_bound::Method;
use infimum_interval::{Interval, IntervalBox};
use infimum_optimize::{Algorithm, papers};
use infimum_plot::Decompositions;
use published::{BOOTH, Cube, EXP2, GOLDSTEIN_PRICE, LEVY3, Printed, STOPPED};

/// In place of the paper's 15 minutes.
const BUDGET: u64 = 250_000;
const TOLERANCES: [f64; 3] = [1e-3, 1e-6, 1e-9];
const ARITHMETICS: [(&str, Method); 3] =
    [("IA", Method::Natural), ("AA", Method::Af), ("AAIA", Method::Hybrid)];
type Variant = (&'static str, fn(Method) -> Algorithm);
const VARIANTS: [Variant; 3] = [
    ("pure", papers::figueiredo_pure),
    ("gradient test", papers::figueiredo),
    ("Back-Boxing", papers::figueiredo_back_boxing),
];
/// The figures' tolerance, as a share of the domain's width.
const FIGURE_TOLERANCE: f64 = 0.000_625;
/// The half-width of a figure's magnified window, in tolerances.
const DETAIL_RADIUS: f64 = 20.0;

pub fn booth() -> Fallible<Page> {
    Ok(table(1, "Booth", "booth", &BOOTH)?.0)
}

pub fn exp2() -> Fallible<Page> {
    Ok(table(2, "Exp2", "exp-quadratic", &EXP2)?.0)
}

pub fn goldstein_price() -> Fallible<Page> {
    let (page, cells) = table(3, "Goldstein-Price", "goldstein-price", &GOLDSTEIN_PRICE)?;
    for same_tolerance in cells.chunks(9).take(2) {
        let [ia, aa, hybrid] = [0, 3, 6].map(|pure| same_tolerance[pure].ours.left);
        claim(ia > 2000, "pure search leaves thousands of boxes with IA")?;
        claim([aa, hybrid] == [8, 8], "pure search leaves 8 boxes with AA or the hybrid")?;
    }
    Ok(page)
}

pub fn levy3() -> Fallible<Page> {
    Ok(table(4, "Levy3", "levy3", &LEVY3)?.0)
}

/// What one search of ours did.
#[derive(Clone, Copy)]
struct Outcome {
    examined: u64,
    /// Without the boxes that the gradient test moved to a face. The paper's test drops those.
    left: u64,
    ended: bool,
}

/// One search of a table.
struct Cell {
    /// Its tolerance, arithmetic and variant.
    names: [String; 3],
    ours: Outcome,
    seconds: f64,
    printed: Printed,
}

impl Cell {
    fn left(&self) -> String {
        let star = |ended: bool| if ended { "" } else { "*" };
        let (ours, (seconds, left)) = (self.ours, self.printed);
        beside(
            format!("{}{}", ours.left, star(ours.ended)),
            format!("{left}{}", star(seconds != STOPPED)),
        )
    }
}

fn search(case: &Case, algorithm: Algorithm, tolerance: f64) -> Fallible<Outcome> {
    let solver = until_narrow(algorithm, tolerance, BUDGET);
    let solution = case.solve(&solver)?;
    // A box that is no more than a face is a cluster of its own.
    let domain = case.problem.outer_box();
    let is_face = |(side, whole): (&Interval, &Interval)| {
        side.is_point() && [whole.lo(), whole.hi()].contains(&side.lo())
    };
    let on_faces =
        solution.minimizers.iter().filter(|one| one.region.iter().zip(domain.iter()).any(is_face));
    let left = (solution.boxes_left - on_faces.count()) as u64;
    Ok(Outcome { examined: solution.counts.boxes, left, ended: is_finished(&solution) })
}

/// By tolerance, then arithmetic, then variant.
fn cells(page: &mut Page, case: &Case, published: &Cube<Printed>) -> Fallible<Vec<Cell>> {
    let mut cells = Vec::new();
    for (tolerance, published) in TOLERANCES.into_iter().zip(published) {
        for ((arithmetic, method), published) in ARITHMETICS.into_iter().zip(published) {
            for ((variant, algorithm), &printed) in VARIANTS.into_iter().zip(published) {
                let names = [format!("{tolerance:e}"), arithmetic.to_owned(), variant.to_owned()];
                let ours =
                    page.timed(names.join(" "), || search(case, algorithm(method), tolerance))?;
                let seconds = page.latest_seconds();
                cells.push(Cell { names, ours, seconds, printed });
            }
        }
    }
    Ok(cells)
}

fn table(
    number: u8,
    title: &str,
    file: &str,
    published: &Cube<Printed>,
) -> Fallible<(Page, Vec<Cell>)> {
    let case = Case::read(file)?;
    let mut page = Page::new(&format!("De Figueiredo et al. (1997), table {number}: {title}"));
    page.push(format!(
        "Boxes examined, and boxes left when none is wider than the tolerance, on `{file}.bch`.\n\
         Published figures are in brackets. A star marks a search that was stopped:\n\
         ours after {BUDGET} boxes, the paper's after 15 minutes.\n\n\
         Setting: the least lower bound first; local searches count only if they end inside the domain;\n\
         gradients by forward mode; Back-Boxing only where the Hessian is diagonally dominant. A box\n\
         that the gradient test moves to a face is not counted as left, since the paper's test drops it."
    ));
    let cells = cells(&mut page, &case, published)?;
    check_back_boxing(&case, &cells)?;
    let columns =
        VARIANTS.iter().flat_map(|(name, _)| [format!("{name}: examined"), "left".into()]);
    let mut grid =
        Grid::new(["tolerance".to_owned(), "bound".to_owned()].into_iter().chain(columns));
    for row in cells.chunks(3) {
        let counts = row.iter().flat_map(|cell| [cell.ours.examined.to_string(), cell.left()]);
        grid.row(row[0].names[..2].iter().cloned().chain(counts));
    }
    page.push(grid);
    page.push(format!("Of the boxes left where the paper's search ended,\n{}", agreement(&cells)));
    page.push_ratios("the gradient test with IA at the same tolerance", times(&cells));
    page.command(
        "the pure search with AAIA at 1e-3",
        &format!("solve testdata/papers/{file}.bch --algorithm figueiredo-pure --bound hybrid --until-width 1e-3 --threads 1"),
        &[("stats.boxes", &cells[6].ours.examined), ("stats.boxes_left", &cells[6].ours.left)],
    );
    page.figure(&format!("figueiredo-{number}"), figure(&case, title)?);
    Ok((page, cells))
}

/// What `docs/papers.md` says of Back-Boxing, from 1e-6 to 1e-9.
fn check_back_boxing(case: &Case, cells: &[Cell]) -> Fallible<()> {
    // The Hessian at the minimizer of Exp2 is not strictly diagonally dominant.
    let applies = case.name != "exp-quadratic";
    for arithmetic in 0..3 {
        let [middle, fine] = [1, 2].map(|tolerance| cells[9 * tolerance + 3 * arithmetic + 2].ours);
        let is_flat = fine.examined == middle.examined && fine.left == case.minimizers.len() as u64;
        claim(
            is_flat == applies,
            "but on Exp2, Back-Boxing's work is flat, with one box per minimizer",
        )?;
    }
    Ok(())
}

fn agreement(cells: &[Cell]) -> Agreement {
    let mut agreement = Agreement::default();
    for cell in cells.iter().filter(|cell| cell.printed.0 != STOPPED) {
        let Outcome { left, ended, .. } = cell.ours;
        agreement.cell(ended.then_some(left), cell.printed.1);
    }
    agreement
}

fn times(cells: &[Cell]) -> Grid {
    let mut grid =
        Grid::new(["tolerance", "bound"].into_iter().chain(VARIANTS.map(|(name, _)| name)));
    let ours = |cell: &Cell| cell.ours.ended.then_some(cell.seconds);
    let printed = |cell: &Cell| Some(cell.printed.0).filter(|&seconds| seconds != STOPPED);
    for same_tolerance in cells.chunks(9) {
        let unit = &same_tolerance[1];
        for row in same_tolerance.chunks(3) {
            let ratios = row
                .iter()
                .map(|cell| time_ratios([cell, unit].map(ours), [cell, unit].map(printed)));
            grid.row(row[0].names[..2].iter().cloned().chain(ratios));
        }
    }
    grid
}

fn figure(case: &Case, title: &str) -> Fallible<String> {
    let domain = case.problem.outer_box();
    let tolerance = FIGURE_TOLERANCE * domain.width();
    let plane = |sides: &IntervalBox| [sides[0], sides[1]];
    let reach = Interval::new(-1.0, 1.0) * (DETAIL_RADIUS * tolerance);
    let mut figure = Decompositions::new(plane(&domain))
        .title(&format!("{title}: the boxes of the gradient test, down to 0.0625% of the domain"))
        .labels("x", "y")
        .highlight()
        .detail(plane(&case.minimizers[0]).map(|side| side + reach));
    for (name, method) in ARITHMETICS {
        let solver = until_narrow(papers::figueiredo(method), tolerance, BUDGET);
        let trace = case.solve(&solver.trace(true))?.trace.unwrap_or_default();
        let (discarded, remaining) = (&trace.discarded, &trace.remaining);
        let caption = format!("{name}: {} discarded, {} left", discarded.len(), remaining.len());
        let discarded = discarded.iter().map(|one| plane(&one.sides));
        figure = figure.panel(&caption, discarded, remaining.iter().map(plane));
    }
    Ok(figure.svg())
}
