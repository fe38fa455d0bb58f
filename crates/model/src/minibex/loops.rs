//! Unrolls loops, sums and products.

use super::evaluate::{At, Evaluated, Evaluator};
use super::tree::Expr;
use super::value::{Scalar, Value};
use crate::{ErrorKind, Limit};
use infimum_interval::Binary;
use std::ops::RangeInclusive;

/// The steps that one round of a loop is worth, apart from its body.
const ROUND_COST: usize = 8;

impl<'t> Evaluator<'t> {
    /// Runs `body` with each value of a counter as the last local.
    pub fn repeat(
        &mut self,
        ends: [&Expr<'t>; 2],
        mut body: impl FnMut(&mut Self) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let (rounds, outer) = (self.rounds(ends)?, self.certain_rounds);
        // A loop with fixed ends is as long in every round of the loops around it.
        let is_fixed = ends.into_iter().all(Expr::is_fixed);
        let count = rounds.size_hint().0.saturating_mul(if is_fixed { outer.max(1) } else { 1 });
        Limit::Work.check(count.saturating_mul(ROUND_COST)).at(ends[1].at)?;
        self.certain_rounds = count;
        for round in rounds {
            self.locals.push(Value::Scalar(Scalar::Whole(round)));
            body(self)?;
            self.locals.pop();
        }
        self.certain_rounds = outer;
        Ok(())
    }

    /// The values of a counter. Each round is paid for now, so a huge range is refused at once.
    fn rounds(&mut self, [first, last]: [&Expr<'t>; 2]) -> Evaluated<RangeInclusive<i64>> {
        let range = self.whole(first, "a range")?..=self.whole(last, "a range")?;
        self.builder.spend(range.size_hint().0.saturating_mul(ROUND_COST)).at(last.at)?;
        if range.start().unsigned_abs().max(range.end().unsigned_abs()) > 1 << 52 {
            return Err(ErrorKind::Value("a range must stay within 2^52".into()).at(first.at));
        }
        Ok(range)
    }

    pub fn fold(&mut self, op: Binary, parts: &[Expr<'t>; 3], at: usize) -> Evaluated<Value> {
        let ([first, last, term], mut total) = (parts, None);
        self.repeat([first, last], |this| {
            let term = this.value(term)?;
            total = Some(match &total {
                Some(total) => this.builder.operate(op, total, &term).at(at)?,
                None => term,
            });
            Ok(())
        })?;
        Ok(total.unwrap_or(Value::Scalar(Scalar::Whole((op == Binary::Mul).into()))))
    }
}
