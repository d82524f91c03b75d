//! `gasdim answer`.

use super::arguments::AnswerFormat;
use super::hints::shell;
use super::stop::Stop;
use super::terminal::{tell, with_progress};
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_report::{FirstScreen, first_screen_text, short_post};
use gasdim_results::StudyError;
use gasdim_study::{Part, Reach, Study};

pub(super) const ROWS_ARE_BLOCKS: &str =
    "Each row was taken for a whole block's totals. If not, pass --rows-are-transactions.";

/// `site` gives the address that a post links to.
pub(super) fn run<'a>(
    mut study: Study,
    format: AnswerFormat,
    effort: u32,
    site: &dyn Fn() -> &'a str,
) -> Result<String, Stop> {
    let findings = with_progress(|show| study.run(&Part::ANSWER, Reach::Splits, effort, show))?;
    let answer = findings.parts.answer.as_deref().ok_or(StudyError::Fault("answer".into()))?;
    if answer.rows_are_blocks {
        tell("notice", ROWS_ARE_BLOCKS);
    }
    // No search can prove more than a long log's coarse sums show.
    if answer.by_k.iter().any(|split| !split.proven_optimal) && !findings.extent.is_coarse() {
        let longer = effort.saturating_mul(10);
        tell(
            "notice",
            &format!("Not every split is proven best. To search longer, pass --effort {longer}."),
        );
    }
    let screen = FirstScreen::new(&findings);
    match format {
        AnswerFormat::Text => {
            let advice = screen.offer.as_ref().map(|offer| {
                format!(
                    "For the answer without it, pass --non-congesting={}",
                    shell(&offer.resource)
                )
            });
            Ok(first_screen_text(&screen, &advice.unwrap_or_default()))
        }
        AnswerFormat::Post => {
            Ok(short_post(&screen, &link::url(site(), &study.to_share(), &ExampleCache::full())))
        }
        AnswerFormat::Json => Ok(study.answer_json()?.ok_or(StudyError::Fault("answer".into()))?),
    }
}
