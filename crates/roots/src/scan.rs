//! Trying the values of an integer variable one by one, a batch at a time.

use crate::Block;
use infimum_bound::Propagator;
use infimum_expr::{Evaluator, Stop, Tape};
use infimum_interval::{Batch, Interval, LANES, Lanes, Mask, Number};
use infimum_search::effort::tape_cost;
use infimum_singular::internal::EXACT_BELOW;

/// A wider side is cut first, since a contraction may then drop more values for its work.
const WIDEST: f64 = 4096.0;
/// The work of rounding one variable in each lane.
const ROUNDING_WORK: u64 = 80;

/// Trims the ends of the narrowest open integer side by HC4-Revise and rounding on each value. That
/// is far cheaper than a box for each, which an equation such as Pell's would need.
#[derive(Clone)]
pub(crate) struct Scan {
    values: Evaluator<Batch>,
    propagator: Propagator,
    cost: u64,
}

impl Scan {
    pub fn new(block: &Block) -> Self {
        let tape = Tape::new(&block.graph, block.variables.len(), &block.equations);
        let (values, propagator) = (Evaluator::new(&tape), Propagator::new(&tape));
        Self {
            values,
            propagator,
            cost: 12 * tape_cost(&tape) + ROUNDING_WORK * block.integers.len() as u64,
        }
    }

    /// Narrows the rounded `region`. Nothing if it holds no root.
    pub fn trim(
        &mut self,
        integers: &[usize],
        region: &mut [Interval],
        work: &mut u64,
    ) -> Option<()> {
        let is_short = |x: Interval| !x.is_point() && x.width() <= WIDEST && x.mag() < EXACT_BELOW;
        let open = integers.iter().copied().filter(|&i| is_short(region[i]));
        let Some(own) = open.min_by(|&a, &b| region[a].width().total_cmp(&region[b].width()))
        else {
            return Some(());
        };
        for sign in [1.0, -1.0] {
            let mut side = region[own] * sign;
            loop {
                let values: [f64; LANES] =
                    std::array::from_fn(|lane| sign * side.hi().min(side.lo() + lane as f64));
                let refuted = self.refuted(integers, region, (own, values.into())).trailing_ones();
                *work += self.cost;
                let last = (refuted as usize).min(LANES).checked_sub(1).map(|lane| values[lane]);
                let from = last.map_or(side.lo(), |last| sign * last + 1.0);
                side = Some(Interval::new(from, side.hi())).filter(|rest| !rest.is_empty())?;
                if (refuted as usize) < LANES {
                    break;
                }
            }
            region[own] = side * sign;
        }
        Some(())
    }

    /// The lanes whose value of one variable leaves no root in `region`.
    fn refuted(
        &mut self,
        integers: &[usize],
        region: &[Interval],
        (own, values): (usize, Lanes),
    ) -> Mask {
        let (inputs, zero) = (self.values.inputs_mut(), Batch::constant(Interval::ZERO));
        inputs.iter_mut().zip(region).for_each(|(input, &side)| *input = Batch::constant(side));
        inputs[own] = Batch::new(values, values);
        let count = self.values.tape().outputs().len();
        Stop::poll(self.cost as usize);
        self.values.compute(0..count);
        (0..count).for_each(|output| self.propagator.require(&mut self.values, output, &zero));
        let mut refuted = self.propagator.backward(&mut self.values, count);
        for &i in integers {
            let side = &self.values.slots()[i];
            let (lo, hi) = (side.lo().to_array(), side.hi().to_array());
            (0..LANES).for_each(|lane| refuted |= Mask::from(lo[lane].ceil() > hi[lane]) << lane);
        }
        refuted
    }
}
