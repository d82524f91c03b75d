//! A result table. The worker keeps its rows, and sends those in sight.

use super::browser;
use super::client::Engine;
use super::menu::Menu;
use super::shown::Shown;
use super::toast::Toast;
use gasdim_app::{Export, Reply, Request};
use gasdim_model::words::count_of;
use gasdim_report::{Cell, Query, TableHead, Window};
use leptos::html::{Div, Tbody};
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::Element;

/// A row's height in pixels, as in the style sheet.
const ROW: usize = 32;
/// Rows are asked for in steps of this many.
const STEP: usize = 8;
/// A table with more rows than this scrolls, and can be filtered.
const SHORT: usize = 14;
/// A table with more columns than this is laid out only once it is near the screen.
const WIDE: usize = 16;

#[component]
pub fn TableView(head: Memo<TableHead>) -> impl IntoView {
    let shown: Shown = expect_context();
    let toast: Toast = expect_context();
    let engine: Engine = expect_context();
    let title = head.with_untracked(|head| head.title.clone());
    let stored_title = StoredValue::new(title.clone());
    let (query, is_exact, frame) =
        (RwSignal::new(Query::default()), RwSignal::new(false), NodeRef::<Div>::new());
    let fetched = RwSignal::new(None::<Window>);
    Effect::new(move |_| {
        // Rows further down may change although the first ones stay the same.
        shown.elements.track();
        match query.get() {
            query if query == Query::default() => fetched.set(None),
            query => {
                engine.client().ask(Request::Rows(stored_title.get_value(), query), move |reply| {
                    if let Reply::Rows(window) = reply {
                        fetched.try_set(Some(window));
                    }
                })
            }
        }
    });
    let window = Memo::new(move |_| {
        fetched
            .get()
            .filter(|_| query.get() != Query::default())
            .unwrap_or_else(|| head.with(|head| head.top.clone()))
    });
    let columns = Memo::new(move |_| head.with(|head| head.columns.clone()));
    let count = Memo::new(move |_| head.with(|head| head.top.matching));
    let restart = move |change: &dyn Fn(&mut Query)| {
        frame.get_untracked().iter().for_each(|frame| frame.set_scroll_top(0));
        query.update(|query| {
            change(query);
            query.first = 0;
        });
    };
    let scrolled = move |event| {
        let top = event_target::<Element>(&event).scroll_top().max(0) as usize / ROW;
        let first = (top / STEP).saturating_sub(1) * STEP;
        query.maybe_update(|query| std::mem::replace(&mut query.first, first) != first);
    };
    let download = move |is_bare: bool| {
        let title = stored_title.get_value();
        let name = browser::file_name(
            &shown.source().title,
            &title,
            if is_bare { "bare.csv" } else { "csv" },
        );
        engine.client().export(Export::Csv { title, is_bare }, move |csv| match csv {
            // The byte-order mark tells Excel that the names are UTF-8.
            Ok(csv) => browser::download(
                &name,
                "text/csv",
                &if csv.is_ascii() { csv } else { format!("\u{feff}{csv}") },
            ),
            Err(why) => toast.tell(why),
        });
    };

    let header = move |(at, (name, numeric)): (usize, (String, bool))| {
        let falling = move || {
            query.with(|query| {
                query.sort.filter(|(column, _)| *column == at).map(|(_, falling)| falling)
            })
        };
        // Numbers start with the largest and names with A; a third click restores the first order.
        let next = move || {
            untrack(falling).map_or(Some((at, numeric)), |falling| {
                (falling == numeric).then_some((at, !falling))
            })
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
                    let sort = next();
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
    let gap = move |rows: fn(&Window) -> usize| move || format!("{}px", window.with(rows) * ROW);
    let tally = move || match (window.with(|window| window.matching), count.get()) {
        (_, 0..=SHORT) => String::new(),
        (matching, all) if matching == all => count_of(all, "row"),
        (matching, all) => format!("{matching} of {}", count_of(all, "row")),
    };
    view! {
        <div
            class="table"
            class:wide=move || { columns.with(Vec::len) > WIDE }
            class:long=move || { count.get() > SHORT }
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
                        count.get() <= SHORT && query.with(|query| query.filter.is_empty())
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
                <Menu label="Save" name=format!("Save table: {title}") class="quiet">
                    <button on:click=move |_| download(false)>"CSV, with title and source"</button>
                    <button on:click=move |_| download(true)>"Bare CSV"</button>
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

/// Writes the rows straight into the DOM: a view for each of a thousand cells is several times slower.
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
    for (cells, at) in window.rows.iter().zip(window.first..) {
        let row = add(body, "tr")?;
        row.set_attribute("aria-rowindex", &(at + 2).to_string())?;
        for (Cell { text, exact, short }, (_, numeric)) in cells.iter().zip(columns) {
            let (cell, full) = (add(&row, "td")?, if exact.is_empty() { text } else { exact });
            if *numeric {
                cell.set_class_name("number");
            }
            if *short && !is_exact {
                add(&cell, "small")?.set_text_content(Some(&format!("{exact} ")));
            }
            cell.set_attribute("title", full)?;
            cell.append_with_str_1(if is_exact { full } else { text })?;
        }
    }
    Ok(())
}
