//! A table whose cells are worked out only when they are looked at.

use super::figures::{self, Round};
use super::latex::rows_as_latex;
use gasdim_model::{Num, ranked};
use gasdim_table::csv_row;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::cmp::Ordering;

#[derive(Clone)]
pub enum CellValue {
    Blank,
    Text(String),
    Number(Num, Style),
    /// A lower bound, and the loss that it bounds.
    Bound(Num, Num),
}

#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    Loss,
    Overrun,
    Percent,
    /// A ratio of new to old.
    Change,
}

/// A value as it is shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub text: String,
    /// The number in full; empty for text.
    pub exact: String,
    /// Whether `exact` is a fraction short enough to stand beside the decimal.
    pub short: bool,
}

/// Which rows to show, in which order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Query {
    /// A column, and whether it falls.
    pub sort: Option<(usize, bool)>,
    /// Text that the first column must contain.
    pub filter: String,
    pub first: usize,
}

/// The rows of a query from `first` on, enough to fill the screen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub first: usize,
    pub matching: usize,
    pub rows: Vec<Vec<Cell>>,
}

/// What the page needs to draw a table before it scrolls.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TableHead {
    pub title: String,
    /// Each column's name, and whether it holds numbers.
    pub columns: Vec<(String, bool)>,
    pub top: Window,
}

/// How many characters of a cell and of a column's name are shown.
const MAX_CELL_LENGTH: usize = 300;
const MAX_HEADER_LENGTH: usize = 120;
/// A spreadsheet keeps this many significant digits.
const CSV_DIGITS: i32 = 15;

/// Works out a column's value for one item.
type ColumnSource = Box<dyn Fn(usize) -> CellValue>;

struct DataColumn {
    name: String,
    is_numeric: bool,
    value_of: ColumnSource,
}

pub struct DataTable {
    /// Unique within a document.
    pub title: String,
    /// What each row stands for, in the default order.
    items: Vec<usize>,
    columns: Vec<DataColumn>,
    /// A fuller CSV to download in place of the cells.
    export: Option<Box<dyn Fn() -> String>>,
    /// The latest query with its rows, so that scrolling does not sort them again.
    last_order: RefCell<Option<(Query, Vec<usize>)>>,
}

impl Window {
    pub const ROWS: usize = 30;
}

impl Cell {
    pub fn with_fraction(&self) -> String {
        if self.short { format!("{} ({})", self.text, self.exact) } else { self.text.clone() }
    }
}

impl CellValue {
    pub(crate) fn plain(number: &Num) -> Self {
        Self::Number(number.clone(), Style::Plain)
    }

    pub(crate) fn count(count: usize) -> Self {
        Self::Number(Num::from(count), Style::Plain)
    }

    pub(crate) fn loss(loss: &Num) -> Self {
        Self::Number(loss.clone(), Style::Loss)
    }

    pub(crate) fn percent(share: &Num) -> Self {
        Self::Number(share.clone(), Style::Percent)
    }

    /// The rise or fall from `old`, which is not zero, to `new`.
    pub(crate) fn change(old: &Num, new: &Num) -> Self {
        Self::Number(new / old, Style::Change)
    }

    pub fn cell(self) -> Cell {
        match self {
            Self::Blank => Cell::default(),
            Self::Text(text) => {
                Cell { text: figures::clipped(&text, MAX_CELL_LENGTH), ..Cell::default() }
            }
            Self::Bound(bound, loss) => Cell {
                text: figures::bound(&bound, &loss, 3) + "×",
                ..Self::Number(bound, Style::Loss).cell()
            },
            Self::Number(number, style) => Cell {
                text: match style {
                    Style::Plain => figures::decimal(&number),
                    Style::Loss => figures::loss(&number) + "×",
                    Style::Overrun => figures::overrun(&number) + "×",
                    Style::Percent => figures::percent(&number, 1),
                    Style::Change => figures::change(&number),
                },
                short: figures::short_fraction(&number).is_some()
                    && !matches!(style, Style::Change)
                    // Whole percents say the same as their fractions.
                    && !(matches!(style, Style::Percent) && (&number * Num::from(100u8)).is_int()),
                exact: number.to_string(),
            },
        }
    }

    fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(a, _), Self::Number(b, _)) | (Self::Bound(a, _), Self::Bound(b, _)) => {
                a.cmp(b)
            }
            (Self::Text(a), Self::Text(b)) => a
                .bytes()
                .map(|c| c.to_ascii_lowercase())
                .cmp(b.bytes().map(|c| c.to_ascii_lowercase())),
            _ => matches!(other, Self::Blank).cmp(&matches!(self, Self::Blank)),
        }
    }
}

impl DataTable {
    pub fn new(title: impl Into<String>, items: impl IntoIterator<Item = usize>) -> Self {
        let items = items.into_iter().collect();
        Self {
            title: title.into(),
            items,
            columns: Vec::new(),
            export: None,
            last_order: RefCell::default(),
        }
    }

    /// A table of values that are all at hand. A column holds numbers if any of its cells does.
    pub fn of_rows(title: &str, names: &[&str], rows: Vec<Vec<CellValue>>) -> Self {
        let rows = std::rc::Rc::new(rows);
        let mut table = Self::new(title, 0..rows.len());
        for (column, name) in names.iter().enumerate() {
            let is_numeric = rows
                .iter()
                .any(|row| matches!(row[column], CellValue::Number(..) | CellValue::Bound(..)));
            let rows = rows.clone();
            table = table.column(name, is_numeric, Box::new(move |row| rows[row][column].clone()));
        }
        table
    }

    /// The same as [`Self::of_rows`], for column names that are put together at run time.
    pub(crate) fn of_named_rows(title: &str, names: &[String], rows: Vec<Vec<CellValue>>) -> Self {
        Self::of_rows(title, &names.iter().map(String::as_str).collect::<Vec<_>>(), rows)
    }

    pub fn text(self, name: &str, cell: impl Fn(usize) -> String + 'static) -> Self {
        self.column(name, false, Box::new(move |item| CellValue::Text(cell(item))))
    }

    pub fn numbers(self, name: &str, style: Style, cell: impl Fn(usize) -> Num + 'static) -> Self {
        self.column(name, true, Box::new(move |item| CellValue::Number(cell(item), style)))
    }

    /// Numbers with gaps.
    pub fn some_numbers(
        self,
        name: &str,
        style: Style,
        cell: impl Fn(usize) -> Option<Num> + 'static,
    ) -> Self {
        self.column(
            name,
            true,
            Box::new(move |item| {
                cell(item).map_or(CellValue::Blank, |n| CellValue::Number(n, style))
            }),
        )
    }

    fn column(mut self, name: &str, is_numeric: bool, value_of: ColumnSource) -> Self {
        self.columns.push(DataColumn { name: name.to_owned(), is_numeric, value_of });
        self
    }

    pub fn exported_as(self, export: impl Fn() -> String + 'static) -> Self {
        Self { export: Some(Box::new(export)), ..self }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn columns(&self) -> Vec<(String, bool)> {
        self.columns
            .iter()
            .map(|column| (figures::clipped(&column.name, MAX_HEADER_LENGTH), column.is_numeric))
            .collect()
    }

    /// The first `count` rows in the default order.
    pub fn rows(&self, count: usize) -> Vec<Vec<Cell>> {
        self.items.iter().take(count).map(|&item| self.row(item)).collect()
    }

    fn row(&self, item: usize) -> Vec<Cell> {
        self.columns.iter().map(|column| (column.value_of)(item).cell()).collect()
    }

    pub fn head(&self) -> TableHead {
        let top = Window { first: 0, matching: self.len(), rows: self.rows(Window::ROWS) };
        TableHead { title: self.title.clone(), columns: self.columns(), top }
    }

    pub fn window(&self, query: &Query) -> Window {
        let key = Query { first: 0, ..query.clone() };
        let order = match self.last_order.take() {
            Some((last_key, order)) if last_key == key => order,
            _ => self.order(query),
        };
        let first = query.first.min(order.len().saturating_sub(Window::ROWS));
        let rows = order[first..].iter().take(Window::ROWS).map(|&item| self.row(item)).collect();
        let window = Window { first, matching: order.len(), rows };
        self.last_order.replace(Some((key, order)));
        window
    }

    fn order(&self, query: &Query) -> Vec<usize> {
        let wanted = query.filter.trim().to_lowercase();
        let mut items = self.items.clone();
        if !wanted.is_empty() {
            items.retain(|&item| {
                (self.columns[0].value_of)(item).cell().text.to_lowercase().contains(&wanted)
            });
        }
        let Some((position, falling)) = query.sort else { return items };
        let Some(column) = self.columns.get(position) else { return items };
        let values: Vec<CellValue> = items.iter().map(|&item| (column.value_of)(item)).collect();
        let order = ranked(items.len(), &|a, b| {
            if falling { values[b].compare(&values[a]) } else { values[a].compare(&values[b]) }
        });
        order.into_iter().map(|index| items[index]).collect()
    }

    /// Every row, as a terminal shows it.
    pub fn latex(&self) -> String {
        let text = |cell: Cell| cell.with_fraction();
        let mut rows = vec![self.columns.iter().map(|column| column.name.clone()).collect()];
        rows.extend(self.items.iter().map(|&item| self.row(item).into_iter().map(text).collect()));
        rows_as_latex(&rows)
    }

    /// Decimals for a spreadsheet, each column followed by its fractions if a decimal falls short.
    pub fn csv(&self) -> String {
        if let Some(export) = &self.export {
            return export();
        }
        let mut columns: Vec<Vec<String>> = Vec::new();
        for DataColumn { name, value_of, .. } in &self.columns {
            let mut decimals = vec![name.clone()];
            let mut fractions = vec![format!("{name} (exact)")];
            let mut is_rounded = false;
            for &item in &self.items {
                let (decimal, fraction) = match value_of(item) {
                    CellValue::Blank => (String::new(), String::new()),
                    CellValue::Text(text) => (text, String::new()),
                    CellValue::Number(number, _) | CellValue::Bound(number, _) => {
                        let decimal = figures::significant(&number, CSV_DIGITS, Round::Nearest)
                            .replace(',', "");
                        is_rounded = is_rounded
                            || gasdim_table::read_setting(&decimal).as_ref() != Ok(&number);
                        (decimal, number.to_string())
                    }
                };
                decimals.push(decimal);
                fractions.push(fraction);
            }
            columns.push(decimals);
            if is_rounded {
                columns.push(fractions);
            }
        }
        (0..=self.len()).map(|r| csv_row(columns.iter().map(|column| &column[r]))).collect()
    }
}
