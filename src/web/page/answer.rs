//! The card with the answer, which comes before all other results. site/preview.js draws its likeness.

use super::actions::act;
use super::browser;
use super::chart::ChartView;
use super::confidence::{Confidence, SmallPrint};
use super::cursor::Cursor;
use super::design::{Bars, Design};
use super::files::{Files, LogFileOffer};
use super::game::GameFigure;
use super::other_blocks::OtherBlocks;
use super::panel::Panel;
use super::search::Searching;
use super::shown::{Shown, Trouble};
use super::sliders::Sliders;
use gasdim_app::ResultCheck;
use gasdim_report::{Chart, FirstScreen, Offer};
use leptos::prelude::*;

/// A headline of more characters is set smaller, so that a phone's first screen keeps the bars.
const LONG_HEADLINE: usize = 110;

/// The last screen with what is known so far of the `newer` one, so that nothing jumps at each
/// keystroke. It is shown as out of date until the search brings the rest.
fn bridged(newer: FirstScreen, last: &FirstScreen) -> FirstScreen {
    let FirstScreen { source, badge, game, figures, outcome, sliders, .. } = newer;
    FirstScreen {
        source,
        badge,
        game,
        figures,
        outcome,
        sliders,
        awaits_search: true,
        ..last.clone()
    }
}

#[component]
pub fn AnswerCard() -> impl IntoView {
    let shown: Shown = expect_context();
    let panel: Panel = expect_context();
    let search: Searching = expect_context();
    let files: Files = expect_context();
    let cursor: Cursor = expect_context();
    let is_searching = Memo::new(move |_| !search.status.get().has_ended());
    let answer = Memo::new(move |last: Option<&FirstScreen>| {
        let newer = shown.answer.get().unwrap_or_default();
        match last {
            Some(last) if newer.awaits_search && last.chart.is_some() && is_searching.get() => {
                bridged(newer, last)
            }
            _ => newer,
        }
    });
    // Each part has a memo, so that only text that has changed is drawn again.
    let part = move |read: fn(&FirstScreen) -> &String| {
        Memo::new(move |_| answer.with(|answer| read(answer).clone()))
    };
    let title = part(|answer| &answer.source.title);
    let headline = part(|answer| &answer.headline);
    let is_blank = move || headline.with(String::is_empty);
    let is_stale = move || shown.trouble.with(Option::is_some);
    let is_long = move || headline.with(|text| text.chars().count() > LONG_HEADLINE);
    let awaits = move |has_chart| {
        answer.with(|answer| answer.awaits_search && answer.chart.is_some() == has_chart)
    };
    let is_slow = browser::lasting(Memo::new(move |_| awaits(true)));
    // The badge's class and its text.
    let badge = move || {
        if shown.is_solving.get() {
            ("badge", "Working…".into())
        } else if let Some(ResultCheck::Refuted(_)) = files.result_check.get() {
            ("badge stale", "The result does not hold".into())
        } else if let Some(ResultCheck::NotChecked(_)) = files.result_check.get() {
            ("badge", "Result not checked".into())
        } else if !is_stale() {
            ("badge good", answer.with(|answer| answer.badge.clone()) + " ✓")
        } else if is_blank() {
            ("badge", "No answer yet".into())
        } else {
            ("badge stale", "Out of date".into())
        }
    };
    let heading = move || {
        // A table that has never had an answer has a title all the same.
        let title =
            if is_blank() { cursor.read(|layout| layout.grid.title.clone()) } else { title.get() };
        if title.is_empty() { "Untitled table".into() } else { title }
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
    let offer = Memo::new(move |_| answer.with(|answer| answer.offer.clone()));
    let is_edited = move || answer.with(|answer| !answer.source.changes.is_empty());
    let has_game = Memo::new(move |_| answer.with(|answer| answer.game.is_some()));
    // A chart over an assumption comes after the search, and must not blink while a slider moves.
    let picture = Memo::new(move |last: Option<&Option<Chart>>| {
        let is_due = is_searching.get() && !is_blank();
        answer.with(|answer| answer.picture.clone()).or(last.filter(|_| is_due).cloned().flatten())
    });
    view! {
        <section
            class="card answer"
            aria-labelledby="answer-title"
            aria-busy=move || shown.is_solving.get().to_string()
        >
            <div class="subject">
                <h2 id="answer-title" tabindex="-1">
                    {heading}
                </h2>
                <button
                    class="quiet"
                    hidden=move || panel.is_open.get()
                    aria-label="Edit the table"
                    on:click=edit
                >
                    "Edit"
                </button>
                <p class="badges">
                    <span id="origin" class="badge" class:edited=is_edited hidden=is_blank>
                        {part(|answer| &answer.source.label)}
                    </span>
                    <span id="verdict" class=move || badge().0>
                        {move || badge().1}
                    </span>
                </p>
            </div>
            <p class="warning" class:mild=is_blank role="alert">
                {trouble}
            </p>
            {move || files.result_check.get().map(result_check)}
            <div class="finding" class:outdated=is_stale hidden=is_blank>
                <p class="caution" id="edits">
                    {part(|answer| &answer.source.edits)}
                </p>
                <div class="finding" class:outdated=is_slow>
                    <Show when=move || has_game.get()>
                        <Game answer />
                    </Show>
                    <div id="sentence" aria-live="polite" aria-atomic="true">
                        <p class="headline" class:long=is_long>
                            {headline}
                        </p>
                        " "
                        <p class="detail">{part(|answer| &answer.detail)}</p>
                        " "
                        <p class="warning" id="alarm">
                            {part(|answer| &answer.alarm)}
                        </p>
                    </div>
                    <p class="caution">{part(|answer| &answer.warning)}</p>
                    <LogFileOffer is_for_rows=true />
                    {move || offer.get().map(offer_button)}
                </div>
                <div class="pair">
                    <div class="finding">
                        <div
                            class="finding"
                            class:outdated=is_slow
                            class:awaited=move || awaits(false) && is_searching.get() && !is_stale()
                        >
                            <Bars answer />
                            <Design answer />
                            <Sliders answer />
                        </div>
                        <Confidence answer />
                        <SmallPrint answer />
                        <OtherBlocks answer />
                    </div>
                    <div
                        class="picture"
                        hidden=move || has_game.get() || picture.with(Option::is_none)
                    >
                        <ChartView chart=picture />
                    </div>
                </div>
            </div>
        </section>
    }
}

fn result_check(check: ResultCheck) -> impl IntoView {
    let (class, text) = match check {
        ResultCheck::Holds(text) => ("good", text),
        ResultCheck::NotChecked(text) => ("caution", text),
        ResultCheck::Refuted(text) => ("warning", text),
    };
    view! {
        <p id="result-check" class=class role="status">
            {text}
        </p>
    }
}

/// α and the game, with the paper's Figure 1 beside them.
#[component]
fn Game(answer: Memo<FirstScreen>) -> impl IntoView {
    let game = Memo::new(move |_| answer.with(|answer| answer.game.clone()));
    let figure = Memo::new(move |_| Some(game.get()?.figure));
    let region = Memo::new(move |_| game.get()?.region);
    view! {
        <div class="finding" id="game">
            <p class="headline">{move || game.get().map(|game| game.headline)}</p>
            <div class="pair">
                <GameFigure chart=figure />
                <div hidden=move || region.with(Option::is_none)>
                    <ChartView chart=region />
                </div>
            </div>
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
