//! No view contradicts another. These tests talk to a worker as the page does.

mod common;

use gasdim_app::{Ask, Encoded, Export, Reply, Session, ask};
use gasdim_core::solver::Solver;
use gasdim_fixtures::{example, listed_examples, num};
use gasdim_link::examples::ExampleCache;
use gasdim_model::{Field, Method, Num, Plan, Scenario, Selection, View};
use gasdim_report::{Action, Bar, ChartBody, Element, FirstScreen, figures};
use gasdim_results::matters;
use gasdim_table::formula::Definition;
use gasdim_table::{Edit, Grid, Line};
use serde_json::{Value, json};

struct Sent(Value);

impl Encoded for Sent {
    fn of(reply: &Reply<impl serde::Serialize>) -> Self {
        Self(serde_json::to_value(reply).unwrap())
    }
}

/// A scenario on the page, with the search's results.
struct Page {
    session: Session,
    scenario: Scenario,
}

impl Page {
    fn of(table: &str) -> Self {
        Self::open(Scenario { table: table.into(), ..Scenario::fresh() })
    }

    fn open(scenario: Scenario) -> Self {
        let mut session = Session::default();
        session.example_cache = ExampleCache::full();
        let mut page = Self { session, scenario };
        page.change(|_| {});
        page
    }

    fn ask<R: Ask>(&mut self, request: R) -> R::Reply {
        let Sent(sent) = self.session.handle(request.into(), Solver::GUESSING, &mut |_, _| {});
        match serde_json::from_value(sent).unwrap() {
            Reply::Done(reply) => reply,
            Reply::Failed(why) => panic!("{why}"),
            _ => panic!("no last reply"),
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut Scenario)) -> FirstScreen {
        change(&mut self.scenario);
        self.ask(ask::SetScenario { scenario: self.scenario.clone() });
        self.card()
    }

    fn card(&mut self) -> FirstScreen {
        self.ask(ask::Conclude {})
    }

    fn tab(&mut self) -> Vec<Element> {
        self.ask(ask::View { opened: None })
    }

    fn export(&mut self, export: Export) -> String {
        self.ask(ask::Write { export })
    }
}

fn chains() -> impl Iterator<Item = String> {
    let entries = [listed_examples("chains"), listed_examples("lessons")].concat();
    let listed = entries.into_iter().map(|entry| entry["id"].as_str().unwrap().to_owned());
    // Links still open these.
    let retired: Value = serde_json::from_str(include_str!("data/retired-links.json")).unwrap();
    let retired: Vec<String> = retired.as_object().unwrap().keys().cloned().collect();
    listed.chain(retired).map(|id| format!("{id}.csv"))
}

fn bars(card: &FirstScreen) -> Vec<Bar> {
    let Some(ChartBody::Bars(bars)) = card.chart.clone().map(|chart| chart.body) else { panic!() };
    bars
}

fn rule_of(bar: &Bar) -> Selection {
    let Some(Action::Select(rule)) = bar.opens.clone() else { panic!("{bar:?}") };
    rule
}

fn selected_bar(card: &FirstScreen) -> Bar {
    let selected: Vec<Bar> = bars(card).into_iter().filter(|bar| bar.is_chosen).collect();
    assert_eq!(selected.len(), 1, "{:?}", bars(card));
    selected[0].clone()
}

fn sentences(tab: &[Element]) -> String {
    let text = |element: &Element| match element {
        Element::Text(_, text) => Some(format!("{text} ")),
        _ => None,
    };
    tab.iter().filter_map(text).collect()
}

fn fits(loss: &Num) -> String {
    if *loss < Num::ONE { "over 100%".into() } else { figures::percent(&(Num::ONE / loss), 0) }
}

/// The card, the Design tab, the post, the JSON and the link all have the selected rule.
fn assert_one_rule(page: &mut Page, place: &str) {
    let card = page.card();
    let bar = selected_bar(&card);
    let rule = rule_of(&bar);
    let name = &card.design.name;
    let place = format!("{place}, {name}");
    assert_eq!(bar.name.trim_end_matches(" (unsafe)"), name, "{place}");

    let tab = page.tab();
    assert!(tab.contains(&Element::Heading(name.clone())), "{place}");

    let post = page.export(Export::Post("https://example.org/".into())).replace('\\', "");
    assert!(post.contains(&format!("- {}: {} ◀", bar.name, bar.reading())), "{place}: {post}");

    let text = page.export(Export::Json);
    let result: Value = serde_json::from_str(&text).unwrap();
    let answer = &result["answer"];
    let exact = |figure: &Value| num(figure.as_str().unwrap());
    let design = &result[if rule == Selection::Own { "own_split" } else { "design" }];
    let loss = match &rule {
        Selection::Today => Some(exact(&answer["today"]["loss"])),
        Selection::TodayWithNewLimits if answer["today"]["combined"].is_object() => {
            Some(exact(&answer["today"]["loss_at_highest_limits"]))
        }
        Selection::TodayWithNewLimits => {
            Some(exact(&answer["today"]["loss"]) * exact(&answer["today"]["overrun"]))
        }
        Selection::Proposal(name) => {
            let mut rules = answer["rules"].as_array().unwrap().iter();
            Some(exact(
                &rules.find(|rule| rule["name"] == **name).unwrap()["loss_at_highest_limits"],
            ))
        }
        Selection::Split(k) => {
            let mut splits = answer["by_k"].as_array().unwrap().iter();
            let split = splits.rfind(|split| split["k"].as_u64().unwrap() <= *k as u64).unwrap();
            if page.scenario.design.is_none() {
                assert_eq!(split["groups"], json!(card.design.dimensions), "{place}");
            }
            Some(exact(&split["loss"]))
        }
        // A design's own figures take each row for one operation.
        _ if answer["rows_are_blocks"] == true => None,
        Selection::OtherDesign | Selection::Own => {
            let mut losses = design["workloads"].as_array().unwrap().iter();
            Some(exact(
                &losses.find(|loss| loss["workload"] == answer["workload"]).unwrap()["alpha"],
            ))
        }
    };
    if let Some(loss) = loss {
        let in_remark = bar.remark.strip_prefix("fits ").and_then(|rest| rest.split(" ·").next());
        match in_remark.or(Some(&*bar.label).filter(|label| label.ends_with('%'))) {
            Some(share) => assert_eq!(fits(&loss), share, "{place}"),
            // Without traffic, a proposal's label is its limits, and only its length is a share.
            None => assert!(
                (bar.length * gasdim_model::finite_float(&loss) - 1.0).abs() < 1e-9,
                "{place}"
            ),
        }
    }

    if matches!(rule, Selection::Split(2..) | Selection::OtherDesign | Selection::Own) {
        let stated = figures::times(&exact(&design["alpha"]));
        assert!(sentences(&tab).contains(&stated), "{place}: {stated}");
        if card.design.is_split {
            assert_groups(&card, &tab, design, &post, &place);
        }
    }

    for opened in [text, format!("https://example.org/#{}", page.export(Export::Fragment))] {
        let reopened = Page::open(page.ask(ask::Open { text: opened })).card();
        assert_eq!(rule_of(&selected_bar(&reopened)), rule, "{place}");
        assert_eq!(reopened.design.dimensions, card.design.dimensions, "{place}");
    }
}

fn assert_groups(card: &FirstScreen, tab: &[Element], design: &Value, post: &str, place: &str) {
    let groups = &card.design.dimensions;
    let in_json = design["dimensions"].as_array().unwrap().iter().map(|one| &one["resources"]);
    assert_eq!(json!(Vec::from_iter(in_json)), json!(groups), "{place}");
    for group in groups.iter().filter(|_| groups.len() > 1) {
        assert!(post.contains(&format!("[{}]", group.join(" · "))), "{place}: {post}");
    }
    for element in tab {
        if let Element::Table(table) = element
            && table.title == "Gas table"
            && groups.len() > 1
        {
            for ((column, _), group) in table.columns[1..].iter().zip(groups) {
                assert!(column.starts_with(&group[0]), "{place}: {column}");
            }
        }
    }
}

#[test]
fn every_bar_of_every_chain_is_one_rule_everywhere() {
    let mut walked = 0;
    for file in chains() {
        let mut page = Page::of(&example(&file));
        assert_one_rule(&mut page, &file);
        // A split of the user's own, and the best one in the worst case, each add a bar.
        let resources = page.card().design.resources;
        page.change(|scenario| scenario.settings.select_own(vec![vec![resources[1].clone()]]));
        for bar in bars(&page.card()) {
            let card = page.change(|scenario| scenario.select(&rule_of(&bar)));
            assert_eq!(selected_bar(&card), Bar { is_chosen: true, ..bar }, "{file}");
            assert_one_rule(&mut page, &file);
            walked += 1;
        }
        page.change(|scenario| {
            scenario.select(&Selection::Split(2));
            scenario.settings.set(Field::Objective, "worst".into());
        });
        assert_one_rule(&mut page, &file);
    }
    assert!(walked > 80);
}

#[test]
fn a_factorization_takes_the_place_of_the_users_split() {
    let mut scenario = Page::of(&gasdim_fixtures::table("blend-wins.csv")).scenario;
    let first = Grid::of(&scenario.table).unwrap().column_name(1);
    scenario.settings.select_own(vec![vec![first]]);
    scenario.settings.select_design();
    scenario.settings.k = Some(2);
    scenario.settings.method = Method::Factorization;
    let mut page = Page::open(scenario);
    let card = page.card();
    assert_eq!(card.design.name, "Factorization in 2");
    assert_eq!(bars(&card).last().unwrap().name, "Your split in 2");
    assert_one_rule(&mut page, "blend-wins");
}

#[test]
fn stored_settings_select_the_rule_that_they_showed() {
    let table = example("starknet-sequencer.csv");
    let selected = |change: &dyn Fn(&mut Scenario)| {
        let mut page = Page::of(&table);
        let name = page.change(change).design.name;
        assert_eq!(page.change(|scenario| scenario.settings.show(View::Proof)).design.name, name);
        name
    };
    assert_eq!(selected(&|scenario| scenario.settings.view = View::Audit), "Today's rules");
    assert_eq!(
        selected(&|scenario| scenario.settings.view = View::GasTable),
        "One number, repriced"
    );
    assert_eq!(selected(&|scenario| scenario.settings.k = Some(3)), "3 dimensions");
    let resources = Page::of(&table).card().design.resources;
    let own = selected(&|scenario| scenario.settings.groups = vec![vec![resources[0].clone()]]);
    assert_eq!(own, "Your split in 2");
    let poor_split = Plan::Groups(vec![vec![0], (1..resources.len() as u32).collect()]);
    let linked = selected(&|scenario| scenario.design = Some(poor_split.clone()));
    assert_eq!(linked, "The link's split in 2");
}

/// The table once this text is typed as the resource's capacity.
fn with_capacity(table: &str, resource: &str, capacity: &str) -> String {
    let mut grid = Grid::of(table).unwrap();
    let mut formulas = grid.formulas.clone();
    let defined = formulas.iter_mut().find_map(|formula| {
        let definition = Definition::of(&formula.text).filter(|one| one.name == resource)?;
        formula.text = definition.with_capacity(capacity);
        Some(())
    });
    let edit = match defined {
        Some(()) => Edit::Formulas(formulas),
        None => {
            let column = (1..grid.width()).find(|&column| grid.column_name(column) == resource);
            Edit::Set(Line::Capacity, column.unwrap(), capacity.into())
        }
    };
    grid.apply(edit);
    grid.write()
}

#[test]
fn every_quoted_flip_really_flips() {
    let own_limit = "#rule: today: a + b <= 30; b <= 10\noperation,a,b,c,frequency\n\
        x,1,0,0,5\ny,0,1,0,5\nz,0,0,1,5\nw,1,1,1,1\ncapacity,10,10,10,\n";
    let mut flips = 0;
    let near_a_flip = (11..20).map(|count| {
        format!("operation,a,b,frequency\nx,1,0,{count}\ny,0,1,1\nz,1,1,0\ncapacity,10,10,\n")
    });
    for table in
        chains().map(|file| example(&file)).chain([own_limit.to_owned()]).chain(near_a_flip)
    {
        let mut page = Page::of(&table);
        let gain_matters = |table: &str| {
            let answer = gasdim::analyze(table).unwrap().answer().unwrap();
            (matters(&num(&answer.answer.gain.unwrap().to_string())), answer.text)
        };
        let (matters_now, _) = gain_matters(&table);
        for resource in page.card().design.resources {
            page.change(|scenario| {
                scenario.settings.view = View::WhatIf;
                scenario.settings.what_if.clone_from(&resource);
            });
            let text = sentences(&page.tab());
            let quoted = text.split_once("The verdict flips").map_or("", |(_, rest)| rest);
            for claim in quoted.split(" At ").skip(1) {
                let (capacity, promise) = claim.split_once(", ").unwrap();
                let promise = promise.split_once('.').unwrap().0;
                let typed = with_capacity(&table, &resource, &capacity.replace(',', ""));
                let (matters_there, answer) = gain_matters(&typed);
                assert_ne!(matters_there, matters_now, "{resource} at {capacity}: {answer}");
                assert_eq!(matters_there, promise.ends_with("over 5%"), "{promise}: {answer}");
                flips += 1;
            }
        }
    }
    assert!(flips >= 20, "{flips}");
}

#[cfg(feature = "cli")]
#[test]
fn the_library_the_command_line_and_a_worker_give_the_same_text() {
    for file in chains() {
        let table = example(&file);
        let of_library = gasdim::analyze(&table).unwrap().answer().unwrap().text;
        let of_worker = gasdim_report::first_screen_text(&Page::of(&table).card(), "");
        // Only the command line has flags to advise.
        let printed = common::text(&["answer", "-"], &table);
        let paragraphs = printed.split("\n\n").filter(|text| !text.contains(" pass --"));
        assert_eq!(of_library, Vec::from_iter(paragraphs).join("\n\n"), "{file}");
        assert_eq!(of_library, of_worker, "{file}");
        assert!(of_library.contains("Example · "), "{file}");
    }
}
