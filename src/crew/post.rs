//! What carries a crew's letters: threads' channels, or workers' ports.

use std::pin::Pin;

/// How letters pass among the members.
pub trait Post {
    /// To all the others.
    fn send(&self, letter: Vec<u8>);

    /// The next of those that have come.
    fn take(&self) -> Option<Vec<u8>>;

    /// Lets letters come. Unless one is there, it waits for one, but no longer than this.
    fn wait(&self, seconds: f64) -> Pin<Box<dyn Future<Output = ()> + '_>>;
}
