//! Charts as plain data. Every float in one is finite, and only places a mark: labels are exact.

use super::action::Action;
use super::figures::{self, clipped, clipped_name};
use super::lengths::LONG_NAME;
use gasdim_model::{Num, finite_float, sort_by};
use serde::{Deserialize, Serialize};

/// How many rows a chart of bars or cells shows, so that it fits a forum's 690 by 500 pixels.
pub(crate) const MAX_ROWS: usize = 12;
/// How many characters of a title are shown.
const MAX_TITLE_LENGTH: usize = 160;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub title: String,
    /// What the chart leaves out, or how to read it.
    pub note: String,
    /// The chart in words.
    pub description: String,
    pub body: ChartBody,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ChartBody {
    Bars(Vec<Bar>),
    /// Column names, and for each row its name and its cells.
    Heat(Vec<String>, Vec<(String, Vec<HeatCell>)>),
    /// The same, where the last row and the last column are margins.
    Game(Vec<String>, Vec<(String, Vec<HeatCell>)>),
    Plot {
        x: Axis,
        y: Axis,
        series: Vec<Series>,
        square: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeatCell {
    /// From 0 to 1.
    pub shade: f64,
    pub label: String,
    pub tip: Tip,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bar {
    pub name: String,
    /// From 0 to 1.
    pub length: f64,
    pub label: String,
    /// A line in small print under it. It may be empty.
    pub remark: String,
    pub ink: Ink,
    pub opens: Option<Action>,
    pub is_chosen: bool,
}

impl Bar {
    pub fn new(name: String, length: f64, label: String, ink: Ink) -> Self {
        Self { name, length, label, remark: String::new(), ink, opens: None, is_chosen: false }
    }

    /// The share that fits under a rule with this loss, of what separate limits would fit.
    pub fn usable(name: String, loss: &Num, ink: Ink) -> Self {
        let share = Num::ONE / loss;
        Self::new(name, finite_float(&share).min(1.0), figures::percent(&share, 0), ink)
    }

    /// Its label, with any remark in brackets.
    pub fn reading(&self) -> String {
        if self.remark.is_empty() {
            self.label.clone()
        } else {
            format!("{} ({})", self.label, self.remark)
        }
    }

    pub fn chosen_if(self, is_chosen: bool) -> Self {
        Self { is_chosen, ..self }
    }

    pub fn opening(self, action: Action) -> Self {
        Self { opens: Some(action), ..self }
    }
}

/// What a mark says when it is pointed at, and what a click on it opens.
pub(crate) type Tip = (String, Option<Action>);

/// A linear axis. For a log scale, its positions are logarithms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub name: String,
    pub from: f64,
    pub to: f64,
    pub ticks: Vec<(f64, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub name: String,
    pub mark: Mark,
    pub ink: Ink,
    pub points: Vec<(f64, f64)>,
    /// Text for the first so many points; empty text is no label.
    pub labels: Vec<String>,
    /// For the first so many points.
    pub tips: Vec<Tip>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    Line,
    Dashes,
    Dots,
    DottedLine,
    /// A line with its name at its end, and not in the legend.
    NamedLine,
    Area,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ink {
    Main,
    Second,
    Quiet,
    /// One of several colours that only tell lines apart. They repeat beyond the last.
    Other(usize),
    /// For a rule that is unsafe.
    Alarm,
}

impl Chart {
    /// Bars for shares, on a scale that ends at 100% or at the largest. Beyond [`MAX_ROWS`], only the
    /// largest are shown. Bars over 100% stand out.
    pub fn shares(title: &str, mut rows: Vec<(String, Num, Action)>) -> Self {
        let note = left_out(rows.len(), "largest");
        if rows.len() > MAX_ROWS {
            sort_by(&mut rows, |a, b| b.1.cmp(&a.1));
            rows.truncate(MAX_ROWS);
        }
        let end = rows.iter().map(|row| &row.1).max().cloned().unwrap_or_default().max(Num::ONE);
        let bar = |(name, share, opens): (String, Num, Action)| Bar {
            opens: Some(opens),
            is_chosen: false,
            remark: String::new(),
            name: clipped_name(&name, LONG_NAME),
            length: finite_float(&(&share / &end)),
            label: figures::percent(&share, 1),
            ink: if share > Num::ONE { Ink::Second } else { Ink::Main },
        };
        Self::bars(title, note, rows.into_iter().map(bar).collect())
    }

    pub fn bars(title: &str, note: String, bars: Vec<Bar>) -> Self {
        let description = bars
            .iter()
            .map(|bar| format!("{}: {}", bar.name, bar.reading()))
            .collect::<Vec<_>>()
            .join("; ");
        Self {
            title: clipped(title, MAX_TITLE_LENGTH),
            note,
            description,
            body: ChartBody::Bars(bars),
        }
    }

    pub fn plot(title: &str, description: String, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self {
            title: clipped(title, MAX_TITLE_LENGTH),
            note: String::new(),
            description,
            body: ChartBody::Plot { x, y, series, square: false },
        }
    }

    /// For a plot whose two axes have one scale.
    pub fn squared(mut self) -> Self {
        if let ChartBody::Plot { square, .. } = &mut self.body {
            *square = true;
        }
        self
    }

    /// Whether it is a plot whose data all lies on one point. Dashed lines are only guides.
    pub fn is_one_dot(&self) -> bool {
        let ChartBody::Plot { series, .. } = &self.body else { return false };
        let mut points = series
            .iter()
            .filter(|series| series.mark != Mark::Dashes)
            .flat_map(|series| &series.points);
        let first = points.next();
        points.all(|point| Some(point) == first)
    }

    /// For bars that would all look the same.
    pub fn as_sentence(&self) -> Option<String> {
        let ChartBody::Bars(bars) = &self.body else { return None };
        if bars.is_empty() || bars.iter().any(|bar| bar.label != bars[0].label) {
            return None;
        }
        let each = if bars.len() > 1 { " each" } else { "" };
        let names = figures::list(bars.iter().map(|bar| bar.name.clone()).collect(), MAX_ROWS);
        Some(format!("{}: {}{each} for {names}. {}", self.title, bars[0].label, self.note))
    }

    /// The texts of a grid, row by row from its header.
    pub fn cells(&self) -> Option<Vec<Vec<String>>> {
        let (ChartBody::Heat(columns, rows) | ChartBody::Game(columns, rows)) = &self.body else {
            return None;
        };
        let mut all = vec![[&[String::new()], &columns[..]].concat()];
        for (name, cells) in rows {
            let labels = cells.iter().map(|cell| cell.label.clone());
            all.push([name.clone()].into_iter().chain(labels).collect());
        }
        Some(all)
    }

    pub fn noted(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

/// Says how many of `count` rows a chart leaves out, if any.
pub(crate) fn left_out(count: usize, kept: &str) -> String {
    match count.saturating_sub(MAX_ROWS) {
        0 => String::new(),
        more => {
            format!(
                "Showing the {MAX_ROWS} {kept}; {} left out.",
                gasdim_model::words::grouped(more)
            )
        }
    }
}

/// The base 10 logarithm of a positive number of any size.
pub(crate) fn log(number: &Num) -> f64 {
    match finite_float(number) {
        float if (1e-290..1e290).contains(&float) => float.log10(),
        _ => figures::magnitude(number).into(),
    }
}

/// Where a gain stands on a linear axis. A freak is held at the axis's greatest end.
pub(crate) fn gain_position(gain: &Num) -> f64 {
    finite_float(gain).min(1e6)
}

/// The least of 1, 2, 5, 10, 20, … hundredths that covers `span` in at most five steps.
fn step_in_hundredths(span: f64) -> i64 {
    let mut steps = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
    steps.find(|&step| span * 100.0 <= 5.0 * step as f64).unwrap_or(100)
}

fn factor_tick(hundredths: i64) -> (f64, String) {
    (hundredths as f64 / 100.0, figures::decimal(&(Num::from(hundredths) / Num::from(100))) + "×")
}

/// Writes ten to this power briefly, as in `0.1`, `10k` or `1e15`.
fn power_label(power: i32) -> String {
    match power {
        -2 => "0.01".into(),
        -1 => "0.1".into(),
        0..12 => {
            let suffix = ["", "k", "M", "G"][power as usize / 3];
            format!("{}{suffix}", 10u32.pow(power as u32 % 3))
        }
        _ => format!("1e{power}"),
    }
}

impl Axis {
    pub fn new(name: &str, from: f64, to: f64, ticks: Vec<(f64, String)>) -> Self {
        Self { name: clipped_name(name, LONG_NAME), from, to, ticks }
    }

    /// From 1 to a little beyond the largest loss.
    pub fn losses(largest: f64) -> Self {
        let span = (largest - 1.0).clamp(0.04, 1e6);
        let step = step_in_hundredths(span);
        let to = 1.0 + span * 1.12;
        let hundredths = [100]
            .into_iter()
            .chain((100 / step + 1..).map(|n| n * step))
            .take_while(|&tick| tick as f64 / 100.0 <= to);
        Self::new("Loss (1× is none)", 1.0 - span * 0.04, to, hundredths.map(factor_tick).collect())
    }

    /// From a little under the least gain to a little beyond the greatest.
    pub fn gains(least: f64, greatest: f64) -> Self {
        let span = (greatest - least).max(0.04);
        let step = step_in_hundredths(span);
        let from = least - span * 0.06;
        let to = least + span * 1.12;
        let first = (from.max(0.0) * 100.0 / step as f64).ceil() as i64;
        let hundredths =
            (first..).map(|steps| steps * step).take_while(|&tick| tick as f64 / 100.0 <= to);
        Self::new("Times as much that fits", from, to, hundredths.map(factor_tick).collect())
    }

    pub fn percent(name: &str) -> Self {
        Self::new(
            name,
            0.0,
            1.04,
            (0..=4)
                .map(|quarter| (f64::from(quarter) / 4.0, format!("{}%", 25 * quarter)))
                .collect(),
        )
    }

    /// An axis with round ticks for values between these two. `label` writes a tick.
    pub fn linear(name: &str, least: f64, greatest: f64, label: &dyn Fn(&Num) -> String) -> Self {
        let span = (greatest - least).max(greatest.abs() * 1e-9).max(1e-200);
        let power = (span / 5.0).log10().floor() as i32;
        let size = |digit: u8| Num::from(digit) * Num::from(10u8).pow(power as isize);
        let step = [1, 2, 5].map(size).into_iter().find(|step| span <= 6.0 * finite_float(step));
        let step = step.unwrap_or_else(|| size(10));
        let first = (least / finite_float(&step) - 1e-9).ceil() as i64;
        let ticks = (first..).take(8).map(|count| Num::from(count) * &step);
        let ticks = ticks.map(|tick| (finite_float(&tick), label(&tick)));
        let to = greatest + span * 0.03;
        Self::new(name, least - span * 0.02, to, ticks.filter(|(at, _)| *at <= to).collect())
    }

    /// A log scale that covers these logarithms.
    pub fn powers(name: &str, logs: impl Iterator<Item = f64> + Clone) -> Self {
        let from = logs.clone().fold(f64::INFINITY, f64::min).floor().clamp(-1000.0, 1000.0) as i32;
        let to = (logs.fold(f64::NEG_INFINITY, f64::max).ceil().clamp(-1000.0, 1000.0) as i32)
            .max(from + 1);
        let ticks = (from..=to)
            .step_by((to - from) as usize / 7 + 1)
            .map(|power| (power.into(), power_label(power)));
        Self::new(name, f64::from(from) - 0.2, f64::from(to) + 0.2, ticks.collect())
    }
}

impl Mark {
    /// A line with a dot at each point, unless there are so many that they would run together.
    pub fn line_through(point_count: usize) -> Self {
        const MAX_DOTS: usize = 40;
        if point_count > MAX_DOTS { Self::Line } else { Self::DottedLine }
    }
}

impl Series {
    pub fn new(name: &str, mark: Mark, ink: Ink, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), mark, ink, points, labels: Vec::new(), tips: Vec::new() }
    }

    /// Adds a point with its tip. Every earlier point must have a tip too.
    pub fn push(&mut self, point: (f64, f64), tip: Tip) {
        self.points.push(point);
        self.tips.push(tip);
    }

    pub fn tipped(self, tips: impl IntoIterator<Item = Tip>) -> Self {
        Self { tips: tips.into_iter().collect(), ..self }
    }

    pub fn labelled(self, labels: Vec<String>) -> Self {
        Self { labels, ..self }
    }
}
