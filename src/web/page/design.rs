//! What each number of dimensions buys, and the design on view.

use super::actions::act;
use super::cursor::Cursor;
use super::downloads::ChartDownloads;
use super::draft::Draft;
use super::groups::{Groups, completed};
use gasdim_model::{Selection, View};
use gasdim_report::{Action, Bar, Chart, ChartBody, FirstScreen, Ink};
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
    let row = move |rule: Selection| bar_button(cursor, bars, rule);
    let text = move |read: fn(&Chart) -> &String| {
        move || chart.with(|chart| chart.as_ref().map(read).cloned().unwrap_or_default())
    };
    let rule_of =
        |bar: Bar| if let Some(Action::Select(rule)) = bar.opens { Some(rule) } else { None };
    let rules = move || bars.get().into_iter().filter_map(rule_of).collect::<Vec<_>>();
    view! {
        <figure hidden=move || chart.with(Option::is_none)>
            <figcaption class="bar">
                <span class="caption">{text(|chart| &chart.title)}</span>
                <ChartDownloads chart />
            </figcaption>
            <div class="bars">
                <For each=rules key=Selection::clone children=row />
            </div>
        </figure>
    }
}

/// This rule's bar. It stays in the DOM while its figures change, so it keeps the keyboard.
fn bar_button(cursor: Cursor, bars: Memo<Vec<Bar>>, rule: Selection) -> impl IntoView {
    let action = Action::Select(rule);
    let key = Some(action.clone());
    let bar =
        Memo::new(move |_| bars.with(|bars| bars.iter().find(|bar| bar.opens == key).cloned()));
    let open = move |_| act(cursor, action.clone());
    let is_chosen = move || bar.get().is_some_and(|bar| bar.is_chosen);
    let read = move |read: fn(Bar) -> String| move || bar.get().map(read).unwrap_or_default();
    let ink = |bar: Bar| match bar.ink {
        Ink::Main => "fill".into(),
        Ink::Second | Ink::Other(_) => "fill second".into(),
        Ink::Quiet => "fill grey".into(),
        Ink::Alarm => "fill alarm".into(),
    };
    view! {
        <button aria-pressed=move || is_chosen().to_string() on:click=open>
            <span>{read(|bar| bar.name)}</span>
            <span class="track">
                <span
                    class=read(ink)
                    style:width=read(|bar| format!("{}%", (1000.0 * bar.length) as u32 / 10))
                />
            </span>
            <b>{read(|bar| bar.label)}</b>
            <small>{read(|bar| bar.remark)}</small>
        </button>
    }
}

/// A dimension whose resources cannot be moved.
fn fixed_group(names: Vec<String>) -> impl IntoView {
    let resource = |name: String| view! { <span>{name}</span> };
    view! { <div class="group">{names.into_iter().map(resource).collect_view()}</div> }
}

/// The groups of the selected rule. Moving a resource makes them the user's own split.
#[component]
pub fn Design(answer: Memo<FirstScreen>) -> impl IntoView {
    let draft: Draft = expect_context();
    // From the scenario, not from the worker's reply, so that quick moves build on each other.
    let own_split = Memo::new(move |_| {
        let settings = draft.history.with(|history| history.current.settings.clone());
        let all = answer.with(|answer| answer.design.resources.clone());
        let is_selected = settings.stored_rule().is_none() && settings.view != View::GasTable;
        let is_tried = settings.groups.iter().flatten().any(|name| all.contains(name));
        (is_selected && is_tried).then(|| completed(&settings.groups, &all))
    });
    let is_own = move || own_split.with(Option::is_some);
    let groups = Memo::new(move |_| {
        own_split.get().unwrap_or_else(|| answer.with(|answer| answer.design.dimensions.clone()))
    });
    let can_move = Memo::new(move |_| is_own() || answer.with(|answer| answer.design.is_split));
    let fixed = move || groups.get().into_iter().map(fixed_group).collect_view();
    let clear = move |_| {
        draft.set("", |settings| settings.groups.clear());
        draft.toast.tell_of_removal("your split");
    };
    view! {
        <div class="design" id="design" hidden=move || groups.with(Vec::is_empty)>
            {move || match can_move.get() {
                true => view! { <Groups split=groups /> }.into_any(),
                false => view! { <div class="groups">{fixed}</div> }.into_any(),
            }}
            <button class="quiet" hidden=move || !is_own() on:click=clear>
                "Clear"
            </button>
        </div>
    }
}
