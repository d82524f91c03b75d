//! The line that says how the search for designs is going.

use super::search::{SearchStatus, Searching};
use super::shown::Shown;
use gasdim_results::SearchOutcome;
use leptos::prelude::*;

/// How far the search has got, with the button that stops it or goes on. A brief one is out of
/// sight once no better split is left to find.
#[component]
pub fn SearchLine(is_brief: bool) -> impl IntoView {
    let shown: Shown = expect_context();
    let search: Searching = expect_context();
    let done = move || match search.status.get() {
        SearchStatus::Running(done) => Some(done),
        _ => None,
    };
    let button = move || button_label(search, shown, is_brief);
    view! {
        <div class="search" class:over=move || is_brief && is_over(search, shown)>
            <span id=is_brief.then_some("search-status") role=is_brief.then_some("status")>
                {move || status_text(search, shown)}
            </span>
            <progress
                aria-label="Search progress"
                hidden=move || !is_brief || done().is_none()
                max="100"
                value=move || (100.0 * done().unwrap_or(0.0)) as u32
            />
            <button
                hidden=move || button().is_empty()
                on:click=move |_| {
                    if untrack(done).is_some() { search.stop() } else { search.longer() }
                }
            >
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
    match search.status.get() {
        SearchStatus::Running(_) if is_brief => return "Stop",
        SearchStatus::Due | SearchStatus::Running(_) => return "",
        // A long log's search has one length.
        SearchStatus::Finished if search.is_on_long_log() => return "",
        _ => {}
    }
    // The brief line offers more search until the splits are settled, and the full line after that.
    let offers_more = if is_over(search, shown) {
        !is_brief && outcome(shown) != Some(SearchOutcome::NothingIsBetter)
    } else {
        is_brief
    };
    if offers_more { "Search longer" } else { "" }
}
