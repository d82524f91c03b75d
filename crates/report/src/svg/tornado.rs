//! Draws a tornado chart. Each row has two thin bars, which run from the gain at the given
//! capacities to the gain with one capacity halved, and with it doubled.

use super::pen::{
    BOTTOM_MARGIN, FONT_SIZE, LINE_HEIGHT, MAIN, Pen, QUIET, RULE, SECOND, TEXT, Viewport,
};
use super::text_size::{fitted_apart, text_width, widest};
use crate::chart::{Ink, Mark, TornadoRow};
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

/// The name and colour of each of a row's bars, in the order of [`TornadoRow::ends`].
const CHANGES: [(&str, RGBColor); 2] = [("halved", SECOND), ("doubled", MAIN)];
const LEGEND_HEIGHT: i32 = LINE_HEIGHT + 6;
const ROW_HEIGHT: i32 = 34;
/// How far the middle of each bar is from the middle of its row.
const BAR_OFFSET: i32 = 7;
const HALF_THICKNESS: i32 = 5;
/// The space between the end of a bar and its label.
const LABEL_GAP: i32 = 4;
/// The scale spans at least this much, so that equal gains do not divide by zero.
const MIN_SPAN: f64 = 1e-9;

pub(super) fn height(row_count: usize) -> i32 {
    LEGEND_HEIGHT + ROW_HEIGHT * row_count as i32 + BOTTOM_MARGIN
}

pub(super) fn draw(
    pen: &Pen,
    centre: f64,
    threshold: Option<f64>,
    rows: &[TornadoRow],
    viewport: Viewport,
) {
    let name_width = widest(rows.iter().map(|row| &row.name)).min(viewport.width / 3);
    let scale =
        GainScale::new(centre, threshold, rows, viewport.left + name_width + 6, viewport.right());
    let centre_x = scale.x_of(centre);
    let top = viewport.top + LEGEND_HEIGHT;
    let bottom = top + ROW_HEIGHT * rows.len() as i32;

    draw_legend(pen, viewport);
    if let Some(threshold) = threshold {
        let x = scale.x_of(threshold);
        pen.mark(Mark::Dashes, Ink::Quiet, vec![(x, top), (x, bottom)]);
    }
    let names = fitted_apart(&rows.iter().map(|row| &row.name).collect::<Vec<_>>(), name_width);
    for (row, index) in rows.iter().zip(0..) {
        let row_top = top + ROW_HEIGHT * index;
        let middle = row_top + ROW_HEIGHT / 2;
        pen.line((viewport.left, row_top), (viewport.right(), row_top), RULE);
        pen.text(&names[index as usize], (viewport.left, middle), HPos::Left, TEXT);

        for (bar, y) in [middle - BAR_OFFSET, middle + BAR_OFFSET].into_iter().enumerate() {
            let (gain, label) = &row.ends[bar];
            let (change, colour) = CHANGES[bar];
            let end_x = scale.x_of(*gain);
            let corners = [(centre_x, y - HALF_THICKNESS), (end_x, y + HALF_THICKNESS)];
            pen.rectangle(corners, colour.filled());
            if *gain < centre {
                pen.sized_text(label, (end_x - LABEL_GAP, y), HPos::Right, TEXT, FONT_SIZE - 1);
            } else {
                pen.sized_text(label, (end_x + LABEL_GAP, y), HPos::Left, TEXT, FONT_SIZE - 1);
            }
            let tip = (format!("{} {change}: {label}", row.name), Some(row.opens.clone()));
            pen.spot([(viewport.left, y - BAR_OFFSET), (viewport.right(), y + BAR_OFFSET)], tip);
        }
    }
    pen.line((centre_x, top), (centre_x, bottom), QUIET);
}

fn draw_legend(pen: &Pen, viewport: Viewport) {
    let mut x = viewport.left;
    for (change, colour) in CHANGES {
        pen.rectangle([(x, viewport.top + 3), (x + 16, viewport.top + 13)], colour.filled());
        let name = format!("Capacity {change}");
        pen.text(&name, (x + 22, viewport.top + 8), HPos::Left, TEXT);
        x += text_width(&name) + 30;
    }
}

/// Turns a gain into a position across the chart.
struct GainScale {
    least_gain: f64,
    span: f64,
    start: i32,
    length: i32,
}

impl GainScale {
    /// Fits every bar, its label and the threshold between `left` and `right`.
    fn new(
        centre: f64,
        threshold: Option<f64>,
        rows: &[TornadoRow],
        left: i32,
        right: i32,
    ) -> Self {
        let ends = rows.iter().flat_map(|row| &row.ends);
        let gains = ends.clone().map(|(gain, _)| *gain).chain(threshold);
        let least_gain = gains.clone().fold(centre, f64::min);
        let span = (gains.fold(centre, f64::max) - least_gain).max(MIN_SPAN);
        // Each label stands beyond the end of its bar, so both sides keep space for one.
        let label_width = widest(ends.map(|(_, label)| label)) + 2 * LABEL_GAP;
        let start = left + label_width;
        let length = (right - label_width - start).max(1);
        Self { least_gain, span, start, length }
    }

    fn x_of(&self, gain: f64) -> i32 {
        self.start + (f64::from(self.length) * (gain - self.least_gain) / self.span).round() as i32
    }
}
