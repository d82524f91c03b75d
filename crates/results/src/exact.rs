use dashu_int::{IBig, UBig};
use gasdim_model::{Num, finite_float};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::fmt;

/// An exact fraction. It displays as `11/8` or `2`, and compares exactly.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exact(#[doc(hidden)] pub Num);

impl Exact {
    /// Reads a whole number or a fraction, such as `11/8`.
    pub fn parse(text: &str) -> Option<Self> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let below = below.parse::<UBig>().ok().filter(|below| !below.is_zero())?;
        Some(Self(Num::from_parts(above.parse::<IBig>().ok()?, below)))
    }

    /// A float near the fraction, for a plot.
    pub fn to_f64(&self) -> f64 {
        finite_float(&self.0)
    }
}

pub fn exacts(numbers: impl IntoIterator<Item = Num>) -> Vec<Exact> {
    numbers.into_iter().map(Exact).collect()
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| de::Error::custom("a figure is not a fraction"))
    }
}
