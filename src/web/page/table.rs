//! A result table. The worker keeps its rows, and sends those in sight.

use super::browser;
use super::client::Engine;
use super::menu::Menu;
use super::shown::Shown;
use super::toast::Toast;
use gasdim_app::{Export, ask};
use gasdim_model::words::count_of;
use gasdim_report::{Cell, Query, TableHead, Window};
use leptos::html::{Div, Tbody};
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::Element;

/// A row's height in pixels, as in the style sheet.
const ROW_PIXELS: usize = 32;
/// Rows are asked for in steps of this many, so that a small scroll sends no request.
const ROWS_PER_STEP: usize = 8;
/// A table with more rows than this scrolls, and can be filtered.
const MAX_SHORT_ROWS: usize = 14;
/// A table with more columns than this is laid out only once it is near the screen.
const MAX_NARROW_COLUMNS: usize = 16;
/// How much of a long name's end is never cut.
const KEPT_END_CHARACTERS: usize = 13;

#[component]
pub fn TableView(head: Memo<TableHead>) -> impl IntoView {
    let shown: Shown = expect_context();
    let toast: Toast = expect_context();
    let engine: Engine = expect_context();
    let title = head.with_untracked(|head| head.title.clone());
    let stored_title = StoredValue::new(title.clone());
    let query = RwSignal::new(Query::default());
    let is_exact = RwSignal::new(false);
    let frame = NodeRef::<Div>::new();
    // The rows of the default query come with the table's head. All others must be asked for.
    let fetched = RwSignal::new(None::<Window>);
    Effect::new(move |_| {
        // Rows further down may change although the first ones stay the same.
        shown.elements.track();
        let query = query.get();
        if query == Query::default() {
            fetched.set(None);
            return;
        }
        engine.client().ask(ask::Rows { title: stored_title.get_value(), query }, move |reply| {
            if let Ok(window) = reply {
                fetched.try_set(Some(window));
            }
        });
    });
    let window = Memo::new(move |_| match fetched.get() {
        Some(window) if query.get() != Query::default() => window,
        _ => head.with(|head| head.top.clone()),
    });
    let columns = Memo::new(move |_| head.with(|head| head.columns.clone()));
    let count = Memo::new(move |_| head.with(|head| head.top.matching));
    let restart = move |change: &dyn Fn(&mut Query)| {
        if let Some(frame) = frame.get_untracked() {
            frame.set_scroll_top(0);
        }
        query.update(|query| {
            change(query);
            query.first = 0;
        });
    };
    let scrolled = move |event| {
        let top = event_target::<Element>(&event).scroll_top().max(0) as usize / ROW_PIXELS;
        let first = (top / ROWS_PER_STEP).saturating_sub(1) * ROWS_PER_STEP;
        query.maybe_update(|query| std::mem::replace(&mut query.first, first) != first);
    };
    let download =
        move |is_bare| download_csv(shown, engine, toast, stored_title.get_value(), is_bare);

    let header = move |(column, (name, numeric)): (usize, (String, bool))| {
        let falling = move || {
            query.with(|query| match query.sort {
                Some((sorted_by, falling)) if sorted_by == column => Some(falling),
                _ => None,
            })
        };
        // Numbers start with the largest and names with A; a third click restores the first order.
        let next_sort = move || match untrack(falling) {
            None => Some((column, numeric)),
            Some(falling) if falling == numeric => Some((column, !falling)),
            Some(_) => None,
        };
        view! {
            <th
                scope="col"
                class:number=numeric
                aria-sort=move || {
                    falling().map(|falling| if falling { "descending" } else { "ascending" })
                }
            >
                <button on:click=move |_| {
                    let sort = next_sort();
                    restart(&|query| query.sort = sort);
                }>{name}</button>
            </th>
        }
    };
    let body = NodeRef::<Tbody>::new();
    Effect::new(move |_| {
        if let Some(body) = body.get() {
            // Creating plain elements does not fail.
            let _ = window.with(|window| fill(&body, window, &columns.get(), is_exact.get()));
        }
    });
    let gap =
        move |rows: fn(&Window) -> usize| move || format!("{}px", window.with(rows) * ROW_PIXELS);
    let tally = move || match (window.with(|window| window.matching), count.get()) {
        (_, 0..=MAX_SHORT_ROWS) => String::new(),
        (matching, all) if matching == all => count_of(all, "row"),
        (matching, all) => format!("{matching} of {}", count_of(all, "row")),
    };
    view! {
        <div
            class="table"
            class:wide=move || { columns.with(Vec::len) > MAX_NARROW_COLUMNS }
            class:long=move || { count.get() > MAX_SHORT_ROWS }
            class:windowed=move || { count.get() > Window::ROWS }
        >
            <div class="bar">
                <span class="caption">{title.clone()} " " <small>{tally}</small></span>
                <input
                    type="search"
                    data-own-undo
                    placeholder="Filter"
                    aria-label=format!("Filter: {title}")
                    hidden=move || {
                        count.get() <= MAX_SHORT_ROWS && query.with(|query| query.filter.is_empty())
                    }
                    on:input=move |event| restart(
                        &|query| query.filter = event_target_value(&event),
                    )
                />
                <button
                    class="quiet"
                    aria-label=format!("Exact fractions: {title}")
                    aria-pressed=move || is_exact.get().to_string()
                    on:click=move |_| is_exact.update(|on| *on = !*on)
                >
                    "Exact"
                </button>
                <Menu
                    label="Save"
                    name=format!("Save table: {title}")
                    class="quiet"
                    is_disabled=shown.is_outdated()
                >
                    <button on:click=move |_| download(false)>"CSV, with title and source"</button>
                    <button on:click=move |_| download(true)>"Bare CSV"</button>
                    <button on:click=move |_| download_latex(
                        shown,
                        engine,
                        toast,
                        stored_title.get_value(),
                    )>"LaTeX"</button>
                </Menu>
            </div>
            <div
                class="frame"
                tabindex="0"
                role="group"
                aria-label=title.clone()
                node_ref=frame
                on:scroll=scrolled
            >
                <div
                    style:padding-top=gap(|window| window.first)
                    style:padding-bottom=gap(|window| {
                        window.matching - window.first - window.rows.len()
                    })
                >
                    <table
                        aria-label=title.clone()
                        aria-rowcount=move || window.with(|window| window.matching + 1)
                    >
                        <thead>
                            <tr aria-rowindex="1">
                                {move || {
                                    columns.get().into_iter().enumerate().map(header).collect_view()
                                }}
                            </tr>
                        </thead>
                        <tbody node_ref=body />
                    </table>
                </div>
            </div>
        </div>
    }
}

/// Saves all rows of the table with this title. A bare file has no title or source in it.
fn download_csv(shown: Shown, engine: Engine, toast: Toast, title: String, is_bare: bool) {
    let extension = if is_bare { "bare.csv" } else { "csv" };
    let name = browser::file_name(&shown.source().title, &title, extension);
    engine.client().export(Export::Csv { title, is_bare }, move |csv| match csv {
        Ok(csv) => browser::download_csv(&name, &csv),
        Err(why) => toast.tell(why),
    });
}

fn download_latex(shown: Shown, engine: Engine, toast: Toast, title: String) {
    engine.client().export(Export::Latex(title.clone()), move |latex| match latex {
        Ok(latex) => browser::download_latex(&shown.source().title, &title, &latex),
        Err(why) => toast.tell(why),
    });
}

/// Writes the rows straight into the DOM: a view for each of a thousand cells is several times
/// slower.
fn fill(
    body: &Element,
    window: &Window,
    columns: &[(String, bool)],
    is_exact: bool,
) -> Result<(), JsValue> {
    let document = document();
    let add = |parent: &Element, tag: &str| {
        document.create_element(tag).and_then(|child| parent.append_child(&child).map(|_| child))
    };
    body.set_text_content(None);
    for (cells, index) in window.rows.iter().zip(window.first..) {
        let row = add(body, "tr")?;
        // ARIA counts from 1, and the header is the first row.
        row.set_attribute("aria-rowindex", &(index + 2).to_string())?;
        for (Cell { text, exact, short }, (_, numeric)) in cells.iter().zip(columns) {
            let cell = add(&row, "td")?;
            let full = if exact.is_empty() { text } else { exact };
            if *numeric {
                cell.set_class_name("number");
            }
            if *short && !is_exact {
                add(&cell, "small")?.set_text_content(Some(&format!("{exact} ")));
            }
            cell.set_attribute("title", full)?;
            // Long names often start alike, so a narrow column cuts their middle and keeps their end.
            if let Some((end_start, _)) = text.char_indices().rev().nth(KEPT_END_CHARACTERS)
                && !numeric
                && window.matching > Window::ROWS
            {
                let name = add(&cell, "div")?;
                for part in [&text[..end_start], &text[end_start..]] {
                    add(&name, "span")?.set_text_content(Some(part));
                }
                continue;
            }
            cell.append_with_str_1(if is_exact { full } else { text })?;
        }
    }
    Ok(())
}
