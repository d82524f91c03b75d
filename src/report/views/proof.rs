//! Walks through the certificate with the table's own numbers.

use super::{all_operations, block_table, resources, with};
use crate::analysis::Analysis;
use crate::input::{count_of, quoted};
use crate::report::document::{Document, Tone};
use crate::report::figures::{self, decimal};
use crate::report::table::Style;
use crate::study::Study;

pub fn write(study: &Study, document: &mut Document) -> Result<(), String> {
    let (analysis, table, gas) = (&study.analysis, study.table(), &study.packer().gas);
    let (worst, alpha) = (&analysis.worst, figures::times(&analysis.worst.value));
    document.heading("Why is this right?").text(format!(
        "You need not trust the solver. The claim that α is {alpha} comes with a certificate that takes only \
         multiplication and addition to check. Every table below can show its exact fractions and be downloaded.",
    ));

    let i = worst.block.counts[0].0;
    let j = gas.binding(i);
    document.heading("1. No safe gas table charges less").text(format!(
        "{} uses {} of {}, and a block holds {}. So it must cost at least {} of the gas limit, or a block full of it \
         would overrun that resource. Charging every operation its largest such share is also enough: gas then adds up \
         to at least the load on each resource.",
        quoted(&table.operations[i]),
        decimal(&table.usage.row(i)[j].exact()),
        quoted(&table.resources[j]),
        decimal(&table.capacity[j]),
        figures::fraction_or_decimal(&gas.get(i)),
    ));

    let used = table.usage.totals(&worst.block);
    let loads = table.loads(&worst.block);
    document
        .heading("2. The loss is at least α")
        .text(format!(
            "Here is a block whose gas adds up to {alpha} the limit, although it fits every resource."
        ))
        .table(
            block_table(study, "The block's gas", &worst.block)
                .numbers("Gas cost each", Style::Plain, with(study, |a, i| a.packer.gas.get(i)))
                .numbers(
                    "Gas in all",
                    Style::Plain,
                    with(study, |a, i| a.worst.block.count(i) * a.packer.gas.get(i)),
                ),
        )
        .table(
            resources(study, "The block fits")
                .numbers("Used", Style::Plain, move |j| used[j].clone())
                .numbers("Capacity", Style::Plain, with(study, |a, j| a.table().capacity[j].clone()))
                .numbers("Full", Style::Percent, move |j| loads[j].clone()),
        );

    let (per_unit, denominator) = table.unit_prices(&worst.prices);
    let worth =
        move |a: &Analysis, i: usize| a.table().usage.dot_row(i, &per_unit).total() / &denominator;
    let over = worth.clone();
    document
        .heading("3. The loss is at most α")
        .text(format!(
            "Put these prices on the resources. They add up to {}, so what any block that fits uses is worth no more than \
             that. And what each operation uses is worth at least its gas cost, so such a block's gas is no more either.",
            figures::loss(&worst.value),
        ))
        .table(resources(study, "Prices for the resources").numbers("Price of the whole capacity", Style::Plain, with(study, |a, j| a.worst.prices[j].clone())))
        .table(
            all_operations(study, "Every operation is covered")
                .numbers("Worth of what it uses", Style::Plain, with(study, worth))
                .numbers("Gas cost", Style::Plain, with(study, |a, i| a.packer.gas.get(i)))
                .some_numbers("Worth over cost (1 or more)", Style::Loss, with(study, move |a, i| (!a.packer.gas.is_free(i)).then(|| over(a, i) / a.packer.gas.get(i)))),
        );
    document.say(
        Tone::Good,
        format!(
            "Both bounds meet, so α is exactly that. gasdim made these checks for {} and {} before showing anything. \
             Divided by α, the gas in step 2 and the prices in step 3 are the two equilibrium strategies.",
            count_of(table.operations.len(), "operation"),
            count_of(table.resources.len(), "resource"),
        ),
    );
    Ok(())
}
