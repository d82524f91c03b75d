//! The answer, which comes first.

use super::browser;
use super::design::{Bars, Design};
use super::panel::Panel;
use super::search::{SearchLine, Searching, Status};
use super::shown::{Shown, Trouble};
use crate::report::{Answer, Figure};
use crate::results::Verdict;
use leptos::prelude::*;

/// `newer` with the last search's findings in place of those that it awaits, so that nothing jumps
/// at each keystroke. They are shown as out of date.
fn bridged(newer: Answer, last: &Answer) -> Answer {
    let Answer { chart, k, design, is_split, standing, headline, detail, .. } = last.clone();
    let is_refined =
        newer.verdict.is_none_or(|own| own == Verdict::Gain && last.verdict == Some(own));
    let newer = Answer { chart, k, design, is_split, standing, ..newer };
    if is_refined { Answer { headline, detail, ..newer } } else { newer }
}

#[component]
pub fn AnswerCard() -> impl IntoView {
    let (shown, panel, search): (Shown, Panel, Searching) =
        (expect_context(), expect_context(), expect_context());
    let is_searching =
        Memo::new(move |_| matches!(search.status.get(), Status::Due | Status::Running(_)));
    let answer = Memo::new(move |last: Option<&Answer>| {
        let newer = shown.answer.get().unwrap_or_default();
        match last.filter(|last| newer.awaits_chart && last.chart.is_some() && is_searching.get()) {
            Some(last) => bridged(newer, last),
            None => newer,
        }
    });
    let part = move |read: fn(&Answer) -> &String| {
        Memo::new(move |_| answer.with(|own| read(own).clone()))
    };
    let (title, headline) = (part(|own| &own.source.title), part(|own| &own.headline));
    let (is_blank, is_stale) =
        (move || headline.with(String::is_empty), move || shown.trouble.with(Option::is_some));
    let awaits =
        move |has_chart| answer.with(|own| own.awaits_chart && own.chart.is_some() == has_chart);
    let is_slow = browser::lasting(Memo::new(move |_| awaits(true)));
    let badge = move || match () {
        () if shown.is_solving.get() => ("badge", "Working…".into()),
        () if is_stale() && is_blank() => ("badge", "No answer yet".into()),
        () if is_stale() => ("badge stale", "Out of date".into()),
        () => ("badge good", answer.with(|own| own.badge.clone()) + " ✓"),
    };
    let trouble = move || match shown.trouble.get() {
        Some(Trouble::Input(why)) if is_blank() => format!("The table is not finished. {why}"),
        Some(Trouble::Input(why)) => format!("The table needs fixing. {why}"),
        Some(Trouble::Fault(why)) => why,
        None => String::new(),
    };
    let edit = move |_| {
        panel.is_open.set(true);
        browser::after(0, || _ = browser::focus("input-title"));
    };
    let figures = Memo::new(move |_| answer.with(|own| own.figures.clone()));
    let changes = Memo::new(move |_| answer.with(|own| own.source.changes.clone()));
    view! {
        <section
            class="card answer"
            aria-labelledby="answer-title"
            aria-busy=move || shown.is_solving.get().to_string()
        >
            <div class="subject">
                <h2 id="answer-title">
                    {move || {
                        Some(title.get())
                            .filter(|title| !title.is_empty())
                            .unwrap_or("Untitled table".into())
                    }}
                </h2>
                <button class="quiet" hidden=move || panel.is_open.get() on:click=edit>
                    "Edit the table"
                </button>
                <p class="badges">
                    <span
                        id="origin"
                        class="badge"
                        class:edited=move || !changes.with(Vec::is_empty)
                        hidden=is_blank
                    >
                        {part(|own| &own.source.label)}
                    </span>
                    <span id="verdict" class=move || badge().0>
                        {move || badge().1}
                    </span>
                </p>
            </div>
            <p class="warning" class:mild=is_blank role="alert">
                {trouble}
            </p>
            <div class="finding" class:outdated=is_stale hidden=is_blank>
                <p class="caution" id="edits">
                    {part(|own| &own.source.edits)}
                </p>
                <div class="finding" class:outdated=is_slow>
                    <div id="sentence" aria-live="polite" aria-atomic="true">
                        <p class="headline">{headline}</p>
                        " "
                        <p class="detail">{part(|own| &own.detail)}</p>
                    </div>
                    <p class="caution">{part(|own| &own.warning)}</p>
                    <div
                        class="finding"
                        class:awaited=move || awaits(false) && is_searching.get() && !is_stale()
                    >
                        <Bars answer />
                        <Design answer />
                    </div>
                </div>
                <SearchLine is_brief=true />
                <div class="small-print">
                    <p>{part(|own| &own.caveat)}</p>
                    <p class="figures">
                        "Loss of one gas number. "
                        {move || figures.get().into_iter().map(figure).collect_view()}
                    </p>
                    <details>
                        <summary>"Sources, caveats and exact figures"</summary>
                        <p id="notes">{part(|own| &own.source.notes)}</p>
                        <ul
                            id="changes"
                            aria-label="Changes from the shipped example"
                            hidden=move || changes.with(Vec::is_empty)
                        >
                            {move || {
                                changes
                                    .get()
                                    .into_iter()
                                    .map(|own| view! { <li>"Edited: " {own}</li> })
                                    .collect_view()
                            }}
                        </ul>
                        {move || {
                            figures
                                .get()
                                .into_iter()
                                .map(|own| {
                                    view! { <p>{own.label} ": " <code>{own.exact}</code></p> }
                                })
                                .collect_view()
                        }}
                    </details>
                </div>
            </div>
        </section>
    }
}

fn figure(Figure { label, decimal, exact, short }: Figure) -> impl IntoView {
    view! {
        <span>{label} ": " <b>{decimal} "×"</b> {short.then(|| format!(" ({exact})"))} ". "</span>
    }
}
