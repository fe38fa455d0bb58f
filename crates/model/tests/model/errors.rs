use crate::refuse;
use infimum_model::{ErrorKind, Formula, Part, Place, read_minibex};

/// Each case has `$` where the caret belongs, the kind of its error, and words of the cause.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str)] = &[
    ("minimize x + $;", "Syntax", "expected an expression, found `;`"),
    ("minimize 2$x;", "Syntax", "an operator"),
    ("minimize 1.5$.2;", "Syntax", "found `.2`"),
    ("minimize 1$,5*x;", "Syntax", "found `,`"),
    ("minimize $(x + 1;", "Syntax", "never closed"),
    ("minimize sin(x$;", "Syntax", "expected `)`"),
    ("minimize sin $x;", "Syntax", "`(` after `sin`"),
    ("minimize v$[1];", "Syntax", "x(1)"),
    ("minimize x$²;", "Syntax", "x^2"),
    ("minimize x; $# why", "Syntax", "comment"),
    ("minimize x; $maximize x;", "Syntax", "one objective"),
    ("minimize x; end $constraints x = 1; end", "Syntax", "nothing more"),
    ("y in [0, 1]$\nz; minimize x;", "Syntax", "expected `;`"),
    ("constraints x + 1$; end", "Syntax", "`<=`"),
    ("function f(a) b = a; $end", "Syntax", "`return`"),
    ("minimize x +$\n\n", "Truncated", "an expression"),
    ("minimize x $/* + 1;", "Truncated", "`*/`"),
    ("constraints x <= 1;$", "Truncated", "`end`"),
    ("minimize x^2$^3;", "AmbiguousPower", "(a^b)^c"),
    ("minimize x**-2$**3;", "AmbiguousPower", "(a^b)^c"),
    ("minimize $X;", "UnknownName", "`X`"),
    ("minimize $gamma*x;", "UnknownName", "`gamma`"),
    ("minimize $y(1);", "UnknownName", "`y`"),
    ("minimize $erff(x);", "UnknownFunction", "unknown function `erff`; the nearest is `erf`"),
    ("minimize $sine(x);", "UnknownFunction", "is `sin`"),
    ("minimize $epx(2);", "UnknownFunction", "is `exp`"),
    ("minimize $summ(i=1:2, x);", "UnknownFunction", "is `sum`"),
    ("minimize $GammaLn(x);", "UnknownFunction", "is `lgamma`"),
    ("minimize $where(x > 0, 1, 2);", "UnknownFunction", "is `if`"),
    ("minimize $factorial(3);", "UnknownFunction", "is `gamma(n + 1)`"),
    ("function cost(a) return a; end minimize $costs(x);", "UnknownFunction", "is `cost`"),
    ("function Power(a) return a; end minimize $power(x);", "UnknownFunction", "is `Power`"),
    ("minimize if($x, 1, 2);", "Syntax", "expected a condition"),
    ("minimize if(x > 0 and $1, 1, 2);", "Syntax", "expected a condition"),
    ("minimize if(x > 0, 1$);", "Syntax", "expected `,`, as in `if(a < b, p, q)`"),
    ("minimize if $x > 0 then 1 else 2;", "Syntax", "as in `if(a < b, p, q)`"),
    ("minimize chi(x $< 0, 1, 2);", "Syntax", "as in `chi(a, p, q)`"),
    ("minimize if(x > 0 $&& x < 1, 1, 2);", "Syntax", "write `and`"),
    ("constraints x $!= 1; end", "Syntax", "abs(a - b) > 0"),
    ("constraints x < 1 $or x > 2; end", "Syntax", "if(condition, 1, 0) = 1"),
    ("minimize x*$(x > 0);", "Value", "if(condition, 1, 0)"),
    ("minimize $if(x > 0, v, v');", "Shape", "cannot choose between a column of 3 and a row of 3"),
    ("minimize $if(v > 0, v', 0);", "Shape", "a column of 3 and a row of 3"),
    ("minimize if(x > 0, v($4), 0);", "IndexOutOfRange", "index 4"),
    ("minimize $hypot(x);", "Shape", "takes 2 arguments, not 1"),
    ("minimize x + $if(x > 0, (x - 5)^[1, 3], 0);", "Value", "whole number"),
    ("y in $round([0, 4]);", "Value", "[lower, upper]"),
    ("y in $gamma([1, 2]);", "Value", "[lower, upper]"),
    ("y in $gamma([-0.5, 0.5]);", "Value", "[lower, upper]"),
    ("y in $if([0, 2] > 1, 0, 1);", "Value", "[lower, upper]"),
    ("minimize sum(i=1:2, x) + $i;", "UnknownName", "`i`"),
    ("function f(a) return $f(a); end", "UnknownName", "`f`"),
    ("$x;", "DuplicateName", "`x`"),
    ("function f(a, $a) return a; end", "DuplicateName", "`a`"),
    ("minimize v($0);", "IndexOutOfRange", "index 0 is out of range: it must be from 1 to 3"),
    ("minimize sum(i=1:3, v($i + 1));", "IndexOutOfRange", "index 4"),
    ("minimize $v;", "Shape", "a column of 3"),
    ("minimize v $+ x;", "Shape", "cannot add a column of 3 and a scalar"),
    ("minimize v$*v;", "Shape", "a'*b"),
    ("minimize v$^2;", "Shape", "scalar"),
    ("minimize 2$(x + 1);", "Shape", "`*` missing"),
    ("minimize x$(x + 1);", "Shape", "`*` missing"),
    ("minimize v$(1,1,1,1);", "Shape", "too many"),
    ("minimize $(v, x);", "Shape", "cannot join"),
    ("minimize $atan2(x);", "Shape", "takes 2 arguments, not 1"),
    ("function f(a[2]) return a(1); end minimize f($v);", "Shape", "`a` is a column of 2"),
    ("y[2] in $(0, 1);", "Shape", "[a, b]"),
    ("constraints v $in (0, 1); end", "Shape", "[a, b]"),
    ("constraints v $= v'; end", "Shape", "cannot compare"),
    ("minimize v($1.5);", "Value", "whole constant"),
    ("minimize v($x);", "Value", "whole constant"),
    ("minimize x $+ oo;", "Value", "infinity"),
    ("minimize $1e99999999999;", "Value", "exponent"),
    ("y[$0];", "Value", "at least 1"),
    ("y in [0, $x];", "Value", "depend on a variable"),
    ("y in [$ln(-1), 1];", "Value", "undefined"),
    ("y in $sin([0, 4]);", "Value", "[lower, upper]"),
    ("constants c = $1/0;", "Value", "undefined"),
    ("y in $[2, 1];", "ReversedBounds", "lower bound is above"),
    ("y in $[oo, oo];", "ReversedBounds", "lower bound is above"),
    ("y in $[0.10000000000000000002, 0.10000000000000000001];", "ReversedBounds", "above"),
    ("minimize $[pi, 3];", "ReversedBounds", "lower bound is above"),
    ("minimize max(v($3:2));", "ReversedBounds", "lower bound is above"),
    ("minimize $diff(x, x);", "Unsupported", "`diff`"),
    ("minimize sum(i=1:$1000000000000, x);", "Limit", "30000000 steps"),
];

#[test]
fn errors_name_their_place_and_cause() {
    for (case, kind, cause) in CASES {
        let error = refuse(&format!("variables x; v[3];\n{}", case.replace('$', "")));
        let place = Place::Text {
            line: 2,
            column: 1 + case.chars().position(|c| c == '$').unwrap(),
            source_line: case.lines().next().unwrap().replace('$', ""),
        };
        assert_eq!(*error.place(), place, "{error}");
        assert!(format!("{:?}", error.kind()).starts_with(kind), "{error:?}");
        assert!(error.kind().to_string().contains(cause), "{error}");
    }
}

#[test]
fn input_without_a_problem_is_refused() {
    for text in ["", "// nothing\n", "minimize 3;"] {
        assert_eq!(refuse(text).to_string(), "the problem has no variables");
    }
    for bytes in [&b"\xFF\xFEv\0a"[..], b"\xFF\xFE\0\xD8v\0", b"\x1F\x8B\x08"] {
        assert!(matches!(read_minibex(bytes).unwrap_err().kind(), ErrorKind::Encoding(_)));
    }
}

#[test]
fn the_shown_line_is_short_and_harmless() {
    let error =
        refuse("variables\r\n\tx;\rminimize /*\x1B[2J\u{202E}é*/\ty;").with_origin("a\x07.bch");
    let expected =
        "a�.bch:3:21: unknown name `y`\n3 | minimize /*�[2J�é*/ y;\n  |                     ^";
    assert_eq!(error.to_string(), expected);

    let terms = "x+".repeat(5000);
    let shown = refuse(&format!("variables x; minimize {terms}y+{terms}1;")).to_string();
    let lines: Vec<_> = shown.lines().collect();
    assert!(lines[1].len() < 140 && lines[1].starts_with("1 | ...") && lines[1].ends_with("..."));
    assert_eq!(lines[1].find('y'), lines[2].find('^'));
    assert!(refuse(&format!("minimize {}", "y".repeat(9999))).to_string().len() < 300);
}

#[test]
fn a_formula_says_which_piece_is_wrong() {
    let base = Formula::new().variable("x");
    for (formula, part, column) in [
        (base.clone().variable("y=2:1").minimize("x"), Part::Variable(1), 3),
        (base.clone().minimize("x +").constraint("x = 1"), Part::Objective, 4),
        (base.clone().minimize(""), Part::Objective, 1),
        (base.clone().minimize("x; x"), Part::Objective, 4),
        (base.clone().constraint("x = 1").constraint("x(2) = 1"), Part::Constraint(1), 3),
    ] {
        let error = formula.read().unwrap_err();
        assert_eq!(error.part(), Some(part));
        assert!(error.to_string().starts_with(&format!("line 1, column {column}:")), "{error}");
    }
}
