use super::*;
use crate::analysis::BlockLp;
use gasdim_fixtures::{for_random_tables, known_answers, num};
use gasdim_model::Amount;
use gasdim_table::Reading;

fn with_guess(guess: fn(&Scaled) -> Option<Guess>) -> Solver {
    Solver { guess, ..Solver::GUESSING }
}

fn solve(solver: Solver, table: &str) -> Optimum {
    let block_lp = BlockLp::new(Reading::of_text(table).table.unwrap(), solver);
    let table = &block_lp.table;
    let packing = Packing { usage: &table.usage, capacity: &table.capacity, value: &block_lp.gas };
    solver.solve(&packing).unwrap()
}

fn gives_known_answers(solver: Solver) {
    for (name, table, answers) in known_answers() {
        assert_eq!(solve(solver, &table).value.to_string(), answers["alpha"], "{name}");
    }
}

#[test]
fn a_failing_guess_costs_only_time() {
    gives_known_answers(Solver::EXACT_ONLY);
}

#[test]
fn a_panicking_guess_costs_only_time() {
    gives_known_answers(with_guess(|_| panic!("singular basis")));
}

#[test]
fn a_wrong_guess_costs_only_time() {
    gives_known_answers(with_guess(|_| {
        Some(Guess { items: vec![1, 0, 0, 9999], full: vec![77, 1, 1, 0] })
    }));
    gives_known_answers(with_guess(|scaled| {
        let mut guess = guess::with_minilp(scaled)?;
        guess.items.iter_mut().step_by(2).for_each(|item| *item += 1);
        Some(guess)
    }));
}

#[test]
fn a_guess_never_changes_the_value() {
    for_random_tables(40, (30, 9), |cells, _| {
        assert_eq!(
            solve(Solver::GUESSING, &cells.csv()).value,
            solve(Solver::EXACT_ONLY, &cells.csv()).value
        );
    });
}

#[test]
fn a_valuable_item_that_uses_nothing_is_unbounded() {
    let usage = Matrix::new(1, vec![Amount::whole(1), Amount::ZERO]);
    let value = Costs::over(vec![Amount::whole(1); 2], Num::ONE);
    let result =
        Solver::GUESSING.solve(&Packing { usage: &usage, capacity: &[Num::ONE], value: &value });
    assert_eq!(result.err(), Some(Failure::Unbounded(1)));
}

#[test]
fn numbers_beyond_the_range_of_floats_are_exact() {
    let (tiny, huge) = (format!("0.{}1e-100", "0".repeat(90)), format!("1{}e100", "0".repeat(90)));
    let table = format!(
        "operation,a,b\nx,{tiny},0\ny,0,{huge}\nz,{tiny}/{huge},{tiny}\ncapacity,{huge},{tiny}\n"
    );
    assert_eq!(solve(Solver::GUESSING, &table).value, num("2"));
}
