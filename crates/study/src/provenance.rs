//! Whether a scenario is a shipped example, and what has been changed in it.

use gasdim_link::examples::ExampleCache;
use gasdim_model::{Change, Scenario};
use gasdim_results::Provenance;
use gasdim_table::{Grid, changes};

/// Compares a scenario with the shipped example that it comes from, if there is one.
pub(crate) fn provenance(scenario: &Scenario, example_cache: &ExampleCache) -> Provenance {
    let Some((_, example)) = example_cache.original_of(&scenario.table) else {
        return Provenance::Unknown;
    };
    let mut edits = Vec::new();
    if *example != *scenario.table
        && let Some((old, new)) = Grid::of(example).zip(Grid::of(&scenario.table))
    {
        edits = changes(&old.cells(), &new.cells());
        if edits.is_empty() && old.cells().rows != new.cells().rows {
            edits.push(Change::Order);
        }
    }
    if !scenario.traffic.trim().is_empty() {
        edits.push(Change::TrafficAdded);
    }
    if edits.is_empty() { Provenance::Shipped } else { Provenance::Edited(edits) }
}
