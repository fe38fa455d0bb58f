//! Builds a problem within the limits.

use crate::error::Fault;
use crate::{ErrorKind, Limit};
use infimum_expr::{Constant, Graph, NodeId, Problem, ProblemError, Relation, Stop};
use infimum_interval::{Binary, Decimal, Unary};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(crate) type Built<T> = Result<T, ErrorKind>;

/// The work of a step of reading, for [`Stop::poll`].
pub(crate) const STEP_WORK: usize = 8;

/// A lower and an upper bound, each a constant or absent.
pub(crate) type Bounds = [Option<NodeId>; 2];

/// A problem under construction, and the work spent on it.
#[derive(Default)]
pub(crate) struct Builder {
    pub problem: Problem,
    work: usize,
    /// Exact conversion is slow, and files repeat their numbers.
    decimals: FxHashMap<Box<str>, NodeId>,
    /// The byte at which each power was first written, for an error that only shows at the end.
    powers: FxHashMap<NodeId, usize>,
    /// The byte of the operation that is being built.
    pub at: usize,
}

/// The steps that reducing a fraction of this many bits is worth: it takes quadratic time.
fn fraction_cost(bits: usize) -> usize {
    bits / 4 + bits * bits / 8192
}

impl Builder {
    pub fn graph(&self) -> &Graph {
        self.problem.graph()
    }

    /// The problem, with its powers settled.
    pub fn finish(self) -> Result<Problem, Fault> {
        let place = |error: ProblemError| {
            let at = match error {
                ProblemError::UndecidedPower(power) => self.powers.get(&power).copied(),
                _ => None,
            };
            ErrorKind::from(error).at(at.unwrap_or(0))
        };
        Ok(match self.problem.checked().map_err(place)? {
            Cow::Owned(rewritten) => rewritten,
            Cow::Borrowed(_) => self.problem,
        })
    }

    /// See [`Graph::keep_variables`].
    pub fn keep_variables(&mut self, keeps: bool) -> bool {
        self.problem.graph_mut().keep_variables(keeps)
    }

    pub fn spend(&mut self, steps: usize) -> Built<()> {
        self.work = self.work.saturating_add(steps);
        Limit::Work.check(self.work)?;
        Stop::poll(STEP_WORK * steps);
        Limit::Operations.check(self.graph().node_count())
    }

    /// The bits of the fraction that `id` is, if it is one.
    fn bits(&self, id: NodeId) -> Option<usize> {
        match self.graph().leaf(id)? {
            Constant::Rational(x) => Some((x.numer().bits() + x.denom().bits()) as usize),
            Constant::Float(x) if *x == 0.0 => Some(1),
            Constant::Float(x) => {
                let exponent = ((x.to_bits() >> 52) & 0x7FF) as usize;
                Some(exponent.abs_diff(1023) + 53 - x.to_bits().trailing_zeros().min(52) as usize)
            }
            _ => None,
        }
    }

    /// Pays for the exact arithmetic that took `operands` to `result`.
    pub fn pay(&mut self, operands: [NodeId; 2], result: NodeId) -> Built<NodeId> {
        let bits = match operands.map(|id| self.bits(id)) {
            [Some(a), Some(b)] => a.max(b).max(self.bits(result).unwrap_or(0)),
            _ => 0,
        };
        self.spend(1 + fraction_cost(bits))?;
        Ok(result)
    }

    pub fn float(&mut self, x: f64) -> NodeId {
        self.problem.graph_mut().float(x)
    }

    /// Exactly the decimal number that `text` spells.
    pub fn decimal(&mut self, text: &str) -> Built<NodeId> {
        self.spend(text.len() / 64)?;
        if let Some(&id) = self.decimals.get(text) {
            return Ok(id);
        }
        let value = text.replace('−', "-").parse::<Decimal>();
        let value = value.map_err(|error| ErrorKind::Value(error.to_string()))?;
        // Far larger powers of ten are never multiplied out.
        let digits = text.len() + value.exponent().unsigned_abs().min(25_000) as usize;
        self.spend(fraction_cost(3 * digits))?;
        let id = self.problem.graph_mut().decimal(&value);
        self.decimals.insert(text.into(), id);
        Ok(id)
    }

    pub fn unary(&mut self, op: Unary, x: NodeId) -> Built<NodeId> {
        let result = self.problem.graph_mut().unary(op, x);
        self.pay([x, x], result)
    }

    pub fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> Built<NodeId> {
        // The graph would find the same through exact arithmetic, which is slower.
        if let (Binary::Pow, Some(n)) = (op, self.graph().as_float(b))
            && n == f64::from(n as i32)
        {
            return self.unary(Unary::Powi(n as i32), a);
        }
        let result = self.problem.graph_mut().binary(op, a, b);
        if op == Binary::Pow {
            self.place_power(result);
        }
        // A power reads its exponent exactly, whatever the base.
        self.pay([if op == Binary::Pow { b } else { a }, b], result)
    }

    /// Records that `power` is written here, unless it was before.
    pub fn place_power(&mut self, power: NodeId) {
        self.powers.entry(power).or_insert(self.at);
    }

    pub fn hypot(&mut self, a: NodeId, b: NodeId) -> Built<NodeId> {
        let length = self.problem.graph_mut().hypot(a, b);
        [a, b, a, b].into_iter().try_for_each(|x| self.pay([x, x], x).map(drop))?;
        Ok(length)
    }

    /// The nearest integer; at a tie, the one away from 0.
    pub fn round(&mut self, x: NodeId) -> Built<NodeId> {
        let nearest = self.problem.graph_mut().round(x);
        (0..4).try_fold(nearest, |_, _| self.pay([x, x], nearest))
    }

    pub fn logarithm(&mut self, x: NodeId, base: f64) -> Built<NodeId> {
        let base = self.float(base);
        let (numerator, denominator) = (self.unary(Unary::Ln, x)?, self.unary(Unary::Ln, base)?);
        self.binary(Binary::Div, numerator, denominator)
    }

    pub fn variable(&mut self, name: String, bounds: Bounds) -> Built<NodeId> {
        Limit::Variables.check(self.problem.variables().len() + 1)?;
        self.spend(1 + name.len() / 8)?;
        if let [Some(lower), Some(upper)] = bounds {
            let range = |id| self.graph().fixed_value(id);
            if range(lower).zip(range(upper)).is_some_and(|(low, high)| low.overlaps(high)) {
                // Only an exact comparison can order these.
                self.pay([lower, upper], lower)?;
            }
        }
        Ok(self.problem.add_variable(name, bounds[0], bounds[1])?)
    }

    /// Requires `left ≤ right` or `left = right`.
    pub fn constrain(&mut self, left: NodeId, relation: Relation, right: NodeId) -> Built<()> {
        let body = self.body(left, right)?;
        self.problem.add_constraint(body, relation);
        Ok(())
    }

    /// Requires `left < right`.
    pub fn constrain_strictly(&mut self, left: NodeId, right: NodeId) -> Built<()> {
        let body = self.body(left, right)?;
        self.problem.add_strict_constraint(body);
        Ok(())
    }

    /// Requires `left ≥ right`, or `left > right` if it `is_strict`.
    pub fn constrain_from_below(
        &mut self,
        left: NodeId,
        right: NodeId,
        is_strict: bool,
    ) -> Built<()> {
        match is_strict {
            true => self.constrain_strictly(right, left)?,
            false => self.constrain(right, Relation::AtMost, left)?,
        }
        self.problem.reverse_constraint(self.problem.constraints().len() - 1);
        Ok(())
    }

    fn body(&mut self, left: NodeId, right: NodeId) -> Built<NodeId> {
        Limit::Constraints.check(self.problem.constraints().len() + 1)?;
        self.binary(Binary::Sub, left, right)
    }

    /// Requires `body` to lie between the bounds.
    pub fn confine(&mut self, body: NodeId, [lower, upper]: Bounds) -> Built<()> {
        match (lower, upper) {
            (Some(lower), Some(upper)) if lower == upper => {
                self.constrain(body, Relation::Equal, lower)
            }
            _ => {
                lower.map_or(Ok(()), |lower| self.constrain_from_below(body, lower, false))?;
                upper.map_or(Ok(()), |upper| self.constrain(body, Relation::AtMost, upper))
            }
        }
    }
}
