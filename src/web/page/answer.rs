//! The answer, which comes first.

use super::actions::act;
use super::browser;
use super::cursor::Cursor;
use super::design::{Bars, Design};
use super::panel::Panel;
use super::search::{SearchLine, Searching, Status};
use super::shown::{Shown, Trouble};
use gasdim_report::{Figure, FirstScreen, Offer, SourceNotes};
use leptos::prelude::*;

/// A headline of more characters is set smaller, so that a phone's first screen keeps the bars.
const LONG_HEADLINE: usize = 110;

/// The last screen with what is known so far of the `newer` one, so that nothing jumps at each
/// keystroke. It is shown as out of date until the search brings the rest.
fn bridged(newer: FirstScreen, last: &FirstScreen) -> FirstScreen {
    let FirstScreen { source, badge, figures, outcome, .. } = newer;
    FirstScreen { source, badge, figures, outcome, awaits_search: true, ..last.clone() }
}

#[component]
pub fn AnswerCard() -> impl IntoView {
    let (shown, panel, search): (Shown, Panel, Searching) =
        (expect_context(), expect_context(), expect_context());
    let is_searching =
        Memo::new(move |_| matches!(search.status.get(), Status::Due | Status::Running(_)));
    let answer = Memo::new(move |last: Option<&FirstScreen>| {
        let newer = shown.answer.get().unwrap_or_default();
        match last.filter(|last| newer.awaits_search && last.chart.is_some() && is_searching.get())
        {
            Some(last) => bridged(newer, last),
            None => newer,
        }
    });
    let part = move |read: fn(&FirstScreen) -> &String| {
        Memo::new(move |_| answer.with(|own| read(own).clone()))
    };
    let (title, headline) = (part(|own| &own.source.title), part(|own| &own.headline));
    let (is_blank, is_stale) =
        (move || headline.with(String::is_empty), move || shown.trouble.with(Option::is_some));
    let is_long = move || headline.with(|text| text.chars().count() > LONG_HEADLINE);
    let awaits =
        move |has_chart| answer.with(|own| own.awaits_search && own.chart.is_some() == has_chart);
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
    let offer = Memo::new(move |_| answer.with(|own| own.offer.clone()));
    let source = Memo::new(move |_| answer.with(|own| own.source.clone()));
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
                        <p class="headline" class:long=is_long>
                            {headline}
                        </p>
                        " "
                        <p class="detail">{part(|own| &own.detail)}</p>
                        " "
                        <p class="warning" id="alarm">
                            {part(|own| &own.alarm)}
                        </p>
                    </div>
                    <p class="caution">{part(|own| &own.warning)}</p>
                    {move || offer.get().map(offer_button)}
                    <div
                        class="finding"
                        class:awaited=move || awaits(false) && is_searching.get() && !is_stale()
                    >
                        <Bars answer />
                        <Confidence answer />
                        <Design answer />
                    </div>
                </div>
                <SearchLine is_brief=true />
                <div class="small-print">
                    <p class="figures">
                        "Loss of the best single gas number. "
                        {move || figures.get().into_iter().map(figure).collect_view()}
                    </p>
                    <details>
                        <summary>"Sources, caveats and exact figures"</summary>
                        <p id="notes">{move || notes(&source.get())}</p>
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

#[component]
fn Confidence(answer: Memo<FirstScreen>) -> impl IntoView {
    let paragraphs = Memo::new(move |_| answer.with(|answer| answer.confidence.clone()));
    let paragraph = |text: String| view! { <p>{text}</p> };
    view! {
        <div id="confidence" hidden=move || paragraphs.with(Vec::is_empty)>
            <h3>"How sure is this?"</h3>
            {move || paragraphs.get().into_iter().map(paragraph).collect_view()}
        </div>
    }
}

fn offer_button(Offer { label, action, .. }: Offer) -> impl IntoView {
    let cursor: Cursor = expect_context();
    view! {
        <p class="controls">
            <button on:click=move |_| act(cursor, action.clone())>{label}</button>
        </p>
    }
}

/// A stranger's notes stay text. Only in a shipped example's are the addresses links.
fn notes(source: &SourceNotes) -> AnyView {
    if !source.is_shipped {
        return source.notes.clone().into_any();
    }
    let word = |word: &str| match word.trim_end().strip_prefix("https://") {
        Some(name) => view! {
            <a href=word.trim_end().to_owned() rel="noreferrer">
                {name.to_owned()}
            </a>
            " "
        }
        .into_any(),
        None => word.to_owned().into_any(),
    };
    source.notes.split_inclusive(' ').map(word).collect_view().into_any()
}
