//! What each number of dimensions buys, and the design on view.

use super::actions::act;
use super::cursor::Cursor;
use super::downloads::ChartDownloads;
use super::draft::Draft;
use super::groups::{Groups, completed};
use gasdim_report::{Bar, Chart, ChartBody, FirstScreen, Ink};
use leptos::prelude::*;

/// The answer's chart. Each bar is a button that shows what it stands for.
#[component]
pub fn Bars(answer: Memo<FirstScreen>) -> impl IntoView {
    let cursor: Cursor = expect_context();
    let chart = Memo::new(move |_| answer.with(|answer| answer.chart.clone()));
    let bars = Memo::new(move |_| match chart.get() {
        Some(Chart { body: ChartBody::Bars(bars), .. }) => bars,
        _ => Vec::new(),
    });
    let row = move |name: String| {
        let own = name.clone();
        let bar =
            Memo::new(move |_| bars.with(|bars| bars.iter().find(|bar| bar.name == own).cloned()));
        let opens = move || bar.get().and_then(|bar| bar.opens);
        let is_chosen = move || bar.get().is_some_and(|bar| bar.is_chosen);
        let read = move |read: fn(Bar) -> String| move || bar.get().map(read).unwrap_or_default();
        let ink = |bar: Bar| match bar.ink {
            Ink::Main => "fill".into(),
            Ink::Second => "fill second".into(),
            Ink::Quiet => "fill grey".into(),
            Ink::Alarm => "fill alarm".into(),
        };
        view! {
            <button
                aria-pressed=move || is_chosen().to_string()
                on:click=move |_| untrack(opens).into_iter().for_each(|action| act(cursor, action))
            >
                <span>{name}</span>
                <span class="track">
                    <span
                        class=read(ink)
                        style:width=read(|bar| format!("{}%", (1000.0 * bar.length) as u32 / 10))
                    />
                </span>
                <b>{read(|bar| bar.label)}</b>
            </button>
        }
    };
    let text = move |read: fn(&Chart) -> &String| {
        move || chart.with(|own| own.as_ref().map(read).cloned().unwrap_or_default())
    };
    let names = move || bars.get().into_iter().map(|bar| bar.name).collect::<Vec<_>>();
    view! {
        <figure hidden=move || chart.with(Option::is_none)>
            <figcaption class="bar">
                <span class="caption">{text(|chart| &chart.title)}</span>
                <ChartDownloads chart />
            </figcaption>
            <div class="bars">
                <For each=names key=String::clone children=row />
            </div>
            <p class="note">{text(|chart| &chart.note)}</p>
        </figure>
    }
}

/// The design by its resources' names, and the user's own split once they have moved one.
#[component]
pub fn Design(answer: Memo<FirstScreen>) -> impl IntoView {
    let draft: Draft = expect_context();
    let best = Memo::new(move |_| answer.with(|answer| answer.design.dimensions.clone()));
    // From the scenario, not from the worker's reply, so that quick moves build on each other.
    let given =
        Memo::new(move |_| draft.history.with(|history| history.current.settings.groups.clone()));
    let own = Memo::new(move |_| {
        let all = answer.with(|answer| answer.design.resources.clone());
        let is_tried = given.with(|given| given.iter().flatten().any(|name| all.contains(name)));
        if is_tried { completed(&given.get(), &all) } else { Vec::new() }
    });
    let has_own = Memo::new(move |_| !own.with(Vec::is_empty));
    let can_move =
        Memo::new(move |_| !has_own.get() && answer.with(|answer| answer.design.is_split));
    let fixed = move || {
        let name = |name: String| view! { <span>{name}</span> };
        let group = |names: Vec<String>| view! { <div class="group">{names.into_iter().map(name).collect_view()}</div> };
        best.get().into_iter().map(group).collect_view()
    };
    view! {
        <div class="design" id="design" hidden=move || best.with(Vec::is_empty)>
            {move || match can_move.get() {
                true => view! { <Groups split=best label="The design" /> }.into_any(),
                false => view! { <div class="groups">{fixed}</div> }.into_any(),
            }}
            <p class="note">
                <b id="standing">{move || answer.with(|answer| answer.design.standing.clone())}</b>
                <span hidden=move || {
                    answer.with(|answer| answer.design.is_split)
                }>
                    " Each dimension gets its own limit and fee. They hold back this table's operations only."
                </span>
                <span class="hint" hidden=move || !can_move.get()>
                    " Tap or drag a resource to try another split."
                </span>
            </p>
        </div>
        <Show when=move || has_own.get()>
            <div class="design own">
                <div class="bar">
                    <span class="caption">"Your split"</span>
                    <button
                        class="quiet"
                        on:click=move |_| draft.set("", |settings| settings.groups.clear())
                    >
                        "Clear"
                    </button>
                </div>
                <Groups split=own label="Your split" />
            </div>
        </Show>
    }
}
