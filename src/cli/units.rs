//! Sizes, times and counts as people write them.

use std::time::Duration;

const PREFIXES: [char; 4] = ['K', 'M', 'G', 'T'];

/// A whole number of bytes, with an optional binary prefix: `4096`, `64K`, `2GiB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let (digits, unit) = upper.split_at(
        upper
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(upper.len()),
    );
    let power = match unit {
        "" | "B" => Some(0),
        _ => PREFIXES
            .iter()
            .zip(1..)
            .find(|(prefix, _)| matches!(unit.strip_prefix(**prefix), Some("" | "B" | "IB")))
            .map(|it| it.1),
    };
    let size = || {
        digits
            .parse::<u64>()
            .ok()?
            .checked_mul(1024_u64.pow(power?))
    };
    size().ok_or_else(|| "expected a size below 2^64, such as 4096, 64K, 16M or 2G".into())
}

/// A number of seconds, or of another unit: `10`, `2.5s`, `200ms`.
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    const UNITS: [(&str, f64); 8] = [
        ("us", 1e-6),
        ("µs", 1e-6),
        ("ms", 1e-3),
        ("s", 1.0),
        ("min", 60.0),
        ("m", 60.0),
        ("h", 3600.0),
        ("", 1.0),
    ];
    let seconds = UNITS
        .iter()
        .find_map(|(unit, seconds)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * seconds))
        .filter(|&seconds| seconds > 0.0)
        .and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.ok_or_else(|| {
        "expected a positive number of seconds, or a time such as 2s, 200ms or 5m".into()
    })
}

pub fn size(bytes: u64) -> String {
    match bytes
        .checked_ilog(1024)
        .unwrap_or(0)
        .min(PREFIXES.len() as u32)
    {
        0 => format!("{bytes} B"),
        power => {
            format!(
                "{:.1} {}iB",
                bytes as f64 / 1024_f64.powi(power as i32),
                PREFIXES[power as usize - 1]
            )
        }
    }
}

pub fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds @ 0.001.. => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{:.0} µs", seconds * 1e6),
    }
}

/// With commas between the thousands.
pub fn count(count: impl Into<u128>) -> String {
    let digits = count.into().to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

/// A bar that fills so much of `width` columns, padded to them.
pub fn bar(fraction: f64, width: usize) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (fraction.clamp(0.0, 1.0) * (8 * width) as f64).round() as usize;
    format!("{:width$}", "█".repeat(eighths / 8) + EIGHTHS[eighths % 8])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_binary_prefixes() {
        for (text, bytes) in [
            ("0", 0),
            ("4096", 4096),
            ("64K", 65_536),
            ("1mb", 1 << 20),
            ("2GiB", 2 << 30),
            ("7B", 7),
        ] {
            assert_eq!(parse_size(text), Ok(bytes), "{text}");
        }
        for text in ["", "K", "-1", "1.5G", "1Q", "99999999999T", "1 K"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn seconds_are_positive_and_finite() {
        for (text, millis) in [
            ("0.25", 250),
            ("2s", 2000),
            ("200ms", 200),
            ("1.5m", 90_000),
        ] {
            assert_eq!(parse_seconds(text), Ok(Duration::from_millis(millis)));
        }
        assert!(
            ["0", "-1", "inf", "nan", "1e40", "soon", "ms", "0s", "2 s"]
                .iter()
                .all(|text| parse_seconds(text).is_err())
        );
    }

    #[test]
    fn figures_read_easily() {
        assert_eq!(
            [size(0), size(1023), size(3 << 29)],
            ["0 B", "1023 B", "1.5 GiB"]
        );
        assert_eq!([count(0_u8), count(1_234_567_u32)], ["0", "1,234,567"]);
    }
}
