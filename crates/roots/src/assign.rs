//! Contracting a box that has integer variables.

use crate::Block;
use crate::contract::{Compiled, Contractor};
use crate::horizon::Horizon;
use crate::scan::Scan;
use infimum_interval::{Interval, IntervalBox};
use infimum_newton::Verdict;
use infimum_search::Context;
use infimum_singular::internal::{COMPILE_WORK, Diophantine, Section};
use std::sync::Arc;

/// The most turns of contraction and rounding on one box. Slow progress is better left to a cut.
const ROUNDS: usize = 4;

/// The system that the latest values of the integer variables leave, as a workspace.
#[derive(Default)]
pub(crate) struct Assigned(Option<(Section, Contractor)>);

impl Assigned {
    /// The system, if `region` has those values.
    pub fn of(&mut self, region: &[Interval]) -> Option<(&Section, &mut Contractor)> {
        let (section, contractor) = self.0.as_mut()?;
        (section.embed(&section.project(region)) == region).then_some((section, contractor))
    }
}

/// Contracts a box as if all variables were real, and rounds it. Once each integer variable has
/// one value, the section there takes over, and only that proves a root.
#[derive(Clone)]
pub(crate) struct Assign {
    pub block: Arc<Block>,
    compiled: Arc<Compiled>,
    diophantine: Arc<Vec<Diophantine>>,
    scan: Scan,
    pub horizon: Arc<Horizon>,
}

impl Assign {
    /// `None` if the block has no integer variable.
    pub fn new(block: &Block, compiled: &Arc<Compiled>, horizon: &Arc<Horizon>) -> Option<Self> {
        (!block.integers.is_empty()).then(|| Self {
            block: Arc::new(block.compact()),
            compiled: compiled.clone(),
            diophantine: Arc::new(block.diophantine()),
            scan: Scan::new(block),
            horizon: horizon.clone(),
        })
    }

    fn round(&self, region: &mut [Interval]) -> Option<()> {
        self.block.round(region)?;
        self.diophantine.iter().try_for_each(|equation| equation.narrow(region))
    }

    /// The rounded part of `region` that contraction leaves.
    fn relax(
        &mut self,
        mut region: IntervalBox,
        contractor: &mut Contractor,
    ) -> Option<IntervalBox> {
        self.round(&mut region)?;
        self.scan.trim(&self.block.integers, &mut region, &mut contractor.work)?;
        for _ in 0..ROUNDS {
            let rest = contractor.contract(region.to_vec()).into_boxes().pop()?;
            region = region.intersect(&rest);
            self.round(&mut region)?;
            if region[..] == rest[..] || self.block.assignment(&region).is_some() {
                break;
            }
        }
        Some(region)
    }

    /// [`Verdict::Undecided`] has one box, which is rounded.
    pub fn contract(
        &mut self,
        region: IntervalBox,
        own: &mut Assigned,
        context: &mut Context,
    ) -> Verdict {
        let compiled = self.compiled.clone();
        let relax = |contractor: &mut Contractor, context: &mut Context| {
            let rest = self.relax(region.clone(), contractor);
            context.spend(std::mem::take(&mut contractor.work));
            rest
        };
        let rest = match own.of(&region) {
            Some(_) => Some(region),
            None => context.with_workspace(|_| Contractor::new(&compiled), relax),
        };
        let Some(region) = rest else { return Verdict::NoRoot };
        let Some(values) = self.block.assignment(&region) else {
            return Verdict::unchanged(&region);
        };
        if own.of(&region).is_none() {
            let mut section = self.block.assigned(&values);
            context.spend(COMPILE_WORK * self.block.graph.node_count() as u64);
            if section.block.variables.is_empty() {
                return match section.block.holds() {
                    Some(true) => Verdict::Unique(region.to_vec()),
                    Some(false) => Verdict::NoRoot,
                    None => Verdict::unchanged(&region),
                };
            } else if section.block.excludes(&section.project(&region)) {
                return Verdict::NoRoot;
            }
            let compiled = Arc::new(Compiled::new(&mut section.block, self.compiled.tolerance));
            own.0 = Some((section, Contractor::new(&compiled)));
        }
        let (section, contractor) = own.of(&region).expect("it has just been made");
        let verdict = contractor.contract(section.project(&region));
        context.spend(std::mem::take(&mut contractor.work));
        match verdict {
            Verdict::NoRoot => Verdict::NoRoot,
            Verdict::Unique(root) => Verdict::Unique(section.embed(&root)),
            Verdict::Undecided(rest) => Verdict::unchanged(&section.embed(&rest[0])),
        }
    }
}
