//! Notices and progress, on standard error.

use gasdim_core::design::BestByK;
use gasdim_model::Method;
use gasdim_report::printable;
use std::io::{IsTerminal, Write};

pub(super) fn tell(kind: &str, message: &str) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(message));
}

/// Runs a search, with a line of progress on a terminal.
pub(super) fn with_progress<T>(search: impl FnOnce(&mut dyn FnMut(&BestByK, f64)) -> T) -> T {
    let result = search(&mut |designs, done| {
        let best = designs.up_to(usize::MAX).design(Method::Factorization).loss.to_f64();
        show_progress(&format!("searching: {:.0}% done, best loss {best:.4}", 100.0 * done));
    });
    show_progress("");
    result
}

/// Replaces the line of progress, on a terminal only.
pub(super) fn show_progress(line: &str) {
    if std::io::stderr().is_terminal() {
        let _ = write!(std::io::stderr(), "\r\x1b[K{line}");
    }
}
