//! The changes of sign that send each term to itself or to its negative: a linear system modulo 2.

use crate::form::{Form, Parity};
use crate::{Entry, Map};

/// One bit for each variable, by its place in the lexicographic order.
type Bits = u128;

/// The most variables.
pub(crate) const MAX_VARIABLES: usize = Bits::BITS as usize;

/// Equations in reduced echelon form. Row `i` has `i` as its last bit, or is 0.
struct Equations([Bits; MAX_VARIABLES]);

impl Equations {
    /// Asks that an even number of these variables change sign.
    fn add(&mut self, mut bits: Bits) {
        if bits == 0 {
            return;
        }
        for (pivot, row) in self.0.iter().enumerate() {
            bits ^= if bits >> pivot & 1 == 1 { *row } else { 0 };
        }
        if let Some(pivot) = bits.checked_ilog2() {
            self.0.iter_mut().filter(|row| **row >> pivot & 1 == 1).for_each(|row| *row ^= bits);
            self.0[pivot as usize] = bits;
        }
    }
}

/// A basis of such changes among the variables that `may_change`, each with a key of its own.
/// `order` lists the variables that occur.
pub(crate) fn changes(
    form: &Form,
    order: &[usize],
    may_change: impl Fn(usize) -> bool,
) -> Vec<Map> {
    // A term changes sign if an odd number of its variables here do.
    let mut signs: Vec<Bits> = vec![0; form.terms.len()];
    let places = || (0..order.len()).filter(|&place| may_change(order[place]));
    places().for_each(|place| signs[order[place]] = 1 << place);
    let mut equations = Equations([0; MAX_VARIABLES]);
    for (index, term) in form.terms.iter().enumerate().skip(form.dimension) {
        let operands = term.operands.iter().map(|x| signs[x.term()]);
        signs[index] = match term.op.parity() {
            Parity::Even => 0,
            Parity::Odd => operands.fold(0, |all, one| all ^ one),
            parity => {
                let own = operands.clone().next().filter(|_| parity == Parity::Sum).unwrap_or(0);
                operands.for_each(|one| equations.add(one ^ own));
                own
            }
        };
    }
    let signed_roots = form.roots.iter().filter(|(role, _)| !role.ignores_sign());
    signed_roots.for_each(|(_, x)| equations.add(signs[x.term()]));
    let change = |free: usize| {
        let changes = |&place: &usize| place == free || equations.0[place] >> free & 1 == 1;
        let entry = |place: usize| Entry { to: order[place], from: order[place], is_negated: true };
        Map::new(places().filter(changes).map(entry).collect())
    };
    places().filter(|&place| equations.0[place] == 0).filter_map(change).collect()
}
