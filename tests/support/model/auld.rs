use unicode_normalization::UnicodeNormalization;

use super::{Ending, World, script_lines};

const SHOULD: &str = "should auld acquaintance be forgot";
const KEYWORDS: [&str; 11] = [
    "happy",
    "and",
    "we'll",
    "frae",
    "frea",
    "sin auld lang syne",
    "for auld lang syne",
    "we",
    "but",
    SHOULD,
    "kevlin",
];

struct Line {
    keyword: &'static str,
    n: i64,
    terminator: Option<char>,
    error: Ending,
}

fn load(source: &str) -> Option<Vec<Line>> {
    let line = |(number, whole): (usize, &str)| {
        let mut text: String = whole.trim_start().into();
        let error = Ending::Error(number, whole.chars().count() - text.chars().count() + 1);
        let terminator = text
            .ends_with(['?', '!', ';', ',', '.'])
            .then(|| text.pop())
            .flatten();
        let text = text.replace(',', " ").replace('’', "'");
        KEYWORDS.into_iter().find_map(|keyword| {
            let rest = text
                .get(keyword.len()..)
                .filter(|_| text[..keyword.len()].eq_ignore_ascii_case(keyword))?;
            let argument = if rest.is_empty() {
                rest
            } else {
                rest.strip_prefix(' ')?
            };
            Some(Line {
                keyword,
                n: argument.nfc().count() as i64,
                terminator,
                error: error.clone(),
            })
        })
    };
    script_lines(source)
        .filter(|(_, text)| !text.trim().is_empty())
        .map(line)
        .collect()
}

struct Machine<'a, 'w> {
    lines: &'a [Line],
    ring: Vec<i64>,
    pointer: usize,
    world: &'a mut World<'w>,
}

impl Machine<'_, '_> {
    fn cell(&mut self) -> &mut i64 {
        &mut self.ring[self.pointer]
    }

    fn add(&mut self, n: i64) {
        *self.cell() = self.cell().wrapping_add(n);
    }

    fn shift(&mut self, n: i64) {
        self.pointer = (self.pointer as i64 + n).rem_euclid(self.ring.len() as i64) as usize;
    }

    /// Runs the instruction at `at` with its terminator, and returns where it jumps to, if it does.
    fn instruction(&mut self, at: usize) -> Result<Option<usize>, Ending> {
        self.world.step()?;
        let (lines, mut jump) = (self.lines, None);
        let Line {
            keyword,
            n,
            terminator,
            ref error,
        } = lines[at];
        match keyword {
            "happy" if n == 0 => return Err(error.clone()),
            "happy" => (self.ring, self.pointer) = (vec![0; n as usize], 0),
            "and" => self.add(n),
            "we'll" => self.add(-n),
            "frae" | "frea" => self.shift(n),
            "we" if *self.cell() < n => {
                jump = Some(
                    (at..lines.len())
                        .find(|&it| lines[it].keyword == "but")
                        .map_or(lines.len(), |it| it + 1),
                );
            }
            "but" if *self.cell() < n => {
                jump = Some((0..at).rfind(|&it| lines[it].keyword == "we").unwrap_or(0));
            }
            "we" | "but" | "kevlin" => {}
            SHOULD => {
                while *self.cell() != 0 {
                    lines.get(at + 1).ok_or_else(|| error.clone())?;
                    if let Some(target) = self.instruction(at + 1)? {
                        return Ok(Some(target));
                    }
                }
            }
            _ => {
                match (self.cell().unsigned_abs() % 128) as u8 {
                    code @ (0 | 9 | 10 | 15 | 32..) => self.world.output.push(code),
                    code => self.world.print(format!("[{code}]")),
                }
                self.shift(if keyword.starts_with("sin") { n } else { -n });
            }
        }
        match terminator {
            Some('!') => self.shift(1),
            Some(';') => self.shift(-1),
            Some(',') => self.add(1),
            Some('.') => self.add(-1),
            Some(_) => {
                let line = self.world.line();
                let text = line
                    .strip_suffix(b"\r\n")
                    .or(line.strip_suffix(b"\n"))
                    .unwrap_or(&line);
                self.add(-(String::from_utf8_lossy(text).chars().count() as i64));
                self.shift(1);
            }
            None => {}
        }
        Ok(jump)
    }
}

pub fn run(source: &str, world: &mut World) -> Result<u8, Ending> {
    let lines = load(source).ok_or(Ending::Rejected)?;
    let mut machine = Machine {
        lines: &lines,
        ring: vec![0],
        pointer: 0,
        world,
    };
    let mut at = 0;
    while at < lines.len() {
        let repeating = lines[at..]
            .iter()
            .take_while(|line| line.keyword == SHOULD)
            .count();
        at = machine.instruction(at)?.unwrap_or(at + repeating + 1);
    }
    world.print('\n');
    Ok(0)
}
