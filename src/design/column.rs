//! The part of a box that confines one column of F.

use crate::results::Boxes;

/// The most dimensions. With two, the third is confined to zero.
pub const K: usize = 3;
pub const PARTS: u16 = Boxes::PARTS;
pub const ORDERS: [[usize; K]; 6] =
    [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// The least and the most of one resource that each dimension guards, in parts.
#[derive(Clone, Copy, PartialEq)]
pub struct Column {
    pub low: [u16; K],
    pub high: [u16; K],
}

fn sum(parts: [u16; K]) -> u32 {
    parts.into_iter().map(u32::from).sum()
}

impl Column {
    pub fn free(k: usize) -> Self {
        Self { low: [0; K], high: std::array::from_fn(|l| if l < k { PARTS } else { 0 }) }
    }

    /// Confined to about these shares, which add up to 1.
    pub fn at(shares: &[f64; K]) -> Self {
        let [first, both] = [shares[0], shares[0] + shares[1]]
            .map(|own| ((own * f64::from(PARTS)).round() as u16).min(PARTS));
        let parts = [first, both.saturating_sub(first), PARTS - both.max(first)];
        Self { low: parts, high: parts }
    }

    pub fn is_empty(&self) -> bool {
        !(sum(self.low)..=sum(self.high)).contains(&PARTS.into())
    }

    /// The corner that gives all it can to the dimensions that come first in `order`.
    fn corner(&self, order: &[usize; K]) -> [u16; K] {
        let (mut corner, mut left) = (self.low, PARTS - sum(self.low) as u16);
        for &l in order {
            let extra = left.min(self.high[l] - self.low[l]);
            corner[l] += extra;
            left -= extra;
        }
        corner
    }

    /// One for each of [`ORDERS`], as shares.
    pub fn corners(&self) -> [[f64; K]; 6] {
        ORDERS
            .each_ref()
            .map(|order| self.corner(order).map(|part| f64::from(part) / f64::from(PARTS)))
    }

    /// The least and the most of one entry, given that all add up to 1.
    pub fn span(&self, l: usize) -> (u16, u16) {
        let (a, b) = ((l + 1) % K, (l + 2) % K);
        (self.corner(&[a, b, l])[l], self.corner(&[l, a, b])[l])
    }
}
