//! `gasdim collect`. No message here may quote an argument, since any of them could be the address.

mod http;
mod rows;

use super::stop::Stop;
use super::terminal::{show_progress, tell};
use clap::Args;
use gasdim_collect::{Blocks, Failure, Job, Node, Progress, TIMEOUT_SECONDS, notices, plan, run};
use gasdim_model::words::{count_of, grouped};
use http::Http;
use rows::Rows;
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
    let node = Node::new(Http::new(&address, arguments.timeout()?)?, &address);
    let mut rows = Rows::open(arguments.out.clone())?;

    let earlier = rows.earlier_progress();
    let mut progress = match futures_executor::block_on(plan(&node, job, earlier.clone())) {
        Ok(progress) => progress,
        Err(failure) => return Err(stopped(&failure, rows, earlier.as_ref())),
    };
    announce(&progress, earlier.as_ref());
    rows.go_on_from(&progress)?;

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
    Ok(String::new())
}

fn announce(progress: &Progress, earlier: Option<&Progress>) {
    let Progress { first, last, chain_id, next, .. } = progress;
    tell("gasdim", &format!("Collecting blocks {first} to {last} of chain {chain_id}."));
    match earlier {
        Some(earlier) if earlier == progress => {
            tell("gasdim", &format!("Going on from block {next}, where the last run stopped."))
        }
        Some(_) => tell(
            "notice",
            "An interrupted run for this file had other flags or another chain, so this one starts afresh.",
        ),
        None => {}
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

fn stopped(failure: &Failure, rows: Rows, progress: Option<&Progress>) -> Stop {
    let mut message = format!("{failure} No log was written.");
    if let Some(progress) = rows.put_aside(progress.filter(|progress| progress.transactions > 0)) {
        message += &format!(" The same command goes on from block {}.", progress.next);
    }
    message.into()
}
