//! The face that fills a terminal.
//!
//! [`app`] holds what is shown and moves the run, [`keys`] changes that on [`events`], and [`draw`] lays it
//! out, with [`source`] and [`storages`] for the two large panes.

mod app;
mod draw;
mod events;
mod keys;
mod source;
mod storages;
mod style;

use std::io::{self, BufWriter};
use std::sync::mpsc::RecvTimeoutError;

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::driver::Driver;
use crate::cli::console::Failure;
use crate::cli::streams::OutputStream;
use crate::cli::system::terminal;
use app::{Activity, App};
use keys::Request;

fn show(app: &mut App) -> io::Result<()> {
    terminal::take_screen()?;
    let new = || {
        Terminal::new(CrosstermBackend::new(BufWriter::new(
            OutputStream::standard(),
        )))
    };
    let (events, mut screen) = (events::listen()?, new()?);
    loop {
        screen.draw(|frame| draw::all(app, frame))?;
        let first = match events.recv_timeout(app.idle_time()) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            received => received.ok(),
        };
        for event in first.into_iter().chain(events.try_iter()) {
            let was_moving = app.activity == Activity::Moving;
            match keys::handle(app, &event?) {
                Some(Request::Quit) => return Ok(()),
                Some(Request::Suspend) => terminal::suspend()?,
                Some(Request::Redraw) => terminal::take_screen()?,
                None if was_moving || app.activity != Activity::Moving => continue,
                // A short motion is over before the next key is heeded. A long command must not hide that it runs.
                None => {
                    if !app.is_brief {
                        screen.draw(|frame| draw::all(app, frame))?;
                    }
                    app.advance();
                    continue;
                }
            }
            // This clears it.
            screen.resize(screen.size()?.into())?;
        }
        app.advance();
    }
}

pub fn run(driver: Driver) -> Result<(), Failure> {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        terminal::restore();
        usual(panic);
    }));
    let shown = show(&mut App::new(driver));
    terminal::restore();
    shown.map_err(|error| Failure::io("cannot use the terminal", &error))
}
