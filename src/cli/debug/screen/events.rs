//! Reads the terminal on a thread of its own, so that Ctrl-C can end even one long multiplication.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use ratatui::crossterm::event::{self, Event, KeyCode};

use super::keys;
use crate::cli::supervisor;
use crate::cli::system::terminal;

/// Nobody types two keys within this time.
const BURST_GAP: Duration = Duration::from_millis(3);

/// Keys that come at once and spell several lines have been pasted.
fn as_paste(burst: &[Event]) -> Option<Event> {
    let presses = burst.iter().filter_map(Event::as_key_press_event);
    let text: String = presses
        .map(|key| match key.code {
            KeyCode::Enter => Some('\n'),
            KeyCode::Tab => Some('\t'),
            code => code.as_char().filter(|_| keys::control(&key).is_none()),
        })
        .collect::<Option<_>>()?;
    let has_lines = text.strip_suffix('\n').unwrap_or(&text).contains('\n');
    has_lines.then_some(Event::Paste(text))
}

fn read_some() -> io::Result<Vec<Event>> {
    let mut burst = vec![event::read()?];
    if terminal::MARKS_PASTES {
        return Ok(burst);
    }
    while event::poll(BURST_GAP)? {
        burst.push(event::read()?);
    }
    Ok(as_paste(&burst).map_or(burst, |paste| vec![paste]))
}

/// An error is the last that it sends.
pub fn listen() -> io::Result<Receiver<io::Result<Event>>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        loop {
            let burst = match read_some() {
                Ok(burst) => burst,
                Err(error) => return sender.send(Err(error)),
            };
            for event in burst {
                if keys::is_interruption(&event) {
                    supervisor::interrupt();
                }
                sender.send(Ok(event))?;
            }
        }
    })?;
    Ok(receiver)
}

#[cfg(test)]
mod tests {
    use ratatui::crossterm::event::{KeyEvent, KeyEventKind, KeyModifiers};

    use super::*;

    fn typed(text: &str) -> Vec<Event> {
        let press = |c| match c {
            '\n' => KeyCode::Enter.into(),
            '\x03' => KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL),
            c => KeyCode::Char(c).into(),
        };
        let and_release = |key| {
            [
                key,
                KeyEvent {
                    kind: KeyEventKind::Release,
                    ..key
                },
            ]
        };
        text.chars()
            .map(press)
            .flat_map(and_release)
            .map(Event::Key)
            .collect()
    }

    #[test]
    fn only_several_lines_at_once_are_a_paste() {
        for text in ["1\nq", "가\n\n", "1\n2\n"] {
            assert_eq!(as_paste(&typed(text)), Some(Event::Paste(text.into())));
        }
        for text in ["s", "sss", ":break 3\n", "1\n2\x03"] {
            assert_eq!(as_paste(&typed(text)), None);
        }
    }
}
