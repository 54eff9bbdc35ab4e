//! MathML Core, which browsers typeset without a library.

use super::notation::{Joint, Notation, symbol};
use super::token::continues_name;

pub struct MathMl;

impl Notation for MathMl {
    fn digits(digits: &str) -> String {
        format!("<mn>{digits}</mn>")
    }

    /// Only letters, digits and `_` are kept, so nothing in it is markup.
    fn name(name: &str) -> String {
        let name = &name.replace(|c| !continues_name(c), "");
        match symbol(name) {
            Some((letter, index)) if index.is_empty() => format!("<mi>{letter}</mi>"),
            Some((letter, index)) => format!("<msub><mi>{letter}</mi><mn>{index}</mn></msub>"),
            None => format!("<mi>{name}</mi>"),
        }
    }

    fn dotted(name: &str) -> String {
        // The dot stands over the letter, not over its subscript.
        name.replacen("<mi>", "<mover accent=\"true\"><mi>", 1).replacen("</mi>", "</mi><mo>˙</mo></mover>", 1)
    }

    fn negated(x: &str) -> String {
        format!("<mrow><mo>−</mo>{x}</mrow>")
    }

    fn joined(left: &str, joint: Joint, right: &str) -> String {
        let sign = match joint {
            Joint::Plus => "<mo>+</mo>",
            Joint::Minus => "<mo>−</mo>",
            Joint::Beside => "<mo lspace=\"0\" rspace=\"0.17em\">\u{2062}</mo>",
            Joint::Dot => "<mo>⋅</mo>",
            Joint::Comma => "<mo>,</mo>",
        };
        format!("<mrow>{left}{sign}{right}</mrow>")
    }

    fn fraction(above: &str, below: &str) -> String {
        format!("<mfrac>{above}{below}</mfrac>")
    }

    fn power(base: &str, exponent: &str) -> String {
        match base.strip_prefix("<msub>").and_then(|rest| rest.strip_suffix("</msub>")) {
            Some(indexed) => format!("<msubsup>{indexed}{exponent}</msubsup>"),
            None => format!("<msup>{base}{exponent}</msup>"),
        }
    }

    fn root(x: &str) -> String {
        format!("<msqrt>{x}</msqrt>")
    }

    fn fenced(open: char, x: &str, close: char) -> String {
        format!("<mrow><mo>{open}</mo>{x}<mo>{close}</mo></mrow>")
    }

    fn call(function: &str, argument: &str) -> String {
        format!("<mrow><mi mathvariant=\"normal\">{function}</mi><mo>\u{2061}</mo>{argument}</mrow>")
    }
}

/// A name on its own.
pub fn mathml_name(name: &str) -> String {
    MathMl::name(name)
}
