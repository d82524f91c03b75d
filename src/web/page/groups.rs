//! A split, whose resources move between groups by tap, drag or arrow keys.

use super::browser;
use super::draft::Draft;
use leptos::prelude::*;
use web_sys::{DragEvent, KeyboardEvent};

/// A split, as the names of the resources in each group.
type NamedGroups = Vec<Vec<String>>;

/// `given`, without names that are gone from `all`, and with those that it leaves out as a last
/// group.
pub fn completed(given: &NamedGroups, all: &[String]) -> NamedGroups {
    let mut left_out = all.to_vec();
    let mut split = Vec::new();
    for given_group in given {
        let mut group = Vec::new();
        for name in given_group {
            if let Some(index) = left_out.iter().position(|other| other == name) {
                group.push(left_out.remove(index));
            }
        }
        split.push(group);
    }
    split.push(left_out);
    split.retain(|group| !group.is_empty());
    split
}

/// The split with one resource moved to the group `to`, which may be a new one.
fn moved(mut split: NamedGroups, name: &str, to: usize) -> NamedGroups {
    split.resize(split.len().max(to + 1), Vec::new());
    for group in &mut split {
        group.retain(|other| other != name);
    }
    split[to].push(name.to_owned());
    split.retain(|group| !group.is_empty());
    split
}

/// The id of a resource's button. It spells the name in numbers, since a name may hold any
/// character.
fn resource_id(name: &str) -> String {
    name.bytes().fold("resource".into(), |id: String, byte| format!("{id}-{byte}"))
}

/// A move makes the result the user's own split.
#[component]
pub fn Groups(split: Memo<NamedGroups>) -> impl IntoView {
    let draft: Draft = expect_context();
    let dragged = RwSignal::new(None::<String>);
    let put = move |name: &str, to: usize| {
        let next = moved(split.get_untracked(), name, to);
        draft.set("", |settings| settings.select_own(next));
        dragged.set(None);
        // The button is drawn anew in its new group, and must get the keyboard back.
        let id = resource_id(name);
        browser::after(0, move || _ = browser::focus(&id));
    };
    // `places` is the number of groups that the resource steps through.
    let resource = move |name: String, group: usize, places: usize| {
        let stored_name = StoredValue::new(name.clone());
        let step = move |by: usize| put(&stored_name.get_value(), (group + by) % places);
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
            if let Some(data) = event.data_transfer() {
                let _ = data.set_data("text/plain", " ");
            }
            // Chromium calls a drag off if the page changes as it starts.
            let name = stored_name.get_value();
            browser::after(0, move || _ = dragged.try_set(Some(name)));
        };
        view! {
            <button
                id=resource_id(&name)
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
    let group = move |index: usize, names: Vec<String>, count: usize| {
        // A resource that is alone gains nothing from a new group.
        let places = count + usize::from(names.len() > 1);
        view! {
            <div
                class="group"
                class:spare=names.is_empty()
                role="group"
                aria-label=format!("Group {}", index + 1)
                hidden=move || index == count && dragged.with(Option::is_none)
                on:drop=move |event| {
                    event.prevent_default();
                    if let Some(name) = dragged.get_untracked() {
                        put(&name, index);
                    }
                }
            >
                {names.clone().into_iter().map(|name| resource(name, index, places)).collect_view()}
            </div>
        }
    };
    let groups = move || {
        // A spare empty group comes last, as a place to drop a resource.
        let all = split.get().into_iter().chain([Vec::new()]);
        let count = split.with(Vec::len);
        all.enumerate().map(|(index, names)| group(index, names, count)).collect_view()
    };
    view! {
        <div class="groups" role="group" aria-label="The design">
            {groups}
        </div>
    }
}
