//! Tests of symmetry, through its public interface.

mod detection;
mod order;

use infimum_expr::Problem;
use infimum_symmetry::Map;

fn read(text: &str) -> Problem {
    infimum_model::read_minibex(text.as_bytes()).unwrap().checked().unwrap().into_owned()
}

fn problem(variables: &str, formula: &str) -> Problem {
    read(&format!("variables {variables}; minimize {formula};"))
}

fn image(map: &Map, point: &[f64]) -> Vec<f64> {
    let mut image = point.to_vec();
    for entry in map.entries() {
        image[entry.to] = if entry.is_negated { -point[entry.from] } else { point[entry.from] };
    }
    image
}
