//! The monomials that share a column of the linear program. This only makes the program smaller:
//! what it suggests is checked on all monomials.

use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    /// Each is in one row only, and widens that.
    pub alone: Vec<usize>,
    /// A monomial, its column, and a ratio. At every centre its coefficients are that ratio times
    /// those of the column's leader, up to sign.
    pub followers: Vec<(usize, usize, f64)>,
    /// The first monomial of each column.
    pub leaders: Vec<usize>,
}

impl Columns {
    /// The `first` monomials keep their columns. Each row lists the summands of its coefficients,
    /// with the values of those that are the same at every centre.
    pub fn new(
        monomials: usize,
        first: usize,
        rows: impl Iterator<Item = impl Iterator<Item = (usize, Option<f64>)>>,
    ) -> Self {
        let mut summands: Vec<Vec<(usize, Option<f64>)>> = vec![Vec::new(); monomials];
        for (index, row) in rows.enumerate() {
            row.for_each(|(monomial, value)| summands[monomial].push((index, value)));
        }
        let mut columns = Self::default();
        let mut known: FxHashMap<Vec<(usize, u32)>, (usize, f64)> = FxHashMap::default();
        for (monomial, own) in summands.iter().enumerate() {
            if monomial >= first && own.iter().all(|&(row, _)| row == own[0].0) {
                columns.alone.push(monomial);
                continue;
            }
            let lead = own
                .first()
                .and_then(|&(_, value)| value)
                .filter(|lead| lead.is_normal() && monomial >= first);
            let direction = |lead: f64| {
                let entry = |&(row, value): &(usize, Option<f64>)| {
                    Some((row, ((value? / lead) as f32).to_bits()))
                };
                Some((own.iter().map(entry).collect::<Option<Vec<_>>>()?, lead))
            };
            let next = columns.leaders.len();
            let (index, ratio) =
                lead.and_then(direction).map_or((next, 1.0), |(direction, lead)| {
                    let &mut (index, leader) = known.entry(direction).or_insert((next, lead));
                    (index, (lead / leader).abs())
                });
            match index == next {
                true => columns.leaders.push(monomial),
                false => columns.followers.push((monomial, index, ratio)),
            }
        }
        columns
    }
}
