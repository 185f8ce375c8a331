//! The breakpoints that are set, and whether one is hit.

use std::cmp::Ordering;

use esojit_ir::code::{ListSet, Machine, Var};

use super::breakpoint::{self, Breakpoint, Target, When};
use super::state::{self, Value};
use super::stepper::{Standing, Stepper};
use super::traps::{ARMED, SPARE, Sign, Site, Traps};
use crate::runtime::{Arena, Runtime};
use crate::source::Diagnostic;

/// A countdown that does not run out.
const NEVER: i64 = 1 << 62;

/// What a run makes of breakpoints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alert {
    Off,
    /// It stops at them, but counts no arrival. That is for a part that has been run before.
    Looking,
    Counting,
}

/// The first breakpoint of each kind that is hit.
#[derive(Clone, Copy, Default)]
pub struct Hits {
    /// At the next command.
    pub site: Option<u32>,
    /// By the last one.
    pub watch: Option<u32>,
}

enum Kind {
    Site {
        site: Site,
        /// Which arrival from now on is the first to stop.
        countdown: u64,
        /// The step at which the last command was one of the site's.
        inside: Option<u64>,
    },
    Watch {
        target: Target,
        sign: Sign,
        seen: Value,
    },
}

struct Entry {
    number: u32,
    breakpoint: Breakpoint,
    kind: Kind,
}

#[derive(Default)]
pub struct Stops {
    entries: Vec<Entry>,
    last_number: u32,
}

impl Stops {
    pub fn all(&self) -> impl Iterator<Item = (u32, &Breakpoint)> {
        self.entries.iter().map(|it| (it.number, &it.breakpoint))
    }

    pub fn add(
        &mut self,
        mut breakpoint: Breakpoint,
        stepper: &Stepper,
        machine: &Machine,
    ) -> Result<u32, Diagnostic> {
        let (program, scene) = (&*stepper.program, stepper.scene());
        let target = |place| Target::of(place, program, machine, &scene);
        let kind = match &mut breakpoint {
            Breakpoint::Watch(place) => {
                let target = target(place)?;
                Kind::Watch {
                    target,
                    sign: Sign::of(target, &scene),
                    seen: Value::Empty,
                }
            }
            Breakpoint::At { line, column, when } => {
                let span = breakpoint::span(program, *line, *column)?;
                *column = column.map(|_| program.source.locate(*span.start()).1);
                let (countdown, condition) = match &*when {
                    When::Always => (1, None),
                    When::Count(count) => (*count, None),
                    When::Holds(place, comparison, number) => {
                        (1, Some((target(place)?, *comparison, *number)))
                    }
                };
                let taken: Vec<_> = self
                    .sites()
                    .flat_map(|it| [it.countdown, it.mark])
                    .flatten()
                    .collect();
                let mut spare = SPARE.into_iter().filter(|it| !taken.contains(it));
                let mut spare_if = |is_wanted: bool| is_wanted.then(|| spare.next()).flatten();
                let site = Site {
                    mark: spare_if(span.start() != span.end()),
                    countdown: spare_if(countdown > 1),
                    span,
                    condition,
                };
                Kind::Site {
                    site,
                    countdown,
                    inside: None,
                }
            }
        };
        self.last_number += 1;
        self.entries.push(Entry {
            number: self.last_number,
            breakpoint,
            kind,
        });
        Ok(self.last_number)
    }

    pub fn remove(&mut self, number: u32) -> Option<Breakpoint> {
        let index = self.entries.iter().position(|it| it.number == number)?;
        Some(self.entries.remove(index).breakpoint)
    }

    fn sites(&self) -> impl Iterator<Item = &Site> {
        self.entries.iter().filter_map(|it| match &it.kind {
            Kind::Site { site, .. } => Some(site),
            Kind::Watch { .. } => None,
        })
    }

    pub fn traps(&self) -> Traps {
        let sign = |it: &Entry| match it.kind {
            Kind::Watch { sign, .. } => Some(sign),
            Kind::Site { .. } => None,
        };
        Traps {
            sites: self.sites().cloned().collect(),
            signs: self.entries.iter().filter_map(sign).collect(),
        }
    }

    /// Whether a watch may have been set off by the command in hand. It must then be finished before
    /// another begins.
    pub fn is_stirred(&self, stepper: &Stepper, runtime: &mut Runtime) -> bool {
        self.entries.iter().any(|it| match &it.kind {
            Kind::Site { .. } => false,
            Kind::Watch { target, sign, seen } => match *sign {
                Sign::List(list) => stepper.touched.contains(list),
                Sign::Cell(_) | Sign::Pointer => {
                    state::value(&target.gauge(&stepper.scene()), true, runtime) != *seen
                }
                // These are not known before the next command.
                Sign::Variables => stepper.has_set,
                Sign::AnyCommand => true,
            },
        })
    }

    /// Looks at the state between two commands, and remembers it for the next time.
    pub fn check(&mut self, alert: Alert, stepper: &mut Stepper, runtime: &mut Runtime) -> Hits {
        let (spot, touched) = (
            stepper.spot,
            std::mem::take::<ListSet>(&mut stepper.touched),
        );
        stepper.has_set = false;
        let mut hits = Hits::default();
        for Entry { number, kind, .. } in self.entries.iter_mut().rev() {
            match kind {
                &mut Kind::Watch {
                    target: Target::List(list),
                    ..
                } if touched.contains(list) => hits.watch = Some(*number),
                Kind::Watch {
                    target: Target::List(_),
                    ..
                } => {}
                Kind::Watch { target, seen, .. } => {
                    let value = state::value(&target.gauge(&stepper.scene()), true, runtime);
                    if std::mem::replace(seen, value) != *seen {
                        hits.watch = Some(*number);
                    }
                }
                Kind::Site { site, inside, .. }
                    if spot.standing != Standing::Going || !site.span.contains(&spot.position) =>
                {
                    *inside = None;
                }
                Kind::Site {
                    site,
                    countdown,
                    inside,
                } => {
                    let has_stayed = inside.replace(spot.steps + 1) == Some(spot.steps)
                        && site.span.start() != site.span.end();
                    let holds =
                        |(target, comparison, number): (Target, breakpoint::Comparison, i64)| {
                            let value = state::integer(&target.gauge(&stepper.scene()), runtime);
                            value.is_some_and(|value| {
                                comparison.allows(match value.as_word() {
                                    Some(word) => word.cmp(&number),
                                    None if runtime.arena.integers.measure(value).1 => {
                                        Ordering::Less
                                    }
                                    None => Ordering::Greater,
                                })
                            })
                        };
                    match *countdown {
                        _ if has_stayed || !site.condition.is_none_or(holds) => {}
                        ..=1 => hits.site = Some(*number),
                        _ => *countdown -= u64::from(alert == Alert::Counting),
                    }
                }
            }
        }
        hits
    }

    /// Sets the variables of the [traps](Self::traps), once so many `steps` have begun and the count is set.
    pub fn arm(&self, alert: Alert, steps: u64, arena: &mut Arena) {
        *arena.variable(ARMED) = (alert != Alert::Off).into();
        SPARE
            .into_iter()
            .for_each(|var| *arena.variable(var) = NEVER);
        for Entry { kind, .. } in &self.entries {
            let &Kind::Site {
                ref site,
                countdown,
                inside,
            } = kind
            else {
                continue;
            };
            if let Some(var) = site
                .countdown
                .filter(|_| alert == Alert::Counting || countdown <= 1)
            {
                *arena.variable(var) = countdown.min(NEVER as u64) as i64;
            }
            if let Some(mark) = site.mark {
                *arena.variable(mark) = if inside == Some(steps) {
                    *arena.variable(Var::STEPS)
                } else {
                    -1
                };
            }
        }
    }

    /// Takes back what fast code has made of them.
    pub fn disarm(&mut self, alert: Alert, steps: u64, arena: &mut Arena) {
        for Entry { kind, .. } in &mut self.entries {
            let Kind::Site {
                site,
                countdown,
                inside,
            } = kind
            else {
                continue;
            };
            if let Some(var) = site.countdown.filter(|_| alert == Alert::Counting) {
                *countdown = *arena.variable(var) as u64;
            }
            if let Some(mark) = site.mark {
                let left = *arena.variable(Var::STEPS);
                *inside = (*arena.variable(mark) == left).then_some(steps);
            }
        }
    }
}
