//! The one debugger that the page has open.

use std::cell::RefCell;
use std::time::Duration;

use esojit::{Breakpoint, Debugger, End, Motion, Pause, Program, When};
use serde_json::{Value, json};

use crate::host::Channel;
use crate::{describe, options, text};

/// How long a motion goes on before the worker looks for messages.
const SLICE: Duration = Duration::from_millis(50);
const TRAIL: usize = 12;

thread_local! {
    static OPEN: RefCell<Option<Debugger>> = const { RefCell::new(None) };
}

pub fn open(program: Program, request: &Value) -> Value {
    OPEN.set(None);
    match Debugger::new(program, &options(request)) {
        Ok(debugger) => OPEN.set(Some(debugger)),
        Err(limit) => return json!({ "end": describe::end(&End::Limit(limit)) }),
    }
    travel(request, true)
}

pub fn go(request: &Value) -> Value {
    travel(request, false)
}

/// Makes the breakpoints those of `wanted`, and returns where they have come to be.
fn set_breakpoints(debugger: &mut Debugger, wanted: &[Value]) -> Value {
    let old: Vec<_> = debugger.breakpoints().map(|it| it.0).collect();
    old.into_iter()
        .for_each(|number| drop(debugger.remove_breakpoint(number)));
    let mut add = |it: &Value| {
        let [line, column] = [0, 1].map(|at| it[at].as_u64().map(|it| it as usize));
        debugger
            .add_breakpoint(Breakpoint::At {
                line: line?,
                column,
                when: When::Always,
            })
            .ok()
    };
    wanted.iter().map(|it| add(it).is_some()).collect()
}

/// A motion leaves the place where it is, whatever stands there. But a run must stop at its very first command.
fn is_at_breakpoint(debugger: &mut Debugger) -> bool {
    let here = debugger.state().position;
    debugger.breakpoints().any(|it| {
        matches!(*it.1, Breakpoint::At { line, column, .. } if (line, column.unwrap_or(here.1)) == here)
    })
}

fn motion(request: &Value) -> Option<Motion> {
    match (text(request, "motion"), request["motion"].as_i64()) {
        (_, Some(steps @ 0..)) => Some(Motion::Step(steps.unsigned_abs())),
        (_, Some(steps)) => Some(Motion::Back(steps.unsigned_abs())),
        ("continue", _) => Some(Motion::Continue),
        ("reverse", _) => Some(Motion::ReverseContinue),
        _ => None,
    }
}

/// Takes in whatever the request has, and goes on with the motion for a while.
fn travel(request: &Value, is_new: bool) -> Value {
    OPEN.with_borrow_mut(|debugger| {
        let debugger = debugger.as_mut().expect("the page has opened one");
        let accepted = request["breakpoints"]
            .as_array()
            .map(|wanted| set_breakpoints(debugger, wanted));
        debugger.give_input(text(request, "input").as_bytes());
        if request["endsInput"] == true {
            debugger.end_input();
        }
        let stays = is_new && request["motion"] == "continue" && is_at_breakpoint(debugger);
        if let Some(motion) = motion(request) {
            debugger.aim(if stays { Motion::Step(0) } else { motion });
        }
        let (pause, end) = match debugger.run_for(SLICE, Channel::Output) {
            _ if stays => ("breakpoint", None),
            Pause::Running => ("running", None),
            Pause::Breakpoint(_) => ("breakpoint", None),
            Pause::Start => ("start", None),
            Pause::Input => ("input", None),
            Pause::Endless => ("endless", None),
            Pause::End(end) => ("end", Some(describe::end(&end))),
            _ => ("paused", None),
        };
        let state = debugger.state();
        let has_trail = pause != "running" && state.direction.is_some();
        let trail = if has_trail {
            debugger.look_back(TRAIL)
        } else {
            Vec::new()
        };
        json!({
            "end": end,
            "view": {
                "pause": pause,
                "state": describe::state(&state),
                "trail": trail.iter().rev().map(|it| it.position).collect::<Vec<_>>(),
                "written": debugger.output().0,
                "accepted": accepted,
            },
        })
    })
}
