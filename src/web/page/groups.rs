//! A split, whose resources move between groups by tap, drag or arrow keys.

use super::browser;
use super::draft::Draft;
use leptos::prelude::*;
use web_sys::{DragEvent, KeyboardEvent};

type Split = Vec<Vec<String>>;

/// `given`, without names that are gone from `all`, and with those that it leaves out as a last group.
pub fn completed(given: &Split, all: &[String]) -> Split {
    let mut left = all.to_vec();
    let mut take = |name: &String| Some(left.remove(left.iter().position(|own| own == name)?));
    let mut split: Split =
        given.iter().map(|group| group.iter().filter_map(&mut take).collect()).collect();
    split.push(left);
    split.retain(|group| !group.is_empty());
    split
}

/// A move makes the result the user's own split.
#[component]
pub fn Groups(split: Memo<Split>, label: &'static str) -> impl IntoView {
    let draft: Draft = expect_context();
    let dragged = RwSignal::new(None::<String>);
    let id = |name: &str| {
        name.bytes().fold("resource".into(), |id: String, byte| format!("{id}-{byte}"))
    };
    let put = move |name: &String, to: usize| {
        let mut next = split.get_untracked();
        next.resize(next.len().max(to + 1), Vec::new());
        next.iter_mut().for_each(|group| group.retain(|own| own != name));
        next[to].push(name.clone());
        next.retain(|group| !group.is_empty());
        draft.set("", |settings| settings.groups = next);
        dragged.set(None);
        let id = id(name);
        browser::after(0, move || _ = browser::focus(&id));
    };
    let resource = move |name: String, at: usize, places: usize| {
        let own = StoredValue::new(name.clone());
        let step = move |by: usize| put(&own.get_value(), (at + by) % places);
        let key = move |event: KeyboardEvent| {
            match &*event.key() {
                "ArrowRight" | "ArrowDown" => step(1),
                "ArrowLeft" | "ArrowUp" => step(places - 1),
                _ => return,
            }
            event.prevent_default();
        };
        let start = move |event: DragEvent| {
            // Firefox drags nothing that carries no data.
            event.data_transfer().map(|data| data.set_data("text/plain", " "));
            // Chromium calls a drag off if the page changes as it starts.
            let name = own.get_value();
            browser::after(0, move || _ = dragged.try_set(Some(name)));
        };
        view! {
            <button
                id=id(&name)
                draggable="true"
                title="Move to the next group"
                on:click=move |_| step(1)
                on:keydown=key
                on:dragstart=start
                on:dragend=move |_| _ = dragged.try_set(None)
            >
                {name.clone()}
            </button>
        }
    };
    let group = move |at: usize, names: Vec<String>, count: usize| {
        // A resource that is alone gains nothing from a new group.
        let places = count + usize::from(names.len() > 1);
        view! {
            <div
                class="group"
                class:spare=names.is_empty()
                role="group"
                aria-label=format!("Group {}", at + 1)
                hidden=move || at == count && dragged.with(Option::is_none)
                on:drop=move |event| {
                    event.prevent_default();
                    dragged.get_untracked().iter().for_each(|name| put(name, at));
                }
            >
                {names.clone().into_iter().map(|name| resource(name, at, places)).collect_view()}
            </div>
        }
    };
    let groups = move || {
        let (all, count) = (split.get().into_iter().chain([Vec::new()]), split.with(Vec::len));
        all.enumerate().map(|(at, names)| group(at, names, count)).collect_view()
    };
    view! {
        <div class="groups" role="group" aria-label=label>
            {groups}
        </div>
    }
}
