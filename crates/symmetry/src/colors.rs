//! Color refinement: hashes of the variables that every permutation symmetry keeps. It only proposes.

use crate::form::{Form, Parity, Signed, Term};
use infimum_expr::Stop;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The colors of a term and of its negative. They are equal if the colors cannot tell the two apart.
type Pair = [u64; 2];

/// The work of one round, for each term and operand.
const ROUND_WORK: usize = 2;

/// A hash of an ordered pair, by the finalizer of SplitMix64 (Steele et al. 2014).
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let x = a.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_add(b ^ 1);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// Splits the classes of `colors` until a round splits none. Returns the work.
pub(crate) fn refine(form: &Form, colors: &mut [u64]) -> usize {
    let (mut classes, mut work) = (count(colors), 0);
    loop {
        Stop::poll(ROUND_WORK * form.size);
        work += ROUND_WORK * form.size;
        let contexts = contexts(form, &contents(form, colors));
        colors.iter_mut().zip(contexts).for_each(|(color, context)| *color = mix(*color, context));
        let now = count(colors);
        if now <= classes || now == colors.len() {
            return work;
        }
        classes = now;
    }
}

fn count(colors: &[u64]) -> usize {
    let mut sorted = colors.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.len()
}

fn pair_of(pairs: &[Pair], x: Signed) -> Pair {
    let [plus, minus] = pairs[x.term()];
    if x.is_negated() { [minus, plus] } else { [plus, minus] }
}

/// The place of an operand, as far as it matters.
fn place(term: &Term, index: usize) -> u64 {
    if term.op.commutes() { 0 } else { index as u64 }
}

/// The colors of all terms, by what is inside them.
fn contents(form: &Form, colors: &[u64]) -> Vec<Pair> {
    let mut pairs: Vec<Pair> = Vec::with_capacity(form.terms.len());
    pairs.extend(colors.iter().map(|&color| [color, !color]));
    for term in &form.terms[form.dimension..] {
        let operands = || term.operands.iter().map(|&x| pair_of(&pairs, x));
        let all = |pick: fn(Pair) -> u64| {
            let each = operands().enumerate().map(|(at, pair)| mix(place(term, at), pick(pair)));
            mix(FxBuildHasher.hash_one(term.op), each.fold(0, u64::wrapping_add))
        };
        let signed = |color: u64| [color, !color];
        let magnitude = || all(|[plus, minus]| plus.min(minus));
        let is_odd = || operands().fold(false, |odd, [plus, minus]| odd ^ (plus > minus));
        pairs.push(match term.op.parity() {
            Parity::Sum => [all(|pair| pair[0]), all(|pair| pair[1])],
            Parity::Odd if operands().any(|[plus, minus]| plus == minus) => [magnitude(); 2],
            Parity::Odd if is_odd() => signed(!magnitude()),
            Parity::Odd | Parity::Even => signed(magnitude()),
            Parity::Neither => signed(all(|pair| pair[0])),
        });
    }
    pairs
}

/// A color for each term by where it occurs, which is also that of its negative.
fn contexts(form: &Form, pairs: &[Pair]) -> Vec<u64> {
    let mut contexts = vec![0u64; form.terms.len()];
    for &(role, x) in &form.roots {
        let sign = if role.ignores_sign() { 0 } else { pair_of(pairs, x)[0] };
        let color = mix(FxBuildHasher.hash_one(role), sign);
        contexts[x.term()] = contexts[x.term()].wrapping_add(color);
    }
    for (index, term) in form.terms.iter().enumerate().rev() {
        let ([plus, minus], context) = (pairs[index], contexts[index]);
        for (at, &x) in term.operands.iter().enumerate() {
            let own = pair_of(pairs, x);
            let edge = match term.op.parity() {
                Parity::Sum => mix(own[0], plus).wrapping_add(mix(own[1], minus)),
                Parity::Odd | Parity::Even => plus.min(minus),
                Parity::Neither => mix(own[0], plus).wrapping_add(place(term, at)),
            };
            contexts[x.term()] = contexts[x.term()].wrapping_add(mix(context, edge));
        }
    }
    contexts
}
