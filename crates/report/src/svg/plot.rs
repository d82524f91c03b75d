//! Draws a plot. From the top, it has a legend, the name of the y axis, the series between their
//! axes, and the name of the x axis.

use super::pen::{FONT_SIZE, LINE_HEIGHT, Pen, Pixel, QUIET, RULE, TEXT, Viewport, colour_of};
use super::text_size::{fitted, fitted_apart, text_width, widest};
use crate::chart::{Axis, Mark, Series};
use plotters::coord::{CoordTranslate, cartesian::Cartesian2d, types::RangedCoordf64};
use plotters::style::text_anchor::HPos;

/// The height of the area between the axes. That of a square plot follows its width.
const AREA_HEIGHT: i32 = 180;
/// Lines that are named at their ends need more room, and each name this much.
const NAMED_AREA_HEIGHT: i32 = 240;
const NAME_HEIGHT: i32 = FONT_SIZE + 3;
const MAX_SQUARE_AREA_HEIGHT: i32 = 280;
/// The space between the name of the y axis and the area.
const TOP_GAP: i32 = 10;
/// The space under the area, for the ticks and the name of the x axis.
const X_AXIS_HEIGHT: i32 = 46;
const RIGHT_MARGIN: i32 = 14;
/// How far text may reach beyond a right edge.
const OVERHANG: i32 = 12;
/// The space between a point and its label.
const LABEL_GAP: i32 = 3;
/// At how many places a line is tested against a label, at most.
const MAX_STEPS: i32 = 200;
/// What a legend's entry takes beside its name: a sample of its mark, and gaps.
const LEGEND_SAMPLE_WIDTH: i32 = 34;

/// Turns a point of a series into a pixel.
type Projection = Cartesian2d<RangedCoordf64, RangedCoordf64>;

pub(super) fn height(series: &[Series], is_square: bool, width: i32) -> i32 {
    let legend_lines =
        lay_out_legend(series, is_square, width).last().map_or(0, |entry| entry.line + 1);
    let area = match named_lines(series).count() as i32 {
        _ if is_square => (width - 60).min(MAX_SQUARE_AREA_HEIGHT),
        0 => AREA_HEIGHT,
        count => NAMED_AREA_HEIGHT.max(NAME_HEIGHT * count),
    };
    LINE_HEIGHT * (legend_lines + 1) + TOP_GAP + area + X_AXIS_HEIGHT
}

pub(super) fn draw(
    pen: &Pen,
    x: &Axis,
    y: &Axis,
    series: &[Series],
    is_square: bool,
    viewport: Viewport,
) {
    let legend_bottom = draw_legend(pen, series, is_square, viewport);
    pen.text(
        &fitted(&y.name, viewport.width),
        (viewport.left, legend_bottom + 8),
        HPos::Left,
        QUIET,
    );

    let top = legend_bottom + LINE_HEIGHT + TOP_GAP;
    let bottom = viewport.bottom - X_AXIS_HEIGHT;
    let left = viewport.left + widest(y.ticks.iter().map(|(_, label)| label)) + 12;
    let name_width = widest(named_lines(series).map(|line| &line.name)).min(viewport.width * 2 / 5);
    let mut right = viewport.right() - RIGHT_MARGIN - name_width;
    if is_square {
        right = right.min(left + bottom - top);
    }
    let area = Viewport { left, top, width: right - left, bottom };
    let projection = Projection::new(x.from..x.to, y.from..y.to, (left..right, bottom..top));

    for (value, label) in &y.ticks {
        let (_, row) = projection.translate(&(x.from, *value));
        pen.line((left, row), (right, row), RULE);
        pen.text(label, (left - 8, row), HPos::Right, QUIET);
    }
    draw_x_axis(pen, x, y, &projection, area, viewport.right());
    draw_series(pen, series, &projection, area);
    draw_names(pen, series, &projection, area, name_width);
}

fn named_lines(series: &[Series]) -> impl Iterator<Item = &Series> {
    series.iter().filter(|series| series.mark == Mark::NamedLine && !series.points.is_empty())
}

/// Each name stands as near to its line's end as the others allow, with a stroke that leads there.
fn draw_names(pen: &Pen, series: &[Series], projection: &Projection, area: Viewport, width: i32) {
    let end = |line: &Series| projection.translate(&line.points[line.points.len() - 1]);
    let mut lines: Vec<&Series> = named_lines(series).collect();
    gasdim_model::sort_by(&mut lines, |a, b| end(a).1.cmp(&end(b).1));
    let names = fitted_apart(&lines.iter().map(|line| &line.name).collect::<Vec<_>>(), width);
    let mut first_free_row = area.top;
    for (index, (line, name)) in lines.iter().zip(&names).enumerate() {
        let last_row = area.bottom - NAME_HEIGHT * (lines.len() - 1 - index) as i32;
        let row = end(line).1.max(first_free_row).min(last_row);
        first_free_row = row + NAME_HEIGHT;
        pen.line(end(line), (area.right() + RIGHT_MARGIN - 5, row), QUIET);
        pen.text(name, (area.right() + RIGHT_MARGIN - 2, row), HPos::Left, colour_of(line.ink));
    }
}

struct LegendEntry<'a> {
    series: &'a Series,
    /// How many pixels from the legend's left edge the entry starts.
    offset: i32,
    line: i32,
}

/// Places each series that has a name, and starts a new line when one is full. A square plot is
/// narrow, so there each has a line.
fn lay_out_legend(series: &[Series], is_square: bool, width: i32) -> Vec<LegendEntry<'_>> {
    let mut entries = Vec::new();
    let mut offset = 0;
    let mut line = 0;
    for series in
        series.iter().filter(|series| !series.name.is_empty() && series.mark != Mark::NamedLine)
    {
        let entry_width = text_width(&series.name) + LEGEND_SAMPLE_WIDTH;
        if offset > 0 && (is_square || offset + entry_width > width + OVERHANG) {
            offset = 0;
            line += 1;
        }
        entries.push(LegendEntry { series, offset, line });
        offset += entry_width;
    }
    entries
}

/// Returns where the legend ends.
fn draw_legend(pen: &Pen, series: &[Series], is_square: bool, viewport: Viewport) -> i32 {
    let mut bottom = viewport.top;
    for LegendEntry { series, offset, line } in lay_out_legend(series, is_square, viewport.width) {
        let x = viewport.left + offset;
        let y = viewport.top + LINE_HEIGHT * line + 8;
        let sample = match series.mark {
            Mark::Area => vec![(x + 1, y - 5), (x + 16, y - 5), (x + 16, y + 5), (x + 1, y + 5)],
            Mark::Dots => vec![(x + 9, y)],
            _ => vec![(x + 1, y), (x + 17, y)],
        };
        let mark = if series.mark == Mark::DottedLine { Mark::Line } else { series.mark };
        pen.mark(mark, series.ink, sample);
        pen.text(&series.name, (x + 23, y), HPos::Left, TEXT);
        bottom = viewport.top + LINE_HEIGHT * (line + 1);
    }
    bottom
}

/// A tick is left out if its label would touch the one before it. The chart ends at `room`.
fn draw_x_axis(pen: &Pen, x: &Axis, y: &Axis, projection: &Projection, area: Viewport, room: i32) {
    let mut first_free_column = i32::MIN;
    for (value, label) in &x.ticks {
        let (column, _) = projection.translate(&(*value, y.from));
        let half_width = text_width(label) / 2;
        let middle = column.min(area.right() + OVERHANG - half_width).max(half_width);
        if middle - half_width >= first_free_column {
            pen.line((column, area.bottom), (column, area.bottom + 4), QUIET);
            pen.text(label, (middle, area.bottom + 15), HPos::Center, QUIET);
            first_free_column = middle + half_width + 6;
        }
    }
    pen.line((area.left, area.bottom), (area.right(), area.bottom), QUIET);
    // A long name may reach under whatever stands to the right of the area.
    let name = fitted(&x.name, room - area.left + OVERHANG);
    let middle = ((area.left + area.right()) / 2).max(area.left - OVERHANG + text_width(&name) / 2);
    pen.text(&name, (middle, area.bottom + 35), HPos::Center, QUIET);
}

/// A point's label is left out if every place beside it is taken, by a line or by an earlier label.
fn draw_series(pen: &Pen, series: &[Series], projection: &Projection, area: Viewport) {
    let pixels_of = |series: &Series| -> Vec<Pixel> {
        series.points.iter().map(|point| projection.translate(point)).collect()
    };
    let mut segments: Vec<[Pixel; 2]> = Vec::new();
    for series in series {
        let pixels = pixels_of(series);
        pen.mark(series.mark, series.ink, pixels.clone());
        for (&pixel, tip) in pixels.iter().zip(&series.tips) {
            pen.spot([pixel, pixel], tip.clone());
        }
        if series.mark != Mark::Dots {
            segments.extend(pixels.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }

    let max_label_width = area.width / 2;
    let mut drawn: Vec<LabelPlace> = Vec::new();
    for series in series {
        let labelled = pixels_of(series).into_iter().zip(&series.labels);
        for (pixel, label) in labelled.filter(|(_, label)| !label.is_empty()) {
            let half_width = text_width(label).min(max_label_width) / 2;
            let is_free = |place: &LabelPlace| {
                !drawn.iter().any(|other| other.overlaps(place))
                    && !segments.iter().any(|&segment| place.is_crossed_by(segment))
            };
            if let Some(place) = LabelPlace::around(pixel, half_width, area).find(is_free) {
                pen.text(&fitted(label, max_label_width), (place.x, place.y), HPos::Center, TEXT);
                drawn.push(place);
            }
        }
    }
}

/// The middle and the size of a point's label.
struct LabelPlace {
    x: i32,
    y: i32,
    half_width: i32,
}

impl LabelPlace {
    /// The places at the four corners of a point, as far as they are within the area.
    fn around((x, y): Pixel, half_width: i32, area: Viewport) -> impl Iterator<Item = Self> {
        let across = half_width + LABEL_GAP;
        let corners = [(across, -1), (-across, -1), (across, 1), (-across, 1)].into_iter();
        let places = corners.map(move |(across, down)| Self {
            x: (x + across).min(area.right() + OVERHANG - half_width).max(area.left + half_width),
            y: y + down * FONT_SIZE,
            half_width,
        });
        places.filter(move |place| place.y < area.bottom)
    }

    fn overlaps(&self, other: &Self) -> bool {
        (self.x - other.x).abs() <= self.half_width + other.half_width
            && (self.y - other.y).abs() <= FONT_SIZE
    }

    fn is_crossed_by(&self, [from, to]: [Pixel; 2]) -> bool {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).clamp(1, MAX_STEPS);
        (0..=steps).any(|step| {
            let along = |from: i32, to: i32| from + (to - from) * step / steps;
            (along(from.0, to.0) - self.x).abs() <= self.half_width
                && (along(from.1, to.1) - self.y).abs() <= FONT_SIZE / 2
        })
    }
}
