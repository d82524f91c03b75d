//! Opens tables, and stores each of the user's own apart, with its undo steps. See docs/formats.md.
//!
//! A link or an example becomes one of the user's tables with its first edit.

use super::address::Address;
use super::browser::{self, Timer};
use super::draft::{Draft, Stage};
use super::panel::Panel;
use super::table_list::TableList;
use gasdim_app::{History, StoredTable};
use gasdim_model::Scenario;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::File;

/// How long typing must pause before a save, since each one writes the entire history.
const PAUSE_MS: u64 = 400;
/// Writing a large table holds the page up, most of all while the workers are busy with it. So its
/// save waits a millisecond longer for this many bytes, and then covers the link's rewrite too.
const BYTES_PER_FURTHER_MS: usize = 1000;
const MAX_PAUSE_MS: u64 = 3000;
/// Browsers keep about five million characters for a site.
const MAX_STORED_CHARS: usize = 5_200_000;
/// How site/tables.js begins the id of a table that an earlier release has stored.
const EARLIER: &str = "earlier-";

/// How much of the open table the browser's storage holds.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stored {
    #[default]
    All,
    NoSteps,
    Nothing,
}

/// Where the open table is stored.
#[derive(Clone)]
struct Slot {
    id: String,
    /// The time of the stored copy, as this tab last read or wrote it.
    time: f64,
    /// Whether there was an edit since the last save.
    is_edited: bool,
    /// The id under which an earlier release stored it, until it has moved here.
    moves_from: Option<String>,
}

impl Slot {
    fn new(moves_from: Option<String>) -> Self {
        let random = (js_sys::Math::random() * f64::from(u32::MAX)) as u32;
        let id = format!("{:x}{random:x}", js_sys::Date::now() as u64);
        Self { id, time: 0.0, is_edited: true, moves_from }
    }

    fn is_edited_elsewhere(&self) -> bool {
        browser::stored_time(&self.id).is_some_and(|time| time != self.time)
    }
}

#[derive(Clone, Copy)]
pub struct Tables {
    pub stored: RwSignal<Stored>,
    pub list: TableList,
    /// `None` while a link or an example is open, and unedited.
    slot: RwSignal<Option<Slot>>,
    /// The files that the open table's log was read from. Files are never stored.
    pub files: RwSignal<Vec<File>, LocalStorage>,
    /// Those of the tables that were open before, by their ids.
    files_of_others: StoredValue<Vec<(String, Vec<File>)>, LocalStorage>,
    timer: Timer,
    draft: Draft,
    address: Address,
    panel: Panel,
}

impl Tables {
    pub fn new(draft: Draft, address: Address, panel: Panel) -> Self {
        Self {
            stored: RwSignal::default(),
            list: TableList::new(),
            slot: RwSignal::new(None),
            files: RwSignal::new_local(Vec::new()),
            files_of_others: StoredValue::new_local(Vec::new()),
            timer: Timer::default(),
            draft,
            address,
            panel,
        }
    }

    pub fn open_id(self) -> Option<String> {
        self.slot.with(|slot| Some(slot.as_ref()?.id.clone()))
    }

    /// Saves the open table, before something else takes its place on the page.
    pub fn leave(self) {
        self.save();
        self.draft.toast.withdraw_undo();
        let files = self.files.try_update(std::mem::take).unwrap_or_default();
        if let Some(slot) = self.slot.try_update(Option::take).flatten() {
            self.files_of_others.update_value(|others| others.push((slot.id, files)));
        }
        self.stored.set(Stored::All);
    }

    /// Shows a scenario beside the one that is open. It is stored once it is edited.
    pub fn visit(self, scenario: Scenario, files: Vec<File>) {
        self.leave();
        self.address.add_entry();
        self.files.set(files);
        self.draft.open(History::new(scenario));
    }

    /// Makes the user's data a new table.
    pub fn add(self, scenario: Scenario, files: Vec<File>) {
        self.save();
        let follows_own_table = untrack(|| self.open_id()).is_some();
        self.visit(scenario, files);
        self.note_edit();
        if follows_own_table {
            self.draft.toast.tell("This is a new table. The one before is under “Your tables”.");
        }
    }

    /// Opens a stored table, and returns whether there is one with this id.
    pub fn open(self, id: &str) -> bool {
        let loaded = serde_wasm_bindgen::from_value::<StoredTable>(browser::load_table(id));
        let Ok(StoredTable { time, is_editing, history }) = loaded else { return false };
        self.slot.set(Some(Slot { id: id.into(), time, is_edited: false, moves_from: None }));
        let files = self.files_of_others.with_value(|others| {
            others.iter().rev().find(|(other, _)| other == id).map(|(_, files)| files.clone())
        });
        self.files.set(files.unwrap_or_default());
        self.address.name_table(Some(id.into()));
        self.panel.is_open.set(is_editing || history.current.has_unfinished_draft());
        self.draft.open(history);
        true
    }

    /// A deleted table that is open stays on the page, like a link.
    pub fn delete(self, id: &str) {
        self.save();
        if untrack(|| self.open_id()).as_deref() == Some(id) {
            self.slot.set(None);
            self.stored.set(Stored::All);
            self.address.name_table(None);
        }
        self.list.delete(id);
        // There may be room now.
        self.save();
    }

    pub fn note_edit(self) {
        let slot = match self.slot.get_untracked() {
            Some(slot) if slot.is_edited => return,
            Some(slot) if slot.id.starts_with(EARLIER) => Slot::new(Some(slot.id)),
            Some(slot) => self.unshared(Slot { is_edited: true, ..slot }),
            None => Slot::new(None),
        };
        if self.stored.get_untracked() != Stored::Nothing {
            self.address.name_table(Some(slot.id.clone()));
        }
        self.slot.set(Some(slot));
    }

    /// The slot for this tab's edits, which is a new one if another tab has edited the table too.
    fn unshared(self, slot: Slot) -> Slot {
        if !slot.is_edited_elsewhere() {
            return slot;
        }
        let message = "Another tab has changed this table, so yours is now a copy. Both are under “Your tables”.";
        self.draft.toast.tell(message);
        Slot::new(None)
    }

    pub fn save_soon(self) {
        let bytes = self.draft.history.with_untracked(|history| {
            let scenario = &history.current;
            let typed = scenario.draft.as_ref().map_or(0, |draft| draft.text.len());
            scenario.table.len().max(typed)
        });
        let pause = PAUSE_MS + (bytes / BYTES_PER_FURTHER_MS) as u64;
        self.timer.start(pause.min(MAX_PAUSE_MS), move || self.save());
    }

    pub fn save(self) {
        let is_shown = self.draft.stage.get_untracked() == Stage::Ready;
        let Some(slot) = self.slot.get_untracked().filter(|_| is_shown) else { return };
        let mut slot = if slot.is_edited {
            self.unshared(slot)
        } else if browser::stored_time(&slot.id) == Some(slot.time)
            || browser::is_table_at_risk(&slot.id)
        {
            slot
        } else {
            // A look at a table must not undo what another tab has done with it.
            return;
        };

        let time =
            if slot.is_edited { js_sys::Date::now().max(slot.time + 1.0) } else { slot.time };
        let stored = self.store(&slot, time);
        if stored != Stored::Nothing {
            slot.time = time;
            slot.is_edited = false;
        }
        if stored == Stored::All
            && let Some(earlier) = slot.moves_from.take()
        {
            browser::delete_table(&earlier);
            self.list.read_all();
        }
        self.list.note(&slot.id, &self.draft.scenario(), time);
        // Where storage is behind, a reload does better with the link.
        self.address.name_table((stored != Stored::Nothing).then(|| slot.id.clone()));
        self.slot.set(Some(slot));
        self.stored.set(stored);
    }

    /// Stores as much as fits. The rest stays in memory, and no other table gives way.
    fn store(self, slot: &Slot, time: f64) -> Stored {
        let history = self.draft.history.get_untracked();
        let value = |history: &History, time| {
            let table =
                StoredTable { time, is_editing: self.panel.is_open.get_untracked(), history };
            serde_wasm_bindgen::to_value(&table).unwrap_or(JsValue::UNDEFINED)
        };
        let could_fit = history.current.table.len() < MAX_STORED_CHARS;
        if could_fit && browser::store_table(&slot.id, &value(&history, time)) {
            return Stored::All;
        }
        let without_steps = History::new(history.current.clone());
        if could_fit && browser::store_table(&slot.id, &value(&without_steps, time)) {
            browser::hold_table(&slot.id, &value(&history, time), false);
            return Stored::NoSteps;
        }
        browser::hold_table(&slot.id, &value(&history, slot.time), true);
        Stored::Nothing
    }
}
