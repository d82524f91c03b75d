//! The step after a paste or a drop that needs something: which table, and what each column is for.

use super::browser;
use super::draft::Draft;
use super::files::FileStatus;
use super::formulas::Definitions;
use super::importing::Importing;
use super::long_form::LongFormQuestion;
use super::problems::Problems;
use super::resources::{RecipesLink, ResourceQuestion};
use super::shown::Shown;
use gasdim_import::{Check, ColumnCheck};
use gasdim_model::words::count_of;
use gasdim_model::{Choice, Role};
use gasdim_table::InputTable;
use leptos::prelude::*;
use web_sys::{Element, Event};

/// More than any table may use. The text still has them all.
const MAX_COLUMNS: usize = 300;

#[component]
pub fn CheckCard() -> impl IntoView {
    let importing: Importing = expect_context();
    let shown: Shown = expect_context();
    let check = Memo::new(move |_| {
        importing.report.with(|report| report.check.clone().unwrap_or_default())
    });
    // On a phone the step opens above where the user has pasted.
    browser::after(0, || _ = browser::focus("check-title"));
    let is_ready =
        move || shown.trouble.with(Option::is_none) && shown.answer.with(Option::is_some);
    let is_log = Memo::new(move |_| check.with(|check| check.is_log));
    let is_long = Memo::new(move |_| check.with(|check| check.long_form.is_some()));
    // Once it has been asked, the question stays, so that no box goes while it is typed in.
    let is_matrix =
        Memo::new(move |last: Option<&bool>| last == Some(&true) || check.with(is_bare_matrix));
    let lead = move || {
        let lacks = |column: &&ColumnCheck| column.lacks_capacity();
        match check.with(|check| check.columns.iter().filter(lacks).count()) {
            0 if is_ready() => "That is enough for an answer. Press Done to see it.".to_owned(),
            _ if is_matrix.get() => "Each row is an operation, and each column a resource. How much of each does a block hold?".into(),
            _ if is_log.get() => "Tick each one, and say how much of it a block holds. The other columns are left out.".into(),
            _ if is_long.get() => "Each row is one measurement. Say which column is which, and how much a block holds.".into(),
            0 => "Something here still needs your decision.".into(),
            count => format!(
                "Give each resource its capacity: the most that one block may use. If a column is no resource, \
                 change its role. {} to go.",
                count_of(count, "column")
            ),
        }
    };
    view! {
        <section class="card check" aria-labelledby="check-title">
            <div class="bar">
                <h2 id="check-title" tabindex="-1">
                    {move || {
                        if is_log.get() {
                            "Which of these are resources?"
                        } else if is_matrix.get() {
                            "What are the capacities?"
                        } else {
                            "Check the table"
                        }
                    }}
                </h2>
                <button class:primary=is_ready on:click=move |_| importing.is_checking.set(false)>
                    {move || if is_ready() { "Done" } else { "Close" }}
                </button>
            </div>
            <p role="status">{lead}</p>
            <FileStatus source=InputTable::Table />
            {move || match (is_log.get(), is_matrix.get()) {
                (true, _) => {
                    view! {
                        <ResourceQuestion check />
                        <FoldedColumns check />
                        <Remarks />
                    }
                        .into_any()
                }
                _ if is_long.get() => {
                    view! {
                        <LongFormQuestion check>
                            <FoldedColumns check />
                            <Remarks />
                        </LongFormQuestion>
                    }
                        .into_any()
                }
                (_, true) => view! { <MatrixQuestion check /> }.into_any(),
                _ => {
                    view! {
                        <AllColumns check />
                        <OthersLeftOut check />
                        <Remarks />
                    }
                        .into_any()
                }
            }}
        </section>
    }
}

#[component]
fn Remarks() -> impl IntoView {
    view! {
        <Definitions id="checked-formula" />
        <Problems source=Some(InputTable::Table) asks_for_capacities=true />
    }
}

/// Once some columns have their capacities, one press leaves out all the rest.
#[component]
fn OthersLeftOut(check: Memo<Check>) -> impl IntoView {
    let draft: Draft = expect_context();
    let others = Memo::new(move |_| {
        check.with(|check| {
            let resources = check.columns.iter().filter(|column| column.role == Role::Resource);
            let lacking = resources.clone().filter(|column| column.lacks_capacity()).count();
            if lacking < resources.count() { lacking } else { 0 }
        })
    });
    view! {
        <p class="controls" hidden=move || others.get() == 0>
            <button on:click=move |_| {
                draft.choose("", InputTable::Table, Choice::LeaveOthersOut(true))
            }>
                "Leave out the " {move || count_of(others.get(), "column")} " with no capacity"
            </button>
        </p>
    }
}

/// Whether it has no header, and nothing in it but resources without capacities.
fn is_bare_matrix(check: &Check) -> bool {
    let mut columns = check.columns.iter().filter(|column| column.role != Role::Names).peekable();
    check.header == 0 && columns.peek().is_some() && columns.all(ColumnCheck::lacks_capacity)
}

/// The two usual answers end the step. Any other is a fold away.
#[component]
fn MatrixQuestion(check: Memo<Check>) -> impl IntoView {
    let draft: Draft = expect_context();
    let importing: Importing = expect_context();
    let answer = move |choice| {
        draft.choose("", InputTable::Table, choice);
        importing.is_checking.set(false);
        browser::after(0, || _ = browser::focus("answer-title"));
    };
    let all_ones = move |_| {
        let resources =
            |check: &Check| check.columns.iter().filter(|column| column.role.is_resource()).count();
        answer(Choice::Capacities(vec!["1".into(); check.with_untracked(resources)]));
    };
    view! {
        <p class="controls">
            <button class="primary" on:click=move |_| answer(Choice::LastRowIsCapacities(true))>
                "The last row"
            </button>
            <button class="primary" on:click=all_ones>
                "All 1"
            </button>
        </p>
        <details>
            <summary>"Other capacities"</summary>
            <div class="stack">
                <AllColumns check />
                <Remarks />
            </div>
        </details>
    }
}

/// A log may have hundreds of columns, so they are drawn only when they are asked for.
#[component]
fn FoldedColumns(check: Memo<Check>) -> impl IntoView {
    // A long table's columns have no other boxes for capacities that differ.
    let starts_open = check.with_untracked(|check| {
        check.long_form.is_some() && check.columns.iter().any(ColumnCheck::lacks_capacity)
    });
    let is_open = RwSignal::new(starts_open);
    let follow =
        move |event: Event| is_open.set(event_target::<Element>(&event).has_attribute("open"));
    let count = move || check.with(|check| count_of(check.columns.len(), "column"));
    view! {
        <details open=starts_open on:toggle=follow>
            <summary>"All " {count} ", with their roles and units"</summary>
            {move || is_open.get().then(|| view! { <AllColumns check /> })}
        </details>
        <p class="note" hidden=move || !check.with(|check| check.is_log)>
            "No column for the resource that you want? "
            <RecipesLink />
        </p>
    }
}

#[component]
fn AllColumns(check: Memo<Check>) -> impl IntoView {
    let names = move || {
        check.with(|check| {
            check
                .columns
                .iter()
                .take(MAX_COLUMNS)
                .map(|column| column.name.clone())
                .collect::<Vec<_>>()
        })
    };
    view! {
        <Shape check />
        <div class="columns">
            <div class="column heads" aria-hidden="true">
                <span>"Column"</span>
                <span>"Role"</span>
                <span>"Unit"</span>
                <span>"Capacity of a block"</span>
            </div>
            <For
                each=names
                key=String::clone
                children=move |name| view! { <Column name check /> }
            />
        </div>
    }
}

/// One of the menus about the table's shape.
#[derive(Clone, PartialEq)]
struct ShapeMenu {
    /// Each option's value and text.
    options: Vec<(u32, String)>,
    chosen: u32,
}

impl ShapeMenu {
    fn tables(check: &Check) -> Self {
        Self { options: (0..).zip(check.tables.clone()).collect(), chosen: check.table as u32 }
    }

    fn headers(check: &Check) -> Self {
        let mut options: Vec<(u32, String)> = check
            .top_rows
            .iter()
            .map(|(line, text)| (*line, format!("Line {line}: {text}")))
            .collect();
        options.dedup_by_key(|(line, _)| *line);
        options.push((0, "No header".into()));
        Self { options, chosen: check.header }
    }

    fn sides(check: &Check) -> Self {
        let options = vec![(0, "An operation".into()), (1, "A resource".into())];
        // A log on its side is turned back by the same menu.
        let is_moot = check.is_log && !check.resources_are_rows;
        Self {
            options: if is_moot { Vec::new() } else { options },
            chosen: check.resources_are_rows.into(),
        }
    }
}

/// Which table, where its header is, and which way round.
#[component]
fn Shape(check: Memo<Check>) -> impl IntoView {
    let draft: Draft = expect_context();
    let field = move |label, read, choice| shape_field(draft, check, label, read, choice);
    view! {
        <div class="controls shape">
            {field("Table", ShapeMenu::tables, |table| Choice::Table(table as usize))}
            {field("Header row", ShapeMenu::headers, Choice::Header)}
            {field("Each row is", ShapeMenu::sides, |side| Choice::ResourcesAreRows(side == 1))}
        </div>
    }
}

/// A menu that is hidden while it has nothing to choose between.
fn shape_field(
    draft: Draft,
    check: Memo<Check>,
    label: &'static str,
    read: fn(&Check) -> ShapeMenu,
    choice: fn(u32) -> Choice,
) -> impl IntoView {
    let menu = Memo::new(move |_| check.with(read));
    let items = move || {
        let ShapeMenu { options, chosen } = menu.get();
        let option = |(value, text): (u32, String)| {
            view! {
                <option value=value.to_string() prop:selected=value == chosen>
                    {text}
                </option>
            }
        };
        options.into_iter().map(option).collect_view()
    };
    let choose = move |event| {
        if let Ok(value) = event_target_value(&event).parse() {
            draft.choose("", InputTable::Table, choice(value));
        }
    };
    view! {
        <label class="field" hidden=move || menu.with(|menu| menu.options.len() < 2)>
            {label}
            <select on:change=choose>{items}</select>
        </label>
    }
}

/// The role, the unit and the capacity of one column.
#[component]
fn Column(name: String, check: Memo<Check>) -> impl IntoView {
    let draft: Draft = expect_context();
    let name = StoredValue::new(name);
    let column = Memo::new(move |_| {
        check.with(|check| {
            check
                .columns
                .iter()
                .find(|column| name.with_value(|name| column.name == *name))
                .cloned()
        })
    });
    let role = Memo::new(move |_| {
        column.with(|column| column.as_ref().map_or(Role::Ignored, |column| column.role))
    });
    let option = move |(offered, label): (Role, &'static str)| {
        view! { <option prop:selected=move || role.get() == offered>{label}</option> }
    };
    let set_role = move |event| {
        if let Some(role) = Role::named(&event_target_value(&event)) {
            draft.choose("", InputTable::Table, Choice::Role(name.get_value(), role));
        }
    };
    let field = move |label: &'static str,
                      read: fn(&ColumnCheck) -> &String,
                      choice: fn(String, String) -> Choice,
                      is_needed: fn(Role) -> bool| {
        // What was typed comes first, since the importer's reply may be a keystroke behind.
        let typed = move |made: &Choice| match made {
            Choice::Unit(_, text) | Choice::Capacity(_, text) => {
                (*made == choice(name.get_value(), text.clone())).then(|| text.clone())
            }
            _ => None,
        };
        let value = Memo::new(move |_| {
            let typed = draft
                .history
                .with(|history| history.current.draft.as_ref()?.choices.iter().find_map(typed));
            typed.unwrap_or_else(|| {
                column.with(|column| column.as_ref().map(read).cloned().unwrap_or_default())
            })
        });
        let subject = move || format!("{label} of {}", name.get_value());
        let is_missing =
            move || is_needed(role.get()) && value.with(|value| value.trim().is_empty());
        let choose = move |event| {
            let choice = choice(name.get_value(), event_target_value(&event));
            draft.choose(&subject(), InputTable::Table, choice);
        };
        view! {
            <label class:unused=move || {
                !(role.get().is_resource() || role.get() == Role::CurrentGas)
            }>
                <span>{label}</span>
                <input
                    autocomplete="off"
                    autocapitalize="off"
                    aria-label=subject
                    class:needed=is_missing
                    placeholder=move || if is_missing() { "needed" } else { "" }
                    prop:value=value
                    on:input=choose
                />
            </label>
        }
    };
    view! {
        <div class="column" class:left-out=move || role.get() == Role::Ignored>
            <div>
                <b>{name.get_value()}</b>
                <small>
                    {move || {
                        column.with(|column| column.as_ref().map(|column| column.sample.clone()))
                    }}
                </small>
            </div>
            <label>
                <span>"Role"</span>
                <select aria-label=format!("Role of {}", name.get_value()) on:change=set_role>
                    {Role::ALL.into_iter().map(option).collect_view()}
                </select>
            </label>
            {field("Unit", |column| &column.unit, Choice::Unit, |_| false)}
            {field(
                "Capacity",
                |column| &column.capacity,
                Choice::Capacity,
                |role| role == Role::Resource,
            )}
        </div>
    }
}
