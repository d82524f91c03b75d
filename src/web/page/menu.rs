//! A drop-down menu.

use super::browser;
use leptos::html::Button;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, FocusEvent, KeyboardEvent, MouseEvent};

/// A button that opens a list of buttons. `name` says more than `label` where that is ambiguous.
#[component]
pub fn Menu(
    label: &'static str,
    #[prop(optional, into)] name: MaybeProp<String>,
    class: &'static str,
    #[prop(optional, into)] is_disabled: Signal<bool>,
    children: ChildrenFn,
) -> impl IntoView {
    let is_open = RwSignal::new(false);
    let opener = NodeRef::<Button>::new();
    let close = move || {
        // The item that was chosen must still be there when it hears of the click.
        browser::after(0, move || _ = is_open.try_set(false));
        if let Some(opener) = opener.get_untracked() {
            let _ = opener.focus();
        }
    };
    let clicked = move |event: MouseEvent| {
        if event_target::<Element>(&event).tag_name() == "BUTTON" {
            close();
        }
    };
    let key = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            close();
        }
    };
    let left = move |event: FocusEvent| {
        // A menu that is taken off the page loses the focus too.
        let menu = opener.try_get_untracked().flatten().and_then(|opener| opener.parent_element());
        // Safari gives a clicked button no focus, so there is then no target.
        if let Some((menu, target)) = menu.zip(event.related_target())
            && !menu.contains(target.dyn_ref())
        {
            is_open.set(false);
        }
    };
    let items = move || {
        view! {
            <div class="backdrop" on:click=move |_| is_open.set(false) />
            <div class="items" on:click=clicked>
                {children()}
            </div>
        }
    };
    view! {
        <div class="menu" on:keydown=key on:focusout=left>
            <button
                class=class
                disabled=is_disabled
                aria-label=move || name.get()
                aria-expanded=move || is_open.get().to_string()
                node_ref=opener
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            >
                {label}
            </button>
            {move || (is_open.get() && !is_disabled.get()).then(&items)}
        </div>
    }
}
