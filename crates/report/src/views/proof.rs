//! Walks through the certificate of every figure in the headline, with the table's own numbers.

use super::columns::{all_operations, block_table, resources, with};
use super::design::explained;
use crate::document::{Control, Document};
use crate::figures::{self, clipped, decimal, fraction_or_decimal, list};
use crate::table::{DataTable, Style, Value};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Loss, Num, Workload};
use gasdim_results::{
    Best, BlockStep, BoundCertificate, BoxStep, Certificate, Design, Exact, Findings, PlacedItems,
    StudyError,
};
use std::sync::Arc;

/// How many cores the view lists. The JSON has them all.
const MAX_CORES: usize = 200;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    document.heading("Why is this right?").text(format!(
        "You need not trust the solver or the search. Each loss comes with a certificate that takes only \
         multiplication and addition to check, and a separate checker passed them all, for {} and {}, before \
         anything was shown. That vouches for the arithmetic, and not for the table's data.{}",
        count_of(found.table.operations.len(), "operation"),
        count_of(found.table.resources.len(), "resource"),
        match found.digest_of() {
            Some(_) => " That these rows stand for the whole log, the answer's checks and the replay are exact passes over its file, and have no certificates.",
            None if found.is_log => " A replay is exact sums, and has no certificates.",
            None => "",
        },
    ));
    document.text(
        "To check them on your own machine, give the result as JSON to \"gasdim verify\". The project's \
         docs/certificates.md has all that you need to write another checker.",
    );
    document.controls(vec![Control::ResultDownload]);
    worst_case(found, document);
    for workload in found.table.kinds_of_traffic() {
        let title = format!("The loss {}", on_workload(&found.table, workload));
        document.section(&title, |document| traffic(found, document, workload));
    }
    if found.parts.by_k.len() > 1 {
        document.section("What each design loses", |document| splits(found, document));
        document.section("No design does much better", |document| bounds(found, document));
    }
    Ok(())
}

fn worst_case(found: &Arc<Findings>, document: &mut Document) {
    let (table, certificate, alpha) =
        (&found.table, &found.analysis.certificate, figures::times(found.alpha()));
    let block = found.block(&certificate.block);
    let i = block.counts[0].0;
    let binding = found.analysis.operations[i].binding_resource.as_ref();
    let j = binding.and_then(|name| table.resource(name)).unwrap_or(0);
    let cheapest = format!(
        "{} uses {} of {}, and a block holds {}. So it must cost at least {} of the gas limit, or a block full of it \
         would overrun that resource. Charging every operation its largest such share is also enough: gas then adds \
         up to at least the load on each resource.",
        quoted(&table.operations[i]),
        decimal(&table.usage.row(i)[j].exact()),
        quoted(&table.resources[j]),
        decimal(&table.capacity[j]),
        fraction_or_decimal(found.gas(i)),
    );
    document.section("No safe gas table charges less", |document| _ = document.text(cheapest));
    document.section("The worst-case loss is at least α", |document| {
        document.text(format!("Here is a block whose gas adds up to {alpha} the limit, although it fits every resource."));
        block_and_fit(found, document, certificate, ["The block's gas", "The block fits"]);
    });
    document.section("The worst-case loss is at most α", |document| at_most(found, document));
}

fn at_most(found: &Arc<Findings>, document: &mut Document) {
    let certificate = &found.analysis.certificate;

    document.text(format!(
        "Put these prices on the resources. They add up to {}, so what any block that fits uses is worth no more than \
         that. And what each operation uses is worth at least its gas cost, so such a block's gas is no more either. \
         Divided by α, the block's gas and these prices are the two equilibrium strategies.",
        figures::loss(found.alpha()),
    ));
    let worth = worth(found, certificate);
    let over = worth.clone();
    let ratio = move |f: &Findings, i| (!f.gas(i).is_zero()).then(|| over(f, i) / f.gas(i));
    document.table(prices(found, "Prices for the resources", certificate)).table(
        all_operations(found, "Every operation is covered")
            .numbers("Worth of what it uses", Style::Plain, with(found, worth))
            .numbers("Gas cost", Style::Plain, with(found, |f, i| f.gas(i).clone()))
            .some_numbers("Worth over cost (1 or more)", Style::Loss, with(found, ratio)),
    );
}

fn block_and_fit(
    found: &Arc<Findings>,
    document: &mut Document,
    certificate: &Certificate,
    titles: [&str; 2],
) {
    let block = found.block_of(certificate);
    let (used, loads) = (found.table.usage.totals(&block), found.table.loads(&block));
    let gas = block_table(found, titles[0], &block)
        .numbers("Gas cost each", Style::Plain, with(found, |f, i| f.gas(i).clone()))
        .numbers("Gas in all", Style::Plain, with(found, move |f, i| block.count(i) * f.gas(i)));
    let fit = resources(found, titles[1])
        .numbers("Used", Style::Plain, move |j| used[j].clone())
        .numbers("Capacity", Style::Plain, with(found, |f, j| f.table.capacity[j].clone()))
        .numbers("Full", Style::Percent, move |j| loads[j].clone());
    document.table(gas).table(fit);
}

fn prices(found: &Arc<Findings>, title: &str, certificate: &Certificate) -> DataTable {
    let prices = certificate.prices.clone();
    resources(found, title)
        .numbers("Price of the whole capacity", Style::Plain, move |j| prices[j].0.clone())
}

/// What an operation uses, at the certificate's prices.
fn worth(
    found: &Findings,
    certificate: &Certificate,
) -> impl Fn(&Findings, usize) -> Num + Clone + use<> {
    let prices: Vec<Num> = certificate.prices.iter().map(|price| price.0.clone()).collect();
    let (per_unit, denominator) = found.table.unit_prices(&prices);
    move |f: &Findings, i: usize| f.table.usage.dot_row(i, &per_unit).total() / &denominator
}

fn traffic(found: &Arc<Findings>, document: &mut Document, workload: Workload) {
    let (table, name) = (&found.table, workload_name(&found.table, workload));
    let alpha = figures::times(found.analysis.alpha_on(workload));
    let titles = [format!("{name}: its gas"), format!("{name}: it fits")];
    let Some(worst) = found.analysis.worst_mix(workload) else {
        let mix = &table.mixes[0];
        let count =
            Exact(Num::ONE / table.loads(&mix.counts).into_iter().max().unwrap_or(Num::ONE));
        let mixes = vec![gasdim_results::MixCount { mix: mix.name.clone(), count }];
        document.text(format!("Scale the mix until its fullest resource is just full. Its gas then adds up to {alpha} the limit."));
        return block_and_fit(
            found,
            document,
            &Certificate { mixes, ..Certificate::default() },
            [&titles[0], &titles[1]],
        );
    };
    document.text(format!(
        "This block is such traffic, fits every resource, and its gas adds up to {alpha} the limit."
    ));
    block_and_fit(found, document, &worst.certificate, [&titles[0], &titles[1]]);
    document.text(match workload {
        Workload::Blend => "These prices add up to the same, and at them every mix uses at least as much as its gas. \
            So no blend loses more.",
        _ => "These prices add up to the same. Give every operation its least share, and the rest to those whose gas \
            most exceeds the worth of what they use: even that mix uses at least as much as its gas. So no mix in \
            the range loses more.",
    });
    document.table(prices(found, &format!("{name}: prices"), &worst.certificate));
}

/// Such as `1.5 × swap and 2 × pay`.
fn spelled<'a>(items: impl Iterator<Item = (&'a String, &'a Exact)>) -> Value {
    let used = items.filter(|(_, count)| !count.0.is_zero());
    Value::Text(list(
        used.map(|(name, count)| {
            format!("{} × {}", fraction_or_decimal(&count.0), clipped(name, 40))
        })
        .collect(),
        6,
    ))
}

fn splits(found: &Findings, document: &mut Document) {
    let names = &found.table.resources;
    let rows = |design: &Design| -> Vec<Vec<Value>> {
        let row = |own: &gasdim_results::Dimension| {
            let Certificate { block, mixes, prices } = &own.certificate;
            let operations = block.iter().map(|entry| (&entry.operation, &entry.count));
            vec![
                Value::Text(design.k.to_string()),
                Value::Text(explained(names, own)),
                Value::Number(own.alpha.0.clone(), Style::Loss),
                spelled(operations.chain(mixes.iter().map(|entry| (&entry.mix, &entry.count)))),
                spelled(names.iter().zip(prices)),
            ]
        };
        design.dimensions.iter().map(row).collect()
    };
    let designs = found.parts.by_k[1..]
        .iter()
        .flat_map(|best| [&best.split].into_iter().chain(&best.factorization));
    let columns = [
        "Dimensions",
        "One of them meters",
        "Its loss",
        "A block that reaches it",
        "Prices that cap it",
    ];
    let fits = if found.choices.objective.loss == Loss::Group {
        " By group loss, the block need fit only the group."
    } else {
        ""
    };
    document.text(format!(
        "Each dimension's loss is proven as α is, by a block and by prices, with that dimension's costs in place of \
         gas. A design's loss is the largest of them.{fits}"
    ));
    document.table(DataTable::of_rows(
        "Each dimension of the best designs",
        &columns,
        designs.flat_map(|design| rows(design)).collect(),
    ));
}

fn reason(certificate: &BoundCertificate, k: usize) -> String {
    match certificate {
        BoundCertificate::AtLeastOne => "no safe design loses less than 1".into(),
        BoundCertificate::GasOverK(_) => format!("{k} dimensions gain at most {k} times"),
        BoundCertificate::BlockTree(tree) => {
            let ends = tree.steps.iter().filter(|step| matches!(step, BlockStep::End(..)));
            format!("{} of blocks", count_of(ends.count(), "case"))
        }
        BoundCertificate::Boxes(boxes) => {
            let leaves = boxes.steps.iter().filter(|step| matches!(step, BoxStep::Blocks(_)));
            format!("{} of matrices F", count_of(leaves.count(), "box"))
        }
        BoundCertificate::Cases(cases) => {
            let placed =
                if cases.placed == PlacedItems::Resources { "resources" } else { "operations" };
            format!("{} of {placed}", count_of(cases.cores.len(), "core"))
        }
    }
}

fn bounds(found: &Findings, document: &mut Document) {
    let by_k = &found.parts.by_k[1..];
    let row = |best @ Best { split, .. }: &Best| {
        vec![
            Value::Text(split.k.to_string()),
            Value::Bound(split.lower_bound.0.clone(), split.alpha.0.clone()),
            Value::Text(reason(&split.bound_certificate, split.k)),
            Value::Bound(best.any_design_bound.0.clone(), best.design().alpha.0.clone()),
            Value::Text(reason(&best.any_design_certificate, split.k)),
        ]
    };
    let columns = [
        "Dimensions",
        "No split loses less than",
        "Shown by",
        "No design loses less than",
        "Shown\u{a0}by",
    ];
    document.text(
        "A core is a few resources, or a few operations, with a block that fits and that costs at least the bound in \
         any dimension that meters them all. The checker goes through every way to share them out among the \
         dimensions, and finds that each leaves some core together. A split is optimal when its loss meets its bound. \
         Cases of blocks cover every design: some dimension must stop each block that overruns, and whichever does, \
         one of them ends up losing at least the bound.",
    );
    document.table(DataTable::of_rows("Lower bounds", &columns, by_k.iter().map(row).collect()));

    let (table, mut rows, mut count) = (&found.table, Vec::new(), 0);
    let on_mixes = matches!(found.choices.objective.workload, Workload::Mix(_) | Workload::Blend);
    let item = |at: usize| if on_mixes { &table.mixes[at].name } else { &table.operations[at] };
    for Best { split, .. } in by_k {
        let BoundCertificate::Cases(cases) = &split.bound_certificate else { continue };
        let names = if cases.placed == PlacedItems::Resources {
            &table.resources
        } else {
            &table.operations
        };
        count += cases.cores.len();
        rows.extend(cases.cores.iter().take(MAX_CORES - rows.len()).map(|core| {
            let members = list(core.members.iter().map(|&at| clipped(&names[at], 40)).collect(), 8);
            let block = spelled(core.block.iter().map(|(at, count)| (item(*at), count)));
            vec![Value::Text(split.k.to_string()), Value::Text(members), block]
        }));
    }
    if count > rows.len() {
        document.text(format!(
            "These are the first {MAX_CORES} of {}. The JSON result has them all.",
            count_of(count, "core")
        ));
    }
    if count > 0 {
        document.table(DataTable::of_rows(
            "The cores for splits",
            &["Dimensions", "Cannot share a dimension", "The block"],
            rows,
        ));
    }
}
