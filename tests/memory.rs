//! Memory is flat over a long training. This is a program of its own because it counts every allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use noether_lab::experiment::{Experiment, Host, Phase, Run};
use noether_lab::train::block_on;
use serde_json::json;

static LIVE_BYTES: AtomicUsize = AtomicUsize::new(0);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.fetch_add(layout.size(), Relaxed);
        ALLOCATIONS.fetch_add(1, Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn ten_thousand_steps_keep_memory_flat_and_allocate_by_the_slice() {
    let experiment =
        json!({"system": {"name": "kepler"}, "model": {"width": 16}, "training": {"method": "paper", "steps": 10_100}});
    // A clock that stands still makes every slice eight times the last, whatever the machine is doing.
    let host = Host { clock: || 0.0, ..Host::native() };
    let mut run = Run::start(Experiment::from_value(experiment).unwrap(), None, host).unwrap();
    while block_on(run.advance()).unwrap().done < 9 {}
    let (bytes, allocations) = (LIVE_BYTES.load(Relaxed), ALLOCATIONS.load(Relaxed));
    while block_on(run.advance()).unwrap().done < 10_100 {}
    assert_eq!(run.progress().phase, Phase::Training);
    // The loss history is all that grows, up to 1,250 points.
    assert!(LIVE_BYTES.load(Relaxed) < bytes + 20_000);
    assert!(ALLOCATIONS.load(Relaxed) < allocations + 100);
}
