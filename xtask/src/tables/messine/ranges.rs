//! Table 1: the lower bounds of random polynomials.

use crate::tables::agreement::{Agreement, beside, time_ratios};
use crate::tables::search::{Fallible, claim};
use crate::tables::{Grid, Page};
use infimum_affine::{self as forms, Affine};
use infimum_bound::Method::{self, *};
use infimum_bound::{Conventions, Expansion as E, Gradient as G, Inclusion};
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Interval, Number};
use infimum_optimize::papers::messine_conventions;

const POLYNOMIALS: u32 = 10_000;
const WIDTHS: [f64; 7] = [10.0, 5.0, 1.0, 0.5, 0.1, 0.05, 0.01];
/// From this column on, the shift between two samples is more than 5% of a mean.
const FIRST_NARROW: usize = 4;
/// The decimals that the paper prints at each width.
const DECIMALS: [usize; 7] = [2, 3, 3, 4, 4, 4, 6];

/// The powers of `x` and `y` in each term but the constant.
#[rustfmt::skip]
const TERMS: [[i32; 2]; 14] = [
    [4, 0], [3, 0], [2, 0], [1, 0], [0, 4], [0, 3], [0, 2], [0, 1],
    [1, 1], [1, 2], [1, 3], [2, 1], [2, 2], [3, 1],
];

/// A name, our method for it, and the published seconds and means.
type Printed = (&'static str, Method, f64, Row);

#[rustfmt::skip]
#[expect(clippy::approx_constant, reason = "0.318 is a published time")]
const ROWS: [Printed; 19] = [
    ("NE", Natural, 0.318,
        [-18639.08, -1865.682, -43.198, -17.4519, -3.1372, -1.6864, -0.183194]),
    ("AF", Af, 0.795,
        [-26838.49, -2704.460, -45.109, -12.9097, -1.3646, -0.7309, 0.016715]),
    ("AF1", Af1, 0.237,
        [-26838.47, -2704.457, -45.109, -12.9097, -1.3646, -0.7309, 0.016731]),
    ("AF2", Af2, 0.954,
        [-21387.10, -2222.359, -36.943, -10.9904, -1.2883, -0.7119, 0.017494]),
    ("QF", Qf, 0.833,
        [-20993.61, -2123.686, -32.997, -10.0127, -1.2492, -0.7020, 0.017884]),
    ("T1+AD", Centered(E::MeanValue, G::Forward), 6.487,
        [-85986.55, -7295.003, -74.934, -18.8363, -1.5890, -0.7873, 0.014451]),
    ("T1", MeanValue, 0.603,
        [-85986.52, -7295.000, -74.934, -18.8363, -1.5890, -0.7873, 0.014451]),
    ("T1 AF", Centered(E::MeanValue, G::Af), 1.245,
        [-91266.38, -7788.866, -65.766, -15.0183, -1.3672, -0.7290, 0.016847]),
    ("T1 AF1", Centered(E::MeanValue, G::Af1), 0.584,
        [-91266.36, -7788.862, -65.766, -15.0183, -1.3672, -0.7290, 0.016847]),
    ("T1 AF2", Centered(E::MeanValue, G::Af2), 1.252,
        [-87018.78, -7241.939, -59.965, -14.2453, -1.3609, -0.7282, 0.016853]),
    ("T1 QF", Centered(E::MeanValue, G::Qf), 1.172,
        [-83960.52, -6858.191, -56.908, -13.8616, -1.3578, -0.7278, 0.016857]),
    ("TB+AD", Centered(E::Baumann, G::Forward), 6.199,
        [-75813.97, -5849.806, -50.776, -12.0081, -1.1821, -0.6803, 0.018965]),
    ("TB", Baumann, 0.653,
        [-75813.94, -5849.804, -50.776, -12.0081, -1.1821, -0.6803, 0.018965]),
    ("TB AF", Centered(E::Baumann, G::Af), 1.134,
        [-91147.86, -7728.425, -53.801, -9.6267, -1.1399, -0.6745, 0.019012]),
    ("TB AF1", Centered(E::Baumann, G::Af1), 0.767,
        [-91147.81, -7728.420, -53.801, -9.6267, -1.1399, -0.6745, 0.019012]),
    ("TB AF2", Centered(E::Baumann, G::Af2), 1.297,
        [-82005.94, -6558.010, -43.811, -8.6828, -1.1391, -0.6745, 0.019012]),
    ("TB QF", Centered(E::Baumann, G::Qf), 1.275,
        [-78938.30, -6171.462, -40.732, -8.4274, -1.1389, -0.6744, 0.019012]),
    ("AS+AD", Centered(E::Simplex, G::Forward), 6.926,
        [-76467.97, -5964.837, -51.640, -12.0879, -1.1823, -0.6803, 0.018965]),
    ("AS", Simplex, 1.137,
        [-76467.95, -5964.835, -51.640, -12.0879, -1.1823, -0.6803, 0.018965]),
];

struct Sample {
    /// Of each term, and then the constant.
    coefficients: [f64; 15],
    centre: [f64; 2],
}

impl Sample {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let mut within = |radius: f64| radius * (2.0 * rng.f64() - 1.0);
        Self { coefficients: [10.0; 15].map(&mut within), centre: [1.0; 2].map(within) }
    }

    fn value<N: Number>(&self, variables: &[N], power: fn(&N, i32) -> N) -> N {
        let term = |(powers, coefficient): (&[i32; 2], f64)| {
            let factors = variables.iter().zip(powers).filter(|&(_, &n)| n > 0);
            let product = factors.map(|(x, &n)| power(x, n)).reduce(|a, b| a * b);
            product.expect("a term has a variable") * coefficient
        };
        let sum = TERMS.iter().zip(self.coefficients).map(term).reduce(|a, b| a + b);
        sum.expect("there are terms") + self.coefficients[TERMS.len()]
    }

    fn boxes(&self) -> [[Interval; 2]; 7] {
        WIDTHS.map(|width| self.centre.map(|x| Interval::new(x - width / 2.0, x + width / 2.0)))
    }

    /// The lower bounds of a form that, as in the paper, computes each power anew for each term.
    fn by_products<A: Affine<Span = Interval>>(&self) -> Row {
        fn power<A: Affine>(x: &A, n: i32) -> A {
            if n == 1 { x.clone() } else { power(x, n - n / 2) * power(x, n / 2) }
        }
        self.boxes().map(|sides| self.value(&A::variables(&sides), power).range().lo())
    }
}

/// A figure for each width.
type Row = [f64; 7];

fn means(rows: impl Iterator<Item = Row>) -> Row {
    let sums = rows.fold([0.0; 7], |sums: Row, row| std::array::from_fn(|i| sums[i] + row[i]));
    sums.map(|sum| sum / f64::from(POLYNOMIALS))
}

pub fn table() -> Fallible<Page> {
    let mut rng = fastrand::Rng::with_seed(2002);
    let samples: Vec<Sample> = (0..POLYNOMIALS).map(|_| Sample::random(&mut rng)).collect();
    let record = |sample: &Sample| {
        let mut graph = Graph::new();
        let polynomial = graph.record(2, |x| sample.value(x, |x, n| x.powi(n)));
        (graph, polynomial)
    };
    let graphs: Vec<(Graph, NodeId)> = samples.iter().map(record).collect();
    let by_method = |method: Method, conventions: Conventions| {
        means(samples.iter().zip(&graphs).map(|(sample, (graph, polynomial))| {
            let mut inclusion =
                Inclusion::with_conventions(graph, 2, *polynomial, method, conventions);
            sample.boxes().map(|sides| inclusion.enclose(&sides).lo())
        }))
    };
    let at_centre = |sample: &Sample| [sample.value(&sample.centre, Number::powi); 7];

    let mut page = Page::new("Messine (2002), table 1: lower bounds of random polynomials");
    page.push(format!(
        "The mean lower bound of {POLYNOMIALS} random quartics in two variables, on boxes of each width.\n\
         Higher is better. Published figures are in brackets. They come from other random numbers,\n\
         which shifts each column by up to about 0.2. Our mean value at the centres is {:.4}.\n\n\
         Setting: gradients by forward mode, and powers of forms multiplied out.",
        means(samples.iter().map(at_centre))[0]
    ));
    let mut seconds = Vec::new();
    let ours = ROWS.map(|(name, method, ..)| {
        let row = page.timed(name, || by_method(method, messine_conventions()));
        seconds.push(page.latest_seconds());
        row
    });
    page.push(grid(&ROWS, &ours));
    page.push(agreement(&ours, WIDTHS.len()));
    page.push(format!("At the widths from 10 to 0.5, {}", agreement(&ours, FIRST_NARROW)));
    let mut times = Grid::new(["method", "time"]);
    for ((name, _, printed, _), &time) in ROWS.into_iter().zip(&seconds) {
        times.row([
            name.to_owned(),
            time_ratios([time, seconds[0]].map(Some), [printed, ROWS[0].2].map(Some)),
        ]);
    }
    page.push_ratios("NE", times);

    page.push(
        "## AF with no shared powers\n\n\
         Above, a power that occurs in several terms is computed once, so AF can cancel its error.\n\
         Here it is computed anew for each term, which makes AF equal to AF1.",
    );
    let unshared = means(samples.iter().map(Sample::by_products::<forms::Af>));
    page.push(grid(&ROWS[1..], &[unshared]));
    page.push("## With the library's default, the best line for each power");
    let best_lines = [Af, Af1, Af2].map(|method| by_method(method, Conventions::default()));
    page.push(grid(&ROWS[1..], &best_lines));
    power_rule(&mut page);

    for (column, width) in WIDTHS.into_iter().enumerate() {
        let [af1, af2, qf] = [2, 3, 4].map(|row| ours[row][column]);
        let wins = ours.iter().all(|row| row[column] <= ours[0][column]);
        claim((unshared[column] - af1).abs() <= 1e-9 * af1.abs(), "AF and AF1 bound alike")?;
        claim(af1 < af2 && af2 < qf, "AF2, then QF, are tighter")?;
        claim(best_lines[1][column] >= af2, "AF1 with best lines gains as much as AF2")?;
        claim(wins == (width >= 5.0), "the natural extension wins on wide boxes only")?;
    }
    Ok(page)
}

/// No command gives a mean over many polynomials, so the page shows that of a single bound.
fn power_rule(page: &mut Page) {
    let mut graph = Graph::new();
    let square = graph.record(1, |x| x[0].sqr());
    let mut bound = Inclusion::with_conventions(&graph, 1, square, Af1, messine_conventions());
    page.command(
        "one lower bound, that of his section 2.5",
        "range --minimize x*x --var x=-2:2 --bound af1 --multiply-powers",
        &[("range.0", &bound.enclose(&[Interval::new(-2.0, 2.0)]).lo())],
    );
}

/// Over the first `columns` widths.
fn agreement(ours: &[Row], columns: usize) -> Agreement {
    let mut agreement = Agreement::default();
    for (ours, (.., published)) in ours.iter().zip(&ROWS) {
        (0..columns).for_each(|i| agreement.count(Some(ours[i]), Some(published[i])));
    }
    agreement
}

fn grid(published: &[Printed], ours: &[Row]) -> Grid {
    let mut grid = Grid::new(["width".to_owned()].into_iter().chain(WIDTHS.map(|w| w.to_string())));
    for ((name, .., published), ours) in published.iter().zip(ours) {
        let cell = |i: usize| {
            let [ours, published] = [ours[i], published[i]].map(|x| format!("{x:.*}", DECIMALS[i]));
            beside(ours, published)
        };
        grid.row([name.to_string()].into_iter().chain((0..WIDTHS.len()).map(cell)));
    }
    grid
}
