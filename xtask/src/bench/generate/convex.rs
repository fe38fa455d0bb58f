//! The problems of `testdata/convex`, with ten times the variables and the rows.

use super::{File, Random};

pub(super) fn all(random: &mut Random) -> Vec<File> {
    let fit = |random: &mut Random, rows: usize, n: usize| {
        matrix("A", &random.normals(rows, n)) + &vector("b", &random.normals(1, rows)[0])
    };
    let labels: Vec<f64> = (0..800).map(|_| random.normal().signum()).collect();
    vec![
        file(
            "linear-fit-200",
            &fit(random, 600, 200),
            "x[200]",
            "sum(i=1:600, (A(i)*x - b(i))^2)",
            "",
        ),
        file(
            "absolute-fit-80",
            &fit(random, 400, 80),
            "x[80] in [-10, 10]",
            "sum(i=1:400, abs(A(i)*x - b(i)))",
            "",
        ),
        file(
            "minimax-fit-80",
            &fit(random, 400, 80),
            "x[80] in [-10, 10]",
            "max(abs(A*x - b))",
            "",
        ),
        file(
            "log-sum-exp-120",
            &fit(random, 300, 120),
            "x[120] in [-10, 10]",
            "ln(sum(i=1:300, exp(A(i)*x + b(i))))",
            "",
        ),
        file(
            "logistic-100",
            &(matrix("A", &random.normals(800, 100)) + &vector("y", &labels)),
            "w[100]",
            "sum(i=1:800, ln(1 + exp(-y(i)*(A(i)*w)))) + 0.1*w'*w",
            "",
        ),
        file(
            "median-100",
            &matrix("P", &random.normals(150, 100)),
            "x[100]",
            "sum(i=1:150, sqrt(sum(j=1:100, (x(j) - P(i,j))^2)))",
            "",
        ),
        entropy(random, 60, 400),
        portfolio(random, 300),
        transport(random, 40, 60),
        knapsack(random, 3, 400),
    ]
}

/// The moments are those of a random distribution, so the problem is feasible.
fn entropy(random: &mut Random, rows: usize, n: usize) -> File {
    let a = table(rows, n, || rounded(random.normal().abs(), 2));
    let weights = table(1, n, || random.uniform(0.0, 1.0)).remove(0);
    let total: f64 = weights.iter().sum();
    let moments: Vec<f64> = a.iter().map(|row| rounded(dot(row, &weights) / total, 3)).collect();
    file(
        &format!("entropy-{n}"),
        &(matrix("A", &a) + &vector("b", &moments)),
        &format!("p[{n}] in [0, 1]"),
        &format!("sum(i=1:{n}, p(i)*ln(p(i)))"),
        &format!("A*p = b;\n  sum(i=1:{n}, p(i)) = 1"),
    )
}

/// The covariance is that of a sample, with enough on the diagonal to outweigh its rounding.
fn portfolio(random: &mut Random, n: usize) -> File {
    let samples = random.normals(n, n);
    let entry = |i: usize, j: usize| {
        rounded(dot(&samples[i], &samples[j]) / n as f64 + if i == j { 0.2 } else { 0.0 }, 2)
    };
    let covariance: Vec<Vec<f64>> = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    let returns = table(1, n, || rounded(random.uniform(0.5, 1.5), 2)).remove(0);
    file(
        &format!("portfolio-{n}"),
        &(matrix("Q", &covariance) + &vector("mu", &returns)),
        &format!("w[{n}] in [0, 1]"),
        "w'*Q*w",
        &format!("sum(i=1:{n}, w(i)) = 1;\n  mu'*w >= 1.1"),
    )
}

fn transport(random: &mut Random, sources: usize, sinks: usize) -> File {
    let costs = table(sources, sinks, || rounded(random.uniform(1.0, 9.0), 1));
    let supplies = table(1, sources, || random.uniform(15.0, 30.0).round()).remove(0);
    let demands = table(1, sinks, || random.uniform(5.0, 15.0).round()).remove(0);
    file(
        &format!("transport-{}", sources * sinks),
        &(matrix("C", &costs) + &vector("s", &supplies) + &vector("d", &demands)),
        &format!("x[{sources}][{sinks}] in [0, oo]"),
        &format!("sum(i=1:{sources}, sum(j=1:{sinks}, C(i,j)*x(i,j)))"),
        &format!(
            "for i=1:{sources}; sum(j=1:{sinks}, x(i,j)) <= s(i); end\n  \
             for j=1:{sinks}; sum(i=1:{sources}, x(i,j)) = d(j); end"
        ),
    )
}

/// Profits follow the weights, as in Chu and Beasley (1998), and half of the total weight fits.
fn knapsack(random: &mut Random, rows: usize, n: usize) -> File {
    let weights = table(rows, n, || random.uniform(5.0, 60.0).round());
    let mean = |j: usize| weights.iter().map(|row| row[j]).sum::<f64>() / rows as f64;
    let profits: Vec<f64> = (0..n).map(|j| (mean(j) + random.uniform(0.0, 20.0)).round()).collect();
    let capacities: Vec<f64> =
        weights.iter().map(|row| (row.iter().sum::<f64>() / 2.0).floor()).collect();
    file(
        &format!("knapsack-{n}"),
        &(matrix("W", &weights) + &vector("c", &profits) + &vector("cap", &capacities)),
        &format!("x[{n}] in [0, 1]"),
        "-c'*x",
        "W*x <= cap;\n  integer(x)",
    )
}

impl Random {
    fn normals(&mut self, rows: usize, columns: usize) -> Vec<Vec<f64>> {
        table(rows, columns, || rounded(self.normal(), 2))
    }
}

fn table(rows: usize, columns: usize, mut entry: impl FnMut() -> f64) -> Vec<Vec<f64>> {
    (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn rounded(x: f64, digits: u32) -> f64 {
    let scale = f64::from(10_u32.pow(digits));
    (x * scale).round() / scale + 0.0
}

fn list(entries: &[f64], separator: &str) -> String {
    format!("({})", entries.iter().map(f64::to_string).collect::<Vec<String>>().join(separator))
}

fn vector(name: &str, entries: &[f64]) -> String {
    format!("  {name}[{}] = {};\n", entries.len(), list(entries, "; "))
}

fn matrix(name: &str, rows: &[Vec<f64>]) -> String {
    let lines: Vec<String> = rows.iter().map(|row| list(row, ", ")).collect();
    format!("  {name}[{}][{}] = (\n    {});\n", rows.len(), rows[0].len(), lines.join(";\n    "))
}

fn file(name: &str, constants: &str, variables: &str, cost: &str, constraints: &str) -> File {
    let mut text =
        format!("constants\n{constants}variables\n  {variables};\nminimize\n  {cost};\n");
    if !constraints.is_empty() {
        let end = if constraints.ends_with("end") { "" } else { ";" };
        text += &format!("constraints\n  {constraints}{end}\nend\n");
    }
    (name.to_owned(), text)
}
