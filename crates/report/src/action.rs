//! What the page does when the user clicks on a part of a document.

use gasdim_model::{Field, Selection, View};
use gasdim_table::Edit;
use serde::{Deserialize, Serialize};

/// What a control, a bar or a point does on the page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    Edit(Edit),
    Set(Field, String),
    Select(Selection),
    /// Selects the best factorization with as many dimensions as the design on view.
    Factorize(usize),
    Show(View),
    /// Opens the editor at the operation or the resource with this position.
    ShowOperation(usize),
    ShowResource(usize),
    /// Shows the search's design in place of the one that the scenario came with.
    DropDesign,
    DropBaseline,
}
