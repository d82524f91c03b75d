//! The lengths of a Parquet file's lists, from the levels that stand beside their values.

use parquet::basic::{ConvertedType, Repetition};
use parquet::schema::types::{ColumnDescriptor, Type};

/// The outermost list around a column.
pub(super) struct List {
    /// As a list in JSON is named: `blob_hashes.length`.
    pub length_name: String,
    /// The level of definition from which an entry is there. One below it, the list is empty.
    entry_level: i16,
}

impl List {
    pub(super) fn around(column: &ColumnDescriptor, root: &Type) -> Option<Self> {
        let path = column.path().parts();
        let mut parent = root;
        let mut level = 0;
        for (depth, name) in path.iter().enumerate() {
            let field = parent.get_fields().iter().find(|field| field.name() == name)?;
            let repetition = field.get_basic_info().repetition();
            level += i16::from(repetition != Repetition::REQUIRED);
            if repetition == Repetition::REPEATED {
                // The repeated part of a marked list or map has a name that its writer made up.
                let is_marked =
                    depth > 0 && parent.get_basic_info().converted_type() != ConvertedType::NONE;
                let name = path[..=depth - usize::from(is_marked)].join(".");
                return Some(Self { length_name: name + ".length", entry_level: level });
            }
            parent = field;
        }
        None
    }

    /// One for each row, which is `None` where the list is null.
    pub(super) fn lengths(&self, definitions: &[i16], repetitions: &[i16]) -> Vec<Option<u64>> {
        let mut lengths = Vec::new();
        for (&definition, &repetition) in definitions.iter().zip(repetitions) {
            match (repetition, lengths.last_mut()) {
                (0, _) if definition + 1 < self.entry_level => lengths.push(None),
                (0, _) => lengths.push(Some(u64::from(definition >= self.entry_level))),
                (1, Some(Some(length))) => *length += 1,
                // This is an entry of a list within the list.
                _ => {}
            }
        }
        lengths
    }
}
