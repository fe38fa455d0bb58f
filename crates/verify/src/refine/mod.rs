//! Roots, minimizers and minima to any number of proved digits.

mod minimum;
mod number;
mod reduced;

pub use minimum::{RefinedMinimizer, RefinedMinimum};
pub use number::enclose;

use crate::Root;
use infimum_expr::Problem;
use infimum_interval::MpInterval;
use infimum_newton::{Digits, System};
use infimum_roots::Block;
use number::{describe, exactly, has_digits, is_near_zero};
use reduced::Reduced;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Narrows proved boxes with Newton steps on multiprecision intervals.
///
/// The precision rises until each number has its digits, or to a bound. Whatever is reached, and
/// after a cancellation too, the enclosures hold. Each [`Digits`] tells what it proves.
///
/// ```
/// use infimum_verify::{Refiner, RootFinder};
///
/// let problem = infimum_model::read_minibex(b"variables x in [0, 1]; constraints x^2 = 0.1; end")?;
/// let roots = RootFinder::new().solve(&problem)?.roots;
/// let digits = Refiner::new(30).roots(&problem, &roots);
/// assert_eq!(digits[0][0].to_string(), "0.316227766016837933199889354443");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Refiner {
    digits: u32,
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
}

impl Refiner {
    /// Asks for this many significant digits: at least 1, and at most a million.
    pub fn new(digits: u32) -> Self {
        Self { digits: digits.clamp(1, 1_000_000), deadline: None, cancel: None }
    }

    /// Starts no further refinement after this time.
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Starts no further refinement once `flag` is set.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// The coordinates of each of `roots`, which must be boxes of this problem.
    ///
    /// They enclose every root in the box. Only a unique one is known to exist.
    pub fn roots(&self, problem: &Problem, roots: &[Root]) -> Vec<Vec<Digits>> {
        let checked = problem.checked();
        let (problem, count) = (checked.as_deref().unwrap_or(problem), problem.variables().len());
        for sides in roots.iter().map(|root| root.region.len()) {
            assert!(sides == count, "a box of {sides} sides was given for {count} variables");
        }
        let compile = |mut block: Block| {
            (System::new(&mut block.graph, block.variables.len(), &block.equations), block)
        };
        let mut blocks: Vec<(System, Block)> =
            Block::split(problem).into_iter().map(compile).collect();
        let mut boxes: Vec<Vec<MpInterval>> =
            roots.iter().map(|root| exactly(&root.region)).collect();
        let reduce = |root: &Root| match root.unique && !self.is_due() {
            true => blocks.iter_mut().filter_map(|own| Reduced::new(own, root)).collect(),
            false => Vec::new(),
        };
        let mut reduced: Vec<Vec<Reduced>> = roots.iter().map(reduce).collect();
        for stage in self.stages() {
            let is_settled = |sides: &[MpInterval]| sides.iter().all(|x| self.is_settled(x, stage));
            let bounds = minimum::bounds(problem, stage.bits);
            let convert = |(system, block): &(System, Block)| {
                system.convert(|node| enclose(&block.graph, node, &[], stage.bits))
            };
            let mut systems: Vec<System<MpInterval>> = blocks.iter().map(convert).collect();
            let mut is_done = stage.is_sufficient;
            let each = boxes.iter_mut().zip(roots).zip(&mut reduced);
            for ((sides, root), reduced) in each.take_while(|_| !self.is_due()) {
                // This is what gives a fixed variable its digits.
                sides.iter_mut().zip(&bounds).for_each(|(side, bounds)| *side = bounds.fit(side));
                for (system, (_, block)) in systems.iter_mut().zip(&blocks) {
                    let own = block.variables.iter().map(|&i| sides[i].with_precision(stage.bits));
                    for (&i, side) in block.variables.iter().zip(system.narrow(own.collect())) {
                        sides[i] = side;
                    }
                }
                reduced.iter_mut().for_each(|own| own.narrow(sides, stage.bits));
                is_done &= !root.unique || is_settled(sides);
            }
            if is_done {
                break;
            }
        }
        boxes.iter().map(|sides| self.describe(sides)).collect()
    }

    /// Low precisions come first, since each Newton step only doubles the digits.
    fn stages(&self) -> impl Iterator<Item = Stage> {
        let needed = (f64::from(self.digits) * std::f64::consts::LOG2_10) as u32 + 64;
        let early =
            (1..8).rev().map(move |level| needed >> (2 * level)).filter(|&bits| bits >= 128);
        let late = std::iter::successors(Some(needed), |bits| Some(2 * bits));
        let all = early.chain(late.take_while(move |&bits| bits <= (4 * needed).max(8192)));
        let stage =
            move |bits| Stage { bits, is_sufficient: bits >= needed, is_raised: bits > needed };
        all.map(stage).take_while(|_| !self.is_due())
    }

    fn is_due(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// No precision tells 0 from all tiny numbers, so one more attempt has to do.
    fn is_settled(&self, x: &MpInterval, stage: Stage) -> bool {
        has_digits(x, self.digits) || stage.is_raised && is_near_zero(x, self.digits)
    }

    fn describe(&self, sides: &[MpInterval]) -> Vec<Digits> {
        sides.iter().map(|side| describe(side, self.digits)).collect()
    }
}

#[derive(Clone, Copy)]
struct Stage {
    bits: u32,
    is_sufficient: bool,
    is_raised: bool,
}
