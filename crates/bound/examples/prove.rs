//! Proves three inequalities by bisection, and counts the boxes that each method needs.
//!
//! The arguments name the methods, or are `all`. With none it takes a few quick ones.

use infimum_bound::expr::{Expr, Graph};
use infimum_bound::interval::{Interval, Number};
use infimum_bound::{Inclusion, Method, ParseMethodError};

const MOST_BOXES: usize = 200_000;

/// A formula that is claimed to be positive on a box.
type Claim = (&'static str, for<'g> fn(&[Expr<'g>]) -> Expr<'g>, Vec<Interval>);

/// A polynomial in place of the sine is off by less than 10⁻⁶.
fn sine_error<'g>(x: &[Expr<'g>]) -> Expr<'g> {
    let square = x[0].sqr();
    let odd =
        0.999_996_6 + square * (-0.166_648_24 + square * (0.008_306_29 - square * 0.000_183_63));
    1e-6 - (x[0] * odd - x[0].sin()).abs()
}

/// Motzkin's polynomial, which is no sum of squares, stays above -10⁻⁶.
fn motzkin<'g>(x: &[Expr<'g>]) -> Expr<'g> {
    let (a, b) = (x[0].sqr(), x[1].sqr());
    a.sqr() * b + a * b.sqr() - a * b * 3.0 + 1.000_001
}

/// No three atoms have a Lennard-Jones energy below -3.000001.
fn three_atoms<'g>(x: &[Expr<'g>]) -> Expr<'g> {
    let pair = |square: Expr<'g>| square.powi(-6) - square.powi(-3) * 2.0;
    let (a, b, angle) = (x[0], x[1], x[2]);
    pair(a.sqr()) + pair(b.sqr()) + pair(a.sqr() + b.sqr() - a * b * angle.cos() * 2.0) + 3.000_001
}

/// How many boxes it takes to prove the claim, unless that is too many.
fn prove((_, formula, domain): &Claim, method: Method) -> Option<usize> {
    let mut graph = Graph::new();
    let f = graph.record(domain.len(), formula);
    let mut bound = Inclusion::new(&graph, domain.len(), f, method);
    let mut open = vec![domain.clone()];
    for count in 0..MOST_BOXES {
        let Some(mut x) = open.pop() else { return Some(count) };
        if bound.enclose(&x).lo() <= 0.0 {
            let widest = (0..x.len()).max_by(|&i, &j| x[i].width().total_cmp(&x[j].width()))?;
            for half in x[widest].split_at(x[widest].cut_point()?) {
                x[widest] = half;
                open.push(x.clone());
            }
        }
    }
    None
}

fn main() -> Result<(), ParseMethodError> {
    let names: Vec<String> = std::env::args().skip(1).collect();
    let methods: Vec<Method> = match names.first().map(String::as_str) {
        None => vec![Method::Natural, Method::Baumann, Method::Af1, Method::Qf, Method::Hybrid],
        Some("all") => Method::catalogue().collect(),
        Some(_) => names.iter().map(|name| name.parse()).collect::<Result<_, _>>()?,
    };
    let (length, angle) = (Interval::new(0.8, 2.0), Interval::new(0.5, 3.0));
    let claims: [Claim; 3] = [
        ("sine", sine_error, vec![Interval::new(0.0, 1.57)]),
        ("Motzkin", motzkin, vec![Interval::new(-2.0, 2.5); 2]),
        ("atoms", three_atoms, vec![length, length, angle]),
    ];
    let row = |name: &str, cells: [String; 3]| {
        println!("{name:<16}{}", cells.map(|cell| format!("{cell:>9}")).concat());
    };
    row("bound", claims.each_ref().map(|claim| claim.0.to_owned()));
    for method in methods {
        let count = |claim| prove(claim, method).map_or("-".to_owned(), |count| count.to_string());
        row(&method.to_string(), claims.each_ref().map(count));
    }
    Ok(())
}
