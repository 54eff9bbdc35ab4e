//! Text with subscripts and superscripts, measured without a browser so that canvas and SVG agree.

/// Fonts that share the widths below.
pub const FAMILY: &str = "Helvetica, Arial, Liberation Sans, sans-serif";

/// Advance widths of the printable ASCII characters, in hundredths of the font's size.
const WIDTHS: [u8; 95] = [
    28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58,
    58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67,
    67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56,
    50, 72, 50, 50, 50, 33, 26, 33, 58,
];

/// A stretch of text on one baseline. Lengths are shares of the font's size.
#[derive(Debug, PartialEq)]
pub struct Run<'a> {
    pub text: &'a str,
    pub size: f64,
    /// Downwards.
    pub shift: f64,
}

impl Run<'_> {
    pub fn width(&self) -> f64 {
        self.size * plain_width(self.text)
    }
}

pub fn plain_width(text: &str) -> f64 {
    let advance = |character: char| match character {
        ' '..='~' => WIDTHS[character as usize - 32],
        '\u{300}'..='\u{36f}' => 0,
        '·' => 30,
        '\u{2e80}'.. => 100,
        _ => 57,
    };
    text.chars().map(|character| f64::from(advance(character))).sum::<f64>() / 100.0
}

/// Splits at each `_{…}` and `^{…}`.
pub fn runs(mut text: &str) -> Vec<Run<'_>> {
    let mut runs = Vec::new();
    while let Some(open) = text.as_bytes().windows(2).position(|pair| pair == b"_{" || pair == b"^{") {
        let Some(length) = text[open..].find('}') else { break };
        let shift = if text.as_bytes()[open] == b'_' { 0.24 } else { -0.36 };
        runs.push(Run { text: &text[..open], size: 1.0, shift: 0.0 });
        runs.push(Run { text: &text[open + 2..open + length], size: 0.76, shift });
        text = &text[open + length + 1..];
    }
    runs.push(Run { text, size: 1.0, shift: 0.0 });
    runs
}

/// In pixels.
pub fn width(text: &str, size: f64) -> f64 {
    size * runs(text).iter().map(Run::width).sum::<f64>()
}

/// Breaks at spaces into lines no wider than `room`.
pub fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if width(line, size) + width(word, size) + 0.28 * size <= room => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Cuts text that is wider than `room`, and marks the cut.
pub fn shorten(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.to_owned();
    }
    let mut kept = String::new();
    for character in text.chars() {
        if width(&kept, size) + 1.6 * size > room {
            break;
        }
        kept.push(character);
    }
    kept + "…"
}

/// A value to `digits` significant digits, with a power of ten where it is very large or very small.
pub fn number(value: f64, digits: i32) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let rounded = format!("{value:.*e}", (digits - 1).max(0) as usize);
    let Some((mantissa, exponent)) = rounded.split_once('e') else { return rounded };
    let power: i32 = exponent.parse().unwrap_or(0);
    let trim = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    let text = if (-3..6).contains(&power) {
        trim(&format!("{value:.*}", (digits - 1 - power).max(0) as usize))
    } else {
        format!("{}×10^{{{exponent}}}", trim(mantissa))
    };
    text.replace('-', "−")
}
