//! A buffer that starts on a cache line, so that no SIMD load straddles two.

use std::ops::{Deref, DerefMut};

use super::Real;

const LINE_BYTES: usize = 64;

/// A fixed number of reals, zero at first.
pub struct Aligned<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Real> Aligned<T> {
    /// `len` zeros.
    #[inline(never)] // A copy at each call would add to the page's first load.
    pub fn zeros(len: usize) -> Self {
        let slack = LINE_BYTES / size_of::<T>();
        let mut storage = vec![T::of(0.0); len + slack];
        let start = storage.as_ptr().align_offset(LINE_BYTES).min(slack);
        storage.truncate(start + len);
        Self { storage, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}
