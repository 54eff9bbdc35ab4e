//! Recursive descent over the usual precedence:
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("+" | "-") signed | atom ["^" signed]
//! atom    = number | name | name "'" | function "(" sum ["," sum] ")" | "(" sum ")"
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use super::program::{FUNCTIONS, Function, Operator, Program, Step};
use super::token::{Mistake, Token, continues_name, starts_name, tokens};

/// The most characters in a formula.
pub const MAX_LENGTH: usize = 4000;
/// The deepest nesting of brackets, signs and powers.
pub const MAX_DEPTH: usize = 48;

type Parsed = Result<(), Mistake>;

/// Reads a formula in these coordinates and parameters.
pub fn parse(text: &str, coordinates: &[String], parameters: &BTreeMap<String, f64>) -> Result<Program, Mistake> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        let message = format!("a formula may have at most {MAX_LENGTH} characters; shorten it");
        return Err(Mistake { span: MAX_LENGTH..MAX_LENGTH + 1, message });
    }
    let mut parser =
        Parser { tokens: tokens(text)?, at: 0, depth: 0, coordinates, parameters, program: Program::default() };
    parser.sum()?;
    match parser.peek() {
        Token::End => Ok(parser.program),
        Token::Sign(')') => Err(parser.mistake("this bracket closes nothing; remove it, or open one before it")),
        _ => Err(parser.missing_operator()),
    }
}

/// Why `name` cannot name a coordinate or a parameter, if it cannot.
pub fn fault_in_name(name: &str) -> Option<&'static str> {
    if !name.starts_with(starts_name) || !name.chars().all(continues_name) || name.len() > 40 {
        Some("a name is a letter followed by letters, digits or _, 40 at most")
    } else if name == "atan2" || FUNCTIONS.iter().any(|(function, _)| *function == name) {
        Some("this is the name of a function; choose another")
    } else {
        None
    }
}

struct Parser<'a> {
    tokens: Vec<(Token, Range<usize>)>,
    at: usize,
    depth: usize,
    coordinates: &'a [String],
    parameters: &'a BTreeMap<String, f64>,
    program: Program,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn take(&mut self, sign: char) -> bool {
        let found = *self.peek() == Token::Sign(sign);
        self.at += usize::from(found);
        found
    }

    fn mistake(&self, message: impl Into<String>) -> Mistake {
        self.mistake_at(self.at, message)
    }

    fn mistake_at(&self, token: usize, message: impl Into<String>) -> Mistake {
        Mistake { span: self.tokens[token].1.clone(), message: message.into() }
    }

    fn missing_operator(&self) -> Mistake {
        self.mistake(match self.peek() {
            Token::Sign(',') => "a comma only separates the arguments of atan2; write decimals with a point",
            _ => "an operator is missing before this; write products with *, as in 2*x",
        })
    }

    /// Emits a step whose text began at the token `first`.
    fn emit(&mut self, step: Step, first: usize) -> Parsed {
        self.program.push(step);
        if self.program.ends_undefined() {
            let span = self.tokens[first].1.start..self.tokens[self.at - 1].1.end;
            return Err(Mistake {
                span,
                message: "this is infinite or undefined; check the parameters' values".into(),
            });
        }
        Ok(())
    }

    /// Operands joined from left to right by either of two operators.
    fn chain(&mut self, operators: [(char, Operator); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let first = self.at;
        operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|&(sign, _)| self.take(sign)) {
            operand(self)?;
            self.emit(Step::Apply(operator), first)?;
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain([('+', Operator::Add), ('-', Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Operator::Multiply), ('/', Operator::Divide)], Self::signed)
    }

    fn signed(&mut self) -> Parsed {
        if self.depth == MAX_DEPTH {
            return Err(self.mistake(format!("a formula may be nested at most {MAX_DEPTH} deep; flatten it")));
        }
        let first = self.at;
        self.depth += 1;
        if self.take('+') {
            self.signed()?;
        } else if self.take('-') {
            self.signed()?;
            self.emit(Step::Call(Function::Negate), first)?;
        } else {
            self.atom()?;
            if self.take('^') {
                self.signed()?;
                self.emit(Step::Apply(Operator::Power), first)?;
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        let first = self.at;
        match self.peek().clone() {
            Token::Number(x) => {
                self.at += 1;
                self.emit(Step::Constant(x), first)
            }
            Token::Name(name, primes) => {
                self.at += 1;
                let step = self.name(&name, primes)?;
                self.emit(step, first)
            }
            Token::Sign('(') => self.brackets(1),
            Token::End if first == 0 => {
                Err(self.mistake("the formula is empty; write a Lagrangian such as x'^2/2 - x^2/2"))
            }
            Token::End => Err(self.mistake_at(first - 1, "the formula ends too early; something must follow this")),
            Token::Sign(sign) => {
                Err(self.mistake(format!("a number, a name or a bracket is missing before \"{sign}\"")))
            }
        }
    }

    /// `count` sums between brackets.
    fn brackets(&mut self, count: usize) -> Parsed {
        let open = self.at;
        if !self.take('(') {
            return Err(self.mistake_at(open - 1, "a function needs brackets right after its name, as in sin(x)^2"));
        }
        for argument in 0..count {
            if argument > 0 && !self.take(',') {
                return Err(self.mistake("atan2 takes two arguments, as in atan2(y, x)"));
            }
            self.sum()?;
        }
        if self.take(')') {
            Ok(())
        } else if *self.peek() == Token::End {
            Err(self.mistake_at(open, "this bracket is never closed; add a \")\""))
        } else {
            Err(self.missing_operator())
        }
    }

    /// The step for the name just read, after the steps of its arguments.
    fn name(&mut self, name: &str, primes: usize) -> Result<Step, Mistake> {
        let token = self.at - 1;
        let coordinate = self.coordinates.iter().position(|coordinate| coordinate == name);
        let constant =
            self.parameters.get(name).copied().or(matches!(name, "pi" | "π").then_some(std::f64::consts::PI));
        let function = FUNCTIONS.iter().find(|(function, _)| *function == name);
        let message = match (coordinate, constant, function, primes) {
            (Some(i), _, _, 0) => return Ok(Step::Position(i)),
            (Some(i), _, _, 1) => return Ok(Step::Velocity(i)),
            (Some(_), ..) => "a Lagrangian depends on positions and velocities only; use one prime".to_owned(),
            (_, Some(value), _, 0) => return Ok(Step::Constant(value)),
            (_, _, Some(&(_, function)), 0) => return self.brackets(1).map(|()| Step::Call(function)),
            (.., 0) if name == "atan2" => return self.brackets(2).map(|()| Step::Apply(Operator::Atan2)),
            (.., 1..) => format!("\"{name}\" is not a coordinate, so it has no velocity; add it to the coordinates"),
            _ if *self.peek() == Token::Sign('(') => {
                let known: Vec<&str> = FUNCTIONS.iter().map(|function| function.0).collect();
                format!("there is no function \"{name}\"; there are {}, atan2", known.join(", "))
            }
            _ if name == "t" => {
                "the Lagrangian cannot depend on the time; if t is a constant, add it to the parameters".into()
            }
            _ if name == "e" => "\"e\" is not a parameter; for the exponential, write exp(x)".into(),
            _ => format!("\"{name}\" is neither a coordinate nor a parameter; add it to one of them"),
        };
        Err(self.mistake_at(token, message))
    }
}

#[cfg(test)]
mod tests {
    use num_dual::Dual2_64;
    use proptest::prelude::*;

    use super::*;

    fn read(text: &str) -> Result<Program, Mistake> {
        parse(text, &["x".into(), "θ".into()], &[("k".into(), 4.0), ("zero".into(), 0.0)].into())
    }

    #[test]
    fn precedence_is_the_usual_one() {
        let (x, theta, v) = (-3.0f64, 0.5f64, 7.0);
        for (text, value) in [
            ("-x^2", -9.0),
            ("-x**2", -9.0),
            ("2^3^2", 512.0),
            ("2^-x", 8.0),
            ("x^k", 81.0),
            ("x^-1*6", -2.0),
            ("1 - 2 - x", 2.0),
            ("12/x/2", -2.0),
            ("1/2*k*x'^2", 98.0),
            ("½·x′² − x³", 51.5),
            ("--x", -3.0),
            ("1e-1*x + .5E1", 4.7),
            ("sin(θ)^2 + cos(θ)^2", 1.0),
            ("atan2(x, θ) + abs(x)^1.5", x.atan2(theta) + 3f64.powf(1.5)),
            ("ln(exp(x)) * cos(pi)", 3.0),
        ] {
            let found = read(text).unwrap().eval(&[x, theta], &[v, 0.0]);
            assert!((found - value).abs() < 1e-12, "{text} = {found}, not {value}");
        }
    }

    #[test]
    fn derivatives_follow() {
        let zero = Dual2_64::from(0.0);
        let at = |text, x: f64| read(text).unwrap().eval(&[Dual2_64::from(x).derivative(), zero], &[zero; 2]);
        let found = at("k*x^3 + sin(2*x)", -0.7);
        assert!((found.v1 - (12.0 * 0.49 + 2.0 * 1.4f64.cos())).abs() < 1e-12);
        assert!((found.v2 - (-24.0 * 0.7 + 4.0 * 1.4f64.sin())).abs() < 1e-12);
        assert_eq!(at("abs(x)^2.5 + x^4", 0.0).v2, 0.0);
    }

    #[test]
    fn mistakes_are_marked_where_they_are() {
        for (text, span, cause) in [
            ("θ + mass*x", 4..8, "neither a coordinate nor a parameter"),
            ("2x", 1..2, "operator is missing"),
            ("(x + 1", 0..1, "never closed"),
            ("x + 1)", 5..6, "closes nothing"),
            ("x +", 2..3, "ends too early"),
            ("x''", 0..3, "one prime"),
            ("k'", 0..2, "not a coordinate"),
            ("sin x", 0..3, "needs brackets"),
            ("alert(1)", 0..5, "no function"),
            ("x + 1/zero", 4..10, "undefined"),
            ("L = x", 2..3, "right-hand side"),
            ("0,5*x", 1..2, "point"),
            ("1e999", 0..5, "finite"),
            ("", 0..0, "empty"),
        ] {
            let mistake = read(text).unwrap_err();
            assert!(mistake.span == span && mistake.message.contains(cause), "{text}: {mistake:?}");
        }
    }

    #[test]
    fn length_and_depth_are_limited() {
        for deep in ["(".repeat(3000), "-".repeat(3000), "x^".repeat(1500), "sin(".repeat(900)] {
            assert!(read(&deep).unwrap_err().message.contains("nested"));
        }
        assert!(read(&"x+".repeat(MAX_LENGTH)).unwrap_err().message.contains("at most 4000"));
        assert_eq!(read(&("x+".repeat(1999) + "x")).unwrap().eval(&[1.0, 0.0], &[0.0; 2]), 2000.0);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn any_text_is_read_or_marked_inside_itself(text in "([-+*/^(),' xθk²0-9.e]|sin|atan2){0,12}") {
            match read(&text) {
                Ok(expression) => _ = expression.eval(&[0.3, 0.4], &[0.5, 0.6]),
                Err(mistake) => prop_assert!(mistake.span.start <= mistake.span.end && mistake.span.end <= text.chars().count()),
            }
        }
    }
}
