use std::cell::Cell;
use std::time::Instant;

use pollster::block_on;

use super::{Crew, ThreadPost};

fn clock() -> f64 {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

fn crews(size: usize) -> Vec<Crew> {
    ThreadPost::among(size).into_iter().enumerate().map(|(rank, post)| Crew::new(rank, size, post, clock)).collect()
}

/// A round of squares, and how many of them this member computed.
fn squares(crew: &Crew, count: usize, fingerprint: u64) -> usize {
    let done = Cell::new(0);
    let task = async |index: usize| {
        done.set(done.get() + 1);
        index * index + fingerprint as usize
    };
    let expected: Vec<usize> = (0..count).map(|index| index * index + fingerprint as usize).collect();
    assert_eq!(block_on(crew.share(count, fingerprint, task)), expected);
    done.get()
}

#[test]
fn a_member_that_starts_late_takes_every_result_and_nobody_waits_for_it() {
    let all = crews(3);
    assert_eq!([5, 2, 9].map(|count| squares(&all[1], count, 7)), [5, 2, 9]);
    assert_eq!([5, 2, 9].map(|count| squares(&all[0], count, 7)), [0, 0, 0]);
    assert_eq!(all[0].taken(), 16);
}

#[test]
fn the_tasks_of_a_member_that_has_stopped_are_done_by_another() {
    let all = crews(2);
    squares(&all[1], 4, 0);
    assert_eq!([4, 4, 4].map(|count| squares(&all[0], count, 0)), [0, 4, 4]);
}

#[test]
fn results_for_other_numbers_are_not_taken() {
    let all = crews(2);
    squares(&all[1], 4, 1);
    assert_eq!(squares(&all[0], 4, 2), 4);
}

#[test]
fn a_member_keeps_no_more_than_its_mailbox_holds() {
    let all = crews(2);
    let large = |crew: &Crew| block_on(crew.share(2, 0, async |index| "ab"[index..=index].repeat(12 << 20)));
    let sent = [(); 5].map(|()| large(&all[0]));
    assert_eq!([(); 5].map(|()| large(&all[1])), sent);
    assert!(all[1].is_left_behind() && !all[0].is_left_behind() && all[1].taken() < 10);
}

#[test]
fn threads_that_race_all_get_every_result() {
    std::thread::scope(|scope| {
        for (rank, post) in ThreadPost::among(5).into_iter().enumerate() {
            scope.spawn(move || {
                let crew = Crew::new(rank, 5, post, clock);
                (0..200).for_each(|round| _ = squares(&crew, round % 13, round as u64));
            });
        }
    });
}
