use super::{all_operations, block_table, loads_chart, resources, with};
use crate::analysis::Region;
use crate::input::count_of;
use crate::model::{Field, Num, finite_float, sort_by};
use crate::report::chart::{Axis, Body, Chart, Ink, MOST_ROWS, Mark, Series, left_out};
use crate::report::document::{Control, Document};
use crate::report::figures::{self, clipped, percent};
use crate::report::table::Style;
use crate::study::Study;

/// How many resources the heat map shows.
const MOST_COLUMNS: usize = 12;

pub fn write(study: &Study, document: &mut Document) -> Result<(), String> {
    let (analysis, table) = (&study.analysis, study.table());
    let worst = &analysis.worst;
    let (game_value, loads) = (Num::ONE / &worst.value, analysis.loads_at_gas_limit(&worst.block));
    document.heading("The worst block").key().text(format!(
        "This block fits within every resource, yet its gas comes to {} the limit. So the gas meter reads full when \
         {} of it is in, and no resource is then fuller than that.",
        figures::times(&worst.value),
        percent(&game_value, 1),
    ));
    document.key().chart(loads_chart(
        study,
        "How full each resource is when the gas meter reads full, in the worst block",
        loads.clone(),
    ));
    let block = block_table(study, "The worst block", &worst.block)
        .numbers(
            "Share of its gas (strategy)",
            Style::Percent,
            with(study, |a, i| a.operation_strategy(i)),
        )
        .text(
            "Binding resource",
            with(study, |a, i| a.table().resources[a.packer.gas.binding(i)].clone()),
        );
    document.table(block).key();

    document.heading("The game behind it").text(format!(
        "One player spends a block's gas on operations, trying to keep every resource idle. The other picks a resource, \
         hoping to find it full. When both play their best (the equilibrium), the chosen resource is {} full. That is the \
         value of the game, {}, and α is one over it.",
        percent(&game_value, 1),
        figures::fraction_or_decimal(&game_value),
    ));
    let played = worst.block.operations();
    let spending = played
        .iter()
        .map(|&i| (table.operations[i].clone(), analysis.operation_strategy(i)))
        .collect();
    let mut chart = Chart::shares("The operation player's strategy: where the gas goes", spending);
    if played.len() < table.operations.len() {
        let unplayed = count_of(table.operations.len() - played.len(), "operation");
        chart.note = format!("{} Not played, and not shown: {unplayed}.", chart.note).trim().into();
    }
    let weights = (0..table.resources.len()).map(|j| analysis.resource_strategy(j)).collect();
    document.chart(chart).chart(loads_chart(
        study,
        "The resource player's strategy: how often each is picked",
        weights,
    ));
    document.table(
        resources(study, "The resource player's strategy")
            .numbers("Strategy", Style::Percent, with(study, |a, j| a.resource_strategy(j)))
            .numbers("Full at the gas limit", Style::Percent, move |j| loads[j].clone()),
    );

    document.chart(heat_map(study, &played));
    let game = (0..table.resources.len()).fold(all_operations(study, "The game"), |game, j| {
        game.numbers(&table.resources[j], Style::Plain, with(study, move |a, i| a.payoff(i, j)))
    });
    document.table(game);
    if table.resources.len() > 1 {
        two_resources(study, document);
    }
    Ok(())
}

/// The operations in play and as many others as fit, against the resources that count most.
fn heat_map(study: &Study, played: &[usize]) -> Chart {
    let table = study.table();
    let mut rows = played.to_vec();
    rows.extend((0..table.operations.len()).filter(|i| !played.contains(i)).take(MOST_ROWS));
    rows.truncate(MOST_ROWS);
    if table.operations.len() <= MOST_ROWS {
        sort_by(&mut rows, Ord::cmp);
    }
    let mut columns = study.resources_by_weight();
    columns.truncate(MOST_COLUMNS);
    sort_by(&mut columns, Ord::cmp);
    let mut note =
        left_out(table.operations.len(), "operations that come first, starting with those in play");
    if columns.len() < table.resources.len() {
        note +=
            &format!(" Left out: {}.", count_of(table.resources.len() - columns.len(), "resource"));
    }
    let row = |&i: &usize| {
        (
            clipped(&table.operations[i], 80),
            columns.iter().map(|&j| finite_float(&study.analysis.payoff(i, j))).collect(),
        )
    };
    Chart {
        title: "The game: how full a block of one operation makes each resource".into(),
        note: note.trim().into(),
        description:
            "A grid of operations by resources, shaded by value. The table \"The game\" has every value."
                .into(),
        body: Body::Heat(
            columns.iter().map(|&j| clipped(&table.resources[j], 80)).collect(),
            rows.iter().map(row).collect(),
        ),
    }
}

fn two_resources(study: &Study, document: &mut Document) {
    let (names, ranked) = (&study.table().resources, study.resources_by_weight());
    let across = study.resource(&study.settings().across).unwrap_or(ranked[0].min(ranked[1]));
    let other = if across == ranked[0] { ranked[1] } else { ranked[0] };
    let up = study.resource(&study.settings().up).filter(|&up| up != across).unwrap_or(other);
    let Region { outline, worst } = Region::new(&study.analysis, across, up);
    let (x, y) = (clipped(&names[across], 40), clipped(&names[up], 40));
    let series = vec![
        Series::new(
            "The machine could take",
            Mark::Area,
            Ink::Quiet,
            vec![(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)],
        ),
        Series::new(
            "One gas number admits",
            Mark::Area,
            Ink::Main,
            [(0.0, 0.0)].into_iter().chain(outline).collect(),
        ),
        Series::new(
            "Worst block, cut off at the gas limit",
            Mark::Dots,
            Ink::Second,
            vec![(finite_float(&worst.0), finite_float(&worst.1))],
        ),
    ];
    let cut_off = format!(
        "The gas limit cuts the worst block off at {} of {x} and {} of {y}{}.",
        percent(&worst.0, 1),
        percent(&worst.1, 1),
        if names.len() > 2 { ", with some of its gas spent on other resources" } else { "" },
    );
    let (title, description) = (
        format!("What one gas number admits of {x} and {y}"),
        format!("The machine could take 100% of both. {cut_off}"),
    );
    let chart = Chart::plot(
        &title,
        description,
        Axis::percent(&format!("{x} used")),
        Axis::percent(&format!("{y} used")),
        series,
    )
    .squared();
    document
        .heading("Two resources at a time")
        .text(format!(
            "The square is every load within both capacities; the gas limit admits only the coloured part (the paper's Figure 1). {cut_off}"
        ))
        .controls(vec![Control::pick("Across", Field::Across, names, across), Control::pick("Up", Field::Up, names, up)])
        .chart(chart);
}
