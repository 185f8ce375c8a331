//! What the keys do.

use esojit::Motion;
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::InputRequest;
use tui_input::backend::crossterm::EventHandler;

use super::app::{Activity, App, Asking};
use crate::cli::debug::command::Command;
use crate::cli::debug::driver::Rest;
use crate::cli::supervisor;

/// Each key, a word for it, and what it does. As many as fit stand at the foot of the screen.
pub const KEYS: [[&str; 3]; 13] = [
    ["s", "step", "Run one command; Space does too"],
    ["r", "back", "Undo one command; Backspace does too"],
    ["c", "continue", "Run to the next breakpoint"],
    ["R", "reverse", "Go back to the last breakpoint"],
    ["p", "play", "Play, or pause; Ctrl-C and Esc pause too"],
    ["b", "break", "Set or take away a breakpoint at the marker"],
    ["?", "help", "Show this"],
    ["q", "quit", "Leave"],
    [":", "command", "Type a command"],
    ["+ -", "speed", "Play faster or slower"],
    ["i", "input", "Type a line of input; Ctrl-D ends the input"],
    [
        "arrows",
        "move",
        "Move the marker; so do PgUp, PgDn, Home, End, g and G",
    ],
    [".", "cursor", "Bring the marker back to the cursor"],
];

/// What only the owner of the terminal can do.
pub enum Request {
    Quit,
    Suspend,
    Redraw,
}

pub fn help() -> String {
    format!(
        "Keys:\n{}\n",
        KEYS.map(|[key, _, meaning]| format!("  {key:8}{meaning}\n"))
            .concat()
    )
}

/// The letter that is held with Ctrl.
pub fn control(key: &KeyEvent) -> Option<char> {
    key.code
        .as_char()
        .filter(|_| key.modifiers == KeyModifiers::CONTROL)
}

pub fn is_interruption(event: &Event) -> bool {
    event
        .as_key_press_event()
        .is_some_and(|it| control(&it) == Some('c'))
}

fn pause(app: &mut App) {
    supervisor::take_interruption();
    if app.is_busy() {
        app.stop(&Rest::Interrupted);
        app.look();
    } else if app.prompt.is_none()
        && app.sheet.is_none()
        && app.message.as_ref().is_ok_and(String::is_empty)
    {
        app.message = Ok("nothing is running; q quits".into());
    }
    (app.prompt, app.sheet) = (None, None);
}

pub fn handle(app: &mut App, event: &Event) -> Option<Request> {
    if let Event::Paste(text) = event {
        return paste(app, text);
    }
    let key = event.as_key_press_event()?;
    match control(&key) {
        Some('z') => return Some(Request::Suspend),
        Some('l') => return Some(Request::Redraw),
        Some('c') => pause(app),
        _ if key.code == KeyCode::Esc => pause(app),
        _ if app.prompt.is_some() => return at_prompt(app, key),
        Some(_) => {}
        None if app.sheet.is_some() => on_sheet(app, key.code),
        None => return plainly(app, key.code),
    }
    None
}

/// Pasted text is never taken for keys.
fn paste(app: &mut App, text: &str) -> Option<Request> {
    let is_input = app.prompt.as_ref()?.asking != Asking::Command;
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (lines, rest) = text.split_at(text.rfind('\n').filter(|_| is_input).map_or(0, |it| it + 1));
    if !lines.is_empty() {
        let typed = app.prompt.as_mut()?.line.value_and_reset();
        app.obey(Command::Input(typed + lines));
    }
    for c in rest.chars().take_while(|&c| c != '\n') {
        app.prompt
            .as_mut()?
            .line
            .handle(InputRequest::InsertChar(c));
    }
    None
}

fn at_prompt(app: &mut App, key: KeyEvent) -> Option<Request> {
    let prompt = app.prompt.as_mut()?;
    let is_command = prompt.asking == Asking::Command;
    match key.code {
        KeyCode::Enter => {
            let line = prompt.line.value_and_reset();
            app.prompt
                .take_if(|it| it.asking != Asking::AwaitedInput || app.activity == Activity::Idle);
            if is_command {
                app.history.push(line.clone());
                return app.obey_line(&line).then_some(Request::Quit);
            }
            app.obey(Command::Input(line + "\n"));
        }
        // As at a terminal, it passes on what there is, and else ends the input.
        _ if control(&key) == Some('d') && !is_command => {
            let line = prompt.line.value_and_reset();
            if line.is_empty() {
                app.prompt = None;
            }
            app.obey(if line.is_empty() {
                Command::Eof
            } else {
                Command::Input(line)
            });
        }
        KeyCode::Up | KeyCode::Down if is_command => {
            let by = if key.code == KeyCode::Up { 1 } else { -1 };
            prompt.recalled = prompt
                .recalled
                .saturating_add_signed(by)
                .min(app.history.len());
            prompt.line = app
                .history
                .get(app.history.len() - prompt.recalled)
                .map_or("", String::as_str)
                .into();
        }
        _ => _ = prompt.line.handle_event(&Event::Key(key)),
    }
    None
}

/// How many lines a key moves down.
fn lines_down(code: KeyCode, page: usize) -> Option<isize> {
    Some(match code {
        KeyCode::Up | KeyCode::Char('k') => -1,
        KeyCode::Down | KeyCode::Char('j') => 1,
        KeyCode::PageUp => -(page as isize),
        KeyCode::PageDown => page as isize,
        KeyCode::Char('g') => isize::MIN,
        KeyCode::Char('G') => isize::MAX,
        _ => return None,
    })
}

fn on_sheet(app: &mut App, code: KeyCode) {
    match (lines_down(code, app.source.height), &mut app.sheet) {
        (Some(by), Some(sheet)) => sheet.top = sheet.top.saturating_add_signed(by),
        _ => app.sheet = None,
    }
}

fn plainly(app: &mut App, code: KeyCode) -> Option<Request> {
    let mut shift = |by| app.source.shift(app.driver.debugger.program().text(), by);
    match code {
        KeyCode::Left | KeyCode::Char('h') => shift((0, -1)),
        KeyCode::Right | KeyCode::Char('l') => shift((0, 1)),
        KeyCode::Home => shift((0, isize::MIN)),
        KeyCode::End => shift((0, isize::MAX)),
        KeyCode::Char('s' | ' ') => _ = app.obey(Command::Go(Motion::Step(1))),
        KeyCode::Char('r') | KeyCode::Backspace => _ = app.obey(Command::Go(Motion::Back(1))),
        KeyCode::Char('c') => _ = app.obey(Command::Go(Motion::Continue)),
        KeyCode::Char('R') => _ = app.obey(Command::Go(Motion::ReverseContinue)),
        KeyCode::Char('p') if app.is_busy() => pause(app),
        KeyCode::Char('p') => _ = app.obey(Command::Play(None)),
        KeyCode::Char('?') | KeyCode::F(1) => _ = app.obey(Command::Help),
        KeyCode::Char('b') => app.toggle_breakpoint(),
        KeyCode::Char('+' | '=') => app.change_speed(true),
        KeyCode::Char('-') => app.change_speed(false),
        KeyCode::Char(':') => app.ask(Asking::Command),
        KeyCode::Char('i') => match app.driver.feed.is_open() {
            Ok(()) => app.ask(Asking::Input),
            Err(refusal) => app.message = Err(refusal),
        },
        KeyCode::Char('.') => app.source.marker = app.state.position,
        KeyCode::Char('q') => return Some(Request::Quit),
        KeyCode::Char(c) if !c.is_ascii() => {
            app.message = Ok("the keys are Latin letters; ? lists them".into());
        }
        _ => {
            let by = lines_down(code, app.source.height)?;
            app.source
                .shift(app.driver.debugger.program().text(), (by, 0));
        }
    }
    None
}
