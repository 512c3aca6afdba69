//! The greatest of any run of numbers in a list, in constant time.

const BLOCK: usize = 8;

/// A run of more than `LONG` numbers may be widened to whole stretches of `COARSE`, whose table is small
/// enough to stay in the processor's cache.
const COARSE: usize = 8 * BLOCK;
const LONG: usize = 16 * COARSE;

#[derive(Default)]
pub(super) struct RangeMax {
    values: Vec<f64>,
    /// For each number, the greatest in its block up to it, and from it on.
    within: Vec<[f64; 2]>,
    blocks: Doubling,
    stretches: Doubling,
}

/// Row k has the greatest of each 2ᵏ entries in a row.
#[derive(Default)]
struct Doubling(Vec<Vec<f64>>);

impl Doubling {
    fn new(entries: Vec<f64>) -> Self {
        let mut rows = vec![entries];
        loop {
            let (last, half) = (&rows[rows.len() - 1], 1 << (rows.len() - 1));
            if last.len() <= half {
                return Self(rows);
            }
            rows.push(
                last.iter()
                    .zip(&last[half..])
                    .map(|(a, b)| a.max(*b))
                    .collect(),
            );
        }
    }

    /// The greatest from the entry `from` up to the one before `to`.
    #[inline]
    fn of(&self, from: usize, to: usize) -> f64 {
        (to - from)
            .checked_ilog2()
            .map_or(f64::NEG_INFINITY, |level| {
                let row = &self.0[level as usize];
                row[from].max(row[to - (1 << level)])
            })
    }
}

fn greatest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

impl RangeMax {
    pub fn new(values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.collect();
        let mut within = vec![[0.0; 2]; values.len()];
        for (block, within) in values.chunks(BLOCK).zip(within.chunks_mut(BLOCK)) {
            let mut so_far = [f64::NEG_INFINITY; 2];
            for (ahead, back) in (0..block.len()).zip((0..block.len()).rev()) {
                so_far = [so_far[0].max(block[ahead]), so_far[1].max(block[back])];
                (within[ahead][0], within[back][1]) = (so_far[0], so_far[1]);
            }
        }
        let blocks: Vec<f64> = within.iter().step_by(BLOCK).map(|ends| ends[1]).collect();
        let stretches = Doubling::new(blocks.chunks(COARSE / BLOCK).map(greatest).collect());
        Self {
            values,
            within,
            blocks: Doubling::new(blocks),
            stretches,
        }
    }

    /// At least the greatest from the index `first` to `last`: a long run can take in a few more.
    #[inline]
    pub fn above(&self, first: usize, last: usize) -> f64 {
        match last - first > LONG {
            true => self.stretches.of(first / COARSE, last / COARSE + 1),
            false => self.of(first, last),
        }
    }

    /// The greatest from the index `first` to `last`, both included.
    #[inline]
    fn of(&self, first: usize, last: usize) -> f64 {
        let (from, to) = (first / BLOCK + 1, last / BLOCK);
        if from > to {
            return greatest(&self.values[first..=last]);
        }
        let ends = self.within[first][1].max(self.within[last][0]);
        ends.max(self.blocks.of(from, to))
    }

    /// Its index.
    pub fn place(&self, mut first: usize, mut last: usize) -> usize {
        while first < last {
            let middle = first.midpoint(last);
            match self.of(first, middle) >= self.of(middle + 1, last) {
                true => last = middle,
                false => first = middle + 1,
            }
        }
        first
    }
}

#[test]
fn every_run_has_the_greatest_that_a_scan_finds() {
    let values: Vec<f64> = (0..139).map(|index| f64::from(index * 57 % 139)).collect();
    let table = RangeMax::new(values.iter().copied());
    for last in 0..values.len() {
        for first in 0..=last {
            let truth = greatest(&values[first..=last]);
            assert_eq!(
                [table.of(first, last), values[table.place(first, last)]],
                [truth; 2]
            );
        }
    }
}

#[test]
fn a_long_run_takes_in_its_own_ends_and_little_more() {
    let rising = RangeMax::new((0..3000).map(f64::from));
    let falling = RangeMax::new((0..3000).map(|index| -f64::from(index)));
    assert_eq!(
        [rising.above(70, 2048), rising.above(70, 2999)],
        [2111.0, 2999.0]
    );
    assert_eq!(
        [falling.above(127, 2048), falling.above(127, 300)],
        [-64.0, -127.0]
    );
}
