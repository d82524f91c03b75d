//! An event with one listener, which keeps the page's parts from importing each other in a circle.

use leptos::prelude::*;
use std::rc::Rc;

type Listener<T> = Option<Rc<dyn Fn(T)>>;

/// Lets a part of the page announce something without knowing who listens.
pub struct Hook<T: 'static>(StoredValue<Listener<T>, LocalStorage>);

// A derived `Clone` or `Copy` would ask the same of `T`.
impl<T> Clone for Hook<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Hook<T> {}

impl<T> Hook<T> {
    pub fn new() -> Self {
        Self(StoredValue::new_local(None))
    }

    pub fn listen(self, listener: impl Fn(T) + 'static) {
        self.0.set_value(Some(Rc::new(listener)));
    }

    pub fn announce(self, event: T) {
        if let Some(listener) = self.0.get_value() {
            listener(event);
        }
    }
}
