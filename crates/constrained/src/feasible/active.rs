//! The bounds and rows that are tight at a guess, and Newton's method on them. It proves nothing.

use super::basis::{Basis, SparseRow};
use super::enclosures::Enclosures;
use super::implied::Exact;
use infimum_expr::Variable;
use infimum_interval::Interval;
use infimum_relax::{OPERATIONS_PER_WORK, Row};
use infimum_search::allowed_near;

/// A guess that misses a row by this share of its size is too far off for Newton's method.
const FAR: f64 = 1e-4;
const NEWTON_STEPS: usize = 6;
/// A range of at most this many margins and rounding errors is an equality.
const THIN: f64 = 4.0;

/// What counts as tight, and where it is to be put.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Aim {
    /// A bound or a row is tight within this share of its size.
    pub reach: f64,
    /// How far inside a tight inequality to aim, in rounding errors. With 0, the point is put
    /// exactly on it and on the tight bounds.
    pub margin: f64,
}

/// A row that is to take a certain value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Equation {
    pub row: usize,
    pub value: Exact,
    pub enclosure: Interval,
    /// Whether that value is proved to be in the row's range.
    pub is_allowed: bool,
}

/// A guess, with some variables held and the others solved for from some of the tight rows.
#[derive(Clone, Debug)]
pub(super) struct ActiveSet {
    /// Each holds an allowed value of its variable, until Newton's method moves it.
    pub sides: Vec<Interval>,
    /// That value, for a variable that is not solved for.
    pub values: Vec<Option<Exact>>,
    /// How far each variable may move: 0 if it is held, and at most its size or 1.
    pub room: Vec<f64>,
    /// The rounding error of each row.
    pub noise: Vec<f64>,
    /// In the order of the basis.
    pub equations: Vec<Equation>,
    pub basis: Basis,
}

impl ActiveSet {
    /// `point` must have allowed values of the integers. Of tight rows that depend on each other,
    /// those of the greatest `urgency` are solved.
    pub fn new(
        values: &mut Enclosures,
        variables: &[Variable],
        point: &[f64],
        aim: Aim,
        urgency: &[u8],
    ) -> Option<Self> {
        let (mut sides, mut exact, mut room) = (Vec::new(), Vec::new(), Vec::new());
        for (variable, &x) in variables.iter().zip(point) {
            let (side, value, own_room) = place(variable, x, aim);
            sides.push(side);
            exact.push(Some(value));
            room.push(own_room);
        }
        values.evaluate(&sides);
        values.differentiate();
        let (mut tight, mut noise) = (Vec::new(), Vec::new());
        for (index, row) in values.constraints.rows.iter().enumerate() {
            let (value, (own_noise, size)) = (values.value(index), values.sensitivity(index));
            let far = FAR * size.max(1.0);
            value.overlaps(row.outer + Interval::new(-far, far)).then_some(())?;
            noise.push(own_noise);
            if let Some((equation, is_equality)) = aim_at(index, row, value, own_noise, size, aim) {
                let usable = |&(variable, partial): &(usize, Interval)| {
                    room[variable] > 0.0 && partial.is_bounded() && !partial.contains(0.0)
                };
                let entries =
                    values.partials(index).filter(usable).map(|(i, partial)| (i, partial.mid()));
                let entries: SparseRow = entries.collect();
                let (is_curved, patience) =
                    (!values.is_linear(index, &room), u8::MAX - urgency[index]);
                // Exact arithmetic can put linear equations into the others, and not the reverse.
                let waits = aim.margin > 0.0 && !is_equality;
                tight.push((
                    (waits, patience, is_curved, !is_equality, entries.len()),
                    equation,
                    entries,
                ));
            }
        }
        tight.sort_by_key(|(rank, ..)| *rank);
        let (tight, matrix): (Vec<Equation>, Vec<SparseRow>) =
            tight.into_iter().map(|(_, equation, entries)| (equation, entries)).unzip();
        let basis = Basis::new(&matrix, &room)?;
        values.work += (100
            + 2 * values.constraints.columns.len()
            + basis.operations / OPERATIONS_PER_WORK) as u64;
        basis.columns.iter().for_each(|&variable| exact[variable] = None);
        let equations = basis.rows.iter().map(|&index| tight[index]).collect();
        Some(Self { sides, values: exact, room, noise, equations, basis })
    }

    /// Solves the equations as well as rounding allows, by the chord method. The latest evaluation
    /// is on the sides, before and after.
    pub fn polish(&mut self, values: &mut Enclosures) -> Option<()> {
        for _ in 0..NEWTON_STEPS {
            let residual = |equation: &Equation| {
                Some(values.value(equation.row) - equation.enclosure)
                    .filter(|x| x.is_bounded())
                    .map(Interval::mid)
            };
            let mut step: Vec<f64> = self.equations.iter().map(residual).collect::<Option<_>>()?;
            if step
                .iter()
                .zip(&self.equations)
                .all(|(r, equation)| r.abs() <= 0.5 * self.noise[equation.row])
            {
                break;
            }
            self.basis.solve(&mut step);
            for (&variable, step) in self.basis.columns.iter().zip(step) {
                let x = self.sides[variable].lo() - step;
                self.sides[variable] = Interval::point(x.is_finite().then_some(x)?);
            }
            values.evaluate(&self.sides);
            values.work += (self.basis.fill() / 2) as u64;
        }
        Some(())
    }
}

/// The side of a variable near `x`, the allowed value that it holds, and its room.
fn place(variable: &Variable, x: f64, aim: Aim) -> (Interval, Exact, f64) {
    let (inner, faces) = (variable.inner(), [variable.lower(), variable.upper()]);
    let float = |x: f64, room: f64| (Interval::point(x), Exact::Float(x), room);
    let face = |side: usize| Some((faces[side]?, Exact::Node(variable.bound_nodes()[side]?), 0.0));
    if variable.is_integer() {
        return float(x, 0.0);
    } else if let Some(only) = face(0).or(face(1)).filter(|_| inner.is_empty()) {
        return only;
    }
    let x = allowed_near(variable, x).lo();
    let distances = [x - inner.lo(), inner.hi() - x];
    let side = usize::from(distances[1] < distances[0]);
    match face(side).filter(|_| distances[side] <= aim.reach * x.abs().max(inner.width().min(1.0)))
    {
        Some(face) if aim.margin == 0.0 => face,
        Some(_) => float([inner.lo(), inner.hi()][side], 0.0),
        None => float(x, distances[side].min(x.abs().max(1.0))),
    }
}

/// The equation for a row that is tight at `value`, and whether the row is an equality.
fn aim_at(
    index: usize,
    row: &Row,
    value: Interval,
    noise: f64,
    size: f64,
    aim: Aim,
) -> Option<(Equation, bool)> {
    /// A strict inequality needs a margin even when the others get none.
    const STRICT_MARGIN: f64 = 100.0;
    let is_equality = row.is_range && row.outer.width() <= THIN * (1.0 + aim.margin) * noise;
    let slacks = [value.lo() - row.outer.lo(), row.outer.hi() - value.hi()];
    let side = usize::from(!is_equality && (row.lower.is_none() || slacks[1] < slacks[0]));
    let (end, node) = [row.lower, row.upper][side].zip(row.bound_nodes[side])?;
    let margin = noise
        * if aim.margin == 0.0 && row.strict[side].is_some() { STRICT_MARGIN } else { aim.margin };
    let equation = |value, enclosure, is_allowed| {
        Some((Equation { row: index, value, enclosure, is_allowed }, is_equality))
    };
    if is_equality {
        equation(Exact::Node(node), end, true)
    } else if margin == 0.0 {
        (slacks[side] <= THIN * noise + aim.reach * size).then_some(())?;
        let is_alone = [row.lower, row.upper][1 - side].is_none();
        equation(Exact::Node(node), end, is_alone)
    } else {
        let target = [end.hi() + margin, end.lo() - margin][side];
        (slacks[side] <= margin && target.is_finite()).then_some(())?;
        equation(Exact::Float(target), Interval::point(target), false)
    }
}
