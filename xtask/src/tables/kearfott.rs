//! Kearfott (1992), tables 1 to 3.

use super::agreement::{Agreement, beside, time_ratios};
use super::search::{Case, Fallible, claim, is_finished, until_narrow};
use super::{Grid, Page};
use infimum_bound::Method;
use infimum_optimize::papers::{self, Strategy, Tally};

const COUNTERS: [&str; 7] = ["DM", "NFT", "NGCR", "NJR", "NGCN", "NPHI", "NBIS"];
const HESSIAN_ROWS: usize = 3;
const NEWTON_COMPONENTS: usize = 4;
const BISECTIONS: usize = 6;
type Row = [u64; 7];

/// Strategy 1 on each problem.
const BY_PROBLEM: [Row; 11] = [
    [1, 3, 8, 2, 6, 7, 0],
    [4, 10, 38, 10, 22, 22, 3],
    [9, 61, 507, 174, 447, 108, 32],
    [14, 82, 908, 312, 924, 146, 44],
    [15, 90, 1283, 425, 1570, 171, 56],
    [20, 109, 1877, 618, 2574, 208, 69],
    [21, 138, 2697, 917, 4165, 254, 81],
    [33, 143, 3325, 1080, 5584, 277, 94],
    [39, 2321, 21458, 9234, 27164, 3025, 497],
    [5, 62, 418, 146, 521, 100, 27],
    [16, 432, 5954, 1712, 2252, 1086, 419],
];

/// The sums over all problems. The NFT of strategy 2 is misprinted as 2675: tables 1 and 3 give
/// 3451 + (2545 - 2321).
const BY_STRATEGY: [Row; 4] = [
    [177, 3451, 38473, 14630, 45229, 5404, 1322],
    [177, 3675, 40290, 15526, 47850, 5638, 1326],
    [213, 2245, 32007, 9392, 43784, 5069, 1954],
    [177, 3735, 40771, 15766, 48506, 5699, 1327],
];

/// Each strategy on problems 9, 10 and 11.
const SIGNIFICANT: [Row; 12] = [
    [39, 2321, 21458, 9234, 27164, 3025, 497],
    [39, 2545, 23278, 10130, 29788, 3259, 501],
    [73, 1175, 15123, 4502, 22012, 2457, 1017],
    [39, 2621, 23895, 10434, 30700, 3337, 503],
    [5, 62, 418, 146, 521, 100, 27],
    [5, 62, 415, 146, 518, 100, 27],
    [5, 52, 382, 103, 397, 100, 36],
    [5, 46, 279, 82, 262, 83, 26],
    [16, 432, 5954, 1712, 2252, 1086, 419],
    [16, 432, 5954, 1712, 2252, 1086, 419],
    [18, 531, 7636, 2100, 10500, 1471, 525],
    [16, 432, 5954, 1712, 2252, 1086, 419],
];

/// The seconds of each strategy on problems 9, 10 and 11, and on all problems.
const SECONDS: [(&str, [f64; 4]); 4] = [
    ("9", [35.6, 38.1, 17.5, 40.1]),
    ("10", [0.8, 0.8, 0.6, 0.5]),
    ("11", [34.3, 33.7, 35.3, 34.4]),
    ("all", [375.1, 374.0, 291.6, 378.8]),
];
/// The index of strategy 3.
const INVERSE_MIDPOINT: usize = 2;

/// What one search took.
#[derive(Clone, Copy, Default)]
struct Run {
    row: Row,
    rows_solved: u64,
    seconds: f64,
}

pub fn tables() -> Fallible<Page> {
    let mut page = Page::new("Kearfott (1992), tables 1 to 3");
    page.push(
        "Searches until no box is wider than 1e-3. Published figures are in brackets.\n\n\
         - DM: the most boxes in the list\n\
         - NFT: boxes peeled or given to the interval Newton method\n\
         - NGCR, NGCN: gradient components enclosed for their range, and for Gauss-Seidel\n\
         - NJR: Hessian rows enclosed\n\
         - NPHI: enclosures of the objective, over a box or at a point\n\
         - NBIS: bisections\n\n\
         The strategies are 1: away from the face, 2: width-optimal, 3: inverse midpoint,\n\
         4: toward the face.\n\n\
         Setting: NGCN counts the reduced gradient once for each sweep, and again for each row solved.\n\
         The NFT of strategy 2 in table 2 is corrected from the printed 2675.",
    );
    let cases: Vec<Case> = (1..=11)
        .map(|number| Case::read(&format!("kearfott-{number}")))
        .collect::<Fallible<_>>()?;
    let mut ours = [[Run::default(); 4]; 11];
    for (case, runs) in cases.iter().zip(&mut ours) {
        for (run, strategy) in runs.iter_mut().zip(Strategy::ALL) {
            *run = search(&mut page, case, strategy)?;
        }
    }
    let sum = |strategy: usize| {
        std::array::from_fn(|i| ours.iter().map(|runs| runs[strategy].row[i]).sum())
    };
    let by_problem =
        (0..11).map(|index| ((index + 1).to_string(), ours[index][0].row, BY_PROBLEM[index]));
    page.push("## Table 1: strategy 1");
    compare(&mut page, "problem", by_problem.chain([("total".to_owned(), sum(0), BY_STRATEGY[0])]));
    page.push("## Table 2: sums over all problems");
    compare(&mut page, "strategy", (0..4).map(|i| ((i + 1).to_string(), sum(i), BY_STRATEGY[i])));
    page.push("## Table 3: the significant problems");
    let significant = SIGNIFICANT.into_iter().enumerate().map(|(index, published)| {
        let (problem, strategy) = (8 + index / 4, index % 4);
        (format!("{}, {}", problem + 1, strategy + 1), ours[problem][strategy].row, published)
    });
    compare(&mut page, "problem, strategy", significant);
    gains(&mut page, &cases, &ours)?;
    times(&mut page, &ours);
    page.command(
        "NBIS for problem 9, strategy 3",
        "solve testdata/papers/kearfott-9.bch --algorithm kearfott --preconditioner inverse-midpoint --until-width 1e-3 --threads 1",
        &[("stats.cuts", &ours[8][INVERSE_MIDPOINT].row[BISECTIONS])],
    );
    Ok(page)
}

/// Sets the two problems on which the preconditioners matter beside a search with no Newton step.
fn gains(page: &mut Page, cases: &[Case], ours: &[[Run; 4]]) -> Fallible<()> {
    let mut grid = Grid::new([
        "problem",
        "NBIS: no Gauss-Seidel",
        "strategy 3",
        "strategy 2",
        "rows solved: strategy 3",
        "strategy 2",
    ]);
    for (number, least_gain) in [(9, 5), (11, 20)] {
        let (case, runs) = (&cases[number - 1], &ours[number - 1]);
        let without = search(page, case, Strategy::NoGaussSeidel)?.row[BISECTIONS];
        let printed = |strategy: usize| SIGNIFICANT[4 * (number - 9) + strategy];
        let bisections =
            |strategy: usize| beside(runs[strategy].row[BISECTIONS], printed(strategy)[BISECTIONS]);
        let solved = |strategy: usize| {
            let (run, printed) = (runs[strategy], printed(strategy));
            let theirs = (printed[NEWTON_COMPONENTS] - printed[HESSIAN_ROWS])
                / case.problem.variables().len() as u64;
            beside(
                format!("{}%", 100 * run.rows_solved / run.row[HESSIAN_ROWS]),
                format!("{}%", 100 * theirs / printed[HESSIAN_ROWS]),
            )
        };
        let cells = [INVERSE_MIDPOINT, 1]
            .map(bisections)
            .into_iter()
            .chain([INVERSE_MIDPOINT, 1].map(solved));
        grid.row([number.to_string(), without.to_string()].into_iter().chain(cells));
        let [first, second, inverse, fourth] = runs.map(|run| run.row[BISECTIONS]);
        let text = format!(
            "the LP preconditioners need {least_gain} times fewer bisections on problem {number}"
        );
        claim(least_gain * first.max(second).max(fourth) <= inverse, &text)?;
        let text =
            format!("the inverse midpoint saves under 5% of the bisections on problem {number}");
        claim(20 * without.saturating_sub(inverse) < without, &text)?;
    }
    page.push(
        "## What the Newton step gains\n\n\
         Rows solved are a share of NJR. His are (NGCN - NJR) / n.",
    );
    page.push(grid);
    Ok(())
}

fn times(page: &mut Page, ours: &[[Run; 4]]) {
    let mut grid = Grid::new(["problem", "strategy 1", "2", "3", "4"]);
    for ((name, printed), runs) in
        SECONDS.into_iter().zip([&ours[8..9], &ours[9..10], &ours[10..], ours])
    {
        let seconds = |strategy: usize| Some(runs.iter().map(|runs| runs[strategy].seconds).sum());
        let ratio = |strategy: usize| {
            let pair = [strategy, INVERSE_MIDPOINT];
            time_ratios(pair.map(seconds), pair.map(|strategy| Some(printed[strategy])))
        };
        grid.row([name.to_owned()].into_iter().chain((0..4).map(ratio)));
    }
    page.push_ratios("strategy 3", grid);
}

fn search(page: &mut Page, case: &Case, strategy: Strategy) -> Fallible<Run> {
    let tally = Tally::default();
    let solver =
        until_narrow(papers::kearfott_counted(Method::Natural, strategy, &tally), 1e-3, 100_000);
    let solution = page.timed(format!("{} {strategy:?}", case.name), || case.solve(&solver))?;
    claim(is_finished(&solution), "every search ends")?;
    let (own, counts) = (tally.counters(), solution.counts);
    let row = [
        own.longest_list,
        own.newton_calls,
        own.range_components,
        own.hessian_rows,
        own.newton_components,
        counts.values + counts.points,
        counts.cuts,
    ];
    Ok(Run { row, rows_solved: own.rows_solved, seconds: page.latest_seconds() })
}

/// Adds a table of our rows beside the published ones.
fn compare(page: &mut Page, first: &str, rows: impl Iterator<Item = (String, Row, Row)>) {
    let mut grid = Grid::new([first].into_iter().chain(COUNTERS));
    let mut agreement = Agreement::default();
    for (name, ours, published) in rows {
        let cells = ours
            .into_iter()
            .zip(published)
            .map(|(ours, published)| agreement.cell(ours, published));
        grid.row([name].into_iter().chain(cells));
    }
    page.push(grid);
    page.push(agreement);
}
