//! Compares with a replay that follows the definitions in fractions, one transaction at a time.

use crate::testing::as_log_file;
use fastrand::Rng;
use gasdim_import::{LogReader, LogSource, Restored, import_drafts, import_with_files, restore};
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::{Choice, Num, RawTable, Scenario, limits};
use gasdim_results::{MeterKind, MeterResult, Replay};
use gasdim_study::replay;
use gasdim_table::{Grid, read};

const CARDANO: &str = include_str!("../../examples/cardano.csv");

#[derive(Clone)]
struct Transaction {
    block: usize,
    kind: usize,
    shares: Vec<Num>,
}

/// What a transaction costs in each dimension.
type Pricing = dyn Fn(&Transaction) -> Vec<Num>;

fn added(a: &[Num], b: &[Num]) -> Vec<Num> {
    b.iter().enumerate().map(|(l, cost)| cost + a.get(l).unwrap_or(&Num::ZERO)).collect()
}

fn totals<'a>(rows: impl Iterator<Item = &'a Transaction>, costs: &Pricing) -> Vec<Num> {
    rows.fold(Vec::new(), |sum, row| added(&sum, &costs(row)))
}

/// The total of the fullest dimension in each block.
fn readings(log: &[Transaction], costs: &Pricing) -> Vec<Num> {
    log.chunk_by(|a, b| a.block == b.block)
        .map(|rows| totals(rows.iter(), costs).into_iter().max().unwrap())
        .collect()
}

fn sum(numbers: impl IntoIterator<Item = Num>) -> Num {
    numbers.into_iter().fold(Num::ZERO, |sum, number| sum + number)
}

fn loss(log: &[Transaction], costs: &Pricing) -> Num {
    sum(readings(log, costs)) / sum(readings(log, &|row| row.shares.clone()))
}

/// What the transactions of one kind cost in the fullest dimension of each block.
fn bill(log: &[Transaction], costs: &Pricing, kind: usize) -> Num {
    let mut paid = Num::ZERO;
    for block in log.chunk_by(|a, b| a.block == b.block) {
        let totals = totals(block.iter(), costs);
        let highest = totals.iter().max().unwrap();
        let fullest = totals.iter().position(|total| total == highest).unwrap();
        for row in block.iter().filter(|row| row.kind == kind) {
            paid += &costs(row)[fullest];
        }
    }
    paid
}

fn repacked(log: &[Transaction], costs: &Pricing, lookahead: usize) -> usize {
    let mut waiting = log.to_vec();
    let mut blocks = 0;
    while !waiting.is_empty() {
        let mut used = costs(&waiting.remove(0));
        let mut passed = 0;
        while passed <= lookahead && passed < waiting.len() {
            let with_next = added(&used, &costs(&waiting[passed]));
            if with_next.iter().all(|total| *total <= Num::ONE) {
                used = with_next;
                waiting.remove(passed);
            } else {
                passed += 1;
            }
        }
        blocks += 1;
    }
    blocks
}

fn split(groups: Vec<Vec<usize>>) -> impl Fn(&Transaction) -> Vec<Num> {
    move |row| {
        groups
            .iter()
            .map(|group| group.iter().map(|&j| row.shares[j].clone()).max().unwrap_or_default())
            .collect()
    }
}

/// The least loss of any split into `k` groups. Each digit of `code`, in base `k`, is one
/// resource's group.
fn best_loss(log: &[Transaction], k: usize) -> Num {
    let resources = log[0].shares.len();
    let groups = |code: usize| {
        (0..k)
            .map(|l| (0..resources).filter(|&j| code / k.pow(j as u32) % k == l).collect())
            .collect()
    };
    (0..k.pow(resources as u32 - 1)).map(|code| loss(log, &split(groups(code)))).min().unwrap()
}

/// Small capacities give ties, and large ones need each wider type of number.
fn random_log(rng: &mut Rng, resources: usize, rows: usize) -> (Vec<Transaction>, String) {
    let scale = [8, 1000, 1 << 22, 1 << 50][rng.usize(..4)];
    let capacity: Vec<u64> = (0..resources).map(|_| rng.u64(scale / 2..scale)).collect();
    let names: String = (0..resources).map(|j| format!(",r{j}")).collect();
    let mut log = Vec::new();
    let mut text = format!("block,type{names}\n");
    let mut block = 0;
    for row in 0..rows {
        if row > 1 && rng.usize(..3) == 0 {
            block += 1;
        }
        let size = |(j, &limit): (usize, &u64)| match rng.usize(..40) {
            0 => limit + 1,
            1..15 if row + j > 0 => 0,
            _ => rng.u64(1..=limit / 3),
        };
        let used: Vec<u64> = capacity.iter().enumerate().map(size).collect();
        let shares =
            used.iter().zip(&capacity).map(|(&used, &limit)| Num::from(used) / Num::from(limit));
        log.push(Transaction { block, kind: row % 2, shares: shares.collect() });
        text += &format!("{block},t{}{}\n", row % 2, cells(&used));
    }
    let enforced = ",yes".to_owned() + &",no".repeat(resources - 1);
    (log, format!("{text}enforced,{enforced}\ncapacity,{}\n", cells(&capacity)))
}

fn cells(numbers: &[u64]) -> String {
    numbers.iter().map(|number| format!(",{number}")).collect()
}

fn imported(text: &str) -> Scenario {
    import_drafts(&Scenario::typed(text)).scenario.without_finished_drafts()
}

fn replayed(scenario: &Scenario) -> Replay {
    replay(scenario, &read(scenario).table.unwrap(), None, false, &mut |_| {}).unwrap()
}

/// Imports `text` and replays all its rows.
fn streamed(text: &str, max_transactions: usize) -> Result<Replay, String> {
    let imported =
        import_with_files(&Scenario::typed(text), &mut [], &mut LogReader::new(max_transactions));
    let Some(table) = imported.reading.table else {
        return Err(imported.reading.problems.finish()[0].to_string());
    };
    replay(&imported.scenario, &table, imported.log_file.as_deref(), false, &mut |_| {})
        .map_err(|error| gasdim_report::error_text(&error))
}

/// Replays a strict log as if it were a long one.
fn replayed_from_its_file(scenario: &Scenario) -> Replay {
    let file = as_log_file(&scenario.table);
    let sample = Scenario { sample_of: Some(file.whole.clone()), ..scenario.clone() };
    replay(&sample, &read(scenario).table.unwrap(), Some(&file), false, &mut |_| {}).unwrap()
}

fn keeping_repeats(text: &str) -> RawTable {
    RawTable { choices: vec![Choice::KeepRepeats(true)], ..RawTable::of(text) }
}

fn restored(sample: &Scenario, text: &str) -> Option<Restored> {
    let grid = Grid::of(&sample.table).unwrap();
    restore(&grid, sample.sample_of.as_ref().unwrap(), &mut [LogSource::of_text(text)], 1 << 20)
}

fn costs_of(meter: &MeterResult, resources: usize) -> Box<Pricing> {
    let positions =
        |names: &Vec<String>| names.iter().map(|name| name[1..].parse().unwrap()).collect();
    match meter.name {
        MeterKind::Sum => Box::new(|row| vec![sum(row.shares.clone())]),
        MeterKind::Max => Box::new(split(vec![(0..resources).collect()])),
        MeterKind::Today => Box::new(split(vec![vec![0]])),
        MeterKind::All => Box::new(|row| row.shares.clone()),
        _ => Box::new(split(meter.groups.iter().flatten().map(positions).collect())),
    }
}

#[test]
fn every_figure_is_that_of_a_naive_replay() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let resources = rng.usize(1..6);
        let k = rng.usize(1..4);
        let lookahead = rng.usize(..4);
        let rows = if seed % 25 == 0 { 450 } else { rng.usize(2..40) };
        let (log, text) = random_log(&mut rng, resources, rows);
        let mut scenario = Scenario::of(&text);
        assert_eq!(replayed_from_its_file(&scenario), replayed(&scenario), "{text}");
        let import =
            import_drafts(&Scenario { draft: Some(keeping_repeats(&text)), ..scenario.clone() });
        assert_eq!(replayed(&import.scenario), replayed(&scenario), "{text}");
        let settings = &mut scenario.settings;
        settings.k = Some(k as u32);
        settings.lookahead = lookahead.to_string();
        settings.groups = vec![vec!["r0".into()]];
        let result = replayed(&scenario);

        assert_eq!(result.meters.len(), 6);
        for meter in &result.meters {
            let costs = &*costs_of(meter, resources);
            let over_limit = readings(&log, costs).into_iter().filter(|total| *total > Num::ONE);
            assert_eq!(meter.over_limit, over_limit.count(), "{text}");
            assert_eq!(meter.loss.0, loss(&log, costs), "{text}");
            assert_eq!(meter.repacked_blocks, Some(repacked(&log, costs, lookahead)), "{text}");
            let as_one_block: Vec<_> =
                log.iter().map(|row| Transaction { block: 0, ..row.clone() }).collect();
            assert_eq!(meter.loss_on_average_mix.0, loss(&as_one_block, costs));
            assert_eq!(meter.bill[1].0, bill(&log, costs, 1) / sum(readings(&log, costs)));
        }
        let best = result.meter(MeterKind::Split).unwrap();
        let search = best.search.as_ref().unwrap();
        assert_eq!(best.loss.0, best_loss(&log, k), "{text}");
        assert!(search.proven_optimal);
        assert_eq!(search.lower_bound, best.loss);
        assert!(best.groups.as_ref().unwrap().len() <= k);

        let mut loads = readings(&log, &|row| row.shares.clone());
        loads.sort();
        let ranks =
            [50, 100].map(|percent| loads[(percent * loads.len()).div_ceil(100) - 1].clone());
        assert_eq!([1, 4].map(|position| result.fullness.of_fullest[position].0.clone()), ranks);
        let up_to_half = loads.iter().filter(|load| *load * Num::from(2u8) <= Num::ONE).count();
        assert_eq!(result.fullness.tenths[..5].iter().sum::<usize>(), up_to_half);
    }
}

#[test]
fn the_search_beats_a_poor_guess() {
    use gasdim_core::replay::exhaust::{Candidates, run};
    use gasdim_core::replay::shares::{ShareScale, Shares};
    for seed in 0..20 {
        let (rows, text) = random_log(&mut Rng::with_seed(seed), 5, 30);
        let table = read(&imported(&text)).table.unwrap();
        let log = gasdim_table::log::of_table(&table).0;
        let scale = ShareScale::of(&log);
        let progress = &mut |_| {};
        let shares = Shares::<dashu_int::UBig>::new(&log, &scale, 1, progress);
        let mut candidates_by_k = [2, 3].map(|k| Candidates::new(5, k, scale.ceiling.clone()));
        run(&shares, &[0, 1, 2, 3, 4], &mut candidates_by_k);
        for (candidates, k) in candidates_by_k.into_iter().zip(2..) {
            let (groups, _) = candidates.winner(&[0, 1, 2, 3, 4]).unwrap();
            assert_eq!(loss(&rows, &split(groups)), best_loss(&rows, k));
        }
    }
}

#[test]
fn beyond_ten_resources_the_bound_holds() {
    let mut gaps = 0;
    for seed in 0..4 {
        let (log, text) = random_log(&mut Rng::with_seed(seed), 12, 12);
        let result = replayed(&imported(&text));
        let best = best_loss(&log, 2);
        let meter = result.meter(MeterKind::Split).unwrap();
        let search = meter.search.as_ref().unwrap();
        assert!(search.lower_bound.0 <= best && best <= meter.loss.0);
        assert_eq!(search.proven_optimal, search.lower_bound == meter.loss);
        gaps += usize::from(!search.proven_optimal);
    }
    assert!(gaps > 0);
}

#[test]
fn a_block_that_comes_again_is_gathered_and_named() {
    let apart = "block,a,b\n7,3,1\n8,1,4\n7,2,0.5\ncapacity,5,5\n";
    let together = replayed(&imported("block,a,b\n7,3,1\n7,2,0.5\n8,1,4\ncapacity,5,5\n"));
    assert_eq!(streamed(apart, 9).as_ref(), Ok(&together));
    assert_eq!(import_drafts(&Scenario::typed(apart)).scattered_block.unwrap(), "7");
    // A stored table keeps its rows as they are.
    let named = Replay { scattered_block: Some("7".into()), ..together };
    assert_eq!(replayed(&Scenario::of(apart)), named);
}

#[test]
fn whole_blocks_give_only_what_they_can() {
    let result = replayed(&imported("block,a,b\n7,3,1\n8,1,4\ncapacity,5,5\n"));
    let given = |meter: &MeterResult| (meter.name, meter.loss.to_string(), meter.repacked_blocks);
    let meters = [(MeterKind::Sum, "9/7".to_owned(), None), (MeterKind::All, "1".into(), None)];
    assert_eq!(result.meters.iter().map(given).collect::<Vec<_>>(), meters);
}

#[test]
fn a_stream_takes_exports_and_names_a_bad_row() {
    let plain = streamed("block,a,b\n7,3,1\n7,2,0\n8,1,4\ncapacity,5,5\n", 9);
    for text in [
        "\u{feff}a;block_number;hash;b\r\n3;7;0xab;1\r\n2;7;0xcd;\r\n\r\n1;8;0xef;4\r\n5;capacity;;5",
        "\"block\",\"a\",\"b\"\ncapacity,5,5\n\"7\",\"3\",\"1.0\"\n7,2,0\nblock,a,b\n8,1,4e0\n",
        "block\ta\tb\n7\t3\t1\n7\t2\t\n8\t1\t4\ncapacity\t5\t5\n",
    ] {
        assert_eq!(streamed(text, 9), plain, "{text}");
    }
    let refusal = |row: &str| {
        streamed(&format!("block,a,b\n7,3,1\n{row}\n8,1,4\ncapacity,5,5"), 2).unwrap_err()
    };
    assert!(refusal("7,1").starts_with("line 3: This row has 2 cells, but the header has 3."));
    assert_eq!(refusal(",1,1"), "line 3: This transaction has no block.");
    assert_eq!(refusal("7,1,1"), "line 4: There are more than 2 transactions, which is the limit.");
}

#[test]
fn a_long_log_is_replayed_whole_from_a_sample_of_whole_blocks() {
    let rows: String =
        (0..limits::OPERATIONS + 2).map(|row| format!("{},1,{}\n", row / 6, row % 2)).collect();
    let text = format!("block,a,b\n{rows}capacity,6,3\n");
    let sample = imported(&text);
    let blocks: Vec<usize> =
        sample.table.lines().filter_map(|row| row.split(',').next()?.parse().ok()).collect();
    assert!(matches!(restored(&sample, &text), Some(Restored::File(_))));
    assert!(restored(&sample, &text.replace("\n9001,1,1", "\n9001,2,1")).is_none());
    let whole_blocks: Vec<&[usize]> = blocks.chunk_by(|a, b| a == b).collect();
    assert!(
        (5000..=10_000).contains(&blocks.len()) && whole_blocks.iter().all(|rows| rows.len() == 6)
    );
    // It comes from all over the log, and follows no stride.
    for part in 0..8 {
        let in_stretch = whole_blocks.iter().filter(|rows| rows[0] * 8 / 16_667 == part).count();
        let in_phase = whole_blocks.iter().filter(|rows| rows[0] % 8 == part).count();
        assert!(in_stretch.min(in_phase) > whole_blocks.len() / 12, "{part}");
    }
    let result = streamed(&text, 1 << 20).unwrap();
    let needed =
        [MeterKind::Max, MeterKind::All].map(|kind| result.meter(kind).unwrap().repacked_blocks);
    assert_eq!(
        (result.transactions, result.sample_of, needed),
        (100_002, None, [Some(25_001), Some(16_667)])
    );
    let refusal = streamed(&text.replace("\n9001,1,1", "\n9001,1,-1"), 1 << 20).unwrap_err();
    assert!(refusal.starts_with("line 54009, column \"b\": \"-1\" is negative."), "{refusal}");
}

#[test]
fn a_link_holds_a_sample_that_the_file_restores() {
    let entire_log = imported(&CARDANO.replace("capacity,90112", "capacity,80000"));
    let fragment = link::postable(&entire_log, &ExampleCache::default());
    assert!((20_000..=24_000).contains(&fragment.len()), "{}", fragment.len());
    let sample = link::decode(&fragment, &ExampleCache::default()).unwrap();
    assert_eq!(link::postable(&sample, &ExampleCache::default()), fragment);
    let label = replayed(&sample).sample_of.unwrap();
    assert_eq!((label.transactions, label.blocks), (6846, 932));

    let Some(Restored::Table(table)) = restored(&sample, CARDANO) else { panic!() };
    assert_eq!(table, *entire_log.table);
    assert!(restored(&sample, &CARDANO.replace(",664,", ",665,")).is_none());
}

/// The links were made by an earlier release, which gave these figures for the whole files. Its
/// import kept the repeated hashes, the block called NULL and the falling order.
#[test]
fn a_released_sample_knows_its_file_and_keeps_its_rows_as_they_are() {
    let links = include_str!("../data/samples-2.txt").lines();
    let cases =
        [(30_000, 4287, "44186218/25268135", 3539), (100_500, 14_359, "74015876/42301793", 11_854)];
    for (link, (rows, blocks, loss, blocks_needed)) in links.zip(cases) {
        let mut text = "hash,block_number,a,b\n".to_owned();
        for row in 0..rows {
            let block =
                if row % 50 == 49 { "NULL".into() } else { (9000 + (rows - row) / 7).to_string() };
            text += &format!("0x{:x},{block},{},{}.5\n", row / 2, row * row % 97, row * 31 % 89);
        }
        let sample = link::decode(link, &ExampleCache::default()).unwrap();
        assert!(restored(&sample, &text.replace(",4,", ",5,")).is_none());
        let result = match restored(&sample, &text).unwrap() {
            Restored::Table(table) => replayed(&Scenario::of(&table)),
            Restored::File(file) => {
                replay(&sample, &read(&sample).table.unwrap(), Some(&file), false, &mut |_| {})
                    .unwrap()
            }
        };
        assert_eq!((result.transactions, result.blocks), (rows, blocks));
        let sum = result.meter(MeterKind::Sum).unwrap();
        assert_eq!((sum.loss.to_string(), sum.repacked_blocks), (loss.into(), Some(blocks_needed)));
    }
}

#[test]
fn no_fee_stops_a_replay() {
    let fees = ["2.481818181818182e-26", "1/3", "0x1000000000000000000", "3e21"];
    for count in [fees.len(), limits::OPERATIONS + fees.len()] {
        let rows: String = (0..count)
            .map(|row| format!("{},t{},1,{}\n", row / 4, row % 4, fees[row % 4]))
            .collect();
        let result =
            streamed(&format!("block,type,a,current fee\n{rows}capacity,,5,"), 1 << 20).unwrap();
        let shares: Vec<String> =
            result.types.iter().map(|kind| kind.fee_share.as_ref().unwrap().to_string()).collect();
        // 2^72 and 3e21 are rounded to thousands, and the others to nothing.
        let rounded = [4_722_366_482_869_645_214_u64, 3_000_000_000_000_000_000];
        let share = |fee: u64| (Num::from(fee) / Num::from(rounded[0] + rounded[1])).to_string();
        assert_eq!(shares, ["0".into(), "0".into(), share(rounded[0]), share(rounded[1])]);
    }
}
