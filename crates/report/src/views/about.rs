//! The view that explains the method and what it assumes. It is the same for every table.

use crate::document::{Document, Element};
use gasdim_results::{Findings, StudyError};
use std::sync::Arc;

pub(crate) const ASSUMPTIONS: [&str; 4] = [
    "Each operation uses a fixed amount of each resource, and amounts add up. With parallel execution or caches, the table is an upper bound on usage.",
    "Operations are small next to a block, so a block may hold fractions of them.",
    "A gas table must keep every possible block within the capacities, even when its loss is judged on real traffic.",
    "The loss measures capacity only. It says nothing of fees paid, or of the complexity that more dimensions bring, and its check of demand is an estimate.",
];

pub(super) fn write(_: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    document
        .heading("How it works")
        .text(
            "A block is limited by several resources, such as compute, state and bandwidth, but most chains meter it with \
             one gas number. To be safe, that number must charge each operation for the resource that it strains most, \
             as if the whole block strained the same one. A block that spreads its work over several resources then hits \
             the gas limit with room to spare in all of them.",
        )
        .text(
            "The loss, α, is how many times as much such a block could have held. It lies between 1 and the number of \
             resources. A loss of 2 means that half of the block goes unused. Finding α is the same as solving a game \
             between a player who picks operations and one who picks resources.",
        )
        .text(
            "With several fee dimensions, each has its own limit and its own price, as blobs do on Ethereum. gasdim \
             searches for the dimensions that lose least, and says whether it has proved them the best.",
        )
        .text("Everything runs in your browser, in exact fractions. Your table is sent nowhere: a link holds it after the #, which servers never see.")
        .heading("What it assumes");
    for assumption in ASSUMPTIONS {
        document.text(assumption);
    }
    document
        .heading("The paper")
        .text("The method is from Nir Lavee, Noam Nisan, Mallesh Pai and Max Resnick. The audit, the searches and the lower bounds go beyond it.")
        .add(Element::Link("Does Your Blockchain Need Multidimensional Transaction Fees? (arXiv:2504.15438)".into(), "https://arxiv.org/abs/2504.15438".into()));
    Ok(())
}
