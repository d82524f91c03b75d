//! A small dense float simplex for the inner loops of searches.
//!
//! minilp cannot restart from its last basis under a new objective, nor stop after a counted amount
//! of work, and a search needs both. Nothing that this returns is trusted.

/// The least gain for which a column enters.
const GAIN: f64 = 1e-10;
/// Smaller pivots would wreck the inverse.
const PIVOT: f64 = 1e-9;
/// How far a level may dip below zero for the sake of a larger pivot.
const SLIP: f64 = 1e-11;
/// Rounding builds up in the inverse, so it is thrown away after this many pivots.
const LIFETIME: usize = 3000;

/// Maximises `values · x` subject to `columns · x ≤ room` and `x ≥ 0`, where `room ≥ 0`.
#[derive(Clone)]
pub struct Simplex {
    room: Vec<f64>,
    columns: Vec<f64>,
    /// One for each column. They may change between calls of [`Simplex::optimize`].
    pub values: Vec<f64>,
    /// The column in each row of the basis; `None` is a slack.
    members: Vec<Option<usize>>,
    levels: Vec<f64>,
    inverse: Vec<f64>,
    prices: Vec<f64>,
    age: usize,
}

/// A dot product in four lanes, which compilers vectorise and every platform rounds alike.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_lanes, a_rest), (b_lanes, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    a_rest
        .iter()
        .zip(b_rest)
        .fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

impl Simplex {
    pub fn new(room: Vec<f64>) -> Self {
        let n = room.len();
        Self {
            levels: room.clone(),
            room,
            columns: Vec::new(),
            values: Vec::new(),
            members: vec![None; n],
            inverse: (0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect(),
            prices: vec![0.0; n],
            age: 0,
        }
    }

    pub fn add(&mut self, column: &[f64], value: f64) {
        self.columns.extend_from_slice(column);
        self.values.push(value);
    }

    pub fn column(&self, c: usize) -> &[f64] {
        &self.columns[c * self.room.len()..][..self.room.len()]
    }

    /// Forgets the columns outside the basis, and returns the old positions of those that stay.
    pub fn keep_basis(&mut self) -> Vec<usize> {
        let kept: Vec<usize> = self.members.iter().flatten().copied().collect();
        self.columns = kept.iter().flat_map(|&c| self.column(c)).copied().collect();
        self.values = kept.iter().map(|&c| self.values[c]).collect();
        self.members.iter_mut().flatten().enumerate().for_each(|(at, c)| *c = at);
        kept
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The columns in use, with their levels.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let used = self.members.iter().zip(&self.levels).filter(|(_, level)| **level > 0.0);
        used.filter_map(|(member, level)| Some(((*member)?, *level)))
    }

    pub fn objective(&self) -> f64 {
        self.solution().map(|(c, level)| self.values[c] * level).sum()
    }

    /// Pivots from the last basis until it is optimal or passes `enough`. Returns the work done, in
    /// multiplications.
    pub fn optimize(&mut self, enough: f64) -> u64 {
        let n = self.room.len();
        if self.age > LIFETIME {
            let (columns, values) =
                (std::mem::take(&mut self.columns), std::mem::take(&mut self.values));
            *self = Self { columns, values, ..Self::new(self.room.clone()) };
        }
        self.prices.fill(0.0);
        for (member, row) in self.members.iter().zip(self.inverse.chunks(n)) {
            if let Some(c) = member {
                add_multiple(&mut self.prices, self.values[*c], row);
            }
        }
        let mut rounds = 1;
        while rounds < 100 + 30 * n && self.objective() <= enough && self.pivot().is_some() {
            rounds += 1;
        }
        (rounds * ((n + 8) * (self.values.len() + 2 * n) + 100)) as u64
    }

    fn pivot(&mut self) -> Option<()> {
        let n = self.room.len();
        let (mut gain, mut best) = (GAIN, None);
        let gains =
            self.columns.chunks(n).zip(&self.values).map(|(c, value)| value - dot(c, &self.prices));
        for (at, candidate) in self.prices.iter().map(|price| -price).chain(gains).enumerate() {
            if candidate > gain {
                (gain, best) = (candidate, Some(at));
            }
        }
        let at = best?;
        let member = at.checked_sub(n);
        let entry = |row: &[f64]| member.map_or_else(|| row[at], |c| dot(row, self.column(c)));
        let direction: Vec<f64> = self.inverse.chunks(n).map(entry).collect();

        // Harris's ratio test: among the rows that run out at about the same time, the largest pivot.
        let blocking = || (0..n).filter(|&r| direction[r] > PIVOT);
        let reach = blocking().map(|r| (self.levels[r] + SLIP) / direction[r]).reduce(f64::min)?;
        let r = blocking()
            .filter(|&r| self.levels[r] / direction[r] <= reach)
            .max_by(|&a, &b| direction[a].total_cmp(&direction[b]))?;

        let step = self.levels[r] / direction[r];
        let pivot_row: Vec<f64> =
            self.inverse[r * n..][..n].iter().map(|x| x / direction[r]).collect();
        for ((row, level), &factor) in
            self.inverse.chunks_mut(n).zip(&mut self.levels).zip(&direction)
        {
            if factor != 0.0 {
                add_multiple(row, -factor, &pivot_row);
                *level = (*level - factor * step).max(0.0);
            }
        }
        self.inverse[r * n..][..n].copy_from_slice(&pivot_row);
        add_multiple(&mut self.prices, gain, &pivot_row);
        (self.levels[r], self.members[r]) = (step, member);
        self.age += 1;
        Some(())
    }
}
