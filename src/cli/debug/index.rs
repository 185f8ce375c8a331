//! Finds a line and column in a text of any size, in little time and memory.

/// There is a mark about once in so many bytes.
const SPACING: usize = 1 << 10;

pub struct Index {
    /// Lines and columns, each with its offset.
    marks: Vec<((usize, usize), usize)>,
    pub lines: usize,
}

/// Each character of `text` from `mark` on, as a mark.
fn walk(
    text: &str,
    mark: ((usize, usize), usize),
) -> impl Iterator<Item = ((usize, usize), usize)> {
    text[mark.1..]
        .char_indices()
        .scan(mark.0, move |at, (offset, c)| {
            let next = if c == '\n' {
                (at.0 + 1, 1)
            } else {
                (at.0, at.1 + 1)
            };
            Some((std::mem::replace(at, next), mark.1 + offset))
        })
}

impl Index {
    pub fn of(text: &str) -> Self {
        let mut marks = vec![((1, 1), 0)];
        loop {
            let ((line, column), start) = marks[marks.len() - 1];
            let end = text.ceil_char_boundary(start + SPACING);
            let piece = &text[start..end];
            let breaks = memchr::memchr_iter(b'\n', piece.as_bytes()).count();
            let (column, rest) = piece
                .rsplit_once('\n')
                .map_or((column, piece), |it| (1, it.1));
            if end == text.len() {
                return Self {
                    marks,
                    lines: line + breaks - usize::from(text.ends_with('\n')),
                };
            }
            marks.push(((line + breaks, column + rest.chars().count()), end));
        }
    }

    /// The first character at or after a position.
    fn find(&self, text: &str, position: (usize, usize)) -> Option<((usize, usize), usize)> {
        let mark = self.marks[self
            .marks
            .partition_point(|it| it.0 <= position)
            .saturating_sub(1)];
        walk(text, mark).find(|it| it.0 >= position)
    }

    /// The characters of a line, from a column on.
    pub fn chars<'a>(
        &self,
        text: &'a str,
        line: usize,
        column: usize,
    ) -> impl Iterator<Item = char> + use<'a> {
        let found = self.find(text, (line, column)).filter(|it| it.0.0 == line);
        text[found.map_or(text.len(), |it| it.1)..]
            .chars()
            .take_while(|&c| c != '\n')
    }

    /// How many characters a line has.
    pub fn width(&self, text: &str, line: usize) -> usize {
        let mark = self.marks[self
            .marks
            .partition_point(|it| it.0.0 <= line)
            .saturating_sub(1)];
        let is_there =
            |it: &((usize, usize), usize)| it.0.0 == line && !text[it.1..].starts_with('\n');
        let before = if mark.0.0 == line { mark.0.1 - 1 } else { 0 };
        before
            + walk(text, mark)
                .take_while(|it| it.0.0 <= line)
                .filter(is_there)
                .count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_walk_from_the_start_would() {
        let text: String = (0..60)
            .map(|it| "a방".repeat(it * it % 700) + "\n")
            .collect::<String>()
            + "end";
        let index = Index::of(&text);
        assert_eq!(index.lines, 61);
        for (line, number) in text.lines().chain([""]).zip(1..) {
            assert_eq!(index.width(&text, number), line.chars().count());
            for column in [1, 2, 500, 1399, 5000] {
                assert!(
                    index
                        .chars(&text, number, column)
                        .eq(line.chars().skip(column - 1))
                );
            }
        }
    }
}
