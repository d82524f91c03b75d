//! The answer, which comes first.

use super::browser;
use super::chart::ChartView;
use super::draft::Draft;
use super::search::{Searching, Status};
use super::shown::{Shown, Trouble};
use crate::model::View;
use crate::report::{Answer, Figure};
use crate::results::SearchOutcome;
use crate::table::Severity;
use leptos::prelude::*;

#[component]
pub fn AnswerCard() -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let part = move |read: fn(&Answer) -> &String| {
        Memo::new(move |_| shown.answer.with(|a| a.as_ref().map(read).cloned().unwrap_or_default()))
    };
    let (title, sentence, caution, notes) =
        (part(|a| &a.title), part(|a| &a.sentence), part(|a| &a.caution), part(|a| &a.notes));
    let figures = Memo::new(move |_| {
        shown.answer.with(|answer| answer.as_ref().map(|a| a.figures.clone()).unwrap_or_default())
    });
    let is_stale = move || shown.trouble.with(Option::is_some);
    let badge = move || match () {
        () if shown.is_solving.get() => ("badge busy", "Working…"),
        () if is_stale() => (
            "badge stale",
            if sentence.with(String::is_empty) { "No answer yet" } else { "Out of date" },
        ),
        () => ("badge good", "✓ Verified exactly"),
    };
    let trouble = move || match shown.trouble.get() {
        Some(Trouble::Input(why)) => format!("The table needs fixing. {why}"),
        Some(Trouble::Fault(why)) => why,
        None => String::new(),
    };
    let notices = move || match shown
        .input_report
        .with(|read| read.problems.iter().filter(|p| p.severity == Severity::Notice).count())
    {
        0 => "See the table".to_owned(),
        count => format!("See the table and its {}", crate::words::count_of(count, "notice")),
    };
    let show = move |view| {
        draft.show(view);
        browser::focus(&super::views::tab_id(view));
    };
    view! {
        <section
            class="card answer"
            aria-labelledby="answer-title"
            aria-busy=move || shown.is_solving.get().to_string()
        >
            <div class="bar">
                <h2 id="answer-title">
                    {move || {
                        Some(title.get())
                            .filter(|title| !title.is_empty())
                            .unwrap_or("Answer".into())
                    }}
                </h2>
                <span id="verdict" class=move || badge().0>
                    {move || badge().1}
                </span>
            </div>
            <p class="warning" role="alert">
                {trouble}
            </p>
            <div class:outdated=is_stale hidden=move || sentence.with(String::is_empty)>
                <div aria-live="polite" aria-atomic="true">
                    <div class="figures">
                        {move || figures.get().into_iter().map(figure).collect_view()}
                    </div>
                    <p class="sentence" id="sentence">
                        {sentence}
                    </p>
                </div>
                <p class="note">{part(|a| &a.explanation)} " " {caution}</p>
                <p class="jumps">
                    <button
                        class="quiet"
                        hidden=move || caution.with(String::is_empty)
                        on:click=move |_| show(View::Traffic)
                    >
                        "Add real traffic"
                    </button>
                    <button
                        class="quiet"
                        hidden=move || !draft.history.with(|history| history.current.is_log())
                        on:click=move |_| show(View::Traffic)
                    >
                        "See the replay"
                    </button>
                    <button class="quiet" on:click=move |_| show(View::Proof)>
                        "Check the claim"
                    </button>
                    <button class="quiet" on:click=move |_| _ = browser::focus("input-title")>
                        {notices}
                    </button>
                </p>
                <Dimensions />
                <p class="notes" id="notes">
                    {notes}
                </p>
            </div>
        </section>
    }
}

fn figure(Figure { label, decimal, exact, short }: Figure) -> impl IntoView {
    let fraction = match (short, exact.contains('/')) {
        (true, _) => Some(view! { <span class="fraction">{exact}</span> }.into_any()),
        (false, true) => Some(
            view! {
                <details>
                    <summary>"exact"</summary>
                    <code>{exact}</code>
                </details>
            }
            .into_any(),
        ),
        (false, false) => None,
    };
    view! {
        <div class="figure">
            <span class="label">{label}</span>
            <strong>{decimal} "×"</strong>
            {fraction}
        </div>
    }
}

/// What more fee dimensions buy, and the search behind that.
#[component]
fn Dimensions() -> impl IntoView {
    let shown: Shown = expect_context();
    let search: Searching = expect_context();
    let chart = Memo::new(move |_| {
        search.summary.with(|summary| summary.as_ref().and_then(|summary| summary.chart.clone()))
    });
    let has_chart = Memo::new(move |_| chart.with(Option::is_some));
    // The first chart comes well after the answer. Its room is kept, so that the tabs stay under the reader's finger.
    let awaits_chart = move || {
        !has_chart.get()
            && matches!(search.status.get(), Status::Due | Status::Running(_))
            && shown.trouble.with(Option::is_none)
            && shown.answer.with(|answer| answer.as_ref().is_some_and(|answer| answer.can_gain))
    };
    let done =
        move || if let Status::Running(done) = search.status.get() { Some(done) } else { None };
    let outcome =
        move || search.summary.with(|summary| summary.as_ref().map(|summary| summary.outcome));
    let words = move || match search.status.get() {
        Status::Due if shown.trouble.with(Option::is_some) => String::new(),
        Status::Due | Status::Running(_) => "Searching for the best fee dimensions…".into(),
        Status::Stopped => "Search stopped.".into(),
        Status::Finished => match outcome() {
            Some(SearchOutcome::NothingIsBetter) => {
                "Search finished. Proven: no design of any kind does better."
            }
            Some(SearchOutcome::NoSplitIsBetter) => {
                "Search finished. Proven: no other split does better."
            }
            _ => "Search finished.",
        }
        .into(),
        Status::Failed(why) => why,
    };
    let button = move || match search.status.get() {
        Status::Running(_) => "Stop",
        Status::Due => "",
        Status::Finished if outcome() == Some(SearchOutcome::NothingIsBetter) => "",
        _ => "Search longer",
    };
    view! {
        <div
            class="dimensions"
            class:awaited=awaits_chart
            class:outdated=move || !search.is_current.get()
        >
            <p class="sentence small" id="outlook">
                {move || search.summary.with(|o| o.as_ref().map(|o| o.sentence.clone()))}
            </p>
            {move || has_chart.get().then(|| view! { <ChartView chart /> })}
        </div>
        <div class="search">
            <span id="search-status" role="status">
                {words}
            </span>
            <progress
                aria-label="Search progress"
                hidden=move || done().is_none()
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
