//! A replay by itself, for the command line.

use super::answer::Answer;
use super::document::{Document, Passage, passages};
use super::markdown::{self, SIZES, link_line};
use super::text;
use super::views::replay::{meters, results};
use crate::results::Replay;

pub struct Replayed<'a> {
    pub answer: Answer,
    pub replay: &'a Replay,
}

impl Replayed<'_> {
    fn passages(&self) -> Vec<Passage> {
        let mut document = Document::default();
        results(self.replay, &mut document, "");
        passages(document.parts.into_iter())
    }

    pub fn text(&self) -> String {
        text::with_answer(&self.answer, &self.passages())
    }

    pub fn markdown(&self, url: &str) -> String {
        let notes = self.answer.source.notes.lines().map(|line| Passage::Text(line.into()));
        let mut blocks = markdown::opening(&self.answer, 2000);
        blocks.extend(
            notes.chain(self.passages()).map(|passage| markdown::passage(&passage, SIZES[0])),
        );
        blocks.push(link_line(url));
        blocks.join("\n\n") + "\n"
    }

    pub fn csv(&self) -> String {
        meters(self.replay).csv()
    }
}
