//! Draws a chart as SVG, with plotters.
//!
//! This file frames a chart for the page, a paper or a forum. Each kind of chart has a file that
//! says how high it is and draws it. All lengths are in pixels.
//!
//! The axes and legends of plotters measure text through the DOM, with inline styles that the
//! page's Content-Security-Policy forbids. So text is placed here, from an estimate of its width.

mod bars;
mod heat_map;
mod pen;
mod plot;
mod text_size;

pub use pen::Spot;

use crate::chart::{Chart, ChartBody};
use crate::figures::{clipped, wrapped};
use pen::{LINE_HEIGHT, Pen, QUIET, TEXT, Viewport, drawing};
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, WHITE};
use text_size::{characters_in, fitted};

/// The largest image that forums show without shrinking it.
const FORUM_WIDTH: i32 = 690;
const FORUM_HEIGHT: i32 = 500;

/// On the page, a chart follows the width of its container between these two limits.
const MIN_INLINE_WIDTH: i32 = 260;
const MAX_INLINE_WIDTH: i32 = 1100;

/// The margin around a chart that stands alone.
const PADDING: i32 = 18;
const TITLE_FONT_SIZE: i32 = 16;
const FOOTER_FONT_SIZE: i32 = 10;
const FOOTER_LINE_HEIGHT: i32 = 14;
/// How many characters of the source the footer shows.
const MAX_SOURCE_LENGTH: usize = 300;
/// A square plot is tall, so it may lose this much height to fit a forum.
const MAX_SQUEEZE: i32 = 140;

/// Draws the chart alone, for a page that shows its title and note.
pub fn inline_svg(chart: &Chart, width: i32) -> (String, Vec<Spot>) {
    let width = width.clamp(MIN_INLINE_WIDTH, MAX_INLINE_WIDTH);
    let height = body_height(&chart.body, width);
    let viewport = Viewport { left: 0, top: 0, width, bottom: height };
    drawing(width, height, |pen| draw_body(pen, &chart.body, viewport))
}

/// Draws the chart alone, cropped to its drawing, for a paper that gives it a caption.
pub fn bare_svg(chart: &Chart) -> String {
    let height = body_height(&chart.body, FORUM_WIDTH);
    let viewport = Viewport { left: 0, top: 0, width: FORUM_WIDTH, bottom: height };
    let draw = |pen: &Pen| draw_body(pen, &chart.body, viewport);
    // A first drawing shows how much of the width the chart takes.
    let mut width = FORUM_WIDTH;
    drawing(FORUM_WIDTH, height, |pen| {
        draw(pen);
        width = pen.right_edge();
    });
    let (svg, _) = drawing(width, height, draw);
    svg
}

/// The height of [`inline_svg`] at a usual width, for a page that has not yet measured its width.
pub fn usual_height(chart: &Chart) -> i32 {
    body_height(&chart.body, FORUM_WIDTH)
}

/// Draws the chart on white, under its title and `subject`, and above its note and `source`.
pub fn standalone_svg(chart: &Chart, subject: &str, source: &str) -> String {
    let width = FORUM_WIDTH - 2 * PADDING;
    // A line holds fewer of the title's large letters, and more of the footer's small ones.
    let title = wrapped(&chart.title, characters_in(width) * 4 / 5);
    let footer_length = characters_in(width) * 5 / 4;
    let credit = format!("{} Made with gasdim.", clipped(source, MAX_SOURCE_LENGTH));
    let mut footer = wrapped(&chart.note, footer_length);
    footer.extend(wrapped(&credit, footer_length));

    let header_height = PADDING + LINE_HEIGHT * (title.len() + 1) as i32 + 4;
    let footer_height = PADDING / 2 + FOOTER_LINE_HEIGHT * footer.len() as i32 + PADDING / 3;
    let natural_height = header_height + body_height(&chart.body, width) + footer_height;
    let is_square = matches!(chart.body, ChartBody::Plot { square: true, .. });
    let least_height = if is_square { natural_height - MAX_SQUEEZE } else { natural_height };
    let height = FORUM_HEIGHT.clamp(least_height, natural_height);
    let viewport =
        Viewport { left: PADDING, top: header_height, width, bottom: height - footer_height };

    let (svg, _) = drawing(FORUM_WIDTH, height, |pen| {
        pen.rectangle([(0, 0), (FORUM_WIDTH, height)], WHITE.filled());
        for (line, index) in title.iter().zip(0..) {
            let y = PADDING + 4 + LINE_HEIGHT * index;
            pen.sized_text(line, (PADDING, y), HPos::Left, TEXT, TITLE_FONT_SIZE);
        }
        pen.text(&fitted(subject, width), (PADDING, viewport.top - LINE_HEIGHT), HPos::Left, QUIET);
        draw_body(pen, &chart.body, viewport);
        for (line, index) in footer.iter().zip(0..) {
            let y = viewport.bottom + PADDING / 2 + FOOTER_LINE_HEIGHT * index;
            pen.sized_text(line, (PADDING, y), HPos::Left, QUIET, FOOTER_FONT_SIZE);
        }
    });
    svg
}

fn body_height(body: &ChartBody, width: i32) -> i32 {
    match body {
        ChartBody::Bars(bars) => bars::height(bars),
        ChartBody::Heat(_, rows) | ChartBody::Game(_, rows) => heat_map::height(rows.len()),
        ChartBody::Plot { series, square, .. } => plot::height(series, *square, width),
    }
}

fn draw_body(pen: &Pen, body: &ChartBody, viewport: Viewport) {
    match body {
        ChartBody::Bars(bars) => bars::draw(pen, bars, viewport),
        ChartBody::Heat(columns, rows) => heat_map::draw(pen, columns, rows, false, viewport),
        ChartBody::Game(columns, rows) => heat_map::draw(pen, columns, rows, true, viewport),
        ChartBody::Plot { x, y, series, square } => {
            plot::draw(pen, x, y, series, *square, viewport)
        }
    }
}
