//! Walks through the certificate of every figure in the headline, with the table's numbers.

use super::columns::{all_operations, block_table, gas_column, resources, with_findings};
use super::design_proof;
use crate::document::{Control, Document, Element};
use crate::figures::{self, decimal, fraction_or_decimal};
use crate::table::{DataTable, Style};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::quoted;
use gasdim_model::{Num, Workload};
use gasdim_results::{Certificate, Exact, Findings, MixCount, StudyError};
use std::sync::Arc;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    introduction(findings, document);
    document.section("The worst case", |document| {
        document.heading("No safe gas table charges less").text(why_gas_is_cheapest(findings));
        at_least(findings, document.heading("The worst-case loss is at least α"));
        at_most(findings, document.heading("The worst-case loss is at most α"));
    });
    for workload in findings.table.kinds_of_traffic() {
        let title = format!("The loss {}", on_workload(&findings.table, workload));
        document.section(&title, |document| traffic(findings, document, workload));
    }
    if findings.parts.by_k.len() > 1 {
        document.section("The designs", |document| {
            design_proof::losses(findings, document.heading("What each design loses"));
            design_proof::lower_bounds(findings, document.heading("No design does much better"));
        });
    }
    Ok(())
}

fn introduction(findings: &Findings, document: &mut Document) {
    let uncertified = if findings.extent.is_digest() {
        " That these rows stand for the whole log, the answer's checks and the replay are exact \
         passes over its file, and have no certificates."
    } else if findings.is_log {
        " A replay has no certificate."
    } else {
        ""
    };
    let payers = match findings.table.proposals.is_empty() {
        true => "",
        false => " Who pays more under a proposal has no certificate.",
    };
    document.heading("Why is this right?").text(format!(
        "Each loss has a certificate, and a separate checker passed them all. That vouches for the \
         arithmetic, not the data.{uncertified}{payers}"
    ));
    document.add(Element::Link("Check them yourself".into(), "certificates".into()));
    document.controls(vec![Control::ResultDownload]);
}

/// Takes the first operation of the worst block as its example.
fn why_gas_is_cheapest(findings: &Findings) -> String {
    let table = &findings.table;
    let worst_block = findings.block(&findings.analysis.certificate.block);
    let (i, _) = worst_block.counts[0];
    let binding = findings.analysis.operations[i].binding_resource.as_ref();
    let j = binding.and_then(|name| table.resource(name)).unwrap_or(0);
    format!(
        "{} uses {} of {}, and a block holds {}. So it must cost at least {} of the gas limit, or \
         a block full of it would overrun that resource. Charging every operation its largest such \
         share is also enough: gas then adds up to at least the load on each resource.",
        quoted(&table.operations[i]),
        decimal(&table.usage.row(i)[j].exact()),
        quoted(&table.resources[j]),
        decimal(&table.capacity[j]),
        fraction_or_decimal(findings.gas(i)),
    )
}

/// A block bounds α from below.
fn at_least(findings: &Arc<Findings>, document: &mut Document) {
    document.text(format!(
        "Here is a block whose gas adds up to {} the limit, although it fits every resource.",
        figures::times(findings.alpha())
    ));
    let certificate = &findings.analysis.certificate;
    block_tables(findings, document, certificate, "The block's gas", "The block fits");
}

/// Prices bound α from above.
fn at_most(findings: &Arc<Findings>, document: &mut Document) {
    let certificate = &findings.analysis.certificate;
    document.text(format!(
        "Put these prices on the resources. They add up to {}, so what any block that fits uses is \
         worth no more than that. And what each operation uses is worth at least its gas cost, so \
         such a block's gas is no more either. Divided by α, the block's gas and these prices are \
         the two equilibrium strategies.",
        figures::loss(findings.alpha()),
    ));
    document.table(prices_table(findings, "Prices for the resources", certificate));

    let worth = worth_of_usage(findings, certificate);
    let worth_column = with_findings(findings, worth.clone());
    let ratio_column = with_findings(findings, move |findings, i| {
        let gas = findings.gas(i);
        if gas.is_zero() { None } else { Some(worth(findings, i) / gas) }
    });
    let covered = all_operations(findings, "Every operation is covered")
        .numbers("Worth of what it uses", Style::Plain, worth_column)
        .numbers("Gas cost", Style::Plain, gas_column(findings))
        .some_numbers("Worth over cost (1 or more)", Style::Loss, ratio_column);
    document.table(covered);
}

/// Adds two tables on the certificate's block: one adds up its gas, and one shows that it fits.
fn block_tables(
    findings: &Arc<Findings>,
    document: &mut Document,
    certificate: &Certificate,
    gas_title: &str,
    fit_title: &str,
) {
    let block = findings.block_of(certificate);
    let used = findings.table.usage.totals(&block);
    let loads = findings.table.loads(&block);

    let counts = block_table(findings, gas_title, &block);
    let total_gas = with_findings(findings, move |findings, i| block.count(i) * findings.gas(i));
    let gas = counts.numbers("Gas cost each", Style::Plain, gas_column(findings)).numbers(
        "Gas in all",
        Style::Plain,
        total_gas,
    );

    let capacity = with_findings(findings, |findings, j| findings.table.capacity[j].clone());
    let fit = resources(findings, fit_title)
        .numbers("Used", Style::Plain, move |j| used[j].clone())
        .numbers("Capacity", Style::Plain, capacity)
        .numbers("Full", Style::Percent, move |j| loads[j].clone());
    document.table(gas).table(fit);
}

fn prices_table(findings: &Arc<Findings>, title: &str, certificate: &Certificate) -> DataTable {
    let prices = certificate.prices.clone();
    resources(findings, title)
        .numbers("Price of the whole capacity", Style::Plain, move |j| prices[j].0.clone())
}

/// Returns a function that values what an operation uses, at the certificate's prices.
fn worth_of_usage(
    findings: &Findings,
    certificate: &Certificate,
) -> impl Fn(&Findings, usize) -> Num + Clone + use<> {
    let prices: Vec<Num> = certificate.prices.iter().map(|price| price.0.clone()).collect();
    let (numerators, denominator) = findings.table.unit_prices(&prices);
    move |findings: &Findings, i: usize| {
        findings.table.usage.dot_row(i, &numerators).total() / &denominator
    }
}

fn traffic(findings: &Arc<Findings>, document: &mut Document, workload: Workload) {
    let name = workload_name(&findings.table, workload);
    let alpha = figures::times(findings.analysis.alpha_on(workload));
    let gas_title = format!("{name}: its gas");
    let fit_title = format!("{name}: it fits");

    // A single mix leaves no other block to rule out, so it needs no prices.
    let Some(worst) = findings.analysis.worst_mix(workload) else {
        document.text(format!(
            "Scale the mix until its fullest resource is just full. Its gas then adds up to \
             {alpha} the limit."
        ));
        block_tables(findings, document, &full_block_of_mix(findings), &gas_title, &fit_title);
        return;
    };
    document.text(format!(
        "This block is such traffic, fits every resource, and its gas adds up to {alpha} the limit."
    ));
    block_tables(findings, document, &worst.certificate, &gas_title, &fit_title);
    document.text(if workload == Workload::Blend {
        "These prices add up to the same, and at them every mix uses at least as much as its gas. \
         So no blend loses more."
    } else {
        "These prices add up to the same. Give every operation its least share, and the rest to \
         those whose gas most exceeds the worth of what they use: even that mix uses at least as \
         much as its gas. So no mix in the range loses more."
    });
    document.table(prices_table(findings, &format!("{name}: prices"), &worst.certificate));
}

/// The table's first mix, scaled until its bottleneck is just full.
fn full_block_of_mix(findings: &Findings) -> Certificate {
    let mix = &findings.table.mixes[0];
    let highest_load = findings.table.loads(&mix.counts).into_iter().max().unwrap_or(Num::ONE);
    let count = MixCount { mix: mix.name.clone(), count: Exact(Num::ONE / highest_load) };
    Certificate { mixes: vec![count], ..Certificate::default() }
}
