//! The pictures, read back by an XML parser.

mod paving;

use infimum_interval::Interval;
use infimum_plot::{Decompositions, LineChart, PlotError, SearchPlot};

fn side(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}

/// The texts of a picture, which must be well formed and have only finite coordinates.
fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    for attribute in document.descendants().flat_map(|node| node.attributes()) {
        assert!(
            !["NaN", "inf"].iter().any(|word| attribute.value().contains(word)),
            "{attribute:?}"
        );
    }
    let elements = document.descendants().filter(|node| node.has_tag_name("text"));
    elements.filter_map(|node| node.text().map(str::to_owned)).collect()
}

#[test]
fn users_text_stays_text() {
    let (text, shown) = ("</text><a b=\"c\">&amp;\u{0}]]>", "</text><a b=\"c\">&amp; ]]>");
    let square = [side(0.0, 1.0); 2];
    let count = |svg: &str| texts(svg).iter().filter(|text| text.starts_with(shown)).count();
    let search = SearchPlot::new(&square).title(text).names([text; 2]).removed(text, &square);
    assert_eq!(count(&search.svg().unwrap()), 4);
    assert_eq!(count(&LineChart::new(text).labels(text, text).series(text, []).svg()), 4);
    assert_eq!(count(&Decompositions::new(square).panel(text, [], []).svg()), 1);
    let titled = Decompositions::new(square).title(text).labels(text, text).panel(text, [], []);
    assert_eq!(count(&titled.svg()), 4);
}

#[test]
fn boxes_lie_where_their_sides_say() {
    let (lower_left, upper_right) = ([side(0.0, 1.0); 2], [side(2.0, 4.0), side(3.0, 4.0)]);
    let svg = Decompositions::new([side(0.0, 4.0); 2]).panel("", [lower_left], [upper_right]).svg();
    assert!(svg.contains("M20 212h64v64H20z\" fill=\"#fff\""), "{svg}");
    assert!(svg.contains("M148 20h128v64H148z\" fill=\"#888\""), "{svg}");
}

#[test]
fn very_many_boxes_keep_their_own_outlines() {
    let cell = |at: i32| side(at.into(), (at + 1).into());
    let grid = (0..128 * 128).map(|index| [cell(index % 128), cell(index / 128)]);
    let figure = Decompositions::new([side(0.0, 128.0); 2]).highlight().detail([side(0.0, 2.0); 2]);
    let svg = figure.panel("", grid, [[cell(0); 2]]).svg();
    // 129 lines each way, and the remaining box as a quarter of the magnified panel.
    assert_eq!([svg.matches("h1024").count(), svg.matches("v1024").count()], [129; 2]);
    assert!(svg.contains("h128v128H20z\" fill=\"#e31a1c\""), "{svg}");
}

#[test]
fn a_slice_shows_the_boxes_that_meet_it() {
    let plot = |hidden: f64| {
        SearchPlot::new(&[side(0.0, 4.0); 3])
            .pair(2, 0)
            .best_point(&[1.0, hidden, 1.0])
            .function(move |x| if x[1] == hidden { x[0] } else { panic!("off the slice") })
            .removed("bound", &[side(0.0, 2.0), side(0.0, 1.0), side(3.0, 4.0)])
            .svg()
            .unwrap()
    };
    assert!(plot(0.5).contains("M464 312h128v256") && !plot(3.0).contains("M464 312h128v256"));
}

#[test]
fn extreme_sides_and_values_give_a_picture() {
    let sides = [
        Interval::ENTIRE,
        Interval::NONNEGATIVE,
        side(f64::NEG_INFINITY, -1e308),
        side(f64::MIN, f64::MAX),
        side(0.3, 0.3),
        side(0.0, 5e-324),
        side(1e15, 1e15 + 1.0),
    ];
    let functions: [fn(&[f64]) -> f64; 4] = [|x| x[0], |x| 1.0 / x[0], |_| f64::NAN, |_| 1.0];
    for (side, function) in sides.into_iter().flat_map(|side| functions.map(|f| (side, f))) {
        for domain in [vec![side], vec![side; 2]] {
            let plot = SearchPlot::new(&domain).function(function).removed("bound", &domain);
            let plot = plot.remaining(&domain).bounds(0.0, Interval::ENTIRE).bounds(1.0, side);
            assert!(texts(&plot.svg().unwrap()).contains(&"remaining (1)".to_owned()));
        }
    }
}

#[test]
fn very_many_boxes_give_a_modest_file() {
    let mut plot = SearchPlot::new(&[side(0.0, 500.0); 2]).function(|x| (x[0] * x[1] * 1e3).sin());
    for index in 0..250_000 {
        let sides = [index % 500, index / 500].map(|at| side(at.into(), (at + 1).into()));
        plot = plot.bounds(index.into(), side(-1.0 / f64::from(index), 0.0));
        plot = match index % 3 {
            0 => plot.remaining(&sides),
            kind => plot.removed(["", "bound", "Newton"][kind as usize], &sides),
        };
    }
    let svg = plot.svg().unwrap();
    assert!(svg.len() < 500_000, "{}", svg.len());
    assert!(texts(&svg).contains(&"bound (83333)".to_owned()));
}

#[test]
fn a_log_axis_is_marked_in_decades() {
    let chart =
        LineChart::new("").log_x().steps().series("a", [(0.0, 0.0), (0.002, 1.0), (8.0, 2.0)]);
    let texts = texts(&chart.svg());
    assert!(
        ["0.001", "0.01", "0.1", "10"].iter().all(|tick| texts.iter().any(|text| text == tick))
    );
}

#[test]
fn data_that_does_not_fit_is_refused() {
    let plot = || SearchPlot::new(&[Interval::ONE; 3]);
    assert_eq!(SearchPlot::new(&[]).svg(), Err(PlotError::NoDomain));
    assert_eq!(plot().pair(1, 1).svg(), Err(PlotError::InvalidPair(3)));
    assert_eq!(plot().pair(0, 3).svg(), Err(PlotError::InvalidPair(3)));
    let short = Err(PlotError::Dimension { found: 1, expected: 3 });
    assert_eq!(plot().remaining(&[Interval::ONE]).svg(), short);
    assert_eq!(plot().best_point(&[1.0]).svg(), short);
}
