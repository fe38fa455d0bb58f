//! Settling a box at a jump, one case at a time.

use crate::block::Block;
use crate::edges::Settled;
use crate::survey::Survey;
use infimum_cases::{Case, Jump};
use infimum_expr::{Node, NodeId, Tape};
use infimum_interval::{Binary, Interval, IntervalBox, Unary};

/// Each jump in a box multiplies the proofs by two or three.
const MAX_JUMPS: usize = 5;

impl Block {
    fn formulas(&self) -> Vec<NodeId> {
        [&self.equations[..], &self.inequalities].concat()
    }

    /// The jumps that touch `region`, operands first, each with its values there.
    fn jumps_in(&self, region: &[Interval]) -> Vec<(NodeId, Interval)> {
        if !self.graph.has_jumps() {
            return Vec::new();
        }
        let (formulas, graph) = (self.formulas(), &self.graph);
        let survey = Survey::new(graph, &formulas, region);
        let flaws = survey.flaws().filter(|&(id, _)| graph.node(id).is_jump());
        flaws.map(|(id, _)| (id, survey.value(id))).collect()
    }

    /// Whether a condition switches, or a `sign`, `floor` or `ceil` jumps, in `region` or on a face.
    #[doc(hidden)]
    pub fn straddles_jump(&self, region: &[Interval]) -> bool {
        !self.jumps_in(region).is_empty()
    }

    /// The roots of the block are those of the cases of any one jump, and no two cases share a point.
    /// So `region` is settled if it is in each case, and at most one of them has a root.
    pub(crate) fn by_cases(&self, region: &IntervalBox) -> Option<Settled> {
        let jumps = self.jumps_in(region);
        let &(node, values) = jumps.first().filter(|_| jumps.len() <= MAX_JUMPS)?;
        let tape = Tape::new(&self.graph, region.len(), &self.formulas());
        let is_first = |jump: &Jump| tape.instruction_nodes()[jump.instruction()] == node;
        let mut found = Settled::NoRoot;
        for case in Jump::all(&tape).into_iter().find(is_first)?.cases(values)? {
            let block = self.in_case(node, case);
            if block.excludes(region) {
                continue;
            }
            match (&found, block.settle(region).or_else(|| block.by_surplus(region))?) {
                (_, Settled::NoRoot) => {}
                // The other cases are only known to have no root in `region`.
                (Settled::NoRoot, Settled::Root(root)) if root.enclosure().is_subset(region) => {
                    found = Settled::Root(root);
                }
                _ => return None,
            }
        }
        Some(found)
    }

    /// The block whose roots are those of this one at which `jump` is in `case`.
    fn in_case(&self, jump: NodeId, case: Case) -> Self {
        let Node::Unary(_, operand) = self.graph.node(jump) else { return self.compact() };
        // A guard keeps a tested formula from being negative, which the case may imply.
        let is_nonnegative = |id: NodeId| match self.graph.node(id) {
            Node::Unary(Unary::Neg, x) if x == operand => case.operands().hi() <= 0.0,
            _ => id == operand && case.operands().lo() >= 0.0,
        };
        let mut tested = None;
        let mut block = self.rewritten(&mut |graph, id, node| match (self.graph.node(id), node) {
            (_, Node::Unary(_, copy)) if id == jump => {
                tested = Some(copy);
                Some(graph.float(case.value()))
            }
            (Node::Binary(Binary::Max, zero, x), Node::Binary(_, _, copy)) => {
                (self.graph.as_float(zero) == Some(0.0) && is_nonnegative(x)).then_some(copy)
            }
            _ => None,
        });
        let (tested, graph) = (tested.expect("the formulas have this jump"), &mut block.graph);
        if case.operands() == Interval::ZERO {
            block.equations.push(tested);
            block.constants = Self::interval_constants(graph, &block.equations);
            return block;
        }
        for (limit, is_lower) in case.limits().into_iter().zip([true, false]) {
            let Some((level, is_strict)) = limit else { continue };
            let level = graph.float(level);
            let [small, large] = if is_lower { [level, tested] } else { [tested, level] };
            block.inequalities.push(graph.binary(Binary::Sub, small, large));
            block.strict.push(is_strict);
        }
        block
    }
}
