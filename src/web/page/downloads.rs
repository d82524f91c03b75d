//! Saves a chart as a PNG or an SVG, and a grid as LaTeX too.

use super::browser;
use super::menu::Menu;
use super::shown::Shown;
use super::toast::Toast;
use gasdim_report::{Chart, ChartBody, SourceNotes, bare_svg, chart_as_latex, standalone_svg};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

#[derive(Clone, Copy, PartialEq)]
enum PictureFormat {
    Png,
    Svg,
    /// An SVG without the title and the source.
    BareSvg,
}

/// The menu that saves a chart as a picture.
#[component]
pub fn ChartDownloads(chart: Memo<Option<Chart>>) -> impl IntoView {
    let shown: Shown = expect_context();
    let toast: Toast = expect_context();
    let save = move |format| {
        if let Some(chart) = chart.get_untracked() {
            download(&chart, &shown.source(), format, toast);
        }
    };
    let name = Signal::derive(move || {
        chart.with(|chart| Some(format!("Save: {}", chart.as_ref()?.title)))
    });
    let latex = move || chart.with(|chart| chart_as_latex(chart.as_ref()?));
    let save_latex = move |_| {
        if let Some((chart, latex)) = chart.get_untracked().zip(untrack(latex)) {
            browser::download_latex(&shown.source().title, &chart.title, &latex);
        }
    };
    view! {
        <Menu label="Save" name class="quiet" is_disabled=shown.is_outdated()>
            <button on:click=move |_| save(PictureFormat::Png)>"PNG, for a forum"</button>
            <button on:click=move |_| save(PictureFormat::Svg)>"SVG, with title and source"</button>
            <button on:click=move |_| save(PictureFormat::BareSvg)>"Bare SVG, for a paper"</button>
            <button hidden=move || latex().is_none() on:click=save_latex>
                "LaTeX"
            </button>
        </Menu>
    }
}

fn download(chart: &Chart, source: &SourceNotes, format: PictureFormat, toast: Toast) {
    let extension = match format {
        PictureFormat::Png => "png",
        PictureFormat::Svg => "svg",
        PictureFormat::BareSvg => "bare.svg",
    };
    let name = browser::file_name(&source.title, &chart.title, extension);
    let svg = if format == PictureFormat::BareSvg {
        bare_svg(chart)
    } else if matches!(chart.body, ChartBody::Game(..)) {
        // It shows its own data, so it needs no word on whose that is.
        standalone_svg(chart, &source.title, &source.credit())
    } else {
        standalone_svg(chart, &source.subject(), &source.credit())
    };
    if format != PictureFormat::Png {
        return browser::download(&name, "image/svg+xml", &svg);
    }
    let report = move |done: JsValue| {
        if done.is_falsy() {
            toast.tell("This browser could not make the PNG. The SVG holds the same chart.");
        }
    };
    browser::download_png(&name, &svg, browser::callback(report));
}
