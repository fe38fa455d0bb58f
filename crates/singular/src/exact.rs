//! Proofs that a root meets a bound, an inequality or a further equation exactly.

use crate::block::Block;
use crate::conditions::at_most_zero;
use crate::rewrite::{Section, Value, excesses};
use infimum_exact::{consequences, fraction_near};
use infimum_expr::{Evaluator, Graph, NodeId, Stop, Tape};
use infimum_interval::{Decimal, Interval, IntervalBox, Regularity};
use infimum_newton::{System, Verdict};
use infimum_search::effort::MILLISECOND;

/// The work of proving that one formula is 0 at a root.
const ZERO_BUDGET: u64 = 10 * MILLISECOND;
/// A fraction is a likely value if a side holds one as simple only by about this chance.
const CHANCE: f64 = 1e-3;
/// Each side of a box grows by this many times the widest, if a proof fails on the box itself.
const EVEN_MARGIN: f64 = 2.0;
/// The most unknowns for which a square system is picked from more equations, by a dense method.
const MAX_PICKED: usize = 200;

/// A root, as formulas in the one root that a square system has in a box. There it is smooth, and
/// has a regular Jacobian.
#[non_exhaustive]
pub struct ExactRoot {
    /// Holds the formulas.
    pub graph: Graph,
    /// The square system.
    pub equations: Vec<NodeId>,
    /// Its box.
    pub region: Vec<Interval>,
    /// The coordinates of the root.
    pub coordinates: Vec<NodeId>,
}

impl ExactRoot {
    /// A narrow box that holds the root.
    pub fn enclosure(&self) -> IntervalBox {
        Tape::new(&self.graph, self.region.len(), &self.coordinates).eval(&self.region).into()
    }

    /// Encloses `formula` at the root, and tells whether it is proved to have a value there.
    fn value(&self, formula: NodeId) -> (Interval, bool) {
        let mut values = Evaluator::new(&Tape::new(&self.graph, self.region.len(), &[formula]));
        values.run(&self.region);
        (*values.output(0), values.regularity(1).lane(0) >= Regularity::Defined)
    }

    /// Whether `formula` is proved to be 0 at the root.
    ///
    /// It must be defined on the box. If it were not 0, each of the consequences of that and of
    /// the equations would vanish at the root; so it is enough that one has no 0 on the box.
    fn is_zero(&mut self, formula: NodeId) -> bool {
        let ((value, is_defined), n) = (self.value(formula), self.region.len());
        let mut is_refuted = || {
            let (equations, mut budget) = (&self.equations, ZERO_BUDGET);
            let implied = consequences(&mut self.graph, n, equations, Some(formula), &mut budget);
            Tape::new(&self.graph, n, &implied).eval(&self.region).iter().any(|x| !x.contains(0.0))
        };
        is_defined && (value == Interval::ZERO || value.contains(0.0) && is_refuted())
    }

    /// Whether `formula ≤ 0`, or `formula < 0`, holds at the root, if that can be proved.
    fn meets(&mut self, formula: NodeId, strict: bool) -> Option<bool> {
        match self.value(formula) {
            (value, _) if !value.overlaps(at_most_zero(strict)) => Some(false),
            (value, true) if value.is_subset(at_most_zero(strict)) => Some(true),
            _ => self.is_zero(formula).then_some(!strict),
        }
    }
}

/// What is proved about the one point of a box that may be a root.
pub(crate) enum Candidate {
    /// There is no such point, or it is no root of the equations.
    Absent,
    /// It is a root of the equations. The flag tells whether it meets the bounds and inequalities.
    Root(Box<ExactRoot>, bool),
    Unknown,
}

impl Section {
    /// Settles the roots that the parent has in `region` with the values of this section. The one
    /// that is found may lie just outside `region`, and no other lies in it.
    ///
    /// As many equations as there are unknowns must isolate a root, and the others must be proved
    /// to be 0 there. With interval constants, the result holds for each of their values.
    pub(crate) fn settle(self, region: &[Interval]) -> Candidate {
        let start = self.project(region);
        let Self {
            block: Block { mut graph, equations, inequalities, strict, bounds, faces, .. },
            coordinates,
        } = self;
        let values = Tape::new(&graph, start.len(), &equations).eval(&start);
        if values.iter().any(|value| !value.contains(0.0)) {
            return Candidate::Absent;
        }
        let Some(square) = square_part(&mut graph, &equations, &start) else {
            return Candidate::Unknown;
        };
        let region = match System::new(&mut graph, start.len(), &square).isolate(&start) {
            _ if start.is_empty() => start,
            Verdict::Unique(region) => region,
            Verdict::NoRoot => return Candidate::Absent,
            Verdict::Undecided(_) => return Candidate::Unknown,
        };
        let others: Vec<NodeId> = match equations.len() == square.len() {
            true => Vec::new(),
            false => equations.into_iter().filter(|x| !square.contains(x)).collect(),
        };
        let mut conditions: Vec<(NodeId, bool)> = inequalities.into_iter().zip(strict).collect();
        for (index, faces) in
            faces.into_iter().enumerate().filter(|&(i, _)| !bounds[i].surround(&region[i]))
        {
            let x = graph.variable(index);
            conditions.extend(excesses(&mut graph, x, faces).into_iter().map(|x| (x, false)));
        }
        let mut root = ExactRoot { graph, equations: square, region, coordinates };
        if others.iter().any(|&other| !root.value(other).0.contains(0.0)) {
            return Candidate::Absent;
        } else if !others.into_iter().all(|other| root.is_zero(other)) {
            return Candidate::Unknown;
        }
        let mut is_known = true;
        for (body, strict) in conditions {
            match root.meets(body, strict) {
                Some(false) => return Candidate::Root(Box::new(root), false),
                holds => is_known &= holds.is_some(),
            }
        }
        if is_known { Candidate::Root(Box::new(root), true) } else { Candidate::Unknown }
    }
}

/// As many of `equations` as `region` has sides, by complete pivoting on a Jacobian. It is a guess.
pub(crate) fn square_part(
    graph: &mut Graph,
    equations: &[NodeId],
    region: &[Interval],
) -> Option<Vec<NodeId>> {
    let n = region.len();
    if n == 0 || equations.len() <= n {
        return equations.get(..n).map(<[NodeId]>::to_vec);
    }
    (n <= MAX_PICKED).then_some(())?;
    let mut rows: Vec<(NodeId, Vec<f64>)> = Vec::new();
    for &equation in equations {
        if let Some((own, Regularity::Smooth)) = System::new(graph, n, &[equation]).jacobian(region)
        {
            let mut row = vec![0.0; n];
            let entries = own[0].iter().filter(|(_, slope)| !slope.contains(0.0));
            entries.for_each(|&(column, slope)| row[column] = slope.mid());
            rows.push((equation, row));
        }
    }
    let pick = |_| {
        Stop::poll(n * rows.len());
        let places = (0..rows.len()).flat_map(|i| (0..n).map(move |j| (i, j)));
        let size = |&(i, j): &(usize, usize)| rows[i].1[j].abs();
        let (i, j) = places.max_by(|a, b| size(a).total_cmp(&size(b))).filter(|x| size(x) > 0.0)?;
        let (equation, pivot) = rows.swap_remove(i);
        for (_, row) in &mut rows {
            let factor = row[j] / pivot[j];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            row[j] = 0.0;
        }
        Some(equation)
    };
    (0..n).map(pick).collect()
}

impl Block {
    /// Whether the constraints of a block with no variable hold, if that can be proved.
    pub fn holds(&self) -> Option<bool> {
        match self.section(&[]).settle(&[]) {
            Candidate::Absent => Some(false),
            Candidate::Root(_, allowed) => Some(allowed),
            Candidate::Unknown => None,
        }
    }

    /// The one root that `system`, which is some of the equations, has in `root`, if it is proved to
    /// be one of them all; and whether it meets the bounds and the inequalities.
    ///
    /// A root is found with exact values put in. A second proof, on the hull of the two, shows
    /// that it is the same.
    #[doc(hidden)]
    pub fn pin_same(
        &self,
        root: &[Interval],
        system: &mut System,
    ) -> Option<(Box<ExactRoot>, bool)> {
        self.pin(root, |exact| {
            let both = exact.hull(root);
            // Sides around 0 may differ in scale by more than inflation makes up for.
            let margin = Interval::new(-EVEN_MARGIN, EVEN_MARGIN) * both.width();
            let even: IntervalBox = both.iter().map(|&side| side + margin).collect();
            [both, even].iter().any(|sides| matches!(system.isolate(sides), Verdict::Unique(_)))
        })
    }

    /// The bound of a variable that `side` touches.
    fn face_at(&self, variable: usize, side: Interval) -> Option<Value> {
        let touches =
            |&face: &NodeId| self.graph.fixed_value(face).is_some_and(|x| x.overlaps(side));
        self.faces[variable].into_iter().flatten().find(touches).map(Value::Face)
    }

    /// A guess at an exact value in a narrow `side`: a bound, a simple fraction, a simple multiple
    /// of π, or a short decimal.
    pub(crate) fn likely_value(&self, variable: usize, side: Interval) -> Option<Value> {
        let simple = |side: Interval| {
            let fraction = fraction_near(side.mid(), side.width())?;
            let below = Interval::from_rational(&fraction.denom().clone().into()).hi();
            (below * below * side.width() <= CHANCE).then_some(fraction)
        };
        side.is_bounded().then_some(())?;
        (self.face_at(variable, side))
            .or_else(|| simple(side).map(Value::Fraction))
            .or_else(|| simple(side / Interval::PI).map(Value::Turns))
            .or_else(|| short_decimal(side))
    }

    /// Looks for a root in or just beside the narrow `region` that is `wanted`, and tells whether
    /// it is allowed. The bounds that the box touches are put in for their variables, then likely
    /// values too, then only short decimals beside the bounds, and then nothing. A needless value
    /// leaves one more equation to be proved 0.
    pub(crate) fn pin(
        &self,
        region: &[Interval],
        mut wanted: impl FnMut(&IntervalBox) -> bool,
    ) -> Option<(Box<ExactRoot>, bool)> {
        let sides = || region.iter().copied().enumerate();
        let mut guesses = vec![
            sides().map(|(i, side)| self.face_at(i, side)).collect(),
            sides().map(|(i, side)| self.likely_value(i, side)).collect(),
            sides()
                .map(|(i, side)| self.face_at(i, side).or_else(|| short_decimal(side)))
                .collect(),
            vec![None; region.len()],
        ];
        // With no bound to put in, the likely values are the cheaper attempt.
        guesses.drain(..usize::from(guesses[0] == guesses[3]));
        guesses.dedup();
        guesses.iter().find_map(|values| match self.section(values).settle(region) {
            Candidate::Root(root, allowed) if wanted(&root.enclosure()) => Some((root, allowed)),
            _ => None,
        })
    }
}

/// The decimal of at most eight places in a very narrow `side`.
fn short_decimal(side: Interval) -> Option<Value> {
    let decimal: Decimal = format!("{:.8}", side.mid()).parse().ok()?;
    let is_likely = side.width() <= 1e-8 * CHANCE && decimal.enclosure().overlaps(side);
    decimal.to_rational().filter(|_| is_likely).map(Value::Fraction)
}
