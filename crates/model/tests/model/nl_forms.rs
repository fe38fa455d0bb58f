//! The binary forms of `.nl`, and the suffixes of special ordered sets.

use crate::{bounds, values};
use infimum_model::{SolveCode, is_nl, read_nl};

/// Maximizes `-3 + 70000 + sin(y) + <<0.125; 0, 8>> x + cbrt(-8) + 2 x` for `y ≥ 0.1`, with a field
/// of every kind.
fn binary_file(form: char, is_big_endian: bool, index_of_y: i64) -> Vec<u8> {
    let field = |bits: u64, width: usize| match is_big_endian {
        true => bits.to_be_bytes()[8 - width..].to_vec(),
        false => bits.to_le_bytes()[..width].to_vec(),
    };
    let (operator, index) = match form.to_ascii_lowercase() {
        'b' => (4, 4),
        'z' => (2, 4),
        _ => (2, 8),
    };
    let (int, real) = (|n: i64| field(n as u64, index), |x: f64| field(x.to_bits(), 8));
    let (op, text) = (|code| field(code, operator), |text: &str| text.as_bytes().to_vec());
    let arithmetic = 1 + u8::from(is_big_endian);
    let header = format!(
        "{form}3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 0 {arithmetic} 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n"
    );
    #[rustfmt::skip]
    let fields = [
        text(&header),
        text("S"), int(0), int(1), field(2, 4), text("id"), int(0), int(7),
        text("S"), int(4), int(1), field(1, 4), text("w"), int(1), real(0.5),
        text("F"), int(0), int(0), int(1), field(4, 4), text("cbrt"),
        text("b32"), real(0.1),
        text("O"), int(0), int(1), text("o"), op(54), int(5),
        text("s"), field(-3_i64 as u64, 2), text("l"), field(70_000, 4),
        text("o"), op(41), text("v"), int(index_of_y),
        text("o"), op(64), int(2), text("s"), field(0, 2), text("n"), real(0.125),
        text("l"), field(8, 4), text("v"), int(0),
        text("f"), int(0), int(1), text("n"), real(-8.0),
        text("k"), int(1), int(0),
        text("G"), int(0), int(1), int(0), real(2.0),
    ];
    fields.concat()
}

#[test]
fn every_binary_form_is_read_in_both_byte_orders() {
    for (form, is_big_endian) in "bzhBZH".chars().flat_map(|form| [(form, false), (form, true)]) {
        let file = binary_file(form, is_big_endian, 1);
        let problem = read_nl(&file, None).unwrap().problem;
        assert!(is_nl(&file));
        assert_eq!(values(&problem, &[0.25, 0.0]), [69_996.5], "{form}");
        assert_eq!(bounds(&problem)[1], [0.1, f64::INFINITY]);
        assert!((0..file.len()).all(|length| read_nl(&file[..length], None).is_err()));
    }
    assert!(read_nl(&binary_file('h', false, (1 << 32) + 1), None).is_err());
}

/// Two real and two binary variables, and the constraint `v2 + v3 ≤ most`.
fn with_suffixes(suffixes: &str, most: u8) -> String {
    let header = "g3 1 1 0\n4 1 0 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n2 0 0 0 0\n2 0\n0 0\n0 0 0 0 0\n";
    let body = format!("C0,n0,r,1 {most},b,0 0 1,0 0 1,0 0 1,0 0 1,J0 2,2 1,3 1,");
    format!("{header}{suffixes}{body}").replace(',', "\n")
}

#[test]
fn a_set_is_skipped_only_if_the_file_enforces_it() {
    let (weights, stand_in) = ("S4 2 sosref,0 1,1 2,", "S1 1 sos,0 18,");
    let (reals, binaries) = ("S0 4 sos,0 17,1 17,2 18,3 18,", "S0 2 sos,2 16,3 16,");
    for file in [
        with_suffixes(&[reals, stand_in, weights].concat(), 1),
        with_suffixes(&[binaries, weights].concat(), 1),
        with_suffixes(reals, 1),
        with_suffixes("S0 2 sosno,0 0,1 0,", 1),
    ] {
        assert_eq!(read_nl(file.as_bytes(), None).expect(&file).problem.constraints().len(), 1);
    }
    for file in [
        with_suffixes(&[reals, weights].concat(), 1),
        with_suffixes(&[reals, stand_in, weights].concat(), 1)
            .replace("\n2 0 0 0 0", "\n0 0 0 0 0"),
        with_suffixes(&[binaries, weights].concat(), 2),
        with_suffixes(&[binaries, weights].concat(), 1).replace("\n3 1\n", "\n3 -1\n"),
        with_suffixes("S4 2 sosno,0 -1,1 -1,S4 2 ref,0 1,1 2,", 1),
    ] {
        assert!(read_nl(file.as_bytes(), None).expect(&file).switches.is_some(), "{file}");
    }
}

/// Which pairs of the four variables may both be 1/2, as `01` for the first two.
fn allowed_pairs(suffixes: &str) -> String {
    let model = read_nl(with_suffixes(suffixes, 9).as_bytes(), None).unwrap();
    let (problem, switches) = (&model.problem, model.switches.unwrap());
    assert_eq!(model.initial_guess.len(), problem.variables().len());
    let is_allowed = |&(a, b): &(usize, usize)| {
        let point =
            switches.complete(&[0, 1, 2, 3].map(|i| if i == a || i == b { 0.5 } else { 0.0 }));
        let answer = model.header.solution("", SolveCode::Solved, Some(&point));
        assert_eq!(answer, model.header.solution("", SolveCode::Solved, Some(&point[..4])));
        let mut bodies = values(problem, &point).into_iter().zip(problem.constraints());
        bodies.all(|(body, row)| row.allowed_range(problem.graph()).contains(body))
    };
    let pairs = (0..4).flat_map(|a| (a + 1..4).map(move |b| (a, b))).filter(is_allowed);
    pairs.map(|(a, b)| format!("{a}{b}")).collect::<Vec<String>>().join(" ")
}

#[test]
fn the_weights_order_a_set() {
    for (suffixes, pairs) in [
        ("S0 3 sosno,0 7,1 7,3 7,", "02 12 23"),
        // A weight that is left out is 0.
        ("S0 4 sosno,0 -1,1 -1,2 -1,3 -1,S4 3 ref,3 -0.5,0 2.5,1 -9,", "02 13 23"),
        ("S4 4 ref,0 1,1 2,2 1,3 2,S4 4 sosno,0 1,1 2,2 1,3 2,", "01 03 12 23"),
        // The second variable is in two sets, and is at an end of the SOS2.
        ("S0 5 sosno,0 1,1 1,1 -2,2 -2,3 -2,S4 5 ref,0 1,1 6,1 1,2 5,3 7,", "02 03 12 23"),
        ("S0 3 sos,0 17,1 17,2 17,S4 3 sosref,0 2,1 1,2 3,", "01 02 03 13 23"),
        ("S0 2 sos,0 16,1 16,S4 1 sosref,1 1,S0 2 sosno,1 1,2 1,", "02 03 13 23"),
    ] {
        assert_eq!(allowed_pairs(suffixes), pairs, "{suffixes}");
    }
}

#[test]
fn a_set_with_no_clear_meaning_is_refused() {
    for (suffixes, line, cause) in [
        ("S0 3 sosno,0 -1,1 -1,2 -1,S4 2 ref,0 1,1 1,", 11, "the same weight"),
        ("S0 3 sosno,0 1,1 1,0 1,", 11, "lists a variable twice"),
        ("S0 2 sosno,0 1,4 1,", 13, "index 4 is out of range"),
        ("S4 2 sosno,0 0.5,1 0.5,", 12, "the whole number of a special ordered set"),
    ] {
        let error = read_nl(with_suffixes(suffixes, 1).as_bytes(), None).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line},")) && error.contains(cause), "{error}");
    }
}
