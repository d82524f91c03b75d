//! One way in which an input differs from another, such as the example that it was edited from.

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    ColumnAdded(String),
    ColumnRemoved(String),
    RowAdded(String),
    RowRemoved(String),
    Capacity {
        column: String,
        old: String,
        new: String,
    },
    Cell {
        row: String,
        column: String,
        old: String,
        new: String,
    },
    Title {
        old: String,
        new: String,
    },
    Notes {
        old: String,
        new: String,
    },
    /// The same rows and columns, in another order.
    Order,
    /// A second table of counts, where the other input has none.
    TrafficAdded,
    Setting {
        name: &'static str,
        old: String,
        new: String,
    },
}
