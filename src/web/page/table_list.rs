//! The names and times of the user's stored tables.

use super::browser;
use gasdim_app::{Latest, StoredTable, TableName};
use gasdim_link::examples;
use gasdim_model::{Scenario, sort_by};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

#[derive(Clone, PartialEq)]
pub struct Listed {
    pub id: String,
    pub name: TableName,
    /// It is 0 for a table that an earlier release has stored.
    pub time: f64,
    /// Whether storage had no room for it.
    pub is_at_risk: bool,
    pub is_deleted: bool,
    /// Whether it holds data of the user's, and not just a shipped example.
    has_own_data: bool,
}

impl Listed {
    fn of(id: &str, scenario: &Scenario, time: f64) -> Self {
        let is_example = examples::is_unchanged(&scenario.table)
            && scenario.traffic.is_empty()
            && scenario.draft.is_none();
        Self {
            id: id.into(),
            name: TableName::of(scenario),
            time,
            is_at_risk: browser::is_table_at_risk(id),
            is_deleted: false,
            has_own_data: !scenario.is_blank() && !is_example,
        }
    }
}

#[derive(Clone, Copy)]
pub struct TableList {
    /// The newest comes first.
    pub tables: RwSignal<Vec<Listed>>,
    /// What was deleted on this page, so that it can be restored.
    deleted: StoredValue<Vec<(String, JsValue)>, LocalStorage>,
}

impl TableList {
    pub fn new() -> Self {
        let list =
            Self { tables: RwSignal::default(), deleted: StoredValue::new_local(Vec::new()) };
        list.read_all();
        list
    }

    pub fn read_all(self) {
        let read = |id: String| {
            let table: StoredTable<Latest> =
                serde_wasm_bindgen::from_value(browser::load_table(&id)).ok()?;
            Some(Listed::of(&id, &table.history.current, table.time))
        };
        let stored: Vec<Listed> = browser::table_ids().into_iter().filter_map(read).collect();
        self.change(|tables| {
            tables.retain(|table| {
                table.is_deleted && stored.iter().all(|other| other.id != table.id)
            });
            tables.extend(stored);
        });
    }

    /// Brings one table up to date, without reading the others again.
    pub fn note(self, id: &str, scenario: &Scenario, time: f64) {
        self.change(|tables| {
            tables.retain(|table| table.id != id);
            tables.push(Listed::of(id, scenario, time));
        });
    }

    fn change(self, change: impl FnOnce(&mut Vec<Listed>)) {
        let mut tables = self.tables.get_untracked();
        change(&mut tables);
        sort_by(&mut tables, |a, b| b.time.total_cmp(&a.time));
        self.tables.set(tables);
    }

    /// The id of the table with the user's own data that was edited last.
    pub fn last_edited(self) -> Option<String> {
        let is_wanted = |table: &&Listed| table.has_own_data && !table.is_deleted;
        self.tables.with_untracked(|tables| Some(tables.iter().find(is_wanted)?.id.clone()))
    }

    pub fn delete(self, id: &str) {
        self.deleted.update_value(|deleted| deleted.push((id.into(), browser::load_table(id))));
        browser::delete_table(id);
        self.change(|tables| {
            for table in tables.iter_mut().filter(|table| table.id == id) {
                table.is_deleted = true;
            }
        });
    }

    pub fn restore(self, id: &str) {
        self.deleted.with_value(|deleted| {
            if let Some((_, table)) = deleted.iter().rev().find(|(other, _)| other == id)
                && !browser::store_table(id, table)
            {
                browser::hold_table(id, table, true);
            }
        });
        self.read_all();
    }
}
