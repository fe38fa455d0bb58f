//! Pictures of pavings.

use crate::{side, texts};
use infimum_interval::Interval;
use infimum_plot::{Membership, PavingPlot};

/// The squares of a grid on the unit square, each as wide as this share of its cell.
fn squares(count: u32, share: f64) -> impl Iterator<Item = (Membership, [Interval; 2])> + Clone {
    let part = move |k: u32| {
        side(f64::from(k) / f64::from(count), (f64::from(k) + share) / f64::from(count))
    };
    (0..count * count).map(move |k| (Membership::Inner, [part(k % count), part(k / count)]))
}

/// How many pixels are drawn in the colour of inner boxes.
fn inner_pixels(svg: &str) -> usize {
    let raster = svg.lines().filter(|line| line.contains("#8fc1e8") && line.contains("crispEdges"));
    let lengths =
        raster.flat_map(|line| line.split('M').filter_map(|run| run.split(['h', 'v']).nth(1)));
    lengths.filter_map(|length| length.parse::<usize>().ok()).sum()
}

#[test]
fn a_pixel_is_inner_only_if_inner_boxes_cover_it() {
    let full = PavingPlot::new(squares(600, 1.0)).svg();
    assert!(inner_pixels(&full) > 470 * 470 && full.len() < 200_000);
    assert_eq!(inner_pixels(&PavingPlot::new(squares(600, 0.99)).svg()), 0);
    // Boxes that overlap add up to more than they cover.
    let stacked = squares(500, 0.8).chain(squares(500, 0.8));
    assert_eq!(inner_pixels(&PavingPlot::new(stacked).projection().svg()), 0);
}

#[test]
fn any_boxes_and_names_give_a_well_formed_picture() {
    let name = "<a>&";
    for x in [
        Interval::ENTIRE,
        Interval::EMPTY,
        Interval::ZERO,
        side(f64::MIN, f64::MAX),
        side(1.0, f64::INFINITY),
    ] {
        for count in [0, 1, 4001] {
            let plot = PavingPlot::new(std::iter::repeat_n((Membership::Piece, [x, x]), count));
            let plot = plot.title(name).labels(name, name);
            let shown = |svg: String| texts(&svg).iter().filter(|text| *text == name).count();
            assert_eq!([shown(plot.clone().svg()), shown(plot.line().svg())], [3, 2]);
        }
    }
}
