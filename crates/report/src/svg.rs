//! Draws a chart with plotters.
//!
//! plotters' own axes and legends measure text through the DOM, with inline styles that the page's
//! Content-Security-Policy forbids. So text is placed here, from an estimate of its width.

use super::action::Action;
use super::chart::{Axis, Bar, Chart, ChartBody, Ink, Mark, Series, Tip, TornadoRow};
use super::figures::{clipped, wrapped};
use plotters::coord::{CoordTranslate, Shift, cartesian::Cartesian2d, types::RangedCoordf64};
use plotters::element::{DashedPathElement, Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::cell::RefCell;

// The style sheet swaps these for their dark twins by value. The two inks are Okabe and Ito's blue and
// vermilion, which stay apart under colour blindness.
const TEXT: RGBColor = RGBColor(0x1c, 0x25, 0x30);
const QUIET: RGBColor = RGBColor(0x5a, 0x66, 0x73);
const RULE: RGBColor = RGBColor(0xe3, 0xe7, 0xec);
const MAIN: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const SECOND: RGBColor = RGBColor(0xd5, 0x5e, 0x00);

const FONT: &str = "system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif";
const SIZE: i32 = 13;
/// A generous average for the width of a character at that size, in tenths of a pixel.
const CHARACTER: i32 = 72;
const ROW: i32 = 26;
const LINE: i32 = 20;
/// Room for two lines of column names.
const HEAT_HEADER: i32 = 38;
/// A tornado chart has two thin bars for each row, under a legend.
const TORNADO_ROW: i32 = 34;
/// The largest image that forums show without shrinking it.
const FORUM_WIDTH: i32 = 690;
const FORUM_HEIGHT: i32 = 500;

/// A part of a drawing that answers to the pointer.
#[derive(Clone, PartialEq)]
pub struct Spot {
    /// Its top left and its bottom right corner.
    pub corners: [Pixel; 2],
    pub tip: Tip,
}

/// The chart alone, for a page that shows its title and note.
pub fn inline_svg(chart: &Chart, width: i32) -> (String, Vec<Spot>) {
    let width = width.clamp(260, 1100);
    let bottom = height(&chart.body, width);
    drawing(width, bottom, |pen| pen.body(&chart.body, 0, width, (0, bottom)))
}

/// The chart alone at a fixed width, for a paper that gives it a caption of its own.
pub fn bare_svg(chart: &Chart) -> String {
    inline_svg(chart, FORUM_WIDTH).0
}

/// The height of [`inline_svg`] at a usual width, for a page that has yet to measure its own.
pub fn usual_height(chart: &Chart) -> i32 {
    height(&chart.body, FORUM_WIDTH)
}

/// The chart on white, under its title and `subject`, and above its note and `source`.
pub fn standalone_svg(chart: &Chart, subject: &str, source: &str) -> String {
    const PAD: i32 = 18;
    const SMALL_LINE: i32 = 14;
    let width = FORUM_WIDTH - 2 * PAD;
    let title = wrapped(&chart.title, fitting(width) * 4 / 5);
    let small = |text: &str| wrapped(text, fitting(width) * 5 / 4);
    let foot = [small(&chart.note), small(&format!("{} Made with gasdim.", clipped(source, 300)))]
        .concat();
    let top = PAD + LINE * (title.len() + 1) as i32 + 4;
    let below = PAD / 2 + SMALL_LINE * foot.len() as i32 + PAD / 3;
    let squeeze = if matches!(chart.body, ChartBody::Plot { square: true, .. }) { 100 } else { 0 };
    let full = top + height(&chart.body, width) + below;
    let end = FORUM_HEIGHT.clamp(full - squeeze, full);
    let bottom = end - below + PAD / 2;
    let draw = |pen: &Pen| {
        pen.put(&Rectangle::new([(0, 0), (FORUM_WIDTH, end)], WHITE.filled()));
        for (line, at) in title.iter().zip(0..) {
            pen.sized_text(line, (PAD, PAD + 4 + LINE * at), HPos::Left, TEXT, 16);
        }
        pen.text(&fitted(subject, width), (PAD, top - LINE), HPos::Left, QUIET);
        pen.body(&chart.body, PAD, width, (top, end - below));
        for (line, at) in foot.iter().zip(0..) {
            pen.sized_text(line, (PAD, bottom + SMALL_LINE * at), HPos::Left, QUIET, 10);
        }
    };
    drawing(FORUM_WIDTH, end, draw).0
}

fn drawing(width: i32, height: i32, draw: impl FnOnce(&Pen)) -> (String, Vec<Spot>) {
    let (mut svg, spots) = (String::new(), RefCell::default());
    let size = (width as u32, height as u32);
    draw(&Pen(SVGBackend::with_string(&mut svg, size).into_drawing_area(), &spots));
    (svg, spots.into_inner())
}

fn height(body: &ChartBody, width: i32) -> i32 {
    match body {
        ChartBody::Bars(bars) => ROW * bars.len() as i32 + 4,
        ChartBody::Heat(_, rows) => HEAT_HEADER + ROW * rows.len() as i32 + 4,
        ChartBody::Tornado { rows, .. } => LINE + 6 + TORNADO_ROW * rows.len() as i32 + 4,
        ChartBody::Plot { series, square, .. } => {
            let plot = if *square { (width - 60).min(280) } else { 180 };
            LINE * (legend(series, width).last().map_or(0, |entry| entry.2 + 1) + 1) + plot + 56
        }
    }
}

/// About right for the widest common interface fonts, and generous for the others.
fn text_width(text: &str) -> i32 {
    let tenths = |c: char| match c {
        ' ' | 'f' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '-' | '\'' => 46,
        'r' | 't' | '(' | ')' => 54,
        'D' | 'G' | 'H' | 'N' | 'O' | 'Q' | 'U' => 102,
        'm' | 'w' | 'M' | 'W' | '%' | '×' | '<' | '>' | '=' | '+' | '@' => 120,
        'A'..='Z' => 92,
        '…' | '\u{2e80}'.. => 130,
        _ => 81,
    };
    text.chars().map(tenths).sum::<i32>() / 10
}

fn fitting(width: i32) -> usize {
    (10 * width / CHARACTER).max(1) as usize
}

fn fitted(text: &str, width: i32) -> String {
    let cuts =
        (1..=text.chars().count().min(2 * fitting(width))).rev().map(|most| clipped(text, most));
    cuts.into_iter().find(|cut| text_width(cut) <= width).unwrap_or_default()
}

/// Each named series with its place in the legend: across in pixels, and down in lines.
fn legend<'a>(series: &'a [Series], width: i32) -> Vec<(&'a Series, i32, i32)> {
    let (mut x, mut line) = (0, 0);
    let place = |series: &'a Series| {
        let own = text_width(&series.name) + 34;
        if x > 0 && x + own > width + 12 {
            (x, line) = (0, line + 1);
        }
        x += own;
        (series, x - own, line)
    };
    series.iter().filter(|series| !series.name.is_empty()).map(place).collect()
}

fn colour(ink: Ink) -> RGBColor {
    match ink {
        Ink::Main => MAIN,
        Ink::Second | Ink::Alarm => SECOND,
        Ink::Quiet => QUIET,
    }
}

type Pixel = (i32, i32);

struct Pen<'a>(DrawingArea<SVGBackend<'a>, Shift>, &'a RefCell<Vec<Spot>>);

impl<'a> Pen<'a> {
    fn put<E: Drawable<SVGBackend<'a>>>(&self, element: &E)
    where
        for<'e> &'e E: PointCollection<'e, Pixel>,
    {
        // Writing to a string cannot fail.
        let _ = self.0.draw(element);
    }

    fn spot(&self, corners: [Pixel; 2], tip: Tip) {
        self.1.borrow_mut().push(Spot { corners, tip });
    }

    fn text(&self, text: &str, at: Pixel, side: HPos, colour: RGBColor) {
        self.sized_text(text, at, side, colour, SIZE);
    }

    fn sized_text(&self, text: &str, at: Pixel, side: HPos, colour: RGBColor, size: i32) {
        // The SVG back end divides font sizes by 1.24.
        let font = FontDesc::new(FontFamily::Name(FONT), f64::from(size) * 1.24, FontStyle::Normal);
        let font = if size > SIZE { font.style(FontStyle::Bold) } else { font };
        let _ = self.0.draw_text(text, &font.color(&colour).pos(Pos::new(side, VPos::Center)), at);
    }

    fn body(&self, body: &ChartBody, left: i32, width: i32, (top, bottom): (i32, i32)) {
        match body {
            ChartBody::Bars(bars) => self.bars(bars, left, width, top),
            ChartBody::Heat(columns, rows) => self.heat(columns, rows, left, width, top),
            ChartBody::Tornado { centre, threshold, rows } => {
                self.tornado((*centre, *threshold), rows, left, width, top)
            }
            ChartBody::Plot { x, y, series, square } => {
                let bottom = bottom - 46;
                let top = self.legend(series, left, width, top);
                self.text(&fitted(&y.name, width), (left, top + 8), HPos::Left, QUIET);
                let start = left
                    + y.ticks.iter().map(|(_, label)| text_width(label)).max().unwrap_or(0)
                    + 12;
                let end = if *square {
                    (start + bottom - top + 60).min(left + width - 14)
                } else {
                    left + width - 14
                };
                self.plot(x, y, series, (start, top + LINE + 10), (end, bottom));
            }
        }
    }

    fn bars(&self, bars: &[Bar], left: i32, width: i32, top: i32) {
        let widest = |text: fn(&Bar) -> &str| {
            bars.iter().map(|bar| text_width(text(bar))).max().unwrap_or(0)
        };
        let names = widest(|bar| &bar.name).min(width * 9 / 20);
        let (start, end) = (left + names + 10, left + width - widest(|bar| &bar.label) - 14);
        for (bar, row) in bars.iter().zip(0..) {
            let y = top + ROW * row + ROW / 2;
            self.text(&fitted(&bar.name, names), (start - 10, y), HPos::Right, TEXT);
            self.put(&Rectangle::new([(start, y - 8), (end, y + 8)], RULE.filled()));
            if bar.length > 0.0 {
                let length = (f64::from(end - start) * bar.length).round().max(1.0) as i32;
                self.put(&Rectangle::new(
                    [(start, y - 8), (start + length, y + 8)],
                    colour(bar.ink).filled(),
                ));
            }
            self.text(&bar.label, (left + width - 2, y), HPos::Right, TEXT);
            let tip = (format!("{}: {}", bar.name, bar.label), bar.opens.clone());
            self.spot([(left, y - ROW / 2), (left + width, y + ROW / 2)], tip);
        }
    }

    fn tornado(
        &self,
        (centre, threshold): (f64, Option<f64>),
        rows: &[TornadoRow],
        left: i32,
        width: i32,
        top: i32,
    ) {
        const CHANGES: [(&str, RGBColor); 2] = [("halved", SECOND), ("doubled", MAIN)];
        let names = rows.iter().map(|row| text_width(&row.name)).max().unwrap_or(0).min(width / 3);
        let ends = || rows.iter().flat_map(|row| &row.ends);
        let marked = ends().map(|(gain, _)| *gain).chain([centre]).chain(threshold);
        let least = marked.clone().fold(centre, f64::min);
        let span = (marked.fold(centre, f64::max) - least).max(1e-9);
        // Each label stands beyond the end of its bar, so both sides keep room for one.
        let label_room = ends().map(|(_, label)| text_width(label)).max().unwrap_or(0) + 8;
        let start = left + names + 6 + label_room;
        let length = (left + width - label_room - start).max(1);
        let column = |gain: f64| start + (f64::from(length) * (gain - least) / span).round() as i32;

        let mut x = left;
        for (change, colour) in CHANGES {
            self.put(&Rectangle::new([(x, top + 3), (x + 16, top + 13)], colour.filled()));
            let name = format!("Capacity {change}");
            self.text(&name, (x + 22, top + 8), HPos::Left, TEXT);
            x += text_width(&name) + 30;
        }
        let top = top + LINE + 6;
        let bottom = top + TORNADO_ROW * rows.len() as i32;
        if let Some(threshold) = threshold {
            let line = vec![(column(threshold), top), (column(threshold), bottom)];
            self.mark(Mark::Dashes, Ink::Quiet, line);
        }
        for (row, at) in rows.iter().zip(0..) {
            let middle = top + TORNADO_ROW * at + TORNADO_ROW / 2;
            let rule = middle - TORNADO_ROW / 2;
            self.put(&PathElement::new(vec![(left, rule), (left + width, rule)], RULE));
            self.text(&fitted(&row.name, names), (left, middle), HPos::Left, TEXT);
            for (((gain, label), (change, colour)), y) in
                row.ends.iter().zip(CHANGES).zip([middle - 7, middle + 7])
            {
                self.put(&Rectangle::new(
                    [(column(centre), y - 5), (column(*gain), y + 5)],
                    colour.filled(),
                ));
                let (offset, side) =
                    if *gain < centre { (-4, HPos::Right) } else { (4, HPos::Left) };
                self.sized_text(label, (column(*gain) + offset, y), side, TEXT, SIZE - 1);
                let tip = (format!("{} {change}: {label}", row.name), Some(row.opens.clone()));
                self.spot([(left, y - 7), (left + width, y + 7)], tip);
            }
        }
        self.put(&PathElement::new(vec![(column(centre), top), (column(centre), bottom)], QUIET));
    }

    fn heat(
        &self,
        columns: &[String],
        rows: &[(String, Action, Vec<f64>)],
        left: i32,
        width: i32,
        top: i32,
    ) {
        let names =
            rows.iter().map(|row| text_width(&row.0)).max().unwrap_or(0).min(width * 3 / 10);
        let (start, count) = (left + names + 10, columns.len().max(1) as i32);
        let step = ((left + width - start) / count).min(120);
        // Names that are wider than their columns take turns on two lines, which doubles their room.
        let staggered = columns.iter().any(|name| text_width(name) > step - 4);
        for (name, column) in columns.iter().zip(0..) {
            let is_high = staggered && (count - column) % 2 == 0;
            let centre = start + step * column + step / 2;
            let room = if staggered { 2 * step - 10 } else { step };
            let name = fitted(name, room.min(left + width - centre + room / 2));
            let middle = centre.min(left + width - text_width(&name) / 2);
            self.text(&name, (middle, top + if is_high { 8 } else { 26 }), HPos::Center, QUIET);
            if is_high {
                self.put(&PathElement::new(
                    vec![(centre, top + 18), (centre, top + HEAT_HEADER)],
                    RULE,
                ));
            }
        }
        for ((name, opens, cells), row) in rows.iter().zip(0..) {
            let y = top + HEAT_HEADER + ROW * row;
            self.text(&fitted(name, names), (start - 10, y + ROW / 2), HPos::Right, TEXT);
            for (&cell, column) in cells.iter().zip(0..) {
                let corners = [
                    (start + step * column + 1, y + 1),
                    (start + step * (column + 1) - 1, y + ROW - 1),
                ];
                self.put(&Rectangle::new(corners, RULE.mix(0.5).filled()));
                self.put(&Rectangle::new(
                    corners,
                    MAIN.mix((cell * 55.0).round() / 100.0).filled(),
                ));
                let label = match (cell * 100.0).round() as i32 {
                    0 if cell > 0.0 => "<1%".to_owned(),
                    100 if cell < 1.0 => ">99%".to_owned(),
                    percent => format!("{percent}%"),
                };
                let tip = format!("{name}: {label} of {}", columns[column as usize]);
                self.spot(corners, (tip, Some(opens.clone())));
                if cell > 0.0 && step >= 38 {
                    self.text(&label, (corners[0].0 + step / 2, y + ROW / 2), HPos::Center, TEXT);
                }
            }
        }
    }

    /// Returns where the legend ends.
    fn legend(&self, series: &[Series], left: i32, width: i32, top: i32) -> i32 {
        let mut bottom = top;
        for (series, x, line) in legend(series, width) {
            let (x, y) = (left + x, top + LINE * line + 8);
            let sample = match series.mark {
                Mark::Area => {
                    vec![(x + 1, y - 5), (x + 16, y - 5), (x + 16, y + 5), (x + 1, y + 5)]
                }
                Mark::Dots => vec![(x + 9, y)],
                _ => vec![(x + 1, y), (x + 17, y)],
            };
            self.mark(
                if series.mark == Mark::DottedLine { Mark::Line } else { series.mark },
                series.ink,
                sample,
            );
            self.text(&series.name, (x + 23, y), HPos::Left, TEXT);
            bottom = y + LINE - 8;
        }
        bottom
    }

    fn plot(
        &self,
        x: &Axis,
        y: &Axis,
        series: &[Series],
        (left, top): Pixel,
        (right, bottom): Pixel,
    ) {
        let space = Cartesian2d::<RangedCoordf64, RangedCoordf64>::new(
            x.from..x.to,
            y.from..y.to,
            (left..right, bottom..top),
        );
        for (at, label) in &y.ticks {
            let row = space.translate(&(x.from, *at)).1;
            self.put(&PathElement::new(vec![(left, row), (right, row)], RULE));
            self.text(label, (left - 8, row), HPos::Right, QUIET);
        }
        let mut free_from = i32::MIN;
        for (at, label) in &x.ticks {
            let (column, half) = (space.translate(&(*at, y.from)).0, text_width(label) / 2);
            let middle = column.min(right + 12 - half).max(half);
            if middle - half >= free_from {
                self.put(&PathElement::new(vec![(column, bottom), (column, bottom + 4)], QUIET));
                self.text(label, (middle, bottom + 15), HPos::Center, QUIET);
                free_from = middle + half + 6;
            }
        }
        self.put(&PathElement::new(vec![(left, bottom), (right, bottom)], QUIET));
        self.text(
            &fitted(&x.name, right - left + 20),
            ((left + right) / 2, bottom + 35),
            HPos::Center,
            QUIET,
        );
        let mut taken: Vec<(Pixel, i32)> = Vec::new();
        for series in series {
            let pixels: Vec<Pixel> =
                series.points.iter().map(|point| space.translate(point)).collect();
            self.mark(series.mark, series.ink, pixels.clone());
            pixels.iter().zip(&series.tips).for_each(|(&at, tip)| self.spot([at, at], tip.clone()));
            for (label, (column, row)) in
                series.labels.iter().zip(pixels).filter(|(label, _)| !label.is_empty())
            {
                let (label, half) = (
                    fitted(label, (right - left) / 2),
                    text_width(label).min((right - left) / 2) / 2,
                );
                // A named dot lies off a rising diagonal, so its name goes on the side away from that.
                let is_below = (column - left) * (bottom - top) > (bottom - row) * (right - left);
                let (across, down) = match series.mark {
                    Mark::Dots if series.points.len() > 1 && is_below => (half, 14),
                    Mark::Dots if series.points.len() > 1 => (-half, -13),
                    _ => (10, -13),
                };
                let at = ((column + across).min(right + 12 - half).max(left + half), row + down);
                if taken.iter().all(|(other, reach)| {
                    (other.0 - at.0).abs() > reach + half || (other.1 - at.1).abs() > SIZE
                }) {
                    self.text(&label, at, HPos::Center, TEXT);
                    taken.push((at, half));
                }
            }
        }
    }

    fn mark(&self, mark: Mark, ink: Ink, mut pixels: Vec<Pixel>) {
        let colour = colour(ink);
        if matches!(mark, Mark::Dots | Mark::DottedLine) {
            let style = if mark == Mark::Dots && pixels.len() > 20 {
                colour.mix(0.65).filled()
            } else {
                colour.filled()
            };
            pixels.iter().for_each(|&pixel| self.put(&Circle::new(pixel, 4, style)));
        }
        match mark {
            Mark::Dots => {}
            Mark::Line | Mark::DottedLine => {
                self.put(&PathElement::new(pixels, colour.stroke_width(2)))
            }
            Mark::Dashes => self.put(&DashedPathElement::new(pixels, 5, 4, colour.stroke_width(1))),
            Mark::Area => {
                self.put(&Polygon::new(
                    pixels.clone(),
                    colour.mix(if ink == Ink::Quiet { 0.1 } else { 0.3 }),
                ));
                pixels.extend(pixels.first().copied());
                self.put(&PathElement::new(pixels, colour.stroke_width(1)));
            }
        }
    }
}
