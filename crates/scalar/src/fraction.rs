//! Simple fractions near a number.

/// Rounding errors take over the expansion beyond this denominator.
const MAX_DENOMINATOR: f64 = 1e12;

/// The `[numerator, denominator]` of each convergent of the continued fraction of `x`, simplest
/// first. They are computed in floating point, so they are guesses for the caller to check.
pub fn convergents(x: f64) -> impl Iterator<Item = [f64; 2]> {
    let next = |&(before, fraction, rest): &([f64; 2], [f64; 2], f64)| {
        let rest = (rest - rest.floor()).recip();
        Some((fraction, [0, 1].map(|i| rest.floor() * fraction[i] + before[i]), rest))
    };
    let all = std::iter::successors(Some(([1.0, 0.0], [x.floor(), 1.0], x)), next);
    all.map(|(_, fraction, _)| fraction).take_while(|fraction| fraction[1] <= MAX_DENOMINATOR)
}

#[cfg(test)]
mod tests {
    #[test]
    fn those_of_pi_are_the_published_ones() {
        let first: Vec<[f64; 2]> = super::convergents(std::f64::consts::PI).take(4).collect();
        assert_eq!(first, [[3.0, 1.0], [22.0, 7.0], [333.0, 106.0], [355.0, 113.0]]);
        assert_eq!(super::convergents(-0.75).last(), Some([-3.0, 4.0]));
    }
}
