//! The greatest common divisor of fractions.

use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// The greatest number of which both are whole multiples, by Euclid's algorithm.
pub fn common_measure(mut a: BigRational, mut b: BigRational) -> BigRational {
    while !b.is_zero() {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a.abs()
}
