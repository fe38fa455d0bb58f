//! The binary variables that pick a segment of each set, and their constraints.

use crate::OrderedSet;
use crate::capacity::{Capacity, capacities};
use infimum_expr::{NodeId, Problem, ProblemError, Relation};
use infimum_interval::Binary;

/// A capacity is raised by this factor, so that its rows are not active beside the constraint that
/// it comes from. That cost no time on piecewise-linear models.
const MARGIN: f64 = 1.0 + 1.0 / 1024.0;

/// How the binary variables of a set name its segment.
///
/// With a capacity, the Gray code closed models of 200 breakpoints 3 to 5 times as fast as one
/// variable for each segment. Without one it left sets of 64 members open that the other closed.
#[derive(Clone, Copy, Debug)]
enum Code {
    /// The bits of its Gray code (Vielma and Nemhauser 2011).
    Gray,
    /// Its own variable is 1, and the others are 0.
    Unary,
}

impl Code {
    fn length(self, segments: usize) -> usize {
        match self {
            Self::Gray => segments.next_power_of_two().ilog2() as usize,
            Self::Unary => segments,
        }
    }

    fn digit(self, segment: usize, place: usize) -> bool {
        match self {
            Self::Gray => (segment ^ segment >> 1) >> place & 1 == 1,
            Self::Unary => segment == place,
        }
    }
}

/// The binary variables that enforce special ordered sets in a problem.
///
/// A point obeys the sets exactly if some values of them meet their constraints. Where more
/// members are 0 than must be, several values do.
#[derive(Clone, Debug)]
pub struct Switches {
    stated: Problem,
    sets: Vec<(OrderedSet, Code)>,
}

impl Switches {
    /// Appends variables and constraints to `problem` that enforce `sets`, and a note that says so.
    /// The variables of the second set are named `sos(2).switch(1)` and so on.
    pub fn add_to(problem: &mut Problem, sets: Vec<OrderedSet>) -> Result<Self, ProblemError> {
        let count = problem.variables().len();
        if let Some(&member) = sets.iter().flat_map(|set| &set.members).find(|&&x| x >= count) {
            return Err(ProblemError::UndeclaredVariable(member));
        }
        let mut switches = Self { stated: problem.clone(), sets: Vec::new() };
        let capacities = capacities(problem, &sets);
        let numbered = (1..).zip(sets.into_iter().zip(capacities));
        for (number, (set, capacity)) in numbered.filter(|(_, (set, _))| set.segments() > 1) {
            let code = if capacity.is_some() { Code::Gray } else { Code::Unary };
            let declare =
                |place| binary_variable(problem, format!("sos({number}).switch({place})"));
            let digits: Vec<NodeId> =
                (1..=code.length(set.segments())).map(declare).collect::<Result<_, _>>()?;
            match capacity {
                Some(capacity) => share_capacity(problem, &set, &capacity, &digits),
                None => multiply_by_switches(problem, &set, &digits),
            }
            switches.sets.push((set, code));
        }
        if !switches.sets.is_empty() {
            problem.add_note(
                "the variables `sos(…).switch(…)` are added to pick the members of each special \
                 ordered set that may differ from 0; boxes that differ only in them are one answer"
                    .into(),
            );
        }
        Ok(switches)
    }

    /// The problem as it was without them.
    pub fn stated(&self) -> &Problem {
        &self.stated
    }

    /// A `point` of the stated problem, followed by the values that suit it best. A point of any
    /// other length is returned as it is.
    pub fn complete(&self, point: &[f64]) -> Vec<f64> {
        let mut whole = point.to_vec();
        for (set, code) in self.sets.iter().filter(|_| point.len() == self.stated.variables().len())
        {
            let (segment, length) = (set.segment_at(point), code.length(set.segments()));
            whole.extend((0..length).map(|place| f64::from(code.digit(segment, place))));
        }
        whole
    }
}

fn binary_variable(problem: &mut Problem, name: String) -> Result<NodeId, ProblemError> {
    let [zero, one] = [0.0, 1.0].map(|bound| Some(problem.graph_mut().float(bound)));
    let variable = problem.add_variable(name, zero, one)?;
    problem.set_integer(problem.variables().len() - 1);
    Ok(variable)
}

/// For each bit and each of its values, the members whose segments all have that value get the
/// capacity if the bit has it too, and otherwise nothing.
///
/// The codes of neighbouring segments differ in one bit, so a member gets nothing unless the bits
/// are the code of one of its segments. As no member is negative, nothing means 0 for each.
fn share_capacity(problem: &mut Problem, set: &OrderedSet, capacity: &Capacity, bits: &[NodeId]) {
    let graph = problem.graph_mut();
    let (one, total) = (graph.float(1.0), graph.float(MARGIN * capacity.total));
    let term = |(&member, &weight): (&usize, &f64)| {
        let (weight, member) = (graph.float(weight), graph.variable(member));
        graph.binary(Binary::Mul, weight, member)
    };
    let terms: Vec<NodeId> = set.members.iter().zip(&capacity.weights).map(term).collect();
    for (place, &bit) in bits.iter().enumerate() {
        for value in [true, false] {
            let needs = |&position: &usize| {
                set.segments_of(position).all(|segment| Code::Gray.digit(segment, place) == value)
            };
            let graph = problem.graph_mut();
            let used = graph.sum((0..terms.len()).filter(needs).map(|position| terms[position]));
            let is_on = if value { bit } else { graph.binary(Binary::Sub, one, bit) };
            let allowed = graph.binary(Binary::Mul, total, is_on);
            let body = graph.binary(Binary::Sub, used, allowed);
            problem.add_constraint(body, Relation::AtMost);
            if capacity.source == Relation::Equal {
                problem.mark_from_equality(problem.constraints().len() - 1);
            }
        }
    }
}

/// One switch is on, and each member times 1 less the switches of its segments is 0. That needs
/// no bounds, and the relaxation of a product uses those that it finds.
fn multiply_by_switches(problem: &mut Problem, set: &OrderedSet, switches: &[NodeId]) {
    let one_less = |problem: &mut Problem, switches: &[NodeId]| {
        let graph = problem.graph_mut();
        let (one, sum) = (graph.float(1.0), graph.sum(switches.iter().copied()));
        graph.binary(Binary::Sub, one, sum)
    };
    let unused = one_less(problem, switches);
    problem.add_constraint(unused, Relation::Equal);
    for (position, &member) in set.members.iter().enumerate() {
        let own = &switches[set.segments_of(position)];
        if own.len() < switches.len() {
            let is_off = one_less(problem, own);
            let graph = problem.graph_mut();
            let member = graph.variable(member);
            let body = graph.binary(Binary::Mul, member, is_off);
            problem.add_constraint(body, Relation::Equal);
        }
    }
}
