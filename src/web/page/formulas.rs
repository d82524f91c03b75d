//! The lists of rules and definitions, with the buttons that add and remove them.

use super::formula_box::{FormulaBox, is_typing_a_formula};
use super::formula_list::FormulaList;
use super::shown::Shown;
use gasdim_model::FormulaKind;
use leptos::html::Details;
use leptos::prelude::*;

/// The kinds of definition, as a menu names them.
const DEFINITION_KINDS: [(FormulaKind, &str); 4] = [
    (FormulaKind::Define, "A value, or a resource"),
    (FormulaKind::Enforced, "Resource with a limit today"),
    (FormulaKind::CurrentGas, "Today's gas"),
    (FormulaKind::CurrentFee, "Today's fee"),
];

/// The rules, and under them the definitions that they use.
#[component]
pub fn Formulas(id: &'static str) -> impl IntoView {
    let list = FormulaList::new(id);
    view! {
        <div class="formulas">
            <Rules list />
            <button on:click=move |_| list.add(FormulaKind::Rule)>"Add a rule"</button>
            <DefinitionFold list />
        </div>
    }
}

/// The definitions, beside the table that they add to.
#[component]
pub fn Definitions(id: &'static str) -> impl IntoView {
    let list = FormulaList::new(id);
    let shown: Shown = expect_context();
    // Rules stand beside their results, unless an error in one keeps the table from having any.
    // They then stay, so that a box does not vanish while it is being typed in.
    let shows_rules = Memo::new(move |last: Option<&bool>| {
        last == Some(&true) || (shown.answer.with(Option::is_none) && list.has_problem(true))
    });
    view! {
        <div class="formulas">
            <Show when=move || shows_rules.get()>
                <Rules list />
            </Show>
            <DefinitionFold list />
        </div>
    }
}

#[component]
fn Rules(list: FormulaList) -> impl IntoView {
    view! {
        <For
            each=move || list.positions(true)
            key=|&index| index
            children=move |index| view! { <FormulaBox list index /> }
        />
    }
}

#[component]
fn DefinitionFold(list: FormulaList) -> impl IntoView {
    let positions = Memo::new(move |_| list.positions(false));
    let shown: Shown = expect_context();
    let fold = NodeRef::<Details>::new();
    // An error opens the fold, and only the user closes it. A formula that is half typed, perhaps
    // in another list, does not count: it is in sight already, and its error will pass.
    Effect::new(move |_| {
        let has_error = !shown.is_solving.get() && list.has_problem(false);
        if has_error
            && !is_typing_a_formula()
            && let Some(fold) = fold.get()
        {
            fold.set_open(true);
        }
    });
    let label = move || match positions.with(Vec::len) {
        0 => "Define a resource by a formula".to_owned(),
        count => format!("Resources and other definitions ({count})"),
    };
    view! {
        <details node_ref=fold>
            <summary>{label}</summary>
            <p class="note">
                "A definition with a capacity, after <=, is a resource. One without serves other formulas."
            </p>
            <For
                each=move || positions.get()
                key=|&index| index
                children=move |index| {
                    view! {
                        <FormulaBox list index>
                            <KindMenu list index />
                        </FormulaBox>
                    }
                }
            />
            <button on:click=move |_| list.add(FormulaKind::Define)>"Add a definition"</button>
        </details>
    }
}

#[component]
fn KindMenu(list: FormulaList, index: usize) -> impl IntoView {
    let chosen = move || list.formulas.with(|formulas| Some(formulas.get(index)?.kind));
    let option = move |(kind, label): (FormulaKind, &'static str)| {
        view! {
            <option value=kind.name() prop:selected=move || chosen() == Some(kind)>
                {label}
            </option>
        }
    };
    let choose = move |event| {
        let name = event_target_value(&event);
        if let Some((kind, _)) = DEFINITION_KINDS.into_iter().find(|(kind, _)| kind.name() == name)
        {
            list.change("", |formulas| formulas[index].kind = kind);
        }
    };
    view! {
        <select aria-label="What this formula gives" on:change=choose>
            {DEFINITION_KINDS.into_iter().map(option).collect_view()}
        </select>
    }
}
