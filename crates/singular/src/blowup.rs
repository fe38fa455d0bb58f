//! Ruling out roots around a singular point, and far away, by rates of growth.
//!
//! Some quantities go to 0 or to infinity together. The largest of them is `±1/t` or `±t`, and the
//! others are multiples of it by factors in `[-1, 1]`. Each such case is a chart of a blow-up, and
//! in it the formulas are series in `t`.

use crate::block::Block;
use crate::rewrite::{Copier, Value, build};
use crate::survey::Survey;
use infimum_exact::{Expander, Polynomial};
use infimum_expr::{Graph, Node, NodeId, Tape};
use infimum_interval::{Binary, Interval, Number};
use infimum_search::effort::MILLISECOND;
use infimum_univariate::{Path, never_vanish};

/// The most quantities that go to a limit together: enough for a point in space, and one more.
const MAX_QUANTITIES: usize = 4;
/// How often the factors of one chart may be cut, for each of them.
const CUTS: usize = 6;
/// The work of one operation on series.
const SERIES_WORK: u64 = 1000;
/// The longest formulas whose series are taken.
pub const MAX_NODES: usize = 20_000;
/// A greater start of `t` gains nothing, and its powers would overflow.
const LATEST_START: f64 = 1e30;

/// Whether `formulas` have no common zero in any chart of the variables `scaled`, for `t ≥ from`.
/// The others lie in their `sides`, and a scaled one has a sign that its side allows.
fn charts_are_empty(
    (graph, formulas): (&Graph, &[NodeId]),
    (sides, scaled): (&[Interval], &[usize]),
    (path, from): (fn(Interval) -> Path, f64),
    work: &mut u64,
) -> bool {
    let factors = |&i: &usize| sides[i].sign().hull(Interval::ZERO);
    let whole: Vec<Interval> = scaled.iter().map(factors).collect();
    let mut paths: Vec<Path> = sides.iter().map(|&side| Path::Within(side)).collect();
    let cost = SERIES_WORK * graph.reachable(formulas).len() as u64;
    let mut is_empty = |(largest, sign): (usize, f64)| {
        let (mut pending, mut cuts) = (vec![whole.clone()], CUTS * (scaled.len() - 1));
        pending[0][largest] = Interval::point(sign);
        while let Some(mut chart) = pending.pop() {
            scaled.iter().zip(&chart).for_each(|(&i, &factor)| paths[i] = path(factor));
            *work += cost;
            if never_vanish(graph, formulas, &paths, from.min(LATEST_START)) {
                continue;
            }
            let by_width = |a: &usize, b: &usize| chart[*a].width().total_cmp(&chart[*b].width());
            let Some(widest) = (0..chart.len()).max_by(by_width).filter(|_| cuts > 0) else {
                return false;
            };
            for half in chart[widest].split_at(chart[widest].mid()) {
                chart[widest] = half;
                pending.push(chart.clone());
            }
            cuts -= 1;
        }
        true
    };
    let charts = (0..scaled.len()).flat_map(|largest| [(largest, 1.0), (largest, -1.0)]);
    (1..=MAX_QUANTITIES).contains(&scaled.len())
        && charts.filter(|&(largest, sign)| whole[largest].contains(sign)).all(&mut is_empty)
}

/// A block's equations, with variable `n + i` in them for quantity `i`. Wherever the block's are
/// defined, these have the same values.
pub(crate) struct Blowup {
    graph: Graph,
    equations: Vec<NodeId>,
    /// The quantities, as formulas in the block's `n` variables.
    quantities: Tape,
}

impl Blowup {
    /// Whether it is proved that at each root in `region` all the quantities are 0.
    ///
    /// Condition: they are at most 1 in size there. A quantity is defined at each root, since it is
    /// a part of an equation or a variable less a constant.
    pub fn confines(&self, region: &[Interval], work: &mut u64) -> bool {
        let small = self.quantities.eval(region);
        let largest = small.iter().map(|x| x.mag()).fold(f64::MIN_POSITIVE, f64::max);
        let sides = [region, &small].concat();
        let scaled: Vec<usize> = (region.len()..sides.len()).collect();
        let limit = (Path::Shrinking as fn(_) -> _, Interval::point(largest).recip().lo());
        largest <= 1.0
            && charts_are_empty((&self.graph, &self.equations), (&sides, &scaled), limit, work)
    }
}

impl Block {
    /// The blow-up whose quantities are the distances of some variables from their `values`.
    pub(crate) fn blow_up_point(&self, values: &[Option<Value>]) -> Blowup {
        let (n, mut copier) = (values.len(), Copier::new(&self.graph));
        let (mut quantities, mut coordinates) = (Vec::new(), vec![None; n]);
        for (index, value) in values.iter().enumerate() {
            let Some(value) = value.as_ref().map(|value| value.node(&mut copier)) else { continue };
            let [own, offset] = [index, n + quantities.len()].map(|i| copier.graph.variable(i));
            quantities.push(copier.graph.binary(Binary::Sub, own, value));
            coordinates[index] = Some(copier.graph.binary(Binary::Add, value, offset));
        }
        let equations = copier.copy(&self.equations, &mut |_, _, node| match node {
            Node::Variable(index) => coordinates[index as usize],
            _ => None,
        });
        let quantities = Tape::new(&copier.graph, n, &quantities);
        Blowup { graph: copier.graph, equations, quantities }
    }

    /// The blow-up of some subexpressions, which are sorted.
    pub(crate) fn blow_up(&self, quantities: &[NodeId]) -> Blowup {
        let (n, mut copier) = (self.variables.len(), Copier::new(&self.graph));
        let equations = copier.copy(&self.equations, &mut |graph, id, _| {
            Some(graph.variable(n + quantities.binary_search(&id).ok()?))
        });
        Blowup { graph: copier.graph, equations, quantities: Tape::new(&self.graph, n, quantities) }
    }

    /// The blow-up of a linear `quantity`, which takes the place of one of its variables. The
    /// formulas are multiplied out, so it is also found in `y - x` and in `x^2 - y^2`.
    pub(crate) fn blow_up_plane(&self, quantity: NodeId, work: &mut u64) -> Option<Blowup> {
        let (n, mut graph) = (self.variables.len(), self.graph.clone());
        let mut expander = Expander::new(n + 1, MILLISECOND);
        let plane = expander.expand(&graph, &[quantity], |i| Some(Polynomial::factor(i)))?.pop()?;
        let is_linear = plane.weights.keys().all(|(degree, own)| *degree == 1 && own[0] < n);
        let ((_, own), weight) = plane.weights.last_key_value().filter(|_| is_linear)?;
        let (variable, scale) = (own[0], weight.recip());
        let offset = expander.binary(Binary::Sub, Polynomial::factor(n), plane).times(&scale);
        let value = expander.binary(Binary::Add, Polynomial::factor(variable), offset);
        let coordinate =
            |i| Some(if i == variable { value.clone() } else { Polynomial::factor(i) });
        let expanded = expander.expand(&graph, &self.equations, coordinate);
        *work += expander.work;
        let equations = expanded?.iter().map(|x| expander.build(&mut graph, x)).collect();
        Some(Blowup { graph, equations, quantities: Tape::new(&self.graph, n, &[quantity]) })
    }

    /// The block whose roots are those of this one at which the sorted `quantities` are all 0.
    pub(crate) fn at_zeros(&self, quantities: &[NodeId]) -> Self {
        let mut zeros: Vec<NodeId> = Vec::new();
        let mut block = self.rewritten(&mut |graph, id, node| {
            quantities.binary_search(&id).ok()?;
            zeros.push(build(graph, node));
            Some(graph.float(0.0))
        });
        block.equations.extend(zeros);
        block
    }

    /// Whether an equation has no 0 on `region`, by its natural extension.
    #[doc(hidden)]
    pub fn excludes(&self, region: &[Interval]) -> bool {
        let survey = Survey::new(&self.graph, &self.equations, region);
        self.equations.iter().any(|&equation| !survey.value(equation).contains(0.0))
    }

    /// Whether it is proved that the far box `region` holds no root.
    ///
    /// Condition: some side keeps a distance of at least 1 from 0. The sides that reach as far are
    /// scaled, so the largest of them is at least that distance.
    #[doc(hidden)]
    pub fn excludes_far(&self, region: &[Interval], work: &mut u64) -> bool {
        let from = region.iter().map(|side| side.mig()).fold(0.0, f64::max);
        let scaled: Vec<usize> = (0..region.len()).filter(|&i| region[i].mag() >= from).collect();
        let limit = (Path::Growing as fn(_) -> _, from);
        charts_are_empty((&self.graph, &self.equations), (region, &scaled), limit, work)
    }
}
