//! Formulas: columns that are computed from others, and rules that put limits on them.
//!
//! ```text
//! #define: tokens = zero_bytes + 4 * other_bytes
//! #define: state = 64 * slots <= 120 GiB / 2628000
//! #rule: EIP-7623: max(gas, 21000 + 10 * tokens) <= 36M; blobs <= 9
//! ```
//!
//! | step | file |
//! | --- | --- |
//! | a table's lines to formulas and back, and a formula's parts | `lines.rs` |
//! | a part's text to tokens, and then to a tree | `tokens.rs`, `parse.rs`, `expression.rs` |
//! | the units that its numbers are converted to | `quantity.rs` |
//! | all the formulas of a table, with their names looked up | `program.rs` |
//! | a rule's formulas opened into branches | `branches.rs` |
//! | their exact values on a batch of rows, and then on all rows | `evaluate.rs`, `columns.rs` |
//! | constants, and capacities that use them | `constants.rs`, `capacity.rs` |
//! | the names to offer while one is typed | `completion.rs` |
//!
//! A formula is only ever a tree of arithmetic. Stored tables hold this
//! grammar, so what it accepts must keep its meaning.

mod branches;
mod capacity;
mod columns;
mod completion;
mod constants;
mod evaluate;
mod expression;
mod lines;
mod parse;
mod program;
mod quantity;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use capacity::capacity_constant;
pub use capacity::is_capacity_formula;
pub use completion::Completion;
pub use constants::{moved_in, value_in, value_text};
pub use lines::{
    Definition, description_of, formula_in_line, name_of, push_formula, quoted_name, take_formulas,
};
pub use parse::zeros_of;
pub use program::{Program, is_todays_rule};
pub(crate) use program::{Purpose, Step};
