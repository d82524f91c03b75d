//! The second stage: proposes which table to read, where its header is, which way round it is, and
//! what each row and column is for. The user's choices overrule each guess.

mod columns;
mod decimal;
mod frame;
mod header;
mod inputs;
mod labels;
mod long_form;
mod mapping;
mod names;
mod omissions;
mod orientation;
mod row_units;
mod rows;
mod spreading;
mod tables;

pub(crate) use frame::{Frame, frame};
pub(crate) use inputs::find_inputs;
pub(crate) use labels::{
    SURE_BLOCKS, is_bookkeeping, is_corner, is_count, is_fee, is_gas, is_measure, is_period,
    is_surely_count,
};
pub(crate) use mapping::{ColumnMapping, Mapping, columns_left_out, mapping};
