//! Lets a long computation read from top to bottom, and still stop often. Work is counted, never timed, so no result
//! depends on the machine.

use std::cell::Cell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::crew::Crew;

/// Work in one slice. A unit is about one instruction of a tape.
const SLICE: u64 = 10_000_000;

thread_local! {
    /// Tells the end of a slice from a wait for the crew.
    static HAS_PAUSED: Cell<bool> = const { Cell::new(false) };
}

/// Counts a computation's work.
#[derive(Clone, Default)]
pub struct Slices {
    spent: Rc<Cell<u64>>,
    /// The work that this member has done since its slice began.
    filled: Rc<Cell<u64>>,
    /// Those who do the same computation.
    pub crew: Crew,
}

impl Slices {
    /// Of a computation that a crew shares.
    pub fn among(crew: Crew) -> Self {
        Self { crew, ..Self::default() }
    }

    /// The work so far. It is the same for any crew.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Counts some, and ends the slice if it is full.
    pub async fn spend(&self, work: u64) {
        self.count(work);
        self.filled.update(|filled| filled + work);
        if self.filled.get() >= SLICE {
            self.filled.set(0);
            pause().await;
        }
    }

    /// Counts the work of a task whose result is used.
    pub fn count(&self, work: u64) {
        self.spent.update(|spent| spent + work);
    }

    /// [`Crew::share`] of tasks that count their own work from zero. Each result comes with that, yet to be counted.
    pub async fn share<T: Serialize + DeserializeOwned>(
        &self,
        count: usize,
        fingerprint: u64,
        mut task: impl AsyncFnMut(usize, &Self) -> T,
    ) -> Vec<(T, u64)> {
        // A single task is done by every member, so they can share its own work.
        let crew = if count == 1 { self.crew.clone() } else { Crew::default() };
        let counted = async |index| {
            let own = Self { spent: Rc::default(), filled: self.filled.clone(), crew: crew.clone() };
            (task(index, &own).await, own.spent())
        };
        self.crew.share(count, fingerprint, counted).await
    }
}

/// Ends the slice.
pub async fn pause() {
    let mut is_due = true;
    std::future::poll_fn(|_| {
        HAS_PAUSED.set(is_due);
        if std::mem::take(&mut is_due) { Poll::Pending } else { Poll::Ready(()) }
    })
    .await;
}

/// A computation that counts its work in [`Slices`].
pub struct Sliced<T>(Pin<Box<dyn Future<Output = T>>>);

impl<T> Sliced<T> {
    /// Does nothing yet.
    pub fn new(computation: impl Future<Output = T> + 'static) -> Self {
        Self(Box::pin(computation))
    }

    /// One slice. The last one gives the result.
    pub async fn advance(&mut self) -> Option<T> {
        std::future::poll_fn(|context| match self.0.as_mut().poll(context) {
            Poll::Ready(result) => Poll::Ready(Some(result)),
            Poll::Pending if HAS_PAUSED.take() => Poll::Ready(None),
            Poll::Pending => Poll::Pending,
        })
        .await
    }
}
