use super::draft::Draft;
use crate::report::Action;
use leptos::prelude::*;

/// A row of radio buttons for each resource, which puts it in a group by pointer or by arrow keys.
#[component]
pub fn Groups(names: Memo<Vec<String>>) -> impl IntoView {
    let draft: Draft = expect_context();
    // Read from the scenario, not from the worker's reply, so that quick changes build on each other.
    let given =
        Memo::new(move |_| draft.history.with(|history| history.current.settings.groups.clone()));
    let group_of = move |name: &String| {
        given.with(|given| {
            given.iter().position(|group| group.contains(name)).unwrap_or(given.len())
        })
    };
    // There is always one empty group to move into.
    let count = Memo::new(move |_| {
        names.with(|names| {
            (names.iter().map(group_of).max().unwrap_or(0) + 2).max(3).min(names.len())
        })
    });
    let assign = move |moved: usize, to: usize| {
        let mut next: Vec<Vec<String>> = Vec::new();
        for (at, name) in names.get_untracked().into_iter().enumerate() {
            let group = if at == moved { to } else { untrack(|| group_of(&name)) };
            next.resize(next.len().max(group + 1), Vec::new());
            next[group].push(name);
        }
        draft.act(Action::SetGroups(next));
    };
    let row = move |(at, name): (usize, String)| {
        let own = StoredValue::new(name.clone());
        let radio = move |group: usize| {
            view! {
                <label>
                    <input
                        type="radio"
                        name=format!("group-{at}")
                        aria-label=format!("Group {}", group + 1)
                        prop:checked=move || own.with_value(group_of) == group
                        on:change=move |_| assign(at, group)
                    />
                    {group + 1}
                </label>
            }
        };
        view! {
            <div role="radiogroup" aria-label=name.clone()>
                <span>{name.clone()}</span>
                <For each=move || 0..count.get() key=|group| *group children=radio />
            </div>
        }
    };
    view! {
        <div class="groups">
            {move || names.get().into_iter().enumerate().map(row).collect_view()}
        </div>
    }
}
