//! A replay by itself, for the command line.

use super::document::{Document, Passage, passages};
use super::first_screen::FirstScreen;
use super::markdown::{self, SIZES, link_line};
use super::messages::csv_comment_on_sample;
use super::text;
use super::views::replay::{meters_csv, results};
use gasdim_results::Replay;

pub struct Replayed<'a> {
    pub screen: FirstScreen,
    pub replay: &'a Replay,
}

impl Replayed<'_> {
    fn passages(&self) -> Vec<Passage> {
        let mut document = Document::default();
        results(self.replay, &mut document, "");
        passages(document.parts.into_iter())
    }

    pub fn text(&self) -> String {
        text::with_first_screen(&self.screen, &self.passages())
    }

    pub fn markdown(&self, url: &str) -> String {
        let notes = self.screen.source.notes.lines().map(|line| Passage::Text(line.into()));
        let mut blocks = markdown::opening(&self.screen, 2000);
        blocks.extend(
            notes.chain(self.passages()).map(|passage| markdown::passage(&passage, SIZES[0])),
        );
        blocks.push(link_line(url));
        blocks.join("\n\n") + "\n"
    }
}

/// The table of meters. That of a sample opens with a line that says so.
pub fn replay_csv(replay: &Replay) -> String {
    csv_comment_on_sample(replay.sample_of.as_ref()) + &meters_csv(replay)
}
