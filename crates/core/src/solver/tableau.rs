//! A small packing program in floats, to which both limits and items can be added while it stays solved.

const TINY: f64 = 1e-9;
const MAX_PIVOTS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Item(usize),
    Slack(usize),
}

/// Each row says that its variable is `row[0]` less `row[1..]` times the columns' variables. Row 0 is
/// the objective.
pub struct Tableau {
    rows: Vec<Vec<f64>>,
    basic: Vec<Variable>,
    others: Vec<Variable>,
    pub work: u64,
}

impl Default for Tableau {
    fn default() -> Self {
        Self::new()
    }
}

impl Tableau {
    pub fn new() -> Self {
        Self { rows: vec![vec![0.0]], basic: Vec::new(), others: Vec::new(), work: 0 }
    }

    pub fn objective(&self) -> f64 {
        self.rows[0][0]
    }

    /// The items in use, with their levels.
    pub fn levels(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basic.iter().zip(&self.rows[1..]).filter_map(|(own, row)| match own {
            Variable::Item(item) if row[0] > TINY => Some((*item, row[0])),
            _ => None,
        })
    }

    /// The limits that bind, with their prices.
    pub fn prices(&self) -> impl Iterator<Item = (usize, f64)> {
        self.others.iter().zip(&self.rows[0][1..]).filter_map(|(own, &price)| match own {
            Variable::Slack(limit) if price > TINY => Some((*limit, price)),
            _ => None,
        })
    }

    /// `usage` says what each item takes of it. Limits are numbered as they come, and so are items.
    pub fn add_limit(&mut self, room: f64, usage: impl Fn(usize) -> f64) {
        let of = |own: &Variable| if let Variable::Item(item) = own { usage(*item) } else { 0.0 };
        let mut new: Vec<f64> = [room].into_iter().chain(self.others.iter().map(of)).collect();
        for (taken, row) in
            self.basic.iter().map(of).zip(&self.rows[1..]).filter(|own| own.0 != 0.0)
        {
            new.iter_mut().zip(row).for_each(|(new, old)| *new -= taken * old);
        }
        self.work += (new.len() * (self.rows.len() + 20)) as u64;
        self.basic.push(Variable::Slack(self.basic.len()));
        self.rows.push(new);
    }

    /// `usage` says what it takes of each limit.
    pub fn add_item(&mut self, value: f64, usage: impl Fn(usize) -> f64) {
        let of =
            |own: &Variable| if let Variable::Slack(limit) = own { usage(*limit) } else { 0.0 };
        let taken: Vec<f64> = self.others.iter().map(of).collect();
        let direct = [-value].into_iter().chain(self.basic.iter().map(of));
        for (row, direct) in self.rows.iter_mut().zip(direct) {
            row.push(direct + taken.iter().zip(&row[1..]).map(|(a, b)| a * b).sum::<f64>());
        }
        self.work += (self.rows.len() * (taken.len() + 20)) as u64;
        self.others.push(Variable::Item(self.others.len()));
    }

    /// To be called after adding limits or items, but not both. It may stop short of the optimum.
    pub fn optimize(&mut self) {
        let least =
            |all: &mut dyn Iterator<Item = (usize, f64)>| all.min_by(|a, b| a.1.total_cmp(&b.1));
        for _ in 0..MAX_PIVOTS {
            let (rows, columns) = (1..self.rows.len(), 1..=self.others.len());
            let at = |row: usize, column: usize| self.rows[row][column];
            // The hair makes the larger pivot win a tie.
            let ratio =
                |room: f64, step: f64| (step > TINY).then(|| (room.max(0.0) + 1e-11) / step);
            let overrun =
                least(&mut rows.clone().map(|row| (row, at(row, 0)))).filter(|own| own.1 < -TINY);
            let pivot = match overrun {
                Some((row, _)) => {
                    least(&mut columns.filter_map(|c| Some((c, ratio(at(0, c), -at(row, c))?))))
                        .map(|(column, _)| (row, column))
                }
                None => least(&mut columns.map(|column| (column, at(0, column))))
                    .filter(|own| own.1 < -TINY)
                    .and_then(|(column, _)| {
                        least(&mut rows.filter_map(|r| Some((r, ratio(at(r, 0), at(r, column))?))))
                            .map(|(row, _)| (row, column))
                    }),
            };
            let Some((row, column)) = pivot else { return };
            self.pivot(row, column);
        }
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut own = std::mem::take(&mut self.rows[row]);
        let inverse = 1.0 / std::mem::replace(&mut own[column], 1.0);
        own.iter_mut().for_each(|entry| *entry *= inverse);
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            if factor != 0.0 {
                other.iter_mut().zip(&own).for_each(|(entry, own)| *entry -= factor * own);
            }
        }
        self.work += ((own.len() + 10) * (self.rows.len() + 10)) as u64;
        self.rows[row] = own;
        std::mem::swap(&mut self.basic[row - 1], &mut self.others[column - 1]);
    }
}
