//! What the screen shows, and the motion that is under way.

use std::io;
use std::time::{Duration, Instant};

use esojit::{Breakpoint, Motion, State, When};
use tui_input::Input;

use super::source::{SourceView, TRAIL};
use super::storages::Shelves;
use crate::cli::debug::command::{self, Command};
use crate::cli::debug::driver::{Driver, Reply, Rest};
use crate::cli::debug::words;

/// How long a run goes on between two pictures.
const FRAME: Duration = Duration::from_millis(40);
/// In steps a second.
const SPEEDS: [u64; 14] = [
    1,
    2,
    5,
    10,
    20,
    50,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
    1_000_000_000,
];
const USUAL_SPEED: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Asking {
    Command,
    /// It was asked for by a key, and takes one line.
    Input,
    /// It was asked for by the program, and stays while the motion lasts.
    AwaitedInput,
}

pub struct Prompt {
    pub asking: Asking,
    pub line: Input,
    /// How far back in the history it is.
    pub recalled: usize,
}

/// Text over the whole screen.
pub struct Sheet {
    pub text: String,
    pub top: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Idle,
    Moving,
    /// For input, in the middle of a motion.
    Waiting,
}

pub struct App {
    pub driver: Driver,
    pub state: State,
    pub shelves: Shelves,
    pub source: SourceView,
    pub activity: Activity,
    /// Whether the last command is a single step.
    pub is_brief: bool,
    /// While it plays: when the last step was due.
    pub playing: Option<Instant>,
    pub speed: u64,
    /// The error is shown as one.
    pub message: Result<String, String>,
    pub prompt: Option<Prompt>,
    pub history: Vec<String>,
    pub sheet: Option<Sheet>,
}

impl App {
    pub fn new(mut driver: Driver) -> Self {
        let state = driver.debugger.state();
        Self {
            shelves: Shelves::new(&state, &mut driver.debugger),
            source: SourceView::new(driver.debugger.program().text(), &state),
            driver,
            state,
            activity: Activity::Idle,
            is_brief: false,
            playing: None,
            speed: USUAL_SPEED,
            message: Ok(String::new()),
            prompt: None,
            history: Vec::new(),
            sheet: None,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.activity != Activity::Idle || self.playing.is_some()
    }

    fn step_time(&self) -> Duration {
        Duration::from_secs(1).div_f64(self.speed as f64)
    }

    /// How long there is nothing to do but wait for a key.
    pub fn idle_time(&self) -> Duration {
        match (self.activity, self.playing) {
            (Activity::Moving, _) => Duration::ZERO,
            (Activity::Idle, Some(last)) => {
                self.step_time().max(FRAME).saturating_sub(last.elapsed())
            }
            _ => Duration::MAX,
        }
    }

    /// Does what is due.
    pub fn advance(&mut self) {
        if let (Activity::Idle, Some(last)) = (self.activity, self.playing)
            && self.idle_time().is_zero()
        {
            // Time that was lost is not made up.
            let due = last
                .elapsed()
                .min(self.step_time().max(2 * FRAME))
                .div_duration_f64(self.step_time());
            self.playing =
                Some((last + self.step_time().mul_f64(due.floor())).max(Instant::now() - FRAME));
            self.driver.aim(Motion::ContinueFor((due as u64).max(1)));
            self.activity = Activity::Moving;
        }
        if self.activity != Activity::Moving {
            return;
        }
        match self
            .driver
            .run_for(FRAME, io::sink())
            .expect("a sink takes anything")
        {
            Some(Rest::Input) => {
                self.report(&Rest::Input);
                self.activity = Activity::Waiting;
                self.ask(Asking::AwaitedInput);
            }
            Some(Rest::Arrived) if self.playing.is_some() => self.activity = Activity::Idle,
            Some(rest) => self.stop(&rest),
            None => {}
        }
        self.look();
    }

    fn report(&mut self, rest: &Rest) {
        let text = words::rest(rest, &self.driver).unwrap_or_default();
        self.message = if matches!(rest, Rest::Failed(_)) {
            Err(text)
        } else {
            Ok(text)
        };
    }

    pub fn stop(&mut self, rest: &Rest) {
        self.report(rest);
        (self.activity, self.playing) = (Activity::Idle, None);
        self.prompt
            .take_if(|it| it.asking == Asking::AwaitedInput && it.line.value().is_empty());
    }

    /// Takes in the state that the run is in now.
    pub fn look(&mut self) {
        let debugger = &mut self.driver.debugger;
        let before = std::mem::replace(&mut self.state, debugger.state());
        if before != self.state {
            self.shelves.update(&self.state, debugger);
            self.source.marker = self.state.position;
        }
        let trail = &mut self.source.trail;
        if self.state.steps == before.steps.wrapping_add(1) {
            trail.insert(0, before.position);
            trail.truncate(TRAIL);
        } else if self.state.steps != before.steps {
            trail.clear();
        }
        if trail.is_empty() && self.state.direction.is_some() && self.activity == Activity::Idle {
            trail.extend(debugger.look_back(TRAIL).iter().rev().map(|it| it.position));
        }
    }

    pub fn ask(&mut self, asking: Asking) {
        if self.prompt.as_ref().is_none_or(|it| it.asking != asking) {
            self.prompt = Some(Prompt {
                asking,
                line: Input::default(),
                recalled: 0,
            });
        }
    }

    pub fn change_speed(&mut self, is_faster: bool) {
        let next = if is_faster {
            SPEEDS.iter().find(|&&it| it > self.speed)
        } else {
            SPEEDS.iter().rfind(|&&it| it < self.speed)
        };
        self.speed = next.copied().unwrap_or(self.speed);
    }

    /// Takes away the breakpoints at the marker, or sets one if there are none.
    pub fn toggle_breakpoint(&mut self) {
        let (line, column) = self.source.marker;
        self.obey(Command::Set(Breakpoint::At {
            line,
            column: Some(column),
            when: When::Always,
        }));
        // Setting it has told where the command starts.
        let sites: Vec<_> = self
            .driver
            .debugger
            .breakpoints()
            .filter_map(|(number, it)| match *it {
                Breakpoint::At {
                    line: at, column, ..
                } if at == line => Some((number, column)),
                _ => None,
            })
            .collect();
        let Some((&(_, start), earlier)) = sites.split_last().filter(|_| self.message.is_ok())
        else {
            return;
        };
        let is_there = |it: &&(u32, Option<usize>)| it.1.is_none() || it.1 == start;
        if earlier.iter().any(|it| is_there(&it)) {
            for &(number, _) in sites.iter().rev().filter(is_there) {
                self.obey(Command::Delete(Some(number)));
            }
        }
    }

    /// Returns whether it is to quit.
    pub fn obey_line(&mut self, line: &str) -> bool {
        match command::parse(line) {
            Ok(command) => command.is_some_and(|it| self.obey(it)),
            Err(mistake) => {
                self.message = Err(format!("column {}: {}", mistake.column, mistake.message));
                false
            }
        }
    }

    /// Likewise.
    pub fn obey(&mut self, command: Command) -> bool {
        self.message = Ok(String::new());
        self.is_brief = matches!(command, Command::Go(Motion::Step(1) | Motion::Back(1)));
        match self.driver.obey(command) {
            Ok(Reply::Quit) => return true,
            Ok(Reply::Moving) => (self.activity, self.playing) = (Activity::Moving, None),
            Ok(Reply::Fed) if self.activity == Activity::Waiting => {
                self.driver.resume();
                self.activity = Activity::Moving;
            }
            Ok(Reply::Play(speed)) => {
                self.speed = speed
                    .unwrap_or(self.speed)
                    .clamp(1, SPEEDS[SPEEDS.len() - 1]);
                (self.activity, self.playing) = (Activity::Idle, Some(Instant::now()));
            }
            Ok(Reply::Help) => {
                self.sheet = Some(Sheet {
                    text: super::keys::help() + &command::help(),
                    top: 0,
                });
            }
            Ok(reply) => {
                /// A longer answer does not go on the line for messages.
                const BRIEF: usize = 72;
                match words::reply(&reply, &mut self.driver.debugger) {
                    text if text.lines().count() > 1 || text.len() > BRIEF => {
                        self.sheet = Some(Sheet { text, top: 0 });
                    }
                    text => self.message = Ok(text.trim_end().into()),
                }
            }
            Err(refusal) => self.message = Err(refusal),
        }
        false
    }
}
