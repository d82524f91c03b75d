//! A chart of a view. The report draws it as SVG, and this adds its tips and clicks.

use super::actions::act;
use super::browser;
use super::cursor::Cursor;
use super::downloads::ChartDownloads;
use gasdim_report::{Chart, Spot, inline_svg, usual_height};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::MouseEvent;

/// How many pixels the pointer may be from a mark.
const REACH_PIXELS: i32 = 16;

/// The mark that is nearest to the pointer, if any is within reach.
fn nearest(spots: &[Spot], (x, y): (i32, i32)) -> Option<&Spot> {
    let squared_distance = |spot: &&Spot| {
        let [(left, top), (right, bottom)] = spot.corners;
        (left - x).max(x - right).max(0).pow(2) + (top - y).max(y - bottom).max(0).pow(2)
    };
    spots
        .iter()
        .filter(|spot| squared_distance(spot) <= REACH_PIXELS * REACH_PIXELS)
        .min_by_key(squared_distance)
}

/// The width of an element in pixels, kept up to date. It is 0 until the element is measured.
fn measured_width(frame: NodeRef<Div>) -> RwSignal<i32> {
    let width = RwSignal::new(0);
    let stop_watching = StoredValue::new_local(None::<js_sys::Function>);
    frame.on_load(move |frame| {
        let resized = move |new: JsValue| {
            let new = new.as_f64().unwrap_or(0.0) as i32;
            width.try_maybe_update(|width| {
                let has_changed = std::mem::replace(width, new) != new;
                (has_changed, ())
            });
        };
        stop_watching.set_value(Some(browser::watch_width(&frame, browser::callback(resized))));
    });
    on_cleanup(move || {
        if let Some(stop) = stop_watching.try_get_value().flatten() {
            let _ = stop.call0(&JsValue::NULL);
        }
    });
    width
}

/// A chart, drawn at the width that it is given, with its downloads.
#[component]
pub fn ChartView(chart: Memo<Option<Chart>>) -> impl IntoView {
    let cursor: Cursor = expect_context();
    let frame = NodeRef::<Div>::new();
    let width = measured_width(frame);

    let text = move |read: fn(&Chart) -> &String| {
        move || chart.with(|chart| chart.as_ref().map(read).cloned().unwrap_or_default())
    };
    // plotters escapes every piece of text that it writes.
    let drawing = Memo::new(move |_| {
        chart.with(|chart| match chart {
            Some(chart) if width.get() > 0 => inline_svg(chart, width.get()),
            _ => Default::default(),
        })
    });
    // Measuring takes a frame or two, and what is below must not jump after them.
    let reserved_height = move || {
        let height = chart.with(|chart| match chart {
            Some(chart) if width.get() == 0 => usual_height(chart),
            _ => 0,
        });
        format!("{height}px")
    };
    let pointer = RwSignal::new(None::<(i32, i32)>);
    let spot =
        Memo::new(move |_| drawing.with(|(_, spots)| nearest(spots, pointer.get()?).cloned()));
    let point = move |event: &MouseEvent| {
        let Some(frame) = frame.get_untracked() else { return };
        let bounds = frame.get_bounding_client_rect();
        let x = event.client_x() - bounds.left() as i32;
        let y = event.client_y() - bounds.top() as i32;
        pointer.set(Some((x, y)));
    };
    // A finger cannot hover, so its first tap shows the tip and only its second opens the mark.
    let was_on = StoredValue::new(None);
    let clicked = move |event: MouseEvent| {
        point(&event);
        if let Some(spot) = spot.get_untracked()
            && was_on.get_value().as_ref() == Some(&spot)
            && let (_, Some(action)) = spot.tip
        {
            act(cursor, action);
        }
    };
    let tip = move || {
        let (text, opens) = spot.get()?.tip;
        let (x, y) = pointer.get()?;
        let across = format!("{}%", 100 * x.clamp(0, width.get()) / width.get().max(1));
        Some(view! {
            <div class="tip" role="tooltip" style=("--across", across) style:top=format!("{y}px")>
                {text}
                {opens.map(|_| view! { <small>"Click to open"</small> })}
            </div>
        })
    };
    view! {
        <figure>
            <figcaption class="bar">
                <span class="caption">{text(|chart| &chart.title)}</span>
                <ChartDownloads chart />
            </figcaption>
            <div
                class="plot"
                class:opens=move || {
                    spot.with(|spot| spot.as_ref().is_some_and(|spot| spot.tip.1.is_some()))
                }
            >
                <div
                    class="chart"
                    role="img"
                    aria-label=text(|chart| &chart.description)
                    style:min-height=reserved_height
                    node_ref=frame
                    inner_html=move || drawing.with(|(svg, _)| svg.clone())
                    on:pointerdown=move |_| was_on.set_value(spot.get_untracked())
                    on:mousemove=move |event| point(&event)
                    on:mouseleave=move |_| pointer.set(None)
                    on:click=clicked
                />
                {tip}
            </div>
            <p class="note">{text(|chart| &chart.note)}</p>
        </figure>
    }
}
