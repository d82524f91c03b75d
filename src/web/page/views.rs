//! The tabs, and the elements of the view that is open.

use super::browser;
use super::chart::ChartView;
use super::controls::Controls;
use super::draft::Draft;
use super::shown::{Shown, Trouble};
use super::table::TableView;
use gasdim_model::View;
use gasdim_report::{Element, Tone};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

/// Each tab, and the views in it. A link names its view.
const TABS: [(&str, &[(View, &str)]); 5] = [
    (
        "Designs",
        &[(View::Dimensions, "The design"), (View::WhatIf, "What if"), (View::Compare, "Compare")],
    ),
    ("Equilibrium", &[(View::Equilibrium, "")]),
    ("Traffic", &[(View::Traffic, "")]),
    ("Prices", &[(View::Audit, "Today"), (View::GasTable, "Gas table")]),
    ("Proof", &[(View::Proof, "Certificates"), (View::About, "How it works")]),
];

fn tab_id(at: usize) -> String {
    format!("tab-{at}")
}

#[component]
pub fn Views() -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let current = Memo::new(move |_| draft.view());
    let tab_on_view = Memo::new(move |_| {
        TABS.iter()
            .position(|(_, views)| views.iter().any(|(view, _)| *view == current.get()))
            .unwrap_or(0)
    });
    let open = move |at: usize| draft.show(TABS[at].1[0].0);
    let key = move |event: KeyboardEvent| {
        let at = tab_on_view.get_untracked();
        let to = match &*event.key() {
            "ArrowRight" => at + 1,
            "ArrowLeft" => at + TABS.len() - 1,
            "Home" => 0,
            "End" => TABS.len() - 1,
            _ => return,
        };
        event.prevent_default();
        open(to % TABS.len());
        browser::focus(&tab_id(to % TABS.len()));
    };
    let tab = move |at: usize| {
        let is_open = move || tab_on_view.get() == at;
        view! {
            <button
                role="tab"
                id=tab_id(at)
                aria-controls="view"
                aria-selected=move || is_open().to_string()
                tabindex=move || if is_open() { "0" } else { "-1" }
                on:click=move |_| open(at)
            >
                {TABS[at].0}
            </button>
        }
    };
    let switcher = move || {
        let button = |&(view, name): &(View, &'static str)| {
            view! {
                <button
                    aria-pressed=move || (current.get() == view).to_string()
                    on:click=move |_| draft.show(view)
                >
                    {name}
                </button>
            }
        };
        let views = Some(TABS[tab_on_view.get()].1).filter(|views| views.len() > 1)?;
        Some(view! { <div class="switcher">{views.iter().map(button).collect_view()}</div> })
    };
    let unfolded = RwSignal::new(Vec::new());
    let keyed = Memo::new(move |_| {
        shown.elements.with(|(view, elements)| keyed(*view, elements, &unfolded.get()))
    });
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
                {switcher}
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

/// The elements in sight. Each has a key that survives edits, so that its box keeps the cursor and its table its order.
fn keyed(view: View, elements: &[Element], unfolded: &[String]) -> Vec<(String, Element)> {
    let mut section = "";
    let mut all: Vec<(String, Element)> = Vec::new();
    let mut elements = elements.iter();
    while let Some(element) = elements.next() {
        let kind = match element {
            Element::Fold { label, parts, is_heading } => {
                if !unfolded.contains(label) {
                    elements.nth(parts - 1);
                }
                section = if *is_heading { label } else { section };
                label
            }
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

fn draw(element: Memo<Element>, unfolded: RwSignal<Vec<String>>) -> AnyView {
    match element.get_untracked() {
        Element::Fold { label, is_heading, .. } => {
            let (own, other) = (label.clone(), label.clone());
            let toggle = move |_| {
                unfolded.update(|all| match all.iter().position(|label| *label == own) {
                    Some(at) => _ = all.remove(at),
                    None => all.push(own.clone()),
                })
            };
            let is_open = move || unfolded.with(|all| all.contains(&other)).to_string();
            view! {
                <button class="fold" class:section=is_heading aria-expanded=is_open on:click=toggle>
                    {label}
                </button>
            }
            .into_any()
        }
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
