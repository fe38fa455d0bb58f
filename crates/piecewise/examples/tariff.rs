//! A price that falls with the amount, and a choice of one supplier out of three.

use infimum_piecewise::expr::{Problem, ProblemError, Sense};
use infimum_piecewise::{OrderedSet, Switches, piecewise_linear};

fn main() -> Result<(), ProblemError> {
    let mut problem = Problem::over([0.0..=50.0, 0.0..=80.0, 0.0..=100.0])?
        .subject_to(|x| (x[0] + x[1] + x[2]).equals(60.0));
    let graph = problem.graph_mut();
    let amounts = [0, 1, 2].map(|index| graph.variable(index));
    let total = graph.sum(amounts);
    // 5 a unit up to 20 units, and 3 from there on.
    let [first_price, threshold, price] = [5.0, 20.0, 3.0].map(|x| graph.float(x));
    let cost = piecewise_linear(graph, total, first_price, &[(threshold, price)]);
    problem.set_objective(Sense::Minimize, cost);

    let switches = Switches::add_to(&mut problem, vec![OrderedSet::sos1(vec![0, 1, 2])])?;
    println!("{problem}\nthe second supplier alone: {:?}", switches.complete(&[0.0, 60.0, 0.0]));
    Ok(())
}
