//! Any number of boxes as a bounded number of rectangles.

use crate::canvas::Canvas;
use crate::frame::Frame;
use infimum_interval::Interval;
use std::cmp::Reverse;

/// About 80 kB of paths.
pub(crate) const MAX_TILES: usize = 5000;
/// A box narrower than this many pixels is easy to miss.
const SMALL: i32 = 6;

/// A rectangle in whole pixels. They order from large to small, so that none hides a smaller one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tile {
    area: Reverse<i32>,
    /// Which fill it takes.
    kind: usize,
    corner: [i32; 2],
    size: [i32; 2],
}

/// Covers the boxes with rectangles, on a grid coarse enough for them to be few.
pub(crate) fn tiles(
    frame: &Frame,
    boxes: impl Iterator<Item = (usize, [Interval; 2])>,
) -> Vec<Tile> {
    let origin = [frame.left as i32, frame.top as i32];
    let extent = [frame.width as i32, frame.height as i32];
    let tile = |kind: usize, from: [i32; 2], to: [i32; 2], cell: i32| {
        let snap = |axis: usize, at: i32| (at - origin[axis] + cell / 2) / cell * cell;
        let start = [0, 1].map(|axis| snap(axis, from[axis]).min(extent[axis] - cell).max(0));
        let size = [0, 1].map(|i| (snap(i, to[i]) - start[i]).max(cell).min(extent[i] - start[i]));
        let corner = [0, 1].map(|axis| origin[axis] + start[axis]);
        Tile { area: Reverse(size[0] * size[1]), kind, corner, size }
    };
    let pixel = |x: f64, y: f64| frame.place(x, y).map(|position| position.round() as i32);
    let mut fine: Vec<Tile> = boxes
        .filter(|(_, [x, y])| !x.is_empty() && !y.is_empty())
        .map(|(kind, [x, y])| tile(kind, pixel(x.lo(), y.hi()), pixel(x.hi(), y.lo()), 1))
        .collect();
    fine.sort_unstable();
    fine.dedup();
    let (mut coarse, mut cell) = (fine.clone(), 1);
    while coarse.len() > MAX_TILES && cell < 256 {
        cell *= 2;
        let far = |old: &Tile| [0, 1].map(|axis| old.corner[axis] + old.size[axis]);
        coarse = fine.iter().map(|old| tile(old.kind, old.corner, far(old), cell)).collect();
        coarse.sort_unstable();
        coarse.dedup();
    }
    coarse
}

fn outline(&Tile { corner: [x, y], size: [width, height], .. }: &Tile) -> String {
    format!("M{x} {y}h{width}v{height}H{x}z")
}

/// Paints so that what is beneath shows through.
pub(crate) fn veil(canvas: &mut Canvas, tiles: &[Tile], colour: &str) {
    let style =
        format!("fill=\"{colour}\" fill-opacity=\".4\" stroke=\"{colour}\" stroke-width=\"1.5\"");
    canvas.path(&tiles.iter().map(outline).collect::<String>(), &style);
}

pub(crate) fn paint<'a>(canvas: &mut Canvas, tiles: &[Tile], fill: impl Fn(usize) -> &'a str) {
    for run in tiles.chunk_by(|a, b| a.kind == b.kind) {
        let style = format!("fill=\"{}\" stroke=\"#444\" stroke-width=\".4\"", fill(run[0].kind));
        canvas.path(&run.iter().map(outline).collect::<String>(), &style);
    }
}

/// Draws rings around small tiles, no two of which touch.
pub(crate) fn ring(canvas: &mut Canvas, tiles: &[Tile], colour: &str) {
    let mut centres: Vec<[i32; 2]> = Vec::new();
    for tile in tiles.iter().filter(|tile| tile.size[0].min(tile.size[1]) < SMALL) {
        let [x, y] = [0, 1].map(|axis| tile.corner[axis] + tile.size[axis] / 2);
        if centres.iter().all(|&[u, v]| (u - x).abs().max((v - y).abs()) > 3 * SMALL) {
            centres.push([x, y]);
        }
    }
    let circle = |&[x, y]: &[i32; 2]| format!("M{} {y}a7 7 0 0 0 14 0a7 7 0 0 0-14 0", x - 7);
    let style = format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"");
    canvas.path(&centres.iter().map(circle).collect::<String>(), &style);
}

/// Draws a dot on the middle of each tile.
pub(crate) fn dots(canvas: &mut Canvas, tiles: &[Tile], colour: &str) {
    let dot = |&Tile { corner: [x, y], size: [width, height], .. }: &Tile| {
        format!("M{} {}h0", x + width / 2, y + height / 2)
    };
    let style = format!("stroke=\"{colour}\" stroke-width=\"7\" stroke-linecap=\"round\"");
    canvas.path(&tiles.iter().map(dot).collect::<String>(), &style);
}
