//! What gasdim has found, as plain data: each claim with its certificate, and no wording.
//!
//! These types are also the JSON results (docs/command-line.md), so a field may be added but never
//! change its meaning. Whether a claim is proven is decided here and nowhere else.
//!
//! The package `gasdim` exports some of them. What is marked `#[doc(hidden)]` is public only so that
//! the other crates can use it, and is no part of that package's interface. Each exported struct has
//! such a field or is `#[non_exhaustive]`, so it can gain fields without breaking a program.

mod analysis;
mod answer;
mod answer_checks;
mod answer_proofs;
mod audit;
mod certificate;
mod design;
mod error;
mod exact;
mod file;
mod findings;
mod gas_table;
mod provenance;
mod replay;
mod rule;
pub mod selected;
mod sweep;
mod today;
mod tolerance;
mod written;

pub use analysis::{Analysis, Baseline, CapacityPoint, Dropped, Equilibria, MixLoss};
pub use analysis::{Operation, Resource, WhatIf, WhatIfCertificates, WorstMix};
pub use answer::{Answer, BaseRule, BestSplit, SMALL_GAIN, Thin, TodaysRules, Verdict, matters};
pub use answer_checks::{AssumptionsCheck, CHECKS, CapacityCheck, Check, Checks, RepricingChecks};
pub use answer_checks::{DemandCheck, ELASTICITIES, EstimatedLoss, Values};
pub use answer_checks::{MIN_PACKED_BLOCKS, PACKING_LOOKAHEAD, PERIODS};
pub use answer_proofs::{AnswerCertificates, CapacityChange, Charge, LossProof, OverrunProof};
pub use audit::{Audit, Overrun, OverrunCertificate, Safety};
pub use certificate::{
    BlockStep, BlockTree, BoundCertificate, BoxStep, Boxes, Cases, Certificate, Core, Count, Items,
    MixCount,
};
pub use certificate::{PlacedItems, WorkloadLoss};
pub use design::{
    Best, Design, Dimension, Factorization, FactorizationSearch, SearchOutcome, Status,
};
pub use error::{BadSetting, StudyError};
pub use exact::{Exact, exacts};
pub use file::{
    NotChecked, ResultBody, ResultFile, Unreadable, analysis_json, answer_json, design_json,
    replay_json, sweep_json,
};
pub use findings::{AppliedSettings, Extent, Findings, Origin, Parts};
pub use gas_table::{Anchor, GasTable, Rounding, worst_rounded_workload};
pub use provenance::Provenance;
pub use replay::{
    Fullness, MeterKind, MeterResult, Period, Replay, SplitBill, SplitSearch, TypeShare,
};
pub use rule::{Payer, RuleAudit};
pub use sweep::{LossFigure, Sweep, SweepPoint, Varied, VerdictMap, evenly_spaced};
pub use today::{CheapestFill, Today};
pub use written::{Combined, HighestLimit, LimitBound, LimitsCertificate, WrittenRule};
