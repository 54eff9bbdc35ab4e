//! LaTeX's math mode, with amsmath.

use super::notation::{GREEK, Joint, Notation, symbol};

pub struct Latex;

impl Notation for Latex {
    fn digits(digits: &str) -> String {
        digits.into()
    }

    /// One letter is a symbol, with any digits after it as its subscript. A longer name is text.
    fn name(name: &str) -> String {
        let Some((letter, index)) = symbol(name) else { return format!("\\text{{{}}}", name.replace('_', "\\_")) };
        let written = match GREEK.split(' ').zip('α'..='ω').find(|pair| pair.1 == letter) {
            // Omicron has no command.
            Some(("o", _)) => "o".into(),
            Some((word, _)) => format!("\\{word}"),
            None => letter.to_string(),
        };
        if index.is_empty() { written } else { format!("{written}_{{{index}}}") }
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

/// A name on its own.
pub fn latex_name(name: &str) -> String {
    Latex::name(name)
}
