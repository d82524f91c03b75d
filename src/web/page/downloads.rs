use super::browser;
use super::menu::Menu;
use super::shown::Shown;
use super::toast::Toast;
use gasdim_report::{Chart, bare_svg, standalone_svg};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// The menu that saves a chart as a picture.
#[component]
pub fn ChartDownloads(chart: Memo<Option<Chart>>) -> impl IntoView {
    let (shown, toast): (Shown, Toast) = (expect_context(), expect_context());
    let download = move |extension: &str, is_bare: bool| {
        let (Some(chart), source) = (chart.get_untracked(), shown.source()) else { return };
        let name = browser::file_name(&source.title, &chart.title, extension);
        let svg = if is_bare {
            bare_svg(&chart)
        } else {
            standalone_svg(&chart, &source.subject(), &source.credit())
        };
        if extension != "png" {
            return browser::download(&name, "image/svg+xml", &svg);
        }
        let report = move |done: JsValue| {
            if done.is_falsy() {
                toast.tell("This browser could not make the PNG. The SVG holds the same chart.");
            }
        };
        browser::download_png(&name, &svg, browser::callback(report));
    };
    let name =
        Signal::derive(move || chart.with(|own| Some(format!("Save: {}", own.as_ref()?.title))));
    view! {
        <Menu label="Save" name class="quiet">
            <button on:click=move |_| download("png", false)>"PNG, for a forum"</button>
            <button on:click=move |_| download("svg", false)>"SVG, with title and source"</button>
            <button on:click=move |_| download("bare.svg", true)>"Bare SVG, for a paper"</button>
        </Menu>
    }
}
