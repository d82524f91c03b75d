//! How sure the answer is: a line or two, and all the rest behind one tap.

use gasdim_report::{Figure, FirstScreen, SourceNotes};
use leptos::prelude::*;

const HINT: &str = "Tap a bar to select it. Tap or drag a resource to try your own split.";

#[component]
pub fn Confidence(answer: Memo<FirstScreen>) -> impl IntoView {
    let text = move |read: fn(&FirstScreen) -> &String| {
        Memo::new(move |_| answer.with(|answer| read(answer).clone()))
    };
    let checks = Memo::new(move |_| answer.with(|answer| answer.confidence.clone()));
    let note = Memo::new(move |_| answer.with(|answer| Some(answer.chart.as_ref()?.note.clone())));
    let source = Memo::new(move |_| answer.with(|answer| answer.source.clone()));
    let figures = Memo::new(move |_| answer.with(|answer| answer.figures.clone()));
    let paragraph = |text: String| view! { <p>{text}</p> };
    let change = |change: String| view! { <li>"Edited: " {change}</li> };
    let exact = |Figure { label, exact, .. }| view! { <p>{label} ": " <code>{exact}</code></p> };
    view! {
        <div id="confidence">
            <p id="basis">{text(|answer| &answer.basis)}</p>
            <details>
                <summary>"How sure is this?"</summary>
                {move || checks.get().into_iter().map(paragraph).collect_view()}
                <p id="explanation">{text(|answer| &answer.explanation)}</p>
                <div hidden=move || note.with(Option::is_none)>
                    <h3>"The bars"</h3>
                    <p id="standing">{text(|answer| &answer.design.standing)}</p>
                    <p>{note}</p>
                    <p class="hint">{HINT}</p>
                </div>
                <h3>"Sources, caveats and exact figures"</h3>
                <p id="notes">{move || notes(&source.get())}</p>
                <ul
                    id="changes"
                    aria-label="Changes from the example"
                    hidden=move || source.with(|source| source.changes.is_empty())
                >
                    {move || source.get().changes.into_iter().map(change).collect_view()}
                </ul>
                <p>{text(|answer| &answer.about_figures)}</p>
                {move || figures.get().into_iter().map(exact).collect_view()}
            </details>
        </div>
    }
}

/// The losses of one gas number.
#[component]
pub fn SmallPrint(answer: Memo<FirstScreen>) -> impl IntoView {
    let figures = Memo::new(move |_| answer.with(|answer| answer.figures.clone()));
    let figure = |figure: Figure| {
        let fraction = figure.fraction();
        view! { <span>{figure.label} ": " <b>{figure.decimal} "×"</b> {fraction} ". "</span> }
    };
    view! { <p class="figures">{move || figures.get().into_iter().map(figure).collect_view()}</p> }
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
