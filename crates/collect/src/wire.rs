//! The parts of a node's answers that are needed. Data is measured as it is read, and not kept.

use dashu_int::UBig;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// A number of up to 256 bits, in hexadecimal or as a JSON number.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Quantity(pub UBig);

/// The same, of up to 64 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count(pub u64);

/// Bytes in hexadecimal.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Data {
    pub length: u64,
    pub zeros: u64,
    /// The first four bytes, with zeros for any that are missing.
    pub start: [u8; 4],
}

impl<'de> Deserialize<'de> for Quantity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = match Value::deserialize(deserializer)? {
            Value::Number(number) => number.as_u64().map(UBig::from),
            Value::String(text) => text.strip_prefix("0x").and_then(|digits| match digits.len() {
                0 => Some(UBig::ZERO),
                1..=64 => UBig::from_str_radix(digits, 16).ok(),
                _ => None,
            }),
            _ => None,
        };
        number.map(Self).ok_or(D::Error::custom("a quantity is not a hexadecimal number"))
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Quantity(number) = Quantity::deserialize(deserializer)?;
        u64::try_from(number).map(Self).map_err(|_| D::Error::custom("a count has over 64 bits"))
    }
}

impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let is_bytes = |digits: &&str| {
            digits.len().is_multiple_of(2) && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        let digits = text
            .strip_prefix("0x")
            .filter(is_bytes)
            .ok_or(D::Error::custom("data is not hexadecimal bytes"))?;
        let byte =
            |index: usize| u8::from_str_radix(digits.get(2 * index..2 * index + 2)?, 16).ok();
        Ok(Self {
            length: digits.len() as u64 / 2,
            zeros: digits.as_bytes().chunks(2).filter(|pair| pair == b"00").count() as u64,
            start: std::array::from_fn(|index| byte(index).unwrap_or(0)),
        })
    }
}

/// A field that some chains give another shape. It is then unknown, and the transaction is kept.
fn lenient<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    field: D,
) -> Result<Option<T>, D::Error> {
    let json = Box::<RawValue>::deserialize(field)?;
    Ok(serde_json::from_str(json.get()).ok())
}

/// An entry of a list, which counts whatever its shape.
#[derive(Deserialize)]
#[serde(bound = "T: DeserializeOwned")]
pub(crate) struct Entry<T>(#[serde(deserialize_with = "lenient")] pub Option<T>);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Header {
    pub hash: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Block {
    pub number: Count,
    pub hash: String,
    pub parent_hash: String,
    pub gas_limit: Count,
    pub gas_used: Count,
    pub transactions: Vec<Transaction>,
}

/// Each type of transaction has only some of the optional fields.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Transaction {
    pub hash: String,
    #[serde(rename = "type")]
    #[serde(default, deserialize_with = "lenient")]
    pub kind: Option<Count>,
    pub input: Option<Data>,
    /// What stands for `input` and `value` in a transaction of several calls.
    #[serde(default, deserialize_with = "lenient")]
    pub calls: Option<Vec<InnerCall>>,
    #[serde(default, deserialize_with = "lenient")]
    pub to: Option<Data>,
    #[serde(default, deserialize_with = "lenient")]
    pub chain_id: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub nonce: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub gas: Option<Count>,
    #[serde(default, deserialize_with = "lenient")]
    pub value: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub gas_price: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub max_fee_per_gas: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub max_priority_fee_per_gas: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub max_fee_per_blob_gas: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub access_list: Option<Vec<Entry<Access>>>,
    #[serde(default, deserialize_with = "lenient")]
    pub blob_versioned_hashes: Option<Vec<Data>>,
    #[serde(default, deserialize_with = "lenient")]
    pub authorization_list: Option<Vec<Entry<Authorization>>>,
    #[serde(default, deserialize_with = "lenient")]
    pub y_parity: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub v: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub r: Option<Quantity>,
    #[serde(default, deserialize_with = "lenient")]
    pub s: Option<Quantity>,
}

impl Transaction {
    /// Old nodes give no type for the first one.
    pub(crate) fn type_number(&self) -> u64 {
        self.kind.unwrap_or_default().0
    }

    /// That of each of its calls.
    pub(crate) fn calldata(&self) -> Option<Vec<&Data>> {
        match (&self.calls, &self.input) {
            (Some(calls), _) if !calls.is_empty() => {
                calls.iter().map(|call| call.input.as_ref().or(call.data.as_ref())).collect()
            }
            (_, input) => Some(vec![input.as_ref()?]),
        }
    }

    pub(crate) fn sends_value(&self) -> bool {
        let inner = self.calls.iter().flatten().map(|call| &call.value);
        inner.chain([&self.value]).flatten().any(|value| !value.0.is_zero())
    }
}

#[derive(Deserialize)]
pub(crate) struct InnerCall {
    pub input: Option<Data>,
    pub data: Option<Data>,
    pub value: Option<Quantity>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Access {
    pub storage_keys: Vec<Data>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Authorization {
    #[serde(alias = "chain_id")]
    pub chain_id: Quantity,
    pub nonce: Quantity,
    pub y_parity: Option<Quantity>,
    pub v: Option<Quantity>,
    pub r: Quantity,
    pub s: Quantity,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Receipt {
    pub transaction_hash: String,
    pub block_hash: String,
    pub gas_used: Count,
    pub cumulative_gas_used: Option<Count>,
    /// The part of `gas_used` with which Arbitrum pays for posting the transaction.
    pub gas_used_for_l1: Option<Count>,
    pub logs: Vec<Log>,
    pub logs_bloom: Option<Data>,
    pub effective_gas_price: Option<Quantity>,
    pub blob_gas_used: Option<Count>,
    pub blob_gas_price: Option<Quantity>,
    /// What a rollup on the OP Stack charges for posting the transaction.
    pub l1_fee: Option<Quantity>,
}

#[derive(Deserialize)]
pub(crate) struct Log {
    pub address: Option<String>,
    pub topics: Vec<Data>,
    pub data: Data,
}

/// What a tracer gives for one transaction.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Traced<T> {
    pub tx_hash: Option<String>,
    pub result: Option<T>,
    #[serde(default)]
    pub error: Value,
}

pub(crate) type Accounts = BTreeMap<Quantity, Account>;

#[derive(Default, Deserialize)]
pub(crate) struct Account {
    pub balance: Option<Quantity>,
    pub nonce: Option<Quantity>,
    pub code: Option<String>,
    #[serde(rename = "codeHash")]
    pub code_hash: Option<String>,
    #[serde(default)]
    pub storage: BTreeMap<Quantity, Quantity>,
}

#[derive(Deserialize)]
pub(crate) struct Diff {
    pub pre: Accounts,
    pub post: Accounts,
}
