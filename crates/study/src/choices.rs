//! Turns the settings, as they were typed, into positions and numbers of this table.
//!
//! A name that was picked from a list falls back on the default if the table does not have it.
//! Typed text that makes no sense is an error.

use super::Study;
use gasdim_model::Selection;
use gasdim_model::{
    Field, GasScale, Loss, Method, Num, Objective, Scenario, Settings, ShareRange, Table, Workload,
};
use gasdim_results::selected::suggested_rule;
use gasdim_results::{AppliedSettings, BadSetting};
use gasdim_table::read_setting;

/// The number of dimensions where the settings give none: the fewest that differ from one gas
/// number.
pub(crate) const DEFAULT_K: u32 = 2;

/// Replaces the table's range with the one that `within` asks for.
pub(crate) fn apply_within(table: &mut Table, settings: &Settings) {
    if let Ok(Some(spread)) = spread(settings)
        && let Some(mix) = table.mixes.get(mix_on_view(table, settings))
    {
        table.range = Some(ShareRange::around(&mix.counts, table.operations.len(), &spread));
    }
}

/// The setting `within` as a fraction, so that "±20%" is 1/5.
fn spread(settings: &Settings) -> Result<Option<Num>, BadSetting> {
    let text = settings.within.trim().trim_start_matches('±').trim_end_matches('%');
    if text.is_empty() {
        return Ok(None);
    }
    let percent = read_setting(text).map_err(|why| BadSetting::NotANumber(Field::Within, why))?;
    Ok(Some(percent / Num::from(100u8)))
}

fn mix_on_view(table: &Table, settings: &Settings) -> usize {
    table.mixes.iter().position(|mix| mix.name == settings.mix).unwrap_or(0)
}

fn positive_integer(text: &str, field: Field) -> Result<Num, BadSetting> {
    let number = read_setting(text).map_err(|why| BadSetting::NotANumber(field, why))?;
    if number.is_int() && !number.is_zero() {
        Ok(number)
    } else {
        Err(BadSetting::NotPositiveAndWhole(field))
    }
}

impl Study {
    pub fn choices(&self) -> AppliedSettings {
        AppliedSettings {
            mix: mix_on_view(self.table(), self.settings()),
            spread: spread(self.settings()),
            scale: self.scale(),
            objective: self.objective(),
            method: self.method(),
            k: self.k(),
            seed: self.seed(),
        }
    }

    pub fn require_resource(&self, name: &str) -> Result<(), BadSetting> {
        let unknown = || BadSetting::UnknownResource(name.into(), self.table().resources.clone());
        self.table().resource(name).map(drop).ok_or_else(unknown)
    }

    /// How the limit for whole costs is chosen: by an anchor's cost, as typed, or automatically.
    fn scale(&self) -> Result<GasScale, BadSetting> {
        let Settings { anchor, anchor_cost, gas_limit, .. } = self.settings();
        if anchor.trim().is_empty() {
            return Ok(match gas_limit.trim() {
                "" => GasScale::Automatic,
                limit => GasScale::Limit(positive_integer(limit, Field::GasLimit)?),
            });
        }
        let table = self.table();
        let gas = &self.block_lp.gas;
        let i = table.operations.iter().position(|name| name == anchor.trim());
        let i = i.ok_or_else(|| BadSetting::UnknownAnchor(anchor.clone()))?;
        if gas.is_free(i) {
            return Err(BadSetting::FreeAnchor(anchor.clone()));
        }
        let cost = match (anchor_cost.trim(), &table.current_gas[..]) {
            ("", [column]) if !column.prices[i].is_zero() => {
                Num::from(column.prices[i].exact().ceil())
            }
            ("", _) => return Err(BadSetting::AnchorNeedsCost(anchor.clone())),
            (cost, _) => positive_integer(cost, Field::AnchorCost)?,
        };
        if cost < gas.get(i) {
            return Err(BadSetting::AnchorTooCheap(anchor.clone()));
        }
        Ok(GasScale::Anchor(i, cost))
    }

    /// What designs are judged by. The group loss exists only in the worst case.
    pub(super) fn objective(&self) -> Objective {
        let Settings { loss, workload, .. } = self.settings();
        let table = self.table();
        let chosen =
            if *loss == Loss::Exact { table.workload(workload).or(table.traffic()) } else { None };
        Objective { loss: *loss, workload: chosen.unwrap_or(Workload::Worst) }
    }

    /// On traffic a factorization fits a cost to each row, and a digest does not have each row.
    pub(super) fn can_factorize(&self) -> bool {
        let objective = self.objective();
        objective.can_factorize()
            && (objective.workload == Workload::Worst || !self.extent().is_digest())
    }

    pub(super) fn method(&self) -> Method {
        if self.can_factorize() { self.settings().method } else { Method::Partition }
    }

    /// The number of dimensions of the design on view. Unless the settings or a link's design say
    /// otherwise, it is the one that the answer points to. A comparison needs the same number on
    /// both sides, so there it does not follow the answer.
    pub(super) fn k(&self) -> usize {
        let Scenario { settings, design, baseline, .. } = &self.scenario;
        let is_open = settings.k.is_none() && design.is_none() && baseline.is_none();
        if is_open
            && self.search_serves_answer()
            && let Ok(Some(answer)) = self.answer()
        {
            let k = match suggested_rule(&answer, self.table()) {
                Selection::Split(k) => k,
                _ => answer.suggested_k(),
            };
            return k.min(self.table().resources.len());
        }
        self.stored_k()
    }

    /// The number of dimensions that the scenario means by itself, without the answer. No design
    /// needs more dimensions than there are resources.
    pub(super) fn stored_k(&self) -> usize {
        (self.settings().k.unwrap_or(DEFAULT_K) as usize).clamp(1, self.table().resources.len())
    }

    /// The k that a design reports. Unlike [`Study::k`], it may be more than the number of
    /// resources.
    pub(super) fn asked_k(&self) -> usize {
        self.k().max(self.settings().k.unwrap_or(0) as usize)
    }

    pub(super) fn seed(&self) -> Result<u64, BadSetting> {
        match self.settings().seed.trim() {
            "" => Ok(0),
            seed => seed.parse().map_err(|_| BadSetting::Seed(seed.into())),
        }
    }
}

/// The user's split, with the resources that it leaves out as a last group. Unknown and repeated
/// names are skipped.
pub(crate) fn user_groups(table: &Table, settings: &Settings) -> Option<Vec<Vec<u32>>> {
    let mut unplaced: Vec<u32> = (0..table.resources.len() as u32).collect();
    let mut groups = Vec::new();
    for names in &settings.groups {
        let mut group = Vec::new();
        for name in names {
            if let Some(j) = table.resource(name)
                && let Some(position) = unplaced.iter().position(|&other| other as usize == j)
            {
                group.push(unplaced.remove(position));
            }
        }
        if !group.is_empty() {
            groups.push(group);
        }
    }
    if groups.is_empty() {
        return None;
    }
    if !unplaced.is_empty() {
        groups.push(unplaced);
    }
    Some(groups)
}
