//! One of the user's tables as the browser stores it, and how a list names it. See docs/formats.md.

use super::History;
use gasdim_model::Scenario;
use gasdim_model::words::count_of;
use gasdim_table::formula::take_formulas;
use serde::{Deserialize, Serialize};

/// How many characters of a title, or of a header, a list shows.
const SHOWN_CHARACTERS: usize = 60;

/// This is a stored format. What earlier releases stored has the same shape, without the time.
#[derive(Serialize, Deserialize)]
pub struct StoredTable<H = History> {
    /// When it was last edited, in milliseconds since 1970. It comes first, so that site/tables.js
    /// finds it without parsing the rest.
    #[serde(default)]
    pub time: f64,
    #[serde(default)]
    pub is_editing: bool,
    pub history: H,
}

/// A history without its steps, which a list has no use for.
#[derive(Deserialize)]
pub struct Latest {
    pub current: Scenario,
}

/// What tells a table from the user's others.
#[derive(Clone, Debug, PartialEq)]
pub struct TableName {
    pub title: String,
    /// Its size and its first columns, or else what it began with.
    pub detail: String,
}

impl TableName {
    pub fn of(scenario: &Scenario) -> Self {
        let typed = scenario.draft.as_ref();
        let is_read = !scenario.table.is_empty();
        let text = if is_read { &scenario.table } else { typed.map_or("", |draft| &draft.text) };
        let (_, text) = take_formulas(text);
        let mut lines = text.lines().filter(|line| !line.trim().is_empty()).peekable();
        let title = lines.peek().and_then(|line| line.strip_prefix("# ")).map(str::to_owned);
        let files = typed.map(|draft| draft.files.join(", ")).filter(|names| !names.is_empty());

        let mut rows = lines.filter(|line| !line.starts_with('#'));
        let header = rows.next().unwrap_or_default();
        let detail = match header.split_once(',') {
            Some((_, columns)) if is_read => {
                let is_data =
                    |row: &&str| !row.starts_with("capacity,") && !row.starts_with("enforced,");
                let whole = scenario.sample_of.as_ref().map(|log| log.transactions);
                let count = whole.unwrap_or_else(|| rows.filter(is_data).count());
                format!("{}: {}", count_of(count, "row"), columns.replace(',', ", "))
            }
            _ => header.to_owned(),
        };
        let fallback = if scenario.is_blank() { "Empty table" } else { "Untitled table" };
        Self {
            title: shortened(&title.or(files).unwrap_or(fallback.into())),
            detail: shortened(&detail),
        }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
