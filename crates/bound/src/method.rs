//! The names of the inclusion functions.

use std::fmt;
use std::str::FromStr;

/// A way to enclose the range of a formula on a box.
///
/// Each variant's doc starts with its name. Where a method does not apply or gives no bounded
/// result, a Taylor form falls back to [`MeanValue`](Self::MeanValue), and that and all others to
/// [`Natural`](Self::Natural). Slopes and forms also yield to `MeanValue` on a formula for which
/// they would store more than two million terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// `natural`: the formula in interval arithmetic.
    Natural,
    /// `mean-value`: the first-order expansion at the midpoint, Messine's T1.
    MeanValue,
    /// `baumann`: that expansion at the best centre for each end (Baumann 1988), Messine's TB.
    Baumann,
    /// `simplex`: where the planes below `f` from `n + 1` vertices meet, Messine's AS.
    Simplex,
    /// `slope`: the first-order expansion with slopes in place of derivatives.
    Slope,
    /// `lipschitz`: the value at the midpoint, give or take the gradient's norm times the radius.
    Lipschitz,
    /// `taylor2`: the second-order expansion, with the Hessian enclosed on the box.
    Taylor2,
    /// `taylor3`, `taylor4`, …: the expansion whose terms of this degree are enclosed on the box.
    /// With more than 500 terms it falls back to [`Taylor2`](Self::Taylor2).
    Taylor(u8),
    /// `bernstein`: the hull of the Bernstein coefficients of a polynomial. For other formulas, or
    /// more than 4,096 coefficients, it falls back to [`MeanValue`](Self::MeanValue).
    Bernstein,
    /// `af`: standard affine arithmetic.
    Af,
    /// `af1`: Messine's first affine form.
    Af1,
    /// `af2`: Messine's second affine form.
    Af2,
    /// `qf`: Messine's quadratic form.
    Qf,
    /// `hybrid`: standard affine arithmetic and intervals, each tightening the other.
    Hybrid,
    /// `hybrid-af2`: the same with AF2, which runs on batches.
    HybridAf2,
    /// `generalized`: Hansen's generalized intervals.
    Generalized,
    /// `convex-quadratic`: the minimum of a [`ConvexQuadratic`](crate::ConvexQuadratic) below the
    /// formula, and of one below its negative. In more than 48 variables, or with more than
    /// 100,000 operations, it falls back to [`MeanValue`](Self::MeanValue).
    ConvexQuadratic,
    /// `mean-value-af1`, `baumann-qf`, …: an expansion with its gradient found another way.
    Centered(Expansion, Gradient),
}

/// A first-order expansion that takes any enclosure of the gradient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expansion {
    /// As in [`Method::MeanValue`].
    MeanValue,
    /// As in [`Method::Baumann`].
    Baumann,
    /// As in [`Method::Simplex`].
    Simplex,
}

/// How to enclose a gradient, other than by its reverse-mode formula on intervals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Gradient {
    /// `ad`: forward-mode differentiation on intervals, Messine's "+AD".
    Forward,
    /// `af`: the formula in standard affine arithmetic.
    Af,
    /// `af1`: the formula in AF1.
    Af1,
    /// `af2`: the formula in AF2.
    Af2,
    /// `qf`: the formula in QF.
    Qf,
}

impl Expansion {
    /// The method that does this with the interval gradient.
    pub(crate) fn method(self) -> Method {
        match self {
            Self::MeanValue => Method::MeanValue,
            Self::Baumann => Method::Baumann,
            Self::Simplex => Method::Simplex,
        }
    }
}

impl Gradient {
    /// The method with the same arithmetic, if that is affine.
    pub(crate) fn method(self) -> Option<Method> {
        match self {
            Self::Forward => None,
            Self::Af => Some(Method::Af),
            Self::Af1 => Some(Method::Af1),
            Self::Af2 => Some(Method::Af2),
            Self::Qf => Some(Method::Qf),
        }
    }
}

/// A name that is no [`Method`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no bound named `{0}`; the names are {names}, and taylorN for N up to 255", names = names())]
pub struct ParseMethodError(String);

fn names() -> String {
    Method::catalogue().map(|method| method.to_string()).collect::<Vec<_>>().join(", ")
}

impl Method {
    /// Every method: those of [`all`](Self::all), and [`ConvexQuadratic`](Self::ConvexQuadratic).
    pub fn catalogue() -> impl Iterator<Item = Self> + Clone {
        Self::all().chain([Self::ConvexQuadratic])
    }

    /// Every method of the literature, with orders 3 and 4 for [`Taylor`](Self::Taylor). Unless it is
    /// sharp, each converges at first or second order.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        use Method::*;
        #[rustfmt::skip]
        let plain = [
            Natural, MeanValue, Baumann, Simplex, Slope, Lipschitz, Taylor2, Taylor(3), Taylor(4),
            Bernstein, Af, Af1, Af2, Qf, Hybrid, HybridAf2, Generalized,
        ];
        let gradients =
            [Gradient::Forward, Gradient::Af, Gradient::Af1, Gradient::Af2, Gradient::Qf];
        let centered = [Expansion::MeanValue, Expansion::Baumann, Expansion::Simplex]
            .into_iter()
            .flat_map(move |expansion| gradients.map(|gradient| Centered(expansion, gradient)));
        plain.into_iter().chain(centered)
    }

    /// The low orders of [`Taylor`](Self::Taylor) have variants of their own.
    pub(crate) fn canonical(self) -> Self {
        match self {
            Self::Taylor(0) => Self::Natural,
            Self::Taylor(1) => Self::MeanValue,
            Self::Taylor(2) => Self::Taylor2,
            _ => self,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match *self {
            Self::Natural => "natural",
            Self::MeanValue => "mean-value",
            Self::Baumann => "baumann",
            Self::Simplex => "simplex",
            Self::Slope => "slope",
            Self::Lipschitz => "lipschitz",
            Self::Taylor2 => "taylor2",
            Self::Taylor(order) => return f.pad(&format!("taylor{order}")),
            Self::Bernstein => "bernstein",
            Self::Af => "af",
            Self::Af1 => "af1",
            Self::Af2 => "af2",
            Self::Qf => "qf",
            Self::Hybrid => "hybrid",
            Self::HybridAf2 => "hybrid-af2",
            Self::Generalized => "generalized",
            Self::ConvexQuadratic => "convex-quadratic",
            Self::Centered(expansion, gradient) => {
                let suffix = gradient.method().map_or("ad".to_owned(), |form| form.to_string());
                return f.pad(&format!("{}-{suffix}", expansion.method()));
            }
        })
    }
}

impl FromStr for Method {
    type Err = ParseMethodError;

    fn from_str(name: &str) -> Result<Self, ParseMethodError> {
        let taylor = || Some(Self::Taylor(name.strip_prefix("taylor")?.parse().ok()?).canonical());
        Self::catalogue()
            .find(|method| method.to_string() == name)
            .or_else(taylor)
            .ok_or_else(|| ParseMethodError(name.to_owned()))
    }
}
