//! The passes in order, on one instruction set.

use super::forward::Forms;
use super::lanes::{EPSILON, widened};
use super::program::{Op, Program};
use super::reverse::{Purpose, Reverse};
use infimum_interval::simd::{Kernel, Vector};
use infimum_interval::{Batch, BatchOf, Enclosure, LANES, Lanes, Mask};
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

/// Bisections for the diagonal that makes the quadratic convex. Each costs a factorization.
const REFINEMENTS: usize = 3;

/// The methods of [`ConvexQuadratic`](super::ConvexQuadratic), with the instruction set hidden.
pub(super) trait Passes: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn limits(&mut self) -> &mut Vec<[Batch; 2]>;
    fn enclose(&mut self, sides: &[Batch]) -> Batch;
    fn minimize(&mut self, lanes: Mask, level: f64, share: f64) -> (Lanes, Mask);
    fn minimizer(&self, variable: usize) -> Lanes;
    fn sublevel_set(&self, variable: usize, level: f64) -> Batch;
    fn loosest_variable(&self) -> [Option<usize>; LANES];
    fn take_work(&mut self) -> u64;
    fn boxed_clone(&self) -> Box<dyn Passes>;
}

impl Clone for Box<dyn Passes> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

#[derive(Clone, Debug)]
pub(super) struct PassesOf<V> {
    pub program: Arc<Program>,
    pub forms: Forms<V>,
    pub reverse: Reverse<V>,
    /// The work of a forward and of a reverse pass, and the work not yet taken.
    passes: (u64, u64),
    work: u64,
    /// Whether some convex term may have an operand that is not affine.
    needs_guess: bool,
    guess: Vec<V>,
    /// The results of `Quadratic::ellipsoid`.
    axes: Vec<(V, V)>,
    pub bound: V,
}

/// Makes the storage for a program.
pub(super) struct Prepare(pub Program);

impl Kernel for Prepare {
    type Output = Box<dyn Passes>;

    fn run<V: Vector>(self) -> Self::Output {
        Box::new(PassesOf::<V>::new(self.0))
    }
}

impl<V: Vector> PassesOf<V> {
    pub fn new(program: Program) -> Self {
        let is_curved =
            |op: &Op| matches!(*op, Op::Square(x) | Op::Curve(_, x) if !program.affine[x]);
        Self {
            forms: Forms::new(&program),
            reverse: Reverse::new(&program),
            passes: program.work(),
            work: 0,
            needs_guess: program.ops.iter().any(is_curved),
            guess: vec![V::ZERO; program.dimension],
            axes: vec![(V::ZERO, V::ZERO); program.dimension],
            bound: V::ZERO,
            program: Arc::new(program),
        }
    }

    fn range(&self) -> Batch {
        self.forms.forms[self.program.ops.len() - 1].range.into()
    }

    /// Builds a quadratic, makes it convex and minimizes it. Returns the lanes where it is convex.
    #[inline(always)]
    fn solve(&mut self, is_guess: bool, lanes: Mask, level: V, share: f64) -> Mask {
        let purpose = if is_guess { Purpose::Guess } else { Purpose::Bound(&self.guess) };
        self.reverse.run(&self.program, &self.forms, purpose);
        self.work += self.passes.1;
        let quadratic = &mut self.reverse.quadratic;
        let lanes = quadratic.convexify(lanes, if is_guess { 1 } else { REFINEMENTS });
        if !is_guess {
            quadratic.ellipsoid(|variable, reach, error| self.axes[variable] = (reach, error));
        }
        self.bound = quadratic.minimize(lanes, level, share);
        lanes & self.bound.is_finite().to_mask()
    }
}

impl<V: Vector> Passes for PassesOf<V> {
    fn limits(&mut self) -> &mut Vec<[Batch; 2]> {
        &mut self.forms.limits
    }

    fn enclose(&mut self, sides: &[Batch]) -> Batch {
        V::enable(
            #[inline(always)]
            || self.forms.compute(&self.program, sides),
        );
        self.work += self.passes.0;
        self.range()
    }

    fn minimize(&mut self, lanes: Mask, level: f64, share: f64) -> (Lanes, Mask) {
        let level = Lanes::splat(level).min(self.range().hi()).into();
        let solve = |passes: &mut Self, is_guess| {
            V::enable(
                #[inline(always)]
                || passes.solve(is_guess, lanes, level, share),
            )
        };
        if self.needs_guess {
            solve(self, true);
            self.guess.copy_from_slice(&self.reverse.quadratic.point);
        }
        let lanes = solve(self, false);
        self.work += std::mem::take(&mut self.reverse.quadratic.operations) as u64 / 6;
        (self.bound.into(), lanes)
    }

    fn minimizer(&self, variable: usize) -> Lanes {
        let minimizer = if self.needs_guess { &self.guess } else { &self.reverse.quadratic.point };
        let form = &self.forms.forms[variable];
        minimizer[variable].mul_add(form.spread, form.centre).into()
    }

    fn sublevel_set(&self, variable: usize, level: f64) -> Batch {
        let (quadratic, form) = (&self.reverse.quadratic, &self.forms.forms[variable]);
        V::enable(
            #[inline(always)]
            || {
                let gap = (V::splat(level) - self.bound) * (1.0 + 4.0 * EPSILON);
                let (point, slope) = (quadratic.point[variable], quadratic.gradient[variable]);
                let (reach, error) = self.axes[variable];
                let downhill = V::ONE.flipsign(-slope);
                let in_ellipsoid = widened(point, point, reach.mul_add(gap.sqrt(), error));
                let allowed = in_ellipsoid.meet(&widened(downhill, downhill, gap / slope.abs()));
                (allowed * BatchOf::point(form.spread) + BatchOf::point(form.centre)).into()
            },
        )
    }

    fn loosest_variable(&self) -> [Option<usize>; LANES] {
        let (mut greatest, mut chosen) = (Lanes::ZERO, -Lanes::ONE);
        for (variable, &shift) in self.reverse.quadratic.shift.iter().enumerate() {
            let blame: Lanes = (self.reverse.blame(variable) + shift).into();
            let better = blame.simd_gt(greatest);
            greatest = better.select(blame, greatest);
            chosen = better.select(Lanes::splat(variable as f64), chosen);
        }
        chosen.to_array().map(|variable| (variable >= 0.0).then_some(variable as usize))
    }

    fn take_work(&mut self) -> u64 {
        let fits: u64 = self.forms.caches.iter_mut().map(|cache| cache.take_work()).sum();
        std::mem::take(&mut self.work) + fits
    }

    fn boxed_clone(&self) -> Box<dyn Passes> {
        Box::new(self.clone())
    }
}
