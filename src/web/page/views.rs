//! The tabs, and the elements of the view that is open.

use super::browser;
use super::chart::ChartView;
use super::controls::Controls;
use super::draft::Draft;
use super::shown::{Shown, Trouble};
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
pub fn Views() -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let current = Memo::new(move |_| draft.view());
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
        draft.show(TABS[to % TABS.len()].0);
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
                on:click=move |_| draft.show(view)
            >
                {name}
            </button>
        }
    };
    let keyed = Memo::new(move |_| shown.elements.with(|(view, elements)| keyed(*view, elements)));
    let keys = move || {
        keyed.with(|elements| elements.iter().map(|(key, _)| key.clone()).collect::<Vec<_>>())
    };
    let element = move |key: String| {
        // An element that is about to be removed keeps its last content.
        let element = Memo::new(move |last: Option<&Element>| {
            let found = keyed.with(|elements| {
                elements.iter().find(|(other, _)| *other == key).map(|(_, element)| element.clone())
            });
            found.or_else(|| last.cloned()).unwrap_or(Element::Controls(Vec::new()))
        });
        draw(element)
    };
    let stale = move || match shown.trouble.get() {
        Some(Trouble::Fault(_)) => "These results are for an earlier table.",
        _ => "These results wait for the input to be fixed.",
    };
    view! {
        <section class="card views" aria-label="Details">
            <div role="tablist" aria-label="Views" on:keydown=key>
                {TABS.into_iter().map(tab).collect_view()}
            </div>
            <div
                id="view"
                role="tabpanel"
                tabindex="0"
                aria-labelledby=move || tab_id(current.get())
                aria-busy=move || shown.is_viewing.get().to_string()
                class:outdated=move || shown.trouble.with(Option::is_some)
            >
                <p class="warning" hidden=move || shown.trouble.with(Option::is_none)>
                    {stale}
                </p>
                <p
                    class="note"
                    hidden=move || !shown.is_viewing.get() || !keyed.with(Vec::is_empty)
                >
                    "Loading…"
                </p>
                <For each=keys key=String::clone children=element />
            </div>
        </section>
    }
}

/// A key for each element that survives edits, so that its box keeps the cursor and its table its order.
fn keyed(view: View, elements: &[Element]) -> Vec<(String, Element)> {
    let mut section = "";
    let mut all: Vec<(String, Element)> = Vec::new();
    for element in elements {
        let kind = match element {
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
        all.push((format!("{stem}{earlier}"), element.clone()));
    }
    all
}

fn draw(element: Memo<Element>) -> AnyView {
    match element.get_untracked() {
        Element::Heading(text) => view! { <h3>{text}</h3> }.into_any(),
        Element::Link(text, address) => view! {
            <p>
                <a href=address rel="noreferrer">
                    {text}
                </a>
            </p>
        }
        .into_any(),
        Element::Text(..) => {
            let text = move || {
                if let Element::Text(tone, text) = element.get() {
                    (tone, text)
                } else {
                    (Tone::Plain, String::new())
                }
            };
            let class = move || match text().0 {
                Tone::Plain => "",
                Tone::Guide => "note",
                Tone::Good => "good",
                Tone::Caution => "caution",
                Tone::Warning => "warning",
            };
            view! { <p class=class>{move || text().1}</p> }.into_any()
        }
        Element::Chart(_) => {
            let chart = Memo::new(move |_| {
                if let Element::Chart(chart) = element.get() { Some(chart) } else { None }
            });
            view! { <ChartView chart /> }.into_any()
        }
        Element::Table(_) => {
            let head = Memo::new(move |_| {
                if let Element::Table(head) = element.get() { head } else { Default::default() }
            });
            view! { <TableView head /> }.into_any()
        }
        Element::Controls(_) => {
            let controls = Memo::new(move |_| {
                if let Element::Controls(controls) = element.get() { controls } else { Vec::new() }
            });
            view! { <Controls controls /> }.into_any()
        }
    }
}
