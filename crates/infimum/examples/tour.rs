//! What a program that depends on Infimum can write, each with a check of its result.

use infimum::affine::{Af, Af1, Affine, Hybrid, Qf};
use infimum::autodiff::Dual;
use infimum::optimize::Limit;
use infimum::verify::{self, DMatrix};
use infimum::{Arithmetic, Interval, IntervalBox, Number, Problem, RootFinder, Solver, Status};
use std::error::Error;

type Outcome = Result<(), Box<dyn Error>>;

const TIMES: [f64; 3] = [0.5, 1.0, 2.0];

/// Every kind of operator, in generic code. At (1, 2) it is 23.
fn formula<N: Arithmetic>(x: &[N]) -> N {
    let mut total: N = x.iter().map(|x| x * x).sum();
    total += 1.0;
    total += TIMES.iter().map(|t| &x[0] * t).sum::<N>();
    total -= &x[1];
    total
        + 2.0 * x.iter().product::<N>()
        + (1.0 - &x[1]).max_with(0.0)
        + x.iter().sum::<N>()
        + (-&x[1]).powf(3.0).abs()
        + (100.0 * &x[0]).log10() / 4.0
}

fn one_function_on_every_number() -> Outcome {
    let point = IntervalBox::point(&[1.0, 2.0]);
    assert_eq!(formula(&[1.0, 2.0]), 23.0);
    assert!(formula(&point).contains(23.0) && formula(&point).width() < 1e-13);
    assert!(formula(&Af::variables(&point)).range().contains(23.0));
    assert!(formula(&<Hybrid>::variables(&point)).range().contains(23.0));
    assert_eq!(formula(&Dual::variables(&[1.0, 2.0])).partial(1), 18.0);
    // It grows in both variables.
    let solution = infimum::minimize([1.0..=2.0, 2.0..=3.0], |x| formula(x))?;
    assert!(solution.status == Status::Optimal && solution.minimum.contains(23.0));
    Ok(())
}

fn operators_in_closures() -> Outcome {
    let solution = infimum::maximize([0.0..=1.0, 1.0..=10.0], |x| {
        let mut total = (x[0] * Interval::PI).sin() + x[1].log10();
        total += 1.0;
        for t in &TIMES {
            total -= (2.0 * x[0] * t - t).powf(2.0);
        }
        total - (1.0 - x[1]).max_with(0.0)
    })?;
    assert!(solution.minimum.contains(3.0) && solution.minimizers[0].region.contains(&[0.5, 10.0]));
    Ok(())
}

fn a_constrained_problem_and_its_reports() -> Outcome {
    let problem = Problem::maximize([0.0..=10.0, 0.0..=10.0], |x| x[0] * x[1])?
        .named(["width", "posts"])?
        .integer("posts")?
        .subject_to(|x| (x[0] + 2.0 * x[1]).at_most(9.0))
        .subject_to(|x| x[0].at_least(x[1]));
    let solution = Solver::new().solve(&problem)?;
    println!("{problem}\n\n{solution}\n");
    assert!(solution.minimum.contains(10.0) && solution.value_of("posts") == Some(2.0));
    assert!(solution.to_string().starts_with("status   optimal\nmaximum  ["));

    let json = serde_json::to_value(&solution)?;
    assert!(json["status"] == "optimal" && json["variables"][1] == "posts");
    assert_eq!(serde_json::from_value::<Interval>(json["maximum"].clone())?, solution.minimum);
    assert_eq!(Status::Limit(Limit::Time).to_string(), "limit (the time limit was reached)");
    Ok(())
}

fn roots_of_a_file() -> Outcome {
    let path = std::env::temp_dir().join(format!("infimum-tour-{}.bch", std::process::id()));
    std::fs::write(&path, "variables x in [-2, 2]; constraints x^2 = 2; end")?;
    let problem = infimum::read_file(&path);
    std::fs::remove_file(&path)?;
    let roots = RootFinder::new().max_boxes(1000).solve(&problem?)?;
    println!("{roots}\n");
    assert!(!matches!(roots.limit, Some(verify::Limit::Interrupted)));
    assert_eq!(serde_json::to_value(&roots)?["roots"][1]["unique"], true);
    Ok(())
}

fn boxes_forms_and_matrices() {
    let sides = IntervalBox::from([1.0..=3.0, -1.0..=1.0]);
    assert_eq!(sides.to_string(), "[1, 3] × [-1, 1]");
    assert_eq!((&sides).into_iter().sum::<Interval>(), Interval::from(0.0..=4.0));
    assert_eq!(<Af1>::variables(&sides)[0].to_string(), "[2, 2] + 1 ε0");
    assert!(<Qf>::variables(&sides)[1].sqr().to_string().ends_with("+ 1 ε1²"));

    let a = DMatrix::from_row_slice(1, 2, &sides);
    let product = &a * a.transpose() + DMatrix::zeros(1, 1);
    assert_eq!(product[0], Interval::new(0.0, 10.0));
}

#[cfg(feature = "mpfr")]
fn multiprecision() {
    use infimum::interval::{MpInterval, rug::Float};
    let third = Float::with_val(200, 1) / 3_u32;
    let (lo, hi): (Float, Float) = Interval::from(&third).into();
    assert!(lo < third && third < hi);
    assert_eq!(Interval::from(MpInterval::from(Interval::PI)), Interval::PI);
}

fn main() -> Outcome {
    one_function_on_every_number()?;
    operators_in_closures()?;
    a_constrained_problem_and_its_reports()?;
    roots_of_a_file()?;
    boxes_forms_and_matrices();
    #[cfg(feature = "mpfr")]
    multiprecision();
    Ok(())
}

#[test]
fn the_tour_runs() -> Outcome {
    main()
}
