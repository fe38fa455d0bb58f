//! One interface for every inclusion function.

use crate::arithmetic::{Arithmetic, fixed_forms, forms, terms_fit};
use crate::expansion::Quadratic;
use crate::first_order::{FirstOrder, slope_form};
use crate::polynomial::{Bernstein, taylor_fits, taylor_form};
use crate::quadratic::{ConvexQuadratic, TwoSided};
use crate::{Conventions, Method};
use infimum_autodiff::{Derivatives, Dual, Slope};
use infimum_expr::{Evaluator, Graph, NodeId, Tape};
use infimum_interval::{
    Batch, Enclosure, Interval, Mask, Number, Regularity, assert_sides, lanes_of,
};

/// One [`Method`] applied to one formula, with storage that is reused from box to box.
///
/// Its methods panic unless a box has one side for each variable.
#[derive(Clone, Debug)]
pub struct Inclusion {
    method: Method,
    used: Method,
    /// The formula alone.
    tape: Tape,
    scalar: FirstOrder<Interval>,
    engine: Engine,
    batch: BatchEngine,
    /// One lane of a batch of boxes.
    lane: Vec<Interval>,
}

/// What a method needs beyond the natural extension and the gradient.
#[derive(Clone, Debug)]
enum Engine {
    Natural,
    /// The method, with any choice of gradient removed, and storage for an order of variables.
    Gradient(Method, Vec<(f64, usize)>),
    Slope(Evaluator<Slope<Interval>>),
    Hessian(Box<Quadratic>),
    Taylor(usize),
    Bernstein(Bernstein),
    Forms(Box<dyn Arithmetic<Interval>>),
    ConvexQuadratic(Box<TwoSided>),
}

#[derive(Clone, Debug)]
enum BatchEngine {
    LaneByLane,
    FirstOrder(FirstOrder<Batch>),
    Forms(Box<dyn Arithmetic<Batch>>, Evaluator<Batch>),
}

/// `method`, or the nearest one that suits the size and the kind of the formula.
fn affordable(method: Method, occurring: usize, tape: &Tape, with_gradient: &Tape) -> Method {
    use Method::{Af, Af1, Af2, Generalized, Hybrid, HybridAf2, Qf};
    match method {
        Method::Taylor(order) if !taylor_fits(occurring, order.into()) => Method::Taylor2,
        Method::Bernstein if Bernstein::new(tape).is_none() => Method::MeanValue,
        Method::ConvexQuadratic if !ConvexQuadratic::suits(tape) => Method::MeanValue,
        Method::Centered(expansion, _) if !terms_fit(with_gradient) => expansion.method(),
        Method::Slope | Af | Af1 | Af2 | Qf | Hybrid | HybridAf2 | Generalized
            if !terms_fit(tape) =>
        {
            Method::MeanValue
        }
        _ => method,
    }
}

impl Inclusion {
    /// Prepares `method` for `f`, a formula of the first `variables` variables.
    ///
    /// Panics if a variable of a higher index occurs.
    pub fn new(graph: &Graph, variables: usize, f: NodeId, method: Method) -> Self {
        Self::with_conventions(graph, variables, f, method, Conventions::default())
    }

    /// Like [`new`](Self::new), with another way to find gradients or powers.
    pub fn with_conventions(
        graph: &Graph,
        variables: usize,
        f: NodeId,
        method: Method,
        conventions: Conventions,
    ) -> Self {
        let tape = Tape::new(graph, variables, &[f]);
        let derivatives = match conventions.forward_mode && terms_fit(&tape) {
            true => Derivatives::forward_mode(&mut graph.clone(), variables, f),
            false => Derivatives::first_order(&mut graph.clone(), variables, f),
        };
        let with_gradient = derivatives.tape();
        let method =
            affordable(method.canonical(), graph.variables_of(&[f]).len(), &tape, with_gradient);
        let gradient = match method {
            Method::Centered(_, gradient) => match gradient.method() {
                Some(arithmetic) => forms(arithmetic, with_gradient, conventions),
                None => Some(Box::new(Evaluator::<Dual<Interval>>::new(&tape)) as Box<_>),
            },
            _ if terms_fit(with_gradient) => forms(method, with_gradient, conventions),
            _ => None,
        };
        let first_order = |method| Engine::Gradient(method, Vec::new());
        let engine = match method {
            Method::Natural => Engine::Natural,
            Method::Centered(expansion, _) => first_order(expansion.method()),
            Method::Slope => Engine::Slope(Evaluator::new(&tape)),
            Method::Taylor2 => Engine::Hessian(Box::new(Quadratic::new(graph, variables, f))),
            Method::Taylor(order) => Engine::Taylor(order.into()),
            Method::Bernstein => Bernstein::new(&tape).map_or(Engine::Natural, Engine::Bernstein),
            Method::ConvexQuadratic => {
                Engine::ConvexQuadratic(Box::new(TwoSided::new(graph, variables, f)))
            }
            _ => forms(method, &tape, conventions).map_or(first_order(method), Engine::Forms),
        };
        let batch = match method {
            Method::Natural | Method::MeanValue | Method::Baumann => {
                BatchEngine::FirstOrder(FirstOrder::new(with_gradient, None))
            }
            _ => fixed_forms(method, &tape, conventions).map_or(BatchEngine::LaneByLane, |forms| {
                BatchEngine::Forms(forms, Evaluator::new(&tape))
            }),
        };
        let scalar = FirstOrder::new(with_gradient, gradient);
        Self { method, used: method, tape, scalar, engine, batch, lane: Vec::new() }
    }

    /// Contains `f` at every point of `x` where it is defined. It is empty only if there is none.
    ///
    /// This is the method's own result, which may be wider than the natural extension. Where that
    /// result does not exist or is not bounded, it is that of a simpler method.
    pub fn enclose(&mut self, x: &[Interval]) -> Interval {
        assert_sides(x.len(), self.tape.variables());
        let (used, range) = match self.own(x).filter(|range| range.is_bounded()) {
            Some(range) => (self.method, range),
            None => self.fall_back(x),
        };
        self.used = used;
        range
    }

    /// The method that gave the latest result of [`enclose`](Self::enclose).
    pub fn method_used(&self) -> Method {
        self.used
    }

    fn own(&mut self, x: &[Interval]) -> Option<Interval> {
        let scalar = &mut self.scalar;
        let mut is = |level| {
            scalar.natural(x);
            (scalar.lanes_with(level) != 0).then_some(())
        };
        let range = match &mut self.engine {
            Engine::Natural => return None,
            Engine::Forms(forms) => {
                forms.run(x);
                forms.range(0)
            }
            Engine::Gradient(expansion, order) => {
                is(Regularity::Lipschitz)?;
                scalar.differentiate(x);
                match expansion {
                    Method::Baumann => scalar.baumann(x),
                    Method::Simplex => scalar.simplex(x, order),
                    Method::Lipschitz => scalar.lipschitz(x),
                    _ => scalar.mean_value(x),
                }
            }
            Engine::Slope(slopes) => is(Regularity::Lipschitz).map(|()| slope_form(slopes, x))?,
            Engine::Hessian(quadratic) => quadratic.enclose(x)?,
            Engine::Taylor(order) => {
                is(Regularity::Smooth).map(|()| taylor_form(&self.tape, x, *order))?
            }
            Engine::Bernstein(bernstein) => bernstein.enclose(&self.tape, x),
            Engine::ConvexQuadratic(quadratics) => {
                let sides: Vec<Batch> = x.iter().copied().map(Batch::constant).collect();
                quadratics.enclose(&sides, 1).lane(0)
            }
        };
        Some(range)
    }

    fn fall_back(&mut self, x: &[Interval]) -> (Method, Interval) {
        let natural = self.scalar.natural(x);
        let higher_order = matches!(self.engine, Engine::Hessian(_) | Engine::Taylor(_));
        if higher_order && self.scalar.lanes_with(Regularity::Lipschitz) != 0 {
            self.scalar.differentiate(x);
            let range = self.scalar.mean_value(x);
            if range.is_bounded() {
                return (Method::MeanValue, range);
            }
        }
        (Method::Natural, natural)
    }

    /// [`enclose`](Self::enclose) for each of `lanes`, up to rounding. Other lanes are arbitrary.
    ///
    /// `natural`, `mean-value`, `baumann`, `af1`, `af2`, `qf`, `hybrid-af2` and `convex-quadratic`
    /// do all lanes at once, and the rest one after another.
    pub fn enclose_batch(&mut self, x: &[Batch], lanes: Mask) -> Batch {
        assert_sides(x.len(), self.tape.variables());
        match &mut self.batch {
            BatchEngine::FirstOrder(values) => {
                let natural = values.natural(x);
                if self.method == Method::Natural {
                    return natural;
                }
                let lanes = lanes & values.lanes_with(Regularity::Lipschitz);
                if lanes == 0 {
                    return natural;
                }
                values.differentiate(x);
                let baumann = self.method == Method::Baumann;
                let own = if baumann { values.baumann(x) } else { values.mean_value(x) };
                own.select(lanes & own.bounded_lanes(), &natural)
            }
            BatchEngine::Forms(forms, natural) => {
                forms.run(x);
                let own = forms.range(0);
                if lanes & !own.bounded_lanes() == 0 {
                    return own;
                }
                natural.run(x);
                own.select(own.bounded_lanes(), natural.output(0))
            }
            BatchEngine::LaneByLane => {
                let mut ranges = match &mut self.engine {
                    Engine::ConvexQuadratic(quadratics) => quadratics.enclose(x, lanes),
                    _ => Batch::ENTIRE,
                };
                let mut sides = std::mem::take(&mut self.lane);
                for lane in lanes_of(lanes & !ranges.bounded_lanes()) {
                    sides.clear();
                    sides.extend(x.iter().map(|side| side.lane(lane)));
                    ranges.set_lane(lane, self.enclose(&sides));
                }
                self.lane = sides;
                ranges
            }
        }
    }

    /// Encloses the generalized gradient on `x` in the method's own arithmetic, and in intervals
    /// if it has none or that is not bounded.
    ///
    /// Returns false, with all reals in `gradient`, unless `f` is proved Lipschitz around `x`.
    pub fn enclose_gradient(&mut self, x: &[Interval], gradient: &mut [Interval]) -> bool {
        assert_sides(x.len(), self.tape.variables());
        assert_sides(gradient.len(), self.tape.variables());
        self.scalar.natural(x);
        let lipschitz = self.scalar.lanes_with(Regularity::Lipschitz) != 0;
        match lipschitz {
            true => gradient.copy_from_slice(self.scalar.differentiate(x)),
            false => gradient.fill(Interval::ENTIRE),
        }
        lipschitz
    }
}
