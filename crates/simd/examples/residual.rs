//! The rounding error of a product, which only a fused multiply-add can see, on each instruction
//! set of this processor.

use infimum_simd::{InstructionSet, Kernel, Lanes, Vector};

struct Residual(f64, f64);

impl Kernel for Residual {
    type Output = Lanes;

    #[inline(always)]
    fn run<V: Vector>(self) -> Lanes {
        let (a, b) = (V::splat(self.0), V::splat(self.1));
        a.mul_sub(b, a * b).into()
    }
}

fn main() {
    for set in InstructionSet::available() {
        println!("{}: {:e}", set.name(), set.run(Residual(0.1, 10.0)).to_array()[0]);
    }
}
