//! The colours, shapes and text that every kind of chart is drawn with.

use super::text_size::text_width;
use crate::chart::{Ink, Mark, Tip};
use plotters::coord::Shift;
use plotters::element::{DashedPathElement, Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::borrow::Borrow;
use std::cell::{Cell, RefCell};

// The style sheet swaps these for their dark twins by value. The two inks are Okabe and Ito's blue
// and vermilion, which stay apart under colour blindness.
pub(super) const TEXT: RGBColor = RGBColor(0x1c, 0x25, 0x30);
pub(super) const QUIET: RGBColor = RGBColor(0x5a, 0x66, 0x73);
pub(super) const RULE: RGBColor = RGBColor(0xe3, 0xe7, 0xec);
pub(super) const MAIN: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(super) const SECOND: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
const OTHERS: [RGBColor; 4] =
    [SECOND, RGBColor(0x00, 0x87, 0x5f), RGBColor(0xa8, 0x4d, 0x9a), QUIET];

const FONT: &str = "system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif";
pub(super) const FONT_SIZE: i32 = 13;
/// The SVG back end divides font sizes by this number, so the pen multiplies them first.
const BACKEND_FONT_SCALE: f64 = 1.24;
pub(super) const LINE_HEIGHT: i32 = 20;
/// The height of a row in a bar chart or a heat map.
pub(super) const ROW_HEIGHT: i32 = 26;
/// The space under a chart's last row.
pub(super) const BOTTOM_MARGIN: i32 = 4;

const DOT_RADIUS: i32 = 4;
/// More dots than this are translucent, so that those which overlap can be told apart.
const MAX_OPAQUE_DOTS: usize = 20;
const DASH_LENGTH: i32 = 5;
const DASH_GAP: i32 = 4;

/// A position, across and then down from the top left corner.
pub(super) type Pixel = (i32, i32);

/// A part of a drawing that answers to the pointer.
#[derive(Clone, PartialEq)]
pub struct Spot {
    /// Its top left and its bottom right corner.
    pub corners: [Pixel; 2],
    pub tip: Tip,
}

/// The rectangle that something is drawn in.
#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub bottom: i32,
}

impl Viewport {
    pub(super) fn right(self) -> i32 {
        self.left + self.width
    }
}

/// Draws on one SVG image, and collects its spots.
pub(super) struct Pen<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    spots: &'a RefCell<Vec<Spot>>,
    /// The column after the last that has been drawn on.
    right_edge: Cell<i32>,
}

/// Returns the image that `draw` makes, with its spots.
pub(super) fn drawing(width: i32, height: i32, draw: impl FnOnce(&Pen)) -> (String, Vec<Spot>) {
    let mut svg = String::new();
    let spots = RefCell::default();
    let area = SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area();
    // The back end closes the image when the pen is dropped, at the end of this statement.
    draw(&Pen { area, spots: &spots, right_edge: Cell::new(0) });
    (svg, spots.into_inner())
}

pub(super) fn colour_of(ink: Ink) -> RGBColor {
    match ink {
        Ink::Main => MAIN,
        Ink::Second | Ink::Alarm => SECOND,
        Ink::Quiet => QUIET,
        Ink::Other(index) => OTHERS[index % OTHERS.len()],
    }
}

impl<'a> Pen<'a> {
    fn put<E: Drawable<SVGBackend<'a>>>(&self, element: &E)
    where
        for<'e> &'e E: PointCollection<'e, Pixel>,
    {
        for point in element.point_iter() {
            self.reach(point.borrow().0 + DOT_RADIUS);
        }
        // Writing to a string cannot fail.
        let _ = self.area.draw(element);
    }

    fn reach(&self, column: i32) {
        self.right_edge.set(self.right_edge.get().max(column));
    }

    pub(super) fn right_edge(&self) -> i32 {
        self.right_edge.get()
    }

    pub(super) fn rectangle(&self, corners: [Pixel; 2], style: ShapeStyle) {
        self.put(&Rectangle::new(corners, style));
    }

    pub(super) fn line(&self, from: Pixel, to: Pixel, colour: RGBColor) {
        self.put(&PathElement::new(vec![from, to], colour));
    }

    pub(super) fn spot(&self, corners: [Pixel; 2], tip: Tip) {
        self.spots.borrow_mut().push(Spot { corners, tip });
    }

    pub(super) fn text(&self, text: &str, anchor: Pixel, side: HPos, colour: RGBColor) {
        self.sized_text(text, anchor, side, colour, FONT_SIZE);
    }

    /// Text that is larger than usual is also bold.
    pub(super) fn sized_text(
        &self,
        text: &str,
        anchor: Pixel,
        side: HPos,
        colour: RGBColor,
        size: i32,
    ) {
        let weight = if size > FONT_SIZE { FontStyle::Bold } else { FontStyle::Normal };
        self.reach(match side {
            HPos::Left => anchor.0 + text_width(text),
            HPos::Center => anchor.0 + text_width(text) / 2,
            HPos::Right => anchor.0,
        });
        let scaled_size = f64::from(size) * BACKEND_FONT_SCALE;
        let font = FontDesc::new(FontFamily::Name(FONT), scaled_size, weight);
        let style = font.color(&colour).pos(Pos::new(side, VPos::Center));
        let _ = self.area.draw_text(text, &style, anchor);
    }

    /// Draws the points of a series as dots, a line or an area.
    pub(super) fn mark(&self, mark: Mark, ink: Ink, mut pixels: Vec<Pixel>) {
        let colour = colour_of(ink);
        match mark {
            Mark::Dots if pixels.len() > MAX_OPAQUE_DOTS => {
                self.dots(&pixels, colour.mix(0.65).filled());
            }
            Mark::Dots => self.dots(&pixels, colour.filled()),
            Mark::Line | Mark::NamedLine => {
                self.put(&PathElement::new(pixels, colour.stroke_width(2)))
            }
            Mark::DottedLine => {
                self.dots(&pixels, colour.filled());
                self.put(&PathElement::new(pixels, colour.stroke_width(2)));
            }
            Mark::Dashes => {
                let style = colour.stroke_width(1);
                self.put(&DashedPathElement::new(pixels, DASH_LENGTH, DASH_GAP, style));
            }
            Mark::Area => {
                let opacity = if ink == Ink::Quiet { 0.1 } else { 0.3 };
                self.put(&Polygon::new(pixels.clone(), colour.mix(opacity)));
                // The outline ends where it starts.
                if let Some(&first) = pixels.first() {
                    pixels.push(first);
                }
                self.put(&PathElement::new(pixels, colour.stroke_width(1)));
            }
        }
    }

    fn dots(&self, pixels: &[Pixel], style: ShapeStyle) {
        for &pixel in pixels {
            self.put(&Circle::new(pixel, DOT_RADIUS, style));
        }
    }
}
