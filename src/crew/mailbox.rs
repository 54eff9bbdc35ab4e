//! The results that a member has been sent, until it gets to their round.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Results of later rounds past this many bytes are thrown away, and computed anew if they are needed.
const CAPACITY: usize = 64 << 20;

/// One call of [`super::Crew::share`]: its number, and its fingerprint.
pub type Round = (u64, u64);

/// Some tasks, and their results one after another.
type Results = (Vec<usize>, Vec<u8>);

/// The start of a letter. The results of its tasks follow it.
#[derive(Serialize, Deserialize)]
pub struct Header {
    pub from: usize,
    pub round: Round,
    pub tasks: Vec<usize>,
}

pub struct Mailbox {
    /// This member's latest round, and every member's as far as is known. They count from 1.
    own: u64,
    heard: Vec<Option<u64>>,
    results: BTreeMap<Round, Vec<Results>>,
    bytes: usize,
    pub has_overflowed: bool,
    pub taken: u64,
}

fn size(all: &[Results]) -> usize {
    all.iter().map(|(_, bytes)| bytes.len()).sum()
}

impl Mailbox {
    pub fn new(members: usize) -> Self {
        Self { own: 0, heard: vec![None; members], results: BTreeMap::new(), bytes: 0, has_overflowed: false, taken: 0 }
    }

    /// The next round. What is left of earlier ones is dropped.
    pub fn begin(&mut self, fingerprint: u64) -> Round {
        self.own += 1;
        let later = self.results.split_off(&(self.own, 0));
        self.bytes -= std::mem::replace(&mut self.results, later).values().map(|all| size(all)).sum::<usize>();
        (self.own, fingerprint)
    }

    pub fn add(&mut self, mut letter: Vec<u8>) {
        let Ok((Header { from, round, tasks }, results)) = postcard::take_from_bytes(&letter) else { return };
        let start = letter.len() - results.len();
        self.heard[from] = Some(round.0);
        if round.0 > self.own && self.bytes + letter.len() > CAPACITY {
            self.has_overflowed = true;
        } else if round.0 >= self.own {
            letter.drain(..start);
            self.bytes += letter.len();
            self.results.entry(round).or_default().push((tasks, letter));
        }
    }

    /// Whether a member is in this round or about to be.
    pub fn keeps_up(&self, member: usize) -> bool {
        self.heard[member].is_some_and(|round| round + 1 >= self.own)
    }

    pub fn has(&self, round: Round, task: usize) -> bool {
        self.results.get(&round).is_some_and(|all| all.iter().any(|(tasks, _)| tasks.contains(&task)))
    }

    /// Takes out those of a round.
    pub fn results(&mut self, round: Round) -> Vec<Results> {
        let all = self.results.remove(&round).unwrap_or_default();
        self.bytes -= size(&all);
        self.taken += all.iter().map(|(tasks, _)| tasks.len() as u64).sum::<u64>();
        all
    }
}
