use super::problem::Problem;
use crate::words::quoted;
use std::collections::HashMap;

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
        let Some(mut number) = self.taken.insert(name.to_owned(), 1) else {
            return (name.to_owned(), None);
        };
        loop {
            number += 1;
            let numbered = format!("{name} ({number})");
            if !self.taken.contains_key(&numbered) {
                self.taken.insert(name.to_owned(), number);
                self.taken.insert(numbered.clone(), 1);
                let message = format!(
                    "This name is used twice, so this one is called {}.",
                    quoted(&numbered)
                );
                return (numbered, Some(Problem::notice(message)));
            }
        }
    }
}
