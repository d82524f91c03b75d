//! What the names of an export's columns mean.
//!
//! Exports spell one name as `gas_used`, `gasUsed` or `receipt.gas_used`, so names are compared as
//! lower-case words. A list of words is one string, with spaces between the words.

use crate::check::Likelihood;
use crate::choices::Choices;
use crate::detect::SURE_BLOCKS;
use gasdim_model::Role;
use gasdim_table::Names;
use gasdim_table::keywords::{before_brackets, declared};

/// Names that some chain has for a block, and that a table may have for a resource.
const POSSIBLE_BLOCKS: &str = "height slot slotno slotnumber ledger checkpoint round level blk";

const TRANSACTION_IDS: &str =
    "transactionhash txhash txnhash txid transactionid txsignature transactiondigest";
/// These identify a transaction only where the cells look like hashes.
const POSSIBLE_TRANSACTION_IDS: &str = "hash signature digest";
const POSITIONS: &str =
    "transactionindex txindex txnindex txposition transactionposition indexinblock position index";
const TYPES: &str = "transactiontype txtype type kind category method operation";
/// Columns whose hexadecimal cells are data, and not quantities.
const DATA: &str = "input calldata data inputdata txdata extradata raw rawtx code bytecode output";

/// A name with one of these words is no resource.
const NEVER_ANY_WORD: &str = "cumulative running price prices fee fees nonce counter confirmations stamp status err error timestamp wei gwei usd";
/// Nor is one that ends in one of these, though `hash_rounds` or `gas_address_access` may be.
const NEVER_LAST_WORD: &str = "value amount quantity decimal decimals memo balance success date index idx id hash address \
    from to version locktime sequence parity tip scalar limit type root position epoch number \
    height slot difficulty eth";
const LIKELY_WORDS: &str = "gas bytes size vsize weight compute cpu memory mem steps cycles storage \
    state read reads write writes calldata input blob blobs bandwidth consumed instructions";

/// A column's name, as words.
pub(crate) struct ColumnName {
    words: Vec<String>,
    /// The words of its last part, run together: `gasused` for `receipt.gasUsed`.
    pub stem: String,
}

impl ColumnName {
    pub(crate) fn of(name: &str) -> Self {
        let name = before_brackets(name);
        let last_part = name.trim_end_matches('.').rsplit('.').next().unwrap_or(name);
        Self { words: words(name), stem: words(last_part).concat() }
    }

    /// The position of its stem in a list.
    pub(crate) fn rank_in(&self, list: &str) -> Option<usize> {
        list.split(' ').position(|stem| stem == self.stem)
    }

    pub(crate) fn is_one_of(&self, list: &str) -> bool {
        self.rank_in(list).is_some()
    }

    fn has_word(&self, list: &str) -> bool {
        self.words.iter().any(|word| contains(list, word))
    }

    pub(crate) fn is_surely_block(&self) -> bool {
        self.is_one_of(SURE_BLOCKS)
    }

    /// How surely it means a block; 0 is surest.
    pub(crate) fn block_rank(&self) -> Option<usize> {
        let after_sure_names = |rank| SURE_BLOCKS.len() + rank;
        self.rank_in(SURE_BLOCKS).or_else(|| self.rank_in(POSSIBLE_BLOCKS).map(after_sure_names))
    }

    pub(crate) fn type_rank(&self) -> Option<usize> {
        self.rank_in(TYPES)
    }

    pub(crate) fn is_data(&self) -> bool {
        self.is_one_of(DATA)
    }

    /// Whether it would be a moment, if its numbers were large enough for that.
    pub(crate) fn may_be_a_time(&self) -> bool {
        self.has_word("time at ts")
    }

    pub(crate) fn is_running_total(&self) -> bool {
        self.has_word("cumulative running")
    }

    pub(crate) fn likelihood(&self) -> Likelihood {
        let Some(last_word) = self.words.last() else { return Likelihood::Never };
        // cryo writes one value three ways, as in `value_string`.
        let is_form_of_value = self.words[0] == "value" && self.has_word("string binary f64");
        if self.has_word(NEVER_ANY_WORD)
            || contains(NEVER_LAST_WORD, last_word)
            || is_form_of_value
            || self.is_one_of("logsbloom extradata blocktime gaslimit maxamount")
        {
            return Likelihood::Never;
        }
        // A list's length is named after the list, which says little of what it costs.
        if self.has_word(LIKELY_WORDS) && self.stem != "length" {
            return Likelihood::Likely;
        }
        Likelihood::Possible
    }
}

fn contains(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Cuts a name at its punctuation, and before a capital that follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in name.chars() {
        if c.is_alphanumeric() {
            let starts_word =
                !previous.is_alphanumeric() || (c.is_uppercase() && previous.is_lowercase());
            if starts_word {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut() {
                word.extend(c.to_lowercase());
            }
        }
        previous = c;
    }
    words
}

/// What a choice calls each column: its name without a role, made unique.
pub(crate) fn keys(names: &[String]) -> Vec<String> {
    let mut taken = Names::with_capacity(names.len());
    let mut keys = Vec::new();
    for (name, number) in names.iter().zip(1usize..) {
        keys.push(match declared(name).1 {
            "" => taken.numbered(&format!("column {number}")),
            name => taken.numbered(name),
        });
    }
    keys
}

/// The column that makes a table a log. One that the user has given another use does not.
pub(crate) fn block_column(names: &[String], choices: Choices) -> Option<usize> {
    let keys = keys(names);
    let chosen = keys.iter().rposition(|key| choices.role(key).is_some_and(Role::labels_rows));
    if let Some(position) = chosen {
        return (choices.role(&keys[position]) == Some(Role::Block)).then_some(position);
    }
    let are_blocks = rows_are_headers(names);
    let rank = |position: usize| {
        let key = &keys[position];
        if choices.role(key).is_some() || choices.capacity(key).is_some() {
            return None;
        }
        let name = ColumnName::of(&names[position]);
        if are_blocks && name.stem == "number" { Some(0) } else { name.block_rank() }
    };
    (0..names.len())
        .filter_map(|position| Some((rank(position)?, position)))
        .min()
        .map(|best| best.1)
}

/// Whether each row is a block's header, so that `number` and `hash` are the block's.
pub(crate) fn rows_are_headers(names: &[String]) -> bool {
    names.iter().any(|name| ColumnName::of(name).is_one_of("parenthash previousblockhash"))
}

/// The columns that say which transaction a row is, and which version of its block.
#[derive(Clone, Default)]
pub(crate) struct IdentityColumns {
    pub transaction: Option<usize>,
    /// Whether that column's name leaves no doubt, so that any cell is an id.
    pub is_surely_id: bool,
    /// The transaction's position in its block.
    pub position: Option<usize>,
    pub block_hash: Option<usize>,
}

impl IdentityColumns {
    pub(crate) fn of(names: &[String]) -> Self {
        let parsed: Vec<ColumnName> = names.iter().map(|name| ColumnName::of(name)).collect();
        let best_in = |list: &str| {
            let ranks =
                parsed.iter().zip(0..).filter_map(|(name, at)| Some((name.rank_in(list)?, at)));
            ranks.min().map(|best| best.1)
        };
        if rows_are_headers(names) {
            return Self { block_hash: best_in("blockhash hash"), ..Self::default() };
        }
        let sure_id = best_in(TRANSACTION_IDS);
        Self {
            transaction: sure_id.or_else(|| best_in(POSSIBLE_TRANSACTION_IDS)),
            is_surely_id: sure_id.is_some(),
            position: best_in(POSITIONS),
            block_hash: best_in("blockhash"),
        }
    }
}
