use super::columns::{
    all_operations, block_table, loads_chart, opening_operation, operations, resources, with,
};
use crate::chart::{Axis, Chart, ChartBody, Ink, MAX_ROWS, Mark, Series, left_out};
use crate::document::{Control, Document};
use crate::figures::{self, clipped, list, percent};
use crate::region;
use crate::table::Style;
use gasdim_model::words::count_of;
use gasdim_model::{Field, Num, finite_float, sort_by};
use gasdim_results::{Findings, StudyError};
use std::sync::Arc;

/// How many resources the heat map shows.
const MAX_COLUMNS: usize = 12;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    let (analysis, table) = (&found.analysis, &found.table);
    let (worst, game_value) = (found.block(&analysis.certificate.block), &analysis.game_value.0);
    let loads: Vec<Num> = table.loads(&worst).into_iter().map(|load| load * game_value).collect();
    document.heading("The worst block").key().text(format!(
        "This block fits within every resource, yet its gas comes to {} the limit. So the gas meter reads full when \
         {} of it is in, and no resource is then fuller than that.",
        figures::times(found.alpha()),
        percent(game_value, 1),
    ));
    document.key().chart(loads_chart(
        found,
        "How full each resource is when the gas meter reads full, in the worst block",
        loads.clone(),
    ));
    let block = block_table(found, "The worst block", &worst)
        .numbers(
            "Share of its gas (strategy)",
            Style::Percent,
            with(found, |f, i| f.analysis.operations[i].strategy.0.clone()),
        )
        .text(
            "Binding resource",
            with(found, |f, i| {
                f.analysis.operations[i].binding_resource.clone().unwrap_or_default()
            }),
        );
    document.numbers(block).key();
    other_blocks(found, document);

    document.heading("The game behind it").text(format!(
        "One player spends a block's gas on operations, trying to keep every resource idle. The other picks a resource, \
         hoping to find it full. When both play their best (the equilibrium), the chosen resource is {} full. That is the \
         value of the game, {}, and α is one over it.",
        percent(game_value, 1),
        figures::fraction_or_decimal(game_value),
    ));
    let played = worst.operations();
    let spending = played
        .iter()
        .map(|&i| {
            (
                table.operations[i].clone(),
                analysis.operations[i].strategy.0.clone(),
                opening_operation(found, i),
            )
        })
        .collect();
    let mut chart = Chart::shares("The operation player's strategy: where the gas goes", spending);
    if played.len() < table.operations.len() {
        let unplayed = count_of(table.operations.len() - played.len(), "operation");
        chart.note = format!("{} Not played, and not shown: {unplayed}.", chart.note).trim().into();
    }
    let weights = analysis.resources.iter().map(|resource| resource.strategy.0.clone());
    let own_loads = loads.clone();
    document.chart(chart).chart(loads_chart(
        found,
        "The resource player's strategy: how often each is picked",
        weights,
    ));
    document.numbers(
        resources(found, "The resource player's strategy")
            .numbers(
                "Strategy",
                Style::Percent,
                with(found, |f, j| f.analysis.resources[j].strategy.0.clone()),
            )
            .numbers("Full at the gas limit", Style::Percent, move |j| own_loads[j].clone()),
    );

    other_strategies(found, document);

    document.chart(heat_map(found, &played));
    let game = (0..table.resources.len()).fold(all_operations(found, "The game"), |game, j| {
        game.numbers(&table.resources[j], Style::Plain, with(found, move |f, i| f.payoff(i, j)))
    });
    document.numbers(game);
    if table.resources.len() > 1 {
        two_resources(found, document, &loads);
    }
    Ok(())
}

fn other_blocks(found: &Arc<Findings>, document: &mut Document) {
    let Some(all) = &found.parts.equilibria else { return };
    if all.unique_worst_block {
        document
            .text("No other mix of operations loses as much: this worst block is the only one.");
        return;
    }
    let names = list(all.operations.iter().map(|name| clipped(name, 40)).collect(), 6);
    document.text(format!(
        "This is not the only worst block: others lose exactly as much. Of {}, {} can take part in one: {names}.",
        count_of(found.table.operations.len(), "operation"),
        all.operations.len(),
    ));
    document.key();
    if all.operations.len() > 7 {
        let title = "Operations that can take part in a worst block";
        let binding = with(found, |f, i| {
            f.analysis.operations[i].binding_resource.clone().unwrap_or_default()
        });
        document.numbers(
            operations(found, title, found.block(&all.certificate.block).operations())
                .text("Binding resource", binding),
        );
    }
}

fn other_strategies(found: &Findings, document: &mut Document) {
    let Some(all) = &found.parts.equilibria else { return };
    let names = list(all.resources.iter().map(|name| clipped(name, 40)).collect(), 24);
    document.text(match all.unique_resource_strategy {
        true => "The resource player has no other best strategy.".into(),
        false => format!(
            "This is not the resource player's only best strategy, so its weights are no ranking of the resources. \
             Some best strategy picks each of {names}."
        ),
    });
}

/// The operations in play and as many others as fit, against the resources that count most.
fn heat_map(found: &Arc<Findings>, played: &[usize]) -> Chart {
    let table = &found.table;
    let mut rows = played.to_vec();
    rows.extend((0..table.operations.len()).filter(|i| !played.contains(i)).take(MAX_ROWS));
    rows.truncate(MAX_ROWS);
    if table.operations.len() <= MAX_ROWS {
        sort_by(&mut rows, Ord::cmp);
    }
    let mut columns = found.analysis.resources_by_weight();
    columns.truncate(MAX_COLUMNS);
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
            opening_operation(found, i),
            columns.iter().map(|&j| finite_float(&found.payoff(i, j))).collect(),
        )
    };
    Chart {
        title: "The game: how full a block of one operation makes each resource".into(),
        note: note.trim().into(),
        description:
            "A grid of operations by resources, shaded by value. The table \"The game\" has every value."
                .into(),
        body: ChartBody::Heat(
            columns.iter().map(|&j| clipped(&table.resources[j], 80)).collect(),
            rows.iter().map(row).collect(),
        ),
    }
}

/// `loads` are the worst block's, at the gas limit.
fn two_resources(found: &Findings, document: &mut Document, loads: &[Num]) {
    let (names, ranked) = (&found.table.resources, found.analysis.resources_by_weight());
    let across = found.table.resource(&found.settings.across).unwrap_or(ranked[0].min(ranked[1]));
    let other = if across == ranked[0] { ranked[1] } else { ranked[0] };
    let up = found.table.resource(&found.settings.up).filter(|&up| up != across).unwrap_or(other);
    let (outline, worst) = (region::outline(found, across, up), (&loads[across], &loads[up]));
    let (x, y) = (clipped(&names[across], 40), clipped(&names[up], 40));
    let dot = (finite_float(worst.0), finite_float(worst.1));
    let whole =
        (finite_float(&(worst.0 * found.alpha())), finite_float(&(worst.1 * found.alpha())));
    let cut_off = format!(
        "The gas limit cuts the worst block off at {} of {x} and {} of {y}.",
        percent(worst.0, 1),
        percent(worst.1, 1)
    );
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
            "The worst block, until its gas runs out",
            Mark::Line,
            Ink::Second,
            vec![(0.0, 0.0), dot],
        ),
        Series::new("The rest of it", Mark::Dashes, Ink::Second, vec![dot, whole]),
        Series::new("", Mark::Dots, Ink::Second, vec![dot]).tipped([(cut_off.clone(), None)]),
    ];
    let inside = format!(
        "The dot need not lie on the coloured edge: only the mixes that spend gas best reach that. The worst block \
         runs out of gas earlier, since each of its operations pays for one resource and leaves others idle{}.",
        if names.len() > 2 {
            ", and some pay for resources that this picture leaves out"
        } else {
            ""
        },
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
    .squared()
    .noted(inside);
    document
        .heading("Two resources at a time")
        .text(format!(
            "The square is every load within both capacities; the gas limit admits only the coloured part (the paper's Figure 1). {cut_off}"
        ))
        .controls(vec![Control::pick("Across", Field::Across, names, across), Control::pick("Up", Field::Up, names, up)])
        .chart(chart);
}
