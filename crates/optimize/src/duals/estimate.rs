//! Multipliers by least squares with signs, which need not be the only ones.

use infimum_expr::Stop;
use infimum_interval::Interval;
use infimum_verify::FirstOrder;

/// The most multiplications: about a twentieth of a second.
const OPERATIONS: usize = 30_000_000;
/// The most steps for each unknown. Each change of the unknowns that are held restarts the method.
const STEPS_PER_UNKNOWN: usize = 50;
/// A slope below this share of the gradient is rounding.
const NOISE: f64 = 1e-14;

/// A normal of length 1, the length that it had, and the signs of its multiplier.
struct Column {
    entries: Vec<(usize, f64)>,
    length: f64,
    signs: Interval,
}

impl Column {
    fn new(entries: impl Iterator<Item = (usize, f64)> + Clone, signs: Interval) -> Self {
        let length = entries.clone().fold(f64::MIN_POSITIVE, |length, (_, x)| length.hypot(x));
        Self { entries: entries.map(|(i, x)| (i, x / length)).collect(), length, signs }
    }

    fn dot(&self, vector: &[f64]) -> f64 {
        self.entries.iter().map(|&(i, x)| x * vector[i]).sum()
    }
}

/// The rows' multipliers that leave the least of the gradient, if that is at most `misfit` of it,
/// or of 1. They come from conjugate gradients on those that no sign holds at 0 (Polyak 1969).
pub(super) fn multipliers(conditions: &FirstOrder, misfit: f64) -> Option<Vec<f64>> {
    let entries = conditions.normals.iter().flatten().map(|(_, entry)| entry);
    entries.chain(&conditions.gradient).all(|x| x.is_bounded() && !x.is_empty()).then_some(())?;
    let rows = conditions.normals.iter().zip(&conditions.signs);
    let rows =
        rows.map(|(normal, &signs)| Column::new(normal.iter().map(|&(i, x)| (i, x.mid())), signs));
    let faces = conditions.faces.iter().enumerate().filter(|(_, signs)| **signs != Interval::ZERO);
    let faces = faces.map(|(i, &signs)| Column::new([(i, 1.0)].into_iter(), signs));
    let columns: Vec<Column> = rows.chain(faces).collect();
    let mut residual: Vec<f64> = conditions.gradient.iter().map(|x| x.mid()).collect();
    let largest = |vector: &[f64]| vector.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let size = largest(&residual);
    let work = residual.len() + columns.iter().map(|one| 4 + 2 * one.entries.len()).sum::<usize>();
    let (mut x, mut direction) = (vec![0.0; columns.len()], vec![0.0; columns.len()]);
    let (mut is_held, mut image) = (vec![true; columns.len()], vec![0.0; residual.len()]);
    // The square of the slope at the step before, or infinity for a fresh start.
    let mut last = f64::INFINITY;
    for _ in 0..(STEPS_PER_UNKNOWN * columns.len()).min(OPERATIONS / work.max(1)) {
        Stop::poll(work / 8);
        let descent: Vec<f64> = columns.iter().map(|column| -column.dot(&residual)).collect();
        let may_move = |k: usize| x[k] != 0.0 || columns[k].signs.contains(descent[k]);
        let square = |held: bool| -> f64 {
            (0..x.len())
                .filter(|&k| is_held[k] == held && may_move(k))
                .map(|k| descent[k].powi(2))
                .sum()
        };
        let (mut slope, held) = (square(false), square(true));
        if (slope + held).sqrt() <= NOISE * size {
            break;
        } else if held > slope || last == f64::INFINITY {
            (0..x.len()).for_each(|k| is_held[k] = !may_move(k));
            (slope, last) = (slope + held, f64::INFINITY);
        }
        image.fill(0.0);
        for (k, column) in columns.iter().enumerate() {
            direction[k] = if is_held[k] { 0.0 } else { descent[k] + slope / last * direction[k] };
            column.entries.iter().for_each(|&(i, entry)| image[i] += entry * direction[k]);
        }
        let full = slope / image.iter().map(|x| x * x).sum::<f64>();
        let room = |k: usize| match columns[k].signs.contains(direction[k]) {
            true => f64::INFINITY,
            false => -x[k] / direction[k],
        };
        let rooms: Vec<f64> = (0..x.len()).map(room).collect();
        let step = rooms.iter().fold(full, |step, &room| step.min(room));
        if !step.is_finite() {
            break;
        }
        for k in 0..x.len() {
            x[k] = if rooms[k] <= step { 0.0 } else { x[k] + step * direction[k] };
        }
        residual.iter_mut().zip(&image).for_each(|(rest, change)| *rest += step * change);
        last = if step < full { f64::INFINITY } else { slope };
    }
    let rows = x.iter().zip(&columns).take(conditions.signs.len());
    let rows: Vec<f64> = rows.map(|(x, column)| x / column.length).collect();
    (largest(&residual) <= misfit * size.max(1.0) && rows.iter().all(|x| x.is_finite()))
        .then_some(rows)
}
