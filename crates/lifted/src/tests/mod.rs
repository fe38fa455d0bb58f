//! Every bound, row and cut is held against a feasible point that is known.

mod functions;
mod planted;
mod rounding;
mod rules;

use crate::model::Term;
use crate::row::Row;
use crate::{Effort, Lifting, Node, Relaxation, Verdict};
use infimum_expr::Problem;
use infimum_interval::{Interval, Number};
use infimum_relax::Constraints;
use infimum_relax::search::Task;

const NO_BOUND: [f64; 2] = [f64::INFINITY; 2];

fn relaxation_of(mut problem: Problem) -> Option<Relaxation> {
    let cost = problem.cost().unwrap();
    let constraints = Constraints::new(&mut problem, cost, usize::MAX);
    Lifting::new(&Task::new(problem), &constraints).map(Relaxation::new)
}

fn parsed(variables: &str, rest: &str) -> Relaxation {
    let text = format!("variables {variables}; minimize {rest}; end");
    relaxation_of(infimum_model::read_minibex(text.as_bytes()).unwrap()).unwrap()
}

/// Encloses the columns at a feasible point.
struct Witness(Vec<Interval>);

impl Witness {
    fn new(lifting: &Lifting, point: &[f64]) -> Self {
        let mut values: Vec<Interval> = point.iter().map(|&x| Interval::point(x)).collect();
        for &(_, term) in lifting.definitions() {
            let at = |column: u32| values[column as usize];
            let value = match term {
                Term::Sum(row) => {
                    let (row, own) = (&lifting.rows[row], lifting.rows[row].entries.len() - 1);
                    row.entries[..own].iter().map(|&(column, a)| a * at(column)).sum::<Interval>()
                        - row.range
                }
                Term::Product([a, b]) => at(a) * at(b),
                Term::Curve(curve) => curve.function.value(curve.inner(at(curve.argument))),
                Term::Other(op, [a, b]) => at(a).binary(op, &at(b)),
            };
            assert!(!value.is_empty(), "{term:?} has no value at {point:?}");
            values.push(value);
        }
        Self(values)
    }

    fn meets(&self, row: &Row) -> bool {
        row.range == Interval::ENTIRE || row.activity(&self.0).overlaps(row.range)
    }

    #[track_caller]
    fn audit(&self, relaxation: &Relaxation, node: &Node, cost: f64, case: &str) {
        assert!(node.lower <= cost, "{case}: the bound {} is above {cost}", node.lower);
        for (column, (value, side)) in self.0.iter().zip(&node.bounds).enumerate() {
            assert!(value.overlaps(*side), "{case}: column {column} is {value}, outside {side}");
        }
        let pool = relaxation.separator.pool.iter().map(|row| &**row);
        let cuts = node.basis.cuts.iter().map(|cut| &*cut.row);
        for row in relaxation.lifting.rows.iter().chain(pool).chain(cuts) {
            assert!(self.meets(row), "{case}: {row:?} fails at {:?}", self.0);
        }
    }

    /// Also audits every row of the program, which must be the node's.
    #[track_caller]
    fn solve(
        &self,
        relaxation: &mut Relaxation,
        node: &mut Node,
        [cost, best]: [f64; 2],
        effort: Effort,
        case: &str,
    ) {
        assert_ne!(relaxation.solve(node, [best; 2], effort), Verdict::Empty, "{case}");
        self.audit(relaxation, node, cost, case);
        let program = &relaxation.program;
        for key in 0..program.envelope_rows() + relaxation.lifting.rows.len() + program.cuts.len() {
            let row = program.row(&relaxation.lifting, key);
            assert!(self.meets(row), "{case}: {row:?} fails at {:?}", self.0);
        }
    }

    /// Puts the root through every rule, and returns it.
    #[track_caller]
    fn strengthen(&self, relaxation: &mut Relaxation, [cost, best]: [f64; 2], case: &str) -> Node {
        let mut root = relaxation.root();
        for effort in [Effort::Thorough, Effort::Rounding] {
            self.solve(relaxation, &mut root, [cost, best], effort, case);
            assert!(relaxation.tighten(&mut root, best, u64::from(u32::MAX)), "{case}");
            assert!(relaxation.probe(&mut root, best, u64::from(u32::MAX)), "{case}");
            relaxation.shrink_coefficients(&root);
            self.audit(relaxation, &root, cost, case);
        }
        self.solve(relaxation, &mut root, [cost, best], Effort::Thorough, case);
        relaxation.keep_for_all(&mut root);
        root
    }
}
