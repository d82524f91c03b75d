//! The list of errors and notices about the input.

use super::cursor::Cursor;
use super::shown::Shown;
use gasdim_table::{InputTable, Problem, Remedy, Severity};
use leptos::prelude::*;

/// Errors and notices from one source or from both, each with its remedies.
#[component]
pub fn Problems(
    source: Option<InputTable>,
    /// Whether boxes nearby already ask for any missing capacities.
    #[prop(optional)]
    asks_for_capacities: bool,
) -> impl IntoView {
    let cursor: Cursor = expect_context();
    let shown: Shown = expect_context();
    let wanted = move |problem: &&Problem| {
        source.is_none_or(|source| source == problem.source)
            && !(asks_for_capacities && problem.lacks_capacities)
    };
    let problems = Memo::new(move |_| {
        shown
            .input_report
            .with(|report| report.problems.iter().filter(wanted).cloned().collect::<Vec<_>>())
    });
    let item = move |problem: Problem| problem_item(cursor, problem);
    view! {
        <ul class="problems" aria-label="Errors and notices" tabindex="0">
            {move || problems.get().into_iter().map(item).collect_view()}
        </ul>
    }
}

fn problem_item(cursor: Cursor, mut problem: Problem) -> impl IntoView {
    let draft = cursor.draft;
    let source = problem.source;
    let is_error = problem.severity == Severity::Error;
    let is_notice_with_remedies = !is_error && !problem.remedies.is_empty();
    let cell =
        if source == InputTable::Table && !is_notice_with_remedies { problem.cell } else { None };
    // The buttons do what the hint of such a notice tells a typist to do.
    if is_notice_with_remedies {
        problem.hint = Box::default();
    }
    let remedy = move |Remedy { label, choice }: Remedy| {
        let label = label[..1].to_uppercase() + &label[1..];
        view! {
            <button class="quiet" on:click=move |_| draft.choose("", source, choice.clone())>
                {label}
            </button>
        }
    };
    let go_to_cell = move |(line, column)| {
        view! {
            <button class="quiet" on:click=move |_| cursor.go(line, column)>
                "Go to the cell"
            </button>
        }
    };
    let kind = if is_error {
        "Error"
    } else if problem.left_out.is_some() {
        "Left out"
    } else {
        "Notice"
    };
    view! {
        <li class=if is_error { "error" } else { "notice" }>
            <strong>{kind}</strong>
            " "
            {problem.to_string()}
            " "
            {problem.remedies.into_iter().map(remedy).collect_view()}
            {cell.map(go_to_cell)}
        </li>
    }
}
