//! Who gives boxes to whom, and how long a round lasts.

use std::time::Duration;

/// Partners in a best-first search swap this many of their best boxes, so that all ranks work near the front.
const SWAPPED: usize = 64;
/// More boxes than this last longer than a round.
const MOST_GIVEN: usize = 8192;

/// A rank's part in the exchange that starts a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trade {
    /// The rank itself if it has none.
    pub partner: usize,
    pub give: usize,
}

/// Pairs the rank that has the most waiting boxes with the one that has the fewest, and so on.
///
/// Unless the search `is_best_first`, only a rank that has none gets any: the length of a stack
/// says little of the work in it.
pub(crate) fn trades(waiting: &[usize], is_best_first: bool) -> Vec<Trade> {
    let mut ranks: Vec<usize> = (0..waiting.len()).collect();
    let mut trades: Vec<Trade> = ranks.iter().map(|&partner| Trade { partner, give: 0 }).collect();
    ranks.sort_by_key(|&rank| waiting[rank]);
    for (&poor, &rich) in ranks.iter().zip(ranks.iter().rev()).take(ranks.len() / 2) {
        let (few, many) = (waiting[poor], waiting[rich]);
        let swapped = SWAPPED.min(few / 2);
        // Evening out a small difference would only move boxes back and forth.
        let surplus = if few <= many / 2 { (many - few) / 2 } else { 0 };
        if swapped + surplus > 0 && (is_best_first || few == 0) {
            trades[poor] = Trade { partner: rich, give: swapped };
            trades[rich] = Trade { partner: poor, give: swapped + surplus.min(MOST_GIVEN) };
        }
    }
    trades
}

/// A rank that runs out of boxes idles until the round ends, so rounds shrink while many do.
/// Otherwise they grow, until the messages of rank 0 take a small part of each.
pub(crate) fn next_slice(slice: Duration, waiting: &[usize]) -> Duration {
    let ranks = waiting.len() as u32;
    let shortest = Duration::from_micros(20) * ranks.max(50);
    let longest = Duration::from_micros(200) * ranks.max(200);
    let idle = waiting.iter().filter(|&&count| count == 0).count();
    let next = if idle * 8 > waiting.len() { slice / 2 } else { slice + slice / 2 };
    next.clamp(shortest, longest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_rank_feeds_a_thousand_in_ten_rounds() {
        let mut waiting = vec![0; 1000];
        waiting[0] = 16_000;
        for _ in 0..10 {
            let trades = trades(&waiting, true);
            for (rank, trade) in trades.iter().enumerate() {
                assert_eq!(trades[trade.partner].partner, rank);
                waiting[rank] = waiting[rank] - trade.give + trades[trade.partner].give;
            }
        }
        assert!(waiting.iter().all(|count| (8..=32).contains(count)), "{waiting:?}");
    }
}
