//! What a control, a bar or a point does.

use super::browser;
use super::cursor::Cursor;
use super::draft::Layout;
use gasdim_model::{Role, Scenario};
use gasdim_report::Action;
use gasdim_table::Line;
use leptos::prelude::untrack;

pub fn act(cursor: Cursor, action: Action) {
    let draft = cursor.draft;
    let go = |find: &dyn Fn(&Layout) -> Option<(Line, usize)>| {
        untrack(|| cursor.read(find)).into_iter().for_each(|(line, column)| cursor.go(line, column))
    };
    match action {
        Action::Edit(edit) => draft.edit("", edit),
        Action::Set(field, value) => draft.set("", |settings| settings.set(field, value)),
        Action::SetGroups(groups) => draft.set("", |settings| settings.groups = groups),
        Action::Show(view) => {
            draft.show(view);
            browser::focus("view");
        }
        Action::ShowOperation(i) => go(&|layout| Some((*layout.roles.lines().get(i)?, 0))),
        Action::ShowResource(j) => {
            go(&|layout| Some((Line::Capacity, *layout.roles.with(Role::Resource).get(j)?)))
        }
        Action::DropDesign => draft.change("", |scenario| scenario.design = None),
        Action::PinBaseline(design) => {
            draft.set_baseline(Some(Scenario { design, ..draft.scenario() }))
        }
        Action::DropBaseline => draft.set_baseline(None),
    }
}
