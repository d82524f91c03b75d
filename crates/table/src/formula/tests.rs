use super::*;
use crate::{Reading, exact_text};
use gasdim_model::{Formula, FormulaKind, Table};

const ROWS: &str = "operation,r,ignored: a,ignored: b c\none,1,6,1/2\ntwo,1,0,4\ncapacity,10,,\n";

fn read(formulas: &str) -> Reading {
    Reading::of_text(&format!("{formulas}\n{ROWS}"))
}

fn table(formulas: &str) -> Table {
    let reading = read(formulas);
    reading.table.unwrap_or_else(|| panic!("{formulas}: {}", first_error(read(formulas))))
}

fn first_error(reading: Reading) -> String {
    reading.problems.finish().first().map(ToString::to_string).unwrap_or_default()
}

#[test]
fn formulas_give_exact_values() {
    for (formula, expected) in [
        ("1 + 2 * a", ["13", "1"]),
        ("(1 + 2) * a", ["18", "0"]),
        ("a - 1 - 2 + 3", ["6", "0"]),
        ("a / 2 / 2", ["1.5", "0"]),
        ("a / 7", ["6/7", "0"]),
        ("a / \"b c\"", ["12", "0"]),
        ("0.1 + 0.2 + a", ["6.3", "0.3"]),
        ("max(a, \"b c\", 5)", ["6", "5"]),
        ("MIN(a, \"b c\")", ["0.5", "0"]),
        ("max(a, 21,000)", ["21000", "21000"]),
        ("-a + 7", ["1", "7"]),
        ("2 × a ÷ 3 − 0", ["4", "0"]),
        ("1.5k * a + 2e3", ["11000", "2000"]),
        ("a * 1 KiB + 50%", ["6144.5", "0.5"]),
        ("a * 1e20 * 1e20 / 1e39", ["60", "0"]),
        ("(a + 31) // 32", ["1", "0"]),
        ("a // \"b c\" + floor(a / 4) + 10 * ceil(\"b c\")", ["23", "40"]),
        ("9 + (-a) // 4 + ceil(-a / 4) + a // -4", ["4", "9"]),
        ("a ** 2 // 5 + \"b c\" ** -1", ["9", "0.25"]),
        ("2 ** 3 ** 2 - a ** 2 + -2 ** 2", ["472", "508"]),
    ] {
        let table = table(&format!("#define: x = {formula} <= 1M"));
        let values = [0, 1].map(|i| exact_text(&table.usage.row(i)[1].exact()));
        assert_eq!(values, expected, "{formula}");
    }
}

#[test]
fn a_capacity_may_be_a_formula() {
    let defined = table("#define: years = 1\n#define: x = a <= 120 GiB / (2628000 * years)");
    assert_eq!(exact_text(&defined.capacity[1]), "268435456/5475");
    let in_a_cell =
        Reading::of_text("operation,state (KiB)\none,1\ncapacity,3 MiB / 2\n").table.unwrap();
    assert_eq!(exact_text(&in_a_cell.capacity[0]), "1536");
}

#[test]
fn errors_name_the_formula_and_the_character_or_row() {
    let nested = format!("#define: x = {}a{} <= 1", "(".repeat(40), ")".repeat(40));
    let squared = "#define: x = a * 1e60\n#define: y = x * x <= 1";
    let many: String = (0..65).map(|index| format!("#define: x{index} = a\n")).collect();
    for (formulas, place, cause) in [
        ("#define: x = a + bb <= 1", "formula \"x\", character 9", "No column is called \"bb\""),
        ("#define: é = a ^ 2 <= 1", "formula \"é\", character 7", "has no meaning here"),
        ("#define: x = 2 ** a <= 1", "character 10", "a whole constant"),
        ("#define: x = 7 ** 1e9 <= 1", "character 10", "more than 100 digits"),
        ("#define: x = 5 // a <= 1", "two", "divides by zero"),
        ("#rule: R: a <= 2 s", "rule \"R\"", "Put the unit in the column's name"),
        ("#define: x = 9 from 4 to 8", "formula \"x\"", "outside this range"),
        ("#define: x = 5 from 4", "formula \"x\"", "two ends"),
        ("#define: x = a from 4 to 8", "formula \"x\"", "Only a constant"),
        ("#define: x = b c <= 1", "character 5", "Did you mean \"b c\"?"),
        ("#define: x = A <= 1", "character 5", "Did you mean a?"),
        ("#define: x = a <= 60m", "character 12", "is no suffix"),
        ("#rule: R: a <= 1, r <= 2", "character 14", "a semicolon separates"),
        ("#define: x = 2 a <= 1", "character 7", "A sign such as + or * is missing"),
        ("#define: x = (a <= 1", "character 8", "A closing bracket"),
        ("#define: x = exec(a) <= 1", "character 5", "is no function"),
        ("#define: x = max(100,200) <= 1", "character 9", "one number or two"),
        ("#define: x = a / (1 - 1) <= 1", "character 9", "divides by zero"),
        ("#define: x = 1 / a <= 1", "two", "divides by zero"),
        ("#define: x = a - 1 <= 1", "two", "a cost cannot be negative"),
        ("#define: x = y <= 1\n#define: y = x", "formula \"x\", character 5", "circular"),
        ("#define: x = x + 1 <= 1", "formula \"x\", character 5", "circular"),
        ("#define: a = 1 <= 1", "formula \"a\"", "A column has this name"),
        ("#define: x = a <= a", "character 9", "cannot use a column"),
        ("#rule: Mine: a", "rule \"Mine\", character 8", "A limit is missing"),
        ("#rule: Mine: a <= 0", "rule \"Mine\"", "above zero"),
        ("#rule: a <= 1", "rule", "opens with its name"),
        (&nested, "formula \"x\"", "nested more than 32 deep"),
        (squared, "one", "more than 100 digits"),
        (&many, "", "64"),
    ] {
        let reading = read(formulas);
        assert!(reading.table.is_none(), "{formulas}");
        let error = first_error(reading);
        assert!(error.contains(place) && error.contains(cause), "{formulas}: {error}");
    }
}

#[test]
fn a_log_divides_only_by_constants() {
    let reading = Reading::of_text("#define: x = 1 / r <= 1\nblock,r\n1,2\n1,3\ncapacity,9\n");
    assert!(first_error(reading).contains("a divisor must be a constant"));
}

#[test]
fn a_rule_named_today_is_todays_rules() {
    let table = table("#rule: today: r <= 10; a + r <= 20\n#rule: Other: a <= 5; \"b c\" <= 8");
    assert_eq!(table.enforced, Some(vec![0]));
    assert_eq!(table.current_gas.iter().map(|gas| &*gas.name).collect::<Vec<_>>(), ["a + r"]);
    assert_eq!(table.proposals.len(), 1);
    assert_eq!(table.proposals[0].dimensions.len(), 2);
}

#[test]
fn a_note_that_looks_like_a_formula_stays_a_note() {
    let table = table("# Title\n# rule: x: a <= 1");
    assert!(table.proposals.is_empty());
    assert_eq!(table.notes, "rule: x: a <= 1");
    assert!(
        first_error(read("# Title\n# rule: x: a <= 1")).contains("start its line with \"#rule:\"")
    );
}

#[test]
fn sizes_and_times_count_in_the_unit_of_their_columns() {
    for (rule, price, limit) in [
        ("size <= 1 MB", "2", "1000"),
        ("size <= most", "2", "3000"),
        ("1000 * size <= 1 MB", "2000", "1000000"),
        ("max(size, 4000 B) + 1 KB <= 1 MB", "5", "1000"),
        ("2 * time <= 1.5 s", "10", "1500"),
        ("time / 1 s <= 3", "0.005", "3"),
        ("count * 1 KiB <= 1 MB", "7168", "1000000"),
        ("count * 20 ms <= 2 s", "0.14", "2"),
        ("ceil(size) <= 1 MB", "2", "1000"),
    ] {
        let text = format!(
            "#define: most = 3 MB\n#rule: R: {rule}\noperation,size (KB),time (ms),count\nx,2,5,7\ncapacity,9,9,9\n"
        );
        let table = Reading::of_text(&text).table.unwrap();
        let dimension = &table.proposals[0].dimensions[0];
        let found = [dimension.prices[0].exact(), dimension.limit.clone().unwrap()];
        assert_eq!(found.map(|number| exact_text(&number)), [price, limit], "{rule}");
    }
}

#[test]
fn a_range_and_a_description_are_read_and_change_no_name() {
    let table = table(
        "#define: from = 2 GiB from 1 GiB to 2 ** 32 # Bytes: \"a <= year\n#define: to = from / from + 1\n\
         #define: floor = to * a <= 20 #\n#rule: Plan # 2: floor(floor) <= to # Why: it is; small",
    );
    let [from, to] = &table.formulas.constants[..] else { panic!() };
    assert_eq!(from.range, Some([1u64 << 30, 1 << 32].map(Into::into)));
    assert_eq!((exact_text(&to.value), &to.range), ("2".into(), &None));
    assert_eq!(description_of(&table.formulas.lines[0]), "Bytes: \"a <= year");
    assert_eq!(
        [&table.proposals[0].name, &table.proposals[0].description],
        ["Plan # 2", "Why: it is; small"]
    );
}

#[test]
fn a_rule_with_too_many_branches_is_not_opened() {
    let floors = |count: usize| {
        let floors: Vec<String> = (0..count).map(|at| format!("max(a, {} * r)", 1 << at)).collect();
        let table = table(&format!("#rule: R: {} <= 9", floors.join(" + ")));
        let rule = gasdim_model::RuleId::Proposal(0);
        (table.branches(rule).len(), table.closed_part(rule).is_some())
    };
    assert_eq!([floors(6), floors(7)], [(64, false), (1, true)]);
}

#[test]
fn no_cell_of_a_formulas_line_is_live_in_a_spreadsheet() {
    for text in
        ["x = max(a,-b)", "R: a <= 1;=cmd()", "x = \"a,'=b\"", "x = \"\t@c\"", "x = max(a, +1)"]
    {
        let formula = Formula { kind: FormulaKind::Rule, text: text.into() };
        let mut line = String::new();
        push_formula(&mut line, &formula);
        for cell in line.split([',', ';', '\t']) {
            assert!(!cell.trim_start().starts_with(['=', '+', '-', '@']), "{line}");
        }
        assert_eq!(formula_in_line(line.trim_end()), Some(formula));
    }
}

#[test]
fn names_are_completed_after_a_sign() {
    let known = ["log_bytes", "gas", "gas_used", "b c", "blob_gas"].map(String::from).to_vec();
    for (before, after, expected) in [
        ("x = 2 * lo", " + 1", Some("x = 2 * log_bytes + 1")),
        ("x = GAS_", "usd", Some("x = gas_used")),
        ("R: max(\"b ", "", Some("R: max(\"b c\"")),
        ("x = bytes", "", Some("x = log_bytes")),
        ("x = gas", "", None),
        ("ga", "", None),
        ("x = 120 G", "", None),
        ("x = ", "", None),
    ] {
        let completion = Completion::at(before, known.clone());
        let name = completion.clone().likeliest();
        let text = name.map(|name| completion.insert(&name, &format!("{before}{after}")).0);
        assert_eq!(text.as_deref(), expected, "{before}");
    }
}
