//! No method misses a known minimum of the papers' problems or of the traps.

use infimum_answers::{decimal, items};
use infimum_bound::{Inclusion, Method};
use infimum_interval::{Interval, IntervalBox};

#[test]
fn boxes_around_a_minimizer_contain_the_minimum() {
    let mut checked = 0;
    for set in ["papers", "traps"] {
        for known in infimum_answers::set(set) {
            let (name, answer) = (&known.name, &known.answer);
            let Some(minimum) = answer.get("minimum").filter(|&m| m != "-inf") else { continue };
            // The answers have 30 digits, and a minimum of 0 may be given as a tiny number.
            let minimum = decimal(minimum) + Interval::new(-1e-28, 1e-28);
            let mut problem = infimum_model::read_minibex(&known.bytes()).unwrap();
            let (f, whole) = (problem.cost().unwrap(), problem.outer_box());
            let mut boxes = vec![whole.clone()];
            for point in items(&answer["minimizers"]).iter().take(2) {
                for radius in [0.5, 1e-3, 1e-9] {
                    let side = |x| decimal(x) + Interval::new(-radius, radius / 3.0);
                    let around: IntervalBox = items(point).iter().map(side).collect();
                    boxes.push(around.intersect(&whole));
                }
            }
            for method in Method::catalogue() {
                let mut bound = Inclusion::new(problem.graph(), whole.len(), f, method);
                for x in &boxes {
                    assert!(bound.enclose(x).overlaps(minimum), "{method} on {name}, {x:?}");
                }
            }
            checked += 1;
        }
    }
    assert!(checked >= 80, "only {checked} problems have a known minimum");
}
