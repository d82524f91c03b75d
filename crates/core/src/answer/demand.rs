//! The answer's rules on traffic that follows prices. The groups and the limits stay as they are.

use super::market::{Estimate, Market};
use super::on_log::PooledLog;
use super::rule::{Comparison, Rule};
use gasdim_model::{
    Amount, LogBlocks, Metered, Num, RuleId, Selection, Table, WholeColumn, Workload, finite_float,
};
use gasdim_results::{Answer, DemandCheck, ELASTICITIES, EstimatedLoss, Overrun, WrittenRule};

/// A longer log is sampled. More rows would be surer, but each takes a hundred logarithms.
const MAX_ROWS: usize = 20_000;

/// For each dimension, what each row costs as a share of its limit.
type Measure = Vec<Vec<f64>>;

/// The rows of one mix or of a log that use some resource, in floats.
pub struct Demand<'a> {
    table: &'a Table,
    answer: &'a Answer,
    market: Market,
    /// Each resource's shares.
    resources: Measure,
    /// Each of the table's gas columns, as shares of its own limit.
    gas: Measure,
    sampled_rows: Option<usize>,
}

/// Each row's count, and its columns: the resources, the gas columns, and then any fee.
type FloatRows = (Vec<f64>, Vec<Vec<f64>>);

fn rows_of_log(pooled: &PooledLog) -> FloatRows {
    let log = &pooled.log;
    let used = |&row: &usize| {
        log.shares[..log.resources.len()].iter().any(|column| column.values[row] > 0)
    };
    let rows: Vec<usize> =
        LogBlocks::sample(log.blocks.transactions(), MAX_ROWS).filter(used).collect();
    let floats = |column: &WholeColumn| {
        let unit = finite_float(&column.unit);
        rows.iter().map(|&row| column.values[row] as f64 * unit).collect()
    };
    (
        vec![1.0; rows.len()],
        log.shares.iter().chain(&log.proposals).chain(&log.fee).map(floats).collect(),
    )
}

fn rows_of_mix(table: &Table, mix: usize) -> FloatRows {
    let rows: Vec<(usize, Num)> =
        table.mixes[mix].counts.iter().filter(|(i, _)| !table.usage.is_zero_row(*i)).collect();
    let floats = |amount: &dyn Fn(usize) -> Amount, limit: &Num| -> Vec<f64> {
        let limit = finite_float(limit);
        rows.iter().map(|(i, _)| amount(*i).float() / limit).collect()
    };
    let mut columns = Vec::new();
    for (j, capacity) in table.capacity.iter().enumerate() {
        columns.push(floats(&|i| table.usage.row(i)[j].clone(), capacity));
    }
    for gas in table.gas_columns() {
        columns.push(floats(&|i| gas.prices[i].clone(), gas.limit.as_ref().unwrap_or(&Num::ONE)));
    }
    columns.extend(table.current_fee.iter().map(|fees| floats(&|i| fees[i].clone(), &Num::ONE)));
    (rows.iter().map(|(_, count)| finite_float(count)).collect(), columns)
}

/// Each row's costs in some dimensions, joined into one.
fn joined<'a>(
    columns: impl IntoIterator<Item = &'a Vec<f64>>,
    join: fn(f64, f64) -> f64,
) -> Vec<f64> {
    let both = |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| join(a, b)).collect();
    columns.into_iter().cloned().reduce(both).unwrap_or_default()
}

impl<'a> Demand<'a> {
    /// `None` unless the answer is about one mix or a log.
    pub fn new(table: &'a Table, answer: &'a Answer, log: Option<&PooledLog>) -> Option<Self> {
        let Workload::Mix(mix) = table.workload(&answer.workload)? else { return None };
        let (counts, mut resources) = log.map_or_else(|| rows_of_mix(table, mix), rows_of_log);
        let fees = table.current_fee.as_ref().and_then(|_| resources.pop());
        let gas = resources.split_off(table.resources.len());
        let is_sampled = log.is_some_and(|pooled| pooled.log.blocks.transactions() > MAX_ROWS);
        let sampled_rows = is_sampled.then_some(counts.len());
        let market = Market::new(&[], Vec::new());
        let mut demand = Self { table, answer, market, resources, gas, sampled_rows };

        let todays = joined(&demand.at_own_limits(RuleId::Today, &Num::ONE), f64::max);
        let is_paid_by_all =
            |paid: &Vec<f64>| !paid.is_empty() && paid.iter().all(|paid| *paid > 0.0);
        let paid = fees
            .into_iter()
            .chain([todays, joined(&demand.resources, f64::max)])
            .find(is_paid_by_all)?;
        demand.market = Market::new(&counts, paid);
        Some(demand)
    }

    /// The verdict's gain and each proposal's loss, at each of the usual elasticities.
    pub fn checks(&self) -> Option<Vec<DemandCheck>> {
        let Comparison { before, after } = Comparison::of_verdict(self.answer, self.table);
        let before = match before {
            Rule::Split(groups) => self.split(&groups),
            _ => self.todays_made_safe()?,
        };
        let Rule::Split(groups) = after else { return None };
        let after = self.split(&groups);
        let check = |elasticity| {
            let reading = |measure: &Measure| self.market.reading(measure, elasticity);
            let reading_after = reading(&after);
            let gain = reading(&before).over(reading_after)?;
            let mut check = DemandCheck {
                elasticity,
                gain: gain.value,
                gap: gain.gap,
                rules: Vec::new(),
                sampled_rows: self.sampled_rows,
            };
            let proposals =
                self.answer.rules.iter().map(|rule| Selection::Proposal(rule.name.clone()));
            for (rule, loss) in self.losses(proposals.collect(), None, elasticity) {
                let Selection::Proposal(name) = rule else { continue };
                check.gap = check.gap.max(loss.gap);
                check.rules.push(EstimatedLoss { name, loss_at_highest_limits: loss.value });
            }
            Some(check)
        };
        ELASTICITIES.into_iter().map(check).collect()
    }

    /// The loss of each of these rules that has one. `own_split` has the user's groups.
    pub fn losses(
        &self,
        rules: Vec<Selection>,
        own_split: Option<&[Vec<usize>]>,
        elasticity: f64,
    ) -> Vec<(Selection, Estimate)> {
        if rules.is_empty() {
            return Vec::new();
        }
        let all_apart = self.market.reading(&self.resources, elasticity);
        let loss = |rule: Selection| {
            let loss = self
                .market
                .reading(&self.measure(&rule, own_split)?, elasticity)
                .over(all_apart)?;
            Some((rule, loss))
        };
        rules.into_iter().filter_map(loss).collect()
    }

    fn measure(&self, rule: &Selection, own_split: Option<&[Vec<usize>]>) -> Option<Measure> {
        let answer = self.answer;
        match rule {
            Selection::Split(k) => {
                let positions = |names: &Vec<String>| {
                    names.iter().filter_map(|name| self.table.resource(name)).collect()
                };
                Some(self.split(&Vec::from_iter(answer.split(*k).groups.iter().map(positions))))
            }
            Selection::Own => Some(self.split(own_split?)),
            Selection::Proposal(name) => {
                let index = answer.rules.iter().position(|rule| rule.name == *name)?;
                self.at_highest_limits(
                    RuleId::Proposal(index),
                    answer.rules[index].audit.written.as_ref()?,
                )
            }
            Selection::Today if answer.today.as_ref()?.overrun.is_some() => {
                Some(self.at_own_limits(RuleId::Today, &Num::ONE))
            }
            Selection::Today | Selection::TodayWithNewLimits => {
                match &answer.today.as_ref()?.written {
                    Some(written) => self.at_highest_limits(RuleId::Today, written),
                    None => self.todays_made_safe(),
                }
            }
            Selection::OtherDesign => None,
        }
    }

    /// Where rows are whole blocks, a dimension adds its resources up.
    fn split(&self, groups: &[Vec<usize>]) -> Measure {
        let join = if self.answer.rows_are_blocks {
            |a, b| a + b
        } else {
            f64::max as fn(f64, f64) -> f64
        };
        let used = groups.iter().filter(|group| !group.is_empty());
        used.map(|group| joined(group.iter().map(|&j| &self.resources[j]), join)).collect()
    }

    fn costs(&self, metered: Metered, factor: &Num) -> Vec<f64> {
        let shares = match metered {
            Metered::Resource(j) => &self.resources[j],
            Metered::Gas(column) => &self.gas[column],
        };
        let factor = finite_float(factor);
        shares.iter().map(|share| share * factor).collect()
    }

    fn at_own_limits(&self, rule: RuleId, factor: &Num) -> Measure {
        self.table.metered_by(rule).into_iter().map(|metered| self.costs(metered, factor)).collect()
    }

    /// Today's rules with all limits divided by their overrun, as in the answer's base.
    fn todays_made_safe(&self) -> Option<Measure> {
        let mut proofs = self.answer.certificates.overruns.iter();
        let factor = match &self.answer.today.as_ref()?.overrun {
            Some(Overrun::Factor(factor)) => factor,
            _ => &proofs.find(|proof| proof.change.is_none())?.certificate.factor,
        };
        Some(self.at_own_limits(RuleId::Today, &factor.0))
    }

    fn at_highest_limits(&self, rule: RuleId, written: &WrittenRule) -> Option<Measure> {
        let limits = self.table.metered_by(rule).into_iter().zip(self.table.limits_of(rule));
        let needed = limits.zip(&written.highest_limits).filter_map(|((metered, own), highest)| {
            Some(self.costs(metered, &(own / &highest.0.as_ref()?.0)))
        });
        Some(needed.collect()).filter(|measure: &Measure| !measure.is_empty())
    }
}
