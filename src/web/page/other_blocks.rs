//! The offer to put an open log's model on other blocks, from a file or from a node.

use super::address::Address;
use super::browser;
use super::draft::Draft;
use super::files::{Files, take_picked};
use super::share::link_advice;
use gasdim_report::FirstScreen;
use leptos::prelude::*;
use web_sys::Event;

#[component]
pub fn OtherBlocks(answer: Memo<FirstScreen>) -> impl IntoView {
    let files: Files = expect_context();
    let draft: Draft = expect_context();
    let address: Address = expect_context();
    let is_log = Memo::new(move |_| answer.with(|answer| answer.is_log));
    let model = move || {
        let layout = draft.layout.get_untracked()?;
        Some((layout.grid.title.clone(), layout.grid.with_rows("")))
    };
    let from_a_file = move |event: Event| {
        let picked = take_picked(&event_target(&event));
        if let Some((_, table)) = model().filter(|_| !picked.is_empty()) {
            files.open_under_model(picked, table);
        }
    };
    let from_a_node = move |_| {
        if !model().is_some_and(|(title, table)| browser::collect_for(&title, &table)) {
            draft.toast.tell("This browser cannot hand the model over. Collect a log, download it, and choose that file here.");
        }
    };
    view! {
        <Show when=move || is_log.get()>
            <details id="other-blocks">
                <summary>"Run this on other blocks"</summary>
                <p class="note">
                    "They get these formulas, sliders and rules, and open as a table of their own."
                </p>
                <p class="controls">
                    <label class="button">
                        "From a file"
                        <input type="file" multiple class="unseen" on:change=from_a_file />
                    </label>
                    <button on:click=from_a_node>"From a node"</button>
                </p>
                <p class="note">
                    {move || address.length.get().map(link_advice)} " " {gasdim_link::link_rule()}
                </p>
            </details>
        </Show>
    }
}
