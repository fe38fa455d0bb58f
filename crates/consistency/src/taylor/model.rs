//! The Taylor expansion of a system at the centre of a box, as rows that are linear in monomials.
//!
//! It is computed in floating point, with a bound on the error in advance. Let `S` be a term's
//! magnitude with `|centre| + radius` for each factor. The summands that the term adds to the
//! coefficients have magnitudes that add up to `S`. Each goes through at most `K` roundings, so a
//! row errs by at most about `K u ΣS`, with `u = 2⁻⁵³`. Four times that is allowed, which also
//! covers the roundings of the bound itself.

use super::expansion::{Expanded, Expansion};
use super::polynomials::Atom;
use infimum_affine::Plane;
use infimum_interval::{Interval, LANES, Number};

/// Covers all underflow in one term, if its factors and weights are at most 1.
const UNDERFLOW: f64 = 1e-280;
/// A row is blurred if its error is more than this share of its norm.
const BLURRED: f64 = 0.02;
/// So is the line of an atom, if its error is more than this share of the atom's range.
const FLAT: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub constant: f64,
    /// The row lies within this of 0.
    pub radius: f64,
    /// About the sum of the magnitudes of the two above and of its entries.
    pub norm: f64,
}

/// What a monomial is at the centres, at the radii, and at their magnitudes' sums.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub centre: f64,
    pub radius: f64,
    size: f64,
}

/// Each factor is `centre + radius e`, with `e` in `[-1, 1]`. Each monomial in `e` is a number
/// `z` in `[-1, 1]`, or `(1 + z)/2` if it is a square. At the `z` of any solution in the box, each
/// row lies within its radius.
#[derive(Clone, Debug, Default)]
pub(super) struct Model {
    /// For each factor.
    ranges: Vec<Interval>,
    /// For each atom.
    planes: Vec<Plane>,
    pub scales: Vec<Scale>,
    /// For each monomial, what its `z` is multiplied by.
    pub spans: Vec<f64>,
    /// Row by row, one for each monomial, and zeros to fill the lanes. The first is 0.
    pub entries: Vec<f64>,
    pub rows: Vec<Row>,
    /// Whether some equation is unbounded, or blurred by rounding or by an interval constant, or
    /// some atom is not linear at all, as a sine over a whole turn.
    pub is_blurred: bool,
    /// The row that is being built, and a bound on its error.
    line: Vec<f64>,
    error: f64,
    /// The error of a term is its `S` times the first, plus the second for underflow.
    rounding: (f64, f64),
}

impl Model {
    /// `false` proves that the constraints are nowhere defined on `region`. A row that is
    /// unbounded, or that holds on the whole box, is left out.
    pub fn build(&mut self, expansion: &Expansion, region: &[Interval]) -> bool {
        if !self.enclose_factors(expansion, region) {
            return false;
        }
        self.scale(expansion);
        self.entries.clear();
        self.rows.clear();
        self.line.clear();
        self.line.resize(expansion.monomials.len(), 0.0);
        self.is_blurred = false;
        for equation in &expansion.equations {
            self.add(equation, 1.0);
            let (error, count) = (self.error, self.rows.len());
            self.finish(expansion, Interval::ZERO);
            self.is_blurred |= self.rows.get(count).is_none_or(|row| error > BLURRED * row.norm);
        }
        for inequality in &expansion.inequalities {
            self.add(inequality, 1.0);
            self.finish(expansion, -Interval::NONNEGATIVE);
        }
        for (index, atom) in expansion.atoms.iter().enumerate() {
            let (plane, own) = (self.planes[index], 1 + expansion.inputs.len() + index);
            (self.line[0], self.line[own]) = (self.scales[own].centre, 1.0);
            self.error = self.rounding.0 * self.scales[own].size + self.rounding.1;
            atom.operands().iter().zip(plane.slopes).for_each(|(x, slope)| self.add(x, -slope));
            self.finish(expansion, plane.offsets);
            self.is_blurred |= plane.offsets.width() > FLAT * self.ranges[own - 1].width();
        }
        true
    }

    fn enclose_factors(&mut self, expansion: &Expansion, region: &[Interval]) -> bool {
        self.ranges.clear();
        self.ranges.extend(expansion.inputs.iter().map(|&i| region[i]));
        self.planes.clear();
        for atom in &expansion.atoms {
            let (range, plane) = match atom {
                Atom::Unary(op, x) => {
                    let x = self.range(expansion, x);
                    (x.unary(*op), Plane::unary(*op, x))
                }
                Atom::Binary(op, [a, b]) => {
                    let (a, b) = (self.range(expansion, a), self.range(expansion, b));
                    (a.binary(*op, &b), Plane::binary(*op, a, b))
                }
            };
            self.ranges.push(range);
            self.planes.push(plane);
            if range.is_empty() {
                return false;
            }
        }
        true
    }

    fn range(&self, expansion: &Expansion, x: &Expanded) -> Interval {
        let power = |run: &[usize]| match *run {
            [factor] => self.ranges[factor],
            _ => self.ranges[run[0]].powi(run.len() as i32),
        };
        let term = |&(monomial, weight): &(usize, Interval)| {
            let runs = expansion.monomials[monomial].factors.chunk_by(usize::eq);
            runs.fold(weight, |product, run| product * power(run))
        };
        x.terms.iter().map(term).sum()
    }

    fn scale(&mut self, expansion: &Expansion) {
        self.scales.clear();
        self.scales.push(Scale { centre: 1.0, radius: 1.0, size: 1.0 });
        self.scales.extend(self.ranges.iter().map(|range| {
            let (centre, radius) = (range.mid(), range.rad());
            Scale { centre, radius, size: centre.abs() + radius }
        }));
        let sizes = self.scales.iter().map(|scale| scale.size).filter(|size| size.is_finite());
        let largest = sizes.fold(1.0, f64::max);
        let roundings = expansion.terms + expansion.monomials.len() + 2 * expansion.degree + 8;
        let underflow = (0..expansion.degree).fold(UNDERFLOW, |bound, _| bound * largest);
        self.rounding = (2.0 * roundings as f64 * f64::EPSILON, underflow);
        for monomial in &expansion.monomials[self.scales.len()..] {
            let last = 1 + monomial.factors[monomial.factors.len() - 1];
            let (a, b) = (self.scales[monomial.parent], self.scales[last]);
            self.scales.push(Scale {
                centre: a.centre * b.centre,
                radius: a.radius * b.radius,
                size: a.size * b.size,
            });
        }
        self.spans.clear();
        self.spans.extend(self.scales.iter().zip(&expansion.monomials).map(|(scale, monomial)| {
            if monomial.is_square { 0.5 * scale.radius } else { scale.radius }
        }));
    }

    /// Adds a multiple of a polynomial to the line.
    fn add(&mut self, x: &Expanded, multiple: f64) {
        for product in &x.products {
            self.line[product.target as usize] +=
                multiple * product.weight * self.scales[product.rest as usize].centre;
        }
        let (mut error, mut weights) = (0.0, 0.0);
        for &(monomial, weight) in &x.terms {
            let size = f64::max(-weight.lo(), weight.hi());
            error += (0.5 * (weight.hi() - weight.lo()) + self.rounding.0 * size)
                * self.scales[monomial].size;
            weights += 1.0 + size;
        }
        self.error += multiple.abs() * error + (1.0 + multiple.abs()) * weights * self.rounding.1;
    }

    /// Ends the line, whose polynomial lies in `allowed`.
    fn finish(&mut self, expansion: &Expansion, allowed: Interval) {
        let (start, error) = (self.entries.len(), std::mem::take(&mut self.error));
        let (mut spread, mut constant) = (0.0, self.line[0]);
        self.entries.push(0.0);
        let coefficients = self.line.iter().zip(&self.spans).zip(&expansion.monomials).skip(1);
        self.entries.extend(coefficients.map(|((&coefficient, span), monomial)| {
            // A factor that the row does not have may be unbounded.
            let entry = if coefficient == 0.0 { 0.0 } else { coefficient * span };
            spread += entry.abs();
            constant += if monomial.is_square { entry } else { 0.0 };
            entry
        }));
        self.line.fill(0.0);
        if (spread + constant + error).is_finite() {
            let reach = spread * (1.0 + self.rounding.0);
            let allowed = allowed - constant + Interval::new(-error, error);
            let is_binding = -reach < allowed.lo() || allowed.hi() < reach;
            // Below `-reach` the entries cannot get anyway.
            let allowed = Interval::new(allowed.lo().max(allowed.hi().min(-reach)), allowed.hi());
            if is_binding && !allowed.is_empty() && allowed.is_bounded() {
                let (middle, radius) = (allowed.mid(), allowed.rad());
                self.entries.resize(self.entries.len().next_multiple_of(LANES), 0.0);
                return self.rows.push(Row {
                    constant: -middle,
                    radius,
                    norm: spread + middle.abs() + radius,
                });
            }
        }
        self.entries.truncate(start);
    }
}
