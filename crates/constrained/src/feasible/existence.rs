//! Krawczyk's test for a sparse system, one row of the approximate inverse at a time.

use super::basis::Basis;
use super::enclosures::Enclosures;
use infimum_expr::Stop;
use infimum_interval::Interval;
use infimum_relax::OPERATIONS_PER_WORK;

/// The first trial box has this radius, relative to each variable's room.
const FIRST_RADIUS: f64 = 1e-10;
/// A trial box that fails is followed by one this many times as wide as its image, this often.
const INFLATION: f64 = 8.0;
const TRIALS: usize = 3;
/// A wider enclosure of a root would give a poor upper bound.
const ROOT_WIDTH: f64 = 1e-8;
/// Gives a trial box an interior even at 0.
const LEAST_RADIUS: f64 = 1e-100;
/// More than all that underflow can take from one row's sums, at radii of at most 1.
const UNDERFLOW: f64 = 1e-305;

/// Widens the `sides` of the basis's columns, which are points, so that they hold a solution of the
/// `equations`: each a row and an enclosure of the value that it must take. That holds for any
/// values of the other variables in their sides at which the rows are defined.
///
/// Conditions: the rows are smooth in those columns on a trial box, and Krawczyk's operator maps it
/// into its interior. Any basis gives a true answer. The latest evaluation must be on `sides`.
pub(super) fn enclose_root(
    values: &mut Enclosures,
    sides: &mut [Interval],
    equations: &[(usize, Interval)],
    basis: &Basis,
    room: &[f64],
) -> Option<()> {
    let residual = |&(row, target): &(usize, Interval)| {
        Some(values.value(row) - target).filter(|residual| residual.is_bounded()).map(Interval::mag)
    };
    let residuals: Vec<f64> = equations.iter().map(residual).collect::<Option<_>>()?;
    let centre: Vec<Interval> = basis.columns.iter().map(|&variable| sides[variable]).collect();
    let mut radii: Vec<f64> =
        basis.columns.iter().map(|&variable| FIRST_RADIUS * room[variable]).collect();
    let widen = |sides: &mut [Interval], radii: &[f64]| {
        for ((&variable, &x), &radius) in basis.columns.iter().zip(&centre).zip(radii) {
            sides[variable] = x + Interval::new(-radius, radius);
        }
    };
    for _ in 0..TRIALS {
        radii.iter().all(|radius| radius.is_finite()).then_some(())?;
        widen(sides, &radii);
        values.evaluate(sides);
        values.differentiate();
        values.is_smooth(equations.iter().map(|&(row, _)| row), &basis.columns).then_some(())?;
        let image = image(values, equations, basis, &residuals, &radii)?;
        if image.iter().zip(&radii).all(|(image, radius)| image < radius) {
            widen(sides, &image);
            let is_tiny = |(radius, x): (&f64, &Interval)| *radius <= ROOT_WIDTH * x.mag().max(1.0);
            return image.iter().zip(&centre).all(is_tiny).then_some(());
        }
        radii = image.iter().map(|image| INFLATION * image + LEAST_RADIUS).collect();
    }
    None
}

/// Bounds `|R| residuals + |I - R J| radii` from above, for every `J` in the enclosed Jacobian. `R`
/// is whatever the basis gives for its inverse.
///
/// With `J` within `S` of `M`, and `γ = (n + 4) ε`, a computed `R M` is within `γ |R| |M|` of the true
/// one (Higham 2002, section 3.5). So the bound is `|I - computed| radii + |R| weights`, where
/// `weights = residuals + (S + γ |M|) radii`. Its `2 n` terms are not negative, and each has at most
/// two roundings before they are added, so the computed sum times `1 + 2 γ` is not below it.
fn image(
    values: &mut Enclosures,
    equations: &[(usize, Interval)],
    basis: &Basis,
    residuals: &[f64],
    radii: &[f64],
) -> Option<Vec<f64>> {
    let size = radii.len();
    let gamma = (size + 4) as f64 * f64::EPSILON;
    let (mut middle, mut weights) = (Vec::with_capacity(size), Vec::with_capacity(size));
    for (&(row, _), &residual) in equations.iter().zip(residuals) {
        let (mut entries, mut weight) = (Vec::new(), Interval::point(residual));
        for (variable, partial) in values.partials(row) {
            let Some(column) = basis.places[variable] else { continue };
            let mid = Interval::point(partial.is_bounded().then(|| partial.mid())?);
            let spread = Interval::point((partial - mid).mag())
                + Interval::point(gamma) * Interval::point(mid.mag());
            weight += spread * Interval::point(radii[column]);
            entries.push((column, mid.lo()));
        }
        values.work += 4 * entries.len() as u64;
        middle.push(entries);
        weights.push(weight.hi());
    }
    let underflow = UNDERFLOW * radii.iter().copied().fold(1.0, f64::max);
    let (mut inverse, mut product) = (vec![0.0; size], vec![0.0; size]);
    let bound = |index: usize| {
        inverse.fill(0.0);
        inverse[index] = 1.0;
        let (mut operations, mut sum) = (basis.solve_transposed(&mut inverse) + 3 * size, 0.0);
        for (k, &factor) in inverse.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
            middle[k].iter().for_each(|&(column, entry)| product[column] += factor * entry);
            sum += factor.abs() * weights[k];
            operations += 4 + 2 * middle[k].len();
        }
        product[index] -= 1.0;
        for (entry, radius) in product.iter_mut().zip(radii) {
            sum += std::mem::take(entry).abs() * radius;
        }
        Stop::poll(operations / OPERATIONS_PER_WORK);
        values.work += (operations / OPERATIONS_PER_WORK) as u64;
        sum.is_finite().then(|| (sum * (1.0 + 2.0 * gamma) + underflow).next_up())
    };
    (0..size).map(bound).collect()
}
