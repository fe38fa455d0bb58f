//! The operations that the tracer recorded, as Rust values.

use crate::function::Function;
use crate::worker::refusal;
use infimum::Interval;
use infimum::expr::{Constant, Stop};
use infimum::interval::Comparison;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

/// Reading this many operations takes a few milliseconds.
const SIGNAL_PERIOD: usize = 1 << 14;

/// One step of a formula. Its operands are the positions of earlier ones.
pub enum Operation {
    Variable(usize),
    /// A float, which may have been rounded from what the user meant.
    Float(f64),
    Exact(Box<Constant>),
    /// A function of one number has its operand twice.
    Apply(Function, [usize; 2]),
    Compare(Comparison, [usize; 2]),
    And([usize; 2]),
    Or([usize; 2]),
    Not(usize),
    If([usize; 3]),
    /// No output depends on it.
    Unused,
}

impl Operation {
    fn read(node: &Bound<'_, PyTuple>) -> PyResult<Self> {
        let name = node.get_item(0)?;
        let name = name.cast::<PyString>()?.to_str()?;
        let index = |at: usize| node.get_item(at)?.extract::<usize>();
        let float = |at: usize| node.get_item(at)?.extract::<f64>();
        let pair = || PyResult::Ok([index(1)?, index(2)?]);
        let exact = |constant| Self::Exact(Box::new(constant));
        Ok(match name {
            "variable" => Self::Variable(index(1)?),
            "float" => Self::Float(float(1)?),
            "rational" => exact(Constant::Rational(node.get_item(1)?.extract()?)),
            "pi" => exact(Constant::Pi),
            "range" => exact(Constant::Range(Interval::new(float(1)?, float(2)?))),
            "<" => Self::Compare(Comparison::Less, pair()?),
            "<=" => Self::Compare(Comparison::AtMost, pair()?),
            "==" => Self::Compare(Comparison::Equal, pair()?),
            "and" => Self::And(pair()?),
            "or" => Self::Or(pair()?),
            "not" => Self::Not(index(1)?),
            "if" => Self::If([index(1)?, index(2)?, index(3)?]),
            _ => match Function::named(name) {
                Some(function) if function.takes_two() => Self::Apply(function, pair()?),
                Some(function) => Self::Apply(function, [index(1)?; 2]),
                None => return Err(refusal(format!("a formula has the unknown operation {name}"))),
            },
        })
    }

    pub fn operands(&self) -> &[usize] {
        match self {
            Self::Apply(function, both) if !function.takes_two() => &both[..1],
            Self::Apply(_, both) | Self::Compare(_, both) | Self::And(both) | Self::Or(both) => {
                both
            }
            Self::Not(one) => std::slice::from_ref(one),
            Self::If(all) => all,
            Self::Variable(_) | Self::Float(_) | Self::Exact(_) | Self::Unused => &[],
        }
    }
}

/// Reads those of `nodes` that `outputs` depend on.
pub fn read(
    nodes: &Bound<'_, PyList>,
    outputs: impl IntoIterator<Item = usize>,
) -> PyResult<Vec<Operation>> {
    let mut is_used = vec![false; nodes.len()];
    let mut operations: Vec<Operation> = is_used.iter().map(|_| Operation::Unused).collect();
    let mark = |earlier: &mut [bool], at: usize| {
        let flag = earlier.get_mut(at).ok_or_else(|| refusal("a formula uses a missing value"))?;
        *flag = true;
        PyResult::Ok(())
    };
    outputs.into_iter().try_for_each(|at| mark(&mut is_used, at))?;
    for at in (0..operations.len()).rev() {
        if at % SIGNAL_PERIOD == 0 {
            nodes.py().check_signals()?;
        }
        if is_used[at] {
            operations[at] = Operation::read(nodes.get_item(at)?.cast()?)?;
            let operands = operations[at].operands();
            operands.iter().try_for_each(|&operand| mark(&mut is_used[..at], operand))?;
        }
    }
    Ok(operations)
}

/// Whether each operation is one of `roots`, or goes into one.
pub fn reached(operations: &[Operation], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut is_reached = vec![false; operations.len()];
    roots.into_iter().for_each(|at| is_reached[at] = true);
    for (at, operation) in operations.iter().enumerate().rev() {
        Stop::poll(1);
        if is_reached[at] {
            operation.operands().iter().for_each(|&operand| is_reached[operand] = true);
        }
    }
    is_reached
}
