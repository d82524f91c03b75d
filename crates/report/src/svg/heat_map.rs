//! Draws a heat map: a grid of cells, each shaded by a value from 0 to 1.

use super::pen::{BOTTOM_MARGIN, MAIN, Pen, QUIET, ROW_HEIGHT, RULE, SECOND, TEXT, Viewport};
use super::text_size::{fitted, fitted_apart, text_width, widest};
use crate::chart::HeatCell;
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

/// The header holds two lines of column names.
const HEADER_HEIGHT: i32 = 38;
/// The space between the grid and the names on its left.
const NAME_GAP: i32 = 10;
const MAX_CELL_WIDTH: i32 = 90;
/// A narrower cell has no space for its percentage, and shows it only as a tip.
const MIN_LABELLED_CELL_WIDTH: i32 = 38;
/// The opacity of a full cell, in percent. A darker one would hide its label.
const MAX_OPACITY: f64 = 55.0;

pub(super) fn height(row_count: usize) -> i32 {
    HEADER_HEIGHT + ROW_HEIGHT * row_count as i32 + BOTTOM_MARGIN
}

/// With `has_margins`, the last row and the last column get another colour.
pub(super) fn draw(
    pen: &Pen,
    columns: &[String],
    rows: &[(String, Vec<HeatCell>)],
    has_margins: bool,
    viewport: Viewport,
) {
    let name_width = widest(rows.iter().map(|(name, ..)| name)).min(viewport.width * 3 / 10);
    let grid_left = viewport.left + name_width + NAME_GAP;
    let column_count = columns.len().max(1) as i32;
    let cell_width = ((viewport.right() - grid_left) / column_count).min(MAX_CELL_WIDTH);
    draw_header(pen, columns, grid_left, cell_width, viewport);

    let names = fitted_apart(&rows.iter().map(|(name, ..)| name).collect::<Vec<_>>(), name_width);
    for ((_, cells), row) in rows.iter().zip(0..) {
        let top = viewport.top + HEADER_HEIGHT + ROW_HEIGHT * row;
        let middle = top + ROW_HEIGHT / 2;
        pen.text(&names[row as usize], (grid_left - NAME_GAP, middle), HPos::Right, TEXT);
        for (column, HeatCell { shade, label, tip }) in cells.iter().enumerate() {
            // A border of one pixel keeps the cells apart.
            let left = grid_left + cell_width * column as i32;
            let corners = [(left + 1, top + 1), (left + cell_width - 1, top + ROW_HEIGHT - 1)];
            let opacity = (shade * MAX_OPACITY).round() / 100.0;
            pen.rectangle(corners, RULE.mix(0.5).filled());
            let is_last = row as usize + 1 == rows.len() || column + 1 == cells.len();
            let colour = if has_margins && is_last { SECOND } else { MAIN };
            pen.rectangle(corners, colour.mix(opacity).filled());

            pen.spot(corners, tip.clone());
            if cell_width >= MIN_LABELLED_CELL_WIDTH && !label.is_empty() {
                pen.text(label, (left + 1 + cell_width / 2, middle), HPos::Center, TEXT);
            }
        }
    }
}

/// Names that are wider than their columns take turns on two lines, which doubles their space.
fn draw_header(pen: &Pen, columns: &[String], grid_left: i32, cell_width: i32, viewport: Viewport) {
    let is_staggered = columns.iter().any(|name| text_width(name) > cell_width - 4);
    let name_width = if is_staggered { 2 * cell_width - 10 } else { cell_width };
    let names = fitted_apart(&columns.iter().collect::<Vec<_>>(), name_width);
    for (name, column) in names.iter().zip(0..) {
        let centre = grid_left + cell_width * column + cell_width / 2;
        // A name near the right edge is cut and moved left, so that it stays in view.
        let name = fitted(name, name_width.min(viewport.right() - centre + name_width / 2));
        let x = centre.min(viewport.right() - text_width(&name) / 2);
        let is_on_upper_line = is_staggered && (columns.len() as i32 - column) % 2 == 0;
        if is_on_upper_line {
            pen.text(&name, (x, viewport.top + 8), HPos::Center, QUIET);
            pen.line((centre, viewport.top + 18), (centre, viewport.top + HEADER_HEIGHT), RULE);
        } else {
            pen.text(&name, (x, viewport.top + 26), HPos::Center, QUIET);
        }
    }
}
