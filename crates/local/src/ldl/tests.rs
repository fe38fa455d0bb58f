//! Matrices whose inertia is known by construction.

use super::{Inertia, Ldl};

type Entries = Vec<((usize, usize), f64)>;

/// The inertia, and the error in solving for a known vector.
fn solve(size: usize, entries: &Entries) -> (Inertia, f64) {
    let (pattern, values): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
    let mut ldl = Ldl::new(size, pattern, usize::MAX).unwrap();
    let inertia = ldl.factor(&values, |_| ());
    let (known, mut x) = (|i: usize| 1.0 + (i % 7) as f64, vec![0.0; size]);
    for &((i, j), value) in entries {
        x[i] += value * known(j);
        x[j] += if i == j { 0.0 } else { value * known(i) };
    }
    ldl.solve(&mut x);
    (inertia, x.iter().enumerate().map(|(i, x)| (x - known(i)).abs()).sum())
}

#[test]
fn a_saddle_point_matrix_has_the_inertia_of_its_blocks() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (m, extra) = (random.usize(1..40), random.usize(0..20));
        let (n, mut entries) = (m + extra, Entries::new());
        // Row k has a dominant entry for variable k, which has no curvature. The others have some.
        for k in 0..m {
            entries.push(((n + k, k), 4.0));
            entries.extend((0..3).map(|_| ((n + k, random.usize(0..n)), random.f64() - 0.5)));
        }
        let negative = random.usize(0..=extra);
        entries.extend((m..n).map(|i| ((i, i), if i - m < negative { -2.0 } else { 3.0 })));
        let (inertia, error) = solve(n + m, &entries);
        assert_eq!(inertia, Inertia { positive: n - negative, negative: m + negative }, "{seed}");
        assert!(error < 1e-9, "{seed}: {error}");
    }
}

#[test]
fn a_repeated_row_counts_as_neither_sign() {
    let entries = vec![
        ((0, 0), 1.0),
        ((1, 1), 1.0),
        ((2, 0), 1.0),
        ((2, 1), 1.0),
        ((3, 0), 1.0),
        ((3, 1), 1.0),
    ];
    assert_eq!(solve(4, &entries).0, Inertia { positive: 2, negative: 1 });
}

#[test]
fn tiny_pivots_under_a_dense_row_do_not_fill_the_factor() {
    let n = 3000;
    let pattern: Vec<_> = (0..n).flat_map(|i| [(i, i), (n, i)]).collect();
    let values: Vec<f64> = (0..n).flat_map(|_| [1e-10, 1.0]).collect();
    let mut ldl = Ldl::new(n + 1, pattern, usize::MAX).unwrap();
    assert_eq!(ldl.factor(&values, |_| ()), Inertia { positive: n, negative: 1 });
    assert!(ldl.factor.entries.len() < 10 * n);
}

#[test]
fn too_much_fill_is_refused() {
    let dense: Vec<_> = (0..30).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    assert!(Ldl::new(30, dense.clone(), 400).is_none() && Ldl::new(30, dense, 500).is_some());
}
