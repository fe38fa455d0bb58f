//! Undoing the rounding of a file's writer, which printed one third as `0.3333333333333333`.
//!
//! A long number within rounding of a short decimal or a simple fraction is read as that. What
//! any other long number stood for is unknown, so the constraints that it affects get a slack.

mod floats;

pub use floats::{FloatReader, RowErrors};

use super::cursor::Real;
use crate::builder::{Bounds, Builder, Built};
use infimum_expr::NodeId;
use infimum_interval::{Binary, convergents};
use rustc_hash::FxHashMap;

/// A number with no more digits than this was typed. A computed one is this short 1 time in 10⁴.
const TYPED_DIGITS: usize = 12;
/// A decimal with these digits, or a fraction with this product of its terms, is within rounding
/// of about 1 computed number in 10⁴.
const SHORT_DIGITS: usize = 10;
const SIMPLE_PRODUCT: f64 = 1e10;
/// A number with no more bits than binary32 has is exact, such as a power of 2.
const SHORT_BITS: u32 = 24;
/// The relative error of a number that took a few operations.
const FEW_ROUNDINGS: f64 = 4.0 * f64::EPSILON;
/// GAMS and SCIP print 15 digits, which adds this relative error at most.
const FIFTEEN_DIGITS: f64 = 5e-15;
/// A sum that cancels loses digits: `100.3 - 100` is `0.29999999999999716`. A decimal this short
/// is this near about 1 computed number in 10⁵.
const CANCELLED_DIGITS: usize = 5;
const CANCELLATION: f64 = 1e-11;
/// What is left of `0.1 + 0.2 - 0.3` is this small, and has this few bits.
const RESIDUE: f64 = 1e-14;
const RESIDUE_BITS: u32 = 8;
/// No slack is more than this share of the right-hand side, or than this if that is 0.
const MAX_SLACK: f64 = 1e-10;
/// How much a constraint is taken to magnify a number's error where bounds do not say less. The
/// true worst case, with bounds such as 1e20, would relax a model beyond recognition.
const MAGNIFICATION: f64 = 100.0;

/// How the problem of [`read_nl_rounded`](crate::read_nl_rounded) differs from the literal one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NlRounding {
    /// Each number that is read as another: as it is in the file, and exactly as it is read.
    pub numbers: Vec<(String, String)>,
    /// Each constraint that is relaxed: its position in the file, from 0, and by how much.
    pub slacks: Vec<(usize, f64)>,
}

impl NlRounding {
    /// Whether the problem is the literal one.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.slacks.is_empty()
    }

    /// The changes as a clause, which names the first few numbers.
    #[doc(hidden)]
    pub fn changes(&self) -> String {
        const SHOWN_NUMBERS: usize = 3;
        let NlRounding { numbers, slacks, .. } = self;
        let shown = numbers
            .iter()
            .take(SHOWN_NUMBERS)
            .map(|(written, read)| format!("{written} as {read}"));
        let mut shown = shown.collect::<Vec<String>>().join(", ");
        if numbers.len() > SHOWN_NUMBERS {
            shown += &format!(" and {} more numbers likewise", numbers.len() - SHOWN_NUMBERS);
        }
        let greatest = slacks.iter().map(|&(_, slack)| slack).reduce(f64::max);
        let relaxed = greatest.map(|greatest| match slacks.len() {
            1 => format!("1 constraint is relaxed by {greatest:e}"),
            count => format!("{count} constraints are relaxed by at most {greatest:e}"),
        });
        let changes =
            (!numbers.is_empty()).then(|| format!("this reads {shown}")).into_iter().chain(relaxed);
        changes.collect::<Vec<String>>().join(", and ")
    }
}

/// Prints one sentence, which names the first few numbers.
impl std::fmt::Display for NlRounding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.is_empty() {
            true => f.write_str("the file's numbers are read as they are"),
            false => write!(f, "the file's numbers were rounded, so {}", self.changes()),
        }
    }
}

enum Meant {
    Decimal(String),
    Fraction([f64; 2]),
    Binary,
    /// Some number within this distance.
    Unknown(f64),
}

/// How many digits the shortest decimal that gives `x` has.
fn digits_of(x: f64) -> usize {
    format!("{x:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

fn meant(x: f64, is_bound: bool) -> Meant {
    let digits = digits_of(x);
    let has_bits = |bits: u32| x.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - bits;
    let decimal = |digits: usize, error: f64| {
        let short: f64 = format!("{x:.*e}", digits - 1).parse().ok()?;
        ((short - x).abs() <= error).then(|| Meant::Decimal(format!("{short:?}")))
    };
    if digits <= TYPED_DIGITS {
        return Meant::Decimal(format!("{x:?}"));
    } else if is_bound && x.abs() < RESIDUE && has_bits(RESIDUE_BITS) {
        return Meant::Decimal("0".into());
    } else if has_bits(SHORT_BITS) || is_whole(x) {
        return Meant::Binary;
    }
    let error = x.abs() * (FEW_ROUNDINGS + if digits <= 15 { FIFTEEN_DIGITS } else { 0.0 });
    let cancelled = || decimal(CANCELLED_DIGITS, x.abs() * CANCELLATION).filter(|_| digits >= 15);
    if let Some(short) = decimal(SHORT_DIGITS, error).or_else(cancelled) {
        return short;
    }
    let mut simple = convergents(x).take_while(|[p, q]| p.abs() * q <= SIMPLE_PRODUCT);
    simple.find(|[p, q]| (p / q - x).abs() <= error).map_or(Meant::Unknown(error), Meant::Fraction)
}

fn is_whole(x: f64) -> bool {
    x.fract() == 0.0 && x.abs() <= 2_f64.powi(53)
}

/// The numbers of one file, and the errors that they bring into its constraints.
#[derive(Default)]
pub(super) struct Recovery {
    pub report: NlRounding,
    /// The node and the error of each long number, by its bits and place.
    known: FxHashMap<(u64, bool), (NodeId, f64)>,
    /// The errors of the numbers read since it was last taken.
    pub error: f64,
    /// That of each defined variable's formula.
    defined: FxHashMap<usize, f64>,
    /// That of each variable's bounds.
    variables: Vec<f64>,
    rows: FxHashMap<usize, Row>,
    /// Whether the segment is of bounds, of variables or of constraints.
    is_in_bounds: bool,
}

#[derive(Default)]
struct Row {
    error: f64,
    is_nonlinear: bool,
    /// Each linear term's variable, the size of its coefficient, and the error of that.
    terms: Vec<(usize, f64, f64)>,
}

impl Recovery {
    /// The node for what `number` stood for. `literal` is the node for the number as it is.
    pub fn read(&mut self, builder: &mut Builder, number: Real, literal: NodeId) -> Built<NodeId> {
        let x = number.nearest;
        let is_short = number.decimal.map_or(is_whole(x), |text| text.len() <= TYPED_DIGITS);
        if is_short || !x.is_normal() {
            return Ok(literal);
        } else if let Some(&(node, error)) = self.known.get(&(x.to_bits(), self.is_in_bounds)) {
            self.error += error;
            return Ok(node);
        }
        let (node, text, error) = match meant(x, self.is_in_bounds) {
            Meant::Decimal(text) => (builder.decimal(&text)?, text, 0.0),
            Meant::Fraction([p, q]) => {
                let [above, below] = [p, q].map(|part| builder.float(part));
                (builder.binary(Binary::Div, above, below)?, format!("{p}/{q}"), 0.0)
            }
            Meant::Binary => (builder.float(x), in_binary(x), 0.0),
            Meant::Unknown(error) => (literal, String::new(), error),
        };
        if node != literal {
            self.report
                .numbers
                .push((number.decimal.map_or_else(|| in_binary(x), str::to_owned), text));
        }
        self.known.insert((x.to_bits(), self.is_in_bounds), (node, error));
        self.error += error;
        Ok(node)
    }

    fn take_error(&mut self) -> f64 {
        std::mem::take(&mut self.error)
    }

    pub fn start_segment(&mut self, letter: u8) {
        (self.error, self.is_in_bounds) = (0.0, matches!(letter, b'b' | b'r'));
    }

    pub fn end_defined_variable(&mut self, index: usize) {
        let error = self.take_error();
        self.defined.insert(index, error);
    }

    pub fn use_defined_variable(&mut self, index: usize) {
        // The sum would double with each level of shared definitions.
        self.error = self.error.max(self.defined.get(&index).copied().unwrap_or(0.0));
    }

    pub fn end_nonlinear_part(&mut self, row: usize, is_constant: bool) {
        let (error, row) = (self.take_error(), self.rows.entry(row).or_default());
        row.error += if is_constant { error } else { MAGNIFICATION * error };
        row.is_nonlinear = !is_constant;
    }

    pub fn end_linear_term(&mut self, row: usize, variable: usize, coefficient: f64) {
        let error = self.take_error();
        self.rows.entry(row).or_default().terms.push((variable, coefficient.abs(), error));
    }

    pub fn end_range(&mut self, row: usize) {
        self.rows.entry(row).or_default().error += self.take_error();
    }

    /// Ends the bounds of the next variable. Those that cross by no more than their errors meet.
    pub fn end_variable(&mut self, builder: &Builder, bounds: &mut Bounds) {
        let error = self.take_error();
        let values = bounds.map(|bound| Some(builder.graph().fixed_value(bound?)?.mid()));
        // A far bound is seldom reached, and where it is, the right-hand side tends to be as large.
        self.variables.push(error.min(MAGNIFICATION * FEW_ROUNDINGS));
        let exact = |end: usize| builder.graph().exact_value(bounds[end]?);
        if let [Some(lower), Some(upper)] = values
            && error > 0.0
            && exact(1) < exact(0)
            && lower <= upper + error
        {
            bounds[1] = bounds[0];
            self.report.numbers.push((format!("{upper:?}"), format!("{lower:?}")));
        }
    }

    /// How far to relax the constraint `row`, if at all: a power of 10 above its errors.
    pub fn slack(&mut self, builder: &Builder, row: usize, range: Bounds) -> Option<f64> {
        let Row { error, is_nonlinear, terms } = self.rows.remove(&row)?;
        let of_term = |&(variable, coefficient, error): &(usize, f64, f64)| {
            let Some(declared) = builder.problem.variables().get(variable) else {
                return MAGNIFICATION * error;
            };
            let slope = if is_nonlinear { coefficient.max(MAGNIFICATION) } else { coefficient };
            error * declared.outer().mag().min(MAGNIFICATION) + slope * self.variables[variable]
        };
        let error = error + terms.iter().map(of_term).sum::<f64>();
        // Where the constraint is tight, its terms add up to one of these.
        let sizes =
            range.into_iter().filter_map(|bound| Some(builder.graph().fixed_value(bound?)?.mag()));
        let size = sizes.reduce(f64::min)?;
        let most = MAX_SLACK * if size > 0.0 { size } else { 1.0 };
        let exponent = (error + FEW_ROUNDINGS * size).log10().ceil().min(most.log10().floor());
        let slack = format!("1e{exponent}").parse().ok().filter(|_| error > 0.0)?;
        self.report.slacks.push((row, slack));
        Some(slack)
    }
}

/// The exact value of a normal number, as an odd number times a power of 2.
fn in_binary(x: f64) -> String {
    let mantissa = x.to_bits() & ((1 << 52) - 1) | 1 << 52;
    let zeros = mantissa.trailing_zeros();
    let exponent = (x.to_bits() >> 52 & 0x7FF) as i32 - 1075 + zeros as i32;
    let sign = if x < 0.0 { "-" } else { "" };
    match mantissa >> zeros {
        1 => format!("{sign}2^{exponent}"),
        odd => format!("{sign}{odd}*2^{exponent}"),
    }
}
