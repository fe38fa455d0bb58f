//! Interval Newton steps on the first-order conditions.

use crate::jacobian::Jacobian;
use crate::pivots::independent;
use crate::workspace::{Rule, Workspace};
use infimum_autodiff::gradient;
use infimum_expr::{Evaluator, NodeId};
use infimum_interval::{Binary, Interval, IntervalBox, Regularity, lanes_of};
use infimum_relax::Constraints;
use infimum_search::effort::tape_cost;
use infimum_search::{Boxes, Context, Reason, Task};
use infimum_verify::DMatrix;
use infimum_verify::{Linearization, Operator, System, solve_linear};

/// With more unknowns than this, a dense interval Newton step does not pay.
const MAX_UNKNOWNS: usize = 80;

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
        if boxes.sides().len() + constraints.rows.len() > MAX_UNKNOWNS {
            return;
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
            !variable.is_integer()
                && !faces.any(|face| face.overlaps(sides[index]))
                && constraints.columns.contains(&index)
        };
        let free: Vec<usize> = (0..n).filter(is_free).collect();
        let reaches = |row: usize| jacobian.reaches[row].map(|lanes| lanes >> lane & 1 == 1);
        let is_active = |&row: &usize| {
            reaches(row) != [false; 2] && constraints.partials(row).any(|(i, _)| free.contains(&i))
        };
        let active: Vec<usize> = (0..cost).filter(is_active).collect();
        context.spend((40 + constraints.columns.len()) as u64);
        if free.is_empty() || active.len() > free.len() {
            return true;
        }
        let read = |output: usize| jacobian.values.output(output).lane(lane);
        let normals = constraints.submatrix(&active, &free, read);
        let descent = constraints.submatrix(&[cost], &free, |output| -read(output));
        context.spend((150 + active.len() * free.len() * (10 + active.len())) as u64);
        let Some(mut multipliers) = enclose_multipliers(&normals, &descent) else { return true };
        let mut levels: Vec<Interval> = Vec::new();
        for (multiplier, &index) in multipliers.iter_mut().zip(&active) {
            let (row, [low, high]) = (&constraints.rows[index], reaches(index));
            let allowed = |may: bool, end: f64| if may { end } else { 0.0 };
            let signs =
                Interval::new(allowed(low, f64::NEG_INFINITY), allowed(high, f64::INFINITY));
            *multiplier = multiplier.intersect(signs);
            // A multiplier that is not 0 puts its row on a bound.
            let bound = [row.lower, row.upper][usize::from(multiplier.lo() > 0.0)];
            let level = bound.filter(|_| !multiplier.contains(0.0)).unwrap_or(row.outer);
            levels.push(level.intersect(read(index)));
        }
        let balances = |column: usize| {
            let terms = normals.column(column).into_iter().zip(&multipliers).map(|(&a, &y)| a * y);
            terms.sum::<Interval>().overlaps(descent[column])
        };
        if multipliers.iter().chain(&levels).any(|x| x.is_empty()) || !(0..free.len()).all(balances)
        {
            return false;
        }
        let unknowns: Vec<usize> =
            free.iter().copied().chain(active.iter().map(|row| n + row)).collect();
        let mut region: Vec<Interval> = sides.to_vec();
        region.resize(n + cost, Interval::ZERO);
        active.iter().zip(multipliers).for_each(|(row, multiplier)| region[n + row] = multiplier);
        let lagrangian =
            self.lagrangian.get_or_insert_with(|| Lagrangian::new(context.task(), constraints));
        context.spend(
            lagrangian.work + (300 + unknowns.len().pow(2) * (10 + unknowns.len() / 2)) as u64,
        );
        context.counts().newton_steps += 1;
        context.counts().hessians += 1;
        let Some(image) = lagrangian.newton_step(&region, &unknowns, &levels) else { return false };
        free.iter().zip(image).for_each(|(&variable, side)| sides[variable] = side);
        true
    }
}

/// Encloses the multipliers that combine the `normals` into `descent`. `Some` proves the normals
/// independent.
fn enclose_multipliers(
    normals: &DMatrix<Interval>,
    descent: &DMatrix<Interval>,
) -> Option<Vec<Interval>> {
    let (count, (_, columns)) = (normals.nrows(), independent(normals));
    if count == 0 || columns.len() < count {
        return (count == 0).then(Vec::new);
    }
    let square = DMatrix::from_fn(count, count, |row, column| normals[(column, columns[row])]);
    let multipliers =
        solve_linear(&square, &columns.iter().map(|&i| descent[i]).collect::<Vec<_>>())?;
    multipliers.iter().all(|multiplier| multiplier.is_bounded()).then_some(multipliers)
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
