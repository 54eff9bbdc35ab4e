//! LaTeX's math mode, with amsmath.

use super::notation::{Joint, Notation};

/// From α to ω, in the order of Unicode. Omicron has no command.
const GREEK: &str = "\\alpha \\beta \\gamma \\delta \\epsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu \\nu \\xi o \\pi \
                     \\rho \\varsigma \\sigma \\tau \\upsilon \\phi \\chi \\psi \\omega";

pub struct Latex;

impl Notation for Latex {
    fn digits(digits: &str) -> String {
        digits.into()
    }

    /// One letter is a symbol, with any digits after it as its subscript. A longer name is text.
    fn name(name: &str) -> String {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let symbol = match stem.chars().collect::<Vec<_>>()[..] {
            [letter] if letter.is_ascii_alphabetic() => Some(stem),
            [letter @ 'α'..='ω'] => GREEK.split(' ').nth(letter as usize - 'α' as usize),
            _ => None,
        };
        match (symbol, &name[stem.len()..]) {
            (Some(symbol), "") => symbol.into(),
            (Some(symbol), index) => format!("{symbol}_{{{index}}}"),
            (None, _) => format!("\\text{{{}}}", name.replace('_', "\\_")),
        }
    }

    fn dotted(name: &str) -> String {
        format!("\\dot{{{name}}}")
    }

    fn negated(x: &str) -> String {
        format!("-{x}")
    }

    fn joined(left: &str, joint: Joint, right: &str) -> String {
        let sign = match joint {
            Joint::Plus => " + ",
            Joint::Minus => " - ",
            Joint::Beside => " \\, ",
            Joint::Dot => " \\cdot ",
            Joint::Comma => ", ",
        };
        [left, sign, right].concat()
    }

    fn fraction(above: &str, below: &str) -> String {
        format!("\\frac{{{above}}}{{{below}}}")
    }

    fn power(base: &str, exponent: &str) -> String {
        format!("{{{base}}}^{{{exponent}}}")
    }

    fn root(x: &str) -> String {
        format!("\\sqrt{{{x}}}")
    }

    fn fenced(open: char, x: &str, close: char) -> String {
        format!("\\left{open}{x}\\right{close}")
    }

    fn call(function: &str, argument: &str) -> String {
        match function {
            "sign" | "atan2" => format!("\\operatorname{{{function}}}{argument}"),
            "asin" | "acos" | "atan" => format!("\\arc{}{argument}", &function[1..]),
            _ => format!("\\{function}{argument}"),
        }
    }
}
