//! The results that a member has been sent, until it gets to their round.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Results past this many bytes are thrown away, and computed anew if they are needed.
const CAPACITY: usize = 64 << 20;

/// One call of [`super::Crew::share`]: its number, and its fingerprint.
pub type Round = (u64, u64);

/// The start of a letter. A task's result follows it.
#[derive(Serialize, Deserialize)]
pub struct Header {
    pub from: usize,
    pub round: Round,
    pub task: Option<usize>,
}

pub struct Mailbox {
    /// This member's latest round, and every member's as far as is known. They count from 1.
    own: u64,
    heard: Vec<Option<u64>>,
    results: BTreeMap<(Round, usize), Vec<u8>>,
    bytes: usize,
    pub has_overflowed: bool,
    pub taken: u64,
}

impl Mailbox {
    pub fn new(members: usize) -> Self {
        Self { own: 0, heard: vec![None; members], results: BTreeMap::new(), bytes: 0, has_overflowed: false, taken: 0 }
    }

    /// The next round. What is left of earlier ones is dropped.
    pub fn begin(&mut self, fingerprint: u64) -> Round {
        self.own += 1;
        self.results = self.results.split_off(&((self.own, 0), 0));
        self.bytes = self.results.values().map(Vec::len).sum();
        (self.own, fingerprint)
    }

    pub fn add(&mut self, mut letter: Vec<u8>) {
        let Ok((Header { from, round, task }, body)) = postcard::take_from_bytes(&letter) else { return };
        let start = letter.len() - body.len();
        self.heard.get_mut(from).into_iter().for_each(|latest| *latest = Some(round.0));
        let Some(task) = task.filter(|_| round.0 >= self.own) else { return };
        if round.0 > self.own && self.bytes + letter.len() > CAPACITY {
            self.has_overflowed = true;
            return;
        }
        letter.drain(..start);
        self.bytes += letter.len();
        self.results.insert((round, task), letter);
    }

    /// Whether a member is in this round or about to be.
    pub fn keeps_up(&self, member: usize) -> bool {
        self.heard[member].is_some_and(|round| round + 1 >= self.own)
    }

    pub fn has(&self, round: Round, task: usize) -> bool {
        self.results.contains_key(&(round, task))
    }

    /// Takes out those of a round.
    pub fn results(&mut self, round: Round) -> Vec<(usize, Vec<u8>)> {
        let all = self.results.extract_if((round, 0)..=(round, usize::MAX), |_, _| true);
        let all: Vec<_> = all.map(|((_, task), body)| (task, body)).collect();
        self.bytes -= all.iter().map(|(_, body)| body.len()).sum::<usize>();
        self.taken += all.len() as u64;
        all
    }
}
