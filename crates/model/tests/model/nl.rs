//! `mixed.nl` and `camel.nl` were written by Pyomo; SCIP wrote `mixed.nl` again in both forms.

use crate::{assert_close, bounds, integers, names, sample, values};
use infimum_expr::{Relation, Sense};
use infimum_model::{ErrorKind, Limit, NlHeader, Place, SolveCode, read_nl};

const INF: f64 = f64::INFINITY;

/// Two free variables, and `body` as the objective.
pub fn objective(body: &str) -> String {
    let header = "g3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
    format!("{header}b\n3\n3\nO0 0\n{}\n", body.replace(' ', "\n"))
}

fn mixed_text() -> String {
    String::from_utf8(sample("formats/mixed.nl")).unwrap()
}

/// The objective of the mixed model, and then its constraints.
fn mixed([both, free, both_n, con, con_n, obj, obj_n, switch, count]: [f64; 9]) -> [f64; 6] {
    let shared = (both * both_n).sin() + 3.0 * free;
    let band = shared * con + con_n.powi(3) + both.log10();
    [
        shared * shared - obj.exp() / obj_n + 0.1 * switch - 2.0 * count + 7.0,
        -1.5 - band,
        band - 20.0,
        con.abs() + count - 9.0,
        -2.25 - (free - switch),
        free + obj + 0.3 * count - 1.0,
    ]
}

const POINT: [f64; 9] = [0.7, -1.3, 2.0, -0.4, 3.0, 0.9, 4.0, 1.0, 6.0];

#[test]
fn a_model_from_pyomo_is_read_whole() {
    let model = read_nl(&sample("formats/mixed.nl"), Some(&sample("formats/mixed.col"))).unwrap();
    let problem = &model.problem;
    assert_eq!(names(problem).join(" "), "both free both_n con con_n obj obj_n switch count");
    assert_eq!(integers(problem), [0, 0, 1, 0, 1, 0, 1, 1, 1].map(|flag| flag == 1));
    assert_eq!(
        bounds(problem)[..4],
        [[0.1_f64.next_down(), 2.0], [-INF, INF], [-3.0, 3.0], [-INF, 4.0]]
    );
    assert_eq!(bounds(problem)[5], [-1.0, INF]);
    assert_eq!(model.initial_guess[..5], [Some(0.5), None, None, None, Some(2.0)]);
    assert_eq!(problem.sense(), Sense::Maximize);
    let equalities = problem.constraints().iter().map(|row| row.relation == Relation::Equal);
    assert!(equalities.eq([false, false, false, false, true]));
    assert_close(&values(problem, &POINT), &mixed(POINT), "");
}

#[test]
fn both_forms_from_another_writer_are_read() {
    // It orders the variables anew, and bounds the objective's nonlinear part by one more.
    let [both, free, both_n, con, con_n, obj, obj_n, switch, count] = POINT;
    let point = [obj, both, con, free, 0.0, con_n, obj_n, both_n, count, switch];
    let (linear, mixed) = (0.1 * switch - 2.0 * count, mixed(POINT));
    let expected = [&[linear, linear - mixed[0]], &mixed[1..]].concat();
    for file in ["formats/mixed-text.nl", "formats/mixed-binary.nl"] {
        let problem = read_nl(&sample(file), None).unwrap().problem;
        assert_close(&values(&problem, &point), &expected, file);
        assert_eq!(integers(&problem), [[false; 5], [true; 5]].concat());
    }
}

#[test]
fn operators_have_their_value() {
    let (x, y) = (0.3_f64, -1.7_f64);
    #[rustfmt::skip]
    let cases = [
        ("o0 v0 v1", x + y), ("o1 v0 v1", x - y), ("o2 v0 v1", x * y), ("o3 v0 v1", x / y),
        ("o4 v1 v0", y % x), ("o5 v0 v1", x.powf(y)), ("o5 v1 n3.0", y.powi(3)), ("o6 v0 v1", x - y),
        ("o6 v1 v0", 0.0), ("o11 3 v0 v1 n0", y), ("o12 2 v0 v1", x), ("o13 v1", -2.0),
        ("o14 v1", -1.0), ("o15 v1", -y), ("o16 v0", -x), ("o37 v0", x.tanh()), ("o38 v0", x.tan()),
        ("o39 v0", x.sqrt()), ("o40 v0", x.sinh()), ("o41 v0", x.sin()), ("o42 v0", x.log10()),
        ("o43 v0", x.ln()), ("o44 v0", x.exp()), ("o45 v0", x.cosh()), ("o46 v0", x.cos()),
        ("o47 v0", x.atanh()), ("o48 v0 v1", x.atan2(y)), ("o49 v0", x.atan()), ("o50 v0", x.asinh()),
        ("o51 v0", x.asin()), ("o52 n2", 2.0_f64.acosh()), ("o53 v0", x.acos()), ("o54 1 v0", x),
        ("o55 v1 v0", -5.0), ("o76 v0 n1.5", x.powf(1.5)), ("o77 v1", y * y), ("o78 n2 v0", x.exp2()),
        ("o79 v1", 0.5 + 0.5 * (y / 2.0).tanh()), ("o80 v1 n2", -y * y), ("o80 v1 n1", y),
        ("o80 v1 n1.852", -(-y).powf(1.852)), ("o80 v1 v0", -(-y).powf(x)), ("o80 v0 n-2", x.powi(-2)),
        ("o80 o1 v0 v0 n0.5", 0.0), ("o80 o1 v0 v0 n1.5", 0.0),
    ];
    for (body, expected) in cases {
        let problem = read_nl(objective(body).as_bytes(), None).unwrap().problem;
        assert_close(&values(&problem, &[x, y]), &[expected], body);
    }
}

#[test]
fn depth_uses_no_stack() {
    let file = objective(&format!("{}v1", "o0 v0 ".repeat(100_000)));
    assert_eq!(values(&read_nl(file.as_bytes(), None).unwrap().problem, &[1.0, 2.0]), [100_002.0]);
}

#[test]
fn binary_variables_and_infinite_bounds_are_understood() {
    let text = mixed_text().replace("0 0 1\t#switch", "3").replace("0 0 10", "0 -Infinity inf");
    let problem = read_nl(text.as_bytes(), None).unwrap().problem;
    assert_eq!(bounds(&problem)[7..], [[0.0, 1.0], [-INF, INF]]);
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for name in ["mixed", "camel", "mixed-text", "mixed-binary"] {
        let file = sample(&format!("formats/{name}.nl"));
        for length in 0..file.len() {
            assert!(read_nl(&file[..length], None).is_err(), "{name} cut to {length} bytes");
        }
    }
    let error = read_nl(&sample("formats/mixed-binary.nl")[..700], None).unwrap_err();
    assert!(matches!((error.kind(), error.place()), (ErrorKind::Truncated(_), Place::Byte(700))));
}

#[test]
fn errors_name_their_line_and_cause() {
    for (good, bad, line, cause) in [
        ("o41", "o56", 16, "the operator `precision` (o56) is not supported"),
        ("o41", "o999", 16, "the unknown operator o999"),
        ("S0 1 priority", "F0 1 -1 gsl_erf", 11, "imported function `gsl_erf`"),
        (" 2 1 0 0 0 0", " 2 1 1 0 0 0", 3, "complementarity"),
        (" 1 1 1 1 1 ", " 1 1 4 1 1", 7, "contradict"),
        ("v0\t#both", "v11", 18, "index 11 is out of range: it must be from 0 to 10"),
        ("v0\t#both", "v10", 18, "before its definition"),
        ("v0\t#both", "nNaN", 18, "expected a number"),
        ("v0\t#both", "ninf", 18, "a finite number"),
        ("v0\t#both", "n0,5", 18, "found `0,5`"),
        ("v0\t#both", "n1 000", 18, "the end of the line"),
        ("C1", "C0", 34, "already given"),
        ("3\t# (n)", "2000000000", 34, "expected an expression"),
        ("g3", "x3", 1, "`g` or `b`"),
    ] {
        let error = read_nl(mixed_text().replacen(good, bad, 1).as_bytes(), None).unwrap_err();
        assert!(error.to_string().starts_with(&format!("line {line},")), "{error}");
        assert!(error.kind().to_string().contains(cause), "{error}");
    }
    let huge = read_nl(mixed_text().replace(" 9 4 1", " 99999999 4 1").as_bytes(), None);
    assert_eq!(*huge.unwrap_err().kind(), ErrorKind::Limit(Limit::Variables));
    let error = read_nl(mixed_text().as_bytes(), Some(b"a\nb\n")).unwrap_err();
    assert_eq!(error.kind().to_string(), "the .col file has 2 names for 9 variables");
}

#[test]
fn a_solution_repeats_the_header_and_keeps_its_message_apart() {
    let header = NlHeader::read(&sample("formats/camel.nl")).unwrap();
    assert_eq!(
        header.solution("done\n\nOptions\n", SolveCode::Limit, Some(&[0.1 + 0.2, -1e-300])),
        "done\n(Options)\n\nOptions\n3\n1\n1\n0\n0\n0\n2\n2\n0.30000000000000004\n-1e-300\nobjno 0 400\n"
    );
    let header = NlHeader::read(mixed_text().replace("g3 1 1 0", "g3 1 3 0 0.5").as_bytes());
    assert_eq!(
        header.unwrap().solution("no", SolveCode::Infeasible, None),
        "no\n\nOptions\n5\n1\n3\n0\n4\n0\n9\n0\n0.5\nobjno 0 200\n"
    );
}
