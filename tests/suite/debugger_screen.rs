//! The debugger's screen, in tmux.

use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthStr;

use crate::harness::{Scratch, command, example, has_tool};

/// A server of its own, with one window. That runs the debugger, and then says whether the terminal's mode
/// is as it was.
struct Window(Scratch);

impl Window {
    fn open(test: &str, file: &str, source: &str) -> Option<Self> {
        let script = r#"was=$(stty -g); "$0" debug "$1"; status=$?; [ "$was" = "$(stty -g)" ] && echo "restored, $status"; sleep 600"#;
        let window = Self(Scratch::new().with(file, source));
        has_tool("tmux", test).then(|| {
            let folder = window.0.path("").display().to_string();
            window.tmux(&[
                "new",
                "-d",
                "-x",
                "90",
                "-y",
                "24",
                "-c",
                &folder,
                "sh",
                "-c",
                script,
                &crate::harness::binary(),
                file,
            ]);
            window.shows("step 0");
            window
        })
    }

    fn tmux(&self, args: &[&str]) -> String {
        let mut tmux = command("tmux");
        tmux.env("LC_ALL", "C.UTF-8")
            .env_remove("TMUX")
            .args(["-u", "-f", "/dev/null", "-S"])
            .arg(self.0.path("socket"));
        String::from_utf8(tmux.args(args).output().unwrap().stdout).unwrap()
    }

    fn keys(&self, keys: &[&str]) -> &Self {
        self.tmux(&[&["send-keys"], keys].concat());
        self
    }

    #[track_caller]
    fn until(&self, holds: impl Fn(&str) -> bool) -> String {
        let start = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if holds(&screen) {
                return screen;
            }
            assert!(start.elapsed() < Duration::from_secs(60), "{screen}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    #[track_caller]
    fn shows(&self, text: &str) -> String {
        self.until(|screen| screen.contains(text))
    }

    #[track_caller]
    fn is_restored(&self, status: u8) {
        self.shows(&format!("restored, {status}"));
        assert_eq!(
            self.tmux(&["display", "-p", "#{alternate_on} #{cursor_flag}"]),
            "0 1\n"
        );
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn a_grid_lines_up_and_has_a_trail() {
    let Some(window) = Window::open("the grid", "a.aheui", "박밤다우\nab\u{301}우\n희멍머뻐\n")
    else {
        return;
    };
    let screen = window.keys(&["s", "s", "s", "s"]).shows("step 4  at 2:4 ↓");
    let columns: Vec<_> = screen
        .lines()
        .filter_map(|it| Some(it[..it.find(['우', '뻐'])?].width()))
        .collect();
    assert_eq!(columns, [columns[0]; 3], "{screen}");
    assert!(screen.contains("top: 6"), "{screen}");
    let styled = window.tmux(&["capture-pane", "-p", "-e"]);
    assert!(
        styled.contains("117m박밤다우") && styled.contains("220m우"),
        "{styled}"
    );

    window
        .keys(&["Down", "Left", "Left", "b", "c"])
        .shows("stopped by breakpoint 1 (break 3:2)");
    window.keys(&["b", "c"]).shows("ended with status 0");
    window.shows("│6 ");
    window.keys(&["R"]).shows("step 0  at 1:1");
    window.keys(&["q"]).is_restored(0);
}

#[test]
fn every_language_plays() {
    for name in [
        "fib_inf.ahhh",
        "primes.hugo",
        "alphabet.auld",
        "squares.hsam",
    ] {
        let Some(window) = Window::open(
            "playing",
            name,
            &std::fs::read_to_string(example(name)).unwrap(),
        ) else {
            return;
        };
        window
            .keys(&[":", "break 1 if", "Enter"])
            .shows("error: column 11: expected a cell");
        window
            .keys(&["+", "p"])
            .until(|screen| screen.contains("playing 20/s") && !screen.contains("step 0"));
        window
            .keys(&["p", ":", "back 1e9", "Enter"])
            .until(|it| it.contains("this is the start") && it.contains("step 0"));
    }
}

#[test]
fn input_is_typed_or_pasted() {
    let Some(window) = Window::open("input", "a.aheui", "방방방다다망희") else {
        return;
    };
    window.keys(&["c"]).shows("input>");
    window
        .keys(&["1x", "BSpace", "00", "Enter"])
        .shows("at 1:2");
    window.tmux(&["set-buffer", "20\n3\nq"]);
    window.tmux(&["paste-buffer", "-p"]);
    window.shows("│123 ");
    window.keys(&["C-c", "r"]).shows("step 6");
}

#[test]
fn a_run_is_paused_and_a_signal_restores_the_terminal() {
    let Some(window) = Window::open("signals", "a.hugo", "0 1 & 1 & + 1 + 1 $") else {
        return;
    };
    window.keys(&["c"]).shows("running");
    window.keys(&["C-c"]).shows("paused, plays");
    window.keys(&["c"]).shows("running");
    let shell = window.tmux(&["display", "-p", "#{pane_pid}"]);
    assert!(
        command("pkill")
            .args(["-TERM", "-P", shell.trim()])
            .status()
            .unwrap()
            .success()
    );
    window.is_restored(143);
}

#[test]
fn a_large_source_scrolls_at_any_size() {
    let source = "+s-\n".repeat(1 << 20) + &"+-".repeat(1 << 20) + "w";
    let Some(window) = Window::open("scrolling", "a.hsam", &source) else {
        return;
    };
    window
        .keys(&["G", "End", "b"])
        .shows("break 1048577:2097153");
    window.keys(&["c"]).shows("step 5,242,880");
    for (width, height) in [
        ("1", "1"),
        ("9", "5"),
        ("200", "3"),
        ("12", "60"),
        ("50", "20"),
    ] {
        window.tmux(&["resize-window", "-x", width, "-y", height]);
        window.keys(&["r", "s"]);
    }
    window.until(|it| {
        it.contains("+-+-w")
            && it
                .lines()
                .nth(1)
                .is_some_and(|top| top.width() == 50 && top.ends_with('╮'))
    });
    window.keys(&["q"]).is_restored(0);
}
