//! Pastes, and text that is typed after a choice was made.

use crate::{import_drafts, is_table, is_whole_table, pasted_cells, retyped, with_formulas};
use gasdim_fixtures::TABLE_1;
use gasdim_model::{Choice, Formula, FormulaKind, RawTable, Role, Scenario};

fn imported(draft: RawTable) -> Scenario {
    import_drafts(&Scenario { draft: Some(draft), ..Scenario::fresh() }).scenario
}

fn chosen(text: &str, choices: Vec<Choice>) -> Scenario {
    imported(RawTable { choices, ..RawTable::of(text) })
}

/// Types at this place in the text, with an import after each key.
fn typed(mut scenario: Scenario, place: usize, keys: &str) -> Scenario {
    for (offset, key) in keys.char_indices() {
        let draft = scenario.draft.unwrap_or_else(|| RawTable::of(scenario.table));
        let mut text = draft.text.to_string();
        text.insert(place + offset, key);
        scenario = imported(retyped(draft, &text));
    }
    scenario
}

fn capacity(column: &str, capacity: &str) -> Choice {
    Choice::Capacity(column.into(), capacity.into())
}

#[test]
fn a_capacity_that_is_typed_later_wins() {
    for text in ["operation,a,b\nx,1,2\ncapacity,15,", "block,a,b\n1,1,2\n1,2,1\ncapacity,15,"] {
        let given = chosen(text, vec![capacity("b", "30")]);
        assert!(given.table.ends_with("capacity,15,30\n"));
        let retyped = typed(given, text.len(), "3");
        assert!(retyped.table.trim_end().ends_with("capacity,15,3"), "{}", retyped.table);
    }
}

#[test]
fn capacities_follow_their_columns_through_a_new_header() {
    let given = || chosen("2,1\n6,2\n9,1\n", vec![capacity("r1", "15"), capacity("r2", "3")]);
    let expected = "operation,cpu,disk\nop1,2,1\nop2,6,2\nop3,9,1\ncapacity,15,3\n";
    assert_eq!(&*typed(given(), 0, "cpu,disk\n").table, expected);
    assert_eq!(&*typed(typed(given(), 0, "\n"), 0, "cpu,disk").table, expected);
}

#[test]
fn a_capacity_never_moves_to_another_column() {
    let given = chosen("operation,a,b\nx,1,2\n", vec![capacity("a", "15")]).draft.unwrap();
    for text in ["operation,b\nx,2\n", "name,cpu,disk\nswap,3,4\n"] {
        assert!(!imported(retyped(given.clone(), text)).table.contains("15"), "{text}");
    }
}

#[test]
fn a_role_that_is_typed_later_wins() {
    let text = "operation,a,b\nx,1,2\ncapacity,5,6\n";
    let given = chosen(text, vec![Choice::Role("b".into(), Role::NonCongesting)]);
    assert!(
        typed(given, "operation,a,".len(), "ignored: ")
            .table
            .starts_with("operation,a,ignored: b\n")
    );
}

#[test]
fn a_rule_that_is_removed_leaves_the_text_and_a_table() {
    let definitions = "#define: x = a <= 10\n#define: y = b <= 10\n";
    let rows = "operation,a,b,c\np,1,0,1\nq,0,1,1\n";
    let text = format!("{definitions}#rule: R: a + c <= 10\n{rows}");
    let kept = ["x = a <= 10", "y = b <= 10"]
        .map(|text| Formula { kind: FormulaKind::Define, text: text.into() });
    let draft = with_formulas(chosen(&text, Vec::new()).draft.unwrap(), kept.to_vec());
    assert_eq!(*draft.text, format!("{definitions}{rows}"));
    assert!(!imported(draft).has_unfinished_draft());
}

#[test]
fn only_a_whole_table_opens() {
    for text in [
        TABLE_1,
        "| op | a | b |\n|--|--|--|\n| x | 1 | 2 |",
        "block,a\n1,2\n1,3",
        "[[1, 2], [3, 4]]",
    ] {
        assert!(is_whole_table(text, false), "{text}");
    }
    let parts = [
        "r3\n1\n2\n3\n4",
        "pay\nswap 2\nmint\nburn",
        "2 ms\t1 KB\n6 ms\t2 KB\n9 ms\t1 KB",
        "x,1,1\ny,2,2\ncapacity,9,9",
        "c\td\n1\t2\n3\t4",
    ];
    for text in parts {
        assert!(!is_whole_table(text, false) && !is_whole_table(text, true), "{text}");
    }
    assert!(!is_whole_table("notes\tc\ncheap\t1\ndear\t2", true));
    assert!([TABLE_1, "2 1\n6 2"].into_iter().all(is_table));
    assert!(
        !["hello world", "We met in 2024, as planned.\nIt took 3 days, or so.", "1\n2\n3"]
            .into_iter()
            .any(is_table)
    );
}

#[test]
fn commas_cut_cells_unless_they_are_within_one() {
    let cut = |text| {
        pasted_cells(text)
            .map(|rows| rows.iter().map(|cells| cells.join("|")).collect::<Vec<_>>().join(" / "))
    };
    for (text, cells) in [
        ("x,1,2\r\ny,3,4\r\n", "x|1|2 / y|3|4"),
        ("x,1,2", "x|1|2"),
        ("2,1\n6,2", "2|1 / 6|2"),
        ("x;1.5;2", "x|1.5|2"),
        ("1,234\n\n5,678", "1,234 /  / 5,678"),
        ("swap, big\nswap, small", "swap, big / swap, small"),
        ("1,234\t5", "1,234|5"),
    ] {
        assert_eq!(cut(text).as_deref(), Some(cells));
    }
    assert_eq!(["1,234", "swap, big", "max(1, 2)", "7\n"].map(cut), [None, None, None, None]);
}
