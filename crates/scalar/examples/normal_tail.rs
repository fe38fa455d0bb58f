//! Encloses the chance that a normal variable is far above its mean, and how far one in a million is.

use infimum_scalar::{Interval, Number, ParseIntervalError, Special, Unary};

fn main() -> Result<(), ParseIntervalError> {
    let root_two = Interval::point(2.0).sqrt();
    let deviations: Interval = "[5.9, 6.1]".parse()?;
    println!("P(X > {deviations:.3}) is in {:.4}", (deviations / root_two).erfc() * 0.5);

    let twice_the_chance: Interval = "2e-6".parse()?;
    let narrow = |x: Interval, _| Unary::Special(Special::Erfc).contract(&x, &twice_the_chance);
    let x = (0..4).fold(Interval::new(0.0, 10.0), narrow);
    println!("One in a million is above {:.10}", x * root_two);
    Ok(())
}
