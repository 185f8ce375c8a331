use super::{Ending, World, script_lines};

const OPEN: &[u8; 4] = b"HHHH";
const CLOSE: &[u8; 4] = b"hhhh";

/// Each command, with the error that names its position.
fn scan(source: &str) -> Option<(Vec<[u8; 4]>, Vec<Ending>)> {
    let (mut started, mut words, mut places) = (false, Vec::new(), Vec::new());
    for (number, line) in script_lines(source) {
        let chars: Vec<u8> = line
            .chars()
            .map(|c| if c.is_ascii() { c as u8 } else { b'?' })
            .collect();
        let mut at = 0;
        while let Some(&word) = chars[at..].first_chunk::<4>() {
            if &word == b"AHHH" {
                (started, at) = (true, at + 4);
            } else if started && (&word == b"hhh!" || word.iter().all(|c| b"hH".contains(c))) {
                words.push(word);
                places.push(Ending::Error(number, at + 1));
                at += 4;
            } else {
                at += 1;
            }
        }
    }
    started.then_some((words, places))
}

fn forward(words: &[[u8; 4]], from: usize) -> Option<usize> {
    let mut depth = 1;
    for at in from + 2..words.len() {
        match &words[at] {
            OPEN => depth += 1,
            CLOSE => depth -= if &words[at - 1] == OPEN { 2 } else { 1 },
            _ => {}
        }
        if depth <= 0 {
            return (depth == 0).then_some(at);
        }
    }
    None
}

fn backward(words: &[[u8; 4]], from: usize) -> Option<usize> {
    let mut depth = 1;
    (0..from.checked_sub(1)?).rev().find(|&at| {
        depth += i32::from(&words[at] == CLOSE) - i32::from(&words[at] == OPEN);
        depth == 0
    })
}

fn leading_integer(line: &[u8]) -> i32 {
    let mut rest = line
        .iter()
        .skip_while(|byte| b" \t\r\x0b\x0c".contains(byte))
        .peekable();
    let sign = if rest.next_if(|byte| b"+-".contains(byte)) == Some(&b'-') {
        -1
    } else {
        1
    };
    let digits = rest.take_while(|byte| byte.is_ascii_digit());
    digits
        .fold(0_i32, |sum, digit| {
            sum.wrapping_mul(10).wrapping_add((digit - b'0').into())
        })
        .wrapping_mul(sign)
}

pub fn run(source: &str, world: &mut World) -> Result<u8, Ending> {
    let (words, places) = scan(source).ok_or(Ending::Rejected)?;
    let (mut tape, mut pointer, mut registers) = (vec![0_i32], 0_usize, [None::<i32>; 2]);
    let mut at = 0;
    while let Some(word) = words.get(at) {
        world.step()?;
        let (error, cell) = (|| places[at].clone(), &mut tape[pointer]);
        let register = &mut registers[usize::from(word[3] == b'H')];
        match word {
            b"hhhH" => pointer += 1,
            b"hhHh" => pointer = pointer.checked_sub(1).ok_or_else(error)?,
            b"HhhH" => *cell = cell.wrapping_add(1),
            b"HhHh" => *cell = cell.wrapping_sub(1),
            b"HHhh" => *cell = 0,
            b"HHhH" => *cell = cell.wrapping_mul(2),
            b"HHHh" => *cell = cell.wrapping_mul(*cell),
            b"hHhh" | b"hHhH" => match register.take() {
                Some(value) => *cell = value,
                None => *register = Some(*cell),
            },
            b"hHHh" | b"hHHH" => *register = Some(register.unwrap_or(0).wrapping_add(*cell)),
            b"hhHH" => world.print(format!("{cell}\n")),
            b"hhh!" => world.print('\n'),
            b"Hhhh" if *cell != 0 => world.output.push(*cell as u8),
            b"Hhhh" => {
                *cell = world.byte() as i32;
                world.line();
            }
            b"HhHH" => *cell = leading_integer(&world.line()),
            OPEN if *cell != 0 || at + 1 == words.len() => {}
            OPEN => at = forward(&words, at).ok_or_else(error)?,
            _ => {
                at = backward(&words, at).ok_or_else(error)?;
                continue;
            }
        }
        tape.resize(tape.len().max(pointer + 1), 0);
        at += 1;
    }
    Ok(0)
}
