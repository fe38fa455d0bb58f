//! The recipe for the Taylor coefficients of a system's polynomials, at any centre.

use super::columns::Columns;
use super::polynomials::{Atom, MAX_ROWS, Polynomials, Terms};
use infimum_expr::{Graph, NodeId, Stop};
use infimum_interval::Interval;
use rustc_hash::FxHashMap;

/// With more of either, a dense program costs more than the boxes that it saves.
const MAX_MONOMIALS: usize = 1_500;
const MAX_PRODUCTS: usize = 100_000;
/// Up to this degree the binomial coefficients are exact, and the bound on underflow holds.
const MAX_DEGREE: usize = 24;

/// A product of factors.
#[derive(Clone, Debug)]
pub(super) struct Monomial {
    /// Sorted, and repeated for powers.
    pub factors: Vec<usize>,
    /// The monomial without the last factor. It comes earlier.
    pub parent: usize,
    /// Whether each power in it is even.
    pub is_square: bool,
}

/// One summand of a Taylor coefficient.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    /// The monomial whose coefficient it adds to.
    pub target: u32,
    /// The monomial that is taken at the centre.
    pub rest: u32,
    pub weight: f64,
}

/// A polynomial.
#[derive(Clone, Debug, Default)]
pub(super) struct Expanded {
    /// Monomials with their weights.
    pub terms: Vec<(usize, Interval)>,
    /// For the midpoints of the weights.
    pub products: Vec<Product>,
}

/// Constraints, multiplied out for a [`PolytopeHull`](crate::PolytopeHull).
#[derive(Clone, Debug, Default)]
pub struct Expansion {
    /// The variable of each of the first factors: the unknowns, then the others that occur.
    pub(super) inputs: Vec<usize>,
    pub(super) unknowns: usize,
    pub(super) atoms: Vec<Atom<Expanded>>,
    /// The number 1, each factor, and then the products.
    pub(super) monomials: Vec<Monomial>,
    pub(super) equations: Vec<Expanded>,
    pub(super) inequalities: Vec<Expanded>,
    pub(super) columns: Columns,
    pub(super) degree: usize,
    /// How many terms and products there are in all.
    pub(super) terms: usize,
    pub(super) products: usize,
}

type Indices = FxHashMap<Vec<usize>, usize>;

impl Expansion {
    /// Multiplies out `equations = 0` and `inequalities ≤ 0`, to narrow the variables that are
    /// `unknowns`. `None` if the result is too large, or takes more than `budget` work.
    pub fn new(
        source: &Graph,
        unknowns: &[usize],
        equations: &[NodeId],
        inequalities: &[NodeId],
        budget: u64,
    ) -> Option<Self> {
        let bodies = [equations, inequalities].concat();
        (unknowns.len().max(bodies.len()) <= MAX_ROWS).then_some(())?;
        let others = source.variables_of(&bodies).into_iter().filter(|i| !unknowns.contains(i));
        let inputs: Vec<usize> = unknowns.iter().copied().chain(others).collect();
        let places: FxHashMap<usize, usize> = inputs.iter().copied().zip(0..).collect();
        let mut graph = Graph::new();
        let bodies = graph.import(source, &bodies, |graph, i| graph.variable(places[&i]));
        let Polynomials { rows, atoms } =
            Polynomials::of(&mut graph, inputs.len(), &bodies, budget)?;

        let (factors, indices) = (inputs.len() + atoms.len(), &mut Indices::default());
        let mut expansion = Self { inputs, unknowns: unknowns.len(), ..Self::default() };
        expansion.index(&[], indices)?;
        (0..factors).try_for_each(|factor| expansion.index(&[factor], indices).map(drop))?;
        for atom in &atoms {
            let atom = match atom {
                Atom::Unary(op, x) => Atom::Unary(*op, expansion.expand(x, indices)?),
                Atom::Binary(op, [a, b]) => Atom::Binary(
                    *op,
                    [expansion.expand(a, indices)?, expansion.expand(b, indices)?],
                ),
            };
            expansion.atoms.push(atom);
        }
        expansion.equations =
            rows.iter().map(|row| expansion.expand(row, indices)).collect::<Option<_>>()?;
        expansion.inequalities = expansion.equations.split_off(equations.len());
        let constraints =
            expansion.equations.iter().chain(&expansion.inequalities).map(std::slice::from_ref);
        let rows = constraints.chain(expansion.atoms.iter().map(Atom::operands));
        let products = rows.map(|row| {
            row.iter()
                .flat_map(|x| &x.products)
                .map(|x| (x.target as usize, (x.rest == 0 && row.len() == 1).then_some(x.weight)))
        });
        expansion.columns = Columns::new(expansion.monomials.len(), 1 + factors, products);
        Some(expansion)
    }

    fn index(&mut self, factors: &[usize], indices: &mut Indices) -> Option<usize> {
        if let Some(&index) = indices.get(factors) {
            return Some(index);
        }
        (self.monomials.len() < MAX_MONOMIALS && factors.len() <= MAX_DEGREE).then_some(())?;
        let parent = factors.split_last().map_or(Some(0), |(_, rest)| self.index(rest, indices))?;
        let is_square = factors.chunk_by(usize::eq).all(|run| run.len() % 2 == 0);
        self.degree = self.degree.max(factors.len());
        self.monomials.push(Monomial { factors: factors.to_vec(), parent, is_square });
        indices.insert(factors.to_vec(), self.monomials.len() - 1);
        Some(self.monomials.len() - 1)
    }

    /// Applies `(c + d)ᵏ = Σ C(k, i) cᵏ⁻ⁱ dⁱ` to each power in each term.
    fn expand(&mut self, terms: &Terms, indices: &mut Indices) -> Option<Expanded> {
        let mut expanded = Expanded::default();
        for (factors, weight) in terms {
            (weight.is_bounded() && !weight.is_empty()).then_some(())?;
            expanded.terms.push((self.index(factors, indices)?, *weight));
            // The factors that are taken as `d`, those taken as `c`, and in how many ways.
            let mut parts: Vec<(Vec<usize>, Vec<usize>, f64)> = vec![(Vec::new(), Vec::new(), 1.0)];
            for run in factors.chunk_by(usize::eq) {
                (parts.len() <= MAX_MONOMIALS).then_some(())?;
                let (mut longer, mut binomial) = (Vec::new(), 1.0);
                for i in 0..=run.len() {
                    longer.extend(parts.iter().map(|(target, rest, count)| {
                        ([target, &run[..i]].concat(), [rest, &run[i..]].concat(), count * binomial)
                    }));
                    binomial = binomial * (run.len() - i) as f64 / (i + 1) as f64;
                }
                parts = longer;
            }
            Stop::poll(10 * parts.len());
            (self.terms, self.products) = (self.terms + 1, self.products + parts.len());
            (self.products <= MAX_PRODUCTS).then_some(())?;
            for (target, rest, count) in parts {
                let (target, rest) = (self.index(&target, indices)?, self.index(&rest, indices)?);
                let weight = count * weight.mid();
                expanded.products.push(Product {
                    target: target as u32,
                    rest: rest as u32,
                    weight,
                });
            }
        }
        Some(expanded)
    }
}
