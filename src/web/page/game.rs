//! The game's figure. On the page it is a table, whose names can wrap and whose columns can scroll.

use super::downloads::ChartDownloads;
use gasdim_report::{Chart, ChartBody, HeatCell};
use leptos::prelude::*;

#[component]
pub fn GameFigure(chart: Memo<Option<Chart>>) -> impl IntoView {
    let text = move |read: fn(&Chart) -> &String| {
        move || chart.with(|chart| chart.as_ref().map(read).cloned().unwrap_or_default())
    };
    let cell = |HeatCell { shade, label, tip: (tip, _) }| {
        let shade = format!("{}%", (100.0 * shade) as u32);
        view! {
            <td title=tip style=("--shade-of-cell", shade)>
                {label}
            </td>
        }
    };
    let row = move |(name, cells): (String, Vec<HeatCell>)| {
        view! {
            <tr>
                <th scope="row">{name}</th>
                {cells.into_iter().map(cell).collect_view()}
            </tr>
        }
    };
    let rows = move || {
        let ChartBody::Game(columns, rows) = chart.get()?.body else { return None };
        let head = |name: String| view! { <th scope="col">{name}</th> };
        Some(view! {
            <tr>
                <td />
                {columns.into_iter().map(head).collect_view()}
            </tr>
            {rows.into_iter().map(row).collect_view()}
        })
    };
    view! {
        <figure>
            <figcaption class="bar">
                <span class="caption">{text(|chart| &chart.title)}</span>
                <ChartDownloads chart />
            </figcaption>
            <div class="game" tabindex="0" role="group" aria-label=text(|chart| &chart.title)>
                <table>{rows}</table>
            </div>
            <p class="note">{text(|chart| &chart.note)}</p>
        </figure>
    }
}
