//! One run on several cores, with the digits that it has on one.
//!
//! Every member of a crew does the whole run, in a thread or a worker of its own. Where the work falls into tasks, each
//! does some and posts their results to the others. So no data, model or library of terms is ever sent, and no memory is
//! shared. A member that lacks a result for too long computes it itself, so the others may start late, lag or end at any
//! time.

mod mailbox;
mod member;
mod post;
#[cfg(not(target_arch = "wasm32"))]
mod threads;

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHasher;
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::member::Member;
pub use self::post::Post;
#[cfg(not(target_arch = "wasm32"))]
pub use self::threads::ThreadPost;

/// One member's view of its crew. The default is alone.
#[derive(Clone, Default)]
pub struct Crew(Option<Rc<Member>>);

/// Stands for the numbers that a round's tasks depend on. Only members that agree on it take each other's results.
pub fn fingerprint(numbers: impl IntoIterator<Item = f64>) -> u64 {
    let mut hasher = FxHasher::default();
    numbers.into_iter().for_each(|number| number.to_bits().hash(&mut hasher));
    hasher.finish()
}

impl Crew {
    /// As member `rank` of `size`.
    pub fn new(rank: usize, size: usize, post: impl Post + 'static, clock: fn() -> f64) -> Self {
        Self((size > 1).then(|| Member::new(rank, size, Box::new(post), clock).into()))
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, |member| member.size)
    }

    /// Its place among them, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |member| member.rank)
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
        member.share(count, fingerprint, task).await
    }
}

#[cfg(test)]
mod tests;
