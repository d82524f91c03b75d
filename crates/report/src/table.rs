//! A table whose cells are worked out only when they are looked at.

use super::figures::{self, Round};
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

type ColumnSource = Box<dyn Fn(usize) -> CellValue>;

pub struct DataTable {
    /// Unique within a document.
    pub title: String,
    /// What each row stands for, in the default order.
    items: Vec<usize>,
    columns: Vec<(String, bool, ColumnSource)>,
    /// A fuller CSV to download in place of the cells.
    export: Option<Box<dyn Fn() -> String>>,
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
            Self::Text(text) => Cell { text: figures::clipped(&text, 300), ..Cell::default() },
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
        names.iter().enumerate().fold(Self::new(title, 0..rows.len()), |table, (column, name)| {
            let (numeric, rows) = (
                rows.iter()
                    .any(|row| matches!(row[column], CellValue::Number(..) | CellValue::Bound(..))),
                rows.clone(),
            );
            table.column(name, numeric, Box::new(move |r| rows[r][column].clone()))
        })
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

    fn column(mut self, name: &str, numeric: bool, source: ColumnSource) -> Self {
        self.columns.push((name.to_owned(), numeric, source));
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
            .map(|(name, numeric, _)| (figures::clipped(name, 120), *numeric))
            .collect()
    }

    /// The first `count` rows in the default order.
    pub fn rows(&self, count: usize) -> Vec<Vec<Cell>> {
        self.items.iter().take(count).map(|&item| self.row(item)).collect()
    }

    fn row(&self, item: usize) -> Vec<Cell> {
        self.columns.iter().map(|(_, _, source)| source(item).cell()).collect()
    }

    pub fn head(&self) -> TableHead {
        let top = Window { first: 0, matching: self.len(), rows: self.rows(Window::ROWS) };
        TableHead { title: self.title.clone(), columns: self.columns(), top }
    }

    pub fn window(&self, query: &Query) -> Window {
        let key = Query { first: 0, ..query.clone() };
        let order = self
            .last_order
            .take()
            .filter(|(last, _)| *last == key)
            .map_or_else(|| self.order(query), |(_, order)| order);
        let first = query.first.min(order.len().saturating_sub(Window::ROWS));
        let rows = order[first..].iter().take(Window::ROWS).map(|&item| self.row(item)).collect();
        let window = Window { first, matching: order.len(), rows };
        self.last_order.replace(Some((key, order)));
        window
    }

    fn order(&self, query: &Query) -> Vec<usize> {
        let wanted = query.filter.trim().to_lowercase();
        let matches = |&item: &usize| {
            wanted.is_empty()
                || self.columns[0].2(item).cell().text.to_lowercase().contains(&wanted)
        };
        let items: Vec<usize> = self.items.iter().copied().filter(matches).collect();
        let Some(((_, _, source), falling)) =
            query.sort.and_then(|(c, falling)| Some((self.columns.get(c)?, falling)))
        else {
            return items;
        };
        let values: Vec<CellValue> = items.iter().map(|&item| source(item)).collect();
        let order = ranked(items.len(), &|a, b| {
            if falling { values[b].compare(&values[a]) } else { values[a].compare(&values[b]) }
        });
        order.into_iter().map(|at| items[at]).collect()
    }

    /// Decimals for a spreadsheet, each column followed by its fractions if a decimal falls short.
    pub fn csv(&self) -> String {
        if let Some(export) = &self.export {
            return export();
        }
        let mut columns: Vec<Vec<String>> = Vec::new();
        for (name, _, source) in &self.columns {
            let (mut decimals, mut exact, mut rounded) =
                (vec![name.clone()], vec![format!("{name} (exact)")], false);
            for &item in &self.items {
                let (decimal, full) = match source(item) {
                    CellValue::Blank => Default::default(),
                    CellValue::Text(text) => (text, String::new()),
                    CellValue::Number(number, _) | CellValue::Bound(number, _) => {
                        let decimal =
                            figures::significant(&number, 15, Round::Nearest).replace(',', "");
                        rounded =
                            rounded || gasdim_table::read_setting(&decimal).as_ref() != Ok(&number);
                        (decimal, number.to_string())
                    }
                };
                decimals.push(decimal);
                exact.push(full);
            }
            columns.push(decimals);
            columns.extend(rounded.then_some(exact));
        }
        (0..=self.len()).map(|r| csv_row(columns.iter().map(|column| &column[r]))).collect()
    }
}
