//! From the evidence to a cause and a hint. The causes are tried in order.

use crate::evidence::FAR;
use crate::words::{list, number, place, tolerance};
use crate::{Cause, Diagnosis, Evidence, Limit};
use infimum_expr::{Relation, Sense};
use infimum_interval::Interval;

/// A gap this narrow for the size of the minimum is a few roundings of that number itself.
const LAST_DIGITS: f64 = 1e-13;
/// A continuum is suspected if this many boxes hold down a gap that is this narrow for its size,
/// and they stretch over this share of a variable's range.
const MANY_BOXES: usize = 5000;
const NARROW_GAP: f64 = 1e-2;
const STRETCH: f64 = 0.1;
/// A pole is suspected within this many widths of a box that is this small beside all those boxes.
const NEARBY: f64 = 4.0;
const SMALL: f64 = 0.02;

impl Evidence<'_> {
    /// The likeliest cause, and what to try.
    pub fn diagnosis(&self) -> Diagnosis {
        if self.goal.is_met(self.cost.lo(), self.cost.hi()) {
            return self.too_wide();
        }
        (self.far_infimum().or_else(|| self.unbounded_variables()))
            .or_else(|| self.overflow())
            .or_else(|| self.interval_constant())
            .or_else(|| self.feasibility())
            .or_else(|| self.singularity())
            .or_else(|| self.line_of_poles())
            .unwrap_or_else(
                || if self.limit.is_final() { self.rounding() } else { self.unfinished() },
            )
    }

    fn names(&self, variables: &[usize]) -> String {
        list(variables.iter().map(|&index| self.problem.variables()[index].name().to_owned()))
    }

    fn lowest_point(&self, variables: &[usize]) -> String {
        let coordinate = |&index: &usize| {
            format!("{} = {}", self.problem.variables()[index].name(), place(self.lowest[index]))
        };
        list(variables.iter().map(coordinate))
    }

    /// The words for a better value of the objective, and for the best.
    fn sense(&self) -> (&'static str, &'static str) {
        match self.problem.sense() {
            Sense::Minimize => ("fall", "minimum"),
            Sense::Maximize => ("rise", "maximum"),
        }
    }

    /// A clause on the tolerance that the enclosure meets, if it is bounded.
    fn tolerance_met(&self) -> String {
        match self.cost.is_bounded() {
            true => format!("; --abs-tol {} would be met", tolerance(self.cost.width())),
            false => String::new(),
        }
    }

    /// The variables that have no bound on a side to which `reach` says that they go far.
    fn far_variables(&self, reach: impl Fn(usize) -> [f64; 2]) -> Vec<usize> {
        let is_far = |&index: &usize| {
            let ([lo, hi], side) = (reach(index), self.problem.variables()[index].outer());
            (lo < -FAR && side.lo() == f64::NEG_INFINITY)
                || (hi > FAR && side.hi() == f64::INFINITY)
        };
        let mut far: Vec<usize> = (0..self.best.len()).filter(is_far).collect();
        if !far.is_empty() {
            let used = self.problem.used_variables();
            far.retain(|index| used.binary_search(index).is_ok());
        }
        far
    }

    fn far_infimum(&self) -> Option<Diagnosis> {
        let mut variables = self.far_variables(|index| [self.best[index]; 2]);
        variables.retain(|&index| self.hull[index].mag() > FAR);
        variables.first()?;
        let goes = |&index: &usize| {
            let end = if self.best[index] > 0.0 { "+oo" } else { "-oo" };
            format!("{} goes to {end}", self.problem.variables()[index].name())
        };
        let ((improve, optimum), names) = (self.sense(), self.names(&variables));
        let hint = format!(
            "the objective seems to {improve} as {}, so it may have no {optimum}; give bounds to {names}",
            list(variables.iter().map(goes))
        );
        Some(Diagnosis { cause: Cause::FarInfimum, variables, hint })
    }

    fn unbounded_variables(&self) -> Option<Diagnosis> {
        let variables = self.far_variables(|index| [self.hull[index].lo(), self.hull[index].hi()]);
        variables.first()?;
        // Bounds would not remove a pole.
        let is_near = variables.iter().all(|&index| self.lowest[index].mag() <= FAR);
        let is_pole = || self.singular_point().is_some_and(|point| point.is_pole);
        if self.limit.is_final() && is_near && is_pole() {
            return None;
        }
        let hint = format!(
            "give bounds to {}: {} unbounded, and points far away could not be ruled out",
            self.names(&variables),
            if variables.len() == 1 { "it is" } else { "they are" },
        );
        Some(Diagnosis { cause: Cause::UnboundedVariables, variables, hint })
    }

    fn overflow(&self) -> Option<Diagnosis> {
        let variables = self.limit.is_final().then(|| self.overflowing_variables())??;
        let hint = format!(
            "give narrower bounds to {}: values in the formula overflow near {}",
            self.names(&variables),
            self.lowest_point(&variables)
        );
        Some(Diagnosis { cause: Cause::UnboundedVariables, variables, hint })
    }

    fn interval_constant(&self) -> Option<Diagnosis> {
        let range = self.undecided_constant()?;
        let hint = format!(
            "the answer must hold for each value of the constant in [{}, {}]; narrow it, or make it a \
             variable to get the best case{}",
            number(range.lo()),
            number(range.hi()),
            self.tolerance_met()
        );
        Some(Diagnosis { cause: Cause::IntervalConstant, variables: Vec::new(), hint })
    }

    fn feasibility(&self) -> Option<Diagnosis> {
        let mut constraints = self.problem.constraints().iter();
        let has_equalities = constraints.any(|constraint| constraint.relation == Relation::Equal);
        let is_unproved = self.limit == Limit::Feasibility;
        let mut cause = Cause::Feasibility;
        let hint = match (is_unproved, has_equalities) {
            _ if self.limit.is_final() && self.is_at_strict_bound() => {
                cause = Cause::StrictInequality;
                "a point that a strict inequality excludes cannot be told from its neighbours; \
                 leave a margin, as in x >= 1e-9 for x > 0"
            }
            _ if self.feas_tol > 0.0 => is_unproved.then_some("try a larger --feas-tol")?,
            (true, false) => {
                "the inequalities may leave no room for rounding errors; loosen them with \
                 --feas-tol, or write those that must be tight as equalities and use --eq-tol"
            }
            (true, true) if self.eq_tol > 0.0 => "try a larger --eq-tol",
            (_, true) if self.eq_tol == 0.0 && (is_unproved || self.cost.hi() == f64::INFINITY) => {
                "equalities are exact; --eq-tol 1e-8 relaxes them to |h| <= 1e-8"
            }
            _ => return None,
        };
        Some(Diagnosis { cause, variables: Vec::new(), hint: hint.to_owned() })
    }

    fn singularity(&self) -> Option<Diagnosis> {
        let is_bottomless = self.cost.lo() == f64::NEG_INFINITY;
        (self.limit.is_final() || (is_bottomless && self.count >= MANY_BOXES)).then_some(())?;
        (self.cost.width() > LAST_DIGITS * self.cost.mig()).then_some(())?;
        let point = self.singular_point().filter(|point| point.is_pole || self.limit.is_final())?;
        let advice = match is_bottomless {
            true => format!("the objective may {} without bound there", self.sense().0),
            false => "intervals do not converge there".to_owned(),
        };
        let hint = format!(
            "{} near {}, and {advice}; keep away from that with a bound or a constraint, or \
             rewrite the formula{}",
            point.what,
            self.lowest_point(&point.variables),
            self.tolerance_met()
        );
        Some(Diagnosis { cause: Cause::Singularity, variables: point.variables, hint })
    }

    /// Along a line where a divisor vanishes, boxes multiply without end and none gets tiny.
    fn line_of_poles(&self) -> Option<Diagnosis> {
        (!self.limit.is_final() && self.count >= MANY_BOXES).then_some(())?;
        let around = |side: &Interval| *side + Interval::new(-1.0, 1.0) * (NEARBY * side.width());
        let near = Self { lowest: self.lowest.iter().map(around).collect(), ..self.clone() };
        let point = near.singular_point().filter(|point| point.is_pole)?;
        let is_small =
            |&index: &usize| self.lowest[index].width() <= SMALL * self.hull[index].width();
        point.variables.iter().all(is_small).then_some(())?;
        let hint = format!(
            "{} near {}, and intervals may not converge there; keep away from that with a bound or \
             a constraint, or {}",
            point.what,
            self.lowest_point(&point.variables),
            self.more_work()
        );
        Some(Diagnosis { cause: Cause::Singularity, variables: point.variables, hint })
    }

    fn rounding(&self) -> Diagnosis {
        let what = match self.cost.width() {
            f64::INFINITY => {
                "values in the formula overflow, or cannot be proved defined; scale \
                              the variables or narrow their bounds"
            }
            gap if gap <= LAST_DIGITS * self.cost.mig() => {
                "the tolerance is finer than binary64 numbers are; --digits proves more digits"
            }
            _ => {
                "rounding errors in the formula exceed the tolerance, as when large terms \
                  cancel; --digits works in higher precision"
            }
        };
        let hint = format!("{what}{}", self.tolerance_met());
        Diagnosis { cause: Cause::Rounding, variables: Vec::new(), hint }
    }

    /// The gap is closed, so the width of the boxes is what was missed.
    fn too_wide(&self) -> Diagnosis {
        let (cause, hint) = match self.limit.is_final() {
            true => {
                (Cause::Rounding, "the boxes cannot be cut as fine as --x-tol; try a larger one")
            }
            false => (
                Cause::Unfinished,
                "the gap is closed, and only the boxes are still wide; a curve of minimizers takes very many for a small --x-tol",
            ),
        };
        Diagnosis { cause, variables: Vec::new(), hint: hint.to_owned() }
    }

    /// How to go on after a limit that the caller set.
    fn more_work(&self) -> String {
        let more = match self.limit {
            Limit::Time => "raise --time-limit",
            Limit::Boxes => "raise --max-boxes",
            Limit::Memory => "raise --memory-limit",
            _ => "let it run longer",
        };
        format!("{more}, with --checkpoint FILE to go on later{}", self.tolerance_met())
    }

    fn unfinished(&self) -> Diagnosis {
        let advice = self.more_work();
        let is_narrow = self.cost.width() <= NARROW_GAP * self.cost.mig().max(1.0);
        let stretches = |&index: &usize| {
            let (hull, side) = (self.hull[index], self.problem.variables()[index].outer());
            hull.width() > STRETCH * side.width().min(hull.mag().max(1.0))
        };
        let suspects = (0..self.hull.len()).filter(|_| is_narrow && self.count >= MANY_BOXES);
        let mut variables: Vec<usize> = suspects.filter(stretches).collect();
        if !variables.is_empty() {
            let used = self.problem.used_variables();
            variables.retain(|index| used.binary_search(index).is_ok());
        }
        let (cause, hint) = match variables.is_empty() {
            false => (
                Cause::Continuum,
                format!(
                    "nearly optimal points stretch along {}, so fix what a symmetry or a spare \
                     variable leaves free; or {advice}",
                    self.names(&variables)
                ),
            ),
            true if self.cost.hi() == f64::INFINITY && self.problem.is_constrained() => (
                Cause::Feasibility,
                format!("no feasible point was found; give one with --start, or {advice}"),
            ),
            true => (Cause::Unfinished, advice),
        };
        Diagnosis { cause, variables, hint }
    }
}
