//! The formulas as sums of terms, each with the logarithm of its size as a linear form.

use crate::form::{Column, Form};
use crate::slope::Slope;
use infimum_expr::analysis::{Combination, Sum};
use infimum_expr::{Graph, Instruction, NodeId, Stop, Tape};
use infimum_interval::{Binary, Interval, Number, Unary};
use rustc_hash::FxHashMap;

/// A longer product counts as one factor, so that the forms take linear time.
const MAX_ENTRIES: usize = 32;

/// `constant + Σ weight * slot ≤ 0`.
#[derive(Clone, Debug)]
pub(crate) struct Inequality {
    pub constant: Interval,
    pub terms: Vec<(Interval, usize)>,
}

/// What holds at each point where all the outputs of `tape` are defined.
#[derive(Debug)]
pub(crate) struct Model {
    pub tape: Tape,
    /// `ln |slot|`. The slot is 0 just if one of the form's atoms is. A sum that nothing multiplies
    /// has no form.
    pub forms: Vec<Option<Form>>,
    /// The outermost come first.
    pub inequalities: Vec<Inequality>,
    /// Each slot that is a logarithm, and its operand.
    pub logarithms: Vec<(usize, usize)>,
    /// The slots that have a [`Column::Value`], in order.
    pub exponents: Vec<usize>,
    /// The slots that some operation needs to differ from 0.
    pub divisors: Vec<usize>,
    /// The functions that vanish with their operands.
    pub slopes: Vec<Slope>,
}

/// For each node up to the last of `nodes`, whether it is an operand of something that is no sum.
pub(crate) fn factors_among(graph: &Graph, nodes: &[NodeId]) -> Vec<bool> {
    let mut is_factor = vec![false; graph.node_count()];
    for &id in nodes.iter().filter(|&&id| !Sum::is_linear(graph, id)) {
        graph.node(id).operands().for_each(|operand| is_factor[operand.index()] = true);
    }
    is_factor
}

impl Model {
    /// The model of `outputs`, of which the first `conditions` are only compared with numbers.
    pub fn new(graph: &Graph, variables: usize, outputs: &[NodeId], conditions: usize) -> Self {
        let tape = Tape::new(graph, variables, outputs);
        let mut is_factor = factors_among(graph, tape.instruction_nodes());
        outputs[conditions..].iter().for_each(|id| is_factor[id.index()] = true);
        let atom = |slot: usize| Some(Form::column(Column::Log(slot)));
        let constant = |(slot, x): (usize, &Interval)| {
            Some(x.abs().ln()).filter(|log| log.is_bounded()).map(Form::constant).or(atom(slot))
        };
        let constants = (variables..).zip(tape.constants()).map(constant);
        let forms = (0..variables).map(atom).chain(constants).collect();
        let (inequalities, logarithms, exponents, divisors, slopes) = Default::default();
        let mut model = Self {
            tape: tape.clone(),
            forms,
            inequalities,
            logarithms,
            exponents,
            divisors,
            slopes,
        };
        let mut slots: FxHashMap<NodeId, usize> = FxHashMap::default();
        for (&id, &instruction) in tape.instruction_nodes().iter().zip(tape.instructions()) {
            Stop::poll(100);
            let slot = model.forms.len();
            let operands = match instruction {
                Instruction::Unary(_, x) => [x, x],
                Instruction::Binary(_, a, b) => [a, b],
            };
            slots.extend(graph.node(id).operands().zip(operands.map(|x| x as usize)));
            let opened = |id: NodeId| {
                let sum: Combination = Combination::of(graph, id)?;
                let terms = sum.terms.iter().map(|(weight, term)| (*weight, slots[term]));
                Some(Inequality { constant: sum.constant, terms: terms.collect() })
            };
            let form = match Sum::is_linear(graph, id) {
                true if !is_factor[id.index()] && !outputs.contains(&id) => None,
                true => match opened(id).and_then(|sum| model.add_sum(slot, sum)) {
                    None => atom(slot).filter(|_| is_factor[id.index()]),
                    multiple => multiple,
                },
                false => {
                    let exponent = || opened(graph.node(id).operands().next_back()?);
                    let form = model.add_operation(slot, instruction, exponent);
                    form.filter(|form| form.entries.len() <= MAX_ENTRIES).or(atom(slot))
                }
            };
            if form.is_some() {
                model.slopes.extend(Slope::of(graph, id, slot, &slots));
            }
            model.forms.push(form);
        }
        model.inequalities.reverse();
        model.exponents.sort_unstable();
        model.exponents.dedup();
        model
    }

    /// Notes that `slot` is this `sum`. Returns its form if it is just a multiple.
    fn add_sum(&mut self, slot: usize, mut sum: Inequality) -> Option<Form> {
        if let ([(weight, term)], true) = (&sum.terms[..], sum.constant == Interval::ZERO)
            && weight.abs().ln().is_bounded()
        {
            return Some(self.forms[*term].clone()?.shifted(weight.abs().ln()));
        }
        sum.terms.push((-Interval::ONE, slot));
        self.add_equation(sum);
        None
    }

    fn add_equation(&mut self, sum: Inequality) {
        let terms = sum.terms.iter().map(|&(weight, slot)| (-weight, slot)).collect();
        self.inequalities.extend([Inequality { constant: -sum.constant, terms }, sum]);
    }

    /// Notes what an operation that is no sum implies. Returns its form unless it is an atom.
    fn add_operation(
        &mut self,
        slot: usize,
        instruction: Instruction,
        exponent: impl FnOnce() -> Option<Inequality>,
    ) -> Option<Form> {
        let (tape, one) = (self.tape.clone(), Interval::ONE);
        let fixed = |x: usize| tape.constants().get(x.checked_sub(tape.variables())?).copied();
        match instruction {
            Instruction::Unary(op, x) => {
                let x = x as usize;
                if matches!(op, Unary::Ln | Unary::Recip | Unary::Powi(..0)) {
                    self.divisors.push(x);
                }
                match op {
                    Unary::Abs => return self.power(x, one),
                    Unary::Sqr => return self.power(x, one + one),
                    Unary::Sqrt => return self.power(x, one * 0.5),
                    Unary::Recip => return self.power(x, -one),
                    Unary::Powi(n) => return self.power(x, f64::from(n).into()),
                    Unary::Exp => return self.exponential(one, exponent()?),
                    Unary::Ln => {
                        self.logarithms.push((slot, x));
                        self.exponents.push(slot);
                    }
                    Unary::Floor | Unary::Ceil => self.add_equation(Inequality {
                        constant: Interval::new(-1.0, 1.0),
                        terms: vec![(one, x), (-one, slot)],
                    }),
                    _ => {}
                }
                None
            }
            Instruction::Binary(op, a, b) => {
                let (a, b) = (a as usize, b as usize);
                self.divisors.extend((op == Binary::Div).then_some(b));
                let sign = if matches!(op, Binary::Mul | Binary::Max) { one } else { -one };
                match (op, fixed(a), fixed(b)) {
                    (Binary::Mul | Binary::Div, ..) => {
                        Some(self.forms[a].clone()?.plus(sign, self.forms[b].as_ref()?))
                    }
                    (Binary::Pow, _, Some(exponent)) => self.power(a, exponent),
                    (Binary::Pow, Some(base), _) if base.lo() > 0.0 => {
                        self.exponential(base.ln(), exponent()?)
                    }
                    (Binary::Min | Binary::Max, ..) => {
                        let terms = [a, b].map(|x| vec![(sign, x), (-sign, slot)]);
                        let constant = Interval::ZERO;
                        self.inequalities.extend(terms.map(|terms| Inequality { constant, terms }));
                        None
                    }
                    _ => None,
                }
            }
        }
    }

    fn power(&self, base: usize, exponent: Interval) -> Option<Form> {
        (exponent.is_bounded() && !exponent.contains(0.0)).then_some(())?;
        Some(Form::constant(Interval::ZERO).plus(exponent, self.forms[base].as_ref()?))
    }

    /// The form of `exp(scale * sum)`.
    fn exponential(&mut self, scale: Interval, sum: Inequality) -> Option<Form> {
        self.exponents.extend(sum.terms.iter().map(|&(_, slot)| slot));
        let add = |form: Form, &(weight, slot): &(Interval, usize)| {
            form.plus(scale * weight, &Form::column(Column::Value(slot)))
        };
        Some(sum.terms.iter().fold(Form::constant(scale * sum.constant), add))
    }
}
