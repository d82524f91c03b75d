use crate::snapshots;
use crate::testing::{self, TABLE_1, concluded, example_files, table};
use gasdim_link::examples::ExampleCache;
use gasdim_model::Scenario;
use gasdim_report::*;
use gasdim_report::{ChartBody, Ink, short_post};

fn screen(table: &str) -> FirstScreen {
    testing::first_screen(&concluded(&Scenario::of(table)))
}

#[test]
fn each_kind_of_table_gets_its_own_first_sentence() {
    let cases = [
        (
            table("ethereum-2025-traffic.csv"),
            "A second fee dimension would fit 2.0× as much of this traffic.",
        ),
        (
            table("paper-table1.csv"),
            "A second fee dimension would fit 26% more than the best single gas number, though some cases gain little.",
        ),
        (
            table("stellar-soroban.csv"),
            "One gas number is enough for this traffic, though more dimensions gain in some cases.",
        ),
        (table("bitcoin.csv"), "One gas number is enough, whatever the mix of these operations."),
        (TABLE_1.into(), "More fee dimensions could fit at most 38% more; traffic will decide."),
        (
            table("starknet.csv"),
            "The rules have eight limits, and no fewer would do in the worst case.",
        ),
        (
            "operation,a,b\nx,100,0\ny,100,100\nz,99,100\ncapacity,1,1".into(),
            "One gas number is enough even in the worst case.",
        ),
        (
            "block,a,b\n1,1,0\n1,0,1\n2,1,0\n2,0,1\ncapacity,1,1".into(),
            "A second fee dimension would fit 2.0× as much as the best single gas number.",
        ),
    ];
    cases.iter().for_each(|(table, headline)| assert_eq!(screen(table).headline, *headline));
}

#[test]
fn a_thin_table_gets_no_verdict_and_no_design() {
    let unmatched =
        Scenario { traffic: "operation,May\nOp1,4\nother,5\n".into(), ..Scenario::of(TABLE_1) };
    for (scenario, why) in [
        (Scenario::of("operation,a\nx,1\ny,2\nz,3\ncapacity,9"), "only one resource"),
        (Scenario::of("operation,a,b\nx,1,0\ny,2,0\nz,3,0\ncapacity,9,9"), "only one resource"),
        (Scenario::of("operation,a,b\nx,1,2\ncapacity,9,9"), "only 1 operation."),
        (Scenario::of("operation,a,b\nx,1,2\ny,0,0\nz,0,0\ncapacity,9,9"), "only 1 operation with"),
        (
            Scenario::of("operation,a,b,c,d\nx,2,1,1,1\ny,3,1,1,1\nz,4,1,1,1\ncapacity,9,9,9,9"),
            "only 3 operations.",
        ),
        (unmatched, "Over half of its traffic"),
    ] {
        let answer = testing::first_screen(&concluded(&scenario));
        assert_eq!(answer.headline, "This table is too thin for a verdict.");
        assert!(answer.detail.contains(why), "{}", answer.detail);
        assert!(
            answer.chart.is_none() && answer.design.dimensions.is_empty() && !answer.awaits_search
        );
    }
}

#[test]
fn the_threshold_is_exact_and_is_stated() {
    let headline = |count: u32| {
        let own = screen(&format!(
            "operation,a,b,frequency\nx,1,0,1000\ny,0,1,{count}\nz,1,1,0\ncapacity,1,1,"
        ));
        format!("{} {}", own.headline, own.after_headline())
    };
    assert!(
        headline(50)
            .ends_with("would fit at most 5% more. Up to 5% counts as next to nothing here.")
    );
    assert!(headline(51).starts_with("A second fee dimension would fit 5% more"));
}

#[test]
fn unsafe_rules_are_called_so_and_their_bar_is_marked_cut_and_never_chosen() {
    let own = screen("operation,a,b,frequency,current gas\nx,1,0,1,1\ny,0,1,1,1\ncapacity,1,1,,4");
    assert_eq!(
        own.alarm,
        "Today's rules are unsafe against these capacities: a block can use 4.000× the capacity of \"a\"."
    );
    let today = &bars(&own)[0];
    assert_eq!((&*today.name, &*today.label), ("Today's rules (unsafe)", "over 100%"));
    assert_eq!((today.length, today.ink, today.is_chosen), (1.0, Ink::Alarm, false));
}

#[test]
fn before_the_search_there_is_no_verdict() {
    let own = testing::first_screen(&testing::study(&table("ethereum-2025-traffic.csv")));
    assert_eq!(own.headline, "The best single gas number fits 30% of what separate limits would.");
    assert!(own.awaits_search && own.chart.is_none());
}

fn bars(screen: &FirstScreen) -> &[Bar] {
    let ChartBody::Bars(bars) = &screen.chart.as_ref().unwrap().body else { panic!() };
    bars
}

/// The gain that a sentence states after `lead`, and how far its rounding may be off.
fn stated_gain(sentence: &str, lead: &str) -> Option<(f64, f64)> {
    let rest = sentence.split(lead).nth(1)?.trim_start_matches("at most ");
    if rest.starts_with("no") {
        return Some((1.0, 1e-9));
    }
    let (digits, _) = rest.split_once(['%', '×'])?;
    let value: f64 = digits.replace(',', "").parse().unwrap();
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let step = 0.1_f64.powi(places as i32);
    // A bound is rounded up, by at most one step.
    Some(if rest[digits.len()..].starts_with('%') {
        (1.0 + value / 100.0, step / 100.0)
    } else {
        (value, step)
    })
}

/// Reads the sentence and the bars as a stranger would, with no look at the answer behind them.
#[test]
fn the_sentence_never_contradicts_the_bars() {
    let mut kinds = std::collections::BTreeSet::new();
    testing::for_random_inputs(700, |text, _| {
        let screen = screen(text);
        let sentence = format!("{} {}", screen.headline, screen.after_headline());
        if screen.chart.is_none() {
            return assert!(sentence.contains("too thin"), "{sentence}");
        }
        let bars = bars(&screen);
        let context = format!("{sentence}\n{bars:#?}\n{text}");
        let assert_gain = |lead: &str, gain: f64| {
            let (stated, slack) = stated_gain(&sentence, lead).expect(&context);
            assert!((stated - gain).abs() <= slack, "{lead}{gain}: {context}");
        };
        let today =
            bars.iter().find(|bar| bar.name.starts_with("Today's ") && bar.ink != Ink::Main);
        let new_limits = bars.iter().find(|bar| bar.name == "Today's, with new limits");
        let k_of = |bar: &Bar| match bar.name.starts_with("One") {
            true => Some(1),
            false => bar.name.strip_suffix(" dimensions")?.parse::<usize>().ok(),
        };
        let splits: Vec<(usize, f64)> =
            bars.iter().filter_map(|bar| Some((k_of(bar)?, bar.length))).collect();
        assert!(
            splits.is_sorted_by(|a, b| a.1 <= b.1) && splits.last().unwrap().1 == 1.0,
            "{context}"
        );

        let dimensions = gasdim_core::answer::todays_charges(testing::study(text).table())
            .map_or(1, |all| all.len().max(1));
        let best_split = splits.iter().rfind(|(k, _)| *k <= dimensions).unwrap().1;
        let unchanged =
            today.filter(|bar| bar.ink != Ink::Alarm).or(new_limits).map_or(0.0, |bar| bar.length);
        let base = best_split.max(new_limits.map_or(unchanged, |bar| bar.length));
        let chosen: Vec<&Bar> = bars.iter().filter(|bar| bar.is_chosen).collect();
        let [chosen] = chosen[..] else { panic!("{context}") };
        // Where the capacities are today's limits, fewer dimensions may do nearly as well.
        let has_own_limits = testing::study(text).table().enforces_all();
        let least = if has_own_limits { 1.0 / 1.05 - 1e-12 } else { unchanged };
        assert!(chosen.ink != Ink::Alarm && chosen.length >= least, "{context}");
        assert_eq!(
            screen.alarm.is_empty() || today.is_none(),
            today.is_none_or(|bar| bar.ink != Ink::Alarm)
        );

        let is_repricing =
            ["differently,", "repriced,", "limits,", "metering rule,", "one gas number,"]
                .iter()
                .any(|end| sentence.contains(&format!("{end} would fit")));
        if !screen.warning.contains("whole blocks") {
            assert_eq!(
                is_repricing,
                today.is_some_and(|bar| base / bar.length > 1.05 + 1e-12),
                "{context}"
            );
        }
        if is_repricing {
            assert_gain(", would fit ", base / today.unwrap().length);
        }
        let kind = if sentence.contains("traffic will decide") {
            assert_gain(if is_repricing { "could then fit " } else { "could fit " }, 1.0 / base);
            "worst case"
        } else if let Some((_, finding)) = screen.headline.split_once(" limits, and ") {
            let fewest = splits.iter().find(|(_, length)| length * 1.05 >= 1.0 - 1e-12).unwrap().0;
            let count =
                if fewest < dimensions { figures::in_words(fewest) } else { "no fewer".into() };
            assert!(has_own_limits && finding.starts_with(&count), "{context}");
            "own limits"
        } else if sentence.contains("enough") || sentence.contains("more fee dimensions would add")
        {
            assert!(base * 1.05 >= 1.0 - 1e-12 && chosen.length * 1.05 * 1.05 >= 1.0, "{context}");
            assert!(
                !sentence.starts_with("One gas number is enough")
                    || splits[0].1 * 1.05 >= 1.0 - 1e-12
            );
            "enough"
        } else {
            let last = sentence.rsplit("given capacities").next().unwrap();
            let (stated, slack) =
                stated_gain(last, if is_repricing { "would add " } else { "would fit " })
                    .expect(&context);
            assert!(
                (stated - chosen.length / base).abs() <= slack && chosen.length / base > 1.05,
                "{context}"
            );
            assert!(k_of(chosen).unwrap() > dimensions, "{context}");
            "more"
        };
        kinds.insert((kind, is_repricing));
    });
    assert_eq!(kinds.len(), 7);
}

#[test]
fn an_edited_example_says_what_changed() {
    let (starknet, cardano) = (table("starknet.csv"), table("cardano.csv"));
    let said = |scenario: Scenario| {
        let findings = testing::study_of(&scenario).findings(&[]).unwrap();
        let source = SourceNotes::new(&findings.table, &findings.provenance);
        format!("{}. {}", source.label, source.changes.join("; "))
    };
    let swapped = starknet
        .replace("Cairo step,100,100,100,0,0,0,0,0\n", "")
        .replace("enforced,", "Cairo step,100,100,100,0,0,0,0,0\nenforced,");
    for (text, expected) in [
        (starknet.clone(), "Example. "),
        (starknet.replace('\n', "\r\n"), "Example. "),
        (TABLE_1.into(), "Data not checked. "),
        (
            starknet.replace(",3700,", ",37,"),
            "Edited example. the capacity of \"message_segment_length\" from 3,700 to 37",
        ),
        (
            starknet.replace("Keccak,", "off: Keccak,"),
            "Edited example. the row \"Keccak\" removed; the row \"off: Keccak\" added",
        ),
        (starknet.replacen("Starknet", "Mine", 1), "Edited example. the title changed"),
        (starknet.replace("might not", "will"), "Edited example. the notes changed"),
        (swapped, "Edited example. the order of the rows or columns changed"),
        (
            cardano.replacen("10782320,1153,", "10782320,7,", 1),
            "Edited example. \"10782320\" in \"size\" from 1,153 to 7",
        ),
    ] {
        assert_eq!(said(Scenario::of(&text)), expected);
    }
    let traffic = "operation,May\nKeccak,1\n".into();
    assert_eq!(
        said(Scenario { traffic, ..Scenario::of(&starknet) }),
        "Edited example. traffic counts added"
    );
}

#[test]
fn every_example_has_a_short_post_that_opens_again() {
    let mut posts = String::new();
    for file in example_files() {
        let study =
            concluded(&Scenario { table: testing::example(&file).into(), ..Scenario::fresh() });
        let (answer, example_cache) = (testing::first_screen(&study), ExampleCache::full());
        let post = short_post(
            &answer,
            &gasdim_link::url("https://example.org/", &study.to_share(), &example_cache),
        );
        assert!(post.chars().count() < 2000, "{file}");
        assert_eq!(gasdim_link::open(&post, &example_cache), Ok(study.to_share()));
        if !testing::is_on_opening_page(&file) {
            continue;
        }
        posts += &format!("{}\n", post.split("[Open").next().unwrap());
        if file.starts_with("paper") {
            continue;
        }
        let source = answer.source;
        assert!(
            source.main_caveat.starts_with("The capacit") && source.credit().contains("https://"),
            "{file}"
        );
    }
    snapshots::pin("posts".into(), &posts);
}

#[test]
fn long_names_do_not_make_a_post_long() {
    let name = |letter: &str| letter.repeat(900);
    let text =
        format!("# {}\n# Caveats: {}\n{}", name("t"), name("*"), TABLE_1.replace("r1", &name("_")));
    assert!(short_post(&screen(&text), "https://example.org/#link").chars().count() < 2000);
}

#[test]
fn real_blocks_over_the_capacities_are_a_warning() {
    let log = |most: &str| {
        screen(&format!("block,a,b\n1,2,0\n1,1,1\n2,1,0\n2,0,1\ncapacity,{most},2")).warning
    };
    assert_eq!(log("2"), "1 real block held more than these capacities, which may be too low.");
    assert_eq!(log("3"), "");
}

#[test]
fn the_answer_stays_on_traffic_while_designs_are_judged_in_the_worst_case() {
    let mut scenario = Scenario::of(&table("ethereum-transactions.csv"));
    let on_traffic = screen(&scenario.table);
    scenario.settings.workload = "worst".into();
    let other = testing::first_screen(&concluded(&scenario));
    assert_eq!(other.headline, on_traffic.headline);
    let figures =
        |bars: &[Bar]| Vec::from_iter(bars.iter().map(|bar| (bar.name.clone(), bar.length)));
    let (added, same) = bars(&other).split_last().unwrap();
    assert_eq!(figures(same), figures(bars(&on_traffic)));
    assert_eq!((&*added.name, added.is_chosen), ("Split in 2, best in the worst case", true));
}

#[test]
fn an_edited_capacity_is_not_hidden_behind_the_shipped_caveat() {
    let edited =
        table("ethereum-transactions.csv").replace("capacity,,36000000", "capacity,,18000000");
    assert!(
        screen(&edited).confidence[0].starts_with("It assumes that a block can bear the table's 7")
    );
}

#[test]
fn a_higher_limit_is_not_credited_to_new_prices() {
    let with_rows = |rows: &str| {
        screen(&format!("operation,cpu,disk,frequency,current gas\n{rows}capacity,1000,1000,,100"))
    };
    let priced_well = with_rows("a,10,1,1,10\nb,20,2,1,20\nc,30,1,1,30\n");
    assert_eq!(
        priced_well.headline,
        "Today's rules, with higher limits, would fit 10.0× as much of this traffic."
    );
    let priced_badly = with_rows("a,10,1,1,10\nb,20,2,1,80\nc,30,1,1,30\n");
    assert!(priced_badly.headline.contains("priced differently, would fit 20.0× as much"));
    assert!(
        priced_badly
            .detail
            .ends_with("Higher limits alone, at today's prices, give 10.0× as much.")
    );
    let lengths: Vec<f64> = bars(&priced_badly).iter().map(|bar| bar.length).collect();
    assert_eq!(lengths, [0.05, 0.5, 1.0]);
}

#[test]
fn the_range_of_a_gain_holds_the_gain_itself() {
    let screen = screen("operation,cpu,disk,frequency\na,10,0,1\nb,0,10,1\ncapacity,100,100");
    assert!(screen.headline.contains("2.0× as much"));
    assert!(screen.confidence[1].contains("would add 50% to 100%"), "{:?}", screen.confidence);
}

#[test]
fn a_matrix_leads_with_the_game_and_a_table_with_traffic_only_if_asked() {
    let game = screen(TABLE_1).game.unwrap();
    assert_eq!(game.headline, "One gas number can lose a factor of α = 11/8 (1.375).");
    let rows: Vec<String> = game.figure.cells().unwrap().iter().map(|row| row.join(" ")).collect();
    let expected = [
        " r1 r2 strategy",
        "Op1 2/5 1 5/11",
        "Op2 3/5 1 0",
        "Op3 1 5/9 0",
        "Op4 1 1/2 6/11",
        "strategy 5/11 6/11 v = 8/11",
    ];
    assert_eq!(rows, expected);
    assert!(chart_as_latex(&game.figure).unwrap().starts_with("\\begin{tabular}{lrr|r}"));

    // Both figures are narrower than a forum's picture, and a paper wants no blank beside them.
    for chart in [game.figure, game.region.unwrap()] {
        let svg = bare_svg(&chart);
        let width: u32 = svg.split('"').nth(1).unwrap().parse().unwrap();
        assert!((300..400).contains(&width), "{}: {width}", chart.title);
    }

    let findings = concluded(&Scenario::of(&table("paper-table3.csv"))).findings(&[]).unwrap();
    assert!(FirstScreen::new(&findings).game.is_none());
    assert!(FirstScreen::with_game(&findings).game.is_some());
}

#[test]
fn a_logs_game_names_each_row_by_its_type_and_has_no_figure_1() {
    let log = "block,type,a,b\n7,pay,2,0\n7,swap,0,2\n9,pay,1,1\ncapacity,,4,4";
    let findings = concluded(&Scenario::of(log)).findings(&[]).unwrap();
    let game = FirstScreen::with_game(&findings).game.unwrap();
    let names: Vec<String> =
        game.figure.cells().unwrap().into_iter().map(|row| row[0].clone()).collect();
    assert_eq!(
        names[1..4],
        ["pay, no. 1 in block 7", "swap, no. 2 in block 7", "pay, no. 1 in block 9"]
    );
    assert!(game.region.is_none());
}

#[test]
fn a_caveat_is_whole_or_not_quoted() {
    let caveat =
        |text: &str| screen(&format!("# Mine\n# Caveats: {text}\n{TABLE_1}")).source.main_caveat;
    assert_eq!(
        caveat("Some costs, e.g. reads, are guesses. The rest is measured."),
        "Some costs, e.g. reads, are guesses."
    );
    assert_eq!(
        caveat(&format!("It is safe {}if nobody attacks.", "and so on ".repeat(30))),
        "Read the caveats in the table's notes."
    );
}

#[test]
fn a_tiny_gap_has_no_exponent() {
    assert_eq!(figures::excess(&testing::num("1000000017/1000000000")), "0.001%");
}

#[test]
fn the_chart_of_losses_has_every_number_of_dimensions() {
    let picture = screen(&table("starknet-sequencer.csv")).picture.unwrap();
    let ChartBody::Plot { series, .. } = picture.body else { panic!() };
    assert_eq!(series[0].labels, ["5.52", "3.12", "2.18", "1.95", "1.87", "1.38", "1.18", "1"]);
}
