//! Sums and products: gathering the members that share a quantity, and naming what is left so that
//! its multiples and powers are recognized.

use super::{Analysis, Quantity, Reading, Weighted};
use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Unary};

/// A longer product is one factor of the products that use it.
const MAX_FACTORS: usize = 8;
/// A higher power is one factor, so that exponents stay small.
const MAX_EXPONENT: i32 = 64;

/// `Σ weight * member`, or `Π member^weight` with whole weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Chain {
    Sum,
    Product,
}

fn exponent(graph: &Graph, weight: NodeId) -> i32 {
    graph.as_float(weight).expect("exponents are small whole numbers") as i32
}

impl Chain {
    /// The node of the sum or the product of `members`, each with its weight.
    pub fn build(self, graph: &mut Graph, members: &[(NodeId, NodeId)]) -> NodeId {
        if self == Self::Sum {
            let terms = members.iter().map(|&(x, weight)| graph.binary(Binary::Mul, weight, x));
            let terms: Vec<NodeId> = terms.collect();
            return graph.sum(terms);
        }
        let mut sides = [graph.float(1.0); 2];
        for &(x, weight) in members {
            let exponent = exponent(graph, weight);
            let power = graph.unary(Unary::Powi(exponent.abs()), x);
            let side = &mut sides[usize::from(exponent < 0)];
            *side = graph.binary(Binary::Mul, *side, power);
        }
        graph.binary(Binary::Div, sides[0], sides[1])
    }

    /// Divides the weights by a common one, and returns that. Exponents keep their signs, since
    /// the reciprocal of a product may be undefined where the product is not.
    fn normalize(self, graph: &mut Graph, members: &mut [Weighted]) -> NodeId {
        let (lead, one) = (members[0].1, graph.float(1.0));
        let common = match self {
            Self::Product => {
                let exponents = members.iter().map(|member| exponent(graph, member.1).abs());
                let divisor = exponents.fold(0, greatest_common_divisor);
                graph.float(divisor.into())
            }
            Self::Sum => {
                let is_nonzero = graph.fixed_value(lead).is_some_and(|x| !x.contains(0.0));
                if is_nonzero && graph.is_total(lead) { lead } else { one }
            }
        };
        for (_, weight) in members {
            *weight =
                if *weight == common { one } else { graph.binary(Binary::Div, *weight, common) };
        }
        common
    }
}

fn greatest_common_divisor(mut a: i32, mut b: i32) -> i32 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Analysis {
    /// `constant + Σ weight * term`.
    pub(super) fn sum(
        &mut self,
        constant: NodeId,
        terms: impl Iterator<Item = Weighted>,
    ) -> Reading {
        let mut members: Vec<Weighted> = Vec::new();
        for (mut reading, mut weight) in terms {
            while let Some((op, scale, inner)) = self.as_multiple(reading.function) {
                (reading.function, weight) = (inner, self.graph.binary(op, weight, scale));
            }
            members.push((reading, weight));
        }
        let reading = self.read(Chain::Sum, members);
        Reading { function: self.graph.binary(Binary::Add, constant, reading.function), ..reading }
    }

    /// `Π factor^exponent`.
    pub(super) fn product(&mut self, factors: [(Reading, i32); 2]) -> Reading {
        let (mut scale, mut members) = (self.graph.float(1.0), Vec::new());
        for (mut reading, mut power) in factors {
            loop {
                if let Some((op, factor, inner)) = self.as_multiple(reading.function) {
                    let factor = self.graph.unary(Unary::Powi(power), factor);
                    (reading.function, scale) = (inner, self.graph.binary(op, scale, factor));
                } else if let Some((inner, times)) = self.as_power(reading.function)
                    && (1..=MAX_EXPONENT).contains(&power.saturating_mul(times).saturating_abs())
                {
                    (reading.function, power) = (inner, power * times);
                } else {
                    break;
                }
            }
            let power_node = self.graph.float(power.into());
            match &self.quantities[reading.quantity] {
                Quantity::Chain(Chain::Product, own)
                    if reading.function == self.identity
                        && own.len() <= MAX_FACTORS
                        && own.iter().all(|x| exponent(&self.graph, x.1).abs() <= MAX_EXPONENT) =>
                {
                    let raised =
                        |x: &Weighted| (x.0, self.graph.binary(Binary::Mul, x.1, power_node));
                    members.extend(own.iter().map(raised));
                }
                _ => members.push((reading, power_node)),
            }
        }
        let reading = self.read(Chain::Product, members);
        Reading { function: self.graph.binary(Binary::Mul, scale, reading.function), ..reading }
    }

    /// `function` as another one that is multiplied or divided by a constant.
    pub(super) fn as_multiple(&mut self, function: NodeId) -> Option<(Binary, NodeId, NodeId)> {
        match self.graph.node(function) {
            _ if self.is_fixed(function) => None,
            Node::Unary(Unary::Neg, x) => Some((Binary::Mul, self.graph.float(-1.0), x)),
            Node::Binary(Binary::Mul, scale, x) if self.is_fixed(scale) => {
                Some((Binary::Mul, scale, x))
            }
            Node::Binary(Binary::Div, x, scale) if self.is_fixed(scale) => {
                Some((Binary::Div, scale, x))
            }
            Node::Binary(Binary::Div, scale, x) if self.is_fixed(scale) => {
                Some((Binary::Mul, scale, self.graph.unary(Unary::Recip, x)))
            }
            _ => None,
        }
    }

    fn as_power(&self, function: NodeId) -> Option<(NodeId, i32)> {
        match self.graph.node(function) {
            Node::Unary(Unary::Recip, x) => Some((x, -1)),
            Node::Unary(Unary::Sqr, x) => Some((x, 2)),
            Node::Unary(Unary::Powi(n), x) => Some((x, n)),
            _ => None,
        }
    }

    /// The chain of `members` as a function of one quantity, which may be new.
    fn read(&mut self, chain: Chain, members: Vec<Weighted>) -> Reading {
        let mut members = self.gather(chain, members);
        if let Some(regrouped) = self.find_inner_chains(chain, &members) {
            members = self.gather(chain, regrouped);
        }
        let (reading, weight) = match members[..] {
            [] => return Reading { quantity: 0, function: chain.build(&mut self.graph, &[]) },
            [only] => only,
            _ => self.name(chain, members),
        };
        Reading { function: chain.build(&mut self.graph, &[(reading.function, weight)]), ..reading }
    }

    /// The chain as a multiple or a power of a quantity.
    fn name(&mut self, chain: Chain, mut members: Vec<Weighted>) -> Weighted {
        let mut weight = chain.normalize(&mut self.graph, &mut members);
        if chain == Chain::Product {
            // If both a product and its reciprocal occur, neither is 0 where all is defined.
            let negated = |x: &Weighted| (x.0, self.graph.unary(Unary::Neg, x.1));
            let inverse: Vec<Weighted> = members.iter().map(negated).collect();
            if self.known.contains_key(&Quantity::Chain(chain, inverse.clone())) {
                (members, weight) = (inverse, self.graph.unary(Unary::Neg, weight));
            }
        }
        (self.whole(Quantity::Chain(chain, members)), weight)
    }

    /// The same chain with one member for each quantity, in order.
    fn gather(&mut self, chain: Chain, mut members: Vec<Weighted>) -> Vec<Weighted> {
        Stop::poll(20 * members.len());
        members.sort_unstable();
        members.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = self.graph.binary(Binary::Add, earlier.1, later.1);
            }
            is_same
        });
        members.retain(|member| self.graph.as_float(member.1) != Some(0.0));
        let join = |group: &mut [Weighted]| {
            if let [only] = group {
                return *only;
            }
            let weight = chain.normalize(&mut self.graph, group);
            let functions: Vec<_> = group.iter().map(|x| (x.0.function, x.1)).collect();
            (Reading { function: chain.build(&mut self.graph, &functions), ..group[0].0 }, weight)
        };
        members.chunk_by_mut(|a, b| a.0.quantity == b.0.quantity).map(join).collect()
    }

    /// Replaces the members that together are a multiple or a power of another member's quantity,
    /// as `x` and `y` are in `exp(x + y) - x - y`. `None` if there are none.
    fn find_inner_chains(&mut self, chain: Chain, members: &[Weighted]) -> Option<Vec<Weighted>> {
        let (mut is_taken, mut found) = (vec![false; members.len()], Vec::new());
        for &(Reading { quantity, .. }, _) in members {
            let inner = match &self.quantities[quantity] {
                Quantity::Chain(kind, inner) if *kind == chain && inner.len() < members.len() => {
                    inner
                }
                _ => continue,
            };
            let position = |x: &Weighted| {
                members.binary_search_by_key(&x.0, |other| other.0).ok().filter(|&i| !is_taken[i])
            };
            let Some(positions) = inner.iter().map(position).collect::<Option<Vec<usize>>>() else {
                continue;
            };
            let graph = &mut self.graph;
            let ratio = graph.binary(Binary::Div, members[positions[0]].1, inner[0].1);
            // Exponents have no common divisor, so a ratio that fits them all is whole.
            let mut pairs = inner.iter().zip(&positions);
            if graph.is_total(ratio)
                && pairs.all(|(x, &i)| graph.binary(Binary::Mul, ratio, x.1) == members[i].1)
            {
                positions.iter().for_each(|&i| is_taken[i] = true);
                found.push((Reading { quantity, function: self.identity }, ratio));
            }
        }
        let kept = members.iter().zip(&is_taken).filter(|(_, taken)| !**taken).map(|(x, _)| *x);
        (!found.is_empty()).then(|| kept.chain(found).collect())
    }
}
