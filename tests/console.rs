//! The command line in a console of Windows. A process has one console, so the test starts itself again in a new one.

#![cfg(windows)]

use std::fs::File;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::*;
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

const INSIDE: &str = "ESOJIT_IN_CONSOLE";
/// No program here writes more cells.
const CELLS: usize = 12_000;
const HOME: COORD = COORD { X: 0, Y: 0 };

struct Console {
    keyboard: File,
    screen: File,
}

impl Console {
    fn open() -> Self {
        extern "system" fn survive(_: u32) -> i32 {
            1
        }
        // SAFETY: the handler does nothing. The first call undoes any ignoring that has been inherited.
        unsafe {
            SetConsoleCtrlHandler(None, 0);
            SetConsoleCtrlHandler(Some(survive), 1);
        }
        let [keyboard, screen] = ["CONIN$", "CONOUT$"]
            .map(|it| File::options().read(true).write(true).open(it).unwrap());
        Self { keyboard, screen }
    }

    fn clear(&self) {
        // SAFETY: they take a handle and numbers, and write a count.
        unsafe {
            FillConsoleOutputCharacterW(
                self.screen.as_raw_handle(),
                b' '.into(),
                CELLS as u32,
                HOME,
                &mut 0,
            );
            SetConsoleCursorPosition(self.screen.as_raw_handle(), HOME);
        }
    }

    /// Clears the screen first.
    fn start(&self, args: &[&str]) -> Running {
        self.clear();
        let [keyboard, output, error] =
            [&self.keyboard, &self.screen, &self.screen].map(|it| it.try_clone().unwrap());
        let mut esojit = Command::new(env!("CARGO_BIN_EXE_esojit"));
        esojit
            .args(args)
            .env("NO_COLOR", "1")
            .stdin(keyboard)
            .stdout(output)
            .stderr(error)
            .spawn()
            .map(Running)
            .unwrap()
    }

    fn mode(&self) -> u32 {
        let mut mode = 0;
        // SAFETY: it writes `mode`.
        unsafe { GetConsoleMode(self.keyboard.as_raw_handle(), &raw mut mode) };
        mode
    }

    /// All keys arrive at once, as those of a paste do.
    fn press(&self, keys: &str) {
        let record = |unit| {
            let mut record = INPUT_RECORD {
                EventType: KEY_EVENT as u16,
                ..INPUT_RECORD::default()
            };
            record.Event.KeyEvent = KEY_EVENT_RECORD {
                bKeyDown: 1,
                wRepeatCount: 1,
                wVirtualKeyCode: match unit {
                    13 | 27 => unit,
                    12 => b'L'.into(),
                    _ => 0,
                },
                dwControlKeyState: if unit == 12 { LEFT_CTRL_PRESSED } else { 0 },
                uChar: KEY_EVENT_RECORD_0 { UnicodeChar: unit },
                ..KEY_EVENT_RECORD::default()
            };
            record
        };
        let records: Vec<_> = keys.encode_utf16().map(record).collect();
        // SAFETY: it reads the records, and writes a count.
        unsafe {
            WriteConsoleInputW(
                self.keyboard.as_raw_handle(),
                records.as_ptr(),
                records.len() as u32,
                &mut 0,
            )
        };
    }

    fn has_unread_keys(&self) -> bool {
        let mut count = 0;
        // SAFETY: it writes `count`.
        unsafe { GetNumberOfConsoleInputEvents(self.keyboard.as_raw_handle(), &raw mut count) };
        count > 0
    }

    fn interrupt(&self) {
        // SAFETY: it takes numbers.
        unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) };
    }

    /// Waits until the screen has `text`, but for white space.
    #[track_caller]
    fn shows(&self, text: &str) {
        let (start, mut units, mut count) = (Instant::now(), [0; CELLS], 0);
        let bare = |text: &str| text.split_whitespace().collect::<String>();
        loop {
            // SAFETY: it writes no more than the array holds, and a count.
            unsafe {
                ReadConsoleOutputCharacterW(
                    self.screen.as_raw_handle(),
                    units.as_mut_ptr(),
                    CELLS as u32,
                    HOME,
                    &raw mut count,
                )
            };
            let screen = bare(&String::from_utf16_lossy(&units[..count as usize]));
            if screen.contains(&bare(text)) {
                return;
            }
            assert!(
                start.elapsed() < Duration::from_secs(30),
                "no {text:?} in {screen:?}"
            );
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

/// One that outlived a failure would hold the outer test's pipe open for ever.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
    }
}

fn status(mut child: Running) -> i32 {
    child.0.wait().unwrap().code().unwrap()
}

fn hangul_goes_both_ways(console: &Console) {
    // Reads two characters, and prints the first and both their numbers.
    let child = console.start(&["-c", "밯빠맣망밯망희"]);
    console.press("한\r");
    console.shows("한 한5462010");
    assert_eq!(status(child), 0);

    // One in parts, with a pause between, and a byte that is no UTF-8.
    let child = console.start(&[
        "--lang",
        "hugo",
        "-c",
        "0 234 . , 9 $ 176 . 128 . 255 . 33 . 1 +",
    ]);
    console.press("\r");
    console.shows("가\u{fffd}!");
    assert_eq!(status(child), 0);
}

fn the_prompt_takes_single_keys(console: &Console) {
    for leave in ["\x04", "\x03", "\x1a"] {
        let (mode, child) = (console.mode(), console.start(&["--lang", "hsamsniarb"]));
        console.shows(">>");
        console.press("++sw");
        console.shows(">> + >> + >> s >> w 4 >>");
        console.press(leave);
        assert_eq!((status(child), console.mode()), (0, mode));
    }
}

fn a_run_can_be_stopped(console: &Console) {
    let spinning = ["--lang", "hugo", "-c", "0 65 . 1 +\n1 1 & 1 & + 1 + 1 $"];
    let child = console.start(&spinning);
    console.shows("A");
    console.interrupt();
    assert_eq!(status(child), STATUS_CONTROL_C_EXIT);

    let child = console.start(&[&["debug", "--plain"], &spinning[..]].concat());
    console.press("continue\r");
    console.shows("continue A");
    console.interrupt();
    console.shows("paused");
    console.press("quit\r");
    assert_eq!(status(child), 0);

    assert_eq!(
        status(console.start(&["--timeout", "200ms", "-c", "방망희"])),
        3
    );
    console.shows("(--timeout)");
}

/// Wine's console shows escape sequences as text, so this looks only for words, each time on a whole new picture.
fn the_debugger_takes_the_screen(console: &Console) {
    let mode = console.mode();
    let child = console.start(&["debug", "-c", "방방다망희"]);
    console.shows("continue");
    let press = |keys: &str, text: &str| {
        console.press(keys);
        for _ in (0..1000).take_while(|_| console.has_unread_keys()) {
            std::thread::sleep(Duration::from_millis(20));
        }
        std::thread::sleep(Duration::from_millis(300));
        console.clear();
        console.press("\x0c");
        console.shows(text);
    };
    press("i", "input>");
    // Were this taken for keys, it would quit.
    press("40000\r2 q\r", "input>");
    press("\x1b", "continue");
    press("c", "40002");
    console.press("q");
    assert_eq!((status(child), console.mode()), (0, mode));
}

#[test]
fn the_console_works() {
    if std::env::var_os(INSIDE).is_some() {
        let console = Console::open();
        hangul_goes_both_ways(&console);
        the_prompt_takes_single_keys(&console);
        the_debugger_takes_the_screen(&console);
        return a_run_can_be_stopped(&console);
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    let inner = again
        .env(INSIDE, "1")
        .creation_flags(CREATE_NO_WINDOW)
        .output()
        .unwrap();
    assert!(
        inner.status.success(),
        "{}",
        String::from_utf8_lossy(&inner.stdout)
    );
}
