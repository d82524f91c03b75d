//! What two versions of a text have in common.

/// How many bytes two texts share at their start, and how many more at their end. Neither part cuts
/// a character in two.
pub fn shared_ends(from: &str, to: &str) -> (usize, usize) {
    let mut start = from.bytes().zip(to.bytes()).take_while(|(a, b)| a == b).count();
    while !to.is_char_boundary(start) {
        start -= 1;
    }
    let backwards = from[start..].bytes().rev().zip(to[start..].bytes().rev());
    let mut end = backwards.take_while(|(a, b)| a == b).count();
    while !to.is_char_boundary(to.len() - end) {
        end -= 1;
    }
    (start, end)
}
