//! The screen's styles. Each coloured one sets both colours or keeps the background, so that it suits light
//! terminals and dark ones.

use std::sync::LazyLock;

use ratatui::style::{Color, Style};

pub struct Styles {
    pub cursor: Style,
    /// From the newest part to the oldest.
    pub trail: [Style; 4],
    pub breakpoint: Style,
    pub changed: Style,
    pub error: Style,
    pub name: Style,
}

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dim();
pub const MARKER: Style = Style::new().underlined();
pub const BAR: Style = Style::new().reversed();

const fn on(foreground: u8, background: u8) -> Style {
    Style::new()
        .fg(Color::Indexed(foreground))
        .bg(Color::Indexed(background))
}

const COLOURED: Styles = Styles {
    cursor: on(16, 220).bold(),
    trail: [on(16, 117), on(16, 74), on(231, 67), on(231, 60)],
    breakpoint: on(231, 160),
    changed: on(16, 114),
    error: Style::new().fg(Color::Red).bold(),
    name: Style::new().fg(Color::Cyan),
};

const PLAIN: Styles = Styles {
    cursor: BAR.bold(),
    trail: [BAR.dim(), BOLD.underlined(), MARKER, DIM.underlined()],
    breakpoint: BOLD.italic(),
    changed: BOLD.underlined(),
    error: BOLD,
    name: Style::new(),
};

pub static STYLES: LazyLock<Styles> =
    LazyLock::new(|| match anstream::AutoStream::choice(&std::io::stdout()) {
        anstream::ColorChoice::Never => PLAIN,
        _ => COLOURED,
    });
