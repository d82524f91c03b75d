//! What a control, a bar or a point does.

use super::browser;
use super::cursor::Cursor;
use super::draft::Layout;
use gasdim_model::{Field, Method, Role};
use gasdim_report::Action;
use gasdim_table::{Edit, Line};
use leptos::prelude::untrack;

/// Scrolls the grid to the cell that `find` picks, if it picks one.
fn go_to_cell(cursor: Cursor, find: &dyn Fn(&Layout) -> Option<(Line, usize)>) {
    if let Some((line, column)) = untrack(|| cursor.read(find)) {
        cursor.go(line, column);
    }
}

/// Carries out an action. A report is plain data, so it can only name what its buttons do.
pub fn act(cursor: Cursor, action: Action) {
    let draft = cursor.draft;
    match action {
        Action::Edit(edit @ Edit::AddColumn(..)) => {
            draft.edit("", edit);
            // The column is empty until the user has given its values.
            go_to_cell(cursor, &|layout| {
                Some((*layout.roles.lines().first()?, layout.grid.width() - 1))
            });
        }
        Action::Edit(edit) => draft.edit("", edit),
        Action::Set(field, value) => draft.set("", |settings| {
            // These two ask for a design, which must then be the rule on view.
            if matches!(field, Field::K | Field::Objective) {
                settings.select_design();
            }
            settings.set(field, value);
        }),
        Action::Select(rule) => draft.change("", |scenario| scenario.select(&rule)),
        Action::Factorize(k) => draft.set("", |settings| {
            settings.select_design();
            settings.k = Some(k as u32);
            settings.method = Method::Factorization;
        }),
        Action::Show(view) => {
            draft.show(view);
            browser::focus("view");
        }
        Action::ShowOperation(i) => {
            go_to_cell(cursor, &|layout| Some((*layout.roles.lines().get(i)?, 0)))
        }
        Action::ShowResource(j) => go_to_cell(cursor, &|layout| {
            // A computed resource has no cell.
            Some((Line::Capacity, *layout.roles.with(Role::Resource).get(j)?))
        }),
        Action::DropDesign => {
            draft.change("", |scenario| scenario.design = None);
            draft.toast.tell_of_removal("the link's design");
        }
        Action::DropBaseline => {
            draft.change("", |scenario| scenario.baseline = None);
            draft.toast.tell_of_removal("the baseline");
        }
    }
}
