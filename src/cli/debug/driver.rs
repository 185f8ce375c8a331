//! Carries out commands, for either face.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use esojit::{Breakpoint, Debugger, Diagnostic, End, Motion, Pause, Place, State, Value, When};

use super::command::Command;
use super::feed::Feed;
use crate::cli::console::Failure;
use crate::cli::flags::{LimitArgs, TierArgs};
use crate::cli::load::Named;
use crate::cli::{session, supervisor};

/// How many values of a storage `print` shows, unless it is told.
const PRINTED: usize = 1000;

/// Why a motion has ended.
pub enum Rest {
    Arrived,
    Breakpoint(u32),
    Start,
    Input,
    Endless,
    Exit(u8),
    /// The next command makes an error, or meets a limit.
    Failed(Failure),
    Interrupted,
    TimedOut,
}

/// What a command leaves for a face to do or to show.
pub enum Reply {
    /// A motion has been chosen.
    Moving,
    Set(u32),
    Deleted(Vec<u32>),
    Breakpoints,
    State,
    Values(Place, Vec<Value>),
    Fed,
    Play(Option<u64>),
    Help,
    Quit,
}

pub struct Driver {
    pub name: String,
    pub debugger: Debugger,
    pub feed: Feed,
    /// Whether the last motion is backward.
    pub is_going_back: bool,
    limits: LimitArgs,
    /// When the motion in hand times out.
    deadline: Option<Instant>,
}

impl Driver {
    pub fn new(
        named: Named,
        tiers: &TierArgs,
        limits: LimitArgs,
        mut feed: Feed,
    ) -> Result<Self, Failure> {
        let (Named { name, program }, mut options) = (named, limits.options());
        tiers.apply(&mut options);
        let mut debugger = Debugger::new(program, &options)
            .map_err(|limit| session::over_limit(limit, &limits))?;
        if matches!(feed, Feed::File { .. }) {
            feed.supply(&mut debugger)?;
        }
        Ok(Self {
            name,
            debugger,
            feed,
            limits,
            deadline: None,
            is_going_back: false,
        })
    }

    pub fn aim(&mut self, motion: Motion) {
        self.debugger.aim(motion);
        self.is_going_back = matches!(motion, Motion::Back(_) | Motion::ReverseContinue);
        self.resume();
    }

    /// Starts the clock of the motion in hand anew.
    pub fn resume(&mut self) {
        supervisor::take_interruption();
        self.deadline = self
            .limits
            .timeout
            .and_then(|it| Instant::now().checked_add(it));
    }

    /// Goes on with the motion for about so long, and says why if it has ended.
    pub fn run_for(&mut self, time: Duration, output: impl Write) -> io::Result<Option<Rest>> {
        Ok(Some(match self.debugger.run_for(time, output) {
            Pause::Running | Pause::Input if supervisor::take_interruption() => Rest::Interrupted,
            Pause::Running | Pause::Input
                if self.deadline.is_some_and(|it| Instant::now() >= it) =>
            {
                Rest::TimedOut
            }
            Pause::Running => return Ok(None),
            Pause::Input => match self.feed.supply(&mut self.debugger) {
                Ok(true) => return Ok(None),
                Ok(false) => Rest::Input,
                Err(failure) => Rest::Failed(failure),
            },
            Pause::Breakpoint(number) => Rest::Breakpoint(number),
            Pause::Start => Rest::Start,
            Pause::Endless => Rest::Endless,
            Pause::End(End::Output(error)) => return Err(error),
            Pause::End(end) => session::verdict(&self.name, &end, &self.limits)
                .map_or_else(Rest::Failed, Rest::Exit),
            _ => Rest::Arrived,
        }))
    }

    /// The error is why it was refused.
    pub fn obey(&mut self, command: Command) -> Result<Reply, String> {
        let refusal = |error: Diagnostic| error.message().to_owned();
        Ok(match command {
            Command::Go(motion) => {
                self.aim(motion);
                Reply::Moving
            }
            Command::Set(mut breakpoint) => {
                match &mut breakpoint {
                    Breakpoint::Watch(place) => *place = self.meant(place.clone()),
                    Breakpoint::At {
                        when: When::Holds(place, ..),
                        ..
                    } => *place = numbered(place.clone(), &self.debugger.state()),
                    _ => {}
                }
                Reply::Set(self.debugger.add_breakpoint(breakpoint).map_err(refusal)?)
            }
            Command::Delete(number) => {
                let all = || self.debugger.breakpoints().map(|it| it.0).collect();
                let numbers: Vec<_> = number.map_or_else(all, |it| vec![it]);
                for &number in &numbers {
                    self.debugger
                        .remove_breakpoint(number)
                        .ok_or_else(|| format!("there is no breakpoint {number}"))?;
                }
                Reply::Deleted(numbers)
            }
            Command::Print(Some((place, count))) => {
                let place = self.meant(place);
                let usual = if matches!(place, Place::Storage(_)) {
                    PRINTED
                } else {
                    1
                };
                let values = self
                    .debugger
                    .read(&place, count.unwrap_or(usual))
                    .map_err(refusal)?;
                Reply::Values(place, values)
            }
            Command::Input(text) => {
                self.feed.is_open()?;
                self.debugger.give_input(text.as_bytes());
                Reply::Fed
            }
            Command::Eof => {
                self.feed.is_open()?;
                self.feed.end(&mut self.debugger);
                Reply::Fed
            }
            Command::Print(None) => Reply::State,
            Command::Breakpoints => Reply::Breakpoints,
            Command::Play(speed) => Reply::Play(speed),
            Command::Help => Reply::Help,
            Command::Quit => Reply::Quit,
        })
    }

    /// What is to be watched or printed. `cell` and `storage` alone are those in use now.
    fn meant(&mut self, place: Place) -> Place {
        let state = self.debugger.state();
        let register = |name: &str| {
            state
                .registers
                .iter()
                .find(|it| it.0 == name)
                .map(|it| &it.1)
        };
        match &place {
            Place::Register(name)
                if name == "cell"
                    && let Some(&Value::Number(at)) = register("pointer") =>
            {
                Place::Cell(at as usize)
            }
            Place::Register(name)
                if name == "storage"
                    && let Some(name) = register(name) =>
            {
                Place::Storage(name.to_string())
            }
            _ => numbered(place, &state),
        }
    }
}

/// A number alone is a cell, or a storage where there are those.
fn numbered(place: Place, state: &State) -> Place {
    match place {
        Place::Register(name) if let Ok(index) = name.parse() => {
            if state.registers.iter().any(|it| it.0 == "storage") {
                Place::Storage(name)
            } else {
                Place::Cell(index)
            }
        }
        _ => place,
    }
}
