//! Reads a log of transactions, of any length and in any format, on one path. Start at
//! [`LogReader::import`].
//!
//! | step | files | what happens |
//! | --- | --- | --- |
//! | rows | `sources/`, `row.rs` | Each format gives its rows through one interface. |
//! | survey | `survey.rs`, `profile.rs`, `names.rs` | The first rows show what each column holds. |
//! | plan | `plan.rs`, `known.rs`, `labelled.rs` | Capacities and choices say which columns to keep. |
//! | gather | `gather.rs`, `blocks.rs`, `numbers.rs`, `store.rs`, `rows.rs` | Those are read from every row. |
//! | tidy | `tidy.rs`, `repeats.rs` | The rows are sorted, and repeats are taken out. |
//! | write | `read.rs`, `strict.rs` | The strict table gets all the rows, or a sample. |
//!
//! Only the last step depends on the log's length. `restore.rs` finds the rows of a link's sample
//! again in its file, with `format2.rs` for the links of earlier releases.

mod blocks;
mod format2;
mod gather;
mod known;
mod labelled;
mod names;
mod numbers;
mod plan;
mod profile;
mod read;
mod repeats;
mod restore;
mod row;
mod rows;
mod sources;
mod spelling;
mod store;
mod strict;
mod survey;
mod tidy;

pub use read::Restored;
pub(crate) use restore::column_choices_like;
pub use restore::{choices_like, restore};
pub use sources::LogSource;

use crate::check::Check;
use crate::choices::Choices;
use gasdim_model::words::count_of;
use gasdim_model::{Choice, Formula, LogFile, Role, limits};
use gasdim_table::{Grid, Problem, Problems};
use gather::gather;
use labelled::LabelledRows;
use numbers::NumberFormat;
use plan::{Plan, PlannedColumn};
use profile::{Contents, Profile};
use read::ReadLog;
use row::Layout;
use rows::{ColumnValues, GatheredRows, WantedColumn};
use std::sync::Arc;
use survey::Survey;
use tidy::{TidyOptions, tidy};

/// A log with no more columns may have been made by hand, with its capacities in its last row. All
/// its numbers are kept until that row is seen, which spares a second reading.
const FEW_COLUMNS: usize = 40;

/// What a log came to.
pub(crate) struct LogImport {
    /// `None` if there is an error.
    pub grid: Option<Grid>,
    pub problems: Problems,
    pub check: Check,
    /// All the rows, if the grid has only a sample.
    pub file: Option<Arc<LogFile>>,
    pub scattered_block: Option<String>,
}

/// Reads one log, again and again as the user's choices change. It goes through all the rows only
/// when a choice changes which of them, or which columns, are kept.
pub struct LogReader {
    max_transactions: usize,
    last_pass: Option<LastPass>,
}

/// What is remembered of the last pass through all the rows.
struct LastPass {
    rules: RowRules,
    labelled: LabelledRows,
    all_keys: Vec<String>,
    /// `None` if the pass only looked for capacities.
    read: Option<(Vec<WantedColumn>, Vec<String>, Arc<ReadLog>)>,
}

/// All that decides which rows stand, besides the columns that are kept.
#[derive(Clone, PartialEq)]
struct RowRules {
    block_key: String,
    choices: Vec<Choice>,
    rows_are_transactions: bool,
}

/// Whether the files hold a log. An error says why they should, and cannot be read.
pub fn is_log(sources: &mut [LogSource], choices: &[Choice]) -> Result<bool, Problem> {
    Ok(sources.len() > 1 || Survey::of(sources, Choices(choices))?.is_some())
}

/// What stands above a log's rows.
pub(crate) struct LogHead {
    /// The title, and then the notes.
    pub notes: Vec<String>,
    pub formulas: Vec<Formula>,
    pub columns: Vec<String>,
}

impl LogHead {
    /// `None` if the first source is no log.
    pub(crate) fn of(sources: &mut [LogSource], choices: Choices) -> Result<Option<Self>, Problem> {
        let Some(survey) = Survey::of(sources, choices)? else { return Ok(None) };
        let columns = survey.columns.iter().map(|column| column.key.clone()).collect();
        Ok(Some(Self { notes: survey.notes, formulas: survey.formulas, columns }))
    }
}

impl LogReader {
    pub fn new(max_transactions: usize) -> Self {
        Self { max_transactions, last_pass: None }
    }

    /// A reader with the same limit, which has read nothing.
    pub fn anew(&self) -> Self {
        Self::new(self.max_transactions)
    }

    /// `None` if the first source is no log. The sources must be those of every earlier call.
    pub(crate) fn import(
        &mut self,
        sources: &mut [LogSource],
        choices: Choices,
        rows_are_transactions: bool,
    ) -> Option<LogImport> {
        let mut import = LogImport {
            grid: None,
            problems: Problems::default(),
            check: Check::default(),
            file: None,
            scattered_block: None,
        };
        let outcome = match Survey::of(sources, choices) {
            Ok(survey) => {
                self.import_surveyed(sources, survey?, choices, rows_are_transactions, &mut import)
            }
            Err(problem) => Err(problem),
        };
        if let Err(problem) = outcome {
            import.problems.add(problem);
        }
        Some(import)
    }

    fn import_surveyed(
        &mut self,
        sources: &mut [LogSource],
        mut survey: Survey,
        choices: Choices,
        rows_are_transactions: bool,
        import: &mut LogImport,
    ) -> Result<(), Problem> {
        let rules = RowRules::of(&survey, choices, rows_are_transactions);
        self.last_pass.take_if(|last| last.rules != rules);
        let unseen_keys = survey.expect_columns(choices);
        import.check = check(&survey, &Plan::of(&survey, &survey.labelled, choices));

        let mut gathered = None;
        if self.last_pass.is_none() && !survey.has_seen_all_labels {
            let wanted =
                wanted_before_labels(&survey, choices, sources.iter().any(LogSource::is_pipe));
            let rows = gather(sources, &survey, &wanted, choices, self.max_transactions)?;
            self.last_pass = Some(LastPass::of(&rules, &rows));
            gathered = Some(rows);
        }
        let labelled =
            self.last_pass.as_ref().map_or(&survey.labelled, |last| &last.labelled).clone();
        if let Some(last) = &self.last_pass {
            survey.settle_columns(&unseen_keys, &last.all_keys);
        }
        require_block_without_capacity(&survey, &labelled)?;

        let mut plan = Plan::of(&survey, &labelled, choices);
        import.check = check(&survey, &plan);
        import.problems = std::mem::take(&mut plan.problems);
        if import.problems.has_errors() {
            return Ok(());
        }
        let log = self.read(sources, &survey, &plan, gathered, choices, &rules)?;

        import.check.unknown_rows = choices
            .rows()
            .filter(|name| !log.switched_off.iter().any(|off| off == name))
            .map(str::to_owned)
            .collect();
        for notice in &log.notices {
            import.problems.add(notice.clone());
        }
        let mut grid =
            strict::grid(&plan, &log, &labelled, survey.header.line, &mut import.problems);
        if let Some((title, notes)) = choices.description() {
            grid.title = title.into();
            grid.notes = notes.into();
        }
        import.grid = Some(grid);
        import.file = log.file.clone();
        import.scattered_block = log.scattered_block.clone();
        Ok(())
    }

    /// The plan's columns, from the last pass if that had them, or else from a new one.
    fn read(
        &mut self,
        sources: &mut [LogSource],
        survey: &Survey,
        plan: &Plan,
        gathered: Option<GatheredRows>,
        choices: Choices,
        rules: &RowRules,
    ) -> Result<Arc<ReadLog>, Problem> {
        let kept: Vec<&PlannedColumn> = plan.kept().collect();
        let wanted: Vec<WantedColumn> = kept.iter().map(|column| wanted(column)).collect();
        let names: Vec<String> =
            kept.iter().map(|column| strict::column_name(column, None)).collect();
        if let Some(LastPass { read: Some((last_wanted, last_names, log)), .. }) = &self.last_pass
            && *last_wanted == wanted
            && *last_names == names
        {
            return Ok(log.clone());
        }
        if let Some(last) = &mut self.last_pass {
            last.read = None;
        }
        if wanted.len() > 2 * limits::RESOURCES {
            return Err(Problem::too_many(limits::RESOURCES, "resources"));
        }

        let mut rows = match gathered.filter(|rows| rows.has_all(&wanted)) {
            Some(rows) => rows,
            None => gather(sources, survey, &wanted, choices, self.max_transactions)?,
        };
        let mut pass = LastPass::of(rules, &rows);
        rows.keep_only(&wanted);
        let options = TidyOptions {
            keeps_repeats: choices.keeps_repeats(),
            rows_are_transactions: rules.rows_are_transactions,
        };
        let log = Arc::new(read_log(rows, options, &|index, unit| {
            strict::column_name(kept[index], unit)
        })?);
        pass.read = Some((wanted, names, log.clone()));
        self.last_pass = Some(pass);
        Ok(log)
    }
}

/// Tidies the gathered rows and writes them. `names` is as in [`ReadLog::of`].
fn read_log(
    mut rows: GatheredRows,
    options: TidyOptions,
    names: &dyn Fn(usize, Option<&str>) -> String,
) -> Result<ReadLog, Problem> {
    for column in &rows.columns {
        if let ColumnValues::Unreadable(problem) = &column.values {
            return Err(Problem::clone(problem));
        }
    }
    rows.forget_identities_that_are_kept();
    let tidy = tidy(&mut rows, options)?;
    if tidy.blocks.is_empty() {
        let reasons: Vec<String> = rows.notices.iter().map(Problem::to_string).collect();
        return Err(Problem::error("No row of this log is a transaction in a block.")
            .hint(reasons.join(" ")));
    }
    ReadLog::of(rows, tidy, names)
}

impl LastPass {
    fn of(rules: &RowRules, rows: &GatheredRows) -> Self {
        Self {
            rules: rules.clone(),
            labelled: rows.labelled.clone(),
            all_keys: rows.all_keys.clone(),
            read: None,
        }
    }
}

impl RowRules {
    fn of(survey: &Survey, choices: Choices, rows_are_transactions: bool) -> Self {
        let changes_rows = |choice: &&Choice| {
            matches!(
                choice,
                Choice::Header(_) | Choice::Decimal(_) | Choice::Row(..) | Choice::KeepRepeats(_)
            )
        };
        let choices = choices.0.iter().filter(changes_rows).cloned().collect();
        Self { block_key: survey.block_key.clone(), choices, rows_are_transactions }
    }
}

fn wanted(column: &PlannedColumn) -> WantedColumn {
    wanted_as(column.profile, column.role, column.unit.clone())
}

fn wanted_as(profile: &Profile, role: Role, unit: Option<String>) -> WantedColumn {
    let counts_zeros = profile.zeros_of.is_some();
    let format = NumberFormat {
        is_data: counts_zeros || profile.contents() == Contents::Data,
        counts_zeros,
        unit,
    };
    WantedColumn {
        key: profile.key.clone(),
        source: profile.zeros_of.clone().unwrap_or(profile.key.clone()),
        format: (role != Role::Type).then_some(format),
        may_round: role == Role::CurrentFee,
    }
}

/// The columns to keep in a pass at whose end there may be a row of capacities.
fn wanted_before_labels(survey: &Survey, choices: Choices, is_piped: bool) -> Vec<WantedColumn> {
    let plan = Plan::of(survey, &survey.labelled, choices);
    let is_ready = !plan.problems.has_errors();
    let keeps_spares = survey.columns.len() <= FEW_COLUMNS && (is_piped || !is_ready);
    let is_wanted = |column: &&PlannedColumn| {
        (column.is_kept() && (is_ready || keeps_spares))
            || (keeps_spares
                && column.profile.contents() != Contents::Text
                && column.profile.zeros_of.is_none())
    };
    plan.columns.iter().filter(is_wanted).map(wanted).collect()
}

/// A table of operations can have a resource that is named like a block, and show so only at its end.
fn require_block_without_capacity(survey: &Survey, labelled: &LabelledRows) -> Result<(), Problem> {
    let key = &survey.block_key;
    if labelled.capacity(key).is_empty() {
        return Ok(());
    }
    let problem =
        Problem::error("This column was taken for the blocks of a log, but it has a capacity.");
    Err(gather::in_column(
        key,
        problem.or("count it as a resource", Choice::Role(key.clone(), Role::Resource)),
    ))
}

fn check(survey: &Survey, plan: &Plan) -> Check {
    let is_records = survey.header.layout == Layout::Records;
    Check {
        tables: vec![format!("a log with {}", count_of(survey.columns.len() + 1, "column"))],
        header: if is_records { 0 } else { survey.header.line },
        columns: plan.to_check(survey),
        is_log: true,
        formulas: plan.formulas.clone(),
        export: plan.export.as_ref().map(|export| export.description.clone()),
        ..Check::default()
    }
}
