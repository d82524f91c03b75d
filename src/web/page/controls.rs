//! The boxes, menus and buttons that a view asks for.

use super::actions::act;
use super::browser;
use super::cursor::Cursor;
use super::draft::Draft;
use super::editor::TextBox;
use super::files::{FilePicker, FileStatus};
use super::formulas::Formulas;
use super::matches::Matches;
use super::problems::Problems;
use super::search_line::SearchLine;
use super::share::JsonButton;
use gasdim_model::Field;
use gasdim_report::{Action, Control};
use gasdim_table::{Edit, InputTable};
use leptos::prelude::*;

/// What tells a control from the others in its row.
fn key(control: &Control) -> &str {
    match control {
        // Its label may be cut short.
        Control::Switch {
            action: Action::Edit(Edit::SetCongesting(name, _) | Edit::SetEnforced(name, _)),
            ..
        } => name,
        Control::Choice { label, .. }
        | Control::Input { label, .. }
        | Control::Button { label, .. }
        | Control::Switch { label, .. } => label,
        Control::Range { .. } => "range",
        Control::Search => "search",
        Control::ResultDownload => "result",
        Control::TrafficInput => "traffic",
        Control::Formulas => "formulas",
    }
}

#[component]
pub fn Controls(controls: Memo<Vec<Control>>) -> impl IntoView {
    // A control that is about to be removed falls back on what it was at first.
    let control = move |first: Control| {
        let current = move |_: Option<&Control>| {
            controls.with(|all| {
                all.iter().find(|other| key(other) == key(&first)).unwrap_or(&first).clone()
            })
        };
        draw(Memo::new(current))
    };
    let all = move || {
        browser::keep_focus();
        controls.get()
    };
    view! {
        <div class="controls">
            <For each=all key=|control| key(control).to_owned() children=control />
        </div>
    }
}

fn draw(control: Memo<Control>) -> AnyView {
    let draft: Draft = expect_context();
    let cursor: Cursor = expect_context();
    let act = move || {
        if let Control::Button { action, .. } | Control::Switch { action, .. } =
            control.get_untracked()
        {
            act(cursor, action);
        }
    };
    match control.get_untracked() {
        Control::Choice { label, field, .. } => choice(cursor, label, field, control).into_any(),
        Control::Input { label, field, .. } => input(draft, label, field, control).into_any(),
        Control::Button { label, .. } => {
            view! { <button on:click=move |_| act()>{label}</button> }.into_any()
        }
        Control::Switch { label, .. } => view! {
            <label class="switch">
                <input
                    type="checkbox"
                    prop:checked=move || matches!(control.get(), Control::Switch { on: true, .. })
                    on:change=move |_| act()
                />
                {label}
            </label>
        }
        .into_any(),
        Control::Range { .. } => super::sliders::range_boxes(control).into_any(),
        Control::Search => view! { <SearchLine is_brief=false /> }.into_any(),
        Control::ResultDownload => {
            view! { <JsonButton label="Download the certificates as JSON" /> }.into_any()
        }
        Control::TrafficInput => view! {
            <div class="traffic-input">
                <TextBox source=InputTable::Traffic />
                <FilePicker source=InputTable::Traffic label="Open a traffic file" />
                <FileStatus source=InputTable::Traffic />
                <Matches />
                <Problems source=Some(InputTable::Traffic) />
            </div>
        }
        .into_any(),
        Control::Formulas => view! { <Formulas id="formula" /> }.into_any(),
    }
}

fn choice(cursor: Cursor, label: String, field: Field, control: Memo<Control>) -> impl IntoView {
    let options = move || {
        let Control::Choice { options, value: chosen, .. } = control.get() else {
            return Vec::new();
        };
        let option = |(value, text): (String, String)| {
            view! {
                <option prop:selected=value == chosen value=value.clone()>
                    {text}
                </option>
            }
        };
        options.into_iter().map(option).collect()
    };
    view! {
        <label class="field">
            {label}
            <select on:change=move |event| {
                act(cursor, Action::Set(field, event_target_value(&event)))
            }>{options}</select>
        </label>
    }
}

fn input(draft: Draft, label: String, field: Field, control: Memo<Control>) -> impl IntoView {
    let value = Memo::new(move |_| {
        draft.history.with(|history| {
            history.current.settings.clone().text(field).cloned().unwrap_or_default()
        })
    });
    let suggestions = Memo::new(move |_| {
        if let Control::Input { suggestions, .. } = control.get() {
            suggestions
        } else {
            Vec::new()
        }
    });
    let placeholder = move || match control.get() {
        Control::Input { placeholder, .. } => placeholder,
        _ => String::new(),
    };
    let list = format!("suggestions-{}", field as usize);
    let subject = label.clone();
    let typed = move |event| {
        draft.set(&subject, |settings| settings.set(field, event_target_value(&event)));
    };
    view! {
        <label class="field">
            {label}
            <input
                autocomplete="off"
                list=(field == Field::Anchor).then(|| list.clone())
                placeholder=placeholder
                prop:value=value
                on:input=typed
            />
        </label>
        <datalist id=list>
            {move || {
                suggestions
                    .get()
                    .into_iter()
                    .map(|name| view! { <option value=name /> })
                    .collect_view()
            }}
        </datalist>
    }
}
