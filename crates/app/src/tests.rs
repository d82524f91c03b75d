//! Tests of a session as the page talks to it, and of undo and redo.

use super::*;
use gasdim_core::solver::Solver;
use gasdim_fixtures::{TABLE_1, table};
use gasdim_model::{Plan, Scenario, View};
use gasdim_report::Element;

impl Encoded for serde_json::Value {
    fn of(reply: &Reply<impl serde::Serialize>) -> Self {
        serde_json::to_value(reply).unwrap()
    }
}

fn try_to<R: Ask>(session: &mut Session, request: R) -> Result<R::Reply, String> {
    let sent = session.handle(request.into(), Solver::GUESSING, &mut |_, _| {});
    match serde_json::from_value(sent).unwrap() {
        Reply::Done(reply) => Ok(reply),
        Reply::Failed(why) => Err(why),
        _ => panic!("no last reply"),
    }
}

fn ask<R: Ask>(session: &mut Session, request: R) -> R::Reply {
    try_to(session, request).unwrap()
}

fn sentences(session: &mut Session) -> String {
    ask(session, ask::View { opened: None })
        .into_iter()
        .filter_map(|block| if let Element::Text(_, text) = block { Some(text) } else { None })
        .collect()
}

/// The results of a search for splits, which one session plans and another runs.
fn searched(scenario: &Scenario) -> String {
    let mut planner = Session::default();
    ask(&mut planner, ask::SetScenario { scenario: scenario.clone() });
    let plan = ask(&mut planner, ask::PlanSearch { effort: 1 });
    let search =
        ask::Search { scenario: scenario.clone(), plan, known: String::new(), goes_on: false };
    ask(&mut Session::default(), search)
}

fn shared(session: &mut Session) -> Scenario {
    let fragment = ask(session, ask::Write { export: Export::Fragment });
    gasdim_link::decode(&fragment, &session.example_cache).unwrap()
}

#[test]
fn wrong_input_keeps_the_last_views_and_is_still_shared() {
    let mut session = Session::default();
    ask(&mut session, ask::SetScenario { scenario: Scenario::of(TABLE_1) });
    assert!(ask(&mut session, ask::Answer { asks_for_game: false }).1.is_some());
    let wrong = Scenario::of(&TABLE_1.replace("6,2", "6,x"));
    ask(&mut session, ask::SetScenario { scenario: wrong.clone() });
    assert!(ask(&mut session, ask::Answer { asks_for_game: false }).1.is_none());
    assert!(sentences(&mut session).contains("1.375×"));
    assert!(try_to(&mut session, ask::Write { export: Export::Json }).is_err());
    assert_eq!(shared(&mut session), wrong);
}

#[test]
fn a_link_carries_its_design_and_the_reader_works_it_out_again() {
    let mut scenario = Scenario::of(&table("two-losses-differ.csv"));
    scenario.settings.view = View::Dimensions;
    let results = searched(&scenario);
    let opened = |design: Option<Plan>| {
        let mut session = Session::default();
        ask(&mut session, ask::SetScenario { scenario: Scenario { design, ..scenario.clone() } });
        let before = sentences(&mut session);
        ask(&mut session, ask::SetBestByK { json: results.clone() });
        (before, sentences(&mut session), shared(&mut session).design)
    };
    let (_, after, best) = opened(None);
    assert!(
        after.contains("1.188× (19/16)")
            && after.contains("It is proven optimal")
            && best.is_some()
    );
    let (before, ..) = opened(best);
    assert!(before.contains("1.188× (19/16)") && !before.contains("proven optimal"));
    let (_, after, _) = opened(Some(Plan::Groups(vec![vec![0, 1, 2, 3]])));
    assert!(
        after.contains("1.750× (7/4)")
            && after.contains("found a better one")
            && !after.contains("It is proven optimal")
    );
    let (_, after, _) = opened(Some(Plan::Groups(vec![vec![0], vec![1]])));
    assert!(after.contains("failed its check") && after.contains("1.188× (19/16)"));
}

#[test]
fn the_bill_is_that_of_the_design_on_view() {
    // On the pooled mix, c must stand alone. Block by block, a and b must be apart, and y pays nothing.
    let log = "block,type,a,b,c,current fee\n1,x,5,0,0,1\n1,y,0,4,0,1\n2,z,0,0,10,1\n3,z,0,0,10,1\n\
        capacity,,10,10,10,\n";
    let mut scenario = Scenario::of(log);
    scenario.settings.view = View::Dimensions;
    let mut session = Session::default();
    ask(&mut session, ask::SetScenario { scenario: scenario.clone() });
    let known = searched(&scenario);
    ask(&mut session, ask::SetBestByK { json: known.clone() });
    let json = ask(&mut session, ask::Replay { scenario, known });
    ask(&mut session, ask::SetReplay { json });

    // The shares are 20/29 and 4/29.
    let shift = "to this design, the share of \"z\" rises most, from 50% to 69.0%, and that of \"y\" \
        falls most, from 25% to 13.8%.";
    let text = sentences(&mut session);
    assert!(text.contains(shift), "{text}");
}

fn undone(history: &mut History) -> Vec<String> {
    std::iter::from_fn(|| history.undo().then(|| history.current.table.to_string())).collect()
}

#[test]
fn undo_walks_back_through_everything_that_was_typed() {
    let mut history = History::new(Scenario::of("aé"));
    for (text, merge) in [("aè", false), ("aèx", true), ("bè", false)] {
        history.change(Scenario::of(text), merge);
    }
    assert_eq!(undone(&mut history.clone()), ["aèx", "aé"]);
    history.undo();
    history.change(Scenario::of("c"), true);
    assert!(!history.can_redo());
    assert_eq!(undone(&mut history), ["aèx", "aé"]);
}

#[test]
fn undo_and_redo_restore_whole_scenarios() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text =
        || (0..rng.usize(..6)).map(|_| ['a', 'é', 'è', '日'][rng.usize(..4)]).collect::<String>();
    let scenario = |step: u32| {
        let baseline = (step % 5 < 2).then(|| Scenario::of("b").into());
        let mut scenario = Scenario { traffic: text().into(), baseline, ..Scenario::of(&text()) };
        scenario.settings.k = Some(step);
        scenario
    };
    let all: Vec<Scenario> = (0..200).map(scenario).collect();
    let mut history = History::new(all[0].clone());
    for next in &all[1..] {
        history.change(next.clone(), false);
    }
    for expected in all.iter().rev().skip(1) {
        assert!(history.undo());
        assert_eq!(history.current, *expected);
    }
    for expected in &all[1..] {
        assert!(history.redo());
        assert_eq!(history.current, *expected);
    }
}

#[test]
fn a_list_tells_tables_apart() {
    let name = |scenario: Scenario| {
        let TableName { title, detail } = TableName::of(&scenario);
        format!("{title} | {detail}")
    };
    let titled = "# Mine\n# A note\n#rule: R: a <= 1\noperation,a,b\nx,1,2\ncapacity,3,4\n";
    assert_eq!(name(Scenario::of(titled)), "Mine | 1 row: a, b");
    assert_eq!(name(Scenario::typed("half, typed")), "Untitled table | half, typed");
    assert_eq!(name(Scenario::fresh()), "Empty table | ");
}
