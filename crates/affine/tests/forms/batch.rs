//! A run as one kernel gives the bits of a run operation by operation.

use infimum_affine::kind::SignedErrors;
use infimum_affine::{Affine, BatchForms, FormEvaluator, Hybrid};
use infimum_expr::{Graph, Tape};
use infimum_interval::{Batch, Binary, Interval, Number, Special, Unary};

#[test]
fn each_operation_has_the_same_bits() {
    let mut graph = Graph::new();
    let mut outputs = Vec::new();
    for op in Unary::ALL.iter().copied().chain(Special::ALL.iter().copied().map(Unary::Special)) {
        outputs.push(graph.record(3, |x| (x[0] * x[1] - x[2] * 0.3).unary(op) * x[0] + x[1]));
    }
    for &op in Binary::ALL {
        outputs.push(graph.record(3, |x| (x[0] + x[2].sqr()).binary(op, &(x[1] - x[0]))));
    }
    let tape = Tape::new(&graph, 3, &outputs);
    let mut plain = FormEvaluator::<Hybrid<SignedErrors, Batch>>::new(&tape);
    let mut kernel = BatchForms::new(&tape).clone();
    let ends = [f64::NEG_INFINITY, -1e200, -3.0, -0.1, 0.0, 1e-9, 0.7, 0.71, 2.0, f64::INFINITY];
    let pairs = ends.iter().flat_map(|&lo| ends.map(|hi| Interval::new(lo, hi)));
    let sides: Vec<Interval> = pairs.filter(|side| !side.is_empty()).collect();
    let bits = |x: Batch| format!("{:?} {:?}", x.lo(), x.hi());
    for round in 0..40 {
        let boxes = [1, 7, 19].map(|step| {
            Batch::from_fn(|lane| sides[(step * (8 * round + lane) + round) % sides.len()])
        });
        plain.run(&boxes);
        kernel.run(&boxes);
        for output in 0..outputs.len() {
            let form = plain.output(output);
            assert_eq!(bits(kernel.range(output)), bits(form.range()), "{output} on {boxes:?}");
            assert_eq!(bits(kernel.offset(output)), bits(form.offset()), "{output} on {boxes:?}");
            for input in 0..3 {
                assert_eq!(bits(kernel.coefficient(output, input)), bits(form.coefficient(input)));
            }
        }
    }
}
