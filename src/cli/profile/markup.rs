//! What the parts of the page share.

use esojit::printable;

/// The source is cut off beyond these.
pub const MAX_LINES: usize = 30_000;
pub const MAX_COLUMNS: usize = 1000;
/// The browser lays out only the sheets of so many lines that are in view.
pub const SHEET_LINES: usize = 64;

/// `text` as text, in an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
