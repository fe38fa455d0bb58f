//! Formulas flattened into a list of instructions.

use crate::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Regularity, Unary};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The index of a value: first the variables, then the constants, then one for each instruction.
pub type Slot = u32;

/// One operation on earlier slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// An operation of one argument.
    Unary(Unary, Slot),
    /// An operation of two arguments.
    Binary(Binary, Slot, Slot),
}

impl Instruction {
    /// What holds for the operation whatever its arguments are.
    pub fn global_regularity(self) -> Regularity {
        match self {
            Self::Unary(op, _) => op.global_regularity(),
            Self::Binary(op, ..) => op.global_regularity(),
        }
    }
}

/// Some formulas of a graph as straight-line code. Cloning shares the code.
///
/// The instructions of each output come before those that only later outputs need, so a value
/// can be had first and its gradient later, from the same storage.
#[derive(Clone, Debug)]
pub struct Tape(Arc<Code>);

#[derive(Debug, Default)]
struct Code {
    variables: usize,
    constants: Vec<Interval>,
    instructions: Vec<Instruction>,
    /// The node of each constant and instruction.
    nodes: Vec<NodeId>,
    outputs: Vec<Slot>,
    /// How many instructions the first `k` outputs need, for each `k`.
    prefixes: Vec<u32>,
    /// The instructions that are not smooth everywhere.
    irregular: Vec<u32>,
    /// How many leading outputs use only constants that are proved defined.
    outputs_with_defined_constants: usize,
}

impl Tape {
    /// Compiles `outputs` as functions of `variables` variables.
    ///
    /// Panics if a variable of a higher index occurs.
    pub fn new(graph: &Graph, variables: usize, outputs: &[NodeId]) -> Self {
        let mut code = Code { variables, prefixes: vec![0], ..Code::default() };
        let mut slots: FxHashMap<NodeId, Slot> = FxHashMap::default();
        let mut operations: Vec<NodeId> = Vec::new();
        let mut constants_defined = true;
        let mut stack: Vec<(NodeId, bool)> = Vec::new();
        for &output in outputs {
            stack.push((output, false));
            while let Some((id, operands_done)) = stack.pop() {
                Stop::poll(4);
                if operands_done {
                    operations.push(id);
                } else if let std::collections::hash_map::Entry::Vacant(entry) = slots.entry(id) {
                    let slot = entry.insert(0);
                    if let Some(value) = graph.fixed_value(id) {
                        *slot = (variables + code.constants.len()) as Slot;
                        code.constants.push(value);
                        code.nodes.push(id);
                        constants_defined &= graph.is_total(id);
                    } else if let Node::Variable(index) = graph.node(id) {
                        assert!((index as usize) < variables, "variable {index} is not declared");
                        *slot = index;
                    } else {
                        stack.push((id, true));
                        stack.extend(graph.node(id).operands().rev().map(|x| (x, false)));
                    }
                }
            }
            code.prefixes.push(operations.len() as u32);
            code.outputs_with_defined_constants += usize::from(constants_defined);
        }
        for (index, id) in operations.into_iter().enumerate() {
            Stop::poll(8);
            let instruction = match graph.node(id) {
                Node::Unary(op, x) => Instruction::Unary(op, slots[&x]),
                Node::Binary(op, a, b) => Instruction::Binary(op, slots[&a], slots[&b]),
                Node::Variable(_) | Node::Constant(_) => unreachable!("leaves got slots above"),
            };
            if instruction.global_regularity() < Regularity::Smooth {
                code.irregular.push(index as u32);
            }
            slots.insert(id, (variables + code.nodes.len()) as Slot);
            code.instructions.push(instruction);
            code.nodes.push(id);
        }
        code.outputs = outputs.iter().map(|id| slots[id]).collect();
        Self(Arc::new(code))
    }

    /// How many variables there are. They take the first slots.
    #[inline]
    pub fn variables(&self) -> usize {
        self.0.variables
    }

    /// Enclosures of the constants, which take the slots after the variables.
    #[inline]
    pub fn constants(&self) -> &[Interval] {
        &self.0.constants
    }

    /// The graph's node for each constant, from which to read it at another precision.
    pub fn constant_nodes(&self) -> &[NodeId] {
        &self.0.nodes[..self.0.constants.len()]
    }

    /// The graph's node for each instruction.
    pub fn instruction_nodes(&self) -> &[NodeId] {
        &self.0.nodes[self.0.constants.len()..]
    }

    /// The slot that instruction 0 writes. Each later instruction writes the next.
    #[inline]
    pub fn first_result(&self) -> usize {
        self.0.variables + self.0.constants.len()
    }

    /// How many slots there are.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.first_result() + self.0.instructions.len()
    }

    /// All instructions, in the order they run.
    #[inline]
    pub fn instructions(&self) -> &[Instruction] {
        &self.0.instructions
    }

    /// The slot of each output.
    #[inline]
    pub fn outputs(&self) -> &[Slot] {
        &self.0.outputs
    }

    /// How many leading instructions the first `outputs` outputs need.
    #[inline]
    pub fn prefix(&self, outputs: usize) -> usize {
        self.0.prefixes[outputs] as usize
    }

    /// The indices of the instructions that are not smooth everywhere, in increasing order.
    #[inline]
    pub fn irregular_instructions(&self) -> &[u32] {
        &self.0.irregular
    }

    /// Whether every constant in the first `outputs` outputs is proved to have a value.
    #[inline]
    pub fn constants_are_defined(&self, outputs: usize) -> bool {
        outputs <= self.0.outputs_with_defined_constants
    }
}
