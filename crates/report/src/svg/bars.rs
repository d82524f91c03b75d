//! Draws a bar chart. Each row has a name, a bar on a grey track, and a label.

use super::pen::{BOTTOM_MARGIN, Pen, QUIET, ROW_HEIGHT, RULE, TEXT, Viewport, colour_of};
use super::text_size::{fitted, fitted_apart, widest};
use crate::chart::Bar;
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

const HALF_THICKNESS: i32 = 8;
/// The space between the track and the names on its left.
const NAME_GAP: i32 = 10;
/// The space between the track and the labels on its right.
const LABEL_GAP: i32 = 14;

/// The height of the line under a bar that has a remark.
const REMARK_HEIGHT: i32 = 18;

pub(super) fn height(bars: &[Bar]) -> i32 {
    bars.iter().map(row_height).sum::<i32>() + BOTTOM_MARGIN
}

fn row_height(bar: &Bar) -> i32 {
    if bar.remark.is_empty() { ROW_HEIGHT } else { ROW_HEIGHT + REMARK_HEIGHT }
}

pub(super) fn draw(pen: &Pen, bars: &[Bar], viewport: Viewport) {
    // Long names are cut, so that they take under half of the width.
    let name_width = widest(bars.iter().map(|bar| &bar.name)).min(viewport.width * 9 / 20);
    let label_width = widest(bars.iter().map(|bar| &bar.label));
    let track_start = viewport.left + name_width + NAME_GAP;
    let track_end = viewport.right() - label_width - LABEL_GAP;

    let names = fitted_apart(&bars.iter().map(|bar| &bar.name).collect::<Vec<_>>(), name_width);
    let mut top = viewport.top;
    for (bar, name) in bars.iter().zip(&names) {
        let y = top + ROW_HEIGHT / 2;
        top += row_height(bar);
        let corners_to = |end| [(track_start, y - HALF_THICKNESS), (end, y + HALF_THICKNESS)];
        pen.text(name, (track_start - NAME_GAP, y), HPos::Right, TEXT);
        pen.rectangle(corners_to(track_end), RULE.filled());
        if bar.length > 0.0 {
            // Even a tiny bar gets one pixel, so that it does not look like zero.
            let length = (f64::from(track_end - track_start) * bar.length).round().max(1.0) as i32;
            pen.rectangle(corners_to(track_start + length), colour_of(bar.ink).filled());
        }
        pen.text(&bar.label, (viewport.right() - 2, y), HPos::Right, TEXT);
        if !bar.remark.is_empty() {
            let remark = fitted(&bar.remark, viewport.right() - track_start);
            pen.text(&remark, (track_start, y + REMARK_HEIGHT), HPos::Left, QUIET);
        }
        let tip = (format!("{}: {}", bar.name, bar.reading()), bar.opens.clone());
        pen.spot(
            [(viewport.left, y - ROW_HEIGHT / 2), (viewport.right(), y + ROW_HEIGHT / 2)],
            tip,
        );
    }
}
