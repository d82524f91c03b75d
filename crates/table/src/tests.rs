//! Tests of editing a grid, and that the strict reader never guesses.

use super::*;
use gasdim_model::Role;

const START: &str = "operation,a,b\nx,1,2\ny,3,4\ncapacity,5,6\n";

#[track_caller]
fn check(start: &str, edits: &[Edit], expected: &str) {
    let mut grid = Grid::of(start).unwrap();
    for edit in edits {
        grid.apply(edit.clone());
    }
    assert_eq!(grid.write(), expected);
}

#[test]
fn rows_and_columns() {
    check(
        START,
        &[Edit::Set(Line::Operation(1), 0, "y, z".into())],
        "operation,a,b\nx,1,2\n\"y, z\",3,4\ncapacity,5,6\n",
    );
    check(
        START,
        &[Edit::AddRow(1), Edit::RemoveRow(0)],
        "operation,a,b\nop3,,\ny,3,4\ncapacity,5,6\n",
    );
    check(
        START,
        &[Edit::AddColumn(1, Role::Resource), Edit::RemoveColumn(3)],
        "operation,r3,a\nx,,1\ny,,3\ncapacity,1,5\n",
    );
    check(
        START,
        &[Edit::AddColumn(99, Role::Frequency)],
        "operation,a,b,frequency\nx,1,2,1\ny,3,4,1\ncapacity,5,6,\n",
    );
    check(
        START,
        &[Edit::RemoveRow(9), Edit::RemoveColumn(0), Edit::Set(Line::Operation(9), 9, "1".into())],
        START,
    );
    check(
        START,
        &[Edit::Title("T".into()), Edit::Notes("a\nb".into())],
        &format!("# T\n# a\n# b\n{START}"),
    );
}

#[test]
fn switches_and_roles_keep_what_they_hide() {
    let off = [
        Edit::SwitchRow(0, false),
        Edit::SetCongesting("b".into(), false),
        Edit::SetRole(1, Role::Ignored),
    ];
    let hidden = "operation,ignored: a,b\noff: x,1,2\ny,3,4\ncapacity,5,unlimited (was 6)\n";
    check(START, &off, hidden);
    check(
        hidden,
        &[
            Edit::SwitchRow(0, true),
            Edit::SetCongesting("b".into(), true),
            Edit::SetRole(1, Role::Resource),
        ],
        START,
    );
    check(START, &[Edit::SetRole(2, Role::CurrentGas)], &START.replace(",b", ",current gas: b"));
}

#[test]
fn a_pasted_block_grows_the_grid() {
    let block = clipboard_cells("1,234\t\"a\tb\"\r\n\t9\r\n");
    assert_eq!(block, [["1,234", "a\tb"], ["", "9"]]);
    let pasted = "operation,a,b,r3\nx,1,2,\ny,3,\"1,234\",\"a\tb\"\nop3,,,9\ncapacity,5,6,1\n";
    check(START, &[Edit::Paste(Line::Operation(1), 2, block)], pasted);
    assert_eq!(clipboard_cells("1\n\n2"), [["1"], [""], ["2"]]);
}

#[test]
fn nothing_is_guessed() {
    for text in [
        "operation;a\nx;1\ncapacity;9",
        "name,a\nx,1\ncapacity,9",
        "operation,a\nx,\"1,5\"\ncapacity,9",
        "operation,a\nx,1 ms\ncapacity,9 ms",
        "operation,a,notes\nx,1,cheap\ncapacity,9,",
    ] {
        assert!(Reading::of_text(text).table.is_none(), "{text}");
    }
    let table = Reading::of_text("operation,id,gas\nTotal,1,2\ncapacity,9,9").table.unwrap();
    assert_eq!(table.operations, ["Total"]);
    assert_eq!(table.resources, ["id", "gas"]);
}
