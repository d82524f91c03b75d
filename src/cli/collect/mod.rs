//! `gasdim collect`. No message here may quote an argument, since any of them could be the address.

mod http;
mod rows;

use super::stop::Stop;
use super::terminal::{show_progress, tell};
use clap::Args;
use gasdim_collect::{Blocks, Failure, Job, Node, Progress, TIMEOUT_SECONDS, notices, plan, run};
use gasdim_link::link_forecast;
use gasdim_model::words::{count_of, grouped};
use http::{BAD_HEADER, Http};
use rows::{Rows, WAYS_PAST_THE_ROWS};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const ADDRESS_VARIABLE: &str = "ETH_RPC_URL";
/// Away from a terminal, each report of progress takes a line of its own.
const BETWEEN_LINES_OF_PROGRESS: Duration = Duration::from_secs(5);

#[derive(Args)]
pub(super) struct CollectArguments {
    /// The node's address, over HTTP or HTTPS [default: $ETH_RPC_URL]
    #[arg(long, value_name = "URL")]
    rpc: Option<String>,
    /// These blocks, the first and the last included
    #[arg(
        long,
        value_name = "FIRST..LAST",
        conflicts_with = "last",
        required_unless_present = "last"
    )]
    blocks: Option<String>,
    /// The newest N blocks
    #[arg(long, value_name = "N")]
    last: Option<String>,
    /// Also measure state, with the node's prestate tracer
    #[arg(long)]
    trace: bool,
    /// Write the log here. The same command then goes on where an interrupted run stopped
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace FILE if it is there
    #[arg(long)]
    overwrite: bool,
    /// Drop the rows that an interrupted run has left for FILE
    #[arg(long)]
    start_over: bool,
    /// Send this with each request, as for a key (may be repeated)
    #[arg(long, value_name = "NAME: VALUE")]
    header: Vec<String>,
    /// How long a request may take [default: 30]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<String>,
    // Without this, clap would quote an address that came with no flag.
    #[arg(hide = true)]
    stray: Vec<String>,
}

fn whole_number(text: &str) -> Option<u64> {
    let digits = text.trim().replace([',', '_'], "");
    match digits.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => digits.parse().ok(),
    }
}

fn above_zero(text: &str, flag: &str) -> Result<u64, String> {
    whole_number(text)
        .filter(|&number| number > 0)
        .ok_or(format!("{flag} needs a whole number above zero."))
}

impl CollectArguments {
    fn address(&self) -> Result<String, String> {
        let address = self.rpc.clone().or(std::env::var(ADDRESS_VARIABLE).ok());
        let address = address.filter(|address| !address.trim().is_empty() && self.stray.is_empty());
        let address = address.ok_or(format!("Give the node's address after --rpc, or in {ADDRESS_VARIABLE}, and no argument without a flag."))?;
        Ok(address.trim().into())
    }

    fn headers(&self) -> Result<Vec<(&str, &str)>, String> {
        let halves = self.header.iter().map(|header| header.split_once(':').ok_or(BAD_HEADER));
        halves.map(|halves| Ok(halves.map(|(name, value)| (name.trim(), value.trim()))?)).collect()
    }

    fn job(&self) -> Result<Job, String> {
        let blocks = match &self.blocks {
            Some(range) => {
                let ends = range
                    .split_once("..")
                    .and_then(|(first, last)| whole_number(first).zip(whole_number(last)));
                let (first, last) = ends.filter(|(first, last)| first <= last).ok_or(
                    "--blocks needs the first block and then the last, as in 19000000..19000999.",
                )?;
                Blocks::Range(first, last)
            }
            None => Blocks::Last(above_zero(self.last.as_deref().unwrap_or_default(), "--last")?),
        };
        Ok(Job { blocks, is_traced: self.trace })
    }

    fn timeout(&self) -> Result<Duration, String> {
        /// A day is as good as for ever, and no clock overflows with it.
        const MAX_SECONDS: u64 = 86_400;
        let seconds = self
            .timeout
            .as_deref()
            .map_or(Ok(TIMEOUT_SECONDS), |text| above_zero(text, "--timeout"))?;
        Ok(Duration::from_secs(seconds.min(MAX_SECONDS)))
    }
}

/// It writes the log itself, which may be far too long to return.
pub(super) fn run_collect(arguments: &CollectArguments) -> Result<String, Stop> {
    let address = arguments.address()?;
    let job = arguments.job()?;
    let headers = arguments.headers()?;
    let header_values: Vec<&str> = headers.iter().map(|&(_, value)| value).collect();
    let node =
        Node::new(Http::new(&address, &headers, arguments.timeout()?)?, &address, &header_values);
    let mut rows = Rows::open(arguments.out.clone(), arguments.overwrite)?;

    let earlier = if arguments.start_over { None } else { rows.earlier_progress()? };
    let mut progress = match futures_executor::block_on(plan(&node, job, earlier.clone())) {
        Ok(progress) => progress,
        Err(failure) => return Err(stopped(&failure, rows, None)),
    };
    announce(&progress, earlier.as_ref());
    rows.append("", &progress)?;

    let mut last_line = Instant::now();
    let mut keep = |text: &str, progress: &Progress| {
        report(progress, &mut last_line);
        rows.append(text, progress)
    };
    let outcome = futures_executor::block_on(run(&node, &mut progress, &mut keep));
    show_progress("");
    if let Err(failure) = outcome {
        return Err(stopped(&failure, rows, Some(&progress)));
    }

    rows.finish(&progress)?;
    for notice in notices(&progress) {
        tell("notice", &notice);
    }
    if !job.is_traced {
        tell("notice", "State was not measured. Add --trace if the node can trace.");
    }
    let transactions = count_of(progress.transactions as usize, "transaction");
    tell(
        "gasdim",
        &format!(
            "Wrote {transactions} of {}.",
            count_of(progress.blocks_in_all() as usize, "block")
        ),
    );
    tell("gasdim", &link_forecast(progress.transactions as usize));
    Ok(String::new())
}

fn announce(progress: &Progress, earlier: Option<&Progress>) {
    let Progress { first, last, chain_id, next, .. } = progress;
    tell("gasdim", &format!("Collecting blocks {first} to {last} of chain {chain_id}."));
    if earlier == Some(progress) {
        tell("gasdim", &format!("Going on from block {next}, where the last run stopped."));
    }
}

fn report(progress: &Progress, last_line: &mut Instant) {
    let line = format!(
        "{} of {} blocks, {}",
        grouped(progress.blocks_done() as usize),
        grouped(progress.blocks_in_all() as usize),
        count_of(progress.transactions as usize, "transaction")
    );
    show_progress(&line);
    if !std::io::stderr().is_terminal() && last_line.elapsed() > BETWEEN_LINES_OF_PROGRESS {
        tell("gasdim", &line);
        *last_line = Instant::now();
    }
}

/// `progress` is `None` if the run has not begun, and has changed nothing.
fn stopped(failure: &Failure, rows: Rows, progress: Option<&Progress>) -> Stop {
    let next = rows.put_aside(progress);
    let advice = match next {
        _ if failure.needs_a_fresh_start() => format!(" {WAYS_PAST_THE_ROWS}"),
        Some(next) => format!(" The same command goes on from block {next}."),
        None => String::new(),
    };
    format!("{failure} No log was written.{advice}").into()
}
