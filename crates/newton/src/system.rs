//! A system of formulas with its Jacobian, and proofs about its roots.

use crate::linear::elimination::{Budget, Elimination, Pivots, Row, dense, sparse};
use crate::linear::transform;
use crate::real::{RealInterval, Tests, common, has_shrunk, inflate};
use crate::{Linearization, Operator, Verdict, inverse_midpoint};
use infimum_autodiff::{Slope, gradient};
use infimum_expr::{Evaluator, Graph, NodeId, Tape};
use infimum_interval::{Interval, IntervalBox, Regularity};

/// Larger systems are never treated as dense matrices.
pub const DENSE_LIMIT: usize = 400;
/// The most operations for one sparse elimination.
const ELIMINATION_BUDGET: usize = 100_000_000;
/// Each round of ε-inflation (Rump 1998) grows the trial box by this much more of its width.
const INFLATION: f64 = 0.1;
/// An image this narrow for its size needs no preconditioner.
const SHARP_WIDTH: f64 = 1e-13;
/// Near 0, that width is relative to this.
const LEAST_MAGNITUDE: f64 = 1e-3;

/// Equations `f(x) = 0`, compiled with their sparse Jacobian.
///
/// Methods panic unless a box has one side for each variable.
#[derive(Clone, Debug)]
pub struct System<E = Interval> {
    /// The outputs are the equations, then the entries.
    values: Evaluator<E>,
    equations: usize,
    /// The `(row, column)` of each entry of the Jacobian that is not identically zero.
    entries: Vec<(usize, usize)>,
}

impl System {
    /// The system `equations = 0` in the first `variables` variables of `graph`, to which it adds
    /// the derivatives. Panics if another variable occurs.
    pub fn new(graph: &mut Graph, variables: usize, equations: &[NodeId]) -> Self {
        let (mut outputs, mut entries) = (equations.to_vec(), Vec::new());
        for (row, &equation) in equations.iter().enumerate() {
            for (column, partial) in gradient(graph, equation) {
                entries.push((row, column));
                outputs.push(partial);
            }
        }
        let values = Evaluator::new(&Tape::new(graph, variables, &outputs));
        Self { values, equations: equations.len(), entries }
    }

    /// The same system on another interval type. `read` encloses a constant node of the graph.
    pub fn convert<E: RealInterval>(&self, read: impl FnMut(NodeId) -> E) -> System<E> {
        let constants = self.tape().constant_nodes().iter().copied().map(read);
        let values = Evaluator::with_constants(self.tape(), constants);
        System { values, equations: self.equations, entries: self.entries.clone() }
    }

    /// As [`linearize`](Self::linearize), with slopes in place of the Jacobian. They are narrower,
    /// so they contract more, but they never prove a root unique.
    pub fn slopes(&mut self, region: &[Interval]) -> Option<Linearization> {
        infimum_interval::assert_sides(region.len(), self.tape().variables());
        self.jacobian(region)?;
        let (centre, value) = self.at_centre(region);
        let mut values = Evaluator::new(self.tape());
        for (i, input) in values.inputs_mut().iter_mut().enumerate() {
            *input = Slope::variable(i, centre[i], region[i]);
        }
        values.compute(0..self.equations);
        let rows = values.outputs().take(self.equations).map(|row| row.slopes().to_vec());
        let matrix = dense(&rows.collect::<Vec<_>>(), region.len());
        Some(Linearization::with_slopes(centre, value, matrix))
    }

    /// Epsilon-inflation: a narrow box near `guess` that is proved to hold exactly one root.
    ///
    /// The guess may come from anywhere, as long as Newton's method converges from it.
    pub fn verify_near(&mut self, guess: &[f64]) -> Option<IntervalBox> {
        infimum_interval::assert_sides(guess.len(), self.tape().variables());
        let mut point = IntervalBox::point(guess);
        for _ in 0..20 {
            let image = self.newton_image(&point)?;
            let settled =
                image.iter().zip(point.iter()).all(|(&a, &b)| inflate(a, 2.0).overlaps(b));
            point = IntervalBox::point(&IntervalBox::from(image).mid());
            if settled {
                break;
            }
        }
        let mut trial = point.to_vec();
        for _ in 0..6 {
            trial.iter_mut().for_each(|side| *side = inflate(*side, 1.0));
            let image = self.newton_image(&trial)?;
            if is_inside(&image, &trial) {
                return Some(self.narrow(image).into());
            }
            trial = image;
        }
        None
    }

    /// Settles a small box by inflating it, so the root may lie on its boundary.
    ///
    /// Here [`Verdict::Unique`] holds exactly one root, and no other root is in `region`. That one
    /// may lie just outside `region`.
    pub fn isolate(&mut self, region: &[Interval]) -> Verdict {
        infimum_interval::assert_sides(region.len(), self.tape().variables());
        let (mut candidates, mut trial) = (region.to_vec(), region.to_vec());
        for round in 1..=6 {
            trial.iter_mut().for_each(|side| *side = inflate(*side, INFLATION * f64::from(round)));
            let Some(image) = self.newton_image(&trial) else { break };
            let Some(rest) = common(&candidates, &image) else { return Verdict::NoRoot };
            if is_inside(&image, &trial) {
                let root = self.narrow(image);
                return common(&root, &rest).map_or(Verdict::NoRoot, |_| Verdict::Unique(root));
            }
            (candidates, trial) = (rest, image);
        }
        Verdict::Undecided(vec![candidates])
    }

    /// A guess: the system is smooth on `region`, and the tangent of some equation at its middle
    /// stays far from zero there.
    #[doc(hidden)]
    pub fn seems_rootless(&mut self, region: &[Interval]) -> bool {
        if !matches!(self.jacobian(region), Some((_, Regularity::Smooth))) {
            return false;
        }
        let (centre, value) = self.at_centre(region);
        let Some((rows, _)) = self.jacobian(&centre) else { return false };
        rows.iter().zip(value).any(|(row, value)| {
            let change: f64 = row.iter().map(|(j, slope)| slope.mag() * region[*j].width()).sum();
            // Batches round more coarsely than this, and must be able to see the sign too.
            value.mig() > 2.0 * change + 32.0 * value.width()
        })
    }

    /// The `(row, column)` of each entry of the Jacobian that is not identically zero, row by row.
    /// They are the [`tape`](Self::tape)'s outputs after the equations.
    pub fn entries(&self) -> &[(usize, usize)] {
        &self.entries
    }
}

impl<E: RealInterval> System<E> {
    /// The tape. Its first outputs are the equations.
    pub fn tape(&self) -> &Tape {
        self.values.tape()
    }

    /// How many equations there are.
    pub fn equations(&self) -> usize {
        self.equations
    }

    /// The value at the middle of `region`, and the Jacobian on all of it.
    ///
    /// At a kink the generalized Jacobian counts as slopes. `None` if the box is unbounded, or
    /// may hold a jump or the edge of a function's domain.
    pub fn linearize(&mut self, region: &[E]) -> Option<Linearization<E>> {
        infimum_interval::assert_sides(region.len(), self.tape().variables());
        let (rows, regularity) = self.jacobian(region)?;
        let (centre, value) = self.at_centre(region);
        let matrix = dense(&rows, region.len());
        Some(match regularity {
            Regularity::Smooth => Linearization::with_jacobian(centre, value, matrix),
            _ => Linearization::with_slopes(centre, value, matrix),
        })
    }

    /// Applies `operator` once, where [`linearize`](Self::linearize) allows it.
    pub fn apply(&mut self, operator: Operator, region: &[E]) -> Verdict<E> {
        let model = self.linearize(region);
        model.map_or_else(|| Verdict::unchanged(region), |model| model.apply(operator, region))
    }

    /// Takes Newton steps for as long as they narrow a box that holds a root. No root is lost.
    pub fn narrow(&mut self, mut region: Vec<E>) -> Vec<E> {
        // Squaring the width this often passes any precision that fits in memory.
        for _ in 0..32 {
            let Some(next) = self.newton_step(&region) else { break };
            let goes_on = has_shrunk(&region, &next, 1.0);
            region = next;
            if !goes_on {
                break;
            }
        }
        region
    }

    #[doc(hidden)]
    pub fn newton_step(&mut self, region: &[E]) -> Option<Vec<E>> {
        common(&self.newton_image(region)?, region)
    }

    /// `c - J⁻¹ f(c)`, which holds every root in `region`. `Some` proves that the system is smooth
    /// there and has at most one root, which exists if the image lies in `region`.
    #[doc(hidden)]
    pub fn newton_image(&mut self, region: &[E]) -> Option<Vec<E>> {
        let n = region.len();
        let (rows, regularity) = self.jacobian(region)?;
        if regularity < Regularity::Smooth || rows.len() != n {
            return None;
        }
        let (centre, value) = self.at_centre(region);
        let image = |rows: Vec<Row<E>>, value: &[E]| -> Option<Vec<E>> {
            let factors = Elimination::new(rows, Pivots::Largest, &mut Budget(ELIMINATION_BUDGET))?;
            let sides = centre.iter().zip(factors.solve(value)).map(|(c, step)| c.clone() - step);
            sides.map(|side| side.is_finite().then_some(side)).collect()
        };
        // Plain elimination keeps the zeros, but its overestimate can grow with each row.
        let plain = image(rows.clone(), &value);
        let sharp = |side: &E| {
            side.outer().width() <= SHARP_WIDTH * side.outer().mag().max(LEAST_MAGNITUDE)
        };
        let suffices = |plain: &Vec<E>| {
            let no_wider = plain.iter().zip(region).all(|(a, b)| a.is_within(b));
            no_wider && has_shrunk(region, plain, 8.0)
                || plain.iter().all(sharp) && has_shrunk(region, plain, -1.0)
        };
        if n == 1 || n > DENSE_LIMIT || plain.as_ref().is_some_and(suffices) {
            return plain;
        }
        let matrix = dense(&rows, n);
        let preconditioned = inverse_midpoint(&matrix)
            .and_then(|y| image(sparse(&E::premultiply(&y, &matrix)), &transform(&y, &value)));
        match (plain, preconditioned) {
            // Both enclose the same set, so they have a common part.
            (Some(plain), Some(preconditioned)) => common(&plain, &preconditioned),
            (plain, preconditioned) => plain.or(preconditioned),
        }
    }

    /// The equations' values at the latest evaluation.
    #[doc(hidden)]
    pub fn values(&self) -> impl Iterator<Item = &E> {
        self.values.outputs().take(self.equations)
    }

    #[doc(hidden)]
    pub fn jacobian(&mut self, region: &[E]) -> Option<(Vec<Row<E>>, Regularity)> {
        self.values.run(region);
        let regularity = self.values.regularity(self.equations).lane(0);
        if regularity < Regularity::Lipschitz || !region.iter().all(E::is_finite) {
            return None;
        }
        let mut rows = vec![Vec::new(); self.equations];
        let partials = self.values.outputs().skip(self.equations);
        for (&(row, column), partial) in self.entries.iter().zip(partials) {
            rows[row].push((column, partial.clone()));
        }
        Some((rows, regularity))
    }

    fn at_centre(&mut self, region: &[E]) -> (Vec<E>, Vec<E>) {
        let centre: Vec<E> = region.iter().map(E::center).collect();
        self.values.inputs_mut().clone_from_slice(&centre);
        self.values.compute(0..self.equations);
        (centre, self.values().cloned().collect())
    }
}

fn is_inside(image: &[Interval], region: &[Interval]) -> bool {
    image.iter().zip(region).all(|(image, side)| image.is_inside(side))
}
