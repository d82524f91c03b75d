//! The tabs, and the blocks of the view that is open.

use super::browser;
use super::chart::ChartView;
use super::controls::Controls;
use super::files::Files;
use super::state::State;
use super::table::TableView;
use crate::model::View;
use crate::report::{Element, Tone};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

const TABS: [(View, &str); 9] = [
    (View::Equilibrium, "Equilibrium"),
    (View::GasTable, "Gas table"),
    (View::Traffic, "Traffic"),
    (View::Dimensions, "Fee dimensions"),
    (View::Audit, "Audit"),
    (View::WhatIf, "What if"),
    (View::Compare, "Compare"),
    (View::Proof, "Why is this right?"),
    (View::About, "How it works"),
];

pub fn tab_id(view: View) -> String {
    format!("tab-{}", view as usize)
}

#[component]
pub fn Views(state: State, files: Files) -> impl IntoView {
    let current = Memo::new(move |_| state.view());
    let key = move |event: KeyboardEvent| {
        let at = TABS.iter().position(|(view, _)| *view == current.get_untracked()).unwrap_or(0);
        let to = match &*event.key() {
            "ArrowRight" => at + 1,
            "ArrowLeft" => at + TABS.len() - 1,
            "Home" => 0,
            "End" => TABS.len() - 1,
            _ => return,
        };
        event.prevent_default();
        state.show(TABS[to % TABS.len()].0);
        browser::focus(&tab_id(TABS[to % TABS.len()].0));
    };
    let tab = move |(view, name): (View, &'static str)| {
        let is_open = move || current.get() == view;
        view! {
            <button
                role="tab"
                id=tab_id(view)
                aria-controls="view"
                aria-selected=move || is_open().to_string()
                tabindex=move || if is_open() { "0" } else { "-1" }
                on:click=move |_| state.show(view)
            >
                {name}
            </button>
        }
    };
    let keyed = Memo::new(move |_| state.blocks.with(|(view, blocks)| keyed(*view, blocks)));
    let keys =
        move || keyed.with(|blocks| blocks.iter().map(|(key, _)| key.clone()).collect::<Vec<_>>());
    let block = move |key: String| {
        // A block that is about to be removed keeps its last content.
        let block = Memo::new(move |last: Option<&Element>| {
            let found = keyed.with(|blocks| {
                blocks.iter().find(|(other, _)| *other == key).map(|(_, block)| block.clone())
            });
            found.or_else(|| last.cloned()).unwrap_or(Element::Controls(Vec::new()))
        });
        draw(state, files, block)
    };
    view! {
        <section class="card views" aria-label="Details">
            <div role="tablist" aria-label="Views" on:keydown=key>{TABS.into_iter().map(tab).collect_view()}</div>
            <div
                id="view"
                role="tabpanel"
                tabindex="0"
                aria-labelledby=move || tab_id(current.get())
                aria-busy=move || state.is_viewing.get().to_string()
                class:outdated=move || state.trouble.with(Option::is_some)
            >
                <p class="warning" hidden=move || state.trouble.with(Option::is_none)>"These results wait for the input to be mended."</p>
                <p class="note" hidden=move || !state.is_viewing.get() || !keyed.with(Vec::is_empty)>"Loading…"</p>
                <For each=keys key=String::clone children=block />
            </div>
        </section>
    }
}

/// A key for each block that survives edits, so that its box keeps the cursor and its table its order.
fn keyed(view: View, blocks: &[Element]) -> Vec<(String, Element)> {
    let mut section = "";
    let mut all: Vec<(String, Element)> = Vec::new();
    for block in blocks {
        let kind = match block {
            Element::Heading(text) => {
                section = text;
                "heading"
            }
            Element::Text(..) => "text",
            Element::Link(..) => "link",
            Element::Chart(_) => "chart",
            Element::Controls(_) => "controls",
            Element::Table(head) => &head.title,
        };
        let stem = format!("{}/{section}/{kind}/", view as usize);
        let earlier = all.iter().filter(|(key, _)| key.starts_with(&stem)).count();
        all.push((format!("{stem}{earlier}"), block.clone()));
    }
    all
}

fn draw(state: State, files: Files, block: Memo<Element>) -> AnyView {
    match block.get_untracked() {
        Element::Heading(text) => view! { <h3>{text}</h3> }.into_any(),
        Element::Link(text, address) => {
            view! { <p><a href=address rel="noreferrer">{text}</a></p> }.into_any()
        }
        Element::Text(..) => {
            let text = move || {
                if let Element::Text(tone, text) = block.get() {
                    (tone, text)
                } else {
                    (Tone::Plain, String::new())
                }
            };
            let class = move || match text().0 {
                Tone::Plain => "",
                Tone::Guide => "note",
                Tone::Good => "good",
                Tone::Warning => "warning",
            };
            view! { <p class=class>{move || text().1}</p> }.into_any()
        }
        Element::Chart(_) => {
            let chart =
                Memo::new(
                    move |_| {
                        if let Element::Chart(chart) = block.get() { Some(chart) } else { None }
                    },
                );
            view! { <ChartView state chart /> }.into_any()
        }
        Element::Table(_) => {
            let head = Memo::new(move |_| {
                if let Element::Table(head) = block.get() { head } else { Default::default() }
            });
            view! { <TableView state head /> }.into_any()
        }
        Element::Controls(_) => {
            let controls = Memo::new(move |_| {
                if let Element::Controls(controls) = block.get() { controls } else { Vec::new() }
            });
            view! { <Controls state files controls /> }.into_any()
        }
    }
}
