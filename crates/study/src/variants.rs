//! The answer anew, with other values for some constants or capacities.
//!
//! A value is written into the table's text just as a reader would, and the table is read again. So
//! each figure is the one that the page shows at that value.

use super::rows::Rows;
use super::{Input, Part, Study};
use gasdim_link::examples::ExampleCache;
use gasdim_model::{LogFile, Num, RuleId, Scenario, Workload};
use gasdim_results::{Answer, StudyError, Varied};
use gasdim_table::formula::value_text;
use gasdim_table::{Edit, Grid, Reading, log, values_in_words};
use std::sync::Arc;

/// Up to this many resources, a digest's sums are never coarse.
const MAX_DIGESTED_RESOURCES: usize = 8;
/// The most cells that are read and solved again for one chart or check. More would take over a few seconds.
const MAX_CELLS: usize = 2_500_000;
/// A log's cell costs about this many times less, since its rows are only summed.
const CELLS_FOR_A_TABLES: usize = 5;

/// A study's input, ready to be given other values.
pub(crate) struct Variants<'a> {
    study: &'a Study,
    grid: Grid,
    /// With this, `grid` has only a few of a log's rows, and each answer is of the file's digest.
    file: Option<LogFile>,
}

impl Study {
    /// `None` for a long log whose file is with another worker.
    pub(super) fn variants(&self) -> Option<Variants<'_>> {
        let whole = Grid::of(&self.scenario.table)?.without_ranges();
        let file = match &self.rows {
            Rows::HandedOver(_) => return None,
            Rows::Digest { file, .. } => Some(file.clone()),
            _ if self.can_be_digested() => log::file_of(&whole),
            _ => None,
        };
        let few_rows = file.as_ref().map(|_| whole.with_blocks(1));
        let few_rows = few_rows.filter(|grid| Reading::of_text(&grid.write()).table.is_some());
        Some(Variants { study: self, grid: few_rows.unwrap_or(whole), file })
    }

    fn can_be_digested(&self) -> bool {
        let table = self.table();
        matches!(self.rows, Rows::Log(_))
            && table.is_pooled_log(self.answer_workload())
            && table.resources.len() <= MAX_DIGESTED_RESOURCES
    }

    /// Whether so many answers would come while a reader waits.
    pub(super) fn can_answer_anew(&self, times: usize) -> bool {
        let width = self.table().resources.len() + self.table().gas_columns().count();
        let cells = match &self.rows {
            Rows::HandedOver(_) => return false,
            Rows::Digest { file, .. } => file.whole.transactions * width / CELLS_FOR_A_TABLES,
            _ if self.can_be_digested() => {
                self.table().operations.len() * width / CELLS_FOR_A_TABLES
            }
            _ => self.table().operations.len() * width,
        };
        self.is_small() && cells.saturating_mul(times) <= MAX_CELLS
    }

    /// The answer without its checks. With `has_rules`, it has its written rules' limits.
    pub(super) fn bare_answer(
        &self,
        has_rules: bool,
        has_every_k: bool,
    ) -> Result<Answer, StudyError> {
        let verdict_up_to = |max_k| self.verdict(&mut self.judge(), &self.search_splits(max_k, 1)?);
        // Most verdicts rest on no more than one new dimension, and one without traffic on none.
        let likely_k =
            self.dimensions_today().max(1) + usize::from(self.answer_workload() != Workload::Worst);
        let mut answer = verdict_up_to(if has_every_k { usize::MAX } else { likely_k })?;
        if !has_every_k && answer.k.is_some_and(|k| k > likely_k) {
            answer = verdict_up_to(usize::MAX)?;
        }
        let checker = self.checker();
        checker.verdict(&answer, &self.answer_input())?;
        if has_rules {
            self.add_written_rules(&mut answer)?;
            checker.rules(&answer.rules)?;
            checker.written(
                RuleId::Today,
                answer.today.as_ref().and_then(|today| today.written.as_deref()),
                None,
            )?;
        }
        Ok(answer)
    }
}

impl Variants<'_> {
    /// The study with these values. An error names them.
    pub(crate) fn study(
        &self,
        values: &[(&Varied, &Num)],
        has_rules: bool,
    ) -> Result<Study, StudyError> {
        let original = self.study;
        original.block_lp.solver.heartbeat();
        let in_text = |(varied, value): &(&Varied, &Num)| {
            (varied.name().to_owned(), value_text(value, &varied.unit(original.table())))
        };
        let values: Vec<(String, String)> = values.iter().map(in_text).collect();
        let mut grid = self.grid.clone();
        grid.apply(Edit::SetValues(values.clone()));
        let sample_of = self
            .file
            .as_ref()
            .map(|file| file.whole.clone())
            .or(original.scenario.sample_of.clone());
        let scenario = Scenario {
            table: grid.write().into(),
            sample_of,
            draft: None,
            design: None,
            baseline: None,
            ..original.scenario.clone()
        };

        let input = Input {
            file: self.file.as_ref(),
            solver: original.block_lp.solver,
            ..(&scenario).into()
        };
        let mut study =
            Study::open(input, &ExampleCache::default()).1.map_err(|error| match error {
                StudyError::Table(lines) => StudyError::Table(vec![format!(
                    "With {}: {}",
                    values_in_words(&values),
                    lines.join(" ")
                )]),
                other => other,
            })?;
        // Of a digest's single rows, the verdict needs only those that today's overrun rests on.
        let table = study.table();
        let mut parts =
            Vec::from_iter((has_rules && !table.proposals.is_empty()).then_some(Part::Rules));
        if table.has_rules() || !table.current_gas.is_empty() {
            parts.push(if table.has_rules() { Part::Today } else { Part::Audit });
        }
        while !parts.is_empty() && study.add_rows_that_break(&parts)? {}
        Ok(study)
    }

    /// The verdict with these values, and no more splits than it needs.
    pub(crate) fn verdict(&self, values: &[(&Varied, &Num)]) -> Result<Arc<Answer>, StudyError> {
        Ok(self.study(values, false)?.bare_answer(false, false)?.into())
    }
}
