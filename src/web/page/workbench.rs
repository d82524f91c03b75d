//! The results, and the editor beside or above them.

use super::answer::AnswerCard;
use super::browser;
use super::check::CheckCard;
use super::draft::Draft;
use super::editor::Editor;
use super::importing::Importing;
use super::panel::Panel;
use super::resources::RecipesLink;
use super::search_line::SearchLine;
use super::shown::Shown;
use super::views::Views;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

/// The editor's least and greatest width, in percent of the window.
const MIN_WIDTH: i32 = 25;
const MAX_WIDTH: i32 = 75;
/// The pixels that the results get at first. The editor has the rest, but no less than half.
const RESULTS_PIXELS: i32 = 600;
const MIN_FIRST_WIDTH: i32 = 50;
/// How far an arrow key moves the divider, in percent of the window.
const KEY_STEP: i32 = 3;

fn percent(pixels: i32) -> i32 {
    100 * pixels / document().body().map_or(1, |body| body.client_width().max(1))
}

#[component]
pub fn Workbench() -> impl IntoView {
    let draft: Draft = expect_context();
    let panel: Panel = expect_context();
    let importing: Importing = expect_context();
    let shown: Shown = expect_context();
    let is_checking = Memo::new(move |_| importing.is_checking.get());
    let is_blank = Memo::new(move |_| draft.history.with(|history| history.current.is_blank()));
    let is_open = move || panel.is_open.get() || is_blank.get();
    Effect::new(move |_| browser::set_wide(is_open()));
    let has_answer = move || shown.answer.with(Option::is_some);
    let width = RwSignal::new((100 - percent(RESULTS_PIXELS)).clamp(MIN_FIRST_WIDTH, MAX_WIDTH));
    view! {
        <div
            class="workbench"
            class:editing=is_open
            style=("--editor", move || format!("{}%", width.get()))
        >
            <div class="inputs" hidden=move || !is_open()>
                <Editor />
                <Divider width />
            </div>
            <div class="results">
                {move || is_checking.get().then(|| view! { <CheckCard /> })}
                <Show when=move || is_blank.get()>
                    <Guide />
                </Show>
                // A table that is being checked has not failed, so it gets no empty answer and no
                // alarm.
                <div hidden=move || is_blank.get() || (is_checking.get() && !has_answer())>
                    <AnswerCard />
                </div> <div hidden=move || is_blank.get() || !has_answer()>
                    <Views />
                </div> <Show when=move || !is_blank.get() && has_answer()>
                    <SearchLine is_brief=true />
                </Show>
            </div>
        </div>
    }
}

/// The handle between the editor and the results, which sets the editor's width.
#[component]
fn Divider(width: RwSignal<i32>) -> impl IntoView {
    let set = move |percent: i32| width.set(percent.clamp(MIN_WIDTH, MAX_WIDTH));
    let grab = |event: PointerEvent| {
        _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
    };
    let drag = move |event: PointerEvent| {
        if event_target::<Element>(&event).has_pointer_capture(event.pointer_id()) {
            set(percent(event.client_x()));
        }
    };
    let key = move |event: KeyboardEvent| match &*event.key() {
        "ArrowLeft" => set(width.get_untracked() - KEY_STEP),
        "ArrowRight" => set(width.get_untracked() + KEY_STEP),
        _ => {}
    };
    view! {
        <div
            class="divider"
            role="separator"
            tabindex="0"
            aria-label="Width of the editor"
            aria-orientation="vertical"
            aria-valuemin=MIN_WIDTH
            aria-valuemax=MAX_WIDTH
            aria-valuenow=width
            on:pointerdown=grab
            on:pointermove=drag
            on:keydown=key
        />
    }
}

/// What stands in place of the results while there is no table.
#[component]
fn Guide() -> impl IntoView {
    view! {
        <section class="card guide" aria-labelledby="guide-title">
            <h2 id="guide-title">"What to bring"</h2>
            <p>
                <b>"A table of operations."</b>
                " A row for each operation, a column for each resource that it uses, and a row named capacity with what one block holds. A frequency column adds your traffic."
            </p>
            <p>
                <b>"Or a log of real blocks."</b>
                " A row for each transaction, with its block: CSV or JSON, in one file or several. "
                <RecipesLink />
            </p>
            <p>
                <b>"Or a node."</b>
                " For an EVM chain, gasdim can make the log itself. "
                <a href=browser::manual_page("collect")>"Collect from a node"</a>
            </p>
            <p class="note">
                "Spreadsheets, CSV, Markdown, LaTeX and JSON all open as they are, and gasdim asks for whatever is missing. Your data stays in your browser."
            </p>
        </section>
    }
}
