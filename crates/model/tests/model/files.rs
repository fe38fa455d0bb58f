//! Reading from a path.

use crate::{names, testdata};
use infimum_model::{ErrorKind, read_file};

#[test]
fn both_formats_are_read_with_their_names_and_notes() {
    assert_eq!(names(&read_file(testdata("papers/six-hump-camel.bch")).unwrap()), ["x(1)", "x(2)"]);
    let listed = std::fs::read_to_string(testdata("formats/camel.col")).unwrap();
    let camel = read_file(testdata("formats/camel.nl")).unwrap();
    assert_eq!(names(&camel), listed.lines().collect::<Vec<_>>());
    let third = read_file(testdata("meaning/third.nl")).unwrap();
    assert!(third.notes()[0].contains("as 1/3"), "{:?}", third.notes());
}

#[test]
fn an_error_names_the_file() {
    let error = read_file(testdata("no-such-file.bch")).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Io { kind: std::io::ErrorKind::NotFound, .. }));
    assert!(error.to_string().contains("no-such-file.bch: "), "{error}");
    let error = read_file(testdata("formats/camel.col")).unwrap_err();
    assert!(error.to_string().contains("camel.col:1:"), "{error}");
}
