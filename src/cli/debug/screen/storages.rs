//! The pane with the registers and storages. What differs from the state that was shown before is marked.

use esojit::{Breakpoint, Debugger, Place, State, Storage, StorageKind, Value};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::style::{BAR, BOLD, DIM, STYLES};
use crate::cli::debug::words;
use crate::cli::units;

/// So many cells are shown around one that a computed address has reached.
const AROUND: usize = 16;

#[derive(Clone)]
struct Contents {
    registers: Vec<(&'static str, Value)>,
    storages: Vec<Storage>,
}

pub struct Shelves {
    now: Contents,
    before: Contents,
    /// The first of the cells around the last computed address.
    reached: Option<usize>,
}

/// `text`, with its middle left out if it has over `most` characters.
fn shortened(value: &Value, most: usize) -> String {
    let text = value.to_string();
    match value {
        Value::Big(_) if text.len() > most && most > 4 => format!(
            "{}…{}",
            &text[..most / 2],
            &text[text.len() - (most - 1) / 2..]
        ),
        _ => text,
    }
}

fn marked(has_changed: bool, usual: Style) -> Style {
    if has_changed { STYLES.changed } else { usual }
}

/// Puts `items` on as many lines as they need.
fn flow(
    items: impl IntoIterator<Item = Line<'static>>,
    gap: &'static str,
    width: usize,
) -> Vec<Line<'static>> {
    let mut lines: Vec<Line> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.width() + gap.len() + item.width() <= width => {
                line.extend([gap.into()].into_iter().chain(item.spans));
            }
            _ => lines.push(item),
        }
    }
    lines
}

impl Shelves {
    pub fn new(state: &State, debugger: &mut Debugger) -> Self {
        let now = Contents {
            registers: Vec::new(),
            storages: Vec::new(),
        };
        let mut shelves = Self {
            before: now.clone(),
            now,
            reached: None,
        };
        shelves.update(state, debugger);
        shelves.before = shelves.now.clone();
        shelves
    }

    pub fn update(&mut self, state: &State, debugger: &mut Debugger) {
        let mut storages = state.storages.clone();
        for Storage { values, cursor, .. } in storages
            .iter_mut()
            .filter(|it| it.kind == StorageKind::Cells)
        {
            let unlisted = cursor.filter(|&at| values.iter().all(|it| it.0 != at));
            self.reached = unlisted.map(|at| at - at % AROUND).or(self.reached);
            if let Some(first) = self.reached {
                values.extend(
                    (first..).zip(
                        debugger
                            .read(&Place::Cell(first), AROUND)
                            .unwrap_or_default(),
                    ),
                );
                values.sort_by_key(|it| it.0);
                values.dedup_by_key(|it| it.0);
            }
        }
        self.before = std::mem::replace(
            &mut self.now,
            Contents {
                registers: state.registers.clone(),
                storages,
            },
        );
    }

    /// Whether each value of `storage` is new.
    fn changes(&self, storage: &Storage) -> Vec<bool> {
        let before = self
            .before
            .storages
            .iter()
            .find(|it| it.name == storage.name);
        let (old, old_length) = before.map_or((&[][..], 0), |it| {
            (&it.values, it.length.unwrap_or(usize::MAX))
        });
        let differs = |shift: usize| {
            move |(index, value): &(usize, Value)| match old.iter().find(|it| it.0 == index + shift)
            {
                Some(it) => it.1 != *value,
                None => index + shift >= old_length,
            }
        };
        // A pop moves all of a queue forward, and changes none of it.
        let shifts = if storage.kind == StorageKind::Queue {
            0..3
        } else {
            0..1
        };
        let all = shifts.map(|shift| {
            storage
                .values
                .iter()
                .map(differs(shift))
                .collect::<Vec<_>>()
        });
        all.min_by_key(|it| it.iter().filter(|&&it| it).count())
            .unwrap_or_default()
    }

    /// Its lines, and which of them matters most.
    fn storage(
        &self,
        storage: &Storage,
        is_selected: bool,
        width: usize,
    ) -> (Vec<Line<'static>>, usize) {
        let name = Span::styled(
            storage.name.clone(),
            if is_selected {
                STYLES.name.patch(BAR)
            } else {
                STYLES.name
            },
        );
        let mut values: Vec<_> = storage.values.iter().zip(self.changes(storage)).collect();
        if storage.kind != StorageKind::Cells {
            let before = self
                .before
                .storages
                .iter()
                .find(|it| it.name == storage.name);
            let has_shrunk = before.is_some_and(|it| it.length > storage.length);
            let length = Span::styled(
                units::count(storage.length.unwrap_or(0) as u64),
                marked(has_shrunk, DIM),
            );
            let end = if storage.kind == StorageKind::Queue {
                " front:"
            } else {
                " top:"
            };
            let head = Line::from(vec![
                name,
                " ".into(),
                length,
                Span::styled(if values.is_empty() { "" } else { end }, DIM),
            ]);
            if storage.kind == StorageKind::Stack {
                values.reverse();
            }
            let more = (storage.length > Some(values.len())).then(|| Line::from("…"));
            let items = values.into_iter().map(|((_, value), is_new)| {
                Span::styled(shortened(value, width), marked(is_new, Style::new())).into()
            });
            return (
                flow([head].into_iter().chain(items).chain(more), " ", width),
                0,
            );
        }
        let widest = |text: fn(&(usize, Value)) -> String| {
            storage
                .values
                .iter()
                .map(|it| text(it).len())
                .max()
                .unwrap_or(0)
        };
        let (left, right) = (
            widest(|it| it.0.to_string()),
            widest(|it| it.1.to_string()).max(3),
        );
        let across = ((width + 2) / (left + right + 3)).max(1);
        let focus = values
            .iter()
            .position(|it| Some(it.0.0) == storage.cursor)
            .or_else(|| values.iter().position(|it| it.1));
        let items = values.into_iter().map(|((index, value), is_new)| {
            let is_cursor = Some(*index) == storage.cursor;
            Line::from(vec![
                Span::styled(
                    format!("{index:left$}{}", if is_cursor { '>' } else { ':' }),
                    if is_cursor { STYLES.cursor } else { DIM },
                ),
                Span::styled(format!("{value:<right$}"), marked(is_new, Style::new())),
            ])
        });
        (
            [vec![name.into()], flow(items, "  ", width)].concat(),
            1 + focus.unwrap_or(0) / across,
        )
    }

    pub fn lines(
        &self,
        debugger: &mut Debugger,
        width: usize,
        height: usize,
    ) -> Vec<Line<'static>> {
        let registers =
            self.now
                .registers
                .iter()
                .zip(&self.before.registers)
                .map(|((name, value), before)| {
                    let value = Span::styled(
                        shortened(value, width.saturating_sub(name.len() + 1)),
                        marked(*value != before.1, BOLD),
                    );
                    Line::from(vec![Span::styled(format!("{name} "), STYLES.name), value])
                });
        let mut lines = flow(registers, "  ", width);
        let mut foot = breakpoints(debugger, width);
        foot.truncate(height / 3);

        let selected = self
            .now
            .registers
            .iter()
            .find(|it| it.0 == "storage")
            .map(|it| it.1.to_string());
        let mut storages: Vec<_> = self
            .now
            .storages
            .iter()
            .map(|it| (it, selected.as_ref() == Some(&it.name)))
            .collect();
        let room = height.saturating_sub(lines.len() + foot.len());
        if storages.len() > room {
            storages.sort_by_key(|it| !it.1);
            storages.truncate(room);
        }
        let drawn: Vec<_> = storages
            .iter()
            .map(|it| self.storage(it.0, it.1, width))
            .collect();
        let needed = |share: usize| drawn.iter().map(|it| it.0.len().min(share)).sum::<usize>();
        let share = (1..=room).rfind(|&it| needed(it) <= room).unwrap_or(1);
        for (mut rows, focus) in drawn {
            let skipped = focus
                .saturating_sub(share.div_ceil(2))
                .min(rows.len().saturating_sub(share));
            rows.drain(1..1 + skipped);
            lines.extend(rows.into_iter().take(share));
        }
        lines.resize(height - foot.len(), Line::default());
        [lines, foot].concat()
    }
}

/// A line for each, with the value of what is watched.
fn breakpoints(debugger: &mut Debugger, width: usize) -> Vec<Line<'static>> {
    let all: Vec<_> = debugger
        .breakpoints()
        .map(|(number, it)| (number, it.clone()))
        .collect();
    let line = |(number, breakpoint): (u32, Breakpoint)| {
        let value = match &breakpoint {
            Breakpoint::Watch(place @ Place::Cell(_)) => {
                debugger.read(place, 1).unwrap_or_default().pop()
            }
            _ => None,
        };
        let value = value.map_or(String::new(), |it| format!(" = {}", shortened(&it, width)));
        Line::from(vec![
            Span::styled(format!("●{number} "), STYLES.error),
            (words::breakpoint(&breakpoint) + &value).into(),
        ])
    };
    all.into_iter().map(line).collect()
}
