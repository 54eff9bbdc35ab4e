//! Letters among threads.

use std::cell::Cell;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use super::post::Post;

type Letter = Arc<Vec<u8>>;

/// One thread's end.
pub struct ThreadPost {
    inbox: Receiver<Letter>,
    /// The one that ended a wait.
    first: Cell<Option<Letter>>,
    others: Vec<Sender<Letter>>,
}

impl ThreadPost {
    /// One for each member.
    pub fn among(members: usize) -> Vec<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) = (0..members).map(|_| channel()).unzip();
        let others = |own: usize| [&senders[..own], &senders[own + 1..]].concat();
        inboxes
            .into_iter()
            .enumerate()
            .map(|(own, inbox)| Self { inbox, first: None.into(), others: others(own) })
            .collect()
    }
}

impl Post for ThreadPost {
    fn send(&self, letter: Vec<u8>) {
        let letter = Arc::new(letter);
        // A member that has ended needs no more.
        self.others.iter().for_each(|other| _ = other.send(letter.clone()));
    }

    fn take(&self) -> Option<Vec<u8>> {
        self.first.take().or_else(|| self.inbox.try_recv().ok()).map(Arc::unwrap_or_clone)
    }

    fn wait(&self, seconds: f64) -> Pin<Box<dyn Future<Output = ()> + '_>> {
        if seconds > 0.0 {
            self.first
                .set(self.first.take().or_else(|| self.inbox.recv_timeout(Duration::from_secs_f64(seconds)).ok()));
        }
        Box::pin(std::future::ready(()))
    }
}
