//! Evaluates conditionals, entry by entry. What a decided condition rules out is not evaluated.

use super::algebra::common_shape;
use super::evaluate::{At, Evaluated, Evaluator};
use super::tree::{Compared, Condition, Expr, Relation};
use super::value::{Scalar, Shape, Value};
use crate::builder::{Builder, Built};
use infimum_expr::Predicate;
use infimum_interval::Comparison;

/// What a condition says of each entry.
struct Truths(Shape, Vec<Predicate>);

impl Truths {
    /// A scalar is every entry of an array of any shape.
    fn entry(&self, index: usize) -> Predicate {
        self.1[index % self.1.len()]
    }

    fn negated_if(self, negates: bool) -> Self {
        Self(self.0, self.1.into_iter().map(|one| if negates { !one } else { one }).collect())
    }

    /// Whether it holds, if that is proved to be the same everywhere and in all entries.
    fn decided(&self, builder: &Builder) -> Option<bool> {
        let first = builder.decided(self.1[0]);
        first.filter(|_| self.1.iter().all(|&one| builder.decided(one) == first))
    }

    fn and(&self, other: &Self, builder: &mut Builder) -> Built<Self> {
        let shape = common_shape("join conditions on", self.0, other.0)?;
        builder.spend(shape.count())?;
        let both = |index| builder.and(self.entry(index), other.entry(index));
        Ok(Self(shape, (0..shape.count()).map(both).collect::<Built<_>>()?))
    }
}

impl<'t> Evaluator<'t> {
    pub fn conditional(
        &mut self,
        test: &Condition<'t>,
        branches: &[Expr<'t>; 2],
        at: usize,
    ) -> Evaluated<Value> {
        // A loop in here need not run in every round of those around it.
        let rounds = std::mem::take(&mut self.certain_rounds);
        let test = self.truths(test, at)?;
        let decided = test.decided(&self.builder);
        let then = self.value(&branches[usize::from(decided == Some(false))])?;
        let otherwise = if decided.is_some() { then.clone() } else { self.value(&branches[1])? };
        (self.certain_rounds, self.builder.at) = (rounds, at);
        let shape = common_shape("choose between", then.shape(), otherwise.shape()).at(at)?;
        let shape =
            common_shape("match a condition and branches that are", test.0, shape).at(at)?;
        let entry = |builder: &mut Builder, index| match decided {
            Some(_) => Ok(then.entry(index)),
            None => {
                let (a, b) =
                    (builder.node(then.entry(index))?, builder.node(otherwise.entry(index))?);
                builder.choose(test.entry(index), a, b).map(Scalar::Node)
            }
        };
        self.builder.tabulate(shape, entry).at(at)
    }

    fn truths(&mut self, condition: &Condition<'t>, at: usize) -> Evaluated<Truths> {
        self.descend(at)?;
        let truths = match condition {
            Condition::Compare(first, rest) => self.chain_of_comparisons(first, rest),
            Condition::Not(inner) => self.truths(inner, at).map(|all| all.negated_if(true)),
            Condition::All(parts) => self.conjunction(parts, false, at),
            Condition::Any(parts) => self.conjunction(parts, true, at),
        };
        self.depth -= 1;
        truths
    }

    /// All of `parts`; or if `is_dual`, not all of their negations, which is any of them.
    fn conjunction(
        &mut self,
        parts: &[Condition<'t>],
        is_dual: bool,
        at: usize,
    ) -> Evaluated<Truths> {
        let mut all = self.truths(&parts[0], at)?.negated_if(is_dual);
        for part in &parts[1..] {
            if all.decided(&self.builder) == Some(false) {
                break;
            }
            let next = self.truths(part, at)?.negated_if(is_dual);
            all = all.and(&next, &mut self.builder).at(at)?;
        }
        Ok(all.negated_if(is_dual))
    }

    fn chain_of_comparisons(
        &mut self,
        first: &Expr<'t>,
        rest: &[Compared<'t>],
    ) -> Evaluated<Truths> {
        let (mut left, mut all) = (self.value(first)?, self.always().at(first.at)?);
        for (relation, at, right) in rest {
            if all.decided(&self.builder) == Some(false) {
                break;
            }
            let right = self.value(right)?;
            let next = self.relate(&left, *relation, &right).at(*at)?;
            (all, left) = (all.and(&next, &mut self.builder).at(*at)?, right);
        }
        Ok(all)
    }

    fn always(&mut self) -> Built<Truths> {
        let zero = self.builder.float(0.0);
        Ok(Truths(Shape::SCALAR, vec![self.builder.compare(zero, Comparison::Equal, zero)?]))
    }

    fn relate(&mut self, left: &Value, relation: Relation, right: &Value) -> Built<Truths> {
        let shape = self.shape_of_comparison(left, relation, right)?;
        let entry = |index| {
            let (a, b) = (self.builder.node(left.entry(index))?, right.entry(index));
            if let Relation::Compare(comparison) = relation {
                return self.builder.node(b).and_then(|b| self.builder.compare(a, comparison, b));
            }
            // `a` stands for a missing end, as it must still be defined.
            let [lower, upper] = self.bounds(b)?.map(|end| end.unwrap_or(a));
            let above = self.builder.compare(a, Comparison::AtLeast, lower)?;
            let below = self.builder.compare(a, Comparison::AtMost, upper)?;
            self.builder.and(above, below)
        };
        Ok(Truths(shape, (0..shape.count()).map(entry).collect::<Built<_>>()?))
    }
}
