//! Every instruction set that this processor has, against `f64` and against each other.

use crate::{INF, random_row, unary_operations};
use infimum_interval::simd::{InstructionSet, Kernel, Vector};
use infimum_interval::{Batch, Binary, Enclosure, LANES, Lanes};
use infimum_testkit::{Float, Rng};

fn bits(lanes: impl Into<Lanes>) -> [Option<u64>; LANES] {
    lanes.into().to_array().map(|x| (!x.is_nan()).then_some(x.to_bits()))
}

#[test]
fn the_set_that_was_asked_for_is_active() {
    let best = InstructionSet::available().last().unwrap().name();
    let wanted = std::env::var("INFIMUM_SIMD").unwrap_or(best.into());
    assert_eq!(InstructionSet::active().name(), wanted);
}

struct Primitives([[f64; LANES]; 3]);

impl Kernel for Primitives {
    type Output = ();

    fn run<V: Vector>(self) {
        let [a, b, c] = self.0.map(|lanes| V::from(Lanes::from_array(lanes)));
        let check = |name: &str, found: V, exact: fn(f64, f64, f64) -> f64| {
            let [a, b, c] = self.0;
            let exact = Lanes::from_array(std::array::from_fn(|i| exact(a[i], b[i], c[i])));
            assert_eq!(bits(found), bits(exact), "{name} on {:?} of {:?}", V::SET, self.0);
        };
        check("mul_add", a.mul_add(b, c), fused);
        check("mul_sub", a.mul_sub(b, c), |a, b, c| fused(a, b, -c));
        check("mul_neg_add", a.mul_neg_add(b, c), |a, b, c| fused(-a, b, c));
        check("fast_max", a.fast_max(b), |a, b, _| if a > b { a } else { b });
        check("fast_min", a.fast_min(b), |a, b, _| if a < b { a } else { b });
        check("floor", a.floor(), |a, _, _| a.floor());
        check("ceil", a.ceil(), |a, _, _| a.ceil());
        check("sqrt", a.sqrt(), |a, _, _| a.sqrt());
        check("neg", -a, |a, _, _| -a);
        check("le", a.simd_le(b).select(b, c), |a, b, c| if a <= b { b } else { c });
        let equal = V::from_mask(a.simd_eq(b).to_mask());
        check("eq", c & !equal, |a, b, c| if a == b { 0.0 } else { c });
    }
}

/// `a b + c` from MPFR, at a precision that holds it exactly.
fn fused(a: f64, b: f64, c: f64) -> f64 {
    (Float::with_val(4400, a) * b + c).to_f64()
}

#[test]
fn primitives_are_exact_on_every_set() {
    let rng = &mut Rng::with_seed(8);
    let special = [0.0, 5e-324, f64::MIN_POSITIVE, 0.5, 1.0, 3.0, 4.6e15, f64::MAX, INF, f64::NAN];
    for round in 0..6000 {
        let mut number = || {
            let magnitude = match round % 4 {
                0 => special[rng.usize(..special.len())],
                1 => f64::from_bits(rng.u64(..) >> 1),
                // Few bits that are far apart give ties, which a second rounding gets wrong.
                2 => (1.0 + f64::from(-rng.i32(1..53)).exp2()) * f64::from(rng.i32(-55..55)).exp2(),
                _ => rng.f64() * 4.0,
            };
            if rng.bool() { magnitude } else { -magnitude }
        };
        let [a, b, c] = [(); 3].map(|()| [(); LANES].map(|()| number()));
        let c = if round % 3 == 0 { std::array::from_fn(|i| -a[i] * b[i]) } else { c };
        for set in InstructionSet::available() {
            set.run(Primitives([a, b, c]));
        }
    }
}

fn every_result<E: Enclosure>([a, b, c]: [E; 3]) -> Vec<E> {
    let mut results = vec![a.meet(&b), a.join(&b), a.solve_product(&b, &c)];
    for op in unary_operations() {
        results.extend([a.unary(op), op.contract(&a, &b)]);
    }
    for &op in Binary::ALL {
        let (left, right) = op.contract(&a, &b, &c);
        results.extend([a.binary(op, &b), left, right]);
    }
    results
}

struct Operations([Batch; 3]);

impl Kernel for Operations {
    type Output = Vec<Batch>;

    fn run<V: Vector>(self) -> Vec<Batch> {
        every_result(self.0.map(|x| *x.on::<V>())).into_iter().map(Batch::from).collect()
    }
}

#[test]
fn operations_have_the_same_bits_on_every_set() {
    let rng = &mut Rng::with_seed(9);
    let ends = |x: &Batch| [bits(x.lo()), bits(x.hi())];
    for _ in 0..2000 {
        let rows = [(); 3].map(|()| random_row::<Batch>(rng));
        let arguments = rows.map(|row| Batch::from_fn(|lane| row[lane]));
        let expected = every_result(arguments);
        for set in InstructionSet::available() {
            let results = set.run(Operations(arguments));
            for (index, (found, expected)) in results.iter().zip(&expected).enumerate() {
                assert_eq!(ends(found), ends(expected), "{index} on {set:?} of {arguments:?}");
            }
        }
    }
}
