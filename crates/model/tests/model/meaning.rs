//! Sets after `in`, brackets around constraints, and numbers that a writer rounded.

use infimum_interval::Interval;
use infimum_model::{NlModel, read_minibex, read_nl_rounded};

#[test]
fn arithmetic_on_intervals_gives_exact_ends() {
    let read = |domain: &str| {
        let text = format!("constants g in [1, 2]; variables x in {domain};");
        read_minibex(text.as_bytes()).map(|problem| problem.variables()[0].inner())
    };
    for (domain, lower, upper) in [
        ("2*[-1, 1]", -2.0, 2.0),
        ("-[1, oo]", f64::NEG_INFINITY, -1.0),
        ("[0.1, 0.3]*(-10) + 1", -2.0, 0.0),
        ("[1, 2] - [0, 0.5]", 0.5, 2.0),
        ("[-1, 2]*[-3, 1]", -6.0, 3.0),
        ("1/[2, 4]", 0.25, 0.5),
        ("sqrt([4, 9])", 2.0, 3.0),
        ("3*g", 3.0, 6.0),
        ("cbrt([-8, 27])", -2.0, 3.0),
        ("gamma([3, 4])", 2.0, 6.0),
        ("hypot([0, 3], 4)", 4.0, 5.0),
        ("if(2 > 1, [0, 1], [2, 3])", 0.0, 1.0),
    ] {
        assert_eq!(read(domain), Ok(Interval::new(lower, upper)), "{domain}");
    }
    for domain in ["g*(3 - g)", "1/[-1, 1]", "sin([0, 4])", "[-1, 2]^2"] {
        assert!(read(domain).unwrap_err().to_string().contains("[lower, upper]"), "{domain}");
    }
    // These fall.
    for (domain, lower) in
        [("erfc([0, 1])", 0.157_299_207_050_285_1), ("gamma([1, 1.25])", 0.906_402_477_055_477)]
    {
        let side = read(domain).unwrap();
        assert!((side.lo() - lower).abs() < 1e-15 && side.hi() == 1.0, "{domain}: {side}");
    }
    // One unknown number, so that no value is sure to be allowed.
    for domain in ["[g, g]", "[g + 1, g + 1]"] {
        assert_eq!(read(domain), Ok(Interval::EMPTY), "{domain}");
    }
}

#[test]
fn a_constraint_may_stand_in_brackets() {
    for (constraint, at_three, strict) in [
        ("(x >= 1)", -2.0, false),
        ("((x < 1))", 2.0, true),
        ("((x + 1)*2 > (1))", -7.0, true),
        ("(sum(i=1:2, x)) ≤ 1", 5.0, false),
        ("(x in [-oo, 1])", 2.0, false),
    ] {
        let problem =
            read_minibex(format!("variables x; constraints {constraint}; end").as_bytes()).unwrap();
        let body = infimum_expr::Tape::new(problem.graph(), 1, &problem.formulas()).eval(&[3.0]);
        assert_eq!(
            (body, problem.constraints()[0].strict),
            (vec![at_three], strict),
            "{constraint}"
        );
    }
}

/// The model with the one constraint `coefficient * x = 1`.
fn row(coefficient: &str, bounds: &str) -> NlModel {
    let header = "g3 1 1 0\n1 1 0 0 1\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n1 0\n0 0\n0 0 0 0 0\n";
    let file = format!("{header}C0\nn0\nr\n4 1\nb\n0 {bounds}\nJ0 1\n0 {coefficient}\n");
    read_nl_rounded(file.as_bytes(), None).unwrap()
}

#[test]
fn a_rounded_number_is_read_as_the_simple_one_near_it() {
    for (written, read) in [
        ("0.3333333333333333", "1/3"),
        ("0.333333333333333", "1/3"),
        ("-0.14285714285714285", "-1/7"),
        ("0.30000000000000004", "0.3"),
        ("0.10000000000000001", "0.1"),
        ("2.9999999999999996", "3.0"),
        ("0.29999999999999716", "0.3"),
        ("0.0009999999999998899", "0.001"),
        ("9.313225746154785e-10", "2^-30"),
        ("1.152921504606847e+18", "2^60"),
    ] {
        let rounding = row(written, "0 9").rounding;
        assert_eq!(
            (rounding.numbers, rounding.slacks),
            (vec![(written.into(), read.into())], vec![])
        );
    }
    for typed in ["0.333333333333", "0.1", "123456789012345", "1.23456789e-30", "0.500000000000000"]
    {
        assert!(row(typed, "0 9").rounding.is_empty(), "{typed}");
    }
}

#[test]
fn any_other_rounded_number_relaxes_its_constraints_a_little() {
    for (coefficient, bounds, slack) in [
        ("1.4142135623730951", "0 1", 1e-14),
        ("1.4142135623730951", "0 1e20", 1e-12),
        ("2", "0 3.141592653589793", 1e-14),
        ("2", "0 1.7976931348623157e+308", 1e-12),
        ("1446257064291.475", "0 9", 1e-10),
    ] {
        let model = row(coefficient, bounds);
        assert_eq!(
            (&model.rounding.slacks[..], model.rounding.numbers.len()),
            (&[(0, slack)][..], 0)
        );
        let node = model.problem.constraints()[0].slack.unwrap();
        assert_eq!(model.problem.graph().as_float(node), Some(slack));
    }
}

#[test]
fn bounds_that_cross_by_a_rounding_meet() {
    assert_eq!(row("1", "1.4142135623730951 1.414213562373095").problem.constraints().len(), 1);
    assert_eq!(row("1", "1.4142135623730951 1.41421356").problem.constraints().len(), 2);
}

#[test]
fn what_is_left_of_a_sum_that_cancels_is_no_bound() {
    let residue = "5.551115123125783e-17";
    assert_eq!(row("1", &format!("{residue} 1")).rounding.numbers, [(residue.into(), "0".into())]);
    assert_eq!(row(residue, "0 1").rounding.numbers, [(residue.into(), "2^-54".into())]);
    assert!(row("1.000000000001", "0 1").rounding.numbers.is_empty());
}
