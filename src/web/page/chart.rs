use super::browser;
use super::shown::Shown;
use super::toast::Toast;
use crate::report::{Chart, inline_svg, standalone_svg, usual_height};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// A chart, drawn at the width that it is given, with its downloads.
#[component]
pub fn ChartView(chart: Memo<Option<Chart>>) -> impl IntoView {
    let shown: Shown = expect_context();
    let toast: Toast = expect_context();
    let frame = NodeRef::<Div>::new();
    let width = RwSignal::new(0);
    let stop = StoredValue::new_local(None::<js_sys::Function>);
    frame.on_load(move |frame| {
        let resized = move |new: JsValue| {
            let new = new.as_f64().unwrap_or(0.0) as i32;
            width.try_maybe_update(|width| (std::mem::replace(width, new) != new, ()));
        };
        stop.set_value(Some(browser::watch_width(&frame, browser::callback(resized))));
    });
    on_cleanup(move || _ = stop.try_get_value().flatten().map(|stop| stop.call0(&JsValue::NULL)));

    let text = move |read: fn(&Chart) -> &String| {
        move || chart.with(|chart| chart.as_ref().map(read).cloned().unwrap_or_default())
    };
    // plotters escapes every piece of text that it writes.
    let svg = move || {
        chart.with(|chart| {
            chart
                .as_ref()
                .filter(|_| width.get() > 0)
                .map(|chart| inline_svg(chart, width.get()))
                .unwrap_or_default()
        })
    };
    // Measuring takes a frame or two, and what is below must not jump after them.
    let room = move || {
        let height =
            chart.with(|chart| chart.as_ref().filter(|_| width.get() == 0).map_or(0, usual_height));
        format!("{height}px")
    };
    let download = move |extension: &'static str| {
        let Some(chart) = chart.get_untracked() else { return };
        let subject = shown
            .answer
            .with_untracked(|answer| answer.as_ref().map(|answer| answer.title.clone()));
        let (name, svg) = (
            browser::file_name(&chart.title, extension),
            standalone_svg(&chart, &subject.unwrap_or_default()),
        );
        if extension == "svg" {
            return browser::download(&name, "image/svg+xml", &svg);
        }
        let report = move |done: JsValue| {
            if done.is_falsy() {
                toast.tell("This browser could not make the PNG. The SVG holds the same chart.");
            }
        };
        browser::download_png(&name, &svg, browser::callback(report));
    };
    let button = move |extension: &'static str, label: &'static str| {
        let name = move || format!("Download as {label}: {}", text(|chart| &chart.title)());
        view! {
            <button class="quiet" aria-label=name on:click=move |_| download(extension)>
                {label}
            </button>
        }
    };
    view! {
        <figure>
            <figcaption class="bar">
                <span class="caption">{text(|chart| &chart.title)}</span>
                {button("svg", "SVG")}
                {button("png", "PNG")}
            </figcaption>
            <div
                class="chart"
                role="img"
                aria-label=text(|chart| &chart.description)
                style:min-height=room
                node_ref=frame
                inner_html=svg
            />
            <p class="note">{text(|chart| &chart.note)}</p>
        </figure>
    }
}
