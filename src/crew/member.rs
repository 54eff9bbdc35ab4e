//! Which of a round's tasks a member does, and when it posts their results.

use std::cell::{Cell, RefCell};
use std::pin::pin;
use std::task::Poll;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::mailbox::{Header, Mailbox, Round};
use super::post::Post;

/// A letter costs a tenth of a millisecond in a browser, so results are gathered for up to this many seconds.
const GATHERING: f64 = 0.005;
/// Tasks that take this long on average are worth taking over from a member that has several left.
const LONG: f64 = 0.004;
/// A member waits for another's results as long as its own longest task took, within these seconds.
const PATIENCE: [f64; 2] = [2.0 * GATHERING, 0.25];

pub struct Member {
    pub rank: usize,
    pub size: usize,
    post: Box<dyn Post>,
    clock: fn() -> f64,
    pub mailbox: RefCell<Mailbox>,
    /// The number of the last round in which it sent a letter.
    spoke: Cell<Option<u64>>,
}

/// What a member has done in one round.
#[derive(Default)]
struct Shift {
    /// The tasks whose results have yet to be posted, those results, and the seconds that they took.
    tasks: Vec<usize>,
    results: Vec<u8>,
    gathered: f64,
    /// Of all its tasks.
    count: u32,
    seconds: f64,
    longest: f64,
    /// Since it has had nothing of its own to do.
    idle_since: Option<f64>,
}

impl Member {
    pub fn new(rank: usize, size: usize, post: Box<dyn Post>, clock: fn() -> f64) -> Self {
        Self { rank, size, post, clock, mailbox: Mailbox::new(size).into(), spoke: None.into() }
    }

    pub async fn share<T: Serialize + DeserializeOwned>(
        &self,
        count: usize,
        fingerprint: u64,
        mut task: impl AsyncFnMut(usize) -> T,
    ) -> Vec<T> {
        let (round, mut shift) = (self.begin(fingerprint ^ count as u64), Shift::default());
        let mut results: Vec<Option<T>> = (0..count).map(|_| None).collect();
        loop {
            self.collect();
            for (tasks, bytes) in self.mailbox.borrow_mut().results(round) {
                let mut rest = &bytes[..];
                for index in tasks {
                    let Ok((result, later)) = postcard::take_from_bytes(rest) else { break };
                    (results[index], rest) = (Some(result), later);
                }
            }
            let missing: Vec<usize> = (0..count).filter(|&index| results[index].is_none()).collect();
            if missing.is_empty() {
                self.flush(round, &mut shift);
                return results.into_iter().flatten().collect();
            }
            let Some(index) = self.choose(round, &missing, &mut shift).await else { continue };
            let started = (self.clock)();
            if let Some(result) = self.unless_posted(round, index, task(index)).await {
                shift.add(index, &result, (self.clock)() - started);
                results[index] = Some(result);
            }
        }
    }

    /// The others take a member for absent unless they have heard from it in this round or the last.
    fn begin(&self, fingerprint: u64) -> Round {
        let round = self.mailbox.borrow_mut().begin(fingerprint);
        if self.spoke.get().is_none_or(|last| last + 1 < round.0) {
            self.send(round, Vec::new(), &[]);
        }
        round
    }

    fn send(&self, round: Round, tasks: Vec<usize>, results: &[u8]) {
        let Ok(mut letter) = postcard::to_allocvec(&Header { from: self.rank, round, tasks }) else { return };
        letter.extend_from_slice(results);
        self.post.send(letter);
        self.spoke.set(Some(round.0));
    }

    /// Posts what it has gathered. False if that is nothing.
    fn flush(&self, round: Round, shift: &mut Shift) -> bool {
        let (tasks, results) = (std::mem::take(&mut shift.tasks), std::mem::take(&mut shift.results));
        shift.gathered = 0.0;
        let has_news = !tasks.is_empty();
        if has_news {
            self.send(round, tasks, &results);
        }
        has_news
    }

    fn collect(&self) {
        while let Some(letter) = self.post.take() {
            self.mailbox.borrow_mut().add(letter);
        }
    }

    /// The task to do next, or none after letters have been let in.
    ///
    /// Tasks are dealt in turn. A member does its own from the first on. Then it does those of others from the last: of
    /// one that is absent, of one that has several long ones left, and in the end of any.
    async fn choose(&self, round: Round, missing: &[usize], shift: &mut Shift) -> Option<usize> {
        let of = |owner: usize| missing.iter().copied().filter(move |index| index % self.size == owner);
        let own = of(self.rank).next();
        let is_due = shift.gathered >= GATHERING || own.is_none() && shift.idle_since.is_none();
        if is_due && self.flush(round, shift) {
            self.post.wait(0.0).await;
            return None;
        }
        if own.is_some() {
            return own;
        }
        let now = (self.clock)();
        let left = *shift.idle_since.get_or_insert(now) + shift.patience() - now;
        let are_long = shift.seconds >= LONG * f64::from(shift.count.max(1));
        let spare = |owner: usize| match left > 0.0 && self.mailbox.borrow().keeps_up(owner) {
            true => of(owner).skip(1).last().filter(|_| are_long),
            false => of(owner).next_back(),
        };
        let found = (1..self.size).find_map(|later| spare((self.rank + later) % self.size));
        if found.is_none() {
            self.flush(round, shift);
            self.post.wait(left).await;
        }
        found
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

impl Shift {
    fn add(&mut self, index: usize, result: &impl Serialize, seconds: f64) {
        if let Ok(bytes) = postcard::to_allocvec(result) {
            self.tasks.push(index);
            self.results.extend(bytes);
        }
        (self.gathered, self.seconds) = (self.gathered + seconds, self.seconds + seconds);
        (self.count, self.longest) = (self.count + 1, self.longest.max(seconds));
    }

    fn patience(&self) -> f64 {
        if self.count == 0 { PATIENCE[1] } else { self.longest.clamp(PATIENCE[0], PATIENCE[1]) }
    }
}
