//! Lets the user give a traffic row's counts to operations of other names.

use super::draft::Draft;
use super::shown::Shown;
use gasdim_model::Match;
use gasdim_model::words::count_of;
use gasdim_table::keywords::switched;
use gasdim_table::{Line, Unmatched};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

/// How many operations the box suggests. Each one is an element in the DOM.
const MAX_SUGGESTIONS: usize = 1000;

#[component]
pub fn Matches() -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let rows = Memo::new(move |_| shown.input_report.with(|report| report.unmatched.clone()));
    let operations = move || {
        let layout = draft.layout.get().filter(|_| rows.with(|rows| !rows.is_empty()))?;
        let name = |i| switched(layout.grid.cell(Line::Operation(i), 0)).1.to_owned();
        Some(
            (0..layout.grid.height().min(MAX_SUGGESTIONS))
                .map(name)
                .map(|name| view! { <option value=name /> })
                .collect_view(),
        )
    };
    let names =
        move || rows.with(|rows| rows.iter().map(|row| row.name.clone()).collect::<Vec<_>>());
    let row = move |name: String| {
        let row =
            Memo::new(move |_| rows.with(|rows| rows.iter().find(|row| row.name == name).cloned()));
        view! { <Row row /> }
    };
    view! {
        <div class="matches" hidden=move || rows.with(Vec::is_empty)>
            <p class="note">
                "No operation has these names. Give each row's counts to one operation, or to several in equal parts."
            </p>
            <For each=names key=String::clone children=row />
            <datalist id="operation-names">{operations}</datalist>
        </div>
    }
}

/// One row of the traffic, with the operations that get its counts.
#[component]
fn Row(row: Memo<Option<Unmatched>>) -> impl IntoView {
    let draft: Draft = expect_context();
    let read = move |read: fn(Unmatched) -> Vec<String>| row.get().map(read).unwrap_or_default();
    let name = move || row.get().map(|row| row.name).unwrap_or_default();
    let set = move |change: &dyn Fn(&mut Vec<String>)| {
        let (name, mut operations) = untrack(|| (name(), read(|row| row.matched)));
        change(&mut operations);
        draft.change("", |scenario| {
            scenario.matches.retain(|other| other.name != name);
            if !operations.is_empty() {
                scenario.matches.push(Match { name, operations });
            }
        });
    };
    let add = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let operation = input.value().trim().to_owned();
        set(&|all| {
            if !operation.is_empty() && !all.contains(&operation) {
                all.push(operation.clone());
            }
        });
        input.set_value("");
    };
    let chip = move |operation: String| {
        let label = format!("Stop giving counts to {operation}");
        let text = format!("{operation} ×");
        view! {
            <button
                aria-label=label
                on:click=move |_| set(&|all| all.retain(|other| *other != operation))
            >
                {text}
            </button>
        }
    };
    let offer = move || {
        let likely = read(|row| if row.matched.is_empty() { row.likely } else { Vec::new() });
        let label = match &likely[..] {
            [] => return None,
            [only] => format!("Give to {only}"),
            all => format!("Spread over {} named {}…", count_of(all.len(), "operation"), name()),
        };
        Some(
            view! { <button on:click=move |_| set(&|all| all.clone_from(&likely))>{label}</button> },
        )
    };
    view! {
        <div class="match" role="group" aria-label=name>
            <span>
                <b>{name}</b>
                " "
                <small>{move || row.get().map(|row| row.share)} " of the counts"</small>
            </span>
            {move || read(|row| row.matched).into_iter().map(chip).collect_view()}
            {offer}
            <input
                list="operation-names"
                data-own-undo
                autocomplete="off"
                placeholder="Add an operation"
                aria-label=move || format!("Add an operation for {}", name())
                on:change=add
            />
        </div>
    }
}
