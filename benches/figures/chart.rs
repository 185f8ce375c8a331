//! The picture of what each tier earns.

use std::fmt::Write;

/// The colours are legible on both white and black, since the picture has no background.
pub fn draw(names: &[&str], times: &[Vec<f64>]) -> String {
    const SERIES: [(&str, &str); 2] = [("--tier baseline", "#2a9d8f"), ("default", "#7c6ce8")];
    let scale = 480.0
        / times
            .iter()
            .flat_map(|it| [it[0] / it[1], it[0] / it[2]])
            .fold(1.0, f64::max);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 680 {}' font-family='sans-serif' font-size='13' fill='#808590'>\n\
         <text x='0' y='16' font-weight='bold'>Speed-up over --no-jit, compiling included</text>\n",
        44 + 44 * times.len()
    );
    for ((name, colour), x) in SERIES.into_iter().zip([440, 570]) {
        let _ = writeln!(
            svg,
            "<rect x='{x}' y='6' width='11' height='11' fill='{colour}'/><text x='{}' y='16'>{name}</text>",
            x + 16
        );
    }
    for ((workload, times), top) in names.iter().zip(times).zip((40..).step_by(44)) {
        let _ = writeln!(
            svg,
            "<text x='120' y='{}' text-anchor='end'>{workload}</text>",
            top + 21
        );
        for (((_, colour), seconds), y) in SERIES.into_iter().zip(&times[1..]).zip([top, top + 17])
        {
            let (speed_up, width) = (times[0] / seconds, scale * times[0] / seconds);
            let _ = writeln!(
                svg,
                "<rect x='130' y='{y}' width='{width:.0}' height='15' rx='2' fill='{colour}'/><text x='{:.0}' y='{}'>{speed_up:.1}×</text>",
                136.0 + width,
                y + 12
            );
        }
    }
    svg + "</svg>\n"
}
