//! Checkpoints: reading one, and resuming from it.

#![no_main]

use infimum_expr::Problem;
use infimum_optimize::verify::{RootFinder, RootsCheckpoint};
use infimum_optimize::{Checkpoint, Solver};
use std::sync::LazyLock;

/// The problem of the seed.
static PROBLEM: LazyLock<Problem> = LazyLock::new(|| {
    infimum_model::read_minibex(include_bytes!("../../testdata/checkpoints/groups.bch")).unwrap()
});

/// The same for a search for roots.
static SYSTEM: LazyLock<Problem> = LazyLock::new(|| {
    infimum_model::read_minibex(include_bytes!("../../testdata/checkpoints/blocks.bch")).unwrap()
});

fn resume_roots(bytes: &[u8]) -> Option<()> {
    let checkpoint = RootsCheckpoint::from_bytes(&mended(bytes)?).ok()?;
    assert_eq!(checkpoint.to_bytes().len(), bytes.len());
    let mut run = RootFinder::new().max_boxes(40).resume(&SYSTEM, &checkpoint).ok()?;
    while run.advance().is_none() {}
    RootsCheckpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap();
    assert!(run.finish().roots.iter().all(|root| root.region.is_subset(&SYSTEM.outer_box())));
    Some(())
}

/// Mends the length and the checksum, which would stop nearly every input at the door.
fn mended(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut body = bytes.get(..bytes.len().checked_sub(4)?)?.to_vec();
    body.get_mut(16..24)?.copy_from_slice(&(bytes.len() as u64).to_le_bytes());
    body.extend(crc32fast::hash(&body).to_le_bytes());
    Some(body)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Checkpoint::from_bytes(bytes);
    resume_roots(bytes);
    let Some(Ok(checkpoint)) = mended(bytes).map(|bytes| Checkpoint::from_bytes(&bytes)) else {
        return;
    };
    assert_eq!(checkpoint.to_bytes().len(), bytes.len());
    // A traced solve has other blocks than the seed.
    for trace in [false, true] {
        let solver = Solver::new().threads(1).max_boxes(40).trace(trace);
        let Ok(mut run) = solver.resume(&PROBLEM, &checkpoint) else { return };
        while run.advance().is_none() {}
        Checkpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap();
        // The minimum is a tenth, and no file can make the upper bound false.
        let minimum = run.finish().minimum;
        assert!(minimum.is_empty() || minimum.hi() >= 0.1);
    }
});
