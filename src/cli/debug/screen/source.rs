//! The pane with the source. On a grid each character takes two columns, so that rows line up.

use esojit::{Breakpoint, Debugger, State, printable};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::style::{BOLD, DIM, MARKER, STYLES};
use crate::cli::debug::index::Index;

/// How many commands the trail has.
pub const TRAIL: usize = 16;

pub struct SourceView {
    index: Index,
    /// The position that is kept in view. It follows the cursor, and keys move it.
    pub marker: (usize, usize),
    /// Where the last commands were, the latest first.
    pub trail: Vec<(usize, usize)>,
    /// The first line and column in view.
    corner: (usize, usize),
    /// How many lines were last in view.
    pub height: usize,
}

pub const fn arrow(state: &State) -> &'static str {
    match state.direction {
        None => ">",
        Some((2.., _)) => "⇉",
        Some((1, _)) => "→",
        Some((-1, _)) => "←",
        Some((..-1, _)) => "⇇",
        Some((_, 2..)) => "⇊",
        Some((_, 0..)) => "↓",
        Some((_, -1)) => "↑",
        Some(_) => "⇈",
    }
}

/// `c` as it is drawn.
fn glyph(c: char, is_grid: bool) -> String {
    let text = printable(c.encode_utf8(&mut [0; 4]));
    match text.width() {
        0 if is_grid => "· ".into(),
        1 if is_grid => text + " ",
        _ => text,
    }
}

/// The first of `room` places in view, so that `wanted` is among them and away from the edges.
fn scroll(first: usize, room: usize, wanted: usize) -> usize {
    let margin = room / 6;
    match wanted {
        _ if wanted + room < first || wanted > first + 2 * room => wanted.saturating_sub(room / 2),
        _ => first
            .max((wanted + margin + 1).saturating_sub(room))
            .min(wanted.saturating_sub(margin)),
    }
    .max(1)
}

impl SourceView {
    pub fn new(text: &str, state: &State) -> Self {
        Self {
            index: Index::of(text),
            marker: state.position,
            trail: Vec::new(),
            corner: (1, 1),
            height: 1,
        }
    }

    /// Moves the marker by lines and columns.
    pub fn shift(&mut self, text: &str, (down, right): (isize, isize)) {
        let line = self
            .marker
            .0
            .saturating_add_signed(down)
            .clamp(1, self.index.lines);
        let last = self.index.width(text, line).max(1);
        // Going up or down it keeps its column, even over short lines.
        let column = if right == 0 {
            self.marker.1
        } else {
            self.marker.1.saturating_add_signed(right).clamp(1, last)
        };
        self.marker = (line, column);
    }

    fn follow(&mut self, text: &str, state: &State, width: usize) {
        let ((line, column), is_grid) = (self.marker, state.direction.is_some());
        let last_top = (self.index.lines.max(line) + 1)
            .saturating_sub(self.height)
            .max(1);
        self.corner.0 = scroll(self.corner.0, self.height, line).min(last_top);
        let near = self
            .index
            .chars(text, line, column.saturating_sub(width).max(1));
        let is_wide = is_grid || near.take(2 * width).any(|c| glyph(c, false).width() > 1);
        let room = if is_wide { width / 2 } else { width };
        // Where the whole command fits beside the line's start, that is in view.
        self.corner.1 = if column + state.length <= room && !is_grid {
            1
        } else {
            scroll(self.corner.1, room, column)
        };
    }

    fn style(&self, at: (usize, usize), state: &State, is_breakpoint: bool) -> Style {
        let (line, column) = state.position;
        let age = self
            .trail
            .iter()
            .position(|&it| it == at)
            .filter(|_| state.direction.is_some());
        let style = match age {
            _ if at.0 == line && (column..column + state.length.max(1)).contains(&at.1) => {
                STYLES.cursor
            }
            _ if is_breakpoint => STYLES.breakpoint,
            Some(age) => STYLES.trail[age * STYLES.trail.len() / TRAIL],
            None => Style::new(),
        };
        if at == self.marker && at != state.position {
            style.patch(MARKER).reversed()
        } else {
            style
        }
    }

    pub fn draw(&mut self, debugger: &Debugger, state: &State, area: Rect, buffer: &mut Buffer) {
        let (text, digits) = (
            debugger.program().text(),
            self.index.lines.to_string().len(),
        );
        let gutter = digits as u16 + 4;
        if area.width <= gutter || area.is_empty() {
            return;
        }
        self.height = area.height.into();
        self.follow(text, state, (area.width - gutter).into());
        let last = self.index.lines.max(state.position.0);
        for (y, line) in (area.top()..area.bottom()).zip(self.corner.0..=last) {
            let columns: Vec<_> = debugger
                .breakpoints()
                .filter_map(|it| match *it.1 {
                    Breakpoint::At {
                        line: at, column, ..
                    } if at == line => Some(column),
                    _ => None,
                })
                .collect();
            let is_current = line == state.position.0;
            buffer.set_string(
                area.x,
                y,
                if columns.is_empty() { " " } else { "●" },
                STYLES.error,
            );
            buffer.set_string(
                area.x + 1,
                y,
                format!("{line:digits$}"),
                if line == self.marker.0 { BOLD } else { DIM },
            );
            buffer.set_string(
                area.x + gutter - 2,
                y,
                if is_current { arrow(state) } else { " " },
                BOLD,
            );
            let mut x = area.x + gutter;
            let chars = self
                .index
                .chars(text, line, self.corner.1)
                .chain(std::iter::repeat(' '));
            // Some characters take no room.
            for (c, column) in chars.zip(self.corner.1..).take(4 * usize::from(area.width)) {
                let glyph = glyph(c, state.direction.is_some());
                let end = x + glyph.width() as u16;
                if end > area.right() {
                    break;
                }
                buffer.set_string(
                    x,
                    y,
                    glyph,
                    self.style((line, column), state, columns.contains(&Some(column))),
                );
                x = end;
            }
        }
    }
}
