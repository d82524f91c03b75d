//! Tests that go from a table's text through several crates. They are one program, so they link once.

mod analysis;
mod answer;
mod design;
mod docs;
mod first_screen;
mod long_log;
mod replay;
mod report;
mod snapshots;
mod study;
mod testing;
mod verify;
