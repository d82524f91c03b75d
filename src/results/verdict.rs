//! Which answer the figures give to "does this chain need multidimensional fees?".

use super::{Findings, MeterKind, Replay, Safety};
use crate::model::{Loss, Num, Table, Workload};
use serde::{Deserialize, Serialize};

/// A gain of up to this many percent counts as next to none.
pub const SMALL_GAIN: u8 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    TooThin(Thin),
    /// One gas number loses nothing on any mix of the operations.
    NothingToGain,
    LittleToGain,
    /// Today's limits are safe, and lose next to nothing where one gas number would lose more.
    AlreadyApart,
    Gain,
    /// There is a loss in the worst case, and no traffic to judge by.
    TrafficWillDecide,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Thin {
    OneResource,
    /// Too few to show that there is no loss. More operations can only raise it.
    FewOperations,
    /// Over half of the traffic's counts found no operation.
    UnmatchedTraffic,
}

/// Where a table comes from. Nothing vouches for the data of any of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Provenance {
    #[default]
    Unknown,
    Shipped,
    /// It has a shipped example's title or source. Each change is a row, a column, and the old and new text.
    Edited(Vec<[String; 4]>),
}

/// The losses that a verdict rests on, all on the same blocks.
pub struct Losses {
    /// `None` for a log's real blocks.
    pub workload: Option<Workload>,
    /// Of one gas number, then of the best splits found with 2, 3, … dimensions.
    pub by_k: Vec<Num>,
    /// Only where today's limits are safe.
    pub today: Option<Num>,
}

fn is_small(loss: &Num) -> bool {
    loss * Num::from(100u8) <= Num::from(100 + SMALL_GAIN)
}

impl Losses {
    /// On the table's traffic if it has any, whatever the search was asked about.
    pub fn of(found: &Findings) -> Self {
        let (table, objective) = (&found.table, found.choices.objective);
        let workload = match objective.workload {
            Workload::Worst => table.traffic().unwrap_or(Workload::Worst),
            traffic => traffic,
        };
        let is_searched = objective.workload == workload && objective.loss == Loss::Exact;
        let splits = found.parts.by_k.iter().skip(1).filter(|_| is_searched);
        let one = found.analysis.alpha_on(workload);
        Self {
            workload: Some(workload),
            by_k: [one]
                .into_iter()
                .chain(splits.map(|best| &best.split.alpha.0))
                .cloned()
                .collect(),
            today: found.safe_loss_today(workload).cloned(),
        }
    }

    pub fn of_replay(table: &Table, replay: &Replay) -> Self {
        let one = replay.meter(MeterKind::Max).unwrap_or(&replay.meters[0]);
        let mut by_k = vec![one.loss.0.clone()];
        for meter in &replay.meters {
            let is_all = meter.name == MeterKind::All && !replay.rows_are_blocks;
            let k =
                meter.search.as_ref().map(|own| own.k).or(is_all.then_some(replay.resources.len()));
            by_k.extend((k == Some(by_k.len() + 1)).then(|| meter.loss.0.clone()));
        }
        let today = replay.meter(MeterKind::Today).filter(|_| table.enforces_all());
        Self { workload: None, by_k, today: today.map(|meter| meter.loss.0.clone()) }
    }

    /// `alpha` is the worst-case loss, where that bounds these.
    pub fn verdict(&self, table: &Table, alpha: Option<&Num>) -> Verdict {
        let (rows, one) = (0..table.operations.len(), &self.by_k[0]);
        let is_used = |&j: &usize| rows.clone().any(|i| !table.usage.row(i)[j].is_zero());
        let resources = (0..table.resources.len()).filter(is_used).count();
        let operations = rows.filter(|&i| !table.usage.is_zero_row(i)).count();
        let is_unmatched = table.mixes.iter().any(|mix| &mix.unmatched * Num::from(2u8) > Num::ONE);
        match () {
            () if resources < 2 => Verdict::TooThin(Thin::OneResource),
            () if is_small(alpha.unwrap_or(one)) && operations < resources.max(3) => {
                Verdict::TooThin(Thin::FewOperations)
            }
            () if is_unmatched => Verdict::TooThin(Thin::UnmatchedTraffic),
            () if alpha.is_some_and(Num::is_one) => Verdict::NothingToGain,
            () if is_small(one) => Verdict::LittleToGain,
            () if self.today.as_ref().is_some_and(is_small) => Verdict::AlreadyApart,
            () if self.workload == Some(Workload::Worst) => Verdict::TrafficWillDecide,
            () => Verdict::Gain,
        }
    }
}

impl Findings {
    /// The loss under today's limits, if the table gives them and they are safe.
    pub fn safe_loss_today(&self, workload: Workload) -> Option<&Num> {
        let today = self.parts.today.as_ref().filter(|today| today.safety() == Safety::Safe)?;
        let at = self.table.workloads().iter().position(|&own| own == workload)?;
        Some(&today.workloads[at].alpha.0)
    }
}
