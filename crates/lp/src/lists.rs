//! Sparse vectors in one array.

/// An index and the value there.
pub(crate) type Entry = (u32, f64);

/// A list of sparse vectors, of which only the last can grow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    ends: Vec<u32>,
    entries: Vec<Entry>,
}

impl Lists {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len() as u32);
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[Entry] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.entries[start as usize..self.ends[index] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    /// Becomes the transpose of `other`, whose indices are below `count`.
    pub fn transpose(&mut self, other: &Self, count: usize) {
        self.ends.clear();
        self.ends.resize(count, 0);
        other.entries.iter().for_each(|&(index, _)| self.ends[index as usize] += 1);
        // Each end starts at the beginning of its list, and moves on as that is filled.
        self.ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        self.entries.resize(other.entries.len(), (0, 0.0));
        for list in 0..other.len() {
            for &(index, value) in other.get(list) {
                let end = &mut self.ends[index as usize];
                self.entries[*end as usize] = (list as u32, value);
                *end += 1;
            }
        }
    }
}

#[inline]
pub(crate) fn dot(sparse: &[Entry], dense: &[f64]) -> f64 {
    sparse.iter().fold(0.0, |sum, &(index, value)| sum + value * dense[index as usize])
}

/// Adds `factor` times `sparse` to `dense`.
#[inline]
pub(crate) fn scatter(sparse: &[Entry], factor: f64, dense: &mut [f64]) {
    sparse.iter().for_each(|&(index, value)| dense[index as usize] += factor * value);
}
