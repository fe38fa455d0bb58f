//! The parametric Hansen-Sengupta operator on equations that leave a curve or a surface.

use crate::cells::Cells;
use crate::kind::Kind;
use crate::linear::MeanValue;
use crate::pivots::Elimination;
use crate::target::Requirement;
use infimum_autodiff::gradient;
use infimum_expr::{Evaluator, Graph, Stop, Tape};
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Mask, Number, Regularity, lanes_of};
use infimum_search::effort::tape_cost;
use infimum_search::footprint::{BATCH, CODE};

/// A dependent side grows at each end by this share of its width, and this share of its magnitude,
/// and this much, so that the Newton image can fall inside it.
const INFLATION: f64 = 0.125;
const RELATIVE_INFLATION: f64 = 4.0 * f64::EPSILON;
const LEAST_INFLATION: f64 = 1e-300;
/// How often it does so. Further times help where the piece leaves the box, or rounding errors
/// make up the image.
const ATTEMPTS: usize = 3;

/// The equations that have a real variable. There are at most as many as real variables.
#[derive(Debug)]
pub(crate) struct System {
    /// The real variables, which are the columns of the Jacobian.
    columns: Vec<usize>,
    /// The formulas, and then the Jacobian by rows.
    tape: Tape,
    /// Encloses the value that each formula must have.
    targets: Vec<Interval>,
    work: u64,
}

impl System {
    pub fn new(source: &Graph, equations: &[Requirement], kinds: &[Kind]) -> Self {
        let columns: Vec<usize> = (0..kinds.len()).filter(|&i| kinds[i] == Kind::Real).collect();
        let formulas: Vec<_> = equations.iter().map(|one| one.formula).collect();
        let mut graph = Graph::new();
        let mut outputs = graph.import(source, &formulas, Graph::variable);
        let zero = graph.float(0.0);
        for row in 0..equations.len() {
            let partials = gradient(&mut graph, outputs[row]);
            let entry = |column| partials.iter().find(|(variable, _)| variable == column);
            outputs.extend(columns.iter().map(|column| entry(column).map_or(zero, |&(_, id)| id)));
        }
        let tape = Tape::new(&graph, kinds.len(), &outputs);
        let (rows, targets) = (equations.len(), equations.iter().map(|one| one.target.outer));
        let work = 2 * tape_cost(&tape) + ((3 * rows + 16) * rows * columns.len()) as u64;
        Self { columns, tape, targets: targets.collect(), work }
    }

    /// The memory of this and of one [`Newton`].
    pub fn bytes(&self) -> usize {
        self.tape.slot_count() * (BATCH + CODE)
            + 8 * self.targets.len() * self.columns.len() * BATCH
    }
}

/// One thread's storage for a [`System`].
#[derive(Clone, Debug)]
pub(crate) struct Newton {
    evaluator: Evaluator<Batch>,
    jacobian: Vec<Batch>,
    elimination: Elimination,
    /// The preconditioned equations.
    rows: Vec<MeanValue>,
    /// The sides of the real variables.
    reals: Vec<Batch>,
    /// The Newton image of each of them that is dependent.
    image: Vec<Batch>,
    /// The lanes in which the latest contraction had no pivot that holds 0.
    pub regular: Mask,
    /// For each lane, its dependent variables as bits.
    pub dependent: [u64; LANES],
    /// The boxes that [`prove`](Self::prove) speaks of.
    pub pieces: Vec<Batch>,
    trial: Vec<Batch>,
    pub work: u64,
}

impl Newton {
    pub fn new(system: &System) -> Self {
        let (rows, columns) = (system.targets.len(), system.columns.len());
        let boxes = vec![Batch::ZERO; system.tape.variables()];
        Self {
            evaluator: Evaluator::new(&system.tape),
            jacobian: vec![Batch::ZERO; rows * columns],
            elimination: Elimination::new(rows, columns),
            rows: vec![MeanValue::default(); rows],
            reals: vec![Batch::ZERO; columns],
            image: vec![Batch::ZERO; columns],
            regular: 0,
            dependent: [0; LANES],
            pieces: boxes.clone(),
            trial: boxes,
            work: 0,
        }
    }

    /// Narrows the boxes to the zeros of the preconditioned mean value forms. Dependent variables
    /// are chosen as if `units` were the lengths that count as equal.
    ///
    /// Condition, which is checked: the equations are smooth on the box. It is inflated for this,
    /// so that the same forms can serve for a proof.
    pub fn contract(&mut self, system: &System, cells: &mut Cells, units: &[f64]) {
        self.trial.copy_from_slice(&cells.sides);
        system.columns.iter().for_each(|&i| self.trial[i] = inflated(&cells.sides[i]));
        let smooth = cells.alive & self.differentiate(system);
        let mut lanes = self.precondition(system, units, smooth);
        self.regular = 0;
        if lanes == 0 {
            return;
        }
        self.linearize(system);
        self.reals.iter_mut().zip(&system.columns).for_each(|(side, &i)| *side = cells.sides[i]);
        for row in &mut self.rows {
            lanes &= row.enclose(&self.reals).bounded_lanes();
            cells.alive &= !row.narrow(&mut self.reals, &Batch::ZERO, lanes & cells.alive);
        }
        system.columns.iter().zip(&self.reals).for_each(|(&i, side)| cells.sides[i] = *side);
        for (row, pivots) in self.rows.iter().zip(self.elimination.pivots()) {
            let pairs = row.slopes.iter().zip(pivots).filter(|(_, lanes)| **lanes != 0);
            lanes &= pairs.fold(0, |regular, (slope, lanes)| regular | (slope.nonzero() & lanes));
        }
        self.regular = lanes;
    }

    /// Tries to prove that the boxes in `lanes`, as [`contract`](Self::contract) left them, each
    /// meet one smooth piece of the solutions. Returns the lanes in which it did.
    ///
    /// There, `pieces` holds every solution of the box, and differs from it only in the dependent
    /// sides. For each value of the other variables and of the interval constants, it holds exactly
    /// one solution, and the Jacobian in the dependent variables is regular throughout it.
    ///
    /// Conditions, which are checked: the equations are smooth on a box that contains the given
    /// one, and the Newton image of each dependent side of that box lies in its interior. Then the
    /// preconditioned Jacobian is an H-matrix, and Brouwer's theorem gives the solution.
    pub fn prove(&mut self, system: &System, sides: &[Batch], lanes: Mask) -> Mask {
        let (mut pending, mut proved) = (lanes & self.regular, 0);
        self.pieces.copy_from_slice(sides);
        for attempt in 0..ATTEMPTS {
            if pending == 0 {
                break;
            }
            if attempt > 0 {
                for (column, &variable) in system.columns.iter().enumerate() {
                    let wider = inflated(&sides[variable].join(&self.image[column]));
                    self.trial[variable] =
                        wider.select(self.elimination.depends(column) & pending, &sides[variable]);
                }
                pending &= self.differentiate(system);
                self.linearize(system);
            }
            for (column, &variable) in system.columns.iter().enumerate() {
                self.reals[column] =
                    self.trial[variable].select(self.elimination.depends(column), &sides[variable]);
            }
            pending &= self.find_image();
            let mut inside = pending;
            for (column, (image, side)) in self.image.iter().zip(&self.reals).enumerate() {
                let is_interior = image.lo().simd_gt(side.lo()) & image.hi().simd_lt(side.hi());
                inside &= lanes_where(is_interior) | !self.elimination.depends(column);
            }
            for (column, &variable) in system.columns.iter().enumerate() {
                let lanes = inside & self.elimination.depends(column);
                self.pieces[variable] = self.image[column].select(lanes, &self.pieces[variable]);
            }
            (proved, pending) = (proved | inside, pending & !inside);
        }
        proved
    }

    /// Encloses the Jacobian on `trial`. Returns the lanes in which that is bounded, and the
    /// equations are smooth on it.
    fn differentiate(&mut self, system: &System) -> Mask {
        self.work += system.work;
        Stop::poll(system.work as usize);
        let rows = self.rows.len();
        self.evaluator.run(&self.trial);
        let entries = self.evaluator.outputs().skip(rows);
        self.jacobian.iter_mut().zip(entries).for_each(|(own, entry)| *own = *entry);
        let smooth = self.evaluator.regularity(rows).at_least(Regularity::Smooth);
        system.columns.iter().fold(smooth, |lanes, &i| lanes & self.trial[i].bounded_lanes())
    }

    /// Chooses the dependent variables. Returns those of `lanes` in which there is a choice.
    fn precondition(&mut self, system: &System, units: &[f64], lanes: Mask) -> Mask {
        let columns = self.reals.len();
        self.dependent = [0; LANES];
        let greatest = system.columns.iter().fold(0.0, |greatest, &i| units[i].max(greatest));
        let entry = |row: usize, column: usize| {
            let entry = &self.jacobian[row * columns + column];
            (entry.lo() + entry.hi()) * (units[system.columns[column]] / greatest)
        };
        let lanes = lanes & self.elimination.run(entry);
        for (column, &variable) in system.columns.iter().enumerate() {
            lanes_of(self.elimination.depends(column) & lanes)
                .for_each(|lane| self.dependent[lane] |= 1 << variable);
        }
        lanes
    }

    /// Sets up the preconditioned mean value forms on `trial`. Integer and fixed variables keep
    /// their whole sides in the centre.
    fn linearize(&mut self, system: &System) {
        let (rows, columns) = (self.rows.len(), self.reals.len());
        let inputs = self.evaluator.inputs_mut();
        system.columns.iter().for_each(|&i| inputs[i] = Batch::point(inputs[i].mid()));
        self.evaluator.compute(0..rows);
        for (row, form) in self.rows.iter_mut().enumerate() {
            form.centers.clear();
            form.centers.extend(system.columns.iter().map(|&i| self.evaluator.slots()[i]));
            form.slopes.resize(columns, Batch::ZERO);
            for (original, partials) in self.jacobian.chunks_exact(columns).enumerate() {
                let weight = Batch::point(self.elimination.weight(row, original));
                let add = |sum: &mut Batch, term: Batch| match original {
                    // A single equation gains nothing from a factor.
                    _ if rows == 1 => *sum = term,
                    0 => *sum = weight * term,
                    _ => *sum += weight * term,
                };
                let target = Batch::constant(system.targets[original]);
                add(&mut form.at_center, *self.evaluator.output(original) - target);
                form.slopes.iter_mut().zip(partials).for_each(|(sum, partial)| add(sum, *partial));
            }
        }
    }

    /// Solves each row for its dependent variable. Returns the lanes in which no pivot holds 0.
    fn find_image(&mut self) -> Mask {
        let mut regular = Mask::MAX;
        for (form, pivots) in self.rows.iter_mut().zip(self.elimination.pivots()) {
            regular &= form.enclose(&self.reals).bounded_lanes();
            for (column, &lanes) in pivots.iter().enumerate().filter(|(_, lanes)| **lanes != 0) {
                let image = form.centers[column] - form.rests[column] / form.slopes[column];
                regular &= form.slopes[column].nonzero() | !lanes;
                self.image[column] = image.select(lanes, &self.image[column]);
            }
        }
        regular
    }
}

/// A batch that contains `side`, and is a little wider.
fn inflated(side: &Batch) -> Batch {
    let margin = side.width() * INFLATION + side.mag() * RELATIVE_INFLATION + LEAST_INFLATION;
    Batch::new(side.lo() - margin, side.hi() + margin)
}
