//! The least box that holds a root for all values of the interval constants.

use crate::block::Block;
use crate::rewrite::COMPILE_WORK;
use infimum_interval::{Interval, IntervalBox, Regularity};
use infimum_newton::internal::{DENSE_LIMIT, dense};
use infimum_newton::{DMatrix, System, solve_linear};

/// An end is tight once a root is known within this share of the side's width from it.
const TIGHT: f64 = 1e-9;
/// The most pieces that are refined for one end.
const MAX_STEPS: usize = 200;

/// A box, and ranges of the constants for each of whose values it holds exactly one root.
pub type Piece = (IntervalBox, Vec<Interval>);

/// How a root moves with the constants.
pub struct Sensitivity {
    /// The equations, with the constants as further variables.
    system: System,
    /// The whole range of each constant.
    pub ranges: Vec<Interval>,
}

impl Sensitivity {
    /// That of the roots of `block`.
    pub fn new(block: &Block) -> Self {
        let (n, constants) = (block.variables.len(), &block.constants);
        let mut lifted = block.rewritten(&mut |graph, id, _| {
            Some(graph.variable(n + constants.binary_search(&id).ok()?))
        });
        Self {
            system: System::new(&mut lifted.graph, n + constants.len(), &lifted.equations),
            ranges: constants.iter().filter_map(|&id| block.graph.fixed_value(id)).collect(),
        }
    }

    /// Encloses the derivative of coordinate `i` by each constant, for a root that stays in
    /// `region`. Conditions: the system is smooth there, and has a regular Jacobian.
    fn slopes(
        &mut self,
        region: &[Interval],
        ranges: &[Interval],
        i: usize,
    ) -> Option<Vec<Interval>> {
        let (n, sides) = (region.len(), [region, ranges].concat());
        (self.system.equations() == n && sides.len() <= DENSE_LIMIT).then_some(())?;
        let (rows, _) = self.system.jacobian(&sides).filter(|own| own.1 == Regularity::Smooth)?;
        let matrix: DMatrix<Interval> = dense(&rows, sides.len());
        let unit: Vec<Interval> = (0..n).map(|j| Interval::point(f64::from(j == i))).collect();
        let inverse = solve_linear(&matrix.columns(0, n).transpose(), &unit)?;
        let slope = |j: usize| -(0..n).map(|k| inverse[k] * matrix[(k, j)]).sum::<Interval>();
        Some((n..sides.len()).map(slope).collect())
    }

    /// The halves of `ranges` along the constant that seems to move the widest side of `region` most.
    pub fn halves(
        &mut self,
        region: &IntervalBox,
        ranges: &[Interval],
    ) -> Option<[Vec<Interval>; 2]> {
        let by_width = |a: &usize, b: &usize| region[*a].width().total_cmp(&region[*b].width());
        let middle = IntervalBox::point(&IntervalBox::from(ranges).mid());
        let slopes = (0..region.len())
            .max_by(by_width)
            .and_then(|widest| self.slopes(&IntervalBox::point(&region.mid()), &middle, widest));
        self.cut(ranges, slopes.as_deref())
    }

    /// Cuts by the first-order effect of each range, or by its share of the whole once that lags.
    fn cut(&self, ranges: &[Interval], slopes: Option<&[Interval]>) -> Option<[Vec<Interval>; 2]> {
        /// A range is not cut while another has kept this many times its share.
        const LAG: f64 = 1024.0;
        let open = || (0..ranges.len()).filter(|&j| ranges[j].cut_point().is_some());
        let share = |j: usize| (ranges[j].width() / self.ranges[j].width().min(f64::MAX)).min(1.0);
        let greatest = open().map(share).fold(0.0, f64::max);
        let effect = |j: usize| slopes.map_or(share(j), |own| own[j].mag() * ranges[j].width());
        let due = open().filter(|&j| LAG * share(j) >= greatest);
        let j = due.max_by(|&a, &b| effect(a).total_cmp(&effect(b)))?;
        let halves = ranges[j].split_at(ranges[j].cut_point()?);
        Some(halves.map(|half| [&ranges[..j], &[half], &ranges[j + 1..]].concat()))
    }

    /// A box that holds the root of each piece for all its values. It is empty if there is no piece.
    pub fn tight_hull(
        &mut self,
        block: &Block,
        pieces: &[Piece],
        (work, budget): (&mut u64, u64),
    ) -> IntervalBox {
        let (n, last) = (block.variables.len(), *work + budget);
        let mut side = |i: usize| {
            let whole = pieces.iter().fold(Interval::EMPTY, |all, piece| all.hull(piece.0[i]));
            let [low, high] = [-1.0, 1.0].map(|sign| {
                let end = End { variable: i, sign, slack: TIGHT * whole.width() };
                let until =
                    *work + last.saturating_sub(*work + 3 * newton_work(n)) / (2 * (n - i) as u64);
                sign * self.greatest(block, pieces, end, (work, until))
            });
            Interval::new(low, high)
        };
        (0..n).map(&mut side).collect()
    }

    /// An upper bound of `sign * variable` on the roots of `pieces`, by branch and bound.
    ///
    /// Where a derivative has one sign on a piece, the greatest value has that constant at an end.
    /// Otherwise the mean value form bounds it.
    fn greatest(
        &mut self,
        block: &Block,
        pieces: &[Piece],
        end: End,
        (work, until): (&mut u64, u64),
    ) -> f64 {
        let own = |sides: &IntervalBox| sides[end.variable] * end.sign;
        let mut pending: Vec<(f64, Piece)> =
            pieces.iter().map(|x| (own(&x.0).hi(), x.clone())).collect();
        let (mut attained, mut settled) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for _ in 0..MAX_STEPS {
            let best = (0..pending.len()).max_by(|&a, &b| pending[a].0.total_cmp(&pending[b].0));
            let is_open = |&best: &usize| pending[best].0 > settled.max(attained + end.slack);
            let Some(best) = best.filter(|best| is_open(best) && *work < until) else { break };
            let (mut bound, (region, mut ranges)) = pending.swap_remove(best);
            let slopes = self.slopes(&region, &ranges, end.variable);
            let before = ranges.clone();
            for (range, &slope) in ranges.iter_mut().zip(slopes.iter().flatten()) {
                match slope * end.sign {
                    slope if slope.lo() >= 0.0 => *range = Interval::point(range.hi()),
                    slope if slope.hi() <= 0.0 => *range = Interval::point(range.lo()),
                    _ => {}
                }
            }
            let middle = IntervalBox::point(&IntervalBox::from(&ranges[..]).mid());
            let centre = own(&narrowed(block, &region, &middle, work));
            attained = attained.max(centre.lo());
            if let Some(slopes) = &slopes {
                let moves =
                    (0..ranges.len()).map(|j| slopes[j] * (ranges[j] - middle[j]) * end.sign);
                bound = bound.min((centre + moves.sum::<Interval>()).hi());
            }
            let parts = match self.cut(&ranges, slopes.as_deref()) {
                Some(_) if ranges != before => vec![ranges],
                Some(halves) => halves.to_vec(),
                None => {
                    settled = settled.max(bound);
                    continue;
                }
            };
            for ranges in parts {
                let region = narrowed(block, &region, &ranges, work);
                pending.push((bound.min(own(&region).hi()), (region, ranges)));
            }
        }
        pending.iter().map(|(bound, _)| *bound).fold(settled, f64::max)
    }
}

/// One end of a side, and how far it may be from a root.
#[derive(Clone, Copy)]
struct End {
    variable: usize,
    sign: f64,
    slack: f64,
}

/// What Newton's method leaves of `region` with the constants in `ranges`.
fn narrowed(
    block: &Block,
    region: &IntervalBox,
    ranges: &[Interval],
    work: &mut u64,
) -> IntervalBox {
    let (mut own, n) = (block.with_constants(ranges), region.len());
    let mut system = System::new(&mut own.graph, n, &own.equations);
    *work += COMPILE_WORK * own.graph.node_count() as u64 + newton_work(n);
    system.narrow(region.to_vec()).into()
}

/// The work of Newton's method to convergence, in this many `variables`.
fn newton_work(variables: usize) -> u64 {
    4 * (variables.min(DENSE_LIMIT) as u64).pow(3)
}
