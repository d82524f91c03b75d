//! The one question of a long table: which column is which, and how much a block holds.

use super::draft::Draft;
use gasdim_import::Check;
use gasdim_model::{Choice, LongForm};
use gasdim_table::InputTable;
use leptos::prelude::*;

/// The children are about the table that the answer makes, so they wait for it.
#[component]
pub fn LongFormQuestion(check: Memo<Check>, children: ChildrenFn) -> impl IntoView {
    let draft: Draft = expect_context();
    let form = Memo::new(move |_| check.with(|check| Some(check.long_form.as_ref()?.form.clone())));
    let keys = Memo::new(move |_| {
        check.with(|check| {
            check.long_form.as_ref().map(|long| long.keys.clone()).unwrap_or_default()
        })
    });
    let menu = move |label: &'static str, part: fn(&mut LongForm) -> &mut String| {
        let option = move |key: String| {
            let name = key.clone();
            let is_chosen = move || form.get().is_some_and(|mut form| *part(&mut form) == name);
            view! {
                <option value=key.clone() prop:selected=is_chosen>
                    {key.clone()}
                </option>
            }
        };
        let choose = move |event| {
            if let Some(mut form) = form.get_untracked() {
                *part(&mut form) = event_target_value(&event);
                draft.choose("", InputTable::Table, Choice::LongForm(Some(form)));
            }
        };
        view! {
            <label class="field">
                {label}
                <select on:change=choose>
                    {move || keys.get().into_iter().map(option).collect_view()}
                </select>
            </label>
        }
    };
    let amount = move || form.get().map(|form| form.amount).unwrap_or_default();
    let capacity = move || {
        let amount = amount();
        let of_amount = |choice: &Choice| match choice {
            Choice::Capacity(name, text) if *name == amount => Some(text.clone()),
            _ => None,
        };
        draft
            .history
            .with(|history| history.current.draft.as_ref()?.choices.iter().find_map(of_amount))
            .unwrap_or_default()
    };
    let give_capacity = move |event| {
        let choice = Choice::Capacity(untrack(amount), event_target_value(&event));
        draft.choose("the capacity of each", InputTable::Table, choice);
    };
    let is_settled = Memo::new(move |_| {
        check.with(|check| check.long_form.as_ref().is_some_and(|long| long.is_settled))
    });
    let settle = move |form| draft.choose("", InputTable::Table, Choice::LongForm(form));
    let other_answers = move || {
        view! {
            <p class="controls">
                <button on:click=move |_| settle(
                    form.get_untracked(),
                )>"The capacities differ"</button>
                <button on:click=move |_| settle(None)>"Each row is an operation"</button>
            </p>
        }
    };
    view! {
        <div class="controls shape">
            {menu("The operation", |form| &mut form.operation)}
            {menu("The resource", |form| &mut form.resource)}
            {menu("The amount", |form| &mut form.amount)}
            <label class="field">
                "Capacity of each"
                <input
                    autocomplete="off"
                    autocapitalize="off"
                    prop:value=capacity
                    on:input=give_capacity
                />
            </label>
        </div>
        <Show when=move || is_settled.get() fallback=other_answers>
            {children()}
        </Show>
    }
}
