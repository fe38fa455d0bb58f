//! From a run to a checkpoint, and back. `docs/long-runs.md` describes the bytes, and a version
//! never changes.

use crate::limits::Tolerance;
use crate::run::Earlier;
use crate::state::State;
use crate::{RootFinder, RootsError, RootsRun};
use infimum_checkpoint::{Chunks, FileError, Format, FormatError, Writer, fingerprint_of_roots};
use infimum_expr::Problem;
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

/// What a [`RootsRun`] has proved, and the boxes it has yet to search.
///
/// ```
/// use infimum_roots::expr::{Problem, Relation};
/// use infimum_roots::interval::{Interval, Number};
/// use infimum_roots::{RootFinder, RootsCheckpoint};
///
/// let mut problem = Problem::over([Interval::new(1.0, 100.0)])?;
/// let wave = problem.record(|x| x[0].sin());
/// problem.add_constraint(wave, Relation::Equal);
/// let mut run = RootFinder::new().max_boxes(10).start(&problem)?;
/// while run.advance().is_none() {}
/// let saved = RootsCheckpoint::from_bytes(&run.checkpoint().to_bytes())?;
///
/// let mut run = RootFinder::new().resume(&problem, &saved)?;
/// while run.advance().is_none() {}
/// assert_eq!(run.progress().proved, 31);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RootsCheckpoint {
    problem: u64,
    tolerance: Tolerance,
    totals: Earlier,
    /// Each block that has been begun, by its variables.
    pub(crate) blocks: BTreeMap<Vec<usize>, State>,
}

impl RootsCheckpoint {
    /// How many boxes were searched, in all the runs that led here.
    pub fn boxes_searched(&self) -> u64 {
        self.totals.boxes
    }

    /// How long all the runs that led here took.
    pub fn elapsed(&self) -> Duration {
        self.totals.elapsed
    }

    /// How many boxes it holds: waiting, proved or undecided.
    pub fn stored_boxes(&self) -> usize {
        self.blocks.values().map(|state| state.boxes.len() + state.hulls.len()).sum()
    }

    /// Reads a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        infimum_checkpoint::load(path.as_ref(), Self::from_bytes)
    }

    /// Replaces a file whole or not at all, as [`infimum_checkpoint::save`] does.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        infimum_checkpoint::save(path.as_ref(), &self.chunks())
    }

    /// The contents of its file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.chunks().concat()
    }

    fn chunks(&self) -> Chunks<'_> {
        let (mut chunks, mut out) = (Chunks::new(), Writer::default());
        out.word(self.problem);
        self.tolerance.write(&mut out);
        out.word(self.totals.boxes);
        out.word(u64::try_from(self.totals.elapsed.as_micros()).unwrap_or(u64::MAX));
        out.count(self.blocks.len());
        for (variables, state) in &self.blocks {
            out.count(variables.len());
            variables.iter().for_each(|&variable| out.count(variable));
            out.count(state.boxes.len());
            chunks.extend([std::mem::take(&mut out.0).into(), state.boxes.records().into()]);
            state.write_hulls(&mut out);
        }
        chunks.push(out.0.into());
        Format::Roots.seal(chunks)
    }

    /// Reads the contents of a file. It takes memory in proportion to their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        let (_, mut reader) = Format::open(bytes, &[Format::Roots])?;
        let (problem, tolerance) = (reader.word()?, Tolerance::read(&mut reader)?);
        let totals =
            Earlier { boxes: reader.word()?, elapsed: Duration::from_micros(reader.word()?) };
        let mut blocks = BTreeMap::new();
        for _ in 0..reader.count(4)? {
            let indices = (0..reader.count(1)?).map(|_| reader.index(usize::MAX));
            let variables: Vec<usize> = indices.collect::<Result<_, _>>()?;
            let state = State::read(&mut reader, variables.len())?;
            let is_in_order = !variables.is_empty() && variables.is_sorted_by(|a, b| a < b);
            if !is_in_order || blocks.insert(variables, state).is_some() {
                return Err(FormatError::Invalid("a block has no variables, or repeats some"));
            }
        }
        reader.end()?;
        Ok(Self { problem, tolerance, totals, blocks })
    }
}

impl RootFinder {
    /// Prepares a search that goes on from `checkpoint`.
    ///
    /// Any setting may differ from those it was saved with, and limits and counts apply to this run
    /// alone. If [`x_tol`](Self::x_tol) may be narrower, the undecided boxes are searched again.
    pub fn resume(
        &self,
        problem: &Problem,
        checkpoint: &RootsCheckpoint,
    ) -> Result<RootsRun, RootsError> {
        let mut run = self.start(problem)?;
        if checkpoint.problem != fingerprint(problem) {
            return Err(RootsError::OtherProblem);
        }
        run.earlier = checkpoint.totals;
        // The same problem, written another way, may fall into other blocks. Those start afresh.
        let known =
            run.blocks.iter().filter_map(|one| checkpoint.blocks.get_key_value(&one.variables));
        run.saved = match run.block_count {
            0 => checkpoint.blocks.clone(),
            _ => known.map(|(variables, state)| (variables.clone(), state.clone())).collect(),
        };
        if run.tolerance.may_be_below(checkpoint.tolerance) {
            run.saved.iter_mut().for_each(|(variables, state)| state.reopen(variables.len()));
        }
        Ok(run)
    }
}

impl RootsRun {
    /// A copy of the search's state, from which [`RootFinder::resume`] goes on.
    pub fn checkpoint(&self) -> RootsCheckpoint {
        let mut blocks = self.saved.clone();
        let in_hand = self.blocks.front().zip(self.search.as_ref());
        blocks.extend(in_hand.map(|(block, search)| (block.variables.clone(), search.state())));
        let totals = Earlier {
            boxes: self.earlier.boxes.saturating_add(self.limits.boxes),
            elapsed: self.earlier.elapsed.saturating_add(self.started.elapsed()),
        };
        let (problem, tolerance) = (fingerprint(&self.problem), self.tolerance);
        RootsCheckpoint { problem, tolerance, totals, blocks }
    }
}

pub(crate) fn fingerprint(problem: &Problem) -> u64 {
    fingerprint_of_roots(problem.checked().as_deref().unwrap_or(problem))
}
