//! The debugger on random programs: stepping gives the trace's states, and every other way to a step
//! gives the same.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::sink;
use std::sync::Arc;
use std::time::Duration;

use esojit::{
    Breakpoint, Comparison, Debugger, End, Language, Limit, Motion, Options, Pause, Place, Program,
    State, Stats, StorageKind, Value, When, internal,
};

use crate::differential::setting;
use crate::harness::count;
use crate::support::generate::{self, Case};
use crate::support::modes::Mode;

const MAX_STEPS: u64 = 30_000;
const MAX_TRACE: u64 = 1 << 19;

/// What stepping has found at one step.
struct Seen {
    position: (usize, usize),
    is_from_input: bool,
    state: u64,
    written: usize,
    /// The value of each place.
    values: Vec<Vec<Value>>,
}

struct Oracle {
    places: Vec<Place>,
    steps: Vec<Seen>,
    output: Vec<u8>,
    /// The state and the status that a further step gives, if that ends the program or fails.
    end: Option<(u64, Option<u8>)>,
}

fn hash(state: &State) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(state)
}

fn row(values: impl IntoIterator<Item = impl ToString>) -> String {
    values
        .into_iter()
        .map(|it| it.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

/// How a trace would end its line for the command before `state`, unless that does not show.
fn as_traced(debugger: &mut Debugger, state: &State) -> Option<String> {
    let register = |name: &str| &state.registers.iter().find(|it| it.0 == name).unwrap().1;
    let registers = |names: &[&'static str]| {
        names
            .iter()
            .map(|name| format!("  {name} {}", register(name)))
            .collect::<String>()
    };
    Some(match debugger.program().language() {
        Language::Ahhh => registers(&["pointer", "cell", "r1", "r2"]),
        Language::Hsamsniarb => registers(&["register"]),
        Language::AuldLang => format!(
            "{}  ring [{}]",
            registers(&["pointer"]),
            row(debugger.read(&Place::Cell(0), usize::MAX).unwrap())
        ),
        Language::Hugo if state.storages[0].values.is_empty() => {
            format!("  next {}", register("statement"))
        }
        Language::Hugo => format!(
            "{}  stack [{}]",
            registers(&["statement"]),
            row(state.storages[0].values.iter().map(|it| &it.1))
        ),
        language => {
            let name = register("storage").to_string();
            let storage = state.storages.iter().find(|it| it.name == name)?;
            let mut values = debugger.read(&Place::Storage(name.clone()), 16).unwrap();
            let is_cut = storage.length > Some(16);
            let values = if storage.kind == StorageKind::Stack {
                values.reverse();
                format!("{}{}", if is_cut { "... " } else { "" }, row(values))
            } else {
                format!("{}{}", row(values), if is_cut { " ..." } else { "" })
            };
            let momentum = if language == Language::Aheui {
                registers(&["momentum"])
            } else {
                String::new()
            };
            format!("{momentum}  storage {name} [{values}]")
        }
    })
}

fn places(language: Language, state: &State, random: &mut fastrand::Rng) -> Vec<Place> {
    let numeric = state
        .registers
        .iter()
        .filter(|it| !matches!(it.1, Value::Text(_)));
    let mut all: Vec<_> = numeric.map(|it| Place::Register(it.0.into())).collect();
    match language {
        Language::Ahhh | Language::AuldLang => {
            all.extend((0..3).map(|_| Place::Cell(random.usize(..6))));
        }
        Language::Hugo => all.extend(
            state.storages[1]
                .values
                .iter()
                .take(6)
                .map(|it| Place::Cell(it.0)),
        ),
        Language::Hsamsniarb => {}
        _ => all.extend(["0", "1", "ㅇ"].map(|it| Place::Storage(it.into()))),
    }
    random.shuffle(&mut all);
    all.truncate(3);
    all
}

/// Steps through a program, and holds each state against its trace.
fn step_through(program: &Arc<Program>, case: &Case, random: &mut fastrand::Rng) -> Option<Oracle> {
    let mut debugger = Debugger::new(Arc::clone(program), &Options::default()).unwrap();
    debugger.give_input(&case.input);
    debugger.end_input();
    let places = places(case.language, &debugger.state(), random);
    let mut oracle = Oracle {
        places,
        steps: Vec::new(),
        output: Vec::new(),
        end: None,
    };
    let mut traced = Vec::new();
    let mut traced_bytes = 0;
    debugger.go(Motion::Step(0), &mut oracle.output);
    while debugger.steps() <= MAX_STEPS {
        let state = debugger.state();
        if state
            .registers
            .iter()
            .any(|it| matches!(it.1, Value::Huge { .. }))
        {
            break;
        }
        if state.steps == oracle.steps.len() as u64 {
            if state.steps > 0 && traced_bytes < MAX_TRACE as usize {
                traced.push(as_traced(&mut debugger, &state)?);
                traced_bytes += traced[traced.len() - 1].len();
            }
            let values = oracle
                .places
                .iter()
                .map(|it| debugger.read(it, 1).unwrap())
                .collect();
            oracle.steps.push(Seen {
                position: state.position,
                is_from_input: state.length == 0,
                state: hash(&state),
                written: oracle.output.len(),
                values,
            });
        }
        if oracle.end.is_some() {
            break;
        }
        match debugger.go(Motion::Step(1), &mut oracle.output) {
            Pause::Arrived => {}
            Pause::Endless => return None,
            _ => oracle.end = Some((hash(&debugger.state()), debugger.status())),
        }
    }

    let mut options = Options::default();
    (options.trace, options.max_log, options.timeout) =
        (true, Some(MAX_TRACE), Some(Duration::from_secs(1)));
    let (mut output, mut trace) = (Vec::new(), Vec::new());
    let end = program
        .run_with_log(&case.input[..], &mut output, &mut trace, &options)
        .end;
    let trace = String::from_utf8_lossy(&trace);
    let lines: Vec<_> = trace
        .split_inclusive('\n')
        .filter_map(|it| it.strip_suffix('\n'))
        .collect();
    for ((line, state), seen) in lines.iter().zip(&traced).zip(&oracle.steps) {
        let (row, column) = seen.position;
        assert!(
            line.starts_with(&format!("{row}:{column} ")) || line.starts_with("input "),
            "{line} at {row}:{column}"
        );
        assert!(line.ends_with(state), "{line} is not {state}");
    }
    if !matches!(end, End::Limit(Limit::Log | Limit::Time))
        && debugger.steps() <= MAX_STEPS
        && oracle.end.is_some()
    {
        assert_eq!(
            (debugger.steps(), debugger.status(), &oracle.output),
            (lines.len() as u64, Some(end.status()), &output)
        );
    }
    Some(oracle)
}

impl Oracle {
    fn last(&self) -> u64 {
        self.steps.len() as u64 - 1
    }

    /// A breakpoint, and the steps at which it is hit but for any count.
    fn breakpoint(
        &self,
        has_statements: bool,
        random: &mut fastrand::Rng,
    ) -> (Breakpoint, Vec<u64>) {
        let which = random.usize(..self.places.len());
        let place = self.places[which].clone();
        let value = |step: u64| &self.steps[step as usize].values[which];
        // A watch on a storage is of pushes and pops, which the values do not show.
        if random.u8(..4) == 0 && !matches!(place, Place::Storage(_)) {
            let or_empty = |step| value(step).first().unwrap_or(&Value::Empty);
            return (
                Breakpoint::Watch(place),
                (1..=self.last())
                    .filter(|&it| or_empty(it) != or_empty(it - 1))
                    .collect(),
            );
        }
        let sample = random.u64(..=self.last());
        let (line, column) = self.steps[sample as usize].position;
        let column = Some(column).filter(|_| has_statements || random.u8(..3) > 0);
        let number = if let [Value::Number(number)] = value(sample)[..] {
            number
        } else {
            3
        };
        type Test = fn(&i128, &i128) -> bool;
        let tests: [(_, Test); 6] = [
            (Comparison::Equal, i128::eq),
            (Comparison::Unequal, i128::ne),
            (Comparison::Less, i128::lt),
            (Comparison::AtMost, i128::le),
            (Comparison::Greater, i128::gt),
            (Comparison::AtLeast, i128::ge),
        ];
        let (comparison, test) = tests[random.usize(..6)];
        let when = match random.u8(..3) {
            0 => When::Always,
            1 => When::Count(1 << random.u8(..10)),
            _ => When::Holds(place, comparison, number),
        };
        let position = |step: u64| self.steps[step as usize].position;
        // Hsamsniarb's commands from the input are all at the end of its text.
        let is_from_input = |step: u64| self.steps[step as usize].is_from_input;
        let is_hit = |&step: &u64| {
            let is_there = match column {
                Some(column) => position(step) == (line, column),
                None => {
                    position(step).0 == line
                        && (step == 0
                            || position(step - 1).0 != line
                            || (position(step - 1) == position(step) && !is_from_input(step)))
                }
            };
            let held = match &value(step)[..] {
                [Value::Number(held)] => Some((*held).into()),
                [Value::Big(digits)] => Some(if digits.starts_with('-') {
                    i128::MIN
                } else {
                    i128::MAX
                }),
                _ => None,
            };
            is_there
                && (!matches!(when, When::Holds(..))
                    || held.is_some_and(|it| test(&it, &number.into())))
        };
        let hits = (0..=self.last()).filter(is_hit).collect();
        (Breakpoint::At { line, column, when }, hits)
    }
}

/// A breakpoint that is set, as the oracle has it.
struct Set {
    number: u32,
    hits: Vec<u64>,
    is_watch: bool,
    countdown: u64,
}

/// Where a motion should end.
fn destination(motion: Motion, now: u64, set: &mut [Set]) -> u64 {
    match motion {
        Motion::Step(count) => now + count,
        Motion::Back(count) => now.saturating_sub(count),
        Motion::ContinueFor(count) => {
            let first = |it: &Set| {
                it.hits
                    .iter()
                    .copied()
                    .filter(|&step| step > now)
                    .nth(it.countdown as usize - 1)
            };
            let stop = set.iter().filter_map(first).fold(now + count, u64::min);
            for it in set {
                let passed = it
                    .hits
                    .iter()
                    .filter(|&&step| now < step && step <= stop)
                    .count();
                it.countdown = it.countdown.saturating_sub(passed as u64).max(1);
            }
            stop
        }
        _ => {
            let live = set.iter().filter(|it| it.countdown == 1);
            let landings =
                live.flat_map(|it| it.hits.iter().map(|step| step - u64::from(it.is_watch)));
            landings.filter(|&step| step < now).max().unwrap_or(0)
        }
    }
}

/// Moves about at random, with input that comes a little at a time. Returns what each engine has done.
fn wander(
    program: &Arc<Program>,
    case: &Case,
    oracle: &Oracle,
    mode: Mode,
    random: &mut fastrand::Rng,
) -> Vec<Stats> {
    let mut debugger =
        internal::hurried_debugger(Arc::clone(program), &mode.options(), move || {
            mode.instruments()
        })
        .unwrap();
    let (mut input, mut set) = (&case.input[..], Vec::<Set>::new());
    let has_statements = !matches!(
        case.language,
        Language::Ahhh | Language::Aheui | Language::Hsamsniarb
    );
    // The last step may be that of the end, where no command is.
    let last = oracle.last().saturating_sub(1);
    debugger.go(Motion::Step(0), sink());
    for _ in 0..24 {
        if random.u8(..5) == 0 {
            let (breakpoint, hits) = oracle.breakpoint(has_statements, random);
            let countdown = if let Breakpoint::At {
                when: When::Count(count),
                ..
            } = breakpoint
            {
                count
            } else {
                1
            };
            let is_watch = matches!(breakpoint, Breakpoint::Watch(_));
            set.extend(debugger.add_breakpoint(breakpoint).map(|number| Set {
                number,
                hits,
                is_watch,
                countdown,
            }));
        } else if !set.is_empty() && random.u8(..10) == 0 {
            debugger.remove_breakpoint(set.remove(0).number).unwrap();
        }
        let now = debugger.steps();
        let mut up_to = |most: u64| random.u64(..=most) >> (random.u8(..3) * 4);
        let motion = [
            Motion::Step(up_to(last - now)),
            Motion::Back(up_to(now + 1)),
            Motion::ContinueFor(last - now),
            Motion::ContinueFor(last - now),
            Motion::ReverseContinue,
        ][random.usize(..5)];
        let (expected, mut output) = (destination(motion, now, &mut set), Vec::new());
        debugger.aim(motion);
        loop {
            match debugger.run_for(Duration::from_micros(random.u64(..2000)), &mut output) {
                Pause::Running => {}
                Pause::Input if input.is_empty() => debugger.end_input(),
                Pause::Input => {
                    debugger.give_input(input.split_off(..random.usize(1..=input.len())).unwrap());
                }
                _ => break,
            }
        }
        let context = format!(
            "{motion:?} from {now} with {:?}",
            debugger.breakpoints().collect::<Vec<_>>()
        );
        let [from, to] = [now, expected].map(|step| &oracle.steps[step as usize]);
        assert_eq!(debugger.steps(), expected, "{context}");
        assert_eq!(hash(&debugger.state()), to.state, "{context}");
        assert_eq!(
            output,
            oracle
                .output
                .get(from.written..to.written)
                .unwrap_or_default(),
            "{context}"
        );
        assert!(
            oracle.output[..to.written].ends_with(&debugger.output().1),
            "{context}"
        );
    }
    let trail: Vec<_> = debugger.look_back(3).iter().map(hash).collect();
    let before = &oracle.steps[..debugger.steps() as usize];
    assert!(
        before[before.len().saturating_sub(3)..]
            .iter()
            .map(|it| it.state)
            .eq(trail)
    );
    if let Some(end) = oracle.end {
        debugger.give_input(input);
        debugger.end_input();
        debugger.go(Motion::Step(u64::MAX), sink());
        assert_eq!((hash(&debugger.state()), debugger.status()), end);
    }
    internal::debugger_stats(debugger)
}

/// The run must reach native code, and these rewrites.
fn hunt(language: Language, rewrites: &[&str]) {
    let (first, mut all) = (setting("ESOJIT_SEED", 0), Vec::new());
    for seed in first..first + setting("ESOJIT_PROGRAMS", 250) / 5 {
        let case = generate::case(language, &generate::choices(seed));
        let Ok(program) = Program::compile(language, &case.source).map(Arc::new) else {
            continue;
        };
        let random = &mut fastrand::Rng::with_seed(seed);
        println!("seed {seed}");
        let Some(oracle) = step_through(&program, &case, random).filter(|it| !it.steps.is_empty())
        else {
            continue;
        };
        for mode in [
            Mode::Sketched,
            Mode::Interpreter,
            Mode::Baseline(case.threshold),
            Mode::CraneliftAlone(case.threshold),
            Mode::Background(case.threshold),
        ] {
            println!("{mode:?}");
            all.extend(wander(&program, &case, &oracle, mode, random));
        }
    }
    assert!(
        all.iter()
            .any(|it| it.baseline.entries + it.cranelift.entries > 0)
            || language == Language::Hsamsniarb
    );
    // Other seeds, or fewer, may miss what is rare.
    let is_usual = (first, setting("ESOJIT_PROGRAMS", 250)) == (0, 250);
    for name in rewrites.iter().filter(|_| is_usual) {
        assert!(all.iter().any(|it| count(it, name) > 0), "{name}");
    }
}

#[test]
fn ahhh() {
    hunt(Language::Ahhh, &["closed_loop", "seek", "spread"]);
}

#[test]
fn hugo() {
    hunt(Language::Hugo, &["closed_loop", "unfold"]);
}

#[test]
fn aheui() {
    hunt(Language::Aheui, &["closed_loop", "pour", "join", "ring"]);
}

#[test]
fn aheui_assembly() {
    hunt(Language::AheuiAssembly, &[]);
}

#[test]
fn auld_lang() {
    hunt(Language::AuldLang, &[]);
}

#[test]
fn hsamsniarb() {
    hunt(Language::Hsamsniarb, &[]);
}
