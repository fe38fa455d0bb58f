//! The operators on MPFR's intervals.

use super::RealInterval;
use infimum_interval::{Interval, MpInterval};

impl RealInterval for MpInterval {
    fn outer(&self) -> Interval {
        self.to_interval()
    }

    fn centre(&self) -> Self {
        self.mid_point()
    }

    fn log_width(&self) -> f64 {
        let width = self.width();
        match width.is_normal() {
            true => {
                let (fraction, exponent) = width.to_f64_exp();
                fraction.log2() + f64::from(exponent)
            }
            false => width.to_f64().log2(),
        }
    }
}
