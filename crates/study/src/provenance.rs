//! Whether a scenario is a shipped example, and what has been changed in it.

use gasdim_link::examples::Shelf;
use gasdim_model::Scenario;
use gasdim_results::Provenance;
use gasdim_table::{Grid, changes};

pub fn provenance(scenario: &Scenario, shelf: &Shelf) -> Provenance {
    let Some((_, example)) = shelf.original_of(&scenario.table) else { return Provenance::Unknown };
    let whole = |what: &str, old: &str, new: &str| [what, "", old, new].map(str::to_owned);
    let mut all = Vec::new();
    if *example != *scenario.table
        && let Some((old, new)) = Grid::of(example).zip(Grid::of(&scenario.table))
    {
        all = changes(&old.cells(), &new.cells());
        if all.is_empty() && old.cells().rows != new.cells().rows {
            all.push(whole("order of the rows or columns", "as shipped", "another"));
        }
    }
    all.extend(
        (!scenario.traffic.trim().is_empty()).then(|| whole("traffic counts", "absent", "added")),
    );
    if all.is_empty() { Provenance::Shipped } else { Provenance::Edited(all) }
}
