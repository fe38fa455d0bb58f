//! Proving a root at the edge of a function's domain, on a kink, or of too many equations.

use crate::block::Block;
use crate::blowup::MAX_NODES;
use crate::exact::{Candidate, ExactRoot, square_part};
use crate::far::FAR;
use crate::rewrite::Value;
use crate::survey::Survey;
use infimum_expr::{Evaluator, Graph, Node, NodeId};
use infimum_interval::num_rational::BigRational;
use infimum_interval::{Binary, Interval, IntervalBox, Regularity, Unary};
use infimum_newton::internal::{Bounds, DENSE_LIMIT, inflate};
use infimum_newton::{DMatrix, System, Verdict, solve_linear};
use infimum_search::effort::MILLISECOND;

/// The share of its width by which a box grows, so that it holds the enclosure of its root.
const MARGIN: f64 = 0.1;
/// The shares by which the enclosure of a root grows until its proof is found again. The search
/// had found that on a box which left room for rounding errors.
const REGROWTH: [f64; 4] = [0.0, 10.0, 1e3, 1e6];
/// The work of each part of an elimination on one box.
const ELIMINATION_BUDGET: u64 = 20 * MILLISECOND;

/// What is proved about a box that Newton's method has left undecided.
pub enum Settled {
    /// It holds no root.
    NoRoot,
    /// It has no other root than this one, and neither has the enclosure of this one.
    Root(Box<ExactRoot>),
}

impl Settled {
    /// For a box in which there is no other root of the equations than this `candidate`.
    fn of(candidate: Candidate, region: &[Interval]) -> Option<Self> {
        match candidate {
            Candidate::Absent | Candidate::Root(_, false) => Some(Self::NoRoot),
            Candidate::Root(root, true) if root.enclosure().is_subset(region) => {
                Some(Self::Root(root))
            }
            _ => None,
        }
    }
}

impl Block {
    /// The one root of the block in `region`, as a smooth square system gives it, and the indices
    /// in the problem of its coordinates. The others are integers. `None` if the block itself is
    /// such a system, or if none is found.
    ///
    /// Condition: `region` holds a root. The only root of a box around it is then that one.
    #[doc(hidden)]
    pub fn exact_root(&self, region: &[Interval]) -> Option<(Vec<usize>, ExactRoot)> {
        let section = self.assigned(&self.assignment(region)?);
        let (own, mut block) = (section.project(region), section.block);
        let indices = block.variables.iter().map(|&i| self.variables[i]).collect();
        let settle = |share| {
            let grown = |&side: &Interval| if share > 0.0 { inflate(side, share) } else { side };
            match block.settle(&own.iter().map(grown).collect::<Vec<_>>())? {
                Settled::Root(root) => Some(*root),
                Settled::NoRoot => None,
            }
        };
        let is_plain = own.is_empty() || block.is_regular(&own);
        if let Some(root) = (!is_plain).then(|| REGROWTH.into_iter().find_map(settle)).flatten() {
            return Some((indices, root));
        }
        let coordinates = (0..own.len()).map(|i| block.graph.variable(i)).collect();
        let Self { graph, equations, .. } = block;
        let root = ExactRoot { graph, equations, region: own, coordinates };
        (!self.integers.is_empty()).then_some((indices, root))
    }

    /// Whether the system is square, and proved smooth with a regular Jacobian on `region`.
    fn is_regular(&self, region: &[Interval]) -> bool {
        let (n, equations) = (region.len(), &self.equations);
        equations.len() == n
            && System::new(&mut self.graph.clone(), n, equations).newton_image(region).is_some()
    }

    /// Settles a narrow `region` that holds a pole, the edge of a function's domain, a kink or a jump, or
    /// in which more equations than unknowns agree. All variables count as real.
    pub fn settle(&self, region: &[Interval]) -> Option<Settled> {
        (self.graph.reachable(&self.equations).len() <= MAX_NODES).then_some(())?;
        let wider: IntervalBox = region.iter().map(|&side| inflate(side, MARGIN)).collect();
        let is_smooth = Survey::new(&self.graph, &self.equations, &wider).flaws().next().is_none();
        let surplus = || (self.equations.len() > region.len()).then(|| self.by_surplus(&wider))?;
        let singular = || {
            let plain = self.without_tangents();
            (self.by_evaluation(region))
                .or_else(|| plain.clear_pole(region, &mut 0).map(|_| Settled::NoRoot))
                .or_else(|| self.by_unfolding(&wider))
                .or_else(|| plain.without_arcs(&wider).by_blow_up(region, &wider))
                .or_else(|| plain.by_zeros(&wider))
        };
        let far = || region.iter().any(|x| x.mig() >= FAR).then(|| self.by_elimination(region))?;
        (self.by_cases(&wider))
            .or_else(|| (!is_smooth).then(singular).flatten())
            .or_else(surplus)
            .or_else(far)
    }

    /// The box is one point, which is a root or is not.
    fn by_evaluation(&self, region: &[Interval]) -> Option<Settled> {
        let value =
            |side: &Interval| BigRational::from_float(side.lo()).filter(|_| side.is_point());
        let values = region.iter().map(|side| Some(Some(Value::Fraction(value(side)?))));
        Settled::of(self.section(&values.collect::<Option<Vec<_>>>()?).settle(region), region)
    }

    /// Far out, the equations that are implied may be free of the rounding errors of the given ones.
    fn by_elimination(&self, region: &[Interval]) -> Option<Settled> {
        if self.excludes_far(region, &mut 0) {
            return Some(Settled::NoRoot);
        }
        let found = self.eliminate(region, ELIMINATION_BUDGET)?;
        match found.implied {
            _ if found.bounds.has_empty_side() => Some(Settled::NoRoot),
            Some(implied) if implied.excludes(&found.bounds) => Some(Settled::NoRoot),
            implied => implied?.by_surplus(&region.iter().map(|&x| inflate(x, MARGIN)).collect()),
        }
    }

    /// Some of the equations have one root in `region`, and the others are 0 there or are not.
    pub(crate) fn by_surplus(&self, region: &IntervalBox) -> Option<Settled> {
        let mut whole = self.section(&vec![None; region.len()]);
        let all = std::mem::take(&mut whole.block.equations);
        let square = square_part(&mut whole.block.graph, &all, region)?;
        let mut system = System::new(&mut whole.block.graph, region.len(), &square);
        match system.isolate(region) {
            Verdict::NoRoot => Some(Settled::NoRoot),
            Verdict::Unique(root) if self.excludes(&root) => Some(Settled::NoRoot),
            Verdict::Unique(root) => {
                let (root, allowed) = self.pin_same(&root, &mut system)?;
                Some(if allowed { Settled::Root(root) } else { Settled::NoRoot })
            }
            Verdict::Undecided(_) => None,
        }
    }

    /// A blow-up confines the roots to where some variables have likely values, and the section
    /// there is settled. Only the part of `wider` between the bounds counts.
    fn by_blow_up(&self, region: &[Interval], wider: &IntervalBox) -> Option<Settled> {
        let inside = wider.intersect(&self.domain());
        let survey = Survey::new(&self.graph, &self.equations, wider);
        let mut guesses = vec![
            self.singular_point(&survey, region),
            region.iter().enumerate().map(|(i, &side)| self.likely_value(i, side)).collect(),
        ];
        guesses.dedup();
        guesses.iter().find_map(|values| {
            self.blow_up_point(values).confines(&inside, &mut 0).then_some(())?;
            Settled::of(self.section(values).settle(&inside), wider)
        })
    }

    /// A blow-up confines the roots to where some subexpressions are 0, which are then equations.
    fn by_zeros(&self, region: &IntervalBox) -> Option<Settled> {
        let quantities = Survey::new(&self.graph, &self.equations, region).small_quantities();
        self.blow_up(&quantities).confines(region, &mut 0).then_some(())?;
        self.at_zeros(&quantities).by_surplus(region)
    }

    /// The [unfolded](Self::unfolded) system has at most one root in its box, and that is found.
    fn by_unfolding(&self, region: &IntervalBox) -> Option<Settled> {
        let (mut unfolded, mut sides) = self.unfolded(region);
        let mut system = System::new(&mut unfolded.graph, sides.len(), &unfolded.equations);
        let whole = IntervalBox::from(&sides[..]);
        is_injective(&mut system, &whole).then_some(())?;
        match system.isolate(&whole) {
            Verdict::NoRoot => return Some(Settled::NoRoot),
            Verdict::Unique(root) => sides = root,
            Verdict::Undecided(_) => {}
        }
        let (mut root, allowed) = unfolded.pin(&sides, |exact| exact.is_subset(&whole))?;
        root.coordinates.truncate(region.len());
        Some(if allowed { Settled::Root(root) } else { Settled::NoRoot })
    }

    /// A block with the same roots, in which the edges that `region` meets are bounds or
    /// inequalities; and a box of it that holds all that correspond to roots in `region`.
    ///
    /// `√u` becomes a variable `s ≥ 0` with `s² = u`, and likewise for `asin`, `acos` and `acosh`.
    /// `uᵖ` with a constant `p > 0` becomes `|u|ᵖ` with `u ≥ 0`. So the formulas are defined on
    /// both sides of the edge, and no argument rests on the shape of their domain.
    fn unfolded(&self, region: &[Interval]) -> (Self, Vec<Interval>) {
        let survey = Survey::new(&self.graph, &self.equations, region);
        let edges: Vec<NodeId> = survey.flaws().map(|(id, _)| id).collect();
        let (mut sides, mut equations, mut faces) = (region.to_vec(), Vec::new(), Vec::new());
        let mut inequalities: Vec<NodeId> = Vec::new();
        let mut block = self.rewritten(&mut |graph, id, node| match node {
            _ if edges.binary_search(&id).is_err() => None,
            Node::Binary(Binary::Pow, base, power) if graph.fixed_value(power)?.lo() > 0.0 => {
                inequalities.push(graph.unary(Unary::Neg, base));
                let size = graph.unary(Unary::Abs, base);
                Some(graph.rebuild(Binary::Pow, size, power))
            }
            Node::Unary(op, x) => {
                let (inverse, range) = inverse(graph, op)?;
                let own = graph.variable(sides.len());
                let image = graph.unary(inverse, own);
                equations.push(graph.binary(Binary::Sub, image, x));
                sides.push(inflate(survey.value(id), MARGIN));
                faces.push(range);
                Some(own)
            }
            _ => None,
        });
        for range in faces {
            let [lower, upper] = range.map(|face| block.graph.fixed_value(face?));
            block.bounds.push(Bounds { lower, upper, is_fixed: false });
            block.variables.push(block.faces.len());
            block.faces.push(range);
        }
        block.equations.extend(equations);
        block.inequalities.extend(inequalities);
        block.strict.resize(block.inequalities.len(), false);
        (block, sides)
    }
}

/// The smooth operation that `op` inverts, and the ends of the range of `op`.
fn inverse(graph: &mut Graph, op: Unary) -> Option<(Unary, [Option<NodeId>; 2])> {
    let pi = graph.pi();
    let [below, zero, above] = [-0.5, 0.0, 0.5].map(|turns| {
        let turns = graph.float(turns);
        Some(graph.binary(Binary::Mul, turns, pi))
    });
    match op {
        Unary::Sqrt => Some((Unary::Sqr, [zero, None])),
        Unary::Acosh => Some((Unary::Cosh, [zero, None])),
        Unary::Acos => Some((Unary::Cos, [zero, Some(pi)])),
        Unary::Asin => Some((Unary::Sin, [below, above])),
        _ => None,
    }
}

/// Whether a square `system` is proved to take no value twice on `region`.
///
/// Conditions: it is continuous there, and its generalized Jacobian has a bounded enclosure all of
/// whose members are regular. The difference of two values is such a member times that of the points.
fn is_injective(system: &mut System, region: &[Interval]) -> bool {
    let (n, mut values) = (region.len(), Evaluator::<Interval>::new(system.tape()));
    values.run(region);
    let is_continuous = values.regularity(system.equations()).lane(0) >= Regularity::Continuous;
    let is_bounded = region.iter().chain(values.outputs()).all(|x| x.is_bounded());
    if system.equations() != n || n > DENSE_LIMIT || !is_continuous || !is_bounded {
        return false;
    }
    let mut jacobian = DMatrix::from_element(n, n, Interval::ZERO);
    system.entries().iter().zip(values.outputs().skip(n)).for_each(|(&at, &x)| jacobian[at] = x);
    solve_linear(&jacobian, &vec![Interval::ONE; n]).is_some()
}
