//! A worker's place in a crew, and its letters, which `www/work/post.js` carries.

use std::pin::Pin;

use serde::Deserialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::crew::{Crew, Post};

#[wasm_bindgen]
extern "C" {
    type WorkerPost;

    #[wasm_bindgen(method, js_name = send)]
    fn send_letter(this: &WorkerPost, letter: &[u8]);
    #[wasm_bindgen(method, js_name = take)]
    fn take_letter(this: &WorkerPost) -> Option<Vec<u8>>;
    #[wasm_bindgen(method, js_name = wait)]
    fn wait_for_letter(this: &WorkerPost, seconds: f64) -> js_sys::Promise;
}

impl Post for WorkerPost {
    fn send(&self, letter: Vec<u8>) {
        self.send_letter(&letter);
    }

    fn take(&self) -> Option<Vec<u8>> {
        self.take_letter()
    }

    fn wait(&self, seconds: f64) -> Pin<Box<dyn Future<Output = ()> + '_>> {
        Box::pin(async move { _ = JsFuture::from(self.wait_for_letter(seconds)).await })
    }
}

/// Member 0 is the run that the page follows.
#[derive(Deserialize)]
pub(super) struct Membership {
    rank: usize,
    size: usize,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    post: JsValue,
}

impl Membership {
    pub fn crew(self, clock: fn() -> f64) -> Crew {
        Crew::new(self.rank, self.size, self.post.unchecked_into::<WorkerPost>(), clock)
    }
}
