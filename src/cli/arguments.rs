//! The commands and their flags. The doc comments on clap's types are the text of `--help`.

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use gasdim_model::words::quoted;
use gasdim_model::{Field, Scenario, View, limits};

/// Does your blockchain need multidimensional transaction fees?
#[derive(Parser)]
#[command(name = "gasdim", version)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Whether the chain needs more fee dimensions, and how sure that is
    Answer {
        /// post is a short forum post
        #[arg(long, value_enum, default_value = "text")]
        format: AnswerFormat,
        /// The address of the site, for the link in a post
        #[arg(long, value_name = "URL")]
        base: Option<String>,
        /// Search this many times as long, where the answer says "at least" or "so far"
        #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u32).range(1..))]
        effort: u32,
        #[command(flatten)]
        input: Input,
    },
    /// How much capacity one gas number wastes, and an audit of current prices
    Analyze {
        #[command(flatten)]
        output: Output,
        /// Also show the answer's checks, vary this resource's capacity, and drop each resource in turn
        #[arg(long, value_name = "RESOURCE")]
        what_if: Option<String>,
        #[command(flatten)]
        input: Input,
    },
    /// The best design with up to K fee dimensions
    Design {
        #[command(flatten)]
        design: DesignArguments,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        input: Input,
    },
    /// The answer as a constant, a capacity or the elasticity of demand varies
    Sweep(SweepArguments),
    /// Replay the real blocks of a log under each way of metering
    Replay(ReplayArguments),
    /// Make a log from the blocks of an EVM node
    Collect(super::collect::CollectArguments),
    /// Check every claim in a JSON result, without solving or searching
    Verify {
        /// The JSON of answer, analyze or design, or - for standard input
        result: String,
    },
    /// Print a share link
    Link {
        /// The address of the site
        #[arg(long, value_name = "URL")]
        base: String,
        #[command(flatten)]
        input: Input,
    },
}

#[derive(Args)]
pub(super) struct TableSource {
    /// A table, log, workbook or scenario file; - for standard input; or a share link
    pub table: String,
    /// More files of the same log
    pub more_files: Vec<String>,
    /// The workbook's sheet to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// In a log, each row is a transaction, although no block has more than one
    #[arg(long)]
    pub rows_are_transactions: bool,
    /// Take the formulas of this table or link, in place of the input's own
    #[arg(long, value_name = "FILE-OR-LINK")]
    pub model: Option<String>,
    #[command(flatten)]
    pub reading: super::choices::Flags,
}

#[derive(Args)]
pub(super) struct Input {
    /// A second table of counts: a row for each operation, a column for each period
    #[arg(long, value_name = "FILE")]
    pub traffic: Option<String>,
    /// A role for a column of the traffic table: names, frequency or ignored (may be repeated)
    #[arg(long, value_name = "COLUMN=ROLE")]
    pub traffic_role: Vec<String>,
    /// Give a traffic row's counts to these operations, evenly, as in "STORE=new;old" (may be repeated)
    #[arg(long = "match", value_name = "ROW=OPERATIONS")]
    pub matches: Vec<String>,
    /// The mix that answer judges on and analyze shows in detail, and the centre of --within
    #[arg(long, value_name = "NAME")]
    pub mix: Option<String>,
    /// Add a range: each share within this many percent of its share in the mix
    #[arg(long, value_name = "PERCENT")]
    pub within: Option<String>,
    /// The block gas limit for whole-number costs
    #[arg(long, value_name = "N")]
    pub gas_limit: Option<String>,
    /// Scale costs so that one operation keeps its price, as in transfer=21000
    #[arg(long, value_name = "OPERATION=COST", conflicts_with = "gas_limit")]
    pub anchor: Option<String>,
    /// A table, scenario file or link to compare with
    #[arg(long, value_name = "TABLE")]
    pub baseline: Option<String>,
    // This comes last here and in each command, or its heading in the help would cover all later flags.
    #[command(flatten)]
    pub source: TableSource,
}

#[derive(Args)]
pub(super) struct Output {
    /// post is a short forum post, markdown the full report, and csv the gas table in whole numbers
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// The address of the site, for the link in a forum post
    #[arg(long, value_name = "URL")]
    pub base: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Markdown,
    Post,
    Csv,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum AnswerFormat {
    Text,
    Json,
    Post,
}

impl Format {
    pub(super) fn is_prose(self) -> bool {
        !matches!(self, Self::Json | Self::Csv)
    }
}

#[derive(Args)]
pub(super) struct DesignArguments {
    /// The most fee dimensions to use
    #[arg(short, value_parser = value_parser!(u32).range(1..))]
    k: Option<u32>,
    /// [default: partition]
    #[arg(long, value_parser = ["partition", "factorization"])]
    method: Option<String>,
    /// [default: exact]
    #[arg(long, value_parser = ["exact", "group"])]
    loss: Option<String>,
    /// worst, blend, range or mix:NAME [default: worst]
    #[arg(long)]
    workload: Option<String>,
    /// Score your own split, as in "a,b;c". Resources left out form one more group
    #[arg(long)]
    pub groups: Option<String>,
    /// The seed of the factorization search [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Search this many times as long
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u32).range(1..))]
    pub effort: u32,
}

impl DesignArguments {
    /// Flags take the place of the settings that a link or a scenario file came with.
    pub(super) fn apply(&self, scenario: &mut Scenario) -> Result<(), String> {
        let settings = &mut scenario.settings;
        let workload = match &self.workload {
            Some(key) => Some(with_trimmed_mix(key)),
            None if settings.workload.is_empty() => Some("worst".into()),
            None => None,
        };
        let flags = [
            (Field::K, self.k.map(|k| k.to_string())),
            (Field::Method, self.method.clone()),
            (Field::Loss, self.loss.clone()),
            (Field::Workload, workload),
            (Field::Seed, self.seed.map(|seed| seed.to_string())),
        ];
        for (field, value) in flags {
            if let Some(value) = value {
                settings.set(field, value);
            }
        }
        settings.view = View::Dimensions;
        match &self.groups {
            Some(text) => settings.select_own(groups(text)?),
            None => settings.select_design(),
        }
        Ok(())
    }
}

fn with_trimmed_mix(workload: &str) -> String {
    match workload.strip_prefix("mix:") {
        Some(name) => format!("mix:{}", name.trim()),
        None => workload.to_owned(),
    }
}

/// Reads `--groups`. Semicolons separate groups and commas names, except within double quotes.
pub(super) fn groups(text: &str) -> Result<Vec<Vec<String>>, String> {
    let mut groups: Vec<Vec<String>> = Vec::new();
    for group in split_outside_quotes(text, ';') {
        let names = split_outside_quotes(group, ',');
        groups.push(names.map(|name| name.trim_matches('"').to_owned()).collect());
    }
    let names = groups.concat();
    if names.is_empty() {
        return Err("--groups names no resource.".into());
    }
    for (index, name) in names.iter().enumerate() {
        if names[..index].contains(name) {
            return Err(format!("--groups names {} twice.", quoted(name)));
        }
    }
    Ok(groups)
}

fn split_outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    let parts = text.split(move |c| {
        in_quotes ^= c == '"';
        c == separator && !in_quotes
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

#[derive(Args)]
pub(super) struct SweepArguments {
    /// A constant, a resource for its capacity, or elasticity. The range defaults to the constant's own, or to half and double
    #[arg(long, value_name = "NAME[=LOW..HIGH]")]
    pub over: String,
    /// The number of points, which are evenly spaced and include both ends
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(2..=limits::STEPS as i64))]
    pub steps: Option<u16>,
    /// What the text, the CSV or the chart shows [default: what the headline compares]
    #[arg(long, value_parser = ["fits", "limits"])]
    pub show: Option<String>,
    #[arg(long, value_parser = ["text", "json", "csv", "svg"], default_value = "text")]
    pub format: String,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub(super) struct ReplayArguments {
    /// The most fee dimensions of the best split [default: 2]
    #[arg(short, value_parser = value_parser!(u32).range(1..))]
    pub k: Option<u32>,
    /// Also replay your own split, as in "a,b;c". Resources left out form one more group
    #[arg(long)]
    pub groups: Option<String>,
    /// How many transactions a builder may pass over and still go on [default: 100]
    #[arg(long, value_name = "N")]
    pub lookahead: Option<String>,
    /// markdown is the full report, post a short one, and csv the table of meters
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// The address of the site, for the link in a post
    #[arg(long, value_name = "URL")]
    pub base: Option<String>,
    #[command(flatten)]
    pub source: TableSource,
}
