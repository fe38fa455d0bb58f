//! The equations of a KKT point, its existence, and the curvature around it.

use super::first_order::Basis;
use super::local::{Active, ActiveSet, Local, NODE_OPERATIONS, as_face};
use infimum_autodiff::gradient;
use infimum_expr::{Graph, NodeId, Tape};
use infimum_interval::{Binary, Interval, IntervalBox, Regularity, Unary};
use infimum_newton::System;
use infimum_newton::internal::{Budget, Definite, Row};

/// How often the rows whose multipliers may be 0 are sorted anew into tight and loose ones.
const GUESSES: usize = 4;

/// A KKT point, as the only root of a system in a box.
#[derive(Clone, Debug)]
pub(crate) struct KktPoint {
    pub graph: Graph,
    /// Its unknowns are the variables that move, and then the multipliers.
    pub system: System,
    pub root: IntervalBox,
    /// Formulas in the unknowns: each variable of the problem, and then the cost.
    pub formulas: Vec<NodeId>,
}

/// The unknowns of the KKT points in a box.
pub(super) struct Unknowns {
    local: Local,
    /// The variables that are neither fixed nor held on a face.
    moving: Vec<usize>,
    /// The rows, and then the faces that may hold no variable back.
    rows: Vec<Active>,
    /// The normals of the rows that have a level.
    normals: Vec<Row<Interval>>,
}

impl Unknowns {
    pub fn new(mut local: Local, ActiveSet { mut rows, normals, faces }: ActiveSet) -> Self {
        let tight = normals.into_iter().zip(&rows).filter(|(_, row)| row.level.is_some());
        let normals = tight.map(|(normal, _)| normal).collect();
        for (index, face) in faces {
            let is_negated = as_face(&local.graph, face.node).is_some_and(|(_, sign)| sign < 0.0);
            match face.level {
                Some(level) if is_negated => {
                    local.fixed[index] = Some(local.graph.unary(Unary::Neg, level))
                }
                Some(level) => local.fixed[index] = Some(level),
                None => rows.push(face),
            }
        }
        let moving = (0..local.fixed.len()).filter(|&i| local.fixed[i].is_none()).collect();
        Self { local, moving, rows, normals }
    }

    /// The only KKT point in `region`, if that is proved. It is then a strict local minimizer.
    pub fn solve(
        &self,
        region: &[Interval],
        budget: &mut Budget,
    ) -> Option<(KktPoint, IntervalBox)> {
        let size = self.moving.len() + self.rows.len();
        let sides = self.moving.iter().map(|&i| region[i]);
        let all: IntervalBox = sides.chain(self.rows.iter().map(|row| row.multiplier)).collect();
        let mut levels: Vec<Option<NodeId>> = self.rows.iter().map(|row| row.level).collect();
        for guess in 0..GUESSES {
            budget.spend(size.pow(3) + size * self.local.graph.node_count())?;
            let (mut point, rows) = self.equations(&levels);
            budget.spend(2 * NODE_OPERATIONS * point.graph.node_count())?;
            if guess == 0 {
                self.prove_curvature(&mut point.system, &all, budget)?;
            }
            if size > 0 {
                point.root = point.system.verify_near(&all.mid())?;
            }
            let outputs = [&point.formulas[..region.len()], &rows].concat();
            let mut sides = Tape::new(&point.graph, size, &outputs).eval(&point.root);
            let values = sides.split_off(region.len());
            let sides = IntervalBox::from(sides);
            if self.confirm(&mut levels, &values, &point.root[self.moving.len()..]) {
                return (!sides.has_empty_side() && sides.is_subset(region))
                    .then_some((point, sides));
            }
        }
        None
    }

    /// The Lagrangian is stationary, and each row is at its level or else has the multiplier 0.
    /// Also gives the rows in the unknowns.
    fn equations(&self, levels: &[Option<NodeId>]) -> (KktPoint, Vec<NodeId>) {
        let (Self { local, moving, .. }, mut graph) = (self, Graph::new());
        let constants: Vec<NodeId> = local.fixed.iter().chain(levels).flatten().copied().collect();
        let mut constants = graph.import(&local.graph, &constants, Graph::variable).into_iter();
        let mut formulas: Vec<NodeId> = Vec::new();
        for (index, value) in local.fixed.iter().enumerate() {
            let unknown = || graph.variable(moving.partition_point(|&other| other < index));
            formulas.push(value.and_then(|_| constants.next()).unwrap_or_else(unknown));
        }
        let roots: Vec<NodeId> = self.rows.iter().map(|row| row.node).chain([local.cost]).collect();
        let mut rows = graph.import(&local.graph, &roots, |_, index| formulas[index]);
        formulas.extend(rows.pop());
        let mut terms = formulas[local.fixed.len()..].to_vec();
        let mut equations = vec![graph.float(0.0); moving.len()];
        for (&row, level) in rows.iter().zip(levels) {
            let multiplier = graph.variable(equations.len());
            terms.push(graph.binary(Binary::Mul, multiplier, row));
            let level = level.and_then(|_| constants.next());
            equations.push(level.map_or(multiplier, |level| graph.binary(Binary::Sub, row, level)));
        }
        let lagrangian = graph.sum(terms);
        for (unknown, partial) in gradient(&mut graph, lagrangian) {
            if unknown < moving.len() {
                equations[unknown] = partial;
            }
        }
        let system = System::new(&mut graph, equations.len(), &equations);
        (KktPoint { graph, system, root: Vec::new().into(), formulas }, rows)
    }

    /// Proves the Hessian of the Lagrangian positive definite on the directions that are tangent
    /// to the rows with a level, for all variables and multipliers in the box `all`.
    fn prove_curvature(
        &self,
        system: &mut System,
        all: &[Interval],
        budget: &mut Budget,
    ) -> Option<()> {
        let (moving, dimension) = (&self.moving, self.local.fixed.len());
        if moving.len() == self.normals.len() {
            // A vertex has no such direction.
            return Some(());
        }
        let usable: Vec<bool> = self.local.fixed.iter().map(Option::is_none).collect();
        let basis = Basis::new(self.normals.iter().collect(), &usable, budget)?;
        let others: Vec<usize> =
            moving.iter().copied().filter(|i| !basis.basic.contains(i)).collect();
        let (hessian, Regularity::Smooth) = system.jacobian(all)? else { return None };
        // With those directions as the columns of Z, these are the columns of H Z.
        let mut products = vec![vec![Interval::ZERO; dimension]; others.len()];
        for (row, &variable) in hessian.iter().zip(moving) {
            let mut entries = vec![Interval::ZERO; dimension];
            for &(column, entry) in row.iter().filter(|(column, _)| *column < moving.len()) {
                entries[moving[column]] = entry;
            }
            for (product, entry) in
                products.iter_mut().zip(basis.reduce(&entries, &others, budget)?)
            {
                product[variable] = entry;
            }
        }
        let reduced = |product: &Vec<Interval>| {
            let entries = basis.reduce(product, &others, budget)?.into_iter().enumerate();
            Some(entries.filter(|&(_, entry)| entry != Interval::ZERO).collect())
        };
        let reduced: Vec<Row<Interval>> = products.iter().map(reduced).collect::<Option<_>>()?;
        Definite::new(&reduced, budget).map(drop)
    }

    /// Whether each row whose level was guessed is proved to be within its bounds, and to have a
    /// multiplier of the right sign. Otherwise this changes the guess.
    ///
    /// The other rows need no check: their multipliers were enclosed away from 0 on the whole box.
    fn confirm(
        &self,
        levels: &mut [Option<NodeId>],
        values: &[Interval],
        multipliers: &[Interval],
    ) -> bool {
        let mut is_proved = true;
        for (k, row) in self.rows.iter().enumerate().filter(|(_, row)| row.level.is_none()) {
            let [lower, upper] = row.bounds.map(|id| self.local.graph.fixed_value(id?));
            let better = match levels[k] {
                None if upper.is_some_and(|upper| values[k].hi() > upper.lo()) => row.bounds[1],
                None if lower.is_some_and(|lower| values[k].lo() < lower.hi()) => row.bounds[0],
                None => None,
                level if level == row.bounds[1] => level.filter(|_| multipliers[k].lo() >= 0.0),
                level => level.filter(|_| multipliers[k].hi() <= 0.0),
            };
            is_proved &= std::mem::replace(&mut levels[k], better) == better;
        }
        is_proved
    }
}
