//! Which separator and decimal mark a file uses, and which of its lines are data.

use super::cell::{self, Cell};
use super::text::Line;
use crate::statistics::median;

/// In order of preference. A space stands for any run of white space.
pub const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];

/// How a file writes its rows.
#[derive(Clone, Debug)]
pub struct Dialect {
    /// One of `SEPARATORS`.
    pub separator: char,
    /// Each column's decimal mark. A spreadsheet changes the mark only in the cells that it took for numbers.
    marks: Vec<char>,
    /// The mark of most numbers.
    pub decimal: char,
    /// Whether no number settles the mark, and some depend on it, as `1,234` does.
    pub ambiguous: bool,
    /// Cells in a typical row.
    pub width: usize,
    /// Cells of words in a typical row.
    words: usize,
}

/// The kinds of cell in one line.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Cells with a number.
    pub numbers: usize,
    /// Cells with words.
    pub words: usize,
    /// All cells.
    pub cells: usize,
}

impl Tally {
    /// Counts cells.
    pub fn of(cells: impl Iterator<Item = Cell>) -> Self {
        cells.fold(Self::default(), |tally, cell| Self {
            numbers: tally.numbers + usize::from(matches!(cell, Cell::Number(_))),
            words: tally.words + usize::from(cell == Cell::Words),
            cells: tally.cells + 1,
        })
    }
}

impl Dialect {
    /// The dialect that finds the most numbers, and the fewest words among them, in a sample of lines.
    pub fn sniff(sample: &[Line]) -> Option<Self> {
        let trials = SEPARATORS.into_iter().rev().map(|separator| Self::trial(sample, separator));
        trials.max_by_key(|trial| trial.0).filter(|trial| trial.0 > 0).map(|trial| trial.1)
    }

    /// The dialect with this separator, and its score.
    fn trial(sample: &[Line], separator: char) -> (usize, Self) {
        // Numbers that only a point can explain vote +1, and those that only a comma can −1.
        let (mut votes, mut open): (Vec<i32>, bool) = (Vec::new(), false);
        for (column, text) in sample.iter().flat_map(|line| split(line.text, separator).enumerate()) {
            votes.resize(votes.len().max(column + 1), 0);
            match (cell::parse(text, '.'), cell::parse(text, ',')) {
                (Cell::Number(a), Cell::Number(b)) => open |= a != b,
                (Cell::Number(_), _) => votes[column] += 1,
                (_, Cell::Number(_)) => votes[column] -= 1,
                _ => {}
            }
        }
        let mark = |votes: i32, otherwise| [',', otherwise, '.'][(1 + votes.signum()) as usize];
        let decimal = mark(votes.iter().sum(), if separator == ';' { ',' } else { '.' });
        let marks = votes.iter().map(|&votes| mark(votes, decimal)).collect();
        let ambiguous = open && separator != ',' && votes.iter().all(|&votes| votes == 0);
        let dialect = Self { separator, marks, decimal, ambiguous, width: 0, words: 0 };

        let tallies = sample.iter().map(|line| dialect.tally(line.text));
        let tallies: Vec<Tally> = tallies.filter(|tally| tally.numbers > 0).collect();
        let score = tallies.iter().map(|tally| (2 * tally.numbers).saturating_sub(tally.words)).sum();
        let typical = |count: fn(&Tally) -> usize| median(tallies.iter().map(|tally| count(tally) as f64)) as usize;
        let (width, words) = (typical(|tally| tally.cells), typical(|tally| tally.words));
        let torn = separator == ',' && 2 * sample.iter().filter(|line| is_torn(line.text)).count() > tallies.len();
        (if torn { 0 } else { score }, Self { width, words, ..dialect })
    }

    /// Each cell of a line, as text and as read.
    pub fn cells<'a>(&self, line: &'a str) -> impl Iterator<Item = (&'a str, Cell)> {
        split(line, self.separator).enumerate().map(|(column, text)| {
            let mark = self.marks.get(column).copied().unwrap_or(self.decimal);
            match cell::parse(text, mark) {
                Cell::Words => (text, cell::parse(text, if mark == '.' { ',' } else { '.' })),
                cell => (text, cell),
            }
        })
    }

    /// The kinds of cell in a line.
    pub fn tally(&self, line: &str) -> Tally {
        Tally::of(self.cells(line).map(|cell| cell.1))
    }

    /// Whether a line is a row of the table, not a title or a note. A row may have one spoilt cell.
    pub fn is_row(&self, tally: Tally) -> bool {
        let spoilt = usize::from(tally.numbers > tally.words);
        tally.numbers > 0 && tally.words <= self.words + spoilt
    }

    /// Such as "semicolons, decimal comma".
    pub fn describe(&self) -> String {
        let separator = match self.separator {
            '\t' => "tabs",
            ';' => "semicolons",
            ',' => "commas",
            '|' => "bars",
            _ => "spaces",
        };
        format!("Separated by {separator}, with a decimal {}", if self.decimal == ',' { "comma" } else { "point" })
    }
}

/// Whether splitting at commas leaves a cell such as `05;1` or `05 1`: the halves of two numbers.
fn is_torn(line: &str) -> bool {
    split(line, ',').any(|text| {
        let halves = text.split_once([';', '\t', ' ']);
        halves.is_some_and(|(a, b)| a.parse::<f64>().is_ok() && b.trim().parse::<i64>().is_ok())
    })
}

/// Whether a line begins with a comment mark. A spreadsheet's `#N/A` is none.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let error = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!"].iter().any(|error| line.starts_with(error));
    line.starts_with(['#', '%', '!', '`']) && !error || line.starts_with("//")
}

/// The trimmed cells of a line, without their quotes. Lines are split one by one, not by a CSV reader, so that
/// runs of spaces can separate cells and a stray quote in a title cannot swallow the rows below it.
pub fn split(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let spaces = separator == ' ';
    let separates = move |byte: u8| char::from(byte) == separator || spaces && byte == b'\t';
    let mut rest = Some(if spaces { line.trim() } else { line });
    std::iter::from_fn(move || {
        let text = if spaces { rest?.trim_start() } else { rest?.trim_start_matches(' ') };
        let mut quoted = false;
        let end = text.bytes().position(|byte| {
            quoted ^= byte == b'"' && text.starts_with('"');
            !quoted && separates(byte)
        });
        rest = end.map(|end| &text[end + 1..]);
        let cell = text[..end.unwrap_or(text.len())].trim();
        Some(cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map_or(cell, str::trim))
    })
}
