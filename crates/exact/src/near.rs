//! The best witness near a guess, by either proof.

use crate::crossing::at_crossing;
use crate::{SLOWDOWN, Witness, at_simple_point};
use infimum_search::Task;

/// How far a coordinate may move, relative to its size or to 1. The first finds a stored point
/// again, and the others suit a descent and a narrow box.
const REACHES: [f64; 3] = [1e-12, 1e-7, 1e-3];

/// The least upper bound that is proved near `guess`, at a [simple point](at_simple_point) or at
/// one where the operands of cusps and jumps, and the constraints, cross their critical values.
/// Adds to `work` what that took. Given the point of a witness, it finds that witness again.
pub fn witness_near(task: &Task, guess: &[f64], work: &mut u64) -> Option<Witness> {
    guess.iter().all(|x| x.is_finite()).then_some(())?;
    let mut found: Vec<Witness> = Vec::new();
    for reach in REACHES {
        *work += SLOWDOWN * task.problem().graph().node_count() as u64;
        found.extend(at_simple_point(task, guess, reach));
        found.extend(at_crossing(task, guess, reach, work));
    }
    found.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost))
}
