//! Seeded sets of problems, the same on every machine.

mod convex;

use fastrand::Rng;
use infimum_interval::Number;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Set {
    /// Textbook convex and linear problems in 80 to 2,400 variables
    Convex,
    /// Shifted and rotated problems in 3 to 16 variables, where no structure helps
    Dense,
    /// Separable and chained problems in 100 to 1,000 variables
    Scaling,
}

/// A name, and the text of the file.
type File = (String, String);

impl Set {
    /// Writes the files into a folder of their own under `parent`, and returns it.
    pub fn write(self, parent: &Path) -> io::Result<PathBuf> {
        let (name, files) = match self {
            Self::Convex => ("convex", convex::all(&mut Random(Rng::with_seed(2026)))),
            Self::Dense => ("dense", dense(&mut Random(Rng::with_seed(2026)))),
            Self::Scaling => ("scaling", scaling()),
        };
        let folder = parent.join(name);
        std::fs::create_dir_all(&folder)?;
        for (name, text) in files {
            std::fs::write(folder.join(name + ".bch"), text)?;
        }
        folder.canonicalize()
    }
}

fn file(family: &str, dimension: usize, [lo, hi]: [f64; 2], formula: &str) -> File {
    let text = format!("variables\n  x[{dimension}] in [{lo}, {hi}];\nminimize\n  {formula};\n");
    (format!("{family}-{dimension:02}"), text)
}

fn sum(count: usize, term: impl FnMut(usize) -> String) -> String {
    format!("({})", (1..=count).map(term).collect::<Vec<String>>().join(" + "))
}

fn number(x: f64) -> String {
    format!("({x:.4})")
}

struct Random(Rng);

impl Random {
    fn uniform(&mut self, lo: f64, hi: f64) -> f64 {
        lo + (hi - lo) * self.0.f64()
    }

    /// Nearly normal, as a sum of uniform numbers.
    fn normal(&mut self) -> f64 {
        (0..12).map(|_| self.0.f64()).sum::<f64>() - 6.0
    }

    fn affine(&mut self, dimension: usize, scale: f64) -> String {
        let terms = sum(dimension, |i| format!("{}*x({i})", number(scale * self.normal())));
        format!("({terms} + {})", number(self.normal()))
    }

    /// The coordinates of `x` after a shift of up to `reach` and a rotation.
    fn rotated(&mut self, dimension: usize, reach: f64) -> Vec<String> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for _ in 0..dimension {
            let mut row: Vec<f64> = (0..dimension).map(|_| self.normal()).collect();
            for earlier in &rows {
                let along = dot(&row, earlier);
                row.iter_mut().zip(earlier).for_each(|(x, unit)| *x -= along * unit);
            }
            let length = dot(&row, &row).sqrt();
            rows.push(row.into_iter().map(|x| x / length).collect());
        }
        let shift: Vec<String> =
            (0..dimension).map(|_| number(self.uniform(-reach, reach))).collect();
        let coordinate = |row: &Vec<f64>| {
            sum(dimension, |i| format!("{}*(x({i}) - {})", number(row[i - 1]), shift[i - 1]))
        };
        rows.iter().map(coordinate).collect()
    }

    /// The squared errors of `model`, a formula in `T`, on 16 noisy samples of `truth`.
    fn fit(&mut self, model: &str, truth: impl Fn(f64) -> f64) -> String {
        sum(16, |sample| {
            let t = 0.25 * (sample - 1) as f64;
            format!(
                "({} - {})^2",
                model.replace('T', &number(t)),
                number(truth(t) + 0.03 * self.normal())
            )
        })
    }
}

fn dense(random: &mut Random) -> Vec<File> {
    let mut files: Vec<File> = Vec::new();
    for n in [3, 4, 5, 6, 8, 12, 16] {
        let z = random.rotated(n, 3.0);
        let formula = sum(n, |i| format!("10 + {0}^2 - 10*cos(2*pi*{0})", z[i - 1]));
        files.push(file("rotated-rastrigin", n, [-5.12, 5.12], &formula));
    }
    for n in [3, 4, 5] {
        let z = random.rotated(n, 1.0);
        let formula = sum(n, |i| format!("{0}^4 - 16*{0}^2 + 5*{0}", z[i - 1]));
        files.push(file("rotated-styblinski", n, [-5.0, 5.0], &formula));
    }
    for n in [3, 4, 5, 6, 8, 12] {
        let formula = sum(10, |_| {
            let height = number(random.uniform(0.5, 1.5));
            let distance = sum(n, |i| {
                let precision = number(random.uniform(1.0, 6.0) / n as f64);
                format!("{precision}*(x({i}) - {})^2", number(random.uniform(-2.0, 2.0)))
            });
            format!("{height}*exp(-{distance})")
        });
        files.push(file("gaussian-mixture", n, [-3.0, 3.0], &format!("-{formula}")));
    }
    for n in [3, 4, 5, 6, 7, 8] {
        let scale = 1.5 / (n as f64).sqrt();
        let formula = sum(2 * n + 2, |_| {
            format!("{}*tanh{}", number(random.normal()), random.affine(n, scale))
        });
        files.push(file("tanh-network", n, [-2.0, 2.0], &formula));
    }
    for n in [6, 8, 10, 12, 14, 16] {
        let mut coefficient = || number(random.uniform(-50.0, 50.0));
        let formula = sum(n, |i| {
            let products = sum(i, |j| format!("{}*x({i})*x({j})", coefficient()));
            format!("{products} + {}*x({i})", coefficient())
        });
        files.push(file("box-qp", n, [0.0, 1.0], &formula));
    }
    for n in [4, 8, 16] {
        files.push(file(
            "fit-linear",
            n,
            [-5.0, 5.0],
            &sum(2 * n, |_| format!("{}^2", random.affine(n, 1.0))),
        ));
    }
    files.extend(fits(random));
    files
}

fn fits(random: &mut Random) -> Vec<File> {
    // The trait's functions are correctly rounded, unlike the platform's.
    let (exp, sin) = (|x: f64| Number::exp(&x), |x: f64| Number::sin(&x));
    let mut fit = |name: &str, dimension: usize, model: &str, truth: &dyn Fn(f64) -> f64| {
        file(&format!("fit-{name}"), dimension, [0.0, 5.0], &random.fit(model, truth))
    };
    vec![
        fit("decay", 3, "x(1)*exp(-x(2)*T) + x(3)", &|t| 1.7 * exp(-0.9 * t) + 0.6),
        fit("logistic", 3, "x(1)/(1 + exp(-x(2)*(T - x(3))))", &|t| {
            3.2 / (1.0 + exp(-1.8 * (t - 1.4)))
        }),
        fit("peak", 4, "x(1)*exp(-x(2)*(T - x(3))^2) + x(4)", &|t| {
            2.3 * exp(-1.2 * (t - 1.9) * (t - 1.9)) + 0.3
        }),
        fit("sine", 4, "x(1)*sin(x(2)*T + x(3)) + x(4)", &|t| 1.8 * sin(2.1 * t + 0.4) + 1.2),
        fit("two-decays", 4, "x(1)*exp(-x(2)*T) + x(3)*exp(-x(4)*T)", &|t| {
            2.2 * exp(-0.3 * t) + 1.1 * exp(-2.6 * t)
        }),
        fit("two-sines", 6, "x(1)*sin(x(2)*T + x(3)) + x(4)*sin(x(5)*T + x(6))", &|t| {
            2.1 * sin(1.2 * t + 0.7) + sin(3.4 * t + 2.2)
        }),
    ]
}

fn scaling() -> Vec<File> {
    let each = |n: usize| {
        let links = n - 1;
        let holder = "(x(i+1) + 47)*sin(sqrt(abs(x(i+1) + 47 + x(i)/2))) + x(i)*sin(sqrt(abs(x(i) - x(i+1) - 47)))";
        [
            file(
                "separable",
                n,
                [-5.0, 5.0],
                &format!("sum(i=1:{n}, (x(i) - sin(i))^2 + cos(7*x(i) + i))"),
            ),
            file(
                "chained",
                n,
                [-5.0, 5.0],
                &format!("sum(i=1:{links}, (x(i) - sin(i))^2/4 + cos(3*x(i) - 2*x(i+1) + i))"),
            ),
            file("egg-holder", n, [-512.0, 512.0], &format!("-sum(i=1:{links}, {holder})")),
        ]
    };
    [100, 300, 1000].into_iter().flat_map(each).collect()
}
