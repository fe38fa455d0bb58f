//! Symmetries of the formulas, and where the bounds let them apply.

use crate::{Entry, Map, detect};
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use std::sync::Arc;

/// Maps that leave a problem's objective, constraints and integers as they are. Its bounds need
/// not be symmetric.
///
/// A point is *leading* unless some map sends it to a point within the bounds whose key is greater.
/// The maps' entries follow one order of the variables, so such a step goes up lexicographically,
/// and from each global minimizer finitely many steps lead to a leading one.
#[derive(Clone, Debug)]
pub struct Symmetry {
    maps: Vec<Map>,
    /// One for each map.
    pub(crate) rules: Arc<[Rule]>,
    pub(crate) domain: IntervalBox,
}

/// Where a map applies.
#[derive(Debug)]
pub(crate) struct Rule {
    pub key: Entry,
    /// The image of a point within the bounds is within them too, if the point is in all these.
    pub conditions: Vec<HalfSpace>,
    /// Between its bounds and this range, each variable's bounds are the same as its image's.
    pub alike: Vec<(usize, Interval)>,
}

/// A bound on one variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfSpace {
    pub variable: usize,
    pub inside: Interval,
    /// The closure of the complement.
    pub outside: Interval,
}

impl Symmetry {
    /// The symmetries that are found in a [checked](Problem::checked) problem. There are none in
    /// more than 128 variables.
    pub fn of(problem: &Problem) -> Self {
        Self::within(problem, u64::MAX).0
    }

    /// Those that are found within `work`, and whether more work would find no more.
    pub(crate) fn within(problem: &Problem, work: u64) -> (Self, bool) {
        let (mut maps, is_complete) = detect::maps(problem, work);
        maps.retain(|map| Rule::new(problem, map).applies_somewhere(problem));
        (Self::trusting(problem, maps), is_complete)
    }

    /// The `maps` must have been found for the same problem.
    pub(crate) fn trusting(problem: &Problem, maps: Vec<Map>) -> Self {
        let rules = maps.iter().map(|map| Rule::new(problem, map)).collect();
        Self { maps, rules, domain: problem.outer_box() }
    }

    /// The maps.
    pub fn maps(&self) -> &[Map] {
        &self.maps
    }
}

impl Rule {
    fn new(problem: &Problem, map: &Map) -> Self {
        let mut rule = Self { key: map.key(), conditions: Vec::new(), alike: Vec::new() };
        let (graph, variables) = (problem.graph(), problem.variables());
        for &entry in map.entries() {
            let (source, target) = (&variables[entry.from], &variables[entry.to]);
            let mut alike = Interval::ENTIRE;
            for is_upper in [false, true] {
                // The image's bound that stands for the source's bound at this end.
                let ends = [usize::from(is_upper), usize::from(is_upper != entry.is_negated)];
                let nodes = [source.bound_nodes()[ends[0]], target.bound_nodes()[ends[1]]];
                let exact = nodes.map(|node| graph.exact_value(node?));
                let is_same = match exact {
                    [Some(own), Some(image)] => own == entry.signed(image),
                    _ => nodes[0] == nodes[1] && !(entry.is_negated && nodes[0].is_some()),
                };
                if is_same {
                    continue;
                }
                let within = |face: Option<Interval>| match (face, is_upper) {
                    (None, _) => Interval::ENTIRE,
                    (Some(face), true) => Interval::new(f64::NEG_INFINITY, face.lo()),
                    (Some(face), false) => Interval::new(face.hi(), f64::INFINITY),
                };
                let face = [target.lower(), target.upper()][ends[1]];
                let inside = within(face.map(|face| entry.signed(face)));
                let own = within([source.lower(), source.upper()][ends[0]]);
                alike = alike.intersect(inside).intersect(own);
                if !source.outer().is_subset(inside) {
                    let outside = match is_upper {
                        _ if inside.is_empty() => Interval::ENTIRE,
                        true => Interval::new(inside.hi(), f64::INFINITY),
                        false => Interval::new(f64::NEG_INFINITY, inside.lo()),
                    };
                    rule.conditions.push(HalfSpace { variable: entry.from, inside, outside });
                }
            }
            rule.alike.push((entry.from, alike));
        }
        rule
    }

    /// Whether it can drop more than a face of the domain.
    fn applies_somewhere(&self, problem: &Problem) -> bool {
        let mut sides = problem.outer_box();
        for condition in &self.conditions {
            let side = &mut sides[condition.variable];
            *side = side.intersect(condition.inside);
            let is_integer = problem.variables()[condition.variable].is_integer();
            if side.is_empty() || (side.is_point() && !is_integer) {
                return false;
            }
        }
        sides[self.key.to].lo() < self.key.signed(sides[self.key.from]).hi()
    }
}
