//! Finding symmetries: individualization and refinement (McKay 1981) propose, and the form proves.
//!
//! For each variable in turn it looks for one map to each other variable of its color, among those
//! that fix all earlier variables. That is a Schreier-Sims table, whose comparisons of keys leave
//! one point of almost every orbit (Salvagnin 2018).

use crate::colors::{mix, refine};
use crate::form::{Form, LOOKUP_WORK, Op, Parity};
use crate::signs::{self, MAX_VARIABLES};
use crate::{Entry, Map};
use infimum_expr::{Problem, Variable};
use infimum_interval::{Binary, Unary};
use std::cmp::Reverse;

/// Proved symmetries of the formulas, each with its entries in the order of one list of variables,
/// and whether looking for them ended within `work`.
pub(crate) fn maps(problem: &Problem, work: u64) -> (Vec<Map>, bool) {
    let variables = problem.variables();
    let Some(form) = (variables.len() <= MAX_VARIABLES).then(|| Form::of(problem)).flatten() else {
        return (Vec::new(), true);
    };
    let order = order_of_keys(&form);
    let has_both_signs =
        |at: usize| variables[at].outer().lo() < 0.0 && variables[at].outer().hi() > 0.0;
    let mut maps = signs::changes(&form, &order, has_both_signs);
    let mut finder =
        Finder { form: &form, order, work: usize::try_from(work).unwrap_or(usize::MAX) };
    maps.retain(|map| finder.proves(map));
    finder.permutations(variables, &mut maps);
    (maps, finder.work > 0)
}

/// The variables that occur, best keys first.
///
/// A search may solve for a fit's linear parameters and never cut them, so those that lie deeper
/// in nonlinear functions come first. Among them a position tells terms apart better than a width.
fn order_of_keys(form: &Form) -> Vec<usize> {
    /// A fit's linear parameters lie in one function, the square.
    const DEEP: u8 = 2;
    let mut depths: Vec<Option<u8>> = vec![None; form.terms.len()];
    let mut is_added = vec![false; form.terms.len()];
    form.roots.iter().for_each(|(_, x)| depths[x.term()] = Some(0));
    for (index, term) in form.terms.iter().enumerate().rev() {
        let is_function = !matches!(term.op, Op::Binary(Binary::Add | Binary::Mul));
        let step = if term.op == Op::Unary(Unary::Recip) { DEEP } else { is_function.into() };
        let depth = depths[index].map(|depth| DEEP.min(depth + step));
        for x in &term.operands {
            depths[x.term()] = depths[x.term()].max(depth);
            is_added[x.term()] |= term.op.parity() == Parity::Sum;
        }
    }
    let mut order: Vec<usize> = (0..form.dimension).filter(|&at| depths[at].is_some()).collect();
    order.sort_by_key(|&at| Reverse((depths[at], is_added[at])));
    order
}

struct Finder<'a> {
    form: &'a Form,
    order: Vec<usize>,
    /// The work that is left.
    work: usize,
}

impl Finder<'_> {
    fn proves(&mut self, map: &Map) -> bool {
        self.work = self.work.saturating_sub(LOOKUP_WORK * self.form.size);
        self.form.is_kept_by(map)
    }

    fn refined(&mut self, mut colors: Vec<u64>) -> Vec<u64> {
        self.work = self.work.saturating_sub(refine(self.form, &mut colors));
        colors
    }

    /// The colors once `variable` has one of its own.
    fn marked(&mut self, colors: &[u64], variable: usize) -> Vec<u64> {
        let mut colors = colors.to_vec();
        colors[variable] = mix(colors[variable], 0);
        self.refined(colors)
    }

    /// The others that have the color of `variable`.
    fn peers(&self, colors: &[u64], variable: usize) -> Vec<usize> {
        let is_peer = |&other: &usize| other != variable && colors[other] == colors[variable];
        self.order.iter().copied().filter(is_peer).collect()
    }

    fn permutations(&mut self, variables: &[Variable], maps: &mut Vec<Map>) {
        let kinds = variables.iter().map(|variable| mix(variable.is_integer().into(), 0));
        let mut colors = self.refined(kinds.collect());
        for key in self.order.clone() {
            let peers = self.peers(&colors, key);
            if peers.is_empty() || self.work == 0 {
                continue;
            }
            let own = self.marked(&colors, key);
            for peer in peers {
                let range = variables[key].outer().intersect(variables[peer].outer());
                if !range.is_empty() && self.work > 0 {
                    let other = self.marked(&colors, peer);
                    let is_kind_kept = |entry: &Entry| {
                        variables[entry.to].is_integer() == variables[entry.from].is_integer()
                    };
                    let found = self.between(own.clone(), other);
                    maps.extend(found.filter(|map| map.entries().iter().all(is_kind_kept)));
                }
            }
            colors = own;
        }
    }

    /// A proved map that gives each variable the value of one whose `other` color is its `own`.
    /// It does not backtrack, so it may miss one.
    fn between(&mut self, mut own: Vec<u64>, mut other: Vec<u64>) -> Option<Map> {
        while self.work > 0 {
            let entries = self.matching(&own, &other)?;
            let map = Map::new(entries.iter().copied().filter(|one| !one.is_identity()).collect())?;
            if self.proves(&map) {
                return Some(map);
            }
            let open = entries.iter().find(|entry| !self.peers(&own, entry.to).is_empty())?;
            (own, other) = (self.marked(&own, open.to), self.marked(&other, open.from));
        }
        None
    }

    /// Pairs variables of equal colors: each with itself if it can, and the rest in order.
    fn matching(&self, own: &[u64], other: &[u64]) -> Option<Vec<Entry>> {
        let mut free = self.order.clone();
        free.retain(|&at| own[at] != other[at]);
        let entry = |&to: &usize| {
            let from = match own[to] == other[to] {
                true => to,
                false => free.remove(free.iter().position(|&at| other[at] == own[to])?),
            };
            Some(Entry { to, from, is_negated: false })
        };
        self.order.iter().map(entry).collect()
    }
}
