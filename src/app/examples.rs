//! The examples menu. Each table's notes give its source and caveats.

/// Apart from the tables, so that the page can list them without holding them.
pub const EXAMPLE_NAMES: [&str; 8] = [
    "Paper: four operations (Table 1)",
    "Paper: gas and blobs (Figure 1)",
    "Paper: a gentle mix (Table 3)",
    "Ethereum 2025 traffic",
    "Ethereum opcodes",
    "Ethereum EIP-8037",
    "Starknet",
    "Polkadot Asset Hub",
];

/// What the page opens on.
pub const FIRST_EXAMPLE: &str = include_str!("../../examples/paper-table1.csv");

pub const EXAMPLES: [&str; EXAMPLE_NAMES.len()] = [
    FIRST_EXAMPLE,
    include_str!("../../examples/paper-figure1.csv"),
    include_str!("../../examples/paper-table3.csv"),
    include_str!("../../examples/ethereum-2025-traffic.csv"),
    include_str!("../../examples/ethereum-opcodes.csv"),
    include_str!("../../examples/ethereum-eip8037.csv"),
    include_str!("../../examples/starknet.csv"),
    include_str!("../../examples/polkadot-asset-hub.csv"),
];
