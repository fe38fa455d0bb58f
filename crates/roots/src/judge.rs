//! The final judgement on the boxes of a block.

use crate::Root;
use crate::block::Block;
use crate::clusters::are_close;
use crate::limits::Limits;
use infimum_expr::{Evaluator, Graph, NodeId, Stop, Tape};
use infimum_interval::{Cluster, Interval, IntervalBox, Member, Regularity};
use infimum_newton::{System, Verdict};

/// This many boxes are merged in under a tenth of a second, so it is done even after a stop.
const ALWAYS_MERGED: usize = 20_000;

/// Boxes that together hold every root.
pub(crate) struct Findings {
    /// Each holds exactly one root of the equations. One root may be here more than once.
    pub roots: Vec<IntervalBox>,
    pub undecided: Vec<IntervalBox>,
}

impl Block {
    /// Merges what a search has found, and proves what it can.
    pub(crate) fn conclude(
        &self,
        findings: Findings,
        mut system: System,
        limits: &mut Limits,
    ) -> Vec<Root> {
        let Findings { mut roots, undecided } = findings;
        let (n, domain) = (self.variables.len(), self.domain());
        let mut open: Vec<IntervalBox> = Vec::new();
        let mut isolate =
            |found: Root, roots: &mut Vec<IntervalBox>, limits: &mut Limits| match found.unique {
                true => roots.push(found.region),
                false => match limits.guard(|| system.isolate(&found.region)) {
                    Some(Verdict::NoRoot) => {}
                    Some(Verdict::Unique(root)) => roots.push(root.into()),
                    _ => open.push(found.region),
                },
            };
        for found in merge(undecided, false, are_close, limits) {
            isolate(found, &mut roots, limits);
        }
        // Boxes that overlap are one root only if their hull is proved to hold just one.
        let mut distinct: Vec<IntervalBox> = Vec::new();
        for found in merge(roots, true, |a, b| a.iter().zip(b).all(|(a, &b)| a.overlaps(b)), limits)
        {
            isolate(found, &mut distinct, limits);
        }
        let mut conditions = Evaluator::new(&Tape::new(&self.graph, n, &self.inequalities));
        let judge = |root: IntervalBox| {
            let judged = limits.guard(|| self.judge(root.clone(), &mut system, &mut conditions));
            judged.unwrap_or(Some(Root { region: root, unique: false }))
        };
        let mut all: Vec<Root> = distinct.into_iter().filter_map(judge).collect();
        all.extend(open.into_iter().map(|region| Root { region, unique: false }));
        all.retain_mut(|root| {
            root.region = root.region.intersect(&domain);
            conditions.run(&root.region);
            !root.region.has_empty_side() && !self.is_violated(&conditions)
        });
        all
    }

    /// Whether an evaluated inequality fails on the whole box.
    fn is_violated(&self, conditions: &Evaluator<Interval>) -> bool {
        conditions
            .outputs()
            .zip(&self.strict)
            .any(|(&body, &strict)| !body.overlaps(at_most_zero(strict)))
    }

    /// The answer of a block that is one constraint on no variable.
    pub(crate) fn constant_answer(&self) -> Option<Root> {
        let (body, allowed) = match self.equations.first() {
            Some(&body) => (body, Interval::ZERO),
            None => (*self.inequalities.first()?, at_most_zero(self.strict[0])),
        };
        let value = self.graph.fixed_value(body).unwrap_or(Interval::ENTIRE);
        let unique = self.graph.is_total(body) && value.is_subset(allowed);
        value.overlaps(allowed).then(|| Root { region: IntervalBox::default(), unique })
    }

    /// `root` holds exactly one root of the equations. It is unique only if that one is allowed.
    fn judge(
        &self,
        root: IntervalBox,
        system: &mut System,
        conditions: &mut Evaluator<Interval>,
    ) -> Option<Root> {
        conditions.run(&root);
        if self.is_violated(conditions) {
            return None;
        }
        if self.is_allowed(&root, &vec![false; root.len()], conditions) {
            return Some(Root { region: root, unique: true });
        }
        let exact = [false, true].into_iter().find_map(|round| self.pin(&root, round, system));
        exact.unwrap_or(Some(Root { region: root, unique: false }))
    }

    /// Whether the bounds and the evaluated inequalities hold on all of `root`. The variables that
    /// are `on_face` are known to equal a bound.
    fn is_allowed(
        &self,
        root: &[Interval],
        on_face: &[bool],
        conditions: &Evaluator<Interval>,
    ) -> bool {
        let is_within = |i: usize| {
            self.bounds[i].lower.is_none_or(|face| face.hi() <= root[i].lo())
                && self.bounds[i].upper.is_none_or(|face| root[i].hi() <= face.lo())
        };
        (0..root.len()).all(|i| on_face[i] || is_within(i))
            && conditions.regularity(self.inequalities.len()).lane(0) >= Regularity::Defined
            && conditions
                .outputs()
                .zip(&self.strict)
                .all(|(body, &strict)| body.is_subset(at_most_zero(strict)))
    }

    /// Proves that a root lies exactly on the faces that its box touches, and is allowed, or
    /// that an inequality excludes it: `Some(None)`.
    ///
    /// The exact bounds replace their variables; with `round`, so do short decimals. The equations
    /// that do not vanish identically must then prove a root in the other variables, and that must
    /// be the same root.
    fn pin(&self, root: &IntervalBox, round: bool, system: &mut System) -> Option<Option<Root>> {
        let mut graph = self.graph.clone();
        let (mut on_face, mut free) = (vec![false; root.len()], Vec::new());
        let mut substitute = |(i, &side): (usize, &Interval)| {
            let touches =
                |graph: &Graph, node| graph.fixed_value(node).is_some_and(|x| x.overlaps(side));
            let face = self.faces[i].into_iter().flatten().find(|&node| touches(&graph, node));
            on_face[i] = face.is_some();
            let short = || Some(graph.decimal(&format!("{:.8}", side.mid()).parse().ok()?));
            let exact = face.or(round.then(short).flatten().filter(|&node| touches(&graph, node)));
            exact.unwrap_or_else(|| {
                free.push(i);
                graph.variable(free.len() - 1)
            })
        };
        let values: Vec<NodeId> = root.iter().enumerate().map(&mut substitute).collect();
        let mut equations = graph.import(&self.graph, &self.equations, |_, i| values[i]);
        equations.retain(|&equation| graph.as_float(equation) != Some(0.0));
        if equations.len() != free.len() {
            return None;
        }
        let start: Vec<Interval> = free.iter().map(|&i| root[i]).collect();
        let Verdict::Unique(rest) = System::new(&mut graph, free.len(), &equations).isolate(&start)
        else {
            return None;
        };
        let exact: IntervalBox = Tape::new(&graph, free.len(), &values).eval(&rest).into();
        let inequalities = graph.import(&self.graph, &self.inequalities, |_, i| values[i]);
        let mut conditions = Evaluator::new(&Tape::new(&graph, free.len(), &inequalities));
        conditions.run(&rest);
        let holds = self.is_allowed(&exact, &on_face, &conditions);
        let is_same = matches!(system.isolate(&exact.hull(root)), Verdict::Unique(_));
        (is_same && (holds || self.is_violated(&conditions)))
            .then(|| holds.then_some(Root { region: exact, unique: true }))
    }
}

/// The hulls of the `boxes` that `belong` together. One that lies in a `unique` box stays unique.
/// If a limit breaks this off, the boxes stay apart and undecided.
fn merge(
    boxes: Vec<IntervalBox>,
    unique: bool,
    belong: fn(&[Interval], &[Interval]) -> bool,
    limits: &mut Limits,
) -> Vec<Root> {
    let mut members: Vec<Member<'_>> =
        boxes.iter().map(|sides| (&sides[..], 0.0, unique)).collect();
    let belong = |a: &IntervalBox, b: &IntervalBox| {
        Stop::poll(1);
        belong(a, b)
    };
    let mut merge = || Cluster::all_of(&mut members, &belong, usize::MAX).0;
    match if boxes.len() <= ALWAYS_MERGED { Some(merge()) } else { limits.guard(merge) } {
        Some(all) => {
            all.into_iter().map(|one| Root { region: one.region, unique: one.unique }).collect()
        }
        None => boxes.into_iter().map(|region| Root { region, unique: false }).collect(),
    }
}

/// The binary64 numbers that an inequality allows. An enclosure that has none of them in it has
/// no allowed real either, since its lower end is then 0 or more.
fn at_most_zero(strict: bool) -> Interval {
    Interval::new(f64::NEG_INFINITY, if strict { 0_f64.next_down() } else { 0.0 })
}
