//! What a worker's module offers to `www/work/worker.js`: jobs that advance in short slices.

use super::message::Reply;
use crate::error::{Error, Result};
pub use crate::integrate::Pending;

/// Work that the script can interleave with other work, pause and drop.
pub trait Job {
    /// Does a slice of some milliseconds. True when nothing is left to do.
    fn advance(&mut self) -> Pending<'_, bool>;

    /// `"progress"` between slices, `"result"` after the last, or whatever else the page asks of this job.
    fn view<'a>(&'a mut self, what: &'a str) -> Pending<'a, Reply>;
}

/// The job of a request that is answered at once.
pub fn answer(reply: Reply) -> Result<Box<dyn Job>> {
    Ok(Box::new(Answer(reply)))
}

/// The error for a request or a view that does not exist.
pub fn unknown(name: &str) -> Error {
    Error::Backend(format!("This worker does not know “{name}”; reload the page."))
}

/// A value that is already there.
pub fn ready<'a, T: 'a>(value: Result<T>) -> Pending<'a, T> {
    Box::pin(std::future::ready(value))
}

struct Answer(Reply);

impl Job for Answer {
    fn advance(&mut self) -> Pending<'_, bool> {
        ready(Ok(true))
    }

    fn view<'a>(&'a mut self, _: &'a str) -> Pending<'a, Reply> {
        ready(Ok(std::mem::take(&mut self.0)))
    }
}

/// Makes a worker's exports from an `async fn(name: &str, request: &Request) -> Result<Box<dyn Job>>`.
#[macro_export]
macro_rules! export_worker {
    ($open:path) => {
        mod exports {
            #[allow(unused_imports)]
            use super::*;
            use wasm_bindgen::prelude::*;

            /// A job that the worker's script holds.
            #[wasm_bindgen]
            pub struct Task(Box<dyn $crate::web::worker::Job>);

            /// Starts the job of a request.
            #[wasm_bindgen(js_name = open)]
            pub async fn open_task(name: String, request: JsValue) -> std::result::Result<Task, JsValue> {
                console_error_panic_hook::set_once();
                Ok(Task($open(&name, &$crate::web::message::Request(request)).await?))
            }

            #[wasm_bindgen]
            impl Task {
                /// One slice. True after the last.
                pub async fn advance(&mut self) -> std::result::Result<bool, JsValue> {
                    Ok(self.0.advance().await?)
                }

                /// The job's progress, its result, or something else that it offers.
                pub async fn view(&mut self, what: String) -> std::result::Result<JsValue, JsValue> {
                    Ok(self.0.view(&what).await?.into())
                }
            }
        }
    };
}
