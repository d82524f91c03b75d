//! The JSON results. Fields may be added; those here keep their meaning. See docs/command-line.md.

use crate::analysis::{Audit, GasTable};
use crate::design::Found;
use crate::link::FORMAT;
use crate::model::{Amount, Block, Loss, Method, Num, Scenario, Workload};
use crate::solver::Optimum;
use crate::study::{Scored, Study};
use serde::ser::{Serialize, SerializeMap, Serializer};

/// JSON that keeps its fields in order and borrows its text.
enum Json<'a> {
    Null,
    Flag(bool),
    Count(usize),
    Name(&'a str),
    Text(String),
    Exact(Num),
    Scenario(&'a Scenario),
    List(Vec<Json<'a>>),
    Object(Fields<'a>),
}

type Fields<'a> = Vec<(&'static str, Json<'a>)>;

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Name(name) => name.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::Exact(number) => serializer.collect_str(number),
            Self::Scenario(scenario) => scenario.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Object(fields) => {
                let mut map = serializer.serialize_map(Some(fields.len()))?;
                fields.iter().try_for_each(|(name, value)| map.serialize_entry(name, value))?;
                map.end()
            }
        }
    }
}

fn exact(number: &Num) -> Json<'static> {
    Json::Exact(number.clone())
}

fn numbers(numbers: impl IntoIterator<Item = Num>) -> Json<'static> {
    Json::List(numbers.into_iter().map(Json::Exact).collect())
}

fn objects<'a>(count: usize, fields: impl Fn(usize) -> Fields<'a>) -> Json<'a> {
    Json::List((0..count).map(|at| Json::Object(fields(at))).collect())
}

fn finish<'a>(mut fields: Fields<'a>, study: &'a Study, scenario: &'a Scenario) -> String {
    fields.insert(0, ("format", Json::Count(FORMAT as usize)));
    fields.push((
        "notices",
        Json::List(study.notices.iter().map(|notice| Json::Name(notice)).collect()),
    ));
    fields.push(("scenario", Json::Scenario(scenario)));
    serde_json::to_string_pretty(&Json::Object(fields)).unwrap_or_default() + "\n"
}

/// Everything about one gas number, with whatever else the study's settings ask for.
/// It ends with `scenario`, so that the result opens again.
pub fn analysis_json(study: &Study, scenario: &Scenario) -> Result<String, String> {
    let (analysis, table, gas) = (&study.analysis, study.table(), &study.packer().gas);
    let (worst, settings) = (&analysis.worst, study.settings());
    let operation = |i: usize| {
        vec![
            ("name", Json::Name(&table.operations[i])),
            ("gas", Json::Exact(gas.get(i))),
            ("strategy", Json::Exact(analysis.operation_strategy(i))),
            ("worst_block", Json::Exact(worst.block.count(i))),
            (
                "binding_resource",
                if gas.is_free(i) {
                    Json::Null
                } else {
                    Json::Name(&table.resources[gas.binding(i)])
                },
            ),
        ]
    };
    let resource = |j: usize| {
        let name = ("name", Json::Name(&table.resources[j]));
        vec![
            name,
            ("strategy", Json::Exact(analysis.resource_strategy(j))),
            ("capacity", exact(&table.capacity[j])),
        ]
    };
    let mix = |m: usize| {
        vec![
            ("name", Json::Name(&table.mixes[m].name)),
            ("alpha", exact(&analysis.mixes[m].alpha)),
            ("bottleneck", Json::Name(&table.resources[analysis.mixes[m].bottleneck])),
            ("loads", numbers(analysis.loads_at_gas_limit(&table.mixes[m].counts))),
        ]
    };
    let worst_mix = |worst: &Optimum| {
        let size = worst.block.size();
        let shares = numbers((0..gas.len()).map(|i| worst.block.count(i) / &size));
        Json::Object(vec![("alpha", exact(&worst.value)), ("shares", shares)])
    };
    let mut fields = vec![
        ("alpha", exact(&worst.value)),
        ("game_value", Json::Exact(Num::ONE / &worst.value)),
        ("operations", objects(gas.len(), operation)),
        ("resources", objects(table.resources.len(), resource)),
        (
            "certificate",
            Json::Object(vec![
                ("block", block(study, &worst.block)),
                ("prices", numbers(worst.prices.clone())),
            ]),
        ),
    ];
    fields.extend((!table.mixes.is_empty()).then(|| ("mixes", objects(table.mixes.len(), mix))));
    fields.extend(analysis.blend.as_ref().map(|worst| ("any_blend_of_mixes", worst_mix(worst))));
    fields.extend(analysis.range.as_ref().map(|worst| ("frequency_range", worst_mix(worst))));
    fields.extend(study.audit()?.map(|audit| ("current_gas", current_gas(study, &audit))));
    if !(settings.gas_limit.is_empty() && settings.anchor.is_empty()) {
        let GasTable { limit, costs, alpha } = study.gas_table()?;
        let costs = numbers(costs[0].iter().map(Amount::exact));
        fields.push((
            "gas_table",
            Json::Object(vec![
                ("limit", Json::Exact(limit)),
                ("alpha", Json::Exact(alpha)),
                ("costs", costs),
            ]),
        ));
    }
    if !settings.what_if.is_empty() {
        fields.push(("what_if", what_if(study)?));
    }
    if let Some(baseline) = study.baseline() {
        fields.push((
            "baseline",
            Json::Object(vec![("alpha", exact(&baseline?.analysis.worst.value))]),
        ));
    }
    if let Some(scored) = study.chosen_design()? {
        fields.push(("design", Json::Object(design(study, &scored)?)));
    }
    Ok(finish(fields, study, scenario))
}

fn block<'a>(study: &'a Study, block: &Block) -> Json<'a> {
    let entry = |(i, count): (usize, Num)| {
        Json::Object(vec![
            ("operation", Json::Name(&study.table().operations[i])),
            ("count", Json::Exact(count)),
        ])
    };
    Json::List(block.iter().map(entry).collect())
}

fn workloads(study: &Study, losses: Vec<Num>) -> Json<'static> {
    let all: Vec<Workload> = study.table().workloads();
    objects(all.len(), |at| {
        vec![
            ("workload", Json::Text(study.table().workload_key(all[at]))),
            ("alpha", exact(&losses[at])),
        ]
    })
}

fn current_gas<'a>(study: &'a Study, audit: &Audit) -> Json<'a> {
    let table = study.table();
    let (mut fields, limit) = match audit {
        Audit::Unbounded(i) => {
            let free = ("free_operation", Json::Name(&table.operations[*i]));
            (
                vec![("overrun", Json::Name("unbounded")), ("alpha_when_safe", Json::Null), free],
                Json::Null,
            )
        }
        Audit::Bounded(findings) => {
            let (overrun, gas) = (&findings.overrun, &study.packer().gas);
            let ratio = |i: usize| {
                if gas.is_free(i) {
                    Json::Null
                } else {
                    Json::Exact(findings.prices.get(i) / gas.get(i))
                }
            };
            let fields = vec![
                ("overrun", if findings.has_limit { exact(&overrun.factor) } else { Json::Null }),
                ("alpha_when_safe", exact(&findings.when_safe[0].1)),
                ("resource", Json::Name(&table.resources[overrun.resource])),
                (
                    "block",
                    if findings.has_limit { block(study, &overrun.block) } else { Json::Null },
                ),
                (
                    "workloads",
                    workloads(
                        study,
                        findings.when_safe.iter().map(|(_, loss)| loss.clone()).collect(),
                    ),
                ),
                ("price_over_safe", Json::List((0..gas.len()).map(ratio).collect())),
            ];
            (fields, findings.largest_safe_limit.as_ref().map_or(Json::Null, exact))
        }
    };
    if table.current_gas.len() == 1 {
        fields.insert(2, ("largest_safe_limit", limit));
    }
    Json::Object(fields)
}

fn what_if(study: &Study) -> Result<Json<'_>, String> {
    let (names, curve, without) =
        (&study.table().resources, study.capacity_curve()?, study.without_each_resource()?);
    let dropped = |j: usize| {
        vec![
            ("resource", Json::Name(&names[j])),
            ("alpha", without[j].as_ref().map_or(Json::Null, exact)),
        ]
    };
    Ok(Json::Object(vec![
        ("resource", Json::Name(&names[study.varied_resource()])),
        (
            "capacity",
            objects(curve.len(), |at| {
                vec![("factor", exact(&curve[at].0)), ("alpha", exact(&curve[at].1))]
            }),
        ),
        ("dropped", objects(names.len(), dropped)),
    ]))
}

/// `best` stands beside `scored` when that is the user's own split.
pub fn design_json(
    study: &Study,
    scored: &Scored,
    best: Option<&Scored>,
) -> Result<String, String> {
    let mut fields = design(study, scored)?;
    if let Some(best) = best {
        fields.push(("best", Json::Object(design(study, best)?)));
    }
    Ok(finish(fields, study, &study.as_understood()))
}

fn design<'a>(study: &'a Study, scored: &Scored) -> Result<Fields<'a>, String> {
    let (table, design, objective) = (study.table(), &scored.design, study.objective());
    let lower_bound = study.best_found().map_or(Num::ONE, |found| found.lower_bound.clone());
    let found = Found { plan: design.plan.clone(), loss: scored.loss.clone(), lower_bound };
    let rounded = study.design_table(design)?;
    let dimension = |l: usize| {
        let names = |group: Vec<usize>| {
            (
                "resources",
                Json::List(group.into_iter().map(|j| Json::Name(&table.resources[j])).collect()),
            )
        };
        let mut fields: Fields = design.group(l).map(names).into_iter().collect();
        fields.extend(design.blends.as_ref().map(|blends| ("blend", numbers(blends[l].clone()))));
        fields.extend([
            ("costs", numbers((0..table.operations.len()).map(|i| design.dimensions[l].get(i)))),
            ("whole_costs", numbers(rounded.costs[l].iter().map(Amount::exact))),
            ("cover", numbers(design.cover[l].clone())),
            ("alpha", exact(&scored.dimensions[l].value)),
            ("worst_block", block(study, &scored.dimensions[l].block)),
        ]);
        fields
    };
    Ok(vec![
        ("k", Json::Count(study.settings().k.map_or(study.k(), |k| k as usize))),
        ("alpha", exact(&found.loss)),
        ("lower_bound", exact(&found.lower_bound)),
        ("proven_optimal", Json::Flag(found.is_proven())),
        (
            "method",
            Json::Name(if study.method() == Method::Partition {
                "partition"
            } else {
                "factorization"
            }),
        ),
        ("loss", Json::Name(if objective.loss == Loss::Exact { "exact" } else { "group" })),
        ("workload", Json::Text(table.workload_key(objective.workload))),
        ("gas_limit", exact(&rounded.limit)),
        ("dimensions", objects(design.dimensions.len(), dimension)),
        ("workloads", workloads(study, study.losses(design)?)),
    ])
}
