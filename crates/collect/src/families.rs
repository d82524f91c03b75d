//! How each family of chains differs from the general model. A new family needs an entry in
//! [`FAMILIES`], and a case in `tests/families.rs`.

use crate::model::Model;
use crate::progress::Progress;
use crate::signs::{Sample, Sign};
use crate::wire::{Count, Receipt, Transaction};

pub(crate) struct Family {
    /// Progress files hold it, so it never changes.
    pub name: &'static str,
    pub source: &'static str,
    /// Any one of these marks a chain as a member.
    pub signs: &'static [Sign],
    /// Whether a chain enters the family at a fork, which its headers show.
    pub is_fork: bool,
    pub header_gas: HeaderGas,
    pub own_column: Option<OwnColumn>,
    /// A transaction that used no gas is the system's on any chain. So is one of these types.
    pub system_types: &'static [u64],
    /// The address whose logs cost no gas. They get the column `system_log_bytes`.
    pub system_logger: Option<&'static str>,
    /// The account in which the chain keeps its own books, which is left out of the traces.
    pub system_account: Option<&'static str>,
    /// What a reader has to know of its rows. The first sentence reaches every answer.
    pub caveat: &'static str,
    pub adapt: fn(&mut Model, &Progress),
}

/// What the gas used in a header is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HeaderGas {
    SumOfReceipts,
    /// Another measure of the block's transactions.
    Other,
    /// It also counts work that is in no transaction of the block's list.
    BeyondTransactions,
}

pub(crate) struct OwnColumn {
    pub name: &'static str,
    pub amount: fn(&Transaction, &Receipt) -> Option<Count>,
}

const UNKNOWN: Family = Family {
    name: "unknown",
    source: "",
    signs: &[],
    is_fork: false,
    header_gas: HeaderGas::Other,
    own_column: None,
    system_types: &[],
    system_logger: None,
    system_account: None,
    caveat: "",
    adapt: |_, _| {},
};

/// The first one that fits counts, so a chain that borrows Ethereum's fields comes before Ethereum.
static FAMILIES: [Family; 8] =
    [ARBITRUM, OP_STACK, HELICON, AVALANCHE, POLYGON, MONAD, GLAMSTERDAM, ETHEREUM];

impl Family {
    pub(crate) fn of(sample: &Sample) -> &'static Self {
        let fits = |family: &&Self| family.signs.iter().any(|sign| sample.has(sign));
        FAMILIES.iter().find(fits).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn of_run(progress: &Progress) -> &'static Self {
        let is_named = |family: &&Self| Some(family.name) == progress.family.as_deref();
        FAMILIES.iter().find(is_named).unwrap_or(&UNKNOWN)
    }

    pub(crate) fn model(&self, progress: &Progress) -> Model {
        let mut model = Model::general(progress, self.system_logger.is_some());
        (self.adapt)(&mut model, progress);
        if progress.system_transactions > 0 {
            model.exempt_the_system();
        }
        model
    }
}

const ETHEREUM: Family = Family {
    name: "Ethereum before Glamsterdam",
    source: "ethereum/execution-specs",
    // Mainnet, Goerli, Holesky, Hoodi and Sepolia. They have no field that their forks lack.
    signs: &[Sign::ChainIds(&[1, 5, 17_000, 560_048, 11_155_111])],
    header_gas: HeaderGas::SumOfReceipts,
    ..UNKNOWN
};

const GLAMSTERDAM: Family = Family {
    name: "Ethereum from Glamsterdam",
    source: "EIP-7708, EIP-7778, EIP-8037 and EIP-8038",
    signs: &[Sign::HeaderField("blockAccessListHash"), Sign::HeaderField("slotNumber")],
    is_fork: true,
    system_logger: Some("0xfffffffffffffffffffffffffffffffffffffffe"),
    caveat: "These blocks paid Glamsterdam's prices, and a receipt gives state gas and execution gas as one sum. \
        Where the floor for calldata binds, it counts as execution.",
    adapt: |model, progress| {
        // Only a trace can tell the two kinds of gas apart. The mark of these prices stands without one too.
        model.steps.push(format!("{} = 1530", gasdim_model::GLAMSTERDAM_CONSTANT));
        if !progress.job.is_traced {
            model.caveats.push("Without a trace, today's two limits are taken for one.");
            return;
        }
        let state = "gas_a_state_byte * (64 * slots_created + 120 * accounts_created + code_bytes)";
        let refund = "min(11616 * slots_cleared, gas_used / 4)";
        model.steps.push(format!(
            "work = max(0, gas_used + {refund} - {state}) # Execution gas before refunds"
        ));
        model.parts.retain(|(name, _)| *name != "state");
        model.beside.push(("state", state.into()));
        model.gas = "work";
        model.limited = vec!["work", "state"];
    },
    ..UNKNOWN
};

const OP_STACK: Family = Family {
    name: "the OP Stack",
    source: "ethereum-optimism/specs, specs/protocol/jovian/exec-engine.md",
    signs: &[Sign::TransactionType(0x7e), Sign::ReceiptField("daFootprintGasScalar")],
    header_gas: HeaderGas::SumOfReceipts,
    // A deposit has no footprint, and neither has anything before Jovian.
    own_column: Some(OwnColumn {
        name: "da_footprint",
        amount: |_, receipt| Some(receipt.blob_gas_used.unwrap_or_default()),
    }),
    system_types: &[0x7e],
    adapt: |model, progress| {
        if progress.has_own_amounts {
            model.beside.push(("data", "da_footprint".into()));
            model.limited.push("data");
        }
    },
    ..UNKNOWN
};

const ARBITRUM: Family = Family {
    name: "Arbitrum",
    source: "OffchainLabs/nitro, arbos/block_processor.go and arbos/l2pricing",
    signs: &[Sign::ReceiptField("gasUsedForL1"), Sign::HeaderField("sendRoot")],
    header_gas: HeaderGas::SumOfReceipts,
    own_column: Some(OwnColumn { name: "l1_gas", amount: |_, receipt| receipt.gas_used_for_l1 }),
    // Deposits, tickets and their retries, and ArbOS's own upkeep. None pays gas for its calldata.
    system_types: &[0x64, 0x68, 0x69, 0x6a],
    system_account: Some("0xa4b05fffffffffffffffffffffffffffffffffff"),
    caveat: "Gas for posting to L1 does not count towards a block's limit, and is left out. \
        So are ArbOS's own slots.",
    adapt: |model, _| {
        model.steps.push("l2_gas = gas_used - l1_gas".into());
        model.gas = "l2_gas";
        model.limited = vec!["l2_gas"];
        if model.has_placeholder_limit() {
            model.gas_limit = 32_000_000;
            model.caveats.push("The headers hold no real gas limit, so this is Nitro's default, which a chain's owner can change.");
        }
    },
    ..UNKNOWN
};

const AVALANCHE: Family = Family {
    name: "Avalanche",
    source: "ava-labs/avalanchego and ACP-176",
    signs: &[Sign::HeaderField("blockGasCost"), Sign::HeaderField("extDataHash")],
    header_gas: HeaderGas::BeyondTransactions,
    caveat: "Transfers from and to Avalanche's other chains are in no row. \
        A block's gas limit allows a burst, and the lasting rate is lower.",
    ..UNKNOWN
};

const HELICON: Family = Family {
    name: "Avalanche from Helicon",
    source: "ava-labs/avalanchego, vms/saevm/sae/block_builder.go",
    signs: &[Sign::HeaderField("settledHeight")],
    is_fork: true,
    own_column: Some(OwnColumn { name: "tx_gas_limit", amount: |transaction, _| transaction.gas }),
    // A block is built before it is run, so it holds each transaction's whole gas limit.
    adapt: |model, _| model.limited = vec!["tx_gas_limit"],
    ..AVALANCHE
};

const POLYGON_SYSTEM: &str = "0x0000000000000000000000000000000000001010";

const POLYGON: Family = Family {
    name: "Polygon",
    source: "0xPolygon/bor, core/state_transition.go and eth/tracers/api.go",
    signs: &[Sign::Logger(POLYGON_SYSTEM), Sign::ChainIds(&[137, 80_002])],
    header_gas: HeaderGas::SumOfReceipts,
    system_logger: Some(POLYGON_SYSTEM),
    ..UNKNOWN
};

const MONAD: Family = Family {
    name: "Monad",
    source: "category-labs/monad, monad_transaction_gas.cpp",
    signs: &[Sign::GasUsedIsGasLimit, Sign::ChainIds(&[143, 10_143])],
    caveat: "The gas really used is unknown, since a receipt gives its transaction's gas limit, so execution includes unused gas.",
    ..UNKNOWN
};
