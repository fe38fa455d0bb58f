//! One part of the sum, and the boxes of its variables on which a minimizer may lie.

use super::tree::{Bag, MAX_ARITY};
use infimum_autodiff::gradient;
use infimum_expr::{Graph, NodeId, Tape};
use infimum_search::effort::tape_cost;

/// The most numbers in a row's record.
pub(super) const MAX_STRIDE: usize = (1 << MAX_ARITY) + 1;

/// No stored bound is greater, so that no sum of them overflows upward.
pub(super) const HUGE: f64 = 1e290;

/// The two ends of one side of a box.
pub(super) type Side = [f64; 2];

/// One bit for each variable of a link.
pub(super) type Places = u8;

/// A box in the variables of one link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// Bounds the whole cost from below over the box; infinite once the row is dropped.
    pub total: f64,
    /// What cutting the box is likely to add to the link's own bound, and the sides to cut.
    pub own_gain: f64,
    pub own_sides: Places,
    /// The same for the total.
    pub gain: f64,
    pub sides: Places,
    /// Whether the link's cost is proved defined on the whole box.
    pub is_defined: bool,
    /// Whether `own_gain` comes from derivatives, and not from the whole range of the cost.
    pub has_model: bool,
}

impl Row {
    pub const UNKNOWN: Self = Self {
        total: f64::NEG_INFINITY,
        own_gain: 0.0,
        own_sides: 0,
        gain: 0.0,
        sides: 0,
        is_defined: false,
        has_model: false,
    };

    pub fn is_live(&self) -> bool {
        self.total < f64::INFINITY
    }
}

/// How the rows of a link meet a [`Joint`](super::joint::Joint).
pub(super) struct Port {
    /// The joint, which has the place of the link below it: in their branch, or for the root in the tree.
    pub joint: usize,
    /// The places of the shared variables among the link's, as a list and as bits.
    pub places: Vec<usize>,
    pub mask: Places,
    /// For each place in a row's record, the place in a message.
    pub slots: [u8; MAX_STRIDE],
    /// For each row, the cell that has the same sides.
    pub cells: Vec<u32>,
}

impl Port {
    fn new(joint: usize, variables: &[usize], others: &[usize]) -> Self {
        let is_shared = |&place: &usize| others.contains(&variables[place]);
        let places: Vec<usize> = (0..variables.len()).filter(is_shared).collect();
        let slots = std::array::from_fn(|slot| match slot < 1 << variables.len() {
            true => places.iter().rev().fold(0, |bits, at| bits << 1 | (slot >> at & 1) as u8),
            false => 1 << places.len(),
        });
        let mask = places.iter().map(|place| 1 << place).sum();
        Self { joint, places, mask, slots, cells: vec![0] }
    }
}

/// Where a link stands after a sweep.
#[derive(Clone, Copy, Default)]
pub(super) struct Front {
    /// The least total, and what cutting its row would gain.
    pub least: f64,
    pub gain: f64,
    /// How many rows are live.
    pub live: usize,
    /// Their widest side, as a share of its variable's scale.
    pub width: f64,
}

/// The rows of one [`Bag`]. Every global minimizer lies in the box of a live row.
///
/// Each row has a record of `2^arity + 1` numbers:
/// - one for each corner of its box, where bit `i` means the upper end of side `i`. Their
///   multilinear interpolant is below the link's cost. On an unbounded box they are all equal;
/// - the floor, a constant below the cost.
pub(super) struct Link {
    pub variables: Vec<usize>,
    /// The port to the parent, then those to the children.
    pub ports: Vec<Port>,
    /// The cost, its gradient, and the diagonal of its Hessian.
    pub tape: Tape,
    /// The variables that occur in the cost.
    pub used: usize,
    /// The work of bounding one batch of rows.
    pub work: u64,
    pub rows: Vec<Row>,
    pub sides: Vec<Side>,
    pub records: Vec<f64>,
    /// How many of the last rows wait to be bounded.
    pub due: usize,
    /// What the last sweep found.
    pub front: Front,
}

impl Link {
    /// The links of `bags`, each with one row for the `domain`, about which nothing is known.
    pub fn all(graph: &Graph, bags: &[Bag], domain: &[Side]) -> Vec<Self> {
        let mut links: Vec<Self> = bags.iter().map(|bag| Self::new(graph, bag, domain)).collect();
        for (index, bag) in bags.iter().enumerate() {
            let above = bag.parent.map_or(&[][..], |parent| &bags[parent].variables);
            links[index].ports.insert(0, Port::new(index, &bag.variables, above));
            if let Some(parent) = bag.parent {
                links[parent].ports.push(Port::new(index, above, &bag.variables));
            }
        }
        links
    }

    fn new(source: &Graph, bag: &Bag, domain: &[Side]) -> Self {
        let arity = bag.variables.len();
        let mut graph = Graph::new();
        let cost = graph.import(source, &[bag.cost], |graph, variable| {
            graph.variable(bag.variables.partition_point(|&other| other < variable))
        })[0];
        let used: usize = graph.variables_of(&[cost]).iter().map(|place| 1 << place).sum();
        let mut outputs: Vec<NodeId> = vec![graph.float(0.0); 1 + 2 * arity];
        outputs[0] = cost;
        for (place, partial) in gradient(&mut graph, cost) {
            outputs[1 + place] = partial;
            let second = gradient(&mut graph, partial).into_iter().find(|&(by, _)| by == place);
            second.into_iter().for_each(|(_, second)| outputs[1 + arity + place] = second);
        }
        let tape = Tape::new(&graph, arity, &outputs);
        let corners_work = (tape_cost(&Tape::new(&graph, arity, &[cost])) + 8) << used.count_ones();
        Self {
            variables: bag.variables.clone(),
            ports: Vec::new(),
            used,
            work: tape_cost(&tape) + corners_work + 40 * arity as u64,
            tape,
            rows: vec![Row::UNKNOWN],
            sides: bag.variables.iter().map(|&variable| domain[variable]).collect(),
            records: vec![f64::NEG_INFINITY; (1 << arity) + 1],
            due: 1,
            front: Front::default(),
        }
    }

    pub fn arity(&self) -> usize {
        self.variables.len()
    }

    /// How many corners a box has. This is also the floor's place in a record.
    pub fn corners(&self) -> usize {
        1 << self.arity()
    }

    /// How many numbers a record has.
    pub fn stride(&self) -> usize {
        self.corners() + 1
    }

    pub fn sides_of(&self, row: usize) -> &[Side] {
        &self.sides[row * self.arity()..][..self.arity()]
    }

    /// The memory of one row.
    pub fn row_bytes(&self) -> usize {
        size_of::<Row>()
            + (self.stride() + 2 * self.arity()) * size_of::<f64>()
            + self.ports.len() * size_of::<u32>()
    }

    pub fn live_rows(&self) -> impl Iterator<Item = (&Row, &[Side])> + Clone {
        self.rows.iter().zip(self.sides.chunks_exact(self.arity())).filter(|(row, _)| row.is_live())
    }
}

/// The least of some numbers, passing over NaN.
#[inline(always)]
pub(super) fn least(numbers: &[f64]) -> f64 {
    numbers.iter().fold(f64::INFINITY, |least, &x| if x < least { x } else { least })
}
