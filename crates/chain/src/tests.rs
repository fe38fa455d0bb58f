//! What the rows must keep true, checked at sample points.

#[path = "../../optimize/tests/search/chain/random.rs"]
mod random;

use super::joint::{Joint, Ratio, Way};
use crate::chain::{Chain, Halt, Snapshot};
use crate::link::Link;
use fastrand::Rng;
use infimum_interval::Interval;
use infimum_search::Recipe;
use infimum_search::{Algorithm, Goal, Task};
use infimum_search::{Pace, Search};
use random::{SHAPES, Shape, TERMS, linked, point_near, read, value_at};

fn start(text: &str) -> (Search, Option<Chain>) {
    let recipe = Recipe { algorithm: Algorithm::new(), traced: false, memory: usize::MAX };
    let search = Search::new(Task::new(read(text)), recipe.into());
    let cells = search.task().problem().outer_box().iter().map(|&side| vec![side]).collect();
    let chain = Chain::new(search.task(), &Snapshot { cells, lower: f64::NEG_INFINITY });
    (search, chain)
}

fn advance(chain: &mut Chain, search: &mut Search, boxes: u64, memory: usize) -> Halt {
    let stop = &infimum_expr::Stop::new();
    let pace = Pace { boxes, memory, ..Pace::unlimited(stop) };
    chain.advance(
        Goal { absolute: 1e-9, relative: 0.0, width: f64::INFINITY },
        &pace,
        search.context(),
    )
}

/// Encloses the multilinear interpolant of `corners` on a bounded box.
fn interpolant(corners: &[f64], sides: &[[f64; 2]], point: &[f64]) -> Interval {
    let Some((&[lo, hi], rest)) = sides.split_last() else { return corners[0].into() };
    let (low, high) = corners.split_at(corners.len() / 2);
    let (low, high) = (interpolant(low, rest, point), interpolant(high, rest, point));
    let share = (Interval::point(point[rest.len()]) - lo) / (Interval::point(hi) - lo);
    low + share * (high - low)
}

fn check_rows(link: &Link, rng: &mut Rng, text: &str) {
    for _ in 0..link.rows.len().min(20) {
        let row = rng.usize(..link.rows.len());
        let (sides, record) =
            (link.sides_of(row), &link.records[row * link.stride()..][..link.stride()]);
        let point: Vec<f64> =
            sides.iter().map(|&[lo, hi]| (lo + rng.f64() * (hi - lo)).min(hi)).collect();
        if let Some(value) = value_at(&link.tape, &point) {
            assert!(record[link.corners()] <= value, "{text}");
            let below = interpolant(&record[..link.corners()], sides, &point);
            assert!(below.is_empty() || below.lo() <= value, "{text}");
        }
    }
}

/// A point where the cost is at most the upper bound has a live row in each link, whose total is
/// at most that cost.
fn check_point(chain: &Chain, search: &Search, point: &[f64], text: &str) {
    let Some(value) = value_at(search.task().value(), point) else { return };
    let bound_in = |link: &Link| {
        let holds = |(&at, &[lo, hi]): (&usize, &[f64; 2])| lo <= point[at] && point[at] <= hi;
        let rows =
            link.live_rows().filter(|(_, sides)| link.variables.iter().zip(*sides).all(holds));
        rows.map(|(row, _)| row.total).fold(f64::INFINITY, f64::min)
    };
    let bound = chain.tree.links.iter().map(bound_in).fold(chain.lower(), f64::max);
    match bound < f64::INFINITY {
        true => assert!(bound <= value, "{text}"),
        false => assert!(value > search.incumbent().value(), "{text}"),
    }
}

#[test]
fn rows_and_totals_are_lower_bounds_across_kinks_jumps_and_domain_edges() {
    let mut built = 0;
    for seed in 0..84 {
        let mut rng = Rng::with_seed(seed);
        // Each term with each shape, mixed with its neighbour in the list.
        let terms = [TERMS[seed as usize / 6], TERMS[(seed as usize / 6 + 13) % 14]];
        let text = linked(&mut rng, SHAPES[seed as usize % 6], 5, &terms);
        let (mut search, chain) = start(&text);
        // A factor of 0 can break the chain.
        let Some(mut chain) = chain else { continue };
        built += 1;
        for boxes in [100, 300, 900, 2000] {
            advance(&mut chain, &mut search, boxes, usize::MAX);
            chain.tree.links.iter().for_each(|link| check_rows(link, &mut rng, &text));
            let best = search.incumbent().point();
            for _ in 0..30 {
                let point = point_near(
                    &mut rng,
                    search.task().problem(),
                    best.as_deref().unwrap_or(&[0.0; 5]),
                );
                check_point(&chain, &search, &point, &text);
            }
            if let Some(best) = best {
                check_point(&chain, &search, &best, &text);
                assert!(
                    chain.cover(seed % 2 == 0).boxes.iter().any(|sides| sides.contains(&best)),
                    "{text}"
                );
            }
        }
    }
    assert!(built > 70);
}

#[test]
fn a_total_equal_to_the_upper_bound_keeps_its_row() {
    let (mut search, chain) =
        start("variables x[4] in [0, 3]; minimize sum(i=1:3, floor(x(i))*floor(x(i+1)));");
    let mut chain = chain.unwrap();
    search.context().try_point(&[0.5; 4]);
    advance(&mut chain, &mut search, 1000, usize::MAX);
    for minimizer in [[0.5; 4], [2.5, 0.5, 2.5, 0.5], [0.5, 2.5, 0.5, 2.5]] {
        check_point(&chain, &search, &minimizer, "");
    }
}

#[test]
fn sums_are_rounded_down() {
    // To nearest, 1 - 2⁻⁶⁰ is 1.
    assert!(super::sweep::add_down(1.0, -(0.5_f64.powi(60))) < 1.0);
    assert_eq!(super::sweep::add_down(f64::MIN, f64::MIN), f64::NEG_INFINITY);
}

#[test]
fn messages_stay_below_what_was_written_at_another_depth() {
    let mut rng = Rng::with_seed(0);
    for _ in 0..2000 {
        let cut = 0.1 + 0.8 * rng.f64();
        let mut joint = Joint::new(1);
        joint.parts(0, |_| Ratio::Shares(cut / 3.0, (3.0 - cut) / 3.0));
        joint.clear();
        let sides = [[0.0, 3.0], [0.0, cut], [cut, 3.0]];
        let mut end = || 1e3 * (rng.f64() - 0.5);
        let mut written: [Option<[f64; 2]>; 3] = std::array::from_fn(|_| Some([end(), end()]));
        written.iter_mut().for_each(|one| *one = one.filter(|_| rng.u8(..3) > 0));
        for (cell, [a, b]) in written.iter().enumerate().filter_map(|(at, one)| Some((at, (*one)?)))
        {
            joint.messages_mut(Way::Up)[4 * cell..][..3].copy_from_slice(&[a, b, a.min(b)]);
        }
        joint.settle(Way::Up);
        for (from, to, x) in
            [(0, 1, cut), (0, 2, cut), (1, 0, 0.0), (1, 0, cut), (2, 0, cut), (2, 0, 3.0)]
        {
            let Some(given) = written[from] else { continue };
            let read = &joint.messages(Way::Up)[4 * to..][..3];
            // At a corner the interpolant is exact, so an error of one rounding shows.
            let at = |ends: &[f64], cell: usize| match sides[cell].iter().position(|&end| end == x)
            {
                Some(corner) => Interval::point(ends[corner]),
                None => interpolant(ends, &[sides[cell]], &[x]),
            };
            let (below, above) = (at(&read[..2], to), at(&given, from));
            assert!(below.hi() <= above.lo(), "{written:?} {cut} {from} {to}");
            assert!(read[2] <= given[0].min(given[1]));
        }
    }
}

#[test]
fn links_that_cannot_fit_each_other_prove_that_no_point_is_feasible() {
    let (mut search, chain) =
        start("variables x[6] in [0, 4]; minimize sum(i=1:5, sqrt(x(i+1) - x(i) - 1));");
    let mut chain = chain.unwrap();
    assert_eq!(advance(&mut chain, &mut search, 100_000, usize::MAX), Halt::Met);
    assert_eq!(chain.lower(), f64::INFINITY);
}

#[test]
fn overflow_and_infinite_sides_drop_no_minimizer() {
    for bounds in ["-oo, oo", "-1e308, 1e308", "-900, 900"] {
        let (mut search, chain) = start(&format!(
            "variables x[4] in [{bounds}]; minimize sum(i=1:3, cosh(x(i) - 2) + cosh(x(i) - x(i+1)));"
        ));
        let mut chain = chain.unwrap();
        assert_eq!(advance(&mut chain, &mut search, 200_000, usize::MAX), Halt::Met, "{bounds}");
        assert!(chain.lower() <= 6.0);
        check_point(&chain, &search, &[2.0; 4], bounds);
    }
}

#[test]
fn a_snapshot_goes_on_to_the_same_minimum_after_memory_ran_out() {
    let text = linked(&mut Rng::with_seed(3), Shape::Tree, 12, &TERMS[..6]);
    let (mut search, whole) = start(&text);
    let mut whole = whole.unwrap();
    assert_eq!(advance(&mut whole, &mut search, 1 << 20, usize::MAX), Halt::Met);
    let minimum = Interval::new(whole.lower(), search.incumbent().value());

    let (mut search, first) = start(&text);
    let mut first = first.unwrap();
    assert_eq!(advance(&mut first, &mut search, 1 << 20, 60_000), Halt::Stuck);
    let mut second = Chain::new(search.task(), &first.snapshot()).unwrap();
    assert_eq!(advance(&mut second, &mut search, 1 << 20, usize::MAX), Halt::Met);
    assert!(Interval::new(second.lower(), search.incumbent().value()).overlaps(minimum));
}

#[test]
fn the_rounds_are_the_same_on_any_number_of_threads() {
    let text = linked(&mut Rng::with_seed(5), Shape::Tree, 60, &TERMS[..6]);
    let [one, three] = [1, 3].map(|threads| {
        let ((mut search, chain), stop) = (start(&text), infimum_expr::Stop::new());
        let (mut chain, pace) = (chain.unwrap(), Pace { threads, ..Pace::unlimited(&stop) });
        assert_eq!(chain.advance(Goal::gap(1e-3), &pace, search.context()), Halt::Met);
        (chain.snapshot(), chain.work())
    });
    assert_eq!(one, three);
}

/// Without that, links could disagree on a variable, and the bound would never close.
#[test]
fn the_links_of_each_variable_are_connected_and_the_root_is_central() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let term = |first: usize| {
            let others = (1..4).filter(|&step| step == 1 || rng.bool());
            let others: String = others.map(|step| format!("*x({})", first + step)).collect();
            format!("sin(x({first}){others}) + cos(x({first})*x({}))", first + 3)
        };
        let terms: Vec<String> = (1..10).map(term).collect();
        let text = format!("variables x[12] in [0, 1]; minimize {};", terms.join(" + "));
        let mut problem = read(&text);
        let cost = problem.cost().unwrap();
        let Some(bags) = super::tree::decompose(problem.graph_mut(), cost, 12) else { continue };
        for variable in 0..12 {
            let has = |index: usize| bags[index].variables.contains(&variable);
            let is_top = |&index: &usize| has(index) && !bags[index].parent.is_some_and(has);
            assert_eq!((0..bags.len()).filter(is_top).count(), 1, "{text}");
        }
        let mut sizes = vec![1; bags.len()];
        for (index, bag) in bags[..bags.len() - 1].iter().enumerate() {
            assert!(2 * sizes[index] <= bags.len(), "{text}");
            sizes[bag.parent.unwrap()] += sizes[index];
        }
        let costs: Vec<_> = bags.iter().map(|bag| bag.cost).chain([cost]).collect();
        let point: Vec<Interval> = (0..12).map(|_| rng.f64().into()).collect();
        let values = infimum_expr::Tape::new(problem.graph(), 12, &costs).eval(&point);
        let sum = values[..bags.len()].iter().fold(Interval::point(0.0), |sum, &one| sum + one);
        assert!(sum.overlaps(values[bags.len()]), "{text}");
    }
}

#[test]
fn dense_sums_are_left_to_the_search() {
    for cost in ["sum(i=1:5, sum(j=1:5, sin(x(i)*x(j))))", "x(1)*x(2)*x(3)*x(4)*x(5) + x(1)*x(2)"] {
        assert!(start(&format!("variables x[5] in [0, 1]; minimize {cost};")).1.is_none());
    }
}
