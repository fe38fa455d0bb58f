//! Digits of a root at which its own system is not smooth, or not square.

use super::number::{enclose, exactly};
use infimum_interval::{Enclosure, Interval, MpInterval};
use infimum_newton::System;
use infimum_roots::{Block, ExactRoot, Root};

/// One block's part of a unique root, as the root of a system on which Newton's method works.
pub(super) struct Reduced {
    /// The index in the problem of each of the root's coordinates.
    variables: Vec<usize>,
    root: ExactRoot,
    system: System,
    region: Vec<MpInterval>,
}

impl Reduced {
    /// `None` if the block's own system serves, or no other is found.
    pub fn new((plain, block): &mut (System, Block), root: &Root) -> Option<Self> {
        let own: Vec<Interval> = block.variables.iter().map(|&i| root.region[i]).collect();
        plain.newton_image(&own).is_none().then_some(())?;
        let (variables, mut root) = block.exact_root(&own)?;
        let system = System::new(&mut root.graph, root.region.len(), &root.equations);
        Some(Self { variables, region: exactly(&root.region), root, system })
    }

    /// Narrows the `sides` of the whole problem, with this many `bits`.
    pub fn narrow(&mut self, sides: &mut [MpInterval], bits: u32) {
        let graph = &self.root.graph;
        let mut system = self.system.convert(|node| enclose(graph, node, &[], bits));
        self.region = system.narrow(self.region.iter().map(|x| x.with_precision(bits)).collect());
        for (&i, &coordinate) in self.variables.iter().zip(&self.root.coordinates) {
            sides[i] = enclose(graph, coordinate, &self.region, bits).meet(&sides[i]);
        }
    }
}
