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
    pub fn with_room_for(count: usize) -> Self {
        Self { taken: HashMap::with_capacity(count) }
    }

    /// The name, and a notice if it had to change.
    pub fn unique(&mut self, name: &str) -> (String, Option<Problem>) {
        let own = self.numbered(name);
        let message =
            || format!("This name is used twice, so this one is called {}.", quoted(&own));
        let notice = (own != name).then(|| Problem::notice(message()));
        (own, notice)
    }

    pub fn numbered(&mut self, name: &str) -> String {
        let Some(&(mut number)) = self.taken.get(name) else {
            self.taken.insert(name.to_owned(), 1);
            return name.to_owned();
        };
        loop {
            number += 1;
            let numbered = format!("{name} ({number})");
            if let Entry::Vacant(free) = self.taken.entry(numbered.clone()) {
                free.insert(1);
                self.taken.get_mut(name).into_iter().for_each(|last| *last = number);
                return numbered;
            }
        }
    }
}
