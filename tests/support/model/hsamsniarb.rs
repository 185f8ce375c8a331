use super::{Ending, World, script_lines};

pub fn run(source: &str, world: &mut World) -> Result<u8, Ending> {
    let mut register = 0_i32;
    let keys: Vec<u8> = script_lines(source)
        .flat_map(|(_, line)| line.bytes())
        .chain(world.input.iter().copied())
        .collect();
    for key in keys {
        match key {
            b'+' => register += 1,
            b'-' => register -= 1,
            b's' => register *= register,
            b'w' => world.print(format!("{register}\n")),
            _ => {}
        }
        if !(0..=255).contains(&register) {
            register = 0;
        }
    }
    Ok(0)
}
