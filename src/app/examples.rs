/// Each example's name in the menu, and its table, whose notes give its source and caveats.
pub const EXAMPLES: [(&str, &str); 8] = [
    ("Paper: four operations (Table 1)", include_str!("../../examples/paper-table1.csv")),
    ("Paper: gas and blobs (Figure 1)", include_str!("../../examples/paper-figure1.csv")),
    ("Paper: a gentle mix (Table 3)", include_str!("../../examples/paper-table3.csv")),
    ("Ethereum 2025 traffic", include_str!("../../examples/ethereum-2025-traffic.csv")),
    ("Ethereum opcodes", include_str!("../../examples/ethereum-opcodes.csv")),
    ("Ethereum EIP-8037", include_str!("../../examples/ethereum-eip8037.csv")),
    ("Starknet", include_str!("../../examples/starknet.csv")),
    ("Polkadot Asset Hub", include_str!("../../examples/polkadot-asset-hub.csv")),
];
