//! Madsen and Zertchaninov's new method (section 3), and the steps it shares with section 2.2.

use super::cell::Cut;
use super::hop::hop;
use super::tree::Tree;
use crate::Branching;
use crate::descent::{Ending, Searcher};

/// The first step of a descent, as a share of the box's diagonal.
const FIRST_STEP: f64 = 0.03;
/// A box that has shrunk to a point still needs a step that changes the value.
const LEAST_FIRST_STEP: f64 = 1e-9;

pub(super) struct Search {
    pub searcher: Searcher,
    pub settings: Branching,
    pub tree: Tree,
    /// The evaluations spent on hops.
    hopped: u64,
}

impl Search {
    pub async fn new(searcher: Searcher, settings: Branching) -> Self {
        searcher.oracle.reserve_box().await;
        Self { tree: Tree::new(searcher.dimension()), searcher, settings, hopped: 0 }
    }

    /// Algorithm 11 of the paper. The candidates and the garbage together always cover the cube.
    pub async fn new_method(mut self) {
        let mut garbage = Vec::new();
        loop {
            while let Some(leaf) = self.tree.remove_best() {
                if self.is_estimated_above_best(leaf) {
                    garbage.push(leaf);
                    continue;
                }
                self.newton_test(leaf).await;
                match self.separation(leaf) {
                    Some(cut) => self.split(leaf, cut).await,
                    None => garbage.push(leaf),
                }
            }
            // Searching a box again from the same points would find the same, so each is split.
            for leaf in garbage.drain(..) {
                if let Some(cut) =
                    self.separation(leaf).or_else(|| self.tree.cell(leaf).bisection())
                {
                    self.split(leaf, cut).await;
                }
            }
        }
    }

    fn separation(&mut self, leaf: usize) -> Option<Cut> {
        self.tree.cell(leaf).separation(&self.searcher.oracle.lock().minima)
    }

    /// Whether the box stays above the best minimum, if it is nowhere steeper than between its minima.
    fn is_estimated_above_best(&mut self, leaf: usize) -> bool {
        let (cell, minima) = (self.tree.cell(leaf), &self.searcher.oracle.lock().minima);
        self.settings.lower_estimate.is_some_and(|needed| cell.minima.len() >= needed)
            && cell.lipschitz(minima).is_some_and(|slope| {
                cell.least_minimum(minima) - slope * 0.5 * cell.diagonal() > minima.least_value()
            })
    }

    pub async fn split(&mut self, leaf: usize, cut: Cut) {
        self.searcher.oracle.reserve_box().await;
        self.tree.split(leaf, cut, &self.searcher.oracle.lock().minima);
    }

    /// Descends from each start until it converges or is well out of the box. Returns whether all
    /// went out, or all converged to one point.
    pub async fn newton_test(&mut self, leaf: usize) -> bool {
        let cell = self.tree.cell(leaf).clone();
        let (mut first_end, mut unanimous) = (None, true);
        for x in cell.points(self.settings, self.searcher.random.fork()) {
            if self.settings.fast_split && self.separation(leaf).is_some() {
                unanimous = false;
                break;
            }
            let start = self.searcher.sample(x).await;
            let radius = (FIRST_STEP * cell.diagonal()).max(LEAST_FIRST_STEP);
            let end = match self.searcher.descend(&start, radius, |at| cell.is_well_out(at.x)).await
            {
                Ending::Minimum(id) => Some(id),
                Ending::Abandoned(_) | Ending::Nowhere => None,
            };
            unanimous &= end == *first_end.get_or_insert(end);
            self.hop_if_due().await;
            self.tree.place_minima(&self.searcher.oracle.lock().minima);
        }
        self.searcher.oracle.lock().searched_boxes += 1;
        unanimous
    }

    async fn hop_if_due(&mut self) {
        let evaluations = |searcher: &Searcher| searcher.oracle.lock().evaluations;
        while self.settings.hops && 2 * self.hopped < evaluations(&self.searcher) {
            let before = evaluations(&self.searcher);
            hop(&mut self.searcher).await;
            self.hopped += evaluations(&self.searcher) - before;
        }
    }
}
