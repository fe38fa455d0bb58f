//! Constraints as polynomials in the variables and in the terms that are not polynomial.

use infimum_exact::{Expander, Monomial, Polynomial};
use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

/// With more rows, a dense program costs more than the boxes that it saves.
pub(super) const MAX_ROWS: usize = 100;

/// Each term's sorted factors, and its weight.
pub(super) type Terms = Vec<(Vec<usize>, Interval)>;

/// A factor that is no variable, with its operands.
#[derive(Clone, Debug)]
pub(super) enum Atom<P> {
    Unary(Unary, P),
    Binary(Binary, [P; 2]),
}

impl<P> Atom<P> {
    pub fn operands(&self) -> &[P] {
        match self {
            Self::Unary(_, x) => std::slice::from_ref(x),
            Self::Binary(_, operands) => operands,
        }
    }
}

/// Each polynomial equals its formula wherever that is defined, and its atoms are defined there.
pub(super) struct Polynomials {
    pub rows: Vec<Terms>,
    /// The factors after the variables. Each reads only earlier ones.
    pub atoms: Vec<Atom<Terms>>,
}

/// What a factor of the [`Expander`] becomes.
#[derive(Clone, Copy)]
enum Factor {
    Index(usize),
    Constant(Interval),
}

struct Builder<'a> {
    graph: &'a mut Graph,
    expander: Expander,
    variables: usize,
    known: FxHashMap<usize, Factor>,
    atoms: Vec<Atom<Terms>>,
}

impl Polynomials {
    /// `None` if that takes more than `budget` work, or too many atoms.
    pub fn of(
        graph: &mut Graph,
        variables: usize,
        formulas: &[NodeId],
        budget: u64,
    ) -> Option<Self> {
        let (expander, known) = (Expander::new(variables, budget), FxHashMap::default());
        let mut builder = Builder { graph, expander, variables, known, atoms: Vec::new() };
        let mut rows = builder.expand(formulas)?;
        // What follows takes a pass over the rows, or over the atoms, for each atom.
        let factors = rows.iter().flat_map(|row| row.weights.keys()).flat_map(|(_, own)| own);
        factors.max().is_none_or(|&last| last < variables + 2 * MAX_ROWS).then_some(())?;
        builder.cancel_squared_sines(formulas, &mut rows)?;
        let rows = rows.iter().map(|row| builder.terms(row, 0)).collect::<Option<_>>()?;
        Some(Self { rows, atoms: builder.atoms })
    }
}

impl Builder<'_> {
    fn expand(&mut self, formulas: &[NodeId]) -> Option<Vec<Polynomial>> {
        self.expander.expand(self.graph, formulas, |i| Some(Polynomial::factor(i)))
    }

    /// Writes `1 - cos²` for `sin²` where both functions occur. Most of a rotated length cancels.
    fn cancel_squared_sines(&mut self, formulas: &[NodeId], rows: &mut [Polynomial]) -> Option<()> {
        let nodes = self.graph.reachable(formulas);
        for &sine in &nodes {
            let Node::Unary(Unary::Sin, angle) = self.graph.node(sine) else { continue };
            let cosine = self.graph.unary(Unary::Cos, angle);
            if nodes.binary_search(&cosine).is_err() {
                continue;
            }
            let (one, square) = (self.graph.float(1.0), self.graph.unary(Unary::Sqr, cosine));
            let square = self.graph.binary(Binary::Sub, one, square);
            let [sine, square] = self.expand(&[sine, square])?.try_into().ok()?;
            let factor = sine.weights.keys().next().map(|(_, factors)| factors[0]);
            let Some(factor) = factor.filter(|&factor| sine == Polynomial::factor(factor)) else {
                continue;
            };
            let has_square = |(_, own): &Monomial| own.windows(2).any(|pair| pair == [factor; 2]);
            for row in rows.iter_mut().filter(|row| row.weights.keys().any(has_square)) {
                Stop::poll(10 * row.weights.len());
                let mut powers = row.coefficients_of(factor);
                while powers.len() > 2 {
                    let lowered = self.expander.binary(Binary::Mul, powers.pop()?, square.clone());
                    let target = powers.iter_mut().nth_back(1)?;
                    *target = self.expander.binary(Binary::Add, std::mem::take(target), lowered);
                }
                let odd = self.expander.binary(
                    Binary::Mul,
                    powers.get(1).cloned().unwrap_or_default(),
                    sine.clone(),
                );
                *row = self.expander.binary(Binary::Add, powers.swap_remove(0), odd);
            }
        }
        Some(())
    }

    fn terms(&mut self, polynomial: &Polynomial, depth: usize) -> Option<Terms> {
        let mut terms = vec![(Vec::new(), Interval::from_rational(&polynomial.constant))];
        for ((_, factors), weight) in &polynomial.weights {
            let (mut own, mut weight) = (Vec::new(), Interval::from_rational(weight));
            for &factor in factors {
                match self.factor(factor, depth)? {
                    Factor::Index(index) => own.push(index),
                    Factor::Constant(constant) => weight *= constant,
                }
            }
            own.sort_unstable();
            terms.push((own, weight));
        }
        Some(terms)
    }

    fn factor(&mut self, factor: usize, depth: usize) -> Option<Factor> {
        if factor < self.variables {
            return Some(Factor::Index(factor));
        } else if let Some(&known) = self.known.get(&factor) {
            return Some(known);
        }
        // This also bounds the recursion.
        (depth + self.atoms.len() < MAX_ROWS).then_some(())?;
        let id = self.expander.build(self.graph, &Polynomial::factor(factor));
        let result = match (self.graph.fixed_value(id), self.graph.node(id)) {
            (Some(constant), _) => Factor::Constant(constant),
            (_, Node::Variable(index)) => Factor::Index(index as usize),
            (_, Node::Constant(_)) => return None,
            (_, Node::Unary(op, x)) => {
                let atom = Atom::Unary(op, self.operand(x, depth)?);
                self.push(atom)
            }
            (_, Node::Binary(op, a, b)) => {
                let atom = Atom::Binary(op, [self.operand(a, depth)?, self.operand(b, depth)?]);
                self.push(atom)
            }
        };
        self.known.insert(factor, result);
        Some(result)
    }

    fn operand(&mut self, id: NodeId, depth: usize) -> Option<Terms> {
        let polynomial = self.expand(&[id])?.pop()?;
        self.terms(&polynomial, depth + 1)
    }

    fn push(&mut self, atom: Atom<Terms>) -> Factor {
        self.atoms.push(atom);
        Factor::Index(self.variables + self.atoms.len() - 1)
    }
}
