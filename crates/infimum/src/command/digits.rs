//! The option `--digits`.

const MAX_DIGITS: u32 = 100_000;

/// A value parser for `--digits`. In a build that cannot give them, it says how to get one.
pub fn parse(text: &str) -> Result<u32, String> {
    if !cfg!(feature = "mpfr") {
        return Err("this build has no multiprecision arithmetic; install it again with \
                    `cargo install --features mpfr`, which needs m4 and a C compiler"
            .into());
    }
    let digits = text.trim().parse().ok().filter(|digits| (1..=MAX_DIGITS).contains(digits));
    digits.ok_or_else(|| format!("expected a whole number from 1 to {MAX_DIGITS}"))
}
