//! Rows that mix a list of values by shares with a fixed sum, as those of a piecewise-linear
//! function do. Such a mix lies between the least and the greatest value whose share may be above 0,
//! which the row alone does not show.

use crate::Lifting;
use crate::row::{Row, centre};
use infimum_interval::Interval;
use rustc_hash::FxHashMap;

/// With fewer shares, the row alone narrows nearly as well.
const LEAST_SHARES: usize = 8;
/// A mix has at least this part of the shares. The others have the value 0.
const LEAST_COVER: f64 = 0.75;

/// For each row that is a mix, the row that fixes the sum of its shares.
pub(crate) fn mixtures(lifting: &Lifting) -> FxHashMap<usize, usize> {
    let is_sum = |row: &Row| {
        let is_share = |&(column, a): &(u32, Interval)| {
            a == row.entries[0].1
                && !lifting.is_whole[column as usize]
                && lifting.domain[column as usize].lo() >= 0.0
        };
        row.entries.len() >= LEAST_SHARES
            && row.range.is_point()
            && row.entries.iter().all(is_share)
    };
    let mut sum_of: FxHashMap<u32, usize> = FxHashMap::default();
    for (index, row) in lifting.rows.iter().enumerate().filter(|(_, row)| is_sum(row)) {
        sum_of.extend(row.entries.iter().map(|&(column, _)| (column, index)));
    }
    let mix = |(index, row): (usize, &Row)| {
        let mut sums = row.entries.iter().filter_map(|(column, _)| sum_of.get(column).copied());
        let sum = sums.next().filter(|&sum| sum != index && row.range.is_bounded())?;
        let covered = 1 + sums.filter(|&other| other == sum).count();
        (covered as f64 >= LEAST_COVER * lifting.rows[sum].entries.len() as f64)
            .then_some((index, sum))
    };
    lifting.rows.iter().enumerate().filter(|_| !sum_of.is_empty()).filter_map(mix).collect()
}

/// `mix` less the multiples of `sum` that leave its open shares with weights of one sign, and of
/// the other. Any multiple gives a valid row, so there are no conditions.
pub(crate) fn shifted_rows(mix: &Row, sum: &Row, bounds: &[Interval]) -> impl Iterator<Item = Row> {
    let value = |column: u32| {
        let place = mix.entries.binary_search_by_key(&column, |entry| entry.0);
        place.map_or(0.0, |place| centre(mix.entries[place].1))
    };
    let open = sum.entries.iter().filter(|entry| bounds[entry.0 as usize].hi() > 0.0);
    let ratios = open.map(|&(column, a)| value(column) / centre(a));
    let ends = ratios.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], ratio| {
        [low.min(ratio), high.max(ratio)]
    });
    let shifted = |multiple: f64| {
        let less = sum.entries.iter().map(|&(column, a)| (column, a * -multiple));
        let entries = mix.entries.iter().copied().chain(less).collect();
        Row::collected(entries, mix.range - sum.range * multiple)
    };
    ends.into_iter().filter(|end| end.is_finite()).map(shifted)
}
