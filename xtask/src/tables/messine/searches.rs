//! Tables 2 and 3: Ichida and Fujii's algorithm with each inclusion function.

use super::binary32;
use super::published::{AFFINE, Printed, Published, SIMPLEX_WITH_QF, STANDARD};
use crate::tables::agreement::{Agreement, beside, or_dash, time_ratios};
use crate::tables::search::{Case, Fallible, claim, is_finished, until_narrow};
use crate::tables::{Grid, Page};
use infimum_bound::{Expansion, Gradient, Method};
use infimum_optimize::papers;

/// The paper's limit.
const ITERATIONS: u64 = 100_000;
/// Each iteration examines two boxes.
const BUDGET: u64 = 2 * ITERATIONS;
/// The share of each table's cells that `docs/papers.md` says agree in binary32.
const LEAST_AGREEMENT: f64 = 0.75;
/// The indices of f4 and f6.
const F4: usize = 3;
const F6: usize = 5;
/// The minimizer of f6 lies on the lower face of this variable.
const X3: usize = 2;

/// The iterations and the boxes left, if the search ended.
type Cell = Option<[u64; 2]>;
type Methods = [(&'static str, Method); 4];

pub fn standard() -> Fallible<Page> {
    use Method::{Baumann, MeanValue, Natural, Simplex};
    let methods = [("NE", Natural), ("T1", MeanValue), ("TB", Baumann), ("AS", Simplex)];
    table("table 2: standard inclusion functions", methods, &STANDARD)
}

pub fn affine() -> Fallible<Page> {
    use Method::{Af, Af1, Af2, Qf};
    let methods = [("AF", Af), ("AF1", Af1), ("AF2", Af2), ("QF", Qf)];
    let mut page = table("table 3: affine and quadratic forms", methods, &AFFINE)?;
    let (f4, method) = (Function::read(F4)?, Method::Centered(Expansion::Simplex, Gradient::Qf));
    let mut grid = Grid::new(["rounding", "N", "C"]);
    for (name, ours) in
        [("binary32", f4.in_binary32(method)), ("binary64", f4.in_binary64(method)?)]
    {
        let pair = compare(ours, Some(SIMPLEX_WITH_QF), &mut Agreement::default());
        grid.row([name.to_owned()].into_iter().chain(pair));
    }
    page.push("## AS with the gradient in QF, on f4");
    page.push(grid);
    Ok(page)
}

struct Function {
    case: Case,
    width: f64,
}

impl Function {
    fn read(index: usize) -> Fallible<Self> {
        let file = match index {
            F4 => "goldstein-price".to_owned(),
            _ => format!("messine-f{}", index + 1),
        };
        Ok(Self { case: Case::read(&file)?, width: if index == F6 { 1e-3 } else { 1e-4 } })
    }

    fn in_binary32(&self, method: Method) -> Cell {
        binary32::search(&self.case.problem, method, self.width, BUDGET, None)
    }

    fn in_binary64(&self, method: Method) -> Fallible<Cell> {
        let solution =
            self.case.solve(&until_narrow(papers::messine(method), self.width, BUDGET))?;
        Ok(is_finished(&solution).then_some([solution.counts.cuts, solution.boxes_left as u64]))
    }
}

fn table(title: &str, methods: Methods, published: &Published) -> Fallible<Page> {
    let mut page = Page::new(&format!("Messine (2002), {title}"));
    page.push(format!(
        "N: bisections until no box is wider than 1e-4 (1e-3 for f6). C: boxes left.\n\
         Published figures are in brackets. A dash marks a search not ended by {ITERATIONS} bisections.\n\n\
         Setting: the widest box first, and the newest of several such; gradients by forward mode;\n\
         powers of forms multiplied out; no midpoint test on the whole domain."
    ));
    let functions: Vec<Function> = (0..10).map(Function::read).collect::<Fallible<_>>()?;
    emulated(&mut page, &functions, methods, published)?;
    rigorous(&mut page, &functions, methods, published)?;
    Ok(page)
}

fn emulated(
    page: &mut Page,
    functions: &[Function],
    methods: Methods,
    published: &Published,
) -> Fallible<()> {
    let mut ours: Vec<[Cell; 4]> =
        functions.iter().map(|f| methods.map(|(_, method)| f.in_binary32(method))).collect();
    let (mut grid, agreement) = by_function(methods, &ours, published);

    let f6 = &functions[F6];
    let on_face = |method| binary32::search(&f6.case.problem, method, f6.width, BUDGET, Some(X3));
    ours[F6] = methods.map(|(_, method)| on_face(method));
    let mut t1: Vec<Cell> = functions.iter().map(|f| f.in_binary32(Method::MeanValue)).collect();
    t1[F6] = on_face(Method::MeanValue);
    let means: [Cell; 4] = std::array::from_fn(|column| mean(ours.iter().map(|row| row[column])));
    grid.row(row("f6*", ours[F6], published.rows[F6], &mut Agreement::default()));
    grid.row(row("Avg*", means, published.rows[10], &mut Agreement::default()));
    let unit = mean(t1.into_iter());
    let ratios = means.into_iter().zip(published.ratios).flat_map(|(ours, printed)| {
        [0, 1].map(|i| {
            let saved = |(ours, unit): ([u64; 2], [u64; 2])| {
                (100.0 - 100.0 * ours[i] as f64 / unit[i] as f64).round() as i64
            };
            let [ours, printed] = [ours.zip(unit).map(saved), printed.map(|pair| pair[i])]
                .map(|percent| or_dash(percent.map(|percent| format!("{percent}%"))));
            beside(ours, printed)
        })
    });
    grid.row(["Ratio*".to_owned()].into_iter().chain(ratios));

    page.push("## In emulated binary32, widened by one ulp");
    page.push(grid);
    page.push(format!("In the rows f1 to f10, {agreement}"));
    page.push(
        "The starred rows leave the setting: on f6, whose minimizer lies on the face x3 = 1, the\n\
         midpoint test takes the lower end of x3 in place of its middle. Avg is the mean of the\n\
         ten functions with f6*, and Ratio is the share of T1's mean that a method saves.",
    );
    claim(
        agreement.share() >= LEAST_AGREEMENT,
        &format!("three quarters of the cells agree; {agreement}"),
    )
}

fn rigorous(
    page: &mut Page,
    functions: &[Function],
    methods: Methods,
    published: &Published,
) -> Fallible<()> {
    // T1, or AF1.
    let (unit, (unit_name, unit_method)) = (1, methods[1]);
    let mut times = Grid::new([""].into_iter().chain(methods.map(|(name, _)| name)));
    let mut ours = vec![[None; 4]; functions.len()];
    for (index, function) in functions.iter().enumerate() {
        let mut seconds = [None; 4];
        for (column, (name, method)) in methods.into_iter().enumerate() {
            let cell =
                page.timed(format!("f{} {name}", index + 1), || function.in_binary64(method))?;
            (ours[index][column], seconds[column]) = (cell, cell.map(|_| page.latest_seconds()));
        }
        let printed = published.rows[index].map(|cell| cell.map(|(_, seconds, _)| seconds));
        let ratios =
            (0..4).map(|i| time_ratios([seconds[i], seconds[unit]], [printed[i], printed[unit]]));
        times.row([format!("f{}", index + 1)].into_iter().chain(ratios));
    }
    let (grid, agreement) = by_function(methods, &ours, published);
    page.push("## In binary64, as the library runs it");
    page.push(grid);
    page.push(agreement);
    page.push_ratios(&format!("{unit_name} in binary64"), times);
    let [cuts, left] = ours[6][unit].ok_or("the search on f7 did not end")?;
    page.command(
        &format!("{unit_name} on f7"),
        &format!("solve testdata/papers/messine-f7.bch --algorithm messine --bound {unit_method} --until-width 1e-4 --threads 1"),
        &[("stats.cuts", &cuts), ("stats.boxes_left", &left)],
    );
    Ok(())
}

fn by_function(methods: Methods, ours: &[[Cell; 4]], published: &Published) -> (Grid, Agreement) {
    let columns = methods.iter().flat_map(|(name, _)| [format!("{name}: N"), "C".to_owned()]);
    let mut grid = Grid::new([String::new()].into_iter().chain(columns));
    let mut agreement = Agreement::default();
    for (number, (&ours, printed)) in (1..).zip(ours.iter().zip(published.rows)) {
        grid.row(row(&format!("f{number}"), ours, printed, &mut agreement));
    }
    (grid, agreement)
}

fn row(
    name: &str,
    ours: [Cell; 4],
    printed: [Printed; 4],
    agreement: &mut Agreement,
) -> Vec<String> {
    let printed = printed.map(|cell| cell.map(|(iterations, _, left)| [iterations, left]));
    let pairs =
        ours.into_iter().zip(printed).flat_map(|(ours, printed)| compare(ours, printed, agreement));
    [name.to_owned()].into_iter().chain(pairs).collect()
}

fn compare(ours: Cell, printed: Cell, agreement: &mut Agreement) -> [String; 2] {
    [0, 1].map(|i| agreement.cell(ours.map(|pair| pair[i]), printed.map(|pair| pair[i])))
}

/// To the nearest whole number; `None` if some search did not end.
fn mean(column: impl Iterator<Item = Cell>) -> Cell {
    let pairs: Vec<[u64; 2]> = column.collect::<Option<_>>()?;
    let count = pairs.len() as u64;
    Some([0, 1].map(|i| (pairs.iter().map(|pair| pair[i]).sum::<u64>() + count / 2) / count))
}
