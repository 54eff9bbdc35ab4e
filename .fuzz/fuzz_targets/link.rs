//! Any text, as a link or as the state in one, is refused or survives a round trip.
#![no_main]

use noether_lab::link::{read, write};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(state) = read(text) {
        assert_eq!(write(&state).and_then(|link| read(&link)).as_ref(), Ok(&state));
    }
    if let Ok(state) = write(text).and_then(|link| read(&link)) {
        assert_eq!(state, text);
    }
});
