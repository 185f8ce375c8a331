//! The face that reads commands line by line, and answers in plain text or in JSON.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::time::Duration;

use esojit::printable;

use super::command::{self, Command, Mistake};
use super::driver::{Driver, Reply, Rest};
use super::index::Index;
use super::json::{self, Answers};
use super::words;
use crate::cli::console::{self, Failure};
use crate::cli::streams::{InputStream, OutputStream};
use crate::cli::{supervisor, units};

/// How long a run goes on before it looks for Ctrl-C.
const SLICE: Duration = Duration::from_millis(50);
const MAX_LINE_BYTES: usize = 1 << 24;
const PROMPT: &str = "(esojit) ";

/// What came of a line.
enum Answer {
    Rested(Rest),
    Replied(Reply),
    Refused(Mistake),
}

/// Takes the program's output, and shows answers.
trait Face: Write {
    fn answer(&mut self, answer: Answer, line: u64, driver: &mut Driver) -> io::Result<()>;

    /// Output has been taken back, and now ends so.
    fn rewind(&mut self, _printed: &[u8]) {}
}

impl Face for Answers<BufWriter<OutputStream>> {
    fn answer(&mut self, answer: Answer, line: u64, driver: &mut Driver) -> io::Result<()> {
        let extra = match answer {
            Answer::Rested(rest) => json::rest(&rest),
            Answer::Replied(reply) => json::reply(&reply, &mut driver.debugger),
            Answer::Refused(Mistake { column, message }) => {
                vec![("error", format!("{line}:{column}: {message}").into())]
            }
        };
        self.close(&mut driver.debugger, extra)
    }

    fn rewind(&mut self, printed: &[u8]) {
        self.restart(printed);
    }
}

struct Plain {
    to: OutputStream,
    index: Index,
    is_in_line: bool,
}

impl Plain {
    /// The step, the position, the next command and the registers.
    fn whereabouts(&self, driver: &mut Driver) -> String {
        /// Of a longer command no more characters are shown.
        const SHOWN: usize = 60;
        let state = driver.debugger.state();
        let ((line, column), text) = (state.position, driver.debugger.program().text());
        let command: String = self
            .index
            .chars(text, line, column)
            .take(state.length.min(SHOWN))
            .collect();
        format!(
            "step {}  {line}:{column} {}  {}\n",
            units::count(state.steps),
            printable(&command),
            words::registers(&state)
        )
    }
}

impl Write for Plain {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_in_line = bytes.last().map_or(self.is_in_line, |&it| it != b'\n');
        self.to.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Face for Plain {
    fn answer(&mut self, answer: Answer, line: u64, driver: &mut Driver) -> io::Result<()> {
        if self.is_in_line {
            self.write_all(b"\n")?;
        }
        let text = match answer {
            Answer::Rested(Rest::Failed(failure)) => {
                failure.report();
                self.whereabouts(driver)
            }
            Answer::Rested(rest) => {
                let hint = if matches!(rest, Rest::Input) {
                    "; give it with `input TEXT` or `eof`"
                } else {
                    ""
                };
                words::rest(&rest, driver).map_or(String::new(), |it| format!("{it}{hint}\n"))
                    + &self.whereabouts(driver)
            }
            Answer::Replied(reply) => words::reply(&reply, &mut driver.debugger),
            Answer::Refused(Mistake { column, message }) => {
                Failure::usage(format_args!("<commands>:{line}:{column}: {message}")).report();
                String::new()
            }
        };
        self.write_all(text.as_bytes())
    }
}

/// Standard input, on which Ctrl-C does nothing.
struct Commands;

impl Read for Commands {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        supervisor::take_interruption();
        InputStream.read(buffer)
    }
}

/// The next line, unless the input has ended.
fn read_line(from: &mut impl BufRead) -> Result<Option<String>, Failure> {
    let mut bytes = Vec::new();
    let read = from
        .take(MAX_LINE_BYTES as u64 + 1)
        .read_until(b'\n', &mut bytes);
    match read.map_err(|error| Failure::io("cannot read the commands", &error))? {
        0 => Ok(None),
        1..=MAX_LINE_BYTES => {
            let line = String::from_utf8_lossy(&bytes);
            Ok(Some(
                line.trim_start_matches('\u{feff}')
                    .trim_end_matches(['\n', '\r'])
                    .into(),
            ))
        }
        _ => Err(Failure::usage(format_args!(
            "a command is longer than {}",
            units::size(MAX_LINE_BYTES as u64)
        ))),
    }
}

fn carry_out(command: Command, driver: &mut Driver, face: &mut dyn Face) -> io::Result<Answer> {
    let refused = |message| Answer::Refused(Mistake { column: 1, message });
    Ok(match driver.obey(command) {
        Ok(Reply::Moving) => loop {
            if let Some(rest) = driver.run_for(SLICE, &mut *face)? {
                if driver.is_going_back {
                    face.rewind(&driver.debugger.output().1);
                }
                break Answer::Rested(rest);
            }
        },
        Ok(Reply::Play(_)) => refused("`play` needs the full screen".into()),
        reply => reply.map_or_else(refused, Answer::Replied),
    })
}

/// Where commands are typed, there is a prompt, and a blank line repeats a motion.
pub fn run(mut driver: Driver, is_json: bool, is_typed: bool) -> Result<(), Failure> {
    let to = OutputStream::standard();
    let has_prompt = is_typed && !is_json;
    let mut face: Box<dyn Face> = if is_json {
        Box::new(Answers::new(BufWriter::new(to)))
    } else {
        let plain = Plain {
            to,
            index: Index::of(driver.debugger.program().text()),
            is_in_line: false,
        };
        if has_prompt {
            console::note(&format!(
                "`help` lists the commands.\n{}",
                plain.whereabouts(&mut driver)
            ));
        }
        Box::new(plain)
    };
    let (mut commands, mut last) = (BufReader::new(Commands), None);
    for number in 1.. {
        if has_prompt {
            console::note(PROMPT);
        }
        let Some(line) = read_line(&mut commands)? else {
            console::note(if has_prompt { "\n" } else { "" });
            break;
        };
        let answer = match command::parse(&line).map(|it| it.or(last.map(Command::Go))) {
            Ok(None) => continue,
            Ok(Some(command)) => {
                last = if let (Command::Go(motion), true) = (&command, has_prompt) {
                    Some(*motion)
                } else {
                    None
                };
                carry_out(command, &mut driver, &mut *face)
            }
            Err(mistake) => Ok(Answer::Refused(mistake)),
        };
        let quits = matches!(answer, Ok(Answer::Replied(Reply::Quit)));
        if let Err(error) = answer.and_then(|it| face.answer(it, number, &mut driver)) {
            return console::excuse_closed_pipe(&error);
        }
        if quits {
            break;
        }
    }
    Ok(())
}
