//! Why a box is undecided.

/// Why a box is undecided. It is a diagnosis, and proves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A formula has a pole in the box, or is 0/0 there.
    Pole,
    /// The Jacobian is singular: roots coincide, or nearly do.
    MultipleRoot,
    /// The box meets a bound, the boundary of an inequality, or the edge of a function's domain.
    Edge,
    /// Roots stretch along a curve or a surface, or fill a range.
    Curve,
    /// A formula has a kink or a jump in the box.
    Kink,
    /// Points far away could not be ruled out. The variables need bounds.
    UnboundedVariables,
    /// The number of roots in the box may depend on the value of an interval constant.
    IntervalConstant,
    /// There are more equations than unknowns, and they agree to within rounding.
    Overdetermined,
    /// Binary64 cannot hold the values, or cannot tell neighbouring integers apart.
    Rounding,
    /// A limit ended the search.
    Unfinished,
}

impl Cause {
    /// The `cause` in a JSON report.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// The cause in a few words.
    pub fn summary(self) -> &'static str {
        self.words().1
    }

    /// What the cause means, and what to try. Options are named as the command spells them.
    pub fn hint(self) -> &'static str {
        self.words().2
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Pole => (
                "pole",
                "probably a pole",
                "A formula seems to divide by 0 there, and a pole is no root. Multiply the \
                 equation by its denominator, or exclude the pole with a bound.",
            ),
            Self::MultipleRoot => (
                "multiple_root",
                "probably a multiple root",
                "The Jacobian seems singular there, so the box may hold a multiple root, several \
                 close ones, or none. Divide out a repeated factor, or try a smaller --x-tol.",
            ),
            Self::Edge => (
                "edge",
                "at an edge",
                "A root seems to lie within rounding of a bound, of an inequality's limit or of \
                 the edge of a function's domain, on either side. Move that edge a little, or \
                 write the constants exactly.",
            ),
            Self::Curve => (
                "curve",
                "probably a curve of roots",
                "The roots seem to form a curve, a surface or a range. Add an equation, or cover \
                 them with `infimum pave`.",
            ),
            Self::Kink => (
                "kink",
                "at a kink or a jump",
                "A formula is not smooth there, and may jump over 0. Solve for each side of the \
                 kink or jump with a formula of its own.",
            ),
            Self::UnboundedVariables => (
                "unbounded_variables",
                "it reaches infinity",
                "Points far away could not be ruled out, as happens where terms cancel or \
                 overflow. Give the variables bounds.",
            ),
            Self::IntervalConstant => (
                "interval_constant",
                "it depends on an interval constant",
                "For some values of the interval constants the box may hold no root, or several. \
                 Narrow them, or make them variables and use `infimum pave`.",
            ),
            Self::Overdetermined => (
                "overdetermined",
                "more equations than unknowns",
                "The equations agree there to within rounding, but not provably. Leave out those \
                 that follow from the others.",
            ),
            Self::Rounding => (
                "rounding",
                "beyond the precision of binary64",
                "Values overflow or underflow there, differ by less than rounding, or are \
                 integers beyond 2^53. Scale or shift the variables.",
            ),
            Self::Unfinished => {
                ("unfinished", "not searched to the end", "Raise the limit, or narrow the bounds.")
            }
        }
    }
}
