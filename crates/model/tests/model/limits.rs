use crate::{read, refuse, values};
use infimum_model::{ErrorKind, Limit};

const DEPTH: usize = Limit::Nesting.value();

fn nest(open: &str, close: &str, depth: usize) -> String {
    format!("variables x; minimize {}x{};", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn assert_limit(text: &str, limit: Limit) {
    assert_eq!(*refuse(text).kind(), ErrorKind::Limit(limit));
}

#[test]
fn long_chains_use_no_stack() {
    let terms: String = (1..=100_000).map(|i| format!("+{i}*x")).collect();
    assert_eq!(values(&read(&format!("variables x; minimize {terms}")), &[1.0]), [5_000_050_000.0]);
    let problem = read("variables x[100000]; minimize sum(i=1:100000, (x(i) - 0.5)^2)");
    assert_eq!(values(&problem, &vec![1.0; 100_000]), [25_000.0]);
    assert_eq!(values(&read(&nest("-", "'", 100_001)), &[2.0]), [-2.0]);
}

#[test]
fn nesting_works_up_to_its_limit() {
    for (open, close) in [
        ("(", ")"),
        ("1+1*-abs(", ")^1"),
        ("sum(i=1:1,0+", ")"),
        ("1^-(0+", ")'"),
        ("max((0;", "))"),
        ("chi(x,", ",1)"),
    ] {
        let levels = open.matches('(').count();
        assert!(read(&nest(open, close, DEPTH / levels)).objective().is_some());
        assert_limit(&nest(open, close, DEPTH / levels + 1), Limit::Nesting);
    }
    assert_limit(&nest("[0,", "]", 100_000), Limit::Nesting);
    assert_limit(&nest("x(", ")", 100_000), Limit::Nesting);
    assert_limit(&format!("constraints {}", "for i=1:1;".repeat(100_000)), Limit::Nesting);
}

#[test]
fn conditions_count_as_nesting_and_as_work() {
    assert_eq!(values(&read(&nest("if(x>0,1,", ")", DEPTH - 1)), &[-1.0]), [-1.0]);
    let (open, close) = ("if(x>9 or x>8 and not 0<1+1*-", "^1,1,2)");
    assert_eq!(values(&read(&nest(open, close, DEPTH / 2)), &[1.0]), [2.0]);
    assert_limit(&nest(open, close, DEPTH / 2 + 1), Limit::Nesting);
    let test = |condition: String| format!("variables x; minimize if({condition}, 1, 2);");
    let brackets = |depth| format!("{}x>0{}", "not(".repeat(depth), ")".repeat(depth));
    assert_eq!(values(&read(&test(brackets(DEPTH - 2))), &[1.0]), [1.0]);
    assert_limit(&test(brackets(100_000)), Limit::Nesting);
    assert_limit(
        &functions(100, &format!("IF({}, 1, 2)", brackets(200).replace('x', "f(a)"))),
        Limit::Nesting,
    );
    assert_eq!(values(&read(&test("not ".repeat(100_001) + "x>0")), &[1.0]), [2.0]);
    assert_eq!(values(&read(&test("x>2 or ".repeat(20_000) + "x>0")), &[1.0]), [1.0]);
    let logarithms: String = (1..100_000).map(|i| format!("ln(x+{i})>0 and ")).collect();
    assert_limit(&test(logarithms + "x>0"), Limit::Work);
    // The inner loop runs once.
    let once = "variables x; minimize sum(i=1:1e4, if(i == 1, sum(j=1:1e4, x), 0));";
    assert_eq!(values(&read(once), &[1.0]), [1e4]);
}

fn functions(count: usize, body: &str) -> String {
    let define =
        |k| format!("function f{k}(a) return {}; end\n", body.replace('f', &format!("f{}", k - 1)));
    let rest: String = (1..=count).map(define).collect();
    format!("variables x; function f0(a) return a; end {rest} minimize f{count}(x);")
}

#[test]
fn calls_count_as_nesting_and_as_work() {
    assert_eq!(values(&read(&functions(200, "f(a) + 1")), &[1.0]), [201.0]);
    assert_limit(&functions(5000, "f(a)"), Limit::Nesting);
    assert_limit(&functions(100, "min(f(a), f(a))"), Limit::Work);
}

#[test]
fn nested_loops_are_refused_before_their_first_round() {
    // The first round would fail for its index.
    let sums = "constants n = 1e5; variables x; minimize sum(i=1:n, sum(j=1:n-1, x(2)));";
    assert_limit(sums, Limit::Work);
    let short = read("variables x; minimize sum(i=1:1e4, sum(j=1:1e4*floor(1/i), sum(k=1:2, x)));");
    assert_eq!(values(&short, &[1.0]), [2e4]);
}

#[test]
fn huge_models_are_refused() {
    assert_limit(&" ".repeat(Limit::FileSize.value() + 1), Limit::FileSize);
    assert_limit("variables x[1e18][1e18][1e18];", Limit::Entries);
    assert_limit("variables x[2000]; constraints x*x' = 0; end", Limit::Entries);
    assert_limit("variables x[1000][1000]; y;", Limit::Variables);
    assert_limit("variables x[1000]; constraints for i=0:1000; x = 0; end end", Limit::Constraints);
    assert_limit("variables x[500][500]; constraints x*x = 0; end", Limit::Work);
    assert_limit("variables x; constraints for i=-1e22:1e22; end end", Limit::Work);
    assert_limit("variables x; minimize sum(i=1:1e6, x*(0.7^500/i));", Limit::Work);
}
