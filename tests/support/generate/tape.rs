//! Brainfuck as postfix text for [`assemble`](super::grid::assemble), with a tape of two stacks in
//! many spellings.

/// The stacks that hold the cells to the left and to the right, and a third.
pub const LEFT: u32 = 4;
pub const RIGHT: u32 = 5;
pub const THIRD: u32 = 0;

/// How the tape comes to have cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    /// So many are there from the start.
    Never(u32),
    /// A cell of -1 marks the end.
    AtMarker,
    ByUnderflow,
}

/// How a cell stays from 0 to 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Never,
    ByRemainder,
    ByBranch,
    /// By a comparison whose result is multiplied.
    ByProduct,
}

#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// The stack that has the present cell on top.
    pub holder: u32,
    pub growth: Growth,
    pub wrap: Wrap,
    /// Each cell has a second value beside it. Only for a holder on the left.
    pub has_tags: bool,
}

impl Spelling {
    /// Makes the tape, and selects the holder.
    pub fn start(self) -> String {
        let cell = self.cell();
        let rest = match self.growth {
            Growth::Never(cells) => {
                format!("{cells} do @{RIGHT} {cell}@{THIRD} 1 - dup while pop ")
            }
            Growth::AtMarker => format!("@{RIGHT} 0 1 - "),
            Growth::ByUnderflow => String::new(),
        };
        format!(
            "{rest}@{} {}",
            self.holder,
            if self.has_tags { "7 0 " } else { "0 " }
        )
    }

    /// A new cell on the right, where a tag lies on top.
    const fn cell(self) -> &'static str {
        if self.has_tags { "0 7 " } else { "0 " }
    }

    fn right(self) -> String {
        let (holder, cell) = (self.holder, self.cell());
        let grow = match self.growth {
            Growth::Never(_) => String::new(),
            Growth::AtMarker => format!("dup 1 + if else {cell}then "),
            Growth::ByUnderflow => format!("if:dup pop else {cell}then "),
        };
        match holder {
            LEFT => format!(
                "@{RIGHT} {grow}{}@{LEFT} ",
                format!(">{LEFT} ").repeat(self.width())
            ),
            RIGHT => format!(">{LEFT} {grow}"),
            _ => format!(">{LEFT} @{RIGHT} {grow}>{holder} @{holder} "),
        }
    }

    fn left(self) -> String {
        match self.holder {
            LEFT => format!(">{RIGHT} ").repeat(self.width()),
            RIGHT => format!("@{LEFT} >{RIGHT} @{RIGHT} "),
            holder => format!(">{RIGHT} @{LEFT} >{holder} @{holder} "),
        }
    }

    fn width(self) -> usize {
        1 + usize::from(self.has_tags)
    }

    fn add(self, sign: char, count: usize) -> String {
        let wrap = match (self.wrap, sign) {
            (Wrap::Never, _) => "",
            (Wrap::ByRemainder, _) => "256 % ",
            (Wrap::ByBranch, '+') => "dup 256 >= if 256 - else then ",
            (Wrap::ByBranch, _) => "dup 0 >= if else 256 + then ",
            (Wrap::ByProduct, '+') => "dup 256 >= 256 * - ",
            (Wrap::ByProduct, _) => "dup 0 >= 1 - 256 * - ",
        };
        format!("{} {sign} {wrap}", count % 256)
    }

    /// Characters that are no commands are left out.
    pub fn translate(self, brainfuck: &str) -> String {
        let words = |run: &[u8]| match run[0] {
            sign @ (b'+' | b'-') => self.add(sign.into(), run.len()),
            b'>' => self.right(),
            b'<' => self.left(),
            b'[' => "dup if do ".into(),
            b']' => "dup while else then ".into(),
            b'.' => "dup put ".into(),
            _ => String::new(),
        };
        brainfuck
            .as_bytes()
            .chunk_by(|a, b| a == b && b"+-".contains(a))
            .map(words)
            .collect()
    }
}
