//! The tabs, and the elements of the view that is open.

use super::browser;
use super::chart::ChartView;
use super::controls::Controls;
use super::draft::Draft;
use super::game::GameFigure;
use super::panel::Panel;
use super::shown::{Shown, Trouble};
use super::table::TableView;
use gasdim_model::View;
use gasdim_report::{Chart, ChartBody, Element, Tone};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

/// Each tab, and the views that a link may name to open it. A click opens the first.
const TABS: [(&str, &[View]); 5] = [
    ("Design", &[View::Dimensions, View::Audit, View::GasTable]),
    ("What if", &[View::WhatIf, View::Compare]),
    ("Equilibrium", &[View::Equilibrium]),
    ("Traffic", &[View::Traffic]),
    ("Proof", &[View::Proof, View::About]),
];

fn tab_of(view: View) -> usize {
    TABS.iter().position(|(_, views)| views.contains(&view)).unwrap_or(0)
}

fn tab_id(tab: usize) -> String {
    format!("tab-{tab}")
}

#[component]
pub fn Views() -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let panel: Panel = expect_context();
    let tab_on_view = Memo::new(move |_| tab_of(draft.view()));
    let key =
        move |event: KeyboardEvent| move_between_tabs(draft, tab_on_view.get_untracked(), &event);
    let tab = move |index: usize| {
        let is_open = move || tab_on_view.get() == index;
        view! {
            <button
                role="tab"
                id=tab_id(index)
                aria-controls="view"
                aria-selected=move || is_open().to_string()
                tabindex=move || if is_open() { "0" } else { "-1" }
                on:click=move |_| open_tab(draft, index)
            >
                {TABS[index].0}
            </button>
        }
    };
    let unfolded = panel.unfolded;
    let keyed = Memo::new(move |_| {
        shown.elements.with(|(view, elements)| keyed(*view, elements, &unfolded.get()))
    });
    let keys = move || {
        browser::keep_focus();
        keyed.with(|elements| elements.iter().map(|(key, _)| key.clone()).collect::<Vec<_>>())
    };
    let element = move |key: String| {
        // An element that is about to be removed keeps its last content.
        let element = Memo::new(move |last: Option<&Element>| {
            let latest = keyed.with(|elements| {
                elements.iter().find(|(other, _)| *other == key).map(|(_, element)| element.clone())
            });
            latest.or_else(|| last.cloned()).unwrap_or(Element::Controls(Vec::new()))
        });
        draw(element, unfolded)
    };
    let is_slow = browser::lasting(Memo::new(move |_| shown.is_viewing.get()));
    let stale = move || match shown.trouble.get() {
        Some(Trouble::Fault(_)) => "These results are for an earlier table.",
        _ => "These results wait for the input to be fixed.",
    };
    view! {
        <section class="card views" aria-label="Details">
            <div role="tablist" aria-label="Views" on:keydown=key>
                {(0..TABS.len()).map(tab).collect_view()}
            </div>
            <div
                id="view"
                role="tabpanel"
                tabindex="0"
                aria-labelledby=move || tab_id(tab_on_view.get())
                aria-busy=move || shown.is_viewing.get().to_string()
                class:outdated=move || is_slow.get() || shown.trouble.with(Option::is_some)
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

/// Opens the first view in a tab.
fn open_tab(draft: Draft, tab: usize) {
    let (_, views) = TABS[tab];
    draft.show(views[0]);
}

fn move_between_tabs(draft: Draft, from: usize, event: &KeyboardEvent) {
    let to = match &*event.key() {
        "ArrowRight" => (from + 1) % TABS.len(),
        "ArrowLeft" => (from + TABS.len() - 1) % TABS.len(),
        "Home" => 0,
        "End" => TABS.len() - 1,
        _ => return,
    };
    event.prevent_default();
    open_tab(draft, to);
    browser::focus(&tab_id(to));
}

/// The elements in sight.
///
/// Each has a key that survives edits, so that its box keeps the cursor and its table its order.
fn keyed(view: View, elements: &[Element], unfolded: &[String]) -> Vec<(String, Element)> {
    let mut section = "";
    let mut all: Vec<(String, Element)> = Vec::new();
    let mut elements = elements.iter();
    while let Some(element) = elements.next() {
        let kind = match element {
            Element::Fold { label, parts, is_heading } => {
                if !unfolded.contains(label) {
                    // Skips the elements that the fold hides.
                    elements.nth(parts - 1);
                }
                if *is_heading {
                    section = label;
                }
                label
            }
            Element::Heading(text) => {
                section = text;
                "heading"
            }
            Element::Text(..) => "text",
            Element::Link(..) => "link",
            Element::Chart(Chart { body: ChartBody::Game(..), .. }) => "game",
            Element::Chart(_) => "chart",
            Element::Controls(_) => "controls",
            Element::Table(head) => &head.title,
        };
        let stem = format!("{}/{section}/{kind}/", tab_of(view));
        let earlier = all.iter().filter(|(key, _)| key.starts_with(&stem)).count();
        all.push((format!("{stem}{earlier}"), element.clone()));
    }
    all
}

/// Draws an element by its kind, which never changes, since the kind is part of its key.
fn draw(element: Memo<Element>, unfolded: RwSignal<Vec<String>>) -> AnyView {
    match element.get_untracked() {
        Element::Fold { label, is_heading, .. } => fold(label, is_heading, unfolded).into_any(),
        Element::Heading(text) => view! { <h3>{text}</h3> }.into_any(),
        Element::Link(text, address) => link(text, address).into_any(),
        Element::Text(..) => paragraph(element).into_any(),
        Element::Chart(Chart { body, .. }) => {
            let chart = Memo::new(move |_| {
                if let Element::Chart(chart) = element.get() { Some(chart) } else { None }
            });
            match body {
                ChartBody::Game(..) => view! { <GameFigure chart /> }.into_any(),
                _ => view! { <ChartView chart /> }.into_any(),
            }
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

/// The button that shows or hides the elements after it. `unfolded` holds the open folds' labels.
fn fold(label: String, is_heading: bool, unfolded: RwSignal<Vec<String>>) -> impl IntoView {
    let toggle = {
        let label = label.clone();
        move |_| {
            unfolded.update(|labels| match labels.iter().position(|other| *other == label) {
                Some(index) => _ = labels.remove(index),
                None => labels.push(label.clone()),
            })
        }
    };
    let is_open = {
        let label = label.clone();
        move || unfolded.with(|labels| labels.contains(&label)).to_string()
    };
    view! {
        <button class="fold" class:section=is_heading aria-expanded=is_open on:click=toggle>
            {label.clone()}
        </button>
    }
}

fn link(text: String, address: String) -> impl IntoView {
    let address = if address.contains(':') { address } else { browser::manual_page(&address) };
    view! {
        <p>
            <a href=address rel="noreferrer" target="_blank">
                {text}
            </a>
        </p>
    }
}

fn paragraph(element: Memo<Element>) -> impl IntoView {
    let class = move || match element.get() {
        Element::Text(tone, _) => tone_class(tone),
        _ => "",
    };
    let text = move || match element.get() {
        Element::Text(_, text) => text,
        _ => String::new(),
    };
    view! { <p class=class>{text}</p> }
}

fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Guide => "note",
        Tone::Good => "good",
        Tone::Caution => "caution",
        Tone::Warning => "warning",
    }
}
