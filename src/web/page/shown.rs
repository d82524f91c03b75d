//! The results on show, and asking the workers for newer ones.

use super::client::Engine;
use gasdim_app::{ImportReport, ask};
use gasdim_model::{Scenario, View};
use gasdim_report::{Element, FirstScreen, SourceNotes, Tone};
use gasdim_study::InputReport;
use leptos::prelude::*;

/// Why the answer is out of date.
#[derive(Clone, PartialEq)]
pub enum Trouble {
    /// The input has an error that the user can fix.
    Input(String),
    /// gasdim or its worker has failed.
    Fault(String),
}

#[derive(Clone, Copy)]
pub struct Shown {
    pub input_report: RwSignal<InputReport>,
    /// The last answer, which stays while the input is wrong.
    pub answer: RwSignal<Option<FirstScreen>>,
    pub trouble: RwSignal<Option<Trouble>>,
    /// Whether a newer answer is on its way.
    pub is_solving: RwSignal<bool>,
    /// The view that the elements belong to, and the elements.
    pub elements: RwSignal<(View, Vec<Element>)>,
    /// Whether newer elements are on their way.
    pub is_viewing: RwSignal<bool>,
    /// Whether the table was opened at its equilibrium. A later change of tab must not move the tabs.
    asks_for_game: StoredValue<bool>,
    /// Counts the waits, to tell a late reply about an earlier table.
    round: StoredValue<u32>,
    /// Counts the waits for a view, so that an older reply does not end the latest wait.
    view_round: StoredValue<u32>,
    engine: Engine,
}

impl Shown {
    pub fn new(engine: Engine) -> Self {
        Self {
            input_report: RwSignal::default(),
            answer: RwSignal::new(None),
            trouble: RwSignal::new(None),
            is_solving: RwSignal::new(true),
            elements: RwSignal::default(),
            is_viewing: RwSignal::new(true),
            asks_for_game: StoredValue::new(false),
            round: StoredValue::new(0),
            view_round: StoredValue::new(0),
            engine,
        }
    }

    /// Makes room for another table, which opens at this view.
    pub fn clear(self, view: View) {
        self.asks_for_game.set_value(view == View::Equilibrium);
        self.wait();
        self.input_report.set(InputReport::default());
        self.trouble.set(None);
        self.answer.set(None);
        self.elements.update(|(_, elements)| elements.clear());
    }

    /// Says that a newer answer is on its way.
    pub fn wait(self) {
        self.is_solving.set(true);
        self.round.update_value(|round| *round = round.wrapping_add(1));
    }

    /// Says that newer elements are on their way.
    pub fn wait_for_view(self) {
        self.is_viewing.set(true);
        self.view_round.update_value(|round| *round = round.wrapping_add(1));
    }

    /// Whether the figures on show are those of an earlier table, and will stay so.
    pub fn is_outdated(self) -> Signal<bool> {
        Signal::derive(move || self.trouble.with(Option::is_some))
    }

    pub fn source(self) -> SourceNotes {
        self.answer.with_untracked(|answer| {
            answer.as_ref().map(|answer| answer.source.clone()).unwrap_or_default()
        })
    }

    /// Asks for the answer to the engine's scenario, with all that it has been handed.
    pub fn ask(self, imported: ImportReport, then: impl Fn() + 'static) {
        let round = self.round.get_value();
        self.engine.client().ask(
            ask::Answer { asks_for_game: self.asks_for_game.get_value() },
            move |reply| {
                if self.round.get_value() != round {
                    return;
                }
                self.is_solving.set(false);
                match reply {
                    Ok((report, answer)) => {
                        let report = imported.merged_into(report);
                        self.trouble.set(report.errors().into_iter().next().map(Trouble::Input));
                        self.input_report
                            .maybe_update(|old| std::mem::replace(old, report.clone()) != report);
                        if let Some(answer) = answer {
                            self.show(answer);
                        }
                    }
                    Err(why) => self.trouble.set(Some(Trouble::Fault(why))),
                }
                then();
            },
        );
    }

    fn show(self, answer: FirstScreen) {
        let title = match &*answer.source.title {
            "" => "Does your chain need multidimensional fees?",
            title => title,
        };
        document().set_title(&format!("{title} · gasdim"));
        self.answer.set(Some(answer));
    }

    /// Asks for the elements of the view that is open. `opened` is the scenario before any edit.
    pub fn refresh(self, view: View, opened: Option<Scenario>) {
        let compares = matches!(view, View::WhatIf | View::Compare);
        let request = ask::View { opened: opened.filter(|_| compares) };
        self.wait_for_view();
        let round = self.round.get_value();
        let view_round = self.view_round.get_value();
        self.engine.client().ask(request, move |reply| {
            if self.round.get_value() != round {
                return;
            }
            if self.view_round.get_value() == view_round {
                self.is_viewing.set(false);
            }
            match reply {
                Ok(elements) if self.answer.with_untracked(Option::is_some) => {
                    self.elements.set((view, elements))
                }
                Err(why) if self.trouble.with_untracked(Option::is_none) => {
                    self.elements.set((view, vec![Element::Text(Tone::Warning, why)]))
                }
                // Like the answer, a view keeps its last elements while the input is wrong.
                _ if self.elements.with_untracked(|(shown, _)| *shown == view) => {}
                _ => self.elements.set((view, Vec::new())),
            }
        });
    }
}
