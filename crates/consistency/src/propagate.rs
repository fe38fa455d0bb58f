//! HC4 with an agenda, and 3B shaving (Lhomme 1993), on a [`Network`], for all slices of a variable at once.
//!
//! Each slot encloses its formula's value at the roots in the lane's box. Nothing is assumed about
//! continuity, and a point where a formula is undefined is no root.

use crate::network::{Network, Rule, Term};
use infimum_expr::Stop;
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{
    Batch, BatchOf, Enclosure, Interval, Lanes, Mask, Number, Regularity, Unary, lanes_of,
};

/// A slot that keeps more than this share of its width wakes no rule.
const KEEP: f64 = 0.9;
/// The most passes up and down the network. Slow convergence is better left to Newton's method.
const SWEEPS: usize = 60;
/// An end that moves by less than this share of its size has not moved.
const ROUNDING_MOVE: f64 = 1e-12;

/// A set of rules that is taken in order.
#[derive(Clone)]
struct Agenda(Vec<u64>);

impl Agenda {
    #[inline(always)]
    fn insert(&mut self, rule: usize) {
        self.0[rule / 64] |= 1 << (rule % 64);
    }
}

/// One thread's storage for contracting boxes on a [`Network`].
pub struct Propagation {
    slots: Vec<Batch>,
    /// The rules whose operands have shrunk.
    stale: Agenda,
    /// The rules whose result is narrower than their operands imply.
    binding: Agenda,
    /// The slots that may differ between lanes.
    written: Agenda,
    /// The lanes that may hold a root.
    alive: Mask,
    /// The terms of a sum, each with the sum of those before it.
    partial_sums: Vec<(Batch, Batch)>,
    /// The variables that the latest contraction may have narrowed.
    touched: Vec<usize>,
    work: u64,
}

/// The inverse of a special function takes about this many of its ranges, on average.
const INVERSE_RANGES: u64 = 8;

/// Every other rule takes about the work of the write that follows it.
#[inline(always)]
fn special_work(rule: &Rule) -> u64 {
    match rule {
        Rule::Unary(Unary::Special(function), _) => function.work(),
        _ => 0,
    }
}

struct Sweep<'a>(&'a mut Propagation, &'a Network);

impl Kernel for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        self.0.sweep::<V>(self.1);
    }
}

impl Propagation {
    /// Storage for `network`, which must be given to each method too.
    pub fn new(network: &Network) -> Self {
        let agenda = Agenda(vec![0; network.rules.len().div_ceil(64)]);
        Self {
            slots: vec![Batch::ENTIRE; network.rules.len()],
            stale: agenda.clone(),
            binding: agenda.clone(),
            written: agenda,
            alive: 0,
            partial_sums: Vec::new(),
            touched: Vec::new(),
            work: 0,
        }
    }

    /// Starts on a new box and contracts it. `false` proves that it holds no root.
    pub fn load(&mut self, network: &Network, region: &[Interval]) -> bool {
        let ranges = region.iter().chain(&network.ranges[region.len()..]);
        for (slot, &range) in ranges.enumerate() {
            self.slots[slot] = Batch::constant(range);
            self.stale.insert(slot);
        }
        self.alive = Mask::MAX;
        self.settle(network) != 0
    }

    /// What is left of a variable's side.
    pub fn side(&self, variable: usize) -> Interval {
        self.slots[variable].lane(0)
    }

    /// Writes what is left of each side into `region`.
    pub fn read(&self, region: &mut [Interval]) {
        region.iter_mut().enumerate().for_each(|(variable, side)| *side = self.side(variable));
    }

    /// The work so far, in multiplications of batches.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Contracts each slice of a variable, and keeps the hull of what is left, in every slot.
    /// Returns the slices that may hold a root. Together the `slices` must cover the side.
    pub(crate) fn shave(&mut self, network: &Network, variable: usize, slices: Batch) -> Mask {
        self.alive = Mask::MAX;
        self.slots[variable] = slices;
        self.written.insert(variable);
        network.readers[variable].iter().for_each(|&rule| self.stale.insert(rule));
        self.settle(network)
    }

    pub(crate) fn touched(&self) -> &[usize] {
        &self.touched
    }

    fn settle(&mut self, network: &Network) -> Mask {
        for _ in 0..SWEEPS {
            if self.alive == 0 || self.stale.0.iter().all(|&word| word == 0) {
                break;
            }
            dispatch(Sweep(self, network));
        }
        self.stale.0.fill(0);
        self.binding.0.fill(0);
        self.touched.clear();
        for (index, word) in self.written.0.iter_mut().enumerate() {
            while *word != 0 && self.alive != 0 {
                let slot = index * 64 + word.trailing_zeros() as usize;
                self.slots[slot] = hull_of_lanes(&self.slots[slot], self.alive);
                self.touched.extend((slot < network.variables).then_some(slot));
                self.work += 1;
                *word &= *word - 1;
            }
        }
        self.alive
    }

    #[inline(always)]
    fn sweep<V: Vector>(&mut self, network: &Network) {
        let before = self.work;
        for index in 0..self.stale.0.len() {
            while self.stale.0[index] != 0 && self.alive != 0 {
                let bit = self.stale.0[index].trailing_zeros() as usize;
                self.stale.0[index] ^= 1 << bit;
                self.forward::<V>(network, index * 64 + bit);
            }
        }
        for index in (0..self.binding.0.len()).rev() {
            while self.binding.0[index] != 0 && self.alive != 0 {
                let bit = self.binding.0[index].ilog2() as usize;
                self.binding.0[index] ^= 1 << bit;
                self.backward::<V>(network, index * 64 + bit);
            }
        }
        self.work += self.stale.0.len() as u64 / 4;
        Stop::poll((self.work - before) as usize);
    }

    #[inline(always)]
    fn forward<V: Vector>(&mut self, network: &Network, rule: usize) {
        self.work += special_work(&network.rules[rule]);
        let slots = &self.slots;
        let (image, regularity) = match &network.rules[rule] {
            Rule::Leaf => return,
            Rule::Unary(op, x) => (slots[*x].on::<V>().unary(*op), op.global_regularity()),
            Rule::Binary(op, a, b) => {
                (slots[*a].on::<V>().binary(*op, slots[*b].on()), op.global_regularity())
            }
            // The backward step of a constraint finds its sum anyway.
            Rule::Sum(..) if network.readers[rule].is_empty() => {
                return self.binding.insert(rule);
            }
            Rule::Sum(constant, terms) => {
                let mut sum = BatchOf::constant(*constant);
                for term in terms {
                    sum += scale(slots[term.slot].on(), term.weight);
                }
                (sum, Regularity::Smooth)
            }
        };
        let narrower = self.slots[rule].on::<V>().meet(&image);
        if regularity == Regularity::Unknown || self.has_shrunk(&image, &narrower) {
            self.binding.insert(rule);
        }
        self.write(network, rule, narrower, rule);
    }

    #[inline(always)]
    fn backward<V: Vector>(&mut self, network: &Network, rule: usize) {
        self.work += INVERSE_RANGES * special_work(&network.rules[rule]);
        let result = *self.slots[rule].on::<V>();
        match &network.rules[rule] {
            Rule::Leaf => {}
            Rule::Unary(op, x) => {
                self.require(network, *x, op.contract(self.slots[*x].on(), &result), rule)
            }
            Rule::Binary(op, a, b) => {
                let (left, right) = op.contract(self.slots[*a].on(), self.slots[*b].on(), &result);
                self.require(network, *a, left, rule);
                self.require(network, *b, self.slots[*b].on::<V>().meet(&right), rule);
            }
            Rule::Sum(constant, terms) => {
                self.backward_sum(network, *constant, terms, result, rule)
            }
        }
    }

    #[inline(always)]
    fn backward_sum<V: Vector>(
        &mut self,
        network: &Network,
        constant: Interval,
        terms: &[Term],
        result: BatchOf<V>,
        rule: usize,
    ) {
        let mut sum = BatchOf::<V>::constant(constant);
        self.partial_sums.clear();
        self.work += 2 * terms.len() as u64;
        for term in terms {
            let share = scale(self.slots[term.slot].on(), term.weight);
            self.partial_sums.push((share.into(), sum.into()));
            sum += share;
        }
        self.alive &= !sum.meet(&result).empty_lanes();
        // A term that is narrower than the room on both sides cannot be cut.
        let room = (result.hi() - sum.lo()).fast_min(sum.hi() - result.lo());
        let mut rest = result;
        for (index, term) in terms.iter().enumerate().rev() {
            let (share, before) = &self.partial_sums[index];
            let (share, before) = (*share.on::<V>(), *before.on());
            if self.alive & !((share.width() * KEEP).simd_lt(room).to_mask()) != 0 {
                let allowed = scale(&(rest - before), term.reciprocal);
                if term.reciprocal != Interval::ENTIRE {
                    self.require(
                        network,
                        term.slot,
                        self.slots[term.slot].on::<V>().meet(&allowed),
                        rule,
                    );
                }
            }
            rest -= share;
        }
    }

    #[inline(always)]
    fn require<V: Vector>(
        &mut self,
        network: &Network,
        slot: usize,
        narrower: BatchOf<V>,
        source: usize,
    ) {
        if self.write(network, slot, narrower, source) {
            self.binding.insert(slot);
        }
    }

    /// Stores a narrower value. Tells whether it is worth passing on, and wakes its readers if so.
    #[inline(always)]
    fn write<V: Vector>(
        &mut self,
        network: &Network,
        slot: usize,
        narrower: BatchOf<V>,
        source: usize,
    ) -> bool {
        self.work += 4;
        self.alive &= !narrower.empty_lanes();
        let matters = self.has_shrunk(self.slots[slot].on(), &narrower);
        self.slots[slot] = narrower.into();
        self.written.insert(slot);
        if matters {
            let others = network.readers[slot].iter().filter(|&&rule| rule != source);
            others.for_each(|&rule| self.stale.insert(rule));
        }
        matters
    }

    #[inline(always)]
    fn has_shrunk<V: Vector>(&self, before: &BatchOf<V>, after: &BatchOf<V>) -> bool {
        // On a half-line the finite end stands in for the width.
        let moved = (after.lo() - before.lo()).fast_max(V::ZERO)
            + (before.hi() - after.hi()).fast_max(V::ZERO);
        let width = before.width();
        let near = before.lo().abs().fast_min(before.hi().abs()).fast_min(V::splat(1e300));
        let scale = width.simd_lt(V::splat(f64::INFINITY)).select(width, near);
        let enough = scale.mul_add(V::splat(1.0 - KEEP), near * V::splat(ROUNDING_MOVE));
        moved.simd_gt(enough).to_mask() & self.alive != 0
    }
}

#[inline(always)]
fn scale<V: Vector>(x: &BatchOf<V>, weight: Interval) -> BatchOf<V> {
    match weight {
        _ if weight == Interval::ONE => *x,
        _ if weight == -Interval::ONE => -*x,
        _ => *x * BatchOf::constant(weight),
    }
}

fn hull_of_lanes(x: &Batch, lanes: Mask) -> Batch {
    let (lo, hi) = (x.lo().to_array(), x.hi().to_array());
    let widen = |(least, most): (f64, f64), lane: usize| {
        (
            if lo[lane] < least { lo[lane] } else { least },
            if hi[lane] > most { hi[lane] } else { most },
        )
    };
    let (least, most) = lanes_of(lanes).fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    Batch::new(Lanes::splat(least), Lanes::splat(most))
}
