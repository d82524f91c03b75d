//! The exact solver must not depend on its guess, and each float solver must agree with it.

use super::*;
use crate::analysis::BlockLp;
use gasdim_fixtures::{for_random_tables, known_answers, num};
use gasdim_model::Amount;
use gasdim_table::Reading;

fn with_guess(guess: fn(&ScaledPacking) -> Option<BasisGuess>) -> Solver {
    Solver { guess, ..Solver::GUESSING }
}

fn solve(solver: Solver, table: &str) -> Optimum {
    let block_lp = BlockLp::new(Reading::of_text(table).table.unwrap(), solver);
    let table = &block_lp.table;
    let packing = Packing {
        usage: &table.usage,
        capacity: &table.capacity,
        value: &block_lp.gas,
        refunds: None,
    };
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
        Some(BasisGuess { items: vec![1, 0, 0, 9999], full: vec![77, 1, 1, 0] })
    }));
    gives_known_answers(with_guess(|scaled| {
        let mut guess = guess::with_minilp(scaled)?;
        for item in guess.items.iter_mut().step_by(2) {
            *item += 1;
        }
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
fn a_guessed_vertex_is_confirmed_only_if_it_is_optimal() {
    for_random_tables(60, (5, 3), |cells, _| {
        let optimum = solve(Solver::EXACT_ONLY, &cells.csv());
        let block_lp =
            BlockLp::new(Reading::of_text(&cells.csv()).table.unwrap(), Solver::GUESSING);
        let table = &block_lp.table;
        let packing = Packing {
            usage: &table.usage,
            capacity: &table.capacity,
            value: &block_lp.gas,
            refunds: None,
        };
        let subset = |bits: usize| (0..5).filter(|place| bits >> place & 1 == 1).collect();
        let mut confirmed = 0;
        for (items, full) in (1..32).flat_map(|items| (1..8).map(move |full| (items, full))) {
            let guess = BasisGuess { items: subset(items), full: subset(full) };
            if let Some(vertex) = vertex::confirmed(&packing, &guess, || {}) {
                assert_eq!(vertex.value, optimum.value);
                assert_eq!(
                    vertex.prices.iter().fold(Num::ZERO, |sum, price| sum + price),
                    optimum.value
                );
                let used = table.usage.totals(&vertex.block);
                assert!(used.iter().zip(&table.capacity).all(|(used, capacity)| used <= capacity));
                confirmed += 1;
            }
        }
        assert!(confirmed > 0, "one of all the bases is optimal");
    });
}

#[test]
fn a_valuable_item_that_uses_nothing_is_unbounded() {
    let usage = Matrix::new(1, vec![Amount::whole(1), Amount::ZERO]);
    let value = Costs::over(vec![Amount::whole(1); 2], Num::ONE);
    let result = Solver::GUESSING.solve(&Packing {
        usage: &usage,
        capacity: &[Num::ONE],
        value: &value,
        refunds: None,
    });
    assert_eq!(result.err(), Some(Failure::Unbounded(1)));
}

#[test]
fn numbers_beyond_the_range_of_floats_are_exact() {
    let tiny = format!("0.{}1e-100", "0".repeat(90));
    let huge = format!("1{}e100", "0".repeat(90));
    let table = format!(
        "operation,a,b\nx,{tiny},0\ny,0,{huge}\nz,{tiny}/{huge},{tiny}\ncapacity,{huge},{tiny}\n"
    );
    assert_eq!(solve(Solver::GUESSING, &table).value, num("2"));
}

const CONSTRAINTS: usize = 5;

/// Columns of small integers, so that ties and zeros are common. Every right-hand side is 1.
fn random_columns(seed: u64) -> Vec<FixedColumn<CONSTRAINTS>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut columns = Vec::new();
    for _ in 0..12 {
        let mut usage = [0; CONSTRAINTS].map(|_| f64::from(random.u8(0..4)));
        // An item that uses the first constraint keeps every leading part of the program bounded.
        usage[0] += 1.0;
        columns.push(FixedColumn { usage, value: f64::from(random.u8(1..6)) });
    }
    columns
}

/// Checks `value` against the exact optimum under the first `constraints` constraints.
#[track_caller]
fn assert_optimal(value: f64, columns: &[FixedColumn<CONSTRAINTS>], constraints: usize) {
    let amount = |float: f64| Amount::from(Num::from(float as u8));
    let usage = Matrix::from_fn(columns.len(), constraints, |i, j| amount(columns[i].usage[j]));
    let values = Costs::over(columns.iter().map(|column| amount(column.value)).collect(), Num::ONE);
    let packing = Packing {
        usage: &usage,
        capacity: &vec![Num::ONE; constraints],
        value: &values,
        refunds: None,
    };
    let exact = gasdim_model::finite_float(&Solver::EXACT_ONLY.solve(&packing).unwrap().value);
    assert!((value - exact).abs() < 1e-7 * exact, "{value} is not {exact}");
}

#[test]
fn the_simplex_matches_the_exact_solver_as_the_objective_changes() {
    for seed in 0..30 {
        let mut columns = random_columns(seed);
        let mut simplex = Simplex::new(vec![1.0; CONSTRAINTS]);
        for column in &columns {
            simplex.add(&column.usage, column.value);
        }
        for changed in 0..columns.len() {
            simplex.optimize(f64::INFINITY);
            assert_optimal(simplex.objective(), &columns, CONSTRAINTS);
            assert_optimal(simplex.prices().iter().sum(), &columns, CONSTRAINTS);
            columns[changed].value += 3.0;
            simplex.values[changed] += 3.0;
        }
    }
}

#[test]
fn the_fixed_simplex_matches_the_exact_solver_as_columns_are_added() {
    for seed in 0..30 {
        let columns = random_columns(seed);
        let mut simplex = FixedSimplex::new([1.0; CONSTRAINTS]);
        for count in 1..=columns.len() {
            simplex.optimize(&columns[..count], 1e9);
            assert_optimal(simplex.value, &columns[..count], CONSTRAINTS);
            assert_optimal(simplex.prices.iter().sum(), &columns[..count], CONSTRAINTS);
        }
    }
}

#[test]
fn the_tableau_matches_the_exact_solver_as_items_and_constraints_are_added() {
    for seed in 0..30 {
        let columns = random_columns(seed);
        let mut tableau = Tableau::new();
        for j in 0..CONSTRAINTS {
            tableau.add_constraint(1.0, |i| columns[i].usage[j]);
            tableau.optimize();
            if j > 0 {
                assert_optimal(tableau.objective(), &columns[..2 * j], j + 1);
            }
            for column in &columns[2 * j..][..2] {
                tableau.add_item(column.value, |j| column.usage[j]);
            }
            tableau.optimize();
            let present = &columns[..2 * j + 2];
            assert_optimal(tableau.objective(), present, j + 1);
            assert_optimal(tableau.prices().map(|(_, price)| price).sum(), present, j + 1);
        }
    }
}
