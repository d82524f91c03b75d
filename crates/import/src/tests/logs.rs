//! Logs of transactions, as exports and people write them.

use super::*;

const PLAIN: &str = "block,a,b\n7,3,1\n7,2,0\n8,1,4\ncapacity,5,5\n";

fn capacities(pairs: &str) -> Vec<Choice> {
    let pairs = pairs.split(' ').filter_map(|pair| pair.split_once('='));
    pairs.map(|(column, capacity)| Choice::Capacity(column.into(), capacity.into())).collect()
}

fn import_bytes(files: &[&[u8]], choices: &[Choice]) -> ImportedScenario {
    let names: Vec<String> = (1..=files.len()).map(|number| format!("{number}.log")).collect();
    let mut sources: Vec<LogSource> = (names.iter().zip(files))
        .map(|(name, &file)| LogSource::reopened(name, move || Ok(Box::new(file))))
        .collect();
    let draft = Some(RawTable { choices: choices.into(), ..RawTable::of_files(names) });
    let reader = &mut LogReader::new(1 << 20);
    import_with_files(&Scenario { draft, ..Scenario::fresh() }, &mut sources, reader)
}

/// A form feed starts another file.
fn import(text: &str, choices: &[Choice]) -> ImportedScenario {
    if text.contains('\u{c}') {
        return import_bytes(&text.split('\u{c}').map(str::as_bytes).collect::<Vec<_>>(), choices);
    }
    let draft = Some(RawTable { choices: choices.into(), ..RawTable::of(text) });
    import_drafts(&Scenario { draft, ..Scenario::fresh() })
}

/// With capacities of 5 for `a` and `b`, the text gives this table and one notice for each phrase.
#[track_caller]
fn check(text: &str, table: &str, phrases: &[&str]) {
    let imported = import(text, &capacities("a=5 b=5"));
    let said = problems(&imported.reading);
    assert_eq!(&*imported.scenario.table, table, "{said:#?}");
    assert_eq!(said.len(), phrases.len(), "{said:#?}");
    for (notice, phrase) in said.iter().zip(phrases) {
        assert!(notice.contains(phrase), "{notice}");
    }
}

#[track_caller]
fn refused(text: &str, start: &str) {
    let reading = import(text, &capacities("a=5 b=5")).reading;
    let said = problems(&reading);
    assert!(reading.table.is_none() && said[0].starts_with(start), "{said:#?}");
}

#[test]
fn separated_text_of_every_kind_is_one_log() {
    check("a;b;Block Height\r3;1;7\r2;;7\r1;4;8", PLAIN, &[]);
    check("slot|a|b\n7|3|1\n7|2|0\n8|1|4\n", PLAIN, &[]);
    check("\"ledger_index\",\"a\",\"b\"\n\"7\",\"3\",\"1\"\n7.0,0x2,0\n0x8,1,4\n", PLAIN, &[]);
    check("block,a,b\n7,3,1\nb,block,a\n0,7,2\n4,8,1\n", PLAIN, &[]);
    check("block,note,a,b\n7,\"x,\n\"\"y\"\"\",3,1\n7,z,2,0\n8,z,1,4", PLAIN, &["1 column"]);
    check("block,a,b\n7,3,1\n7,2,0\n\u{c}b,a,blockNumber\n4,1,8\n", PLAIN, &[]);
    check(
        "| block | a | b |\n|-|-|-|\n| 8 | 1 | 4 |\n| 7 | 3 | 1 |\n| 7 | 2 | 0 |",
        PLAIN,
        &["sorted"],
    );
    check(
        &format!("My chain,,\n{PLAIN}Total,6,5\n"),
        &format!("# My chain\n{PLAIN}"),
        &["\"Total\""],
    );
}

#[test]
fn a_quoted_cell_may_span_any_two_reads() {
    let rows: String =
        (0..9000).map(|row| format!("{row},\"{},\r\n.\",1,2\r\n", "x".repeat(row % 90))).collect();
    let imported =
        import(&format!("block,note,a,b\r\n{rows}9000,x,1,oops"), &capacities("a=5 b=5"));
    assert!(
        problems(&imported.reading)[0].starts_with("line 18002, column \"b\": \"oops\" is not")
    );
    refused("block,a,b\n7,3,1\n8,\"1,4\n", "line 3: A quotation mark opens");
}

#[cfg(feature = "files")]
#[test]
fn utf_16_and_code_pages_are_decoded() {
    let text = "block,type,a,b\n7,échange à côté,3,1\n7,dépôt général,2,0\n";
    let utf_16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&utf_16[..], &encoding_rs::WINDOWS_1252.encode(text).0] {
        let imported = import_bytes(&[bytes], &capacities("a=5 b=5"));
        assert_eq!(*imported.scenario.table, format!("{text}capacity,,5,5\n"));
    }
}

#[test]
fn json_takes_a_block_from_the_object_around_it() {
    let first = r#"[{"a": 3, "b": 1}, {"b": "0x0", "a": "0x2"}]"#;
    let second = r#"[{"a": 1, "b": 4}]"#;
    check(
        &format!(r#"{{"tx": {first}, "height": 7}} {{"height": 8, "tx": {second}}}"#),
        PLAIN,
        &[],
    );
    let answer = |number, list| {
        format!(
            r#"{{"jsonrpc": "2.0", "result": {{"number": "{number}", "withdrawals": [{{"a": 9}}], "transactions": {list}}}}}"#
        )
    };
    check(
        &format!("[{}, {}, {}]", answer("0x8", second), answer("0x9", "[]"), answer("0x7", first)),
        PLAIN,
        &["sorted"],
    );
    let rows =
        r#"[{"block": 7, "a": 3, "b": 1}, {"block": 7, "a": 2}, {"block": 8, "a": 1, "b": 4}]"#;
    check(
        &format!(r#"{{"result": {{"rows": {rows}}}, "capacity": {{"a": 5, "b": 5}}}}"#),
        PLAIN,
        &["no value"],
    );

    refused(
        &answer("0x7", r#"["0xab"]"#),
        "A block here lists its transactions only by their hashes.",
    );
    let failure = r#"{"jsonrpc": "2.0", "error": {"code": 4444, "message": "pruned"}}"#;
    refused(
        &format!("{}\n{failure}", answer("0x7", first)),
        "line 2: The node answered \"pruned\"",
    );
    refused(&rows[..rows.len() - 9], "line 1: This JSON is cut short");
}

#[test]
fn a_field_may_first_come_after_the_survey() {
    let mut text = "{\"block\": 7, \"a\": 1}\n".repeat(3000);
    text += "{\"block\": 8, \"a\": 1, \"b\": 4, \"c\": [1, 2]}";
    let imported = import(&text, &capacities("a=5 b=5 c.length=5"));
    assert!(imported.scenario.table.ends_with("7,1,0,0\n8,1,4,2\ncapacity,5,5,5\n"));
    let check = import(&text, &capacities("a=5 typo=5")).check.unwrap();
    let names: Vec<&str> = check.columns.iter().map(|column| &*column.name).collect();
    assert_eq!(names, ["block", "a", "b", "c.length"]);
}

#[test]
fn values_are_read_as_exports_spell_them() {
    check(
        "block,a,b\n7,3,1\n7,2,NaN\n8,1,4\n",
        PLAIN,
        &["\"NaN\" means no value, and was read as zero in 1 cell"],
    );
    check("block,a,b\n7,3,0xff\n7,2,0x\n8,1,\\x00000000\n", PLAIN, &["length in bytes"]);
    check(
        "block;a;b\n7;0,5;1/3\n7;1.000,5;2T\n",
        "block,a,b\n7,0.5,1/3\n7,1000.5,2000000000000\ncapacity,5,5\n",
        &["larger than a block"],
    );
    let in_units = import("block,a\n7,5 ms\n7,1 s\ncapacity,2 s\n", &[]);
    assert_eq!(&*in_units.scenario.table, "block,a (ms)\n7,5\n7,1000\ncapacity,2000\n");

    refused("block,a,b\n7,1,1\n7,-1,1\n", "line 3, column \"a\": \"-1\" is negative.");
    refused(
        "block,a,b\n7,1,1\n7,1 ms,1\n",
        "line 3, column \"a\": Some numbers of this column have a unit",
    );
    refused("block;a;b\n7;0,5;1\n7;1;0.5\n", "line 3, column \"b\": \"0.5\" and \"0,5\" disagree");
    refused("block,a,b\n7,1,1\n7,1,1\n...,...,...\n", "line 4: \"...\" stands for rows");
}

#[test]
fn rows_in_no_block_are_never_counted_in_silence() {
    for placeholder in ["pending", "\\N", "-1", "4294967295"] {
        check(
            &format!("{PLAIN}{placeholder},1,1\n"),
            PLAIN,
            &["is no block. Left out for that: 1 row."],
        );
    }
    let far = PLAIN.replace("\n7", "\n500007").replace("\n8", "\n500008");
    check(&format!("{far}0,1,1\n"), &far, &["sorted", "Block 0"]);
    refused(
        "block,a,b\n1.7E+07,1,1\n1.7E+07,2,2\n",
        "line 2: The block \"1.7E+07\" has been rounded",
    );
    // R writes a round number so, and loses nothing by it.
    check(
        "block,a,b\n1e+05,1,1\n100001,2,2\n",
        "block,a,b\n100000,1,1\n100001,2,2\ncapacity,5,5\n",
        &[],
    );
    check(
        "block,a,b\n1,1,1\n1004,2,2\n",
        "block,a,b\n1,1,1\n1004,2,2\ncapacity,5,5\n",
        &["1,002 blocks have no row"],
    );
}

#[test]
fn repeats_are_found_by_a_hash_or_a_position() {
    let left_out = "1 column";
    check(
        "tx_hash,block,a,b\n0xa,7,3,1\n0xb,7,2,0\n0xA,7,3,1\n0xc,8,1,4\n",
        PLAIN,
        &[left_out, "repeating"],
    );
    check(
        "block,tx_index,a,b\n7,1,2,0\n7,0,3,1\n8,0,1,4\n7,1,2,0\n",
        PLAIN,
        &[left_out, "repeating"],
    );
    check(
        "txid,block,a,b\nx,7,3,1\ny,7,2,0\nz,7,1,3\nz,8,1,4\n",
        PLAIN,
        &[left_out, "The later row stands"],
    );
    check(
        "block,blockHash,a,b\n7,p,1,1\n8,q,1,4\n7,r,3,1\n7,r,2,0\n",
        PLAIN,
        &[left_out, "different hashes"],
    );
    let twins = "block,a,b\n7,1,1\n7,1,1\ncapacity,5,5\n";
    check("txid,block,a,b\nx,7,1,1\ny,7,1,1\n", twins, &[left_out]);
    check(
        "txid,block,a,b\nx,7,3,1\nx,7,2,0\ny,8,1,4\n",
        PLAIN,
        &[left_out, "each counts as a transaction"],
    );
    // A resource may have the name of such a column.
    let text = "block,hash,index\n7,1,2\n7,1,2\n7,1,0\ncapacity,5,5\n";
    assert_eq!(import(text, &[]).reading.table.unwrap().resources, ["hash", "index"]);
    assert_eq!(&*import(text, &[]).scenario.table, text);
}

#[test]
fn without_those_only_whole_blocks_are_repeats() {
    check("block,a,b\n7,3,1\n7,2,0\n8,1,4\n7,3,1\n7,2,0\n", PLAIN, &["came again"]);
    check("block,a,b\n7,3,1\n7,2,0\n\u{c}block,a,b\n7,3,1\n7,2,0\n8,1,4\n", PLAIN, &["came again"]);
    let block = "7,1,1\n7,2,1\n7,3,1\n";
    let once = format!("block,a,b\n{block}8,1,1\n8,1,1\ncapacity,5,5\n");
    check(&once.replace(block, &block.repeat(2)), &once, &["came again"]);
    let pattern = format!("block,a,b\n{}capacity,5,5\n", block.repeat(2));
    check(&pattern, &pattern, &["all were kept"]);
    let totals = "block,a,b\n7,3,1\n8,1,4\n9,2,2\ncapacity,5,5\n";
    check(&totals.replace("8,1,4\n", "8,1,4\n8,1,4\n"), totals, &["came again"]);
}

#[test]
fn files_with_other_columns_are_joined_or_refused() {
    let transactions = "hash,block,a\n0xa,7,3\n0xb,7,2\n0xc,8,1\n";
    let receipts = "block,transactionHash,b\n8,0xc,4\n7,0xa,1\n";
    check(&format!("{transactions}\u{c}{receipts}7,0xb,0\n"), PLAIN, &["2 columns", "joined"]);
    refused(
        &format!("{transactions}\u{c}{receipts}"),
        "file \"1.log\", column \"b\": The rows of block 7 lack",
    );
    refused(
        &format!("{PLAIN}\u{c}operation,a\nx,1\n"),
        "file \"2.log\": No column is named like a block",
    );
}

fn asked_for(text: &str) -> Vec<String> {
    let columns = import(text, &[]).check.unwrap().columns.into_iter();
    columns.filter(ColumnCheck::lacks_capacity).map(|column| column.name).collect()
}

#[test]
fn only_likely_resources_are_asked_for() {
    let mut text = "block,value,nonce,status,gas_price,cpu,so_far,size,block_time\n".to_owned();
    for row in 1..6 {
        text += &format!("7,{row},{row},1,9,{row},{},2,1700000000\n", row * (row + 1) / 2);
    }
    assert_eq!(asked_for(&text), ["cpu", "size"]);

    let fillers: Vec<String> = (0..1400).map(|number| format!("c{number}")).collect();
    let wide = format!("block,{},disk_bytes\n7{}\n", fillers.join(","), ",1".repeat(1401));
    assert_eq!(asked_for(&wide), ["disk_bytes"]);
    let said = problems(&import(&wide, &capacities("c7=5")).reading);
    assert!(said.len() == 1 && said[0].len() < 400, "{said:?}");
}

#[test]
fn a_known_export_gets_a_proposal_that_goes_into_its_caveats() {
    let text = "block_number,gas,input,nonce,receipt_gas_used,chain_id\n7,90000,0xffff,1,21000,1\n";
    assert_eq!(asked_for(text), ["input", "receipt_gas_used"]);
    let table = import(text, &[Choice::AcceptProposal(true)]).reading.table.unwrap();
    assert_eq!(table.capacity, [1_500_000.into(), 60_000_000.into()]);
    let proposed = proposed::in_force(&table);
    assert_eq!(
        Vec::from_iter(proposed.iter().map(|one| &one.resource)),
        ["input", "receipt_gas_used"]
    );
    let other_chain = import(&text.replace(",1\n", ",137\n"), &[Choice::AcceptProposal(true)]);
    assert!(other_chain.reading.table.is_none());
}

#[test]
fn a_table_with_a_column_named_like_a_block_stays_a_table() {
    for text in [
        "operation,height,a\nx,1,2\ny,2,1\n",
        "name,a,block\nx,1,2\ny,2,1\ncapacity,5,5\n",
        "height,a\n1,2\n2,1\n",
    ] {
        let choices =
            if text.contains("capacity") { Vec::new() } else { capacities("height=5 a=5") };
        let table = import(text, &choices).reading.table.unwrap();
        assert!(table.log.is_none() && table.resources.len() == 2, "{text}");
    }
    assert!(!import("operation,height,a\nx,1,2\ny,2,1\n", &[]).check.unwrap().is_log);
}

#[test]
fn a_choice_leaves_the_rows_of_a_stored_log_as_they_are() {
    let stored = "block,type,a\n8,limit,1\nNULL,x,2\n7,x,3\n8,limit,1\ncapacity,,5\n";
    let draft = Some(RawTable { choices: capacities("a=6"), ..RawTable::of_stored(stored.into()) });
    let imported = import_drafts(&Scenario { draft, ..Scenario::of(stored) });
    assert_eq!(*imported.scenario.table, stored.replace(",5\n", ",6\n"));
}

#[test]
fn each_remedy_gives_the_table_that_it_promises() {
    let late_comma = format!("block\ta\tb\n7\t1.000\t1\n{}7\t0,5\t1\n", "7\t1\t1\n".repeat(1500));
    for (text, last_rows) in [
        ("block,a,b\n7,3,1\n,9,9\n7,2,0\n", "7,3,1\n7,2,0\n"),
        ("block,a,b\n7,3,1\nsoon,9,9\n7,2,0\n", "7,3,1\n7,2,0\n"),
        ("txid,block,a,b\nx,7,3,1\nx,7,3,1\n", "7,3,1\n7,3,1\n"),
        ("block,a,b\n7,\"1,500\",1\n7,2,0\n", "7,1.5,1\n7,2,0\n"),
        (&late_comma, "7,0.5,1\n"),
    ] {
        let mut choices = capacities("a=5000 b=5");
        let said = import(text, &choices).reading.problems.finish();
        choices.extend(
            said.into_iter().flat_map(|problem| problem.remedies).map(|remedy| remedy.choice),
        );
        let table = import(text, &choices).scenario.table;
        assert!(table.ends_with(&format!("{last_rows}capacity,5000,5\n")), "{text}");
    }
}

/// Filler rows make the same awkward rows part of a long log, and its capacities come last.
#[test]
fn a_logs_length_does_not_change_how_it_is_read() {
    let rows = "1;0x10;1,5 ms;a\n1,0;NULL;2 s;b\nNULL;9;9 s;c\n1;0x10;1,5 ms;a\n";
    let [short, long] = [10, 100_010].map(|count| {
        let filler: String =
            (0..count).map(|row| format!("{};{};1 ms;f{row}\n", 2 + row / 10, row % 3)).collect();
        import(&format!("height;gas;time;txid\n{rows}{filler}capacity;50;9 s\n"), &[])
    });
    assert!(short.log_file.is_none() && long.log_file.is_some());
    assert_eq!(problems(&short.reading), problems(&long.reading));
    for imported in [short, long] {
        let table = imported.scenario.table;
        assert!(
            table.starts_with("block,gas,time (ms)\n1,16,1.5\n1,0,2000\n")
                && table.ends_with("capacity,50,9000\n")
        );
    }
}

#[test]
fn a_keystroke_does_not_read_the_rows_again() {
    let text = format!("block,a,b,c\n{}", "7,1,1,1\n".repeat(5000));
    let openings = std::cell::Cell::new(0);
    let open = || {
        openings.set(openings.get() + 1);
        Ok(Box::new(text.as_bytes()) as _)
    };
    let mut sources = [LogSource::reopened("log", open)];
    let mut reader = LogReader::new(1 << 20);
    // Each import opens the file once for its survey.
    for (chosen, expected) in [("a=5", 2), ("a=50", 1), ("a=50 b=5", 2), ("a=50 b=55", 1)] {
        let draft = Some(RawTable {
            choices: capacities(chosen),
            ..RawTable::of_files(vec!["log".into()])
        });
        let imported =
            import_with_files(&Scenario { draft, ..Scenario::fresh() }, &mut sources, &mut reader);
        assert!(imported.reading.table.is_some());
        assert_eq!(openings.replace(0), expected, "{chosen}");
    }
}
