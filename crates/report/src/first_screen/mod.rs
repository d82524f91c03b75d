//! The answer in words and bars: all that a reader sees first, on the page, in a terminal and in a post.

mod assumptions;
mod bars;
mod checks;
mod confidence;
mod design;
mod headline;
mod proposals;
mod terms;
mod warnings;

pub use assumptions::Slider;
pub(crate) use bars::{numbers_of_dimensions, rules_with_bars};
pub(crate) use checks::cannot_fail;
pub(crate) use design::DesignOnView;
pub(crate) use terms::{dimensions_name, gain_name, groups_text, repricing_name};
pub use warnings::Offer;

use super::chart::{Bar, Chart};
use super::figures::{self, percent};
use super::source::SourceNotes;
use super::workloads::workload_name;
use gasdim_model::{Num, Selection, Workload};
use gasdim_results::selected::{fewest_that_will_do, todays_rules_will_do};
use gasdim_results::{Answer, Findings, Provenance, SearchOutcome, Verdict};
use serde::{Deserialize, Serialize};

const ABOUT_FIGURES: &str = "Separate limits would fit this many times as much as the best single gas number. \
    The paper calls that α.";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FirstScreen {
    pub source: SourceNotes,
    /// What is known of the arithmetic. It says nothing of the data.
    pub badge: String,
    /// Whether the search has yet to bring the verdict and the chart.
    pub awaits_search: bool,
    pub headline: String,
    pub detail: String,
    /// That today's rules are unsafe, if they are.
    pub alarm: String,
    /// What would mislead a reader who did not know it.
    pub warning: String,
    pub offer: Option<Offer>,
    /// How much fits under each rule.
    pub chart: Option<Chart>,
    pub design: DesignOnView,
    pub sliders: Vec<Slider>,
    /// The paragraphs under "How sure is this?".
    pub confidence: Vec<String>,
    /// The loss of one gas number: in the worst case first, then on the traffic.
    pub figures: Vec<Figure>,
    /// What those figures are.
    pub about_figures: String,
    /// Whether a link to the input may hold less than the figures are of.
    pub link_may_be_sample: bool,
    /// What the search for designs has proven, where that was asked for.
    pub outcome: Option<SearchOutcome>,
    pub overview: Option<Overview>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub decimal: String,
    pub exact: String,
    /// Whether `exact` is a fraction short enough to stand beside the decimal.
    pub short: bool,
}

/// The answer as a row of the opening page, which compares chains.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overview {
    pub is_on_traffic: bool,
    /// The verdict in a few words.
    pub verdict: String,
    pub today: Option<Bar>,
    /// For one, two and three dimensions.
    pub splits: Vec<Bar>,
    /// Such as `2.3×`.
    pub repricing_gain: Option<String>,
    /// Such as `30%`.
    pub gain: Option<String>,
    pub checks_hold: Option<bool>,
}

impl FirstScreen {
    /// `findings` has the parts of `Part::ANSWER`.
    pub fn new(findings: &Findings) -> Self {
        let by_k = &findings.parts.by_k;
        let source = SourceNotes::new(&findings.table, &findings.provenance);
        // The checker cannot pass what it needs a long log's single rows for.
        let badge =
            if findings.extent.is_digest() { "Exact arithmetic" } else { "Arithmetic checked" };
        let mut screen = Self {
            badge: badge.into(),
            warning: warnings::warning(findings),
            sliders: assumptions::sliders(&findings.table),
            figures: losses_of_one_number(findings),
            about_figures: ABOUT_FIGURES.into(),
            link_may_be_sample: findings.is_log
                && findings.provenance == Provenance::Unknown
                && findings.sample_of().is_none(),
            outcome: (!by_k.is_empty()).then(|| SearchOutcome::of(by_k)),
            source,
            ..Self::default()
        };
        let answer = findings.parts.answer.as_deref();
        if let Some(answer) = answer {
            screen.alarm = warnings::alarm(findings, answer);
        }
        match (findings.why_too_thin, answer) {
            (Some(why), _) => {
                let mut sentences = headline::too_thin(why, findings);
                // A proposal's safety needs no verdict.
                if let Some(answer) = answer.filter(|answer| !answer.rules.is_empty()) {
                    sentences = proposals::around(sentences, findings, answer);
                    screen.chart = Some(bars::chart(findings, answer));
                    screen.confidence.extend(proposals::doubt(findings, answer));
                }
                [screen.headline, screen.detail] = sentences;
                // The caveat may say why there is so little, as that of an untraced log does.
                screen.confidence.push(screen.source.main_caveat.clone());
                screen.confidence.retain(|caveat| !caveat.is_empty());
            }
            (None, None) => {
                [screen.headline, screen.detail] = headline::before_the_search(findings);
                screen.awaits_search = true;
            }
            (None, Some(answer)) => screen.add_verdict(findings, answer),
        }
        screen
    }

    fn add_verdict(&mut self, findings: &Findings, answer: &Answer) {
        [self.headline, self.detail] =
            proposals::around(headline::sentences(findings, answer), findings, answer);
        self.offer = warnings::offer(findings, answer);
        self.design = DesignOnView::new(findings, answer);
        self.chart = Some(bars::chart(findings, answer));
        self.confidence = confidence::paragraphs(findings, answer, &self.source);
        self.overview = Some(Overview::new(findings, answer));
    }
}

impl Overview {
    fn new(findings: &Findings, answer: &Answer) -> Self {
        let has_doubt = checks::in_words(answer).iter().any(|check| check.doubt.is_some());
        let checks_hold = answer.checks.as_ref().and_then(|checks| checks.hold).map(|_| !has_doubt);
        let has_enough = match answer.dimensions_today() {
            count if findings.table.enforces_all() => match fewest_that_will_do(answer) {
                fewest if fewest < count => format!("Has {count} limits; {fewest} would do"),
                _ => format!("Has {count} limits; no fewer were found to do"),
            },
            _ if !todays_rules_will_do(answer) => "Other rules, but no new dimension".into(),
            1 => "Its one dimension is enough".into(),
            count => format!("Its {count} dimensions are enough"),
        };
        let verdict = match answer.verdict {
            Verdict::OneIsEnough => "One number is enough",
            Verdict::HasEnough => &has_enough,
            Verdict::NeedsMore if answer.repricing_matters() => {
                "New prices first, then a dimension"
            }
            Verdict::NeedsMore => "More dimensions fit more",
            Verdict::TrafficDecides => "Traffic will decide",
            _ => "No verdict",
        };
        let doubt =
            if checks_hold == Some(false) { ", though other assumptions change that" } else { "" };
        Self {
            is_on_traffic: findings.answer_workload != Workload::Worst,
            verdict: format!("{verdict}{doubt}"),
            today: bars::bar(findings, answer, &Selection::Today),
            splits: (1..=3)
                .filter_map(|k| bars::bar(findings, answer, &Selection::Split(k)))
                .collect(),
            repricing_gain: answer.repricing_gain.as_ref().map(|gain| figures::ratio(&gain.0, 1)),
            gain: answer.gain.as_ref().map(|gain| percent(&(&gain.0 - Num::ONE), 0)),
            checks_hold,
        }
    }
}

fn losses_of_one_number(findings: &Findings) -> Vec<Figure> {
    let table = &findings.table;
    let extent = if findings.sample_of().is_some() { ", in the sample" } else { "" };
    let mut workloads = vec![Workload::Worst];
    // Where rows are whole blocks, their largest shares are no price that a chain could charge.
    if !findings.parts.answer.as_ref().is_some_and(|answer| answer.rows_are_blocks) {
        workloads.extend(table.kinds_of_traffic());
    }
    let figure = |workload| {
        let symbol = if workload == Workload::Worst { " (α)" } else { "" };
        let loss = findings.analysis.alpha_on(workload);
        Figure {
            label: format!("{}{symbol}{extent}", workload_name(table, workload)),
            decimal: figures::loss(loss),
            exact: loss.to_string(),
            short: figures::short_fraction(loss).is_some(),
        }
    };
    workloads.into_iter().map(figure).collect()
}
