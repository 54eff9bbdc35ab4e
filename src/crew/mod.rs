//! One run on several cores, with the digits that it has on one.
//!
//! Every member of a crew does the whole run, in a thread or a worker of its own. Where the work falls into tasks, each
//! does some and posts their results to the others. So no data, model or library of terms is ever sent, and no memory is
//! shared. A member that lacks a result for too long computes it itself, so the others may start late, lag or end at any
//! time.

mod mailbox;
#[cfg(not(target_arch = "wasm32"))]
mod threads;

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::Poll;

use rustc_hash::FxHasher;
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::mailbox::{Header, Mailbox, Round};
#[cfg(not(target_arch = "wasm32"))]
pub use self::threads::ThreadPost;

/// A member waits for another's result as long as its own longest task took, within these seconds.
const PATIENCE: [f64; 2] = [0.002, 0.25];

/// How letters pass among the members.
pub trait Post {
    /// To all the others.
    fn send(&self, letter: Vec<u8>);

    /// The next of those that have come.
    fn take(&self) -> Option<Vec<u8>>;

    /// Lets letters come. Unless one is there, it waits for one, but no longer than this.
    fn wait(&self, seconds: f64) -> Pin<Box<dyn Future<Output = ()> + '_>>;
}

/// One member's view of its crew. The default is alone.
#[derive(Clone, Default)]
pub struct Crew(Option<Rc<Member>>);

struct Member {
    rank: usize,
    size: usize,
    post: Box<dyn Post>,
    clock: fn() -> f64,
    mailbox: RefCell<Mailbox>,
}

/// Stands for the numbers that a round's tasks depend on. Only members that agree on it take each other's results.
pub fn fingerprint(numbers: impl IntoIterator<Item = f64>) -> u64 {
    let mut hasher = FxHasher::default();
    numbers.into_iter().for_each(|number| number.to_bits().hash(&mut hasher));
    hasher.finish()
}

impl Crew {
    /// As member `rank` of `size`.
    pub fn new(rank: usize, size: usize, post: impl Post + 'static, clock: fn() -> f64) -> Self {
        let member = Member { rank, size, post: Box::new(post), clock, mailbox: Mailbox::new(size).into() };
        Self((size > 1).then(|| member.into()))
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, |member| member.size)
    }

    /// The results that this member has taken from others.
    pub fn taken(&self) -> u64 {
        self.0.as_ref().map_or(0, |member| member.mailbox.borrow().taken)
    }

    /// Whether this member lags so far that it has had to throw results away. It will not be of use again.
    pub fn is_left_behind(&self) -> bool {
        self.0.as_ref().is_some_and(|member| member.mailbox.borrow().has_overflowed)
    }

    /// The results of the tasks `0..count`, in order. Every member must make the same calls, and a task none. A task may
    /// be dropped while it is pending.
    pub async fn share<T: Serialize + DeserializeOwned>(
        &self,
        count: usize,
        fingerprint: u64,
        mut task: impl AsyncFnMut(usize) -> T,
    ) -> Vec<T> {
        let Some(member) = self.0.as_ref().filter(|_| count > 1) else {
            let mut all = Vec::with_capacity(count);
            for index in 0..count {
                all.push(task(index).await);
            }
            return all;
        };
        let round = member.begin(fingerprint);
        let (mut results, mut longest): (Vec<Option<T>>, f64) = ((0..count).map(|_| None).collect(), 0.0);
        let mut idle_since = (member.clock)();
        loop {
            member.collect();
            for (index, body) in member.mailbox.borrow_mut().results(round) {
                if let Some(slot @ None) = results.get_mut(index) {
                    *slot = postcard::from_bytes(&body).ok();
                }
            }
            let missing: Vec<usize> = (0..count).filter(|&index| results[index].is_none()).collect();
            let Some(&last) = missing.last() else { return results.into_iter().flatten().collect() };
            let started = (member.clock)();
            let patience = if longest > 0.0 { longest.clamp(PATIENCE[0], PATIENCE[1]) } else { PATIENCE[1] };
            let left = idle_since + patience - started;
            let Some(index) = member.choose(&missing).or((left <= 0.0).then_some(last)) else {
                member.post.wait(left).await;
                continue;
            };
            if let Some(result) = member.unless_posted(round, index, task(index)).await {
                member.post(round, Some(index), &result);
                results[index] = Some(result);
            }
            idle_since = (member.clock)();
            longest = longest.max(idle_since - started).max(f64::MIN_POSITIVE);
            member.post.wait(0.0).await;
        }
    }
}

impl Member {
    fn begin(&self, fingerprint: u64) -> Round {
        let round = self.mailbox.borrow_mut().begin(fingerprint);
        self.post(round, None, &());
        round
    }

    /// A task's result, or without a task the news that this member has got to the round.
    fn post(&self, round: Round, task: Option<usize>, result: &impl Serialize) {
        if let Ok(letter) = postcard::to_allocvec(&(Header { from: self.rank, round, task }, result)) {
            self.post.send(letter);
        }
    }

    fn collect(&self) {
        while let Some(letter) = self.post.take() {
            self.mailbox.borrow_mut().add(letter);
        }
    }

    /// Tasks are dealt in turn. A member does its own from the first on, and then those of another from the last, but
    /// leaves the one that their owner is likely to be at.
    fn choose(&self, missing: &[usize]) -> Option<usize> {
        let of = |owner: usize| missing.iter().copied().filter(move |index| index % self.size == owner);
        let spare = |owner: usize| {
            let is_working = self.mailbox.borrow().keeps_up(owner);
            of(owner).skip(usize::from(is_working)).last()
        };
        of(self.rank).next().or_else(|| (1..self.size).find_map(|later| spare((self.rank + later) % self.size)))
    }

    /// Does a task, but drops it if another's result comes first.
    async fn unless_posted<T>(&self, round: Round, index: usize, task: impl Future<Output = T>) -> Option<T> {
        let mut task = pin!(task);
        std::future::poll_fn(|context| {
            self.collect();
            if self.mailbox.borrow().has(round, index) {
                Poll::Ready(None)
            } else {
                task.as_mut().poll(context).map(Some)
            }
        })
        .await
    }
}

#[cfg(test)]
mod tests;
