//! The binary forms of `.nl`, and the suffixes of special ordered sets.

use crate::{bounds, values};
use infimum_model::{ErrorKind, is_nl, read_nl};

/// Maximizes `-3 + 70000 + sin(y) + 2 x` for `y ≥ 0.1`, with a field of every kind.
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
        text("b32"), real(0.1),
        text("O"), int(0), int(1), text("o"), op(54), int(3),
        text("s"), field(-3_i64 as u64, 2), text("l"), field(70_000, 4),
        text("o"), op(41), text("v"), int(index_of_y),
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
        assert_eq!(values(&problem, &[0.25, 0.0]), [69_997.5], "{form}");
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
        let error = read_nl(file.as_bytes(), None).expect_err(&file);
        assert!(
            matches!(error.kind(), ErrorKind::Unsupported(what) if what.contains("ordered set"))
        );
    }
}
