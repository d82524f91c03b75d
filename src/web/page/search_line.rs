//! The line that says how the search for designs is going.

use super::browser;
use super::search::{SearchStatus, Searching};
use super::shown::Shown;
use gasdim_results::SearchOutcome;
use leptos::prelude::*;

/// How far the search has got, with the button that stops it or goes on. A brief one ends the
/// page. It floats into view while the answer waits for it, and goes once no better split is left to find.
#[component]
pub fn SearchLine(is_brief: bool) -> impl IntoView {
    let shown: Shown = expect_context();
    let search: Searching = expect_context();
    let done = move || match search.status.get() {
        SearchStatus::Running(done) => Some(done),
        _ => None,
    };
    let button = move || button_label(search, shown, is_brief);
    let press = move |_| {
        search.is_run_from_tab.set(!is_brief);
        if untrack(done).is_some() { search.stop() } else { search.longer() }
    };
    on_cleanup(move || _ = search.is_run_from_tab.try_set(false));
    let is_awaited = browser::lasting(Memo::new(move |_| {
        let awaits =
            shown.answer.with(|answer| answer.as_ref().is_some_and(|answer| answer.awaits_search));
        is_brief && (awaits || outcome(shown) == Some(SearchOutcome::Open))
    }));
    view! {
        <div
            class="search"
            class:floating=is_awaited
            class:over=move || is_brief && is_over(search, shown)
        >
            <span id=is_brief.then_some("search-status") role=is_brief.then_some("status")>
                {move || status_text(search, shown)}
            </span>
            <progress
                aria-label="Search progress"
                hidden=move || button() != "Stop"
                max="100"
                value=move || (100.0 * done().unwrap_or(0.0)) as u32
            />
            <button hidden=move || button().is_empty() on:click=press>
                {button}
            </button>
        </div>
    }
}

fn outcome(shown: Shown) -> Option<SearchOutcome> {
    shown.answer.with(|answer| answer.as_ref()?.outcome)
}

/// Whether the search has finished, and left no better split to find.
fn is_over(search: Searching, shown: Shown) -> bool {
    search.status.get() == SearchStatus::Finished && outcome(shown) != Some(SearchOutcome::Open)
}

fn status_text(search: Searching, shown: Shown) -> String {
    match search.status.get() {
        SearchStatus::Due if shown.trouble.with(Option::is_some) => String::new(),
        SearchStatus::Due | SearchStatus::Running(_) => "Searching for better designs…".into(),
        SearchStatus::Stopped => "Search stopped.".into(),
        SearchStatus::Finished => "Search finished.".into(),
        SearchStatus::Failed(why) => why,
    }
}

/// An empty label hides the button.
fn button_label(search: Searching, shown: Shown, is_brief: bool) -> &'static str {
    // The brief line has the button until the splits are settled, and the full line after that.
    let is_in_tab = search.is_run_from_tab.get() || is_over(search, shown);
    match search.status.get() {
        _ if is_brief == is_in_tab => "",
        SearchStatus::Due => "",
        SearchStatus::Running(_) => "Stop",
        // A long log's search has one length.
        SearchStatus::Finished if search.is_on_long_log() => "",
        SearchStatus::Finished if outcome(shown) == Some(SearchOutcome::NothingIsBetter) => "",
        _ => "Search longer",
    }
}
