//! The order of elimination, and the fronts that it leads to.

use std::ops::Range;

/// A front this small takes in its parent even if that stores zeros: opening one costs more.
const SMALL_FRONT: usize = 8;

/// Pivots that are eliminated in one dense matrix.
#[derive(Clone, Debug, Default)]
pub(super) struct Supernode {
    /// Its rows among [`Tree::indices`]: those that it only updates, and then its pivots.
    pub indices: Range<usize>,
    pub pivots: usize,
    pub parent: Option<usize>,
    /// Its part of [`Tree::entries`].
    pub entries: Range<usize>,
}

/// The assembly tree, children first.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub nodes: Vec<Supernode>,
    pub indices: Vec<usize>,
    /// The matrix's entries, by the front that they go into.
    pub entries: Vec<usize>,
}

impl Tree {
    /// Orders by approximate minimum degree (Amestoy, Davis and Duff 1996). Gives nothing if the
    /// factor would have more than `max_fill` entries.
    pub fn new(size: usize, pattern: &[(usize, usize)], max_fill: usize) -> Option<Self> {
        let mirrored = pattern.iter().filter(|(i, j)| i != j).flat_map(|&(i, j)| [(i, j), (j, i)]);
        let (starts, neighbours) = group(size, mirrored.chain((0..size).map(|i| (i, i))));
        // The ordering wants each row sorted, and no entry twice. Transposing sorts.
        let transposed = (0..size)
            .flat_map(|i| neighbours[starts[i]..starts[i + 1]].iter().map(move |&j| (j, i)));
        let mut latest = vec![usize::MAX; size];
        let once: Vec<_> =
            transposed.filter(|&(j, i)| std::mem::replace(&mut latest[j], i) != i).collect();
        let (starts, neighbours) = group(size, once.iter().copied());
        let (order, position, info) =
            amd::order(size, &starts, &neighbours, &amd::Control::default()).ok()?;
        (info.lnz <= max_fill).then_some(())?;

        // For each supernode its pivots and the later rows that they reach, as positions.
        let mut supernodes: Vec<(Range<usize>, Vec<usize>)> = Vec::new();
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); size];
        let (mut seen, mut owner) = (vec![usize::MAX; size], vec![0; size]);
        for (pivot, &index) in order.iter().enumerate() {
            let own = neighbours[starts[index]..starts[index + 1]].iter().map(|&i| position[i]);
            let inherited = children[pivot].iter().flat_map(|&child| &supernodes[child].1);
            let is_new =
                |&row: &usize| row > pivot && std::mem::replace(&mut seen[row], pivot) != pivot;
            let rest: Vec<usize> = own.chain(inherited.copied()).filter(is_new).collect();
            let parent = rest.iter().copied().min();
            let follows_child = children[pivot].last().is_some_and(|c| c + 1 == supernodes.len());
            match supernodes.last_mut().filter(|_| follows_child) {
                Some((pivots, old))
                    if old.len() > rest.len() || pivots.len() + rest.len() < SMALL_FRONT =>
                {
                    (pivots.end, *old) = (pivot + 1, rest);
                }
                _ => supernodes.push((pivot..pivot + 1, rest)),
            }
            owner[pivot] = supernodes.len() - 1;
            parent.into_iter().for_each(|parent| children[parent].push(owner[pivot]));
        }

        let front_of = |(entry, &(i, j)): (usize, &(usize, usize))| {
            (owner[position[i].min(position[j])], entry)
        };
        let (starts, entries) = group(supernodes.len(), pattern.iter().enumerate().map(front_of));
        let mut tree = Self { entries, ..Self::default() };
        for (node, (pivots, mut rest)) in supernodes.into_iter().enumerate() {
            rest.sort_unstable();
            let first = tree.indices.len();
            tree.indices.extend(pivots.clone().chain(rest.iter().copied()).rev().map(|p| order[p]));
            tree.nodes.push(Supernode {
                indices: first..tree.indices.len(),
                pivots: pivots.len(),
                parent: rest.first().map(|&row| owner[row]),
                entries: starts[node]..starts[node + 1],
            });
        }
        Some(tree)
    }
}

/// Sorts `(key, value)` pairs by key. Returns where each key's values start, and the values.
fn group(
    keys: usize,
    pairs: impl Iterator<Item = (usize, usize)> + Clone,
) -> (Vec<usize>, Vec<usize>) {
    let mut starts = vec![0; keys + 1];
    pairs.clone().for_each(|(key, _)| starts[key + 1] += 1);
    (0..keys).for_each(|key| starts[key + 1] += starts[key]);
    let (mut next, mut values) = (starts.clone(), vec![0; starts[keys]]);
    for (key, value) in pairs {
        values[next[key]] = value;
        next[key] += 1;
    }
    (starts, values)
}
