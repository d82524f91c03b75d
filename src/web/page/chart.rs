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
const REACH: i32 = 16;

fn nearest(spots: &[Spot], (x, y): (i32, i32)) -> Option<&Spot> {
    let distance = |spot: &&Spot| {
        let [(left, top), (right, bottom)] = spot.corners;
        (left - x).max(x - right).max(0).pow(2) + (top - y).max(y - bottom).max(0).pow(2)
    };
    spots.iter().filter(|spot| distance(spot) <= REACH * REACH).min_by_key(distance)
}

/// A chart, drawn at the width that it is given, with its downloads.
#[component]
pub fn ChartView(chart: Memo<Option<Chart>>) -> impl IntoView {
    let cursor: Cursor = expect_context();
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
    let drawing = Memo::new(move |_| {
        let draw = |chart: &Chart| inline_svg(chart, width.get());
        chart.with(|chart| chart.as_ref().filter(|_| width.get() > 0).map(draw).unwrap_or_default())
    });
    // Measuring takes a frame or two, and what is below must not jump after them.
    let room = move || {
        let height =
            chart.with(|chart| chart.as_ref().filter(|_| width.get() == 0).map_or(0, usual_height));
        format!("{height}px")
    };
    let pointer = RwSignal::new(None::<(i32, i32)>);
    let spot =
        Memo::new(move |_| drawing.with(|(_, spots)| nearest(spots, pointer.get()?).cloned()));
    let point = move |event: &MouseEvent| {
        let Some(corner) = frame.get_untracked().map(|frame| frame.get_bounding_client_rect())
        else {
            return;
        };
        pointer.set(Some((
            event.client_x() - corner.left() as i32,
            event.client_y() - corner.top() as i32,
        )));
    };
    // A finger cannot hover, so its first tap shows the tip and only its second opens the mark.
    let was_on = StoredValue::new(None);
    let clicked = move |event: MouseEvent| {
        point(&event);
        let opens = spot.get_untracked().filter(|own| was_on.get_value().as_ref() == Some(own));
        opens.and_then(|own| own.tip.1).into_iter().for_each(|action| act(cursor, action));
    };
    let tip = move || {
        let ((text, opens), (x, y)) = (spot.get()?.tip, pointer.get()?);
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
                    spot.with(|own| own.as_ref().is_some_and(|own| own.tip.1.is_some()))
                }
            >
                <div
                    class="chart"
                    role="img"
                    aria-label=text(|chart| &chart.description)
                    style:min-height=room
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
