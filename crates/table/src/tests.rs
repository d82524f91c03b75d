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
        "operation,r3,a\nx,,1\ny,,3\ncapacity,,5\n",
    );
    check(
        START,
        &[Edit::AddColumn(99, Role::Frequency)],
        "operation,a,b,frequency\nx,1,2,\ny,3,4,\ncapacity,5,6,\n",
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
    let block = csv::rows_of_cells("1,234\t\"a\tb\"\n\t9\n", b'\t');
    assert_eq!(block, [["1,234", "a\tb"], ["", "9"]]);
    let pasted = "operation,a,b,r3\nx,1,2,\ny,3,\"1,234\",\"a\tb\"\nop3,,,9\ncapacity,5,6,\n";
    check(START, &[Edit::Paste(Line::Operation(1), 2, block)], pasted);

    // A column from a spreadsheet has its heading first, and may have its capacity last.
    let column = |text| Edit::Paste(Line::Header, 3, csv::rows_of_cells(text, b'\t'));
    check(START, &[column("c\n7\n8")], "operation,a,b,c\nx,1,2,7\ny,3,4,8\ncapacity,5,6,\n");
    check(START, &[column("c\n7\n8\n9")], "operation,a,b,c\nx,1,2,7\ny,3,4,8\ncapacity,5,6,9\n");
}

#[test]
fn a_cell_beyond_the_header_can_be_mended() {
    let set = |column, text: &str| Edit::Set(Line::Operation(1), column, text.into());
    let ragged = START.replace("y,3,4", "y,3,000,4");
    check(&ragged, &[set(1, "3000"), set(2, "4"), set(3, "")], &START.replace("y,3", "y,3000"));
}

#[test]
fn a_column_without_values_is_not_taken_for_zeros() {
    for role in [Role::Frequency, Role::CurrentGas, Role::CurrentFee] {
        let mut grid = Grid::of(START).unwrap();
        grid.apply(Edit::AddColumn(3, role));
        let reading = Reading::of_text(&grid.write());
        let table = reading.table.unwrap();
        assert!(
            table.mixes.is_empty() && table.current_gas.is_empty() && table.current_fee.is_none()
        );
        assert!(reading.problems.finish()[0].to_string().contains("has no values yet"));
    }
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
