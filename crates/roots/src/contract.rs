//! Contracting one box: propagation, shaving and Newton steps, until they prove a root or stall.

use crate::Block;
use crate::limits::Tolerance;
use infimum_consistency::Network;
use infimum_consistency::{Propagation, cuts};
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Lanes, Mask, Number, Regularity};
use infimum_newton::internal::{DENSE_LIMIT, common};
use infimum_newton::{Linearization, Operator, System, Verdict};
use nalgebra::DMatrix;
use std::sync::Arc;

/// The lane that holds the centre, and the one before it, which holds the whole box.
const CENTRE: usize = LANES - 1;
const WHOLE: usize = LANES - 2;

/// A box is contracted again, not cut, if its sides kept at most this share of their width.
const AGAIN: f64 = 0.5;
/// A side this narrow for its size may hold a regular root that inflation can prove.
const CONVERGED: f64 = 1e-7;

/// A system, compiled once for all threads.
pub(crate) struct Compiled {
    pub network: Network,
    pub system: System,
    pub tolerance: Tolerance,
}

impl Compiled {
    pub fn new(block: &mut Block, tolerance: Tolerance) -> Self {
        let domain = block.domain();
        let network =
            Network::new(&mut block.graph, &domain, &block.equations, &block.inequalities);
        let system = System::new(&mut block.graph, domain.len(), &block.equations);
        Self { network, system, tolerance }
    }
}

/// One thread's storage, and what the latest contraction has learned about where to cut.
pub(crate) struct Contractor {
    compiled: Arc<Compiled>,
    propagation: Propagation,
    pub system: System,
    derivatives: Evaluator<Batch>,
    pub tolerance: Tolerance,
    /// The widest part of a side that shaving has found free of roots.
    pub gap: Option<(usize, Interval)>,
    /// The two boxes that a Newton step has left.
    pub parts: Option<[Vec<Interval>; 2]>,
    /// The work since it was last taken.
    pub work: u64,
}

impl Contractor {
    pub fn new(compiled: &Arc<Compiled>) -> Self {
        Self {
            propagation: Propagation::new(&compiled.network),
            system: compiled.system.clone(),
            derivatives: Evaluator::new(compiled.system.tape()),
            tolerance: compiled.tolerance,
            gap: None,
            parts: None,
            work: 0,
            compiled: compiled.clone(),
        }
    }

    /// The Jacobian's entries on the latest box.
    pub fn partials(&self) -> impl Iterator<Item = Interval> {
        self.derivatives.outputs().skip(self.system.equations()).map(|partial| partial.lane(WHOLE))
    }

    /// [`Verdict::Unique`] holds exactly one root of the equations, and `region` holds no other.
    /// [`Verdict::Undecided`] has one box.
    pub fn contract(&mut self, mut region: Vec<Interval>) -> Verdict {
        self.parts = None;
        self.gap = None;
        let mut shaves = true;
        loop {
            self.work += (self.compiled.network.size() * (2 + region.len())) as u64;
            let start = region.clone();
            if !self.propagation.load(&self.compiled.network, &region)
                || shaves && !self.shave(&region)
            {
                return Verdict::NoRoot;
            }
            region.iter_mut().enumerate().for_each(|(i, side)| *side = self.propagation.side(i));
            let contracted = region.clone();
            let mut parts = self.newton(&region).into_boxes();
            let Some(last) = parts.pop() else { return Verdict::NoRoot };
            if let Some(first) = parts.pop() {
                self.parts = Some([first, last]);
                break;
            }
            region = last;
            let converges = |(new, old): (&Interval, &Interval)| {
                new.is_bounded() && new.is_interior(*old)
                    || new.width() <= CONVERGED * new.mag().clamp(1.0, f64::MAX)
                    || self.tolerance.is_met(*new)
            };
            if region.iter().zip(&contracted).all(converges) {
                match self.system.isolate(&region) {
                    Verdict::Undecided(mut rest) => region = rest.remove(0),
                    decided => return decided,
                }
            }
            if self.kept(&start, &region) > AGAIN {
                break;
            }
            // Once Newton's method converges, shaving adds little.
            shaves = self.kept(&contracted, &region) > AGAIN;
        }
        Verdict::Undecided(vec![region])
    }

    /// The mean share of its width that a side has kept, among those that were too wide.
    fn kept(&self, before: &[Interval], after: &[Interval]) -> f64 {
        let open = before.iter().zip(after).filter(|(side, _)| !self.tolerance.is_met(**side));
        let (sum, count) = open.fold((0.0, 0.0), |(sum, count), (before, after)| {
            (sum + f64::min(after.width() / before.width(), 1.0), count + 1.0)
        });
        if count > 0.0 { sum / count } else { 1.0 }
    }

    /// Slices each variable in turn. `false` proves that there is no root.
    fn shave(&mut self, region: &[Interval]) -> bool {
        let mut widest = 0;
        self.gap = None;
        for variable in 0..region.len() {
            let side = self.propagation.side(variable);
            if self.tolerance.is_met(side) {
                continue;
            }
            let ends = cuts(side);
            let [lo, hi] = [0, 1]
                .map(|end| Lanes::from(std::array::from_fn::<_, LANES, _>(|i| ends[i + end])));
            let alive =
                self.propagation.shave(&self.compiled.network, variable, Batch::new(lo, hi));
            if alive == 0 {
                return false;
            }
            // The first run of empty slices that has live ones on both sides.
            let start = (alive | (alive - 1)).trailing_ones() as usize;
            let beyond: Mask = alive.checked_shr(start as u32).unwrap_or(0);
            let length = if beyond == 0 { 0 } else { beyond.trailing_zeros() as usize };
            if length > widest {
                (widest, self.gap) =
                    (length, Some((variable, Interval::new(ends[start], ends[start + length]))));
            }
        }
        true
    }

    /// A Hansen-Sengupta step, where the system is Lipschitz on a bounded box.
    ///
    /// The way from the centre to a point is walked one group of variables at a time, so a column
    /// of slopes is the Jacobian's with all later groups still at the centre (Hansen 1968). Each
    /// lane takes one group.
    fn newton(&mut self, region: &[Interval]) -> Verdict {
        let (n, equations) = (region.len(), self.system.equations());
        let group = |variable: usize| variable * (WHOLE + 1) / n;
        let centre: Vec<Interval> = region.iter().map(|side| Interval::point(side.mid())).collect();
        for (i, input) in self.derivatives.inputs_mut().iter_mut().enumerate() {
            let walked: Mask = (Mask::MAX << group(i)) & !(1 << CENTRE);
            *input = Batch::constant(region[i]).select(walked, &Batch::constant(centre[i]));
        }
        self.derivatives.compute(0..self.system.tape().outputs().len());
        if self.derivatives.regularity(equations).lane(WHOLE) < Regularity::Lipschitz
            || equations != n
        {
            return Verdict::unchanged(region);
        }
        if n > DENSE_LIMIT {
            let image = self.system.newton_image(region);
            return image.map_or(Verdict::unchanged(region), |image| {
                common(&image, region)
                    .map_or(Verdict::NoRoot, |rest| Verdict::Undecided(vec![rest]))
            });
        }
        let mut slopes = DMatrix::from_element(n, n, Interval::ZERO);
        for (&(row, column), partial) in
            self.system.entries().iter().zip(self.derivatives.outputs().skip(n))
        {
            slopes[(row, column)] = partial.lane(group(column));
        }
        let value = self.derivatives.outputs().take(n).map(|value| value.lane(CENTRE)).collect();
        Linearization::with_slopes(centre, value, slopes).apply(Operator::HansenSengupta, region)
    }
}
