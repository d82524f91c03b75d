//! A look at the first rows of each file, which shows whether it is a log and what its columns hold.

use super::labelled::LabelledRows;
use super::names::{self, ColumnName};
use super::profile::{Contents, Glimpse, Profile};
use super::row::{Cell, Halt, Header, Layout, RowSink};
use super::sources::{LogSource, Pass};
use super::spelling::{BlockCell, RowLabel, fingerprint};
use crate::check::Likelihood;
use crate::choices::Choices;
use crate::detect::is_corner;
use crate::formulas;
use gasdim_model::words::quoted;
use gasdim_model::{DecimalMark, Formula, Role, limits};
use gasdim_table::Problem;
use gasdim_table::formula::zeros_of;
use gasdim_table::keywords::declared;
use std::collections::{BTreeMap, HashMap, HashSet};

/// How many rows of each file are looked at, while fewer than so many cells have been.
const SURVEYED_ROWS: usize = 1000;
const SURVEYED_CELLS: usize = 200_000;
const SURVEYED_NOTES: usize = 1000;
/// A pattern must hold for this many pairs of neighbours in a block, to be more than chance.
const PAIRS_FOR_A_TOTAL: usize = 3;

pub(crate) struct Survey {
    /// All but the blocks', in the order in which they first come.
    pub columns: Vec<Profile>,
    /// The first file's header.
    pub header: Header,
    pub block_key: String,
    pub block_examples: Vec<String>,
    /// Whether the blocks are numbered. Otherwise they have names, and stay in the file's order.
    pub has_numbered_blocks: bool,
    pub labelled: LabelledRows,
    /// Those above the header of any file.
    pub formulas: Vec<Formula>,
    /// The first of those above the header of any file.
    pub notes: Vec<String>,
    /// Whether no file can have a row of capacities beyond the rows that were seen.
    pub has_seen_all_labels: bool,
    /// The first cell that can be read under only one decimal mark.
    pub witness: Option<(DecimalMark, String)>,
    /// The block of each surveyed row.
    blocks: Vec<BlockCell>,
    /// The surveyed rows of each block, by the fingerprint of its cell. They need not stand together.
    rows_of_blocks: BTreeMap<u64, Vec<usize>>,
}

/// Why a column's numbers must not be added up over a block.
pub(crate) enum NotAdditive<'a> {
    /// With the column that it adds up, if that is in the file.
    RunningTotal(Option<&'a str>),
    /// It is the same for every transaction of a block, so it describes the block.
    OfTheBlock,
}

impl Survey {
    /// `None` if the first source is no log.
    pub(crate) fn of(sources: &mut [LogSource], choices: Choices) -> Result<Option<Self>, Problem> {
        let mut surveyor = Surveyor::new();
        let has_several = sources.len() > 1;
        for source in sources {
            let rows_before = surveyor.survey.blocks.len();
            let halt = source.read(Pass::Survey, choices, &mut surveyor).err();
            let has_rows = surveyor.survey.blocks.len() > rows_before;
            match halt {
                None => {}
                Some(Halt::NotALog) if !has_several => return Ok(None),
                Some(Halt::NotALog) => return Err(in_file(&source.name, no_log())),
                // The start of a table can be anything, so its own reader says what is wrong.
                Some(Halt::Problem(problem))
                    if !has_rows && !has_several && is_syntax(&problem) =>
                {
                    return Ok(None);
                }
                Some(Halt::Problem(problem)) if has_several => {
                    return Err(in_file(&source.name, *problem));
                }
                Some(Halt::Problem(problem)) => return Err(*problem),
                Some(Halt::Enough) => {
                    surveyor.survey.has_seen_all_labels &=
                        surveyor.header.layout == Layout::Columns;
                }
            }
        }
        let mut survey = surveyor.survey;
        let count = |kind: BlockCell| survey.blocks.iter().filter(|&&block| block == kind).count();
        let numbers = survey.blocks.len() - count(BlockCell::Placeholder) - count(BlockCell::Blank);
        survey.has_numbered_blocks = 2 * count(BlockCell::Name) <= numbers;
        survey.add_counts_of_zeros();
        let is_plainly_log = has_several || survey.header.layout == Layout::Columns;
        Ok((is_plainly_log || survey.is_log(choices)).then_some(survey))
    }

    /// A formula may ask for the zero bytes of any column of data.
    fn add_counts_of_zeros(&mut self) {
        let data = self.columns.iter().filter(|column| column.contents() == Contents::Data);
        let counts = data.map(|column| {
            let key = zeros_of(&column.key);
            Profile { zeros_of: Some(column.key.clone()), ..Profile::new(&key, &key) }
        });
        let counts: Vec<Profile> =
            counts.filter(|count| self.column(&count.key).is_none()).collect();
        self.columns.extend(counts);
    }

    /// Tells a log from a table of operations with a column such as `height`.
    fn is_log(&self, choices: Choices) -> bool {
        let has_range = self.columns.iter().any(|column| {
            matches!(declared(&column.header).0, Some(Role::MinFrequency | Role::MaxFrequency))
        });
        if self.blocks.is_empty() || self.columns.is_empty() || has_range {
            return false;
        }
        if choices.role(&self.block_key) == Some(Role::Block) {
            return true;
        }
        if !self.labelled.capacity(&self.block_key).is_empty() || self.labelled.is_of_a_table {
            return false;
        }
        if ColumnName::of(&self.block_key).is_surely_block() {
            return self.header.block == 0 || self.has_numbered_blocks;
        }
        self.has_numbered_blocks && !self.columns.iter().any(names_operations)
    }

    /// Adds the columns that the user has named and the survey has not seen, since a later record of
    /// JSON may bring them. It returns their keys.
    pub(crate) fn expect_columns(&mut self, choices: Choices) -> Vec<String> {
        let may_grow = self.header.layout == Layout::Records && !self.has_seen_all_labels;
        let defined = formulas::defined_names(&formulas::merged(&self.formulas, choices));
        let mut unseen_keys = Vec::new();
        for key in choices.columns().filter(|_| may_grow) {
            if key != self.block_key
                && self.column(key).is_none()
                && !defined.iter().any(|name| name == key)
            {
                self.columns.push(Profile::new(key, key));
                unseen_keys.push(key.to_owned());
            }
        }
        unseen_keys
    }

    /// Once all rows have been read, takes back the expected columns that never came, and adds the
    /// others that came late.
    pub(crate) fn settle_columns(&mut self, unseen_keys: &[String], all_keys: &[String]) {
        self.columns
            .retain(|column| !unseen_keys.contains(&column.key) || all_keys.contains(&column.key));
        let known: HashSet<String> = self.columns.iter().map(|column| column.key.clone()).collect();
        let late = all_keys.iter().filter(|key| !known.contains(*key));
        self.columns.extend(late.map(|key| Profile::new(key, key)));
    }

    pub(crate) fn column(&self, key: &str) -> Option<&Profile> {
        self.columns.iter().find(|column| column.key == key)
    }

    /// How likely a column is to be a resource, beside the others.
    pub(crate) fn likelihood(&self, column: &Profile) -> Likelihood {
        // In a signed transaction, `gas` is the most that the sender allowed, and the others sign it.
        let is_as_signed = column.name.is_one_of("gas v r s")
            && self
                .columns
                .iter()
                .any(|other| other.name.is_one_of("nonce gasused receiptgasused"));
        let likelihood = column.likelihood();
        if likelihood == Likelihood::Never || is_as_signed || self.not_additive(column).is_some() {
            return Likelihood::Never;
        }
        likelihood
    }

    pub(crate) fn not_additive(&self, column: &Profile) -> Option<NotAdditive<'_>> {
        let steps: Vec<(usize, u64, u64)> = (1..self.blocks.len())
            .filter(|&row| self.blocks[row] == self.blocks[row - 1])
            .filter_map(|row| Some((row, column.at(row - 1).integer()?, column.at(row).integer()?)))
            .collect();
        let rises = steps.iter().filter(|(_, before, after)| after > before).count();
        if rises >= PAIRS_FOR_A_TOTAL {
            let is_step = |part: &Profile, &(row, before, after): &(usize, u64, u64)| {
                after
                    .checked_sub(before)
                    .is_some_and(|step| part.at(row).integer().unwrap_or(0) == step)
            };
            // A counter goes up by a constant column, and is no total for that.
            let part = self
                .columns
                .iter()
                .find(|part| steps.iter().all(|step| is_step(part, step)) && !part.is_constant());
            if let Some(part) = part {
                return Some(NotAdditive::RunningTotal(Some(&part.key)));
            }
        }
        if column.name.is_running_total() {
            return Some(NotAdditive::RunningTotal(None));
        }
        self.describes_the_block(column).then_some(NotAdditive::OfTheBlock)
    }

    /// Whether a column is level within each block, too often for chance or at another column's sum.
    fn describes_the_block(&self, column: &Profile) -> bool {
        let blocks = || self.rows_of_blocks.values().filter(|rows| rows.len() > 1);
        let is_level = |column: &Profile| {
            blocks().all(|rows| rows.iter().all(|&row| column.at(row) == column.at(rows[0])))
        };
        if !is_level(column) {
            return false;
        }
        let mut varying = self.columns.iter().filter(|other| !is_level(other)).peekable();
        let is_used = |rows: &&Vec<usize>| {
            !matches!(column.at(rows[0]), Glimpse::Blank | Glimpse::Integer(0))
        };
        let used = || blocks().filter(is_used);
        let pairs: usize = used().map(|rows| rows.len() - 1).sum();
        let has_several_levels =
            used().zip(used().skip(1)).any(|(a, b)| column.at(a[0]) != column.at(b[0]));
        if has_several_levels && pairs >= PAIRS_FOR_A_TOTAL && varying.peek().is_some() {
            return true;
        }
        let adds_up_to_it = |part: &Profile, rows: &Vec<usize>| {
            let sum =
                rows.iter().try_fold(0u64, |sum, &row| sum.checked_add(part.at(row).integer()?));
            sum.is_some() && sum == column.at(rows[0]).integer()
        };
        pairs > 0 && varying.any(|part| used().all(|rows| adds_up_to_it(part, rows)))
    }
}

/// Whether a column gives each row a name of its own, under a header such as `operation`.
fn names_operations(column: &Profile) -> bool {
    let mut seen = HashSet::new();
    let is_new_name =
        |glimpse: &Glimpse| matches!(glimpse, Glimpse::Text(name) if seen.insert(*name));
    let is_hash = column.name.is_one_of("tx transaction");
    is_corner(&column.header)
        && !is_hash
        && column.contents() == Contents::Text
        && column.glimpses.iter().all(is_new_name)
}

fn is_syntax(problem: &Problem) -> bool {
    problem.message.starts_with("This JSON") || problem.message.starts_with("This record")
}

fn no_log() -> Problem {
    Problem::error("No column is named like a block, so this is no part of a log.")
        .hint("Several files can be opened together only if each holds transactions.")
}

/// The problem, placed in one of several files.
pub(crate) fn in_file(name: &str, problem: Problem) -> Problem {
    let comma = if problem.place.is_empty() { "" } else { ", " };
    let place = format!("file {}{comma}{}", quoted(name), problem.place);
    Problem { place: place.into(), line: None, ..problem }
}

struct Surveyor {
    survey: Survey,
    /// The header in force, and its columns' keys.
    header: Header,
    keys: Vec<String>,
    /// Where each key is in the survey's columns.
    column_of_key: HashMap<String, usize>,
    rows_left: usize,
    cells_seen: usize,
}

impl Surveyor {
    fn new() -> Self {
        let survey = Survey {
            columns: Vec::new(),
            header: Header::default(),
            block_key: String::new(),
            block_examples: Vec::new(),
            has_numbered_blocks: true,
            labelled: LabelledRows::default(),
            formulas: Vec::new(),
            notes: Vec::new(),
            has_seen_all_labels: true,
            witness: None,
            blocks: Vec::new(),
            rows_of_blocks: BTreeMap::new(),
        };
        Self {
            survey,
            header: Header::default(),
            keys: Vec::new(),
            column_of_key: HashMap::new(),
            rows_left: 0,
            cells_seen: 0,
        }
    }
}

impl RowSink for Surveyor {
    fn begin(&mut self, header: &Header) -> Result<(), Halt> {
        self.rows_left = if self.cells_seen < SURVEYED_CELLS { SURVEYED_ROWS } else { 1 };
        self.widen(header)?;
        if self.survey.block_key.is_empty() {
            self.survey.header = header.clone();
            self.survey.block_key = self.keys[header.block].clone();
        }
        if names::rows_are_headers(&header.names)
            != names::rows_are_headers(&self.survey.header.names)
        {
            let problem = Problem::error(
                "Some files have a row for each block, and others for each transaction.",
            );
            return Err(problem.hint("Open only one kind.").into());
        }
        Ok(())
    }

    fn widen(&mut self, header: &Header) -> Result<(), Halt> {
        if header.names.len().max(self.survey.columns.len()) > limits::COLUMNS_OF_AN_EXPORT {
            let problem = Problem::too_many(limits::COLUMNS_OF_AN_EXPORT, "columns in this log");
            return Err(problem.into());
        }
        self.header = header.clone();
        self.keys = names::keys(&header.names);
        for (position, key) in self.keys.iter().enumerate() {
            if position != header.block && !self.column_of_key.contains_key(key) {
                self.column_of_key.insert(key.clone(), self.survey.columns.len());
                self.survey.columns.push(Profile::new(&header.names[position], key));
            }
        }
        Ok(())
    }

    fn wants(&self, _position: usize) -> bool {
        true
    }

    fn row(&mut self, line: u32, cells: &[Cell]) -> Result<(), Halt> {
        let survey = &mut self.survey;
        let block = self.header.block;
        if let Some((label, position)) = RowLabel::of_row(cells, block) {
            return Ok(survey.labelled.add(label, position, line, &self.keys, cells)?);
        }
        // In a table, the capacities have their label among the names, and a number in every column.
        let first_label = cells.first().and_then(|cell| RowLabel::of_word(&cell.text()));
        survey.labelled.is_of_a_table |= block > 0 && first_label == Some(RowLabel::Capacity(0));

        let row = survey.blocks.len();
        let block_cell = cells.get(block).copied().unwrap_or(Cell::Absent);
        survey.blocks.push(BlockCell::of(block_cell));
        survey.rows_of_blocks.entry(fingerprint(block_cell)).or_default().push(row);
        if survey.block_examples.is_empty() {
            survey.block_examples.push(block_cell.text().chars().take(24).collect());
        }
        for (position, (key, &cell)) in self.keys.iter().zip(cells).enumerate() {
            if position == block {
                continue;
            }
            let column = &mut survey.columns[self.column_of_key[key]];
            column.add(row, cell);
            if survey.witness.is_none()
                && matches!(column.at(row), Glimpse::Number(_))
                && column.name.likelihood() != Likelihood::Never
            {
                let text = cell.text();
                survey.witness = crate::value::only_mark(&text).map(|mark| (mark, text.into()));
            }
        }

        self.cells_seen += cells.len();
        self.rows_left = self.rows_left.saturating_sub(1);
        let has_seen_enough = self.rows_left == 0 || self.cells_seen > SURVEYED_CELLS;
        if has_seen_enough { Err(Halt::Enough) } else { Ok(()) }
    }

    fn formula(&mut self, _line: u32, formula: Formula) -> Result<(), Halt> {
        let formulas = &mut self.survey.formulas;
        if formulas.len() > limits::FORMULAS {
            return Err(Problem::too_many(limits::FORMULAS, "formulas").into());
        }
        if !formulas.contains(&formula) {
            formulas.push(formula);
        }
        Ok(())
    }

    fn note(&mut self, _line: u32, text: &str) -> Result<(), Halt> {
        let notes = &mut self.survey.notes;
        if notes.len() < SURVEYED_NOTES && !notes.iter().any(|note| note == text) {
            notes.push(text.into());
        }
        Ok(())
    }
}
