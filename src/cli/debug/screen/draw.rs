//! Lays out the screen, and draws its small parts.

use esojit::printable;
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::app::{Activity, App, Asking};
use super::keys::KEYS;
use super::source;
use super::style::{BAR, BOLD, DIM, STYLES};
use crate::cli::debug::feed::Feed;
use crate::cli::units;

/// On a narrower screen the panes stand one above another.
const WIDE: u16 = 70;
/// So many bytes of the input to come are fetched.
const INPUT_SHOWN: usize = 1 << 10;

/// The lines of `text` that a terminal of this width would make.
fn wrapped(text: &str, width: u16) -> Vec<String> {
    let mut lines = Vec::new();
    for line in text.split('\n') {
        let (mut row, mut used) = (String::new(), 0);
        for c in printable(line.trim_end_matches('\r')).chars() {
            let more = c.width().unwrap_or(0);
            if used + more > width.into() {
                lines.push(std::mem::take(&mut row));
                used = 0;
            }
            row.push(c);
            used += more;
        }
        lines.push(row);
    }
    lines
}

/// Draws a frame, and returns its inside.
fn pane(frame: &mut Frame, area: Rect, title: &str) -> Rect {
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(DIM);
    let block = block.title(Span::styled(format!(" {title} "), BOLD.not_dim()));
    frame.render_widget(&block, area);
    block.inner(area)
}

fn header(app: &App, frame: &mut Frame, area: Rect) {
    let speed = units::count(app.speed);
    let doing = match (app.activity, app.playing, app.driver.debugger.status()) {
        (Activity::Waiting, ..) => "waiting for input".into(),
        (_, Some(_), _) => format!("playing {speed}/s"),
        (Activity::Moving, ..) => "running; Ctrl-C pauses".into(),
        (_, _, Some(status)) => format!("status {status}"),
        _ => format!("paused, plays {speed}/s"),
    };
    let (line, column) = app.state.position;
    let arrow = app
        .state
        .direction
        .map_or(String::new(), |_| format!(" {}", source::arrow(&app.state)));
    let text = format!(
        " step {}  at {line}:{column}{arrow}  {doing}",
        units::count(app.state.steps)
    );
    frame.render_widget(Line::styled(text, BAR), area);
}

fn streams(app: &mut App, frame: &mut Frame, [output, input]: [Rect; 2]) {
    let (written, recent) = app.driver.debugger.output();
    let area = pane(frame, output, &format!("Output, {}", units::size(written)));
    let text = String::from_utf8_lossy(&recent);
    let lines = wrapped(text.strip_suffix('\n').unwrap_or(&text), area.width);
    let hidden = lines.len().saturating_sub(area.height.into());
    frame.render_widget(Text::from_iter(lines.into_iter().skip(hidden)), area);

    let (taken, coming) = app.driver.debugger.input(INPUT_SHOWN);
    let area = pane(
        frame,
        input,
        &format!("Input, {} read", units::size(taken as u64)),
    );
    let mut text = Text::from_iter(wrapped(&String::from_utf8_lossy(&coming), area.width));
    text.push_span(Span::styled(
        match app.driver.feed {
            Feed::Ended => "(end)",
            Feed::Asked if coming.is_empty() => "i types some",
            _ => "",
        },
        DIM,
    ));
    frame.render_widget(text, area);
}

/// The prompt, or else the message.
fn foot(app: &App, frame: &mut Frame, area: Rect) {
    let Some(prompt) = &app.prompt else {
        return frame.render_widget(
            match &app.message {
                Ok(text) => Line::from(printable(text)),
                Err(text) => Line::styled(format!("error: {}", printable(text)), STYLES.error),
            },
            area,
        );
    };
    let lead = if prompt.asking == Asking::Command {
        ":"
    } else {
        "input> "
    };
    let chars: Vec<_> = printable(prompt.line.value()).chars().collect();
    let (before, after) = chars.split_at(prompt.line.cursor());
    let before = wrapped(
        &String::from_iter(before),
        area.width.saturating_sub(lead.len() as u16 + 1),
    )
    .pop()
    .unwrap_or_default();
    frame.set_cursor_position((area.x + (lead.len() + before.width()) as u16, area.y));
    frame.render_widget(
        Line::from(vec![
            Span::styled(lead, BOLD),
            before.into(),
            String::from_iter(after).into(),
        ]),
        area,
    );
}

fn keys(app: &App, frame: &mut Frame, area: Rect) {
    let keys = match app.prompt.as_ref().map(|it| it.asking) {
        Some(Asking::Command) => vec![
            ["Enter", "run"],
            ["↑", "earlier"],
            ["Esc", "cancel"],
            ["help", "lists the commands"],
        ],
        Some(_) => vec![
            ["Enter", "give a line"],
            ["Ctrl-D", "end the input"],
            ["Esc", "pause"],
        ],
        None if app.sheet.is_some() => vec![["↑ ↓", "scroll"], ["Enter", "close"]],
        None => KEYS.iter().map(|it| [it[0], it[1]]).collect(),
    };
    let mut line = Line::default();
    for [key, word] in keys {
        if line.width() + key.width() + word.len() >= area.width.into() {
            break;
        }
        line.extend([
            Span::styled(key, STYLES.name.patch(BOLD)),
            format!(" {word}  ").into(),
        ]);
    }
    frame.render_widget(line, area);
}

pub fn all(app: &mut App, frame: &mut Frame) {
    let [top, body, message, bottom] =
        Layout::vertical([Length(1), Fill(1), Length(1), Length(1)]).areas(frame.area());
    header(app, frame, top);
    foot(app, frame, message);
    keys(app, frame, bottom);
    if let Some(sheet) = &mut app.sheet {
        let lines = wrapped(sheet.text.trim_end(), body.width);
        sheet.top = sheet
            .top
            .min(lines.len().saturating_sub(body.height.into()));
        return frame.render_widget(
            Text::from_iter(lines.into_iter().skip(sheet.top).take(body.height.into())),
            body,
        );
    }
    let [upper, lower] =
        Layout::vertical([Fill(1), Length((body.height / 4).clamp(3, 12))]).areas(body);
    let side = Layout::horizontal([Fill(1), Length((body.width * 3 / 8).min(64))]);
    let [source, state] = if body.width < WIDE {
        Layout::vertical([Fill(3), Fill(2)]).areas(upper)
    } else {
        side.areas(upper)
    };
    streams(app, frame, side.areas(lower));

    let debugger = &mut app.driver.debugger;
    let area = pane(
        frame,
        source,
        &format!("{}, {}", app.driver.name, debugger.program().language()),
    );
    app.source
        .draw(debugger, &app.state, area, frame.buffer_mut());
    let area = pane(frame, state, "State");
    frame.render_widget(
        Text::from(
            app.shelves
                .lines(debugger, area.width.into(), area.height.into()),
        ),
        area,
    );
}
