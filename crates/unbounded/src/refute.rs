//! Branch and bound that proves a region empty.

use crate::Effort;
use crate::balance::Balance;
use crate::form::{Column, Form};
use crate::model::Model;
use crate::program::{Finding, Program};
use crate::region::{Region, Split};
use infimum_interval::{Interval, Number};

/// A balance that fails by less than this, as a logarithm, counts as met.
const TOLERANCE: f64 = 2e-3;
/// One that fails by more than this is split before any sign is settled.
const COARSE: f64 = 0.7;
/// Rounds of cuts in one region. What they leave is for splits.
const MAX_ROUNDS: usize = 12;
/// This many splits are tried on a region, and the one that leaves the fewest parts is kept.
const LOOKAHEAD: usize = 6;
/// A proof that goes deeper than this is following points that are nearly feasible.
pub(crate) const MAX_DEPTH: usize = 100;
/// A steeper tangent of the exponential would spoil the scale of the program.
const MAX_SLOPE_BITS: f64 = 12.0;
/// The work of reading one term of a balance.
const TERM_WORK: u64 = 40;

/// A region that is not proved empty, and the splits that may help, the most promising first.
type Open = (Region, Vec<Split>);

/// Whether `region` is proved to hold no point.
pub(crate) fn is_empty(model: &Model, region: Region, effort: &mut Effort) -> bool {
    let mut stack = Vec::from_iter(examine(model, region, effort).map(|open| (open, 0)));
    while let Some(((region, splits), depth)) = stack.pop() {
        let mut fewest: Option<Vec<Open>> = None;
        for split in splits.into_iter().filter(|_| depth < MAX_DEPTH) {
            if effort.is_spent() {
                return false;
            }
            let parts = region.parts(model, split).into_iter();
            let open: Vec<Open> = parts.filter_map(|part| examine(model, part, effort)).collect();
            if fewest.as_ref().is_none_or(|fewest| open.len() < fewest.len()) {
                fewest = Some(open);
            }
            if fewest.as_ref().is_some_and(|fewest| fewest.len() <= 1) {
                break;
            }
        }
        let Some(parts) = fewest else { return false };
        stack.extend(parts.into_iter().map(|open| (open, depth + 1)));
    }
    true
}

/// Narrows and cuts `region`. Nothing if that proves it empty.
fn examine(model: &Model, mut region: Region, effort: &mut Effort) -> Option<Open> {
    let mut work = 0;
    let splits = region.propagate(model, &mut work).and_then(|()| {
        let mut program = Program::new(model, &region);
        let splits = separate(model, &mut region, &mut program);
        work += program.work;
        splits
    });
    effort.spend(work);
    let mut chosen: Vec<Split> = Vec::new();
    for split in splits? {
        if chosen.len() < LOOKAHEAD && !chosen.contains(&split) {
            chosen.push(split);
        }
    }
    Some((region, chosen))
}

/// Adds cuts until they prove `region` empty, or else gives the splits that are left to try.
fn separate(model: &Model, region: &mut Region, program: &mut Program) -> Option<Vec<Split>> {
    let (mut balances, mut unknown) = (Vec::new(), Vec::new());
    for inequality in &model.inequalities {
        match Balance::of(inequality, model, region) {
            Ok(balance) if balance.is_absurd() => return None,
            Ok(balance) => balances.push(balance),
            Err(slots) => unknown.extend(slots),
        }
    }
    let terms: usize = model.inequalities.iter().map(|one| one.terms.len()).sum();
    let mut violated: Vec<(f64, Split)> = Vec::new();
    for _ in 0..MAX_ROUNDS {
        program.work += TERM_WORK * terms as u64;
        match program.solve() {
            Finding::Empty => return None,
            Finding::Nothing => break,
            Finding::Point => violated.clear(),
        }
        let mut cuts: Vec<Form> =
            model.exponents.iter().filter_map(|&x| tangent(model, region, program, x)).collect();
        for one in balances.iter().filter_map(|one| one.violation(program, region, TOLERANCE)) {
            cuts.extend(one.cut);
            violated.extend(one.split.map(|split| (one.size, split)));
        }
        cuts.retain(|cut| program.value(cut) > TOLERANCE / 2.0);
        cuts.retain(|cut| program.require(cut, 1.0, 0.0).is_some());
        if cuts.is_empty() {
            break;
        }
        region.cuts.extend(cuts.into_iter().map(Into::into));
    }
    let signs_in = |slot: usize| {
        let atoms = model.forms[slot].iter().flat_map(Form::atoms);
        atoms.filter(|&atom| !is_constant(model, atom)).filter_map(|atom| region.sign_split(atom))
    };
    let by_size = |is_coarse: bool| {
        violated.iter().filter(move |one| (one.0 > COARSE) == is_coarse).map(|one| one.1)
    };
    let all = |is_bounded: bool| {
        let ranges = &region.ranges;
        (0..ranges.len()).filter(move |&slot| ranges[slot].is_bounded() == is_bounded)
    };
    let wanted = program.wanted.iter().copied().filter(|&split| makes_progress(region, split));
    let needed = unknown.into_iter().chain(model.exponents.iter().copied()).flat_map(signs_in);
    let sloped = model.slopes.iter().filter_map(|slope| {
        Some(Split::Size(slope.operand, slope.size_to_split_at(region.ranges[slope.operand])?))
    });
    let first = by_size(true).take(LOOKAHEAD / 2).chain(needed).chain(wanted).chain(sloped.take(1));
    let then = all(false).flat_map(signs_in).chain(by_size(false));
    Some(first.chain(then).chain(all(true).flat_map(signs_in)).take(4 * LOOKAHEAD).collect())
}

fn is_constant(model: &Model, slot: usize) -> bool {
    (model.tape.variables()..model.tape.first_result()).contains(&slot)
}

fn makes_progress(region: &Region, split: Split) -> bool {
    match split {
        Split::Sign(slot) => region.sign_split(slot).is_some(),
        Split::Size(slot, at) => region.ranges[slot].mig() < at && at < region.ranges[slot].mag(),
        Split::Ratio(..) => true,
    }
}

/// `|v| ≥ k (1 + ln |v| - ln k)`, which ties a slot of known sign to its own logarithm.
fn tangent(model: &Model, region: &Region, program: &Program, slot: usize) -> Option<Form> {
    let (log, range) = (region.log(model, slot)?, region.ranges[slot]);
    let sign = [1.0, -1.0].into_iter().find(|&sign| (range * sign).lo() >= 0.0)?;
    let bits = (program.value(log) / std::f64::consts::LN_2).round();
    let slope = Interval::point(bits.clamp(-MAX_SLOPE_BITS, MAX_SLOPE_BITS).exp2());
    let line = Form::constant(slope * (-slope.ln() + 1.0)).plus(slope, log);
    Some(line.plus(-sign, &Form::column(Column::Value(slot)))).filter(|_| slope.is_bounded())
}
