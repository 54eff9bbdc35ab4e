//! What can be wrong with a user's input, or with the device that runs it.

/// A failure whose message names the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A field of an experiment or a sweep, named by its dotted path.
    #[error("{path}: {message}")]
    Field {
        /// Such as `rollout.dt`.
        path: String,
        /// What is wrong and what is allowed.
        message: String,
    },
    /// A file or a link that cannot be read.
    #[error("{0}")]
    File(String),
    /// A backend that cannot do the job or has stopped working. The CPU can take over.
    #[error("{0}")]
    Backend(String),
}

/// The result of anything that takes a user's input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error in the field at `path`.
    pub fn field(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Field { path: path.into(), message: message.into() }
    }
}

/// Refuses a value outside `low..=high`, and NaN.
pub fn check_range(path: &str, value: f64, low: f64, high: f64) -> Result<()> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    let [value, low, high] = [value, low, high].map(number);
    Err(Error::field(path, format!("{value} is out of range; give a value from {low} to {high}")))
}

/// A number as a message shows it: with an exponent only where it is very large or very small.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// The same to so many digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    number(to_digits(value, digits))
}

/// The nearest number of so many significant digits.
pub(crate) fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
