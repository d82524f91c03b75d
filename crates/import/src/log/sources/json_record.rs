//! A JSON object as a flat list of fields, each named by its path, as in `receipt.gasUsed`.

use super::super::row::Cell;
use gasdim_table::csv::trim;
use std::ops::Range;

#[derive(Default)]
pub(crate) struct JsonRecord {
    /// The line on which it opens.
    pub line: u32,
    /// The text of every path and value, so that a field needs no allocation of its own.
    texts: String,
    fields: Vec<Field>,
}

struct Field {
    path: Range<usize>,
    /// `None` for null.
    value: Option<Range<usize>>,
}

impl JsonRecord {
    pub(crate) fn push(&mut self, path: &str, value: Option<&str>) {
        let path = self.store(path);
        let value = value.map(|value| self.store(trim(value)));
        self.fields.push(Field { path, value });
    }

    fn store(&mut self, text: &str) -> Range<usize> {
        let start = self.texts.len();
        self.texts.push_str(text);
        start..self.texts.len()
    }

    pub(crate) fn clear(&mut self) {
        self.texts.clear();
        self.fields.clear();
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.texts.capacity() + self.fields.capacity() * size_of::<Field>()
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (&str, Cell<'_>)> {
        self.fields.iter().map(|field| {
            let value =
                field.value.clone().map_or(Cell::Null, |value| Cell::of(&self.texts[value]));
            (&self.texts[field.path.clone()], value)
        })
    }

    /// The field whose path has the lowest rank. A path with no rank does not count.
    pub(crate) fn best_field(
        &self,
        rank: impl Fn(&str) -> Option<usize>,
    ) -> Option<(&str, Cell<'_>)> {
        let ranked = self.fields().filter_map(|field| Some((rank(field.0)?, field)));
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, field)| field)
    }
}
