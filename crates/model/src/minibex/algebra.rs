//! Operations on scalars, vectors and matrices, which become nodes of the graph.

use super::value::{Scalar, Shape, Value};
use crate::builder::{Builder, Built};
use crate::{ErrorKind, Limit};
use infimum_expr::NodeId;
use infimum_interval::{Binary, Unary};
use std::ops::Range;

/// Binary64 holds every whole number up to here.
const MAX_WHOLE: u64 = 1 << 53;

fn mismatch(action: &str, a: Shape, b: Shape) -> ErrorKind {
    ErrorKind::Shape(format!("cannot {action} {a} and {b}"))
}

/// The shape of a result that is made entry by entry, where a scalar serves for every entry.
pub(super) fn common_shape(action: &str, a: Shape, b: Shape) -> Built<Shape> {
    match (a, b) {
        (Shape::SCALAR, shape) | (shape, Shape::SCALAR) => Ok(shape),
        _ if a == b => Ok(a),
        _ => Err(mismatch(action, a, b)),
    }
}

impl Builder {
    pub(super) fn node(&mut self, x: Scalar) -> Built<NodeId> {
        match x {
            Scalar::Whole(whole) => Ok(self.float(whole as f64)),
            Scalar::Node(id) => Ok(id),
            Scalar::Infinity { .. } => {
                Err(ErrorKind::Value("infinity can only be the end of an interval".into()))
            }
        }
    }

    pub(super) fn whole(&self, x: Scalar) -> Option<i64> {
        match x {
            Scalar::Whole(whole) => Some(whole),
            Scalar::Node(id) => {
                self.graph().as_float(id).filter(|x| x.fract() == 0.0).map(|x| x as i64)
            }
            Scalar::Infinity { .. } => None,
        }
    }

    pub(super) fn apply(&mut self, op: Unary, x: Scalar) -> Built<Scalar> {
        Ok(match (op, x) {
            (Unary::Neg, Scalar::Whole(whole)) => Scalar::Whole(-whole),
            (Unary::Neg, Scalar::Infinity { negative }) => Scalar::Infinity { negative: !negative },
            _ => Scalar::Node(self.node(x).and_then(|x| self.unary(op, x))?),
        })
    }

    pub(super) fn combine(&mut self, op: Binary, a: Scalar, b: Scalar) -> Built<Scalar> {
        let whole = match (op, a, b) {
            (Binary::Add, Scalar::Whole(a), Scalar::Whole(b)) => Some(a + b),
            (Binary::Sub, Scalar::Whole(a), Scalar::Whole(b)) => Some(a - b),
            (Binary::Mul, Scalar::Whole(a), Scalar::Whole(b)) => a.checked_mul(b),
            _ => None,
        };
        if let Some(whole) = whole.filter(|whole| whole.unsigned_abs() <= MAX_WHOLE) {
            return Ok(Scalar::Whole(whole));
        }
        let (a, b) = (self.node(a)?, self.node(b)?);
        self.binary(op, a, b).map(Scalar::Node)
    }

    /// The value of this shape whose entries `entry` gives in order.
    pub(super) fn tabulate(
        &mut self,
        shape: Shape,
        mut entry: impl FnMut(&mut Self, usize) -> Built<Scalar>,
    ) -> Built<Value> {
        if shape == Shape::SCALAR {
            return entry(self, 0).map(Value::Scalar);
        }
        Limit::Entries.check(shape.count())?;
        self.spend(2 * shape.count())?;
        let mut entries = Vec::with_capacity(shape.count());
        for index in 0..shape.count() {
            entries.push(entry(self, index)?);
        }
        Ok(Value::new(shape, entries))
    }

    pub(super) fn map(&mut self, op: Unary, x: &Value) -> Built<Value> {
        self.tabulate(x.shape(), |builder, index| builder.apply(op, x.entry(index)))
    }

    /// Applies `function` to each pair of entries.
    pub(super) fn zip_with(
        &mut self,
        [a, b]: [&Value; 2],
        function: impl Fn(&mut Self, NodeId, NodeId) -> Built<NodeId>,
    ) -> Built<Value> {
        let shape = common_shape("pair the entries of", a.shape(), b.shape())?;
        self.tabulate(shape, |builder, index| {
            let (a, b) = (builder.node(a.entry(index))?, builder.node(b.entry(index))?);
            function(builder, a, b).map(Scalar::Node)
        })
    }

    pub(super) fn operate(&mut self, op: Binary, a: &Value, b: &Value) -> Built<Value> {
        let (left, right) = (a.shape(), b.shape());
        let shape = match (op, left, right) {
            (_, Shape::SCALAR, Shape::SCALAR) | (Binary::Mul, Shape::SCALAR, _) => right,
            (Binary::Mul | Binary::Div, _, Shape::SCALAR) => left,
            (Binary::Add | Binary::Sub, ..) if left == right => left,
            (Binary::Mul, ..) => return self.multiply(a, b),
            (Binary::Add, ..) => return Err(mismatch("add", left, right)),
            (Binary::Sub, ..) => return Err(mismatch("subtract", left, right)),
            (Binary::Div, ..) => return Err(mismatch("divide", left, right)),
            _ => return Err(mismatch("apply this scalar operation to", left, right)),
        };
        self.tabulate(shape, |builder, index| builder.combine(op, a.entry(index), b.entry(index)))
    }

    fn multiply(&mut self, a: &Value, b: &Value) -> Built<Value> {
        let (rows, inner, columns) = match (a.shape().0, b.shape().0) {
            ([1, rows, inner], [1, same, columns]) if inner == same => (rows, inner, columns),
            ([1, _, 1], _) if a.shape() == b.shape() => {
                let cause = "cannot multiply two columns: write their dot product as `a'*b`";
                return Err(ErrorKind::Shape(cause.into()));
            }
            _ => return Err(mismatch("multiply", a.shape(), b.shape())),
        };
        self.spend(rows.saturating_mul(inner).saturating_mul(columns))?;
        self.tabulate(Shape([1, rows, columns]), |builder, index| {
            let (row, column) = (index / columns, index % columns);
            (0..inner).try_fold(Scalar::Whole(0), |sum, k| {
                let (a, b) = (a.entry(row * inner + k), b.entry(k * columns + column));
                let term = builder.combine(Binary::Mul, a, b)?;
                builder.combine(Binary::Add, sum, term)
            })
        })
    }

    pub(super) fn transpose(&mut self, x: &Value) -> Built<Value> {
        let Shape([1, rows, columns]) = x.shape() else {
            return Err(ErrorKind::Shape(format!("cannot transpose {}", x.shape())));
        };
        let entry = |index| x.entry(index % rows * columns + index / rows);
        self.tabulate(Shape([1, columns, rows]), |_, index| Ok(entry(index)))
    }

    /// Puts `items`, of which there is at least one, one below the other.
    pub(super) fn stack(&mut self, items: &[Value]) -> Built<Value> {
        self.check_joinable(items, 2)?;
        let entries: Vec<Scalar> = items.iter().flat_map(Value::entries).copied().collect();
        let columns = items[0].shape().0[2];
        Ok(Value::new(Shape([1, entries.len() / columns, columns]), entries))
    }

    /// Puts `items`, of which there is at least one, side by side.
    pub(super) fn abut(&mut self, items: &[Value]) -> Built<Value> {
        self.check_joinable(items, 1)?;
        let (rows, mut entries) = (items[0].shape().0[1], Vec::new());
        for row in 0..rows {
            for item in items {
                let columns = item.shape().0[2];
                entries.extend_from_slice(&item.entries()[row * columns..][..columns]);
            }
        }
        Ok(Value::new(Shape([1, rows, entries.len() / rows]), entries))
    }

    /// Requires matrices that agree in the size of `axis`.
    fn check_joinable(&mut self, items: &[Value], axis: usize) -> Built<()> {
        let (first, shapes) = (items[0].shape(), items.iter().map(Value::shape));
        let count = shapes.clone().map(Shape::count).fold(0, usize::saturating_add);
        Limit::Entries.check(count)?;
        match shapes.into_iter().find(|shape| shape.0[0] != 1 || shape.0[axis] != first.0[axis]) {
            Some(other) => Err(mismatch("join", first, other)),
            None => self.spend(2 * count),
        }
    }

    /// The block of `x` with these pages, rows and columns.
    pub(super) fn select(&mut self, x: &Value, block: &[Range<usize>; 3]) -> Built<Value> {
        let Shape([_, rows, columns]) = x.shape();
        let shape @ Shape([_, height, width]) = Shape(block.each_ref().map(Range::len));
        self.tabulate(shape, |_, index| {
            let page = block[0].start + index / width / height;
            let row = block[1].start + index / width % height;
            Ok(x.entry((page * rows + row) * columns + block[2].start + index % width))
        })
    }

    /// `x` in a declared shape. A row passes for a column, and a stack of matrices for their array.
    pub(super) fn fit(&mut self, x: &Value, name: &str, shape: Shape) -> Built<Value> {
        let given = x.shape();
        let is_stack = given.0[0] == 1 && given.0[2] == shape.0[2];
        if given == shape {
            Ok(x.clone())
        } else if given.count() == shape.count()
            && (is_stack || given.is_vector() && shape.is_vector())
        {
            self.tabulate(shape, |_, index| Ok(x.entry(index)))
        } else {
            let name = crate::text::quoted(name);
            Err(ErrorKind::Shape(format!("{name} is {shape}, but is given {given}")))
        }
    }
}
