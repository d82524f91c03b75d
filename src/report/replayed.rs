//! A replay by itself, for the command line.

use super::blocks_needed::{NO_FORECAST, meter_name, sentence};
use super::document::{Document, Passage, passages};
use super::markdown::{self, SIZES, escaped, link_line};
use super::text;
use super::views::replay::{groups_text, meters, results};
use crate::model::Table;
use crate::results::{MeterResult, Replay};

pub struct Replayed<'a> {
    pub table: &'a Table,
    pub replay: &'a Replay,
}

impl Replayed<'_> {
    fn opening(&self) -> Vec<Passage> {
        let title = Some(&*self.table.title).filter(|title| !title.is_empty());
        vec![
            Passage::Heading(title.unwrap_or("A log of transactions").into()),
            Passage::Text(sentence(self.replay)),
        ]
    }

    fn in_full(&self) -> Vec<Passage> {
        let (mut all, mut document) = (self.opening(), Document::default());
        all.extend(self.table.notes.lines().take(40).map(|line| Passage::Text(line.into())));
        results(self.replay, &mut document, "");
        all.extend(passages(document.parts.into_iter()));
        all
    }

    pub fn text(&self) -> String {
        self.in_full().iter().map(text::passage).collect::<Vec<_>>().join("\n\n") + "\n"
    }

    pub fn markdown(&self, url: &str) -> String {
        with_link(&self.in_full(), url)
    }

    /// The answer, the splits, the main caveat and the link.
    pub fn post(&self, url: &str) -> String {
        let mut all = self.opening();
        let split = |meter: &MeterResult| {
            Some(Passage::Text(format!(
                "{}: {}",
                meter_name(meter),
                groups_text(meter.groups.as_ref()?)
            )))
        };
        all.extend(self.replay.meters.iter().filter_map(split));
        all.push(Passage::Text(NO_FORECAST.into()));
        with_link(&all, url)
    }

    pub fn csv(&self) -> String {
        meters(self.replay).csv()
    }
}

fn with_link(passages: &[Passage], url: &str) -> String {
    let blocks = passages.iter().map(|passage| markdown::passage(passage, SIZES[0]));
    let sample = escaped("The link to a long log holds a sample of its blocks.");
    blocks.chain([format!("{}\n{sample}\n", link_line(url))]).collect::<Vec<_>>().join("\n\n")
}
