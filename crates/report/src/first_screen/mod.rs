//! The answer in words and bars: all that a reader sees first, on the page, in a terminal and in a post.

mod assumptions;
mod checks;
mod confidence;
mod design;
mod headline;
mod overview;
mod picture;
mod proposals;
mod warnings;

pub use assumptions::Slider;
pub(crate) use checks::cannot_fail;
pub(crate) use design::DesignOnView;
pub(crate) use picture::loss_by_dimensions;
pub(crate) use proposals::first_attack;
pub use warnings::Offer;

use super::bars;
use super::chart::Chart;
use super::figures::{self, joined};
use super::game::Game;
use super::source::SourceNotes;
use super::workloads::workload_name;
use gasdim_model::Workload;
use gasdim_results::{Answer, Findings, Provenance, SearchOutcome};
use headline::Sentences;
use overview::Overview;
use serde::{Deserialize, Serialize};

const ABOUT_FIGURES: &str = "A loss is how many times as much separate limits would fit as the best single gas \
    number does. The paper calls the worst case α.";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FirstScreen {
    pub source: SourceNotes,
    /// What is known of the arithmetic. It says nothing of the data.
    pub badge: String,
    /// Whether the search has yet to bring the verdict and the chart.
    pub awaits_search: bool,
    /// α and the game, if they come before the verdict.
    pub game: Option<Game>,
    pub headline: String,
    /// What the headline would mislead without.
    pub detail: String,
    /// What else there is to say of it. The page keeps that a tap away.
    pub explanation: String,
    /// That today's rules are unsafe, if they are.
    pub alarm: String,
    /// What would mislead a reader who did not know it.
    pub warning: String,
    pub offer: Option<Offer>,
    /// How much fits under each rule.
    pub chart: Option<Chart>,
    /// What stands beside those bars on a wide screen.
    pub picture: Option<Chart>,
    pub design: DesignOnView,
    pub sliders: Vec<Slider>,
    /// How sure the answer is, in a line or two.
    pub basis: String,
    /// The paragraphs under "How sure is this?".
    pub confidence: Vec<String>,
    /// The loss of one gas number: in the worst case first, then on the traffic.
    pub figures: Vec<Figure>,
    /// What those figures are.
    pub about_figures: String,
    /// Whether the rows are a log's, so that other blocks could take their place.
    pub is_log: bool,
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

impl Figure {
    /// The fraction in brackets, after a space, if it is short.
    pub fn fraction(&self) -> String {
        if self.short { format!(" ({})", self.exact) } else { String::new() }
    }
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
            is_log: findings.is_log,
            link_may_be_sample: findings.is_log
                && findings.provenance == Provenance::Unknown
                && findings.sample_of().is_none(),
            outcome: (!by_k.is_empty()).then(|| SearchOutcome::of(by_k)),
            game: Game::leading(findings, false),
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
                    screen.confidence.extend(proposals::doubt(findings));
                }
                screen.say(sentences);
                // The caveat may say why there is so little, as that of an untraced log does.
                screen.confidence.push(screen.source.main_caveat.clone());
                screen.confidence.retain(|caveat| !caveat.is_empty());
            }
            (None, None) => {
                screen.say(headline::before_the_search(findings));
                screen.awaits_search = true;
            }
            (None, Some(answer)) => screen.add_verdict(findings, answer),
        }
        screen
    }

    /// The same, led by the game whatever the table has.
    pub fn with_game(findings: &Findings) -> Self {
        Self { game: Game::leading(findings, true), ..Self::new(findings) }
    }

    /// All that follows the headline, for a medium that has no folds.
    pub fn after_headline(&self) -> String {
        joined([&self.detail, &self.explanation])
    }

    fn say(&mut self, Sentences { headline, detail, explanation }: Sentences) {
        (self.headline, self.detail, self.explanation) = (headline, detail, explanation);
    }

    fn add_verdict(&mut self, findings: &Findings, answer: &Answer) {
        self.say(proposals::around(headline::sentences(findings, answer), findings, answer));
        self.basis = confidence::in_brief(findings, answer);
        self.picture = picture::beside_the_bars(findings, answer);
        self.offer = warnings::offer(findings, answer);
        self.design = DesignOnView::new(findings, answer);
        self.chart = Some(bars::chart(findings, answer));
        self.confidence = confidence::paragraphs(findings, answer, &self.source);
        self.overview = Some(Overview::new(findings, answer));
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
