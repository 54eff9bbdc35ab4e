//! Lets a long computation read from top to bottom, and still stop often. Work is counted, never timed, so no result
//! depends on the machine.

use std::cell::Cell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// Work in one slice. A unit is about one instruction of a tape.
const SLICE: u64 = 10_000_000;

/// Counts a computation's work.
#[derive(Clone, Default)]
pub struct Slices(Rc<Cell<u64>>);

impl Slices {
    /// The work so far.
    pub fn spent(&self) -> u64 {
        self.0.get()
    }

    /// Counts some, and ends the slice if it is full.
    pub async fn spend(&self, work: u64) {
        let before = self.0.replace(self.0.get() + work);
        if before / SLICE != self.0.get() / SLICE {
            pause().await;
        }
    }
}

/// Ends the slice.
pub async fn pause() {
    let mut is_due = true;
    std::future::poll_fn(|_| if std::mem::take(&mut is_due) { Poll::Pending } else { Poll::Ready(()) }).await;
}

/// A computation that waits for nothing but its own [`Slices`].
pub struct Sliced<T>(Pin<Box<dyn Future<Output = T>>>);

impl<T> Sliced<T> {
    /// Does nothing yet.
    pub fn new(computation: impl Future<Output = T> + 'static) -> Self {
        Self(Box::pin(computation))
    }

    /// One slice. The last one gives the result.
    pub fn advance(&mut self) -> Option<T> {
        match self.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }
}
