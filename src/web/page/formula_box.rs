//! The box for one formula, which completes names and marks an error at its character.

use super::browser;
use super::formula_list::FormulaList;
use gasdim_model::FormulaKind;
use gasdim_table::formula::{Completion, name_of};
use leptos::html::Textarea;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent};

/// Nobody would scroll through more names than this. Typing narrows them down.
const MAX_OFFERED_NAMES: usize = 12;

/// Whether the box of any formula has the keyboard.
pub fn is_typing_a_formula() -> bool {
    let focused = document().active_element();
    focused.is_some_and(|element| element.matches(".formula textarea") == Ok(true))
}

#[component]
pub fn FormulaBox(
    list: FormulaList,
    index: usize,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let formula = Memo::new(move |_| list.formulas.with(|formulas| formulas.get(index).cloned()));
    let text = Memo::new(move |_| formula.get().map(|formula| formula.text).unwrap_or_default());
    let problem = Memo::new(move |_| list.problem_of(index));
    let is_rule = formula.get_untracked().is_some_and(|formula| formula.kind == FormulaKind::Rule);
    let label = move || {
        let name = formula.get().as_ref().and_then(name_of).unwrap_or("with no name yet".into());
        format!("{} {name}", if is_rule { "Rule" } else { "Definition" })
    };

    let area = NodeRef::<Textarea>::new();
    // The text before the caret, while the box has the keyboard.
    let before_caret = RwSignal::new(None::<String>);
    let follow_caret = move || {
        let Some(area) = area.get_untracked() else { return };
        let caret = area.selection_start().ok().flatten().unwrap_or(0) as usize;
        let units: Vec<u16> = area.value().encode_utf16().take(caret).collect();
        before_caret.set(Some(String::from_utf16_lossy(&units)));
    };
    // Esc closes the names until the next key.
    let is_closed = RwSignal::new(false);
    let completion = Memo::new(move |_| {
        let before = before_caret.get().filter(|_| !is_closed.get())?;
        Some(Completion::at(&before, list.names_for(index)))
    });
    // Their line stays when the box is left, so that a click elsewhere does not move what it aims at.
    let has_line = Memo::new(move |had: Option<&bool>| {
        had == Some(&true) || before_caret.with(Option::is_some)
    });
    let write = move |text: String| {
        list.change(&list.box_id(index), |formulas| {
            formulas[index].text = text.replace(['\n', '\r'], " ")
        });
    };
    let complete = move |name: &str| {
        let Some((area, completion)) = area.get_untracked().zip(completion.get_untracked()) else {
            return;
        };
        let (text, caret) = completion.insert(name, &area.value());
        area.set_value(&text);
        let caret = text[..caret].encode_utf16().count() as u32;
        let _ = area.set_selection_range(caret, caret);
        write(text);
        follow_caret();
    };
    let key = move |event: KeyboardEvent| {
        match &*event.key() {
            "Escape" => is_closed.set(true),
            "Tab" | "Shift" => {}
            _ => is_closed.set(false),
        }
        let is_enter = event.key() == "Enter";
        let is_tab = event.key() == "Tab" && !event.shift_key();
        // Tab must still leave a box in which no name has been begun.
        let first = completion.get_untracked().and_then(Completion::likeliest);
        if is_enter || (is_tab && first.is_some()) {
            event.prevent_default();
            if let Some(name) = first {
                complete(&name);
            }
        }
    };
    let offer = move |name: String| {
        let label = name.clone();
        view! {
            <button
                tabindex="-1"
                on:mousedown=|event: MouseEvent| event.prevent_default()
                on:click=move |_| complete(&name)
            >
                {label}
            </button>
        }
    };
    let offers = move || {
        let names = completion.get().map(|completion| completion.names).unwrap_or_default();
        names.into_iter().take(MAX_OFFERED_NAMES).map(offer).collect_view()
    };

    // A copy of the text lies under the box. It gives the box its height, and carries the mark.
    let piece = move |which: usize| {
        move || {
            let place = problem.with(|problem| problem.as_ref()?.formula);
            let (start, end) = place.map_or((0, 0), |place| (place.start.into(), place.end.into()));
            let cuts = [0, start, end, usize::MAX];
            text.get().chars().take(cuts[which + 1]).skip(cuts[which]).collect::<String>()
        }
    };
    let error_id = format!("{}-error", list.box_id(index));
    view! {
        <div class="formula">
            <div class="typed">
                <div aria-hidden="true">
                    {piece(0)} <mark hidden=move || problem.with(Option::is_none)>{piece(1)}</mark>
                    {piece(2)}
                </div>
                <textarea
                    id=list.box_id(index)
                    node_ref=area
                    rows="1"
                    spellcheck="false"
                    autocapitalize="off"
                    autocomplete="off"
                    aria-label=label
                    aria-invalid=move || problem.with(Option::is_some).to_string()
                    aria-describedby=error_id.clone()
                    placeholder=if is_rule {
                        "Name: formula <= limit"
                    } else {
                        "name = formula <= capacity"
                    }
                    prop:value=text
                    on:input=move |event| {
                        write(event_target_value(&event));
                        follow_caret();
                    }
                    on:keydown=key
                    on:keyup=move |_| follow_caret()
                    on:click=move |_| follow_caret()
                    on:focus=move |_| follow_caret()
                    on:blur=move |_| _ = before_caret.try_set(None)
                />
            </div>
            <button
                class="quiet removes"
                aria-label=move || format!("Remove: {}", label())
                on:click=browser::once(move || list.remove(index))
            >
                "×"
            </button>
            {children.map(|children| children())}
            <div
                class="names"
                role="group"
                aria-label="Names to insert"
                hidden=move || !has_line.get()
            >
                {offers}
            </div>
            <p id=error_id class="error" role="status">
                {move || problem.get().map(|problem| problem.to_string())}
            </p>
        </div>
    }
}
