//! Settings as typed, turned into positions and numbers of this table.
//!
//! A name from a list falls back on the default once the table no longer has it. Typed text that makes
//! no sense is an error.

use super::Study;
use crate::analysis::Scale;
use crate::design::{Objective, Search};
use crate::input::{quoted, read_setting};
use crate::model::{Loss, Method, Num, Settings, ShareRange, Table, Workload, ranked};

/// Up to this many resources, a search is quick enough to try every number of dimensions.
const SMALL: usize = 12;

/// Replaces the table's range with the one that `within` asks for.
pub fn apply_within(table: &mut Table, settings: &Settings) {
    if let (Ok(Some(spread)), Some(mix)) =
        (spread(settings), table.mixes.get(mix_on_view(table, settings)))
    {
        table.range = Some(ShareRange::around(&mix.counts, table.operations.len(), &spread));
    }
}

fn spread(settings: &Settings) -> Result<Option<Num>, String> {
    let text = settings.within.trim().trim_start_matches('±').trim_end_matches('%');
    if text.is_empty() {
        return Ok(None);
    }
    let percent = read_setting(text).map_err(|why| format!("The range around the mix: {why}"))?;
    Ok(Some(percent / Num::from(100u8)))
}

fn mix_on_view(table: &Table, settings: &Settings) -> usize {
    table.mixes.iter().position(|mix| mix.name == settings.mix).unwrap_or(0)
}

fn positive_whole(text: &str, what: &str) -> Result<Num, String> {
    let number = read_setting(text).map_err(|why| format!("{what}: {why}"))?;
    if number.is_int() && !number.is_zero() {
        Ok(number)
    } else {
        Err(format!("{what} must be a whole number above zero."))
    }
}

impl Study {
    /// How far each share may stray from the mix on view, as a fraction of itself.
    pub fn spread(&self) -> Result<Option<Num>, String> {
        spread(self.settings())
    }

    pub fn mix_on_view(&self) -> usize {
        mix_on_view(self.table(), self.settings())
    }

    pub fn resource(&self, name: &str) -> Option<usize> {
        self.table().resources.iter().position(|resource| resource == name)
    }

    /// The resources, from the one that counts most in the worst case.
    pub fn resources_by_weight(&self) -> Vec<usize> {
        let prices = &self.analysis.worst.prices;
        ranked(prices.len(), &|a, b| prices[b].cmp(&prices[a]))
    }

    pub fn varied_resource(&self) -> usize {
        self.resource(&self.settings().what_if).unwrap_or_else(|| self.resources_by_weight()[0])
    }

    pub fn scale(&self) -> Result<Scale, String> {
        let Settings { anchor, anchor_cost, gas_limit, .. } = self.settings();
        if anchor.trim().is_empty() {
            return Ok(match gas_limit.trim() {
                "" => Scale::Automatic,
                limit => Scale::Limit(positive_whole(limit, "The gas limit")?),
            });
        }
        let (table, gas) = (self.table(), &self.packer().gas);
        let i = table.operations.iter().position(|name| name == anchor.trim());
        let i = i.ok_or_else(|| format!("No operation is called {}.", quoted(anchor)))?;
        if gas.is_free(i) {
            return Err(format!(
                "{} uses no congesting resource, so it cannot set the scale.",
                quoted(anchor)
            ));
        }
        let cost = match (anchor_cost.trim(), &table.current_gas[..]) {
            ("", [meter]) if !meter.prices[i].is_zero() => {
                Num::from(meter.prices[i].exact().ceil())
            }
            ("", _) => return Err(format!("Give the cost that {} should have.", quoted(anchor))),
            (cost, _) => positive_whole(cost, "The anchor's cost")?,
        };
        if cost < gas.get(i) {
            return Err(format!(
                "{} is larger than a block, so it cannot cost so little.",
                quoted(anchor)
            ));
        }
        Ok(Scale::Anchor(i, cost))
    }

    /// The table's traffic as one workload, if it has any.
    pub fn traffic(&self) -> Option<Workload> {
        self.table().workload("blend").or(self.table().workload("range"))
    }

    pub fn objective(&self) -> Objective {
        let Settings { loss, workload, .. } = self.settings();
        let chosen =
            self.table().workload(workload).or(self.traffic()).filter(|_| *loss == Loss::Exact);
        Objective { loss: *loss, workload: chosen.unwrap_or(Workload::Worst) }
    }

    pub fn method(&self) -> Method {
        if self.objective().can_factorize() { self.settings().method } else { Method::Partition }
    }

    pub fn k(&self) -> usize {
        (self.settings().k.unwrap_or(2) as usize).clamp(1, self.table().resources.len())
    }

    pub fn seed(&self) -> Result<u64, String> {
        match self.settings().seed.trim() {
            "" => Ok(0),
            seed => seed
                .parse()
                .map_err(|_| format!("The seed {} is not a whole number.", quoted(seed))),
        }
    }

    /// The search behind the chart of loss against dimensions.
    pub fn search(&self, effort: u32) -> Search {
        let resources = self.table().resources.len();
        let k = if resources <= SMALL { resources } else { self.k().max(4) };
        Search {
            objective: self.objective(),
            k,
            factorize: true,
            seed: self.seed().unwrap_or(0),
            effort,
        }
    }

    /// The user's own split, with the resources that it leaves out as a last group.
    pub fn own_groups(&self) -> Option<Vec<Vec<u32>>> {
        let mut left: Vec<u32> = (0..self.table().resources.len() as u32).collect();
        let mut take = |name: &String| {
            let j = self.resource(name)? as u32;
            Some(left.remove(left.iter().position(|&other| other == j)?))
        };
        let named =
            self.settings().groups.iter().map(|names| names.iter().filter_map(&mut take).collect());
        let mut groups: Vec<Vec<u32>> =
            named.filter(|group: &Vec<u32>| !group.is_empty()).collect();
        if groups.is_empty() {
            return None;
        }
        groups.extend((!left.is_empty()).then_some(left));
        Some(groups)
    }
}
