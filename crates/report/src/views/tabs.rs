//! The page's five tabs. Each is made of one or more views, and a link names one of those.

use super::{audit, dimensions, equilibrium, proposals, today, view, warn_of, with_extent};
use crate::document::Document;
use crate::game::Game;
use crate::rules::rule_name;
use gasdim_model::{Selection, View};
use gasdim_results::Findings;
use std::sync::Arc;

/// The tab that holds the scenario's view, with that view first. `findings` has `Part::of_tab`.
/// `asks_for_game` says whether the first screen was asked to lead with the game.
pub fn tab(findings: &Arc<Findings>, asks_for_game: bool) -> Document {
    let joined = |views: [View; 2]| Document {
        parts: views.into_iter().flat_map(|one| view(findings, one).parts).collect(),
    };
    match findings.settings.view {
        View::Dimensions | View::Audit | View::GasTable => design_tab(findings),
        View::WhatIf | View::Compare if findings.baseline.is_some() => {
            joined([View::Compare, View::WhatIf])
        }
        View::Compare => view(findings, View::WhatIf),
        View::About => joined([View::About, View::Proof]),
        View::Proof => {
            let mut document = view(findings, View::Proof);
            // The fold takes the place of the first heading.
            let about = view(findings, View::About).parts.into_iter().skip(1);
            document
                .section("The method and its assumptions", |document| document.parts.extend(about));
            document
        }
        View::Equilibrium => {
            let mut document = with_extent(findings);
            let is_above = Game::leads(findings, asks_for_game);
            equilibrium::write_beside_game(findings, &mut document, is_above);
            document
        }
        other => view(findings, other),
    }
}

/// The selected rule in full, under its name. The proposals follow, and the rest is a fold away.
/// Someone who wrote proposals came for them, so a design that nobody asked for comes after those.
fn design_tab(findings: &Arc<Findings>) -> Document {
    let mut document = with_extent(findings);
    let rule = findings.selection();
    let settings = &findings.settings;
    let is_asked_for =
        settings.k.is_some() || settings.stored_rule().is_some() || settings.view == View::GasTable;
    let leads_with_proposals =
        !findings.table.proposals.is_empty() && !is_asked_for && rule != Selection::Own;
    if leads_with_proposals {
        proposals::write(findings, &mut document);
    }
    let is_todays = matches!(rule, Selection::Today | Selection::TodayWithNewLimits);
    if is_todays {
        document.heading(&rule_name(findings, &rule));
        if rule == Selection::TodayWithNewLimits {
            today::new_limits(findings, &mut document);
        }
        warn_of(audit::write(findings, &mut document), &mut document);
    } else if !matches!(rule, Selection::Proposal(_)) {
        dimensions::design(findings, &mut document, &rule);
    }
    if !leads_with_proposals {
        proposals::write(findings, &mut document);
    }
    if !is_todays {
        document.section("Today's rules", |document| {
            warn_of(audit::write(findings, document), document)
        });
    }
    warn_of(dimensions::other_designs(findings, &mut document), &mut document);
    document
}
