//! Interval Newton steps on the first-order conditions.

use crate::jacobian::Jacobian;
use crate::workspace::{Rule, Workspace};
use infimum_autodiff::gradient;
use infimum_expr::{Evaluator, NodeId};
use infimum_interval::{Binary, Interval, IntervalBox, Regularity, lanes_of};
use infimum_relax::Constraints;
use infimum_search::effort::tape_cost;
use infimum_search::{Boxes, Context, Reason, Task};
use infimum_verify::{DMatrix, FirstOrder, Linearization, Multipliers, Operator, System};

/// With more free variables and active rows than this, a dense interval Newton step takes over a
/// tenth of a second. The multipliers are still enclosed, by sparse elimination.
const MAX_UNKNOWNS: usize = 300;
/// The most interval operations for that elimination: about 20 ms.
const MAX_OPERATIONS: usize = 2_000_000;
/// With so few unknowns the Lagrangian is quickly built, and a step is quickly taken.
const SMALL: usize = 80;
/// A larger step waits until the search has taken this many times its work, as it is taken on
/// each box of a batch before its gain is known.
const PATIENCE: u64 = 64;
/// The work and the memory of a node of the Lagrangian, of which a sparse Hessian has far fewer.
const NODE_WORK: u64 = 10;
const NODE_BYTES: usize = 64;

/// Narrows a box to the points that meet the conditions of Fritz John.
///
/// A minimizer is one too when only the *free* variables move: those that are not integers and
/// whose sides touch no face of the domain. Conditions: the box is bounded, every function is
/// smooth around it, and the rows that may be at a bound have gradients in the free variables that
/// are proved independent. Then the cost's multiplier can be taken as 1.
///
/// An infimum that is not attained is approached at such a point too. So a box in which a strict
/// inequality may fail is dropped if it has none, but never narrowed to one, which may be excluded.
#[derive(Clone, Debug, Default)]
pub(crate) struct FritzJohn {
    /// Built on first use.
    lagrangian: Option<Lagrangian>,
    /// Whether there is room for a large one, once that is known.
    has_room: Option<bool>,
    /// The variables on which some function depends.
    used: Vec<usize>,
}

/// The gradient of `cost + Σ multiplier * row` and then the rows, in the variables and then the
/// multipliers, with their Jacobian.
#[derive(Clone, Debug)]
struct Lagrangian {
    values: Evaluator<Interval>,
    entries: Vec<(usize, usize)>,
    work: u64,
}

impl Lagrangian {
    fn new(task: &Task, constraints: &Constraints) -> Self {
        let (mut graph, n) = (task.problem().graph().clone(), task.dimension());
        let sum = constraints.rows.iter().enumerate().fold(task.cost(), |sum, (index, row)| {
            let multiplier = graph.variable(n + index);
            let term = graph.binary(Binary::Mul, multiplier, row.node);
            graph.binary(Binary::Add, sum, term)
        });
        let mut equations: Vec<NodeId> = vec![graph.float(0.0); n];
        for (variable, partial) in gradient(&mut graph, sum).into_iter().filter(|&(i, _)| i < n) {
            equations[variable] = partial;
        }
        equations.extend(constraints.rows.iter().map(|row| row.node));
        let system = System::new(&mut graph, equations.len(), &equations);
        let (tape, entries) = (system.tape(), system.entries().to_vec());
        Self { values: Evaluator::new(tape), entries, work: 4 * tape_cost(tape) }
    }
}

impl Rule for FritzJohn {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
        let Workspace { constraints, jacobian, .. } = &*workspace;
        if self.used.is_empty() {
            self.used.clone_from(&constraints.columns);
            self.used.sort_unstable();
            self.used.dedup();
        }
        let smooth = jacobian.regularity.at_least(Regularity::Smooth);
        for lane in lanes_of(smooth & boxes.bounded() & boxes.alive()) {
            let mut sides = boxes.lane(lane);
            match self.contract(&mut sides, lane, jacobian, constraints, context) {
                true if jacobian.reaches_strict >> lane & 1 == 1 => {}
                true => boxes.narrow_lane(lane, &sides, Reason::Newton),
                false => boxes.discard(1 << lane, Reason::Newton),
            }
        }
    }
}

impl FritzJohn {
    /// Narrows `sides`, and returns false if nothing is left.
    fn contract(
        &mut self,
        sides: &mut IntervalBox,
        lane: usize,
        jacobian: &Jacobian,
        constraints: &Constraints,
        context: &mut Context,
    ) -> bool {
        let (n, cost) = (sides.len(), constraints.cost());
        let is_free = |&index: &usize| {
            let variable = &context.task().variables()[index];
            let mut faces = [variable.lower(), variable.upper()].into_iter().flatten();
            !variable.is_integer() && !faces.any(|face| face.overlaps(sides[index]))
        };
        let free: Vec<usize> = self.used.iter().copied().filter(is_free).collect();
        let read = |output: usize| jacobian.values.output(output).lane(lane);
        let in_free = |function: usize| {
            let partials = constraints.partials(function);
            partials.filter_map(|(i, output)| Some((free.binary_search(&i).ok()?, read(output))))
        };
        let reaches = |row: usize| jacobian.reaches[row].map(|lanes| lanes >> lane & 1 == 1);
        let is_active = |&row: &usize| reaches(row) != [false; 2] && in_free(row).next().is_some();
        let active: Vec<usize> = (0..cost).filter(is_active).collect();
        context.spend((40 + constraints.columns.len()) as u64);
        if free.is_empty() || active.len() > free.len() {
            return true;
        }
        let mut conditions = FirstOrder::new(free.len(), in_free(cost));
        for &row in &active {
            let ([low, high], end) =
                (reaches(row), |may: bool| if may { f64::INFINITY } else { 0.0 });
            conditions.normals.push(in_free(row).collect());
            conditions.signs.push(Interval::new(-end(low), end(high)));
        }
        let mut operations = MAX_OPERATIONS;
        let multipliers = conditions.multipliers(&mut operations);
        context.spend((150 + MAX_OPERATIONS - operations) as u64);
        let Some(Multipliers { rows: multipliers, faces, .. }) = multipliers else { return true };
        let level = |(multiplier, &index): (&Interval, &usize)| {
            // A multiplier that is not 0 puts its row on a bound.
            let row = &constraints.rows[index];
            let bound = [row.lower, row.upper][usize::from(multiplier.lo() > 0.0)];
            bound.filter(|_| !multiplier.contains(0.0)).unwrap_or(row.outer).intersect(read(index))
        };
        let levels: Vec<Interval> = multipliers.iter().zip(&active).map(level).collect();
        if multipliers.iter().chain(&faces).chain(&levels).any(|x| x.is_empty()) {
            return false;
        }
        let size = free.len() + active.len();
        let step_work = (300 + size.pow(2) * (10 + size / 2)) as u64;
        let is_due =
            size <= SMALL || size <= MAX_UNKNOWNS && context.work() / PATIENCE >= step_work;
        if !is_due || !self.has_lagrangian(constraints, context) {
            return true;
        }
        let unknowns: Vec<usize> =
            free.iter().copied().chain(active.iter().map(|row| n + row)).collect();
        let mut region: Vec<Interval> = sides.to_vec();
        region.resize(n + cost, Interval::ZERO);
        active.iter().zip(multipliers).for_each(|(row, multiplier)| region[n + row] = multiplier);
        let lagrangian =
            self.lagrangian.get_or_insert_with(|| Lagrangian::new(context.task(), constraints));
        context.spend(lagrangian.work + step_work);
        context.counts().newton_steps += 1;
        context.counts().hessians += 1;
        let Some(image) = lagrangian.newton_step(&region, &unknowns, &levels) else { return false };
        free.iter().zip(image).for_each(|(&variable, side)| sides[variable] = side);
        true
    }

    /// Whether the Lagrangian may be built. That of a large problem waits until the search has
    /// taken longer than it may take, and needs room for a dense Hessian.
    fn has_lagrangian(&mut self, constraints: &Constraints, context: &mut Context) -> bool {
        let size = constraints.tape.variables() + constraints.rows.len();
        let nodes = constraints.tape.variables().saturating_mul(constraints.tape.slot_count());
        size <= SMALL
            || context.work() / NODE_WORK >= nodes as u64
                && *self
                    .has_room
                    .get_or_insert_with(|| context.claim(nodes.saturating_mul(NODE_BYTES)))
    }
}

impl Lagrangian {
    /// Encloses the `unknowns` where their equations hold: the derivatives are 0 and the rows are
    /// in `levels`. The other sides of `region` are parameters. `None` if there is no solution.
    fn newton_step(
        &mut self,
        region: &[Interval],
        unknowns: &[usize],
        levels: &[Interval],
    ) -> Option<Vec<Interval>> {
        let size = unknowns.len();
        self.values.run(region);
        let mut matrix = DMatrix::from_element(size, size, Interval::ZERO);
        for ((row, column), &entry) in
            self.entries.iter().zip(self.values.outputs().skip(region.len()))
        {
            if let (Ok(row), Ok(column)) =
                (unknowns.binary_search(row), unknowns.binary_search(column))
            {
                matrix[(row, column)] = entry;
            }
        }
        let own: Vec<Interval> = unknowns.iter().map(|&index| region[index]).collect();
        let centre: Vec<Interval> = own.iter().map(|side| Interval::point(side.mid())).collect();
        unknowns.iter().zip(&centre).for_each(|(&index, &x)| self.values.inputs_mut()[index] = x);
        self.values.compute(0..region.len());
        let mut values: Vec<Interval> =
            unknowns.iter().map(|&index| *self.values.output(index)).collect();
        values[size - levels.len()..]
            .iter_mut()
            .zip(levels)
            .for_each(|(value, &level)| *value -= level);
        let verdict = Linearization::with_slopes(centre, values, matrix)
            .apply(Operator::HansenSengupta, &own);
        let hull = |a: Vec<Interval>, b: Vec<Interval>| IntervalBox::from(a).hull(&b).to_vec();
        verdict.into_boxes().into_iter().reduce(hull)
    }
}
