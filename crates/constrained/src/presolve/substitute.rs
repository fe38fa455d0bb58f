//! Replacing the variables that equalities define, to search in fewer dimensions.

use super::{Sign, Tolerances, presolve};
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId, Problem, Relation, Tape};
use infimum_interval::{Binary, Interval, IntervalBox, Unary};

/// Each substitution rebuilds every formula, so larger problems are left as they are.
const MAX_VARIABLES: usize = 100;
const MAX_NODES: usize = 20_000;

/// A problem whose feasible points, and their costs, are one to one with those of another that
/// has more variables.
#[derive(Clone, Debug)]
pub struct Substitution {
    problem: Problem,
    kept: Vec<usize>,
    /// Gives each variable of the other problem.
    values: Tape,
}

impl Substitution {
    /// Takes each equality `a x + g = 0` out of a [presolved](presolve) problem, where `x` is a
    /// continuous variable that is not in `g`, and `a` is proved not to be 0. The bounds of `x`
    /// and the domain of `g` become constraints. `None` unless some variables go, and at most
    /// `max_dimension` but at least one stay.
    pub fn of(problem: &Problem, max_dimension: usize) -> Option<Self> {
        let n = problem.variables().len();
        let equalities =
            problem.constraints().iter().filter(|one| one.relation == Relation::Equal).count();
        let is_small = || {
            n <= MAX_VARIABLES && problem.graph().reachable(&problem.formulas()).len() <= MAX_NODES
        };
        (equalities > 0 && n <= max_dimension + equalities && is_small()).then_some(())?;
        let mut graph = problem.graph().clone();
        let mut signs: Vec<Sign> = problem.constraints().iter().map(Sign::of).collect();
        // The constraints, then the objective, then the variables.
        let mut formulas = problem.formulas();
        formulas.extend((0..n).map(|index| graph.variable(index)));
        let mut is_kept = vec![true; n];
        let mut row = 0;
        while row < signs.len() {
            let solved = (signs[row] == Sign::Zero)
                .then(|| solve(&mut graph, problem, formulas[row]))
                .flatten();
            let Some((variable, value)) = solved else {
                row += 1;
                continue;
            };
            formulas.remove(row);
            signs.remove(row);
            is_kept[variable] = false;
            let mut next = Graph::new();
            let value = next.import(&graph, &[value], Graph::variable)[0];
            formulas = next.import(&graph, &formulas, |next, index| {
                if index == variable { value } else { next.variable(index) }
            });
            graph = next;
        }
        let kept: Vec<usize> = (0..n).filter(|&index| is_kept[index]).collect();
        (1..=max_dimension.min(n - 1)).contains(&kept.len()).then_some(())?;

        let mut reduced = Problem::new();
        let bounds = |reduced: &mut Problem, index: usize| {
            let copy = |bound: Option<NodeId>| {
                Some(reduced.graph_mut().import(problem.graph(), &[bound?], Graph::variable)[0])
            };
            problem.variables()[index].bound_nodes().map(copy)
        };
        for (place, &index) in kept.iter().enumerate() {
            let [lower, upper] = bounds(&mut reduced, index);
            reduced.add_variable(problem.variables()[index].name(), lower, upper).ok()?;
            if problem.variables()[index].is_integer() {
                reduced.set_integer(place);
            }
        }
        let place = |graph: &mut Graph, index: usize| {
            graph.variable(kept.partition_point(|&other| other < index))
        };
        let formulas = reduced.graph_mut().import(&graph, &formulas, place);
        let (&objective, values) = formulas[signs.len()..].split_first()?;
        reduced.set_objective(problem.sense(), objective);
        signs.into_iter().zip(&formulas).for_each(|(sign, &body)| sign.require(&mut reduced, body));
        for (index, &value) in values.iter().enumerate().filter(|&(index, _)| !is_kept[index]) {
            let ([lower, upper], graph) = (bounds(&mut reduced, index), reduced.graph_mut());
            let zero = graph.float(0.0);
            let mut bodies = vec![graph.binary(Binary::Mul, zero, value)];
            let pairs = [lower.zip(Some(value)), Some(value).zip(upper)].into_iter().flatten();
            bodies.extend(pairs.map(|(small, large)| graph.binary(Binary::Sub, small, large)));
            bodies.into_iter().for_each(|body| Sign::NotPositive.require(&mut reduced, body));
        }
        let values = Tape::new(reduced.graph(), kept.len(), values);
        Some(Self { problem: presolve(&reduced, Tolerances::default()).ok()?, kept, values })
    }

    /// The problem in the variables that stay.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The coordinates of a point or a box that stay.
    pub fn project<T: Copy>(&self, whole: &[T]) -> Vec<T> {
        self.kept.iter().map(|&index| whole[index]).collect()
    }

    /// Encloses the points of the other problem that the feasible points of `sides` stand for.
    pub fn expand(&self, sides: &[Interval]) -> IntervalBox {
        self.values.eval(sides).into()
    }
}

/// A variable that `body = 0` defines, and its value. The one with the widest domain is taken, as
/// its bounds are the least likely to remain as constraints.
fn solve(graph: &mut Graph, problem: &Problem, body: NodeId) -> Option<(usize, NodeId)> {
    let Sum { constant, mut terms } = Sum::of(graph, body, |_| true);
    let index_of = |term: NodeId| match graph.node(term) {
        Node::Variable(index) => Some(index as usize),
        _ => None,
    };
    let curved: Vec<NodeId> =
        terms.iter().map(|&(_, term)| term).filter(|&term| index_of(term).is_none()).collect();
    let in_curved = graph.variables_of(&curved);
    let candidates = terms.iter().enumerate().filter_map(|(place, &(scale, term))| {
        let (index, factor) = (index_of(term)?, graph.fixed_value(scale)?);
        let variable = &problem.variables()[index];
        let is_defined =
            graph.is_total(scale) && !factor.contains(0.0) && !in_curved.contains(&index);
        (is_defined && !variable.is_integer())
            .then(|| (place, index, factor.mig() * variable.outer().width()))
    });
    let (place, index, _) = candidates.max_by(|a, b| a.2.total_cmp(&b.2))?;
    let (scale, _) = terms.remove(place);
    let divisor = graph.unary(Unary::Neg, scale);
    terms.iter_mut().for_each(|term| term.0 = graph.binary(Binary::Div, term.0, divisor));
    let (constant, rest) =
        (graph.binary(Binary::Div, constant, divisor), Sum::build_terms(graph, &terms));
    Some((index, graph.binary(Binary::Add, constant, rest)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{algorithm_in_few_variables, task};
    use infimum_search::{Algorithm, Goal, Search};

    fn substituted(variables: &str, rest: &str) -> Option<Substitution> {
        let text = format!("variables {variables}; minimize {rest}; end");
        let problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
        Substitution::of(&presolve(&problem, Tolerances::default()).unwrap(), 9)
    }

    /// The smaller problem must have this minimum, and a box that stands for the minimizer.
    #[track_caller]
    fn check(variables: &str, rest: &str, minimum: f64, minimizer: &[f64]) {
        let fewer = substituted(variables, rest).unwrap();
        let algorithm = if fewer.problem.is_constrained() {
            algorithm_in_few_variables()
        } else {
            Algorithm::standard(None)
        };
        let search =
            Search::solve(task(fewer.problem.clone(), usize::MAX), algorithm, Goal::gap(1e-7));
        assert!(
            search.minimum().contains(minimum) && search.minimum().width() < 1e-5,
            "{rest}: {}",
            search.minimum()
        );
        assert!(
            search.remaining().any(|(sides, ..)| fewer.expand(sides).contains(minimizer)),
            "{rest}"
        );
    }

    #[test]
    fn bounds_and_domains_outlive_their_variables() {
        check("x in [-9, 9]; y in [1, 4]", "x; constraints y = x^2", -2.0, &[-2.0, 4.0]);
        check("x in [-9, 9]; y", "x; constraints y = sqrt(x - 1)", 1.0, &[1.0, 0.0]);
        check(
            "x in [-9, 9]; y; z",
            "z - y + x^2; constraints y = abs(x - 1); z = 2*y",
            0.75,
            &[0.5, 0.5, 1.0],
        );
        check(
            "x in [0.5, 3]; y in [-oo, 1]",
            "y - x/4; constraints y = floor(x) + x/2",
            0.125,
            &[0.5, 0.25],
        );
    }

    #[test]
    fn only_a_continuous_variable_that_stands_alone_is_defined() {
        assert!(
            substituted("x in [0, 9]; n in [0, 9]", "x; constraints n = x^2; integer(n)").is_none()
        );
        assert!(
            substituted("x in [0, 9]; y in [0, 9]", "x; constraints y + sin(y) = x^2").is_none()
        );
        assert!(
            substituted("x in [0, 9]; y in [0, 9]", "x; constraints sin(pi)*y = x^2 - 1").is_none()
        );
        assert!(substituted("x in [0, 9]; y in [0, 9]", "x; constraints y <= x^2 - 1").is_none());
    }
}
