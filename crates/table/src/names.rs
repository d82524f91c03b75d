//! Makes names unique, so that a name in a setting or a result means only one row or column.

use super::problem::Problem;
use gasdim_model::words::quoted;
use std::collections::hash_map::{Entry, HashMap};

/// Hands out names, numbering those that repeat.
#[derive(Default)]
pub struct Names {
    /// Each name that is taken, and the last number that was tried after it.
    taken: HashMap<String, usize>,
}

impl Names {
    pub fn with_capacity(count: usize) -> Self {
        Self { taken: HashMap::with_capacity(count) }
    }

    /// Returns a name as [`Self::numbered`] does, and a notice if it had to change.
    pub fn unique(&mut self, name: &str) -> (String, Option<Problem>) {
        let unique = self.numbered(name);
        if unique == name {
            return (unique, None);
        }
        let message =
            format!("This name is used twice, so this one is called {}.", quoted(&unique));
        (unique, Some(Problem::notice(message)))
    }

    /// Takes the name if it is free, and otherwise the next free one of `name (2)`, `name (3)`, …
    pub fn numbered(&mut self, name: &str) -> String {
        let Some(mut number) = self.taken.get(name).copied() else {
            self.taken.insert(name.to_owned(), 1);
            return name.to_owned();
        };
        loop {
            number += 1;
            let numbered = format!("{name} ({number})");
            if let Entry::Vacant(free) = self.taken.entry(numbered.clone()) {
                free.insert(1);
                if let Some(last_tried) = self.taken.get_mut(name) {
                    *last_tried = number;
                }
                return numbered;
            }
        }
    }
}
