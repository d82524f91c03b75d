//! A sweep as a chart, as a table and in sentences.

use crate::action::Action;
use crate::bars::rules_with_bars;
use crate::chart::{Axis, Chart, Ink, Mark, Series};
use crate::document::Passage;
use crate::figures::{self, Round, clipped_name, percent};
use crate::lengths::{MEDIUM_NAME, SHORT_NAME};
use crate::rules::rule_name;
use crate::source::SourceNotes;
use crate::svg::standalone_svg;
use crate::table::{CellValue, DataTable};
use crate::terms::dimensions_name;
use gasdim_model::words::quoted;
use gasdim_model::{Num, RuleId, Selection, finite_float, sort_by};
use gasdim_results::selected::fewest_that_will_do;
use gasdim_results::selected::leads_with_proposals;
use gasdim_results::{
    Answer, Findings, LossFigure, SMALL_GAIN, Sweep, SweepPoint, Varied, WrittenRule,
};
use gasdim_table::Edit;
use gasdim_table::formula::value_text;

/// Values that span more than this factor get a logarithmic axis.
const MAX_LINEAR_SPAN: f64 = 50.0;
/// How many digits a value has in a CSV file.
const CSV_DIGITS: i32 = 12;

/// What stands on the upright axis.
#[derive(Clone, Copy, PartialEq)]
pub enum Shows {
    Fits,
    Limits,
}

pub struct Swept<'a> {
    findings: &'a Findings,
    answer: &'a Answer,
    sweep: &'a Sweep,
    pub(crate) shows: Shows,
}

/// One bar's figure, or one of its limits.
struct Line {
    name: String,
    rule: Selection,
    limit: usize,
}

/// A figure at one point: where it lies, as a page writes it, and as a CSV file does.
struct Reading {
    height: f64,
    text: String,
    digits: String,
}

fn written<'a>(answer: &'a Answer, rule: &Selection) -> Option<&'a WrittenRule> {
    match rule {
        Selection::Proposal(name) => {
            answer.rules.iter().find(|rule| rule.name == *name)?.audit.written.as_deref()
        }
        Selection::Today => answer.today.as_ref()?.written.as_deref(),
        _ => None,
    }
}

fn digits(number: &Num) -> String {
    figures::significant(number, CSV_DIGITS, Round::Nearest).replace(',', "")
}

fn brief(tick: &Num) -> String {
    if *tick > Num::ONE { figures::compact(tick, Round::Nearest) } else { figures::decimal(tick) }
}

impl<'a> Swept<'a> {
    /// It is `None` without an answer. Where nothing is `asked` for, it shows what the headline compares.
    pub fn new(findings: &'a Findings, sweep: &'a Sweep, asked: Option<Shows>) -> Option<Self> {
        let answer = findings.parts.answer.as_deref()?;
        let usual = if leads_with_proposals(answer) { Shows::Limits } else { Shows::Fits };
        let swept = Self { findings, answer, sweep, shows: asked.unwrap_or(usual) };
        Some(if swept.has_limits() { swept } else { Self { shows: Shows::Fits, ..swept } })
    }

    /// Limits do not depend on the elasticity, and only written rules have them.
    pub fn has_limits(&self) -> bool {
        let has_written_rule =
            !self.answer.rules.is_empty() || written(self.answer, &Selection::Today).is_some();
        has_written_rule && self.sweep.over != Varied::Elasticity
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        for rule in rules_with_bars(self.findings, self.answer) {
            let (name, id) = match &rule {
                Selection::Proposal(name) => {
                    let index = self.answer.rules.iter().position(|other| other.name == *name);
                    (clipped_name(name, MEDIUM_NAME), index.map(RuleId::Proposal))
                }
                Selection::Today => (rule_name(self.findings, &rule), Some(RuleId::Today)),
                _ => (rule_name(self.findings, &rule), None),
            };
            let limits = id
                .filter(|_| self.shows == Shows::Limits)
                .map(|id| self.findings.table.limits_of(id).len());
            for limit in 0..limits.unwrap_or(1) {
                let name = if limits > Some(1) {
                    format!("{name}, limit {}", limit + 1)
                } else {
                    name.clone()
                };
                lines.push(Line { name, rule: rule.clone(), limit });
            }
        }
        lines.retain(|line| {
            self.sweep.points.iter().any(|point| self.reading(line, point).is_some())
        });
        lines
    }

    fn reading(&self, line: &Line, point: &SweepPoint) -> Option<Reading> {
        if self.shows == Shows::Limits {
            let limit =
                &written(&point.answer, &line.rule)?.highest_limits.get(line.limit)?.0.as_ref()?.0;
            let text = figures::with_suffix(limit, 4, Round::Down);
            return Some(Reading { height: finite_float(limit), text, digits: digits(limit) });
        }
        // A split that loses nothing serves every larger number of dimensions.
        let rule = match line.rule {
            Selection::Split(k) => Selection::Split(point.answer.split(k).k),
            _ => line.rule.clone(),
        };
        let loss = point.loss(&rule).filter(|loss| loss.float() > 0.0)?;
        let height = 1.0 / loss.float();
        Some(match loss {
            LossFigure::Estimate(_) => {
                Reading { height, text: figures::estimate(height), digits: height.to_string() }
            }
            LossFigure::Exact(loss) => {
                let share = Num::ONE / &loss.0;
                let text = if share > Num::ONE { "over 100%".into() } else { percent(&share, 0) };
                Reading { height, text, digits: digits(&share) }
            }
        })
    }

    fn value(&self, value: &Num) -> String {
        figures::in_unit(value, &self.sweep.over.unit(&self.findings.table))
    }

    /// Such as `the capacity of "state"`.
    fn subject(&self) -> String {
        match &self.sweep.over {
            Varied::Constant(name) => quoted(name),
            Varied::Capacity(name) => format!("the capacity of {}", quoted(name)),
            Varied::Elasticity => "the elasticity".into(),
        }
    }

    fn title(&self) -> String {
        let what =
            if self.shows == Shows::Fits { "How much fits" } else { "The highest safe limits" };
        format!("{what} as {} varies", self.subject())
    }

    /// Where the verdict flips, and where a limit peaks. Only the points were worked out, so a flip
    /// between two of them would go unseen.
    pub(crate) fn sentences(&self) -> String {
        if self.sweep.over == Varied::Elasticity {
            let sampled =
                self.answer.checks.as_ref().and_then(|checks| checks.demand.first()?.sampled_rows);
            let sample = sampled.map_or("", |_| ", on a sample of the log");
            return format!(
                "These are estimates{sample}. The groups and the limits stay, and each limit has a fee of its own."
            );
        }
        let mut sentences = Vec::new();
        for line in
            self.lines().iter().filter(|line| self.shows == Shows::Limits && line.limit == 0)
        {
            let height = |point: &&SweepPoint| {
                self.reading(line, point).map_or(0.0, |reading| reading.height)
            };
            let all = self.sweep.points.iter().chain(&self.sweep.peaks);
            let top = all.max_by(|a, b| height(a).total_cmp(&height(b)));
            let Some(top) =
                top.filter(|top| self.sweep.peaks.iter().any(|peak| peak.value == top.value))
            else {
                continue;
            };
            let limit = self.reading(line, top).map(|reading| reading.text).unwrap_or_default();
            sentences.push(format!(
                "{} peaks near {}, at {limit}.",
                quoted(&line.name),
                self.value(&top.value)
            ));
        }
        if self.shows == Shows::Fits {
            sentences.extend(self.flips());
        }
        sentences.join(" ")
    }

    fn flips(&self) -> Option<String> {
        let Sweep { points, flips, over, .. } = self.sweep;
        let subject = self.subject();
        let matters_now = self.answer.gain_matters()?;
        if flips.is_empty() {
            let side = if matters_now { "could add over" } else { "would add at most" };
            let [low, high] =
                [points.first()?, points.last()?].map(|point| self.value(&point.value));
            let finding = match self.answer.dimensions_today() {
                1 => format!("more fee dimensions {side} {SMALL_GAIN}%"),
                today if today >= self.findings.table.resources.len() => format!(
                    "today's {} fee dimensions are enough, as one for each resource always is",
                    figures::in_words(today)
                ),
                today => format!(
                    "fee dimensions beyond today's {} {side} {SMALL_GAIN}%",
                    figures::in_words(today)
                ),
            };
            return Some(format!(
                "At each value tried, from {low} to {high}, {finding}.{}",
                self.fewest_needed().filter(|_| !matters_now).unwrap_or_default()
            ));
        }
        let present = self.value(&over.present_value(&self.findings.table));
        let mut text = format!("The verdict flips if {subject} moves from {present}.");
        for SweepPoint { value, answer, .. } in flips {
            let name = dimensions_name(answer.dimensions_today(), answer.k);
            let addition = match matters_now {
                true => "would add at most",
                false if answer.k.is_some() => "would add over",
                false => "could add over",
            };
            text += &format!(" At {}, {name} {addition} {SMALL_GAIN}%.", self.value(value));
        }
        Some(text)
    }

    /// Today's limits may be enough at every value, while the number of them that is needed moves.
    /// It follows another sentence, so it starts with a space.
    fn fewest_needed(&self) -> Option<String> {
        let present = fewest_that_will_do(self.answer);
        let needed = |point: &&SweepPoint| fewest_that_will_do(&point.answer);
        let most = self.sweep.points.iter().max_by_key(needed)?;
        let count = figures::in_words(needed(&most));
        let value = self.value(&most.value);
        let now = figures::in_words(present);
        (needed(&most) > present).then(|| {
            format!(" At {value}, it takes {count} fee dimensions, where {now} would do now.")
        })
    }

    pub(crate) fn chart(&self) -> Chart {
        let table = &self.findings.table;
        let Sweep { over, points, flips, peaks } = self.sweep;
        let unit = over.unit(table);
        let mut points: Vec<&SweepPoint> = points.iter().chain(flips).chain(peaks).collect();
        sort_by(&mut points, |a, b| a.value.cmp(&b.value));
        let across = |value: &Num| finite_float(&(value / &unit.size));

        let mut all = Vec::new();
        let mut other_rules = 0;
        for line in self.lines() {
            let is_selected = line.rule == self.findings.selection();
            other_rules += usize::from(!is_selected && line.limit == 0);
            let ink =
                if is_selected { Ink::Main } else { Ink::Other(other_rules.saturating_sub(1)) };
            let mut series = Series::new(&line.name, Mark::NamedLine, ink, Vec::new());
            for point in &points {
                let Some(Reading { height, text, .. }) = self.reading(&line, point) else {
                    continue;
                };
                let values = vec![(over.name().to_owned(), value_text(&point.value, &unit))];
                let action =
                    (*over != Varied::Elasticity).then_some(Action::Edit(Edit::SetValues(values)));
                let tip = format!("{} at {}: {text}", line.name, self.value(&point.value));
                let height =
                    if self.shows == Shows::Fits { 100.0 * height.min(1.0) } else { height };
                series.push((across(&point.value), height), (tip, action));
            }
            all.push(series);
        }

        let mut present = across(&over.present_value(table));
        let description =
            table.formulas.constant(over.name()).map(|constant| &constant.description);
        let x_name = description
            .filter(|text| (1..=SHORT_NAME).contains(&text.chars().count()))
            .cloned()
            .unwrap_or_else(|| figures::capitalised(&self.subject()));
        let x_label = |tick: &Num| {
            if unit.suffix.is_empty() { brief(tick) } else { figures::decimal(tick) + &unit.suffix }
        };
        let (x, is_x_log) = axis(&x_name, &mut all, |point| &mut point.0, false, &x_label);
        let (y, _) = match self.shows {
            Shows::Fits => axis("Share that fits", &mut all, |point| &mut point.1, true, &|tick| {
                figures::decimal(tick) + "%"
            }),
            Shows::Limits => {
                axis("Highest safe limit", &mut all, |point| &mut point.1, true, &brief)
            }
        };
        if is_x_log {
            present = present.log10();
        }
        if (x.from..=x.to).contains(&present) {
            let mark =
                Series::new("", Mark::Dashes, Ink::Quiet, vec![(present, y.from), (present, y.to)]);
            all.push(mark.labelled(vec!["now".into()]));
        }
        Chart::plot(&self.title(), format!("{}. {}", self.title(), self.sentences()), x, y, all)
    }

    pub(crate) fn table(&self) -> DataTable {
        self.table_of(&|value| self.value(value), |reading| reading.text)
    }

    fn table_of(&self, value: &dyn Fn(&Num) -> String, cell: fn(Reading) -> String) -> DataTable {
        let lines = self.lines();
        let row = |point: &SweepPoint| {
            let cells =
                lines.iter().map(|line| self.reading(line, point).map(cell).unwrap_or_default());
            [value(&point.value)].into_iter().chain(cells).map(CellValue::Text).collect()
        };
        let mut columns = vec![self.sweep.over.name().to_owned()];
        columns.extend(lines.iter().map(|line| line.name.clone()));
        DataTable::of_named_rows(
            &self.title(),
            &columns,
            self.sweep.points.iter().map(row).collect(),
        )
    }

    pub(crate) fn passages(&self) -> Vec<Passage> {
        let mut passages = vec![Passage::Table(self.table()), Passage::Text(self.sentences())];
        passages.extend(
            self.findings.extent.sample_of().and(self.findings.extent.notice()).map(Passage::Text),
        );
        passages
    }

    pub fn csv(&self) -> String {
        crate::messages::csv_comment_on_sample(self.findings.sample_of())
            + &self.table_of(&digits, |reading| reading.digits).csv()
    }

    pub fn svg(&self) -> String {
        let source = SourceNotes::new(&self.findings.table, &self.findings.provenance);
        standalone_svg(&self.chart().noted(self.sentences()), &source.subject(), &source.credit())
    }
}

/// The axis for one coordinate of these lines, and whether it is logarithmic. If so, the points are moved to fit.
fn axis(
    name: &str,
    lines: &mut [Series],
    coordinate: fn(&mut (f64, f64)) -> &mut f64,
    starts_at_zero: bool,
    label: &dyn Fn(&Num) -> String,
) -> (Axis, bool) {
    let mut values: Vec<&mut f64> =
        lines.iter_mut().flat_map(|line| &mut line.points).map(coordinate).collect();
    let least = values.iter().fold(f64::MAX, |least, value| least.min(**value));
    let greatest = values.iter().fold(f64::MIN, |greatest, value| greatest.max(**value));
    if values.is_empty() {
        return (Axis::linear(name, 0.0, 1.0, label), false);
    }
    // A line that only starts near zero is read better on an even scale.
    let mut sizes: Vec<f64> = values.iter().map(|value| **value).collect();
    sort_by(&mut sizes, f64::total_cmp);
    let low = if starts_at_zero { sizes[sizes.len() / 10] } else { least };
    if least <= 0.0 || greatest <= MAX_LINEAR_SPAN * low {
        return (
            Axis::linear(name, if starts_at_zero { 0.0 } else { least }, greatest, label),
            false,
        );
    }
    values.iter_mut().for_each(|value| **value = value.log10());
    let mut axis =
        Axis::powers(&format!("{name} (log scale)"), [least, greatest].map(f64::log10).into_iter());
    for (power, text) in &mut axis.ticks {
        *text = label(&Num::from(10u8).pow(*power as isize));
    }
    (axis, true)
}
