//! What a worker's module offers to `www/work/worker.js`: jobs that advance in short slices.

use js_sys::Reflect;
use serde::de::value::{self, StrDeserializer};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsCast;

use super::message::{Bytes, Reply};
use crate::error::{Error, Result};
pub use crate::integrate::Pending;

/// Work that the script can interleave with other work, pause and drop.
pub trait Job {
    /// Does a slice of some milliseconds. True when nothing is left to do.
    fn advance(&mut self) -> Pending<'_, bool>;

    /// `"progress"` between slices, `"result"` after the last, or whatever else the page asks of this job.
    fn view<'a>(&'a mut self, what: &'a str) -> Pending<'a, Reply>;
}

/// A job with the types of what it shows.
pub(super) trait Work: 'static {
    type Progress: Serialize;
    type Result: Serialize;

    /// Does a slice of some milliseconds. True when nothing is left to do.
    async fn advance(&mut self) -> Result<bool>;

    fn progress(&mut self) -> Result<Self::Progress>;

    fn result(&mut self) -> Result<Self::Result>;

    /// Of a training that is under way.
    fn snapshot(&self, _: Part) -> Result<Snapshot> {
        Ok(Snapshot::default())
    }
}

/// What the page may ask of a training.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub(super) enum Part {
    Model,
    Checkpoint,
}

/// The part that was asked for, if the training has got so far.
#[derive(Default, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields))]
pub(super) struct Snapshot {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<Bytes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkpoint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<u32>,
}

struct Typed<W>(W);

impl<W: Work> Job for Typed<W> {
    fn advance(&mut self) -> Pending<'_, bool> {
        Box::pin(self.0.advance())
    }

    fn view<'a>(&'a mut self, what: &'a str) -> Pending<'a, Reply> {
        ready(match what {
            "progress" => self.0.progress().and_then(|progress| Reply::of(&progress)),
            "result" => self.0.result().and_then(|result| Reply::of(&result)),
            _ => Part::deserialize(StrDeserializer::<value::Error>::new(what))
                .map_err(|_| unknown(what))
                .and_then(|part| Reply::of(&self.0.snapshot(part)?)),
        })
    }
}

pub(super) fn job(work: impl Work) -> Result<Box<dyn Job>> {
    Ok(Box::new(Typed(work)))
}

/// A worker's requests: those that a function answers at once, and those that start a [`Work`] by its `new`. The page
/// names them in snake case, and `cargo xtask types` declares them to it.
macro_rules! requests {
    (
        enum $requests:ident;
        answers { $($question:ident($asked:ty) -> $reply:ty = $answer:path,)* }
        jobs { $($task:ident($given:ty) -> $work:ty,)* }
    ) => {
        #[derive(serde::Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(super) enum $requests {
            $($question($asked),)*
            $($task($given),)*
        }

        impl $requests {
            #[allow(unused_variables, reason = "answers need no host")]
            fn start(self, host: $crate::experiment::Host) -> Result<Box<dyn Job>> {
                match self {
                    $(Self::$question(asked) => {
                        let reply: $reply = $answer(asked)?;
                        super::worker::answer(super::message::Reply::of(&reply)?)
                    })*
                    $(Self::$task(given) => super::worker::job(<$work>::new(given, host)?),)*
                }
            }

            #[cfg(feature = "types")]
            pub(super) fn declare(types: &mut super::declarations::Declarations) {
                $(types.request::<$asked, super::declarations::Reading, $reply>(stringify!($question));)*
                $(types.request::<$given, <$work as super::worker::Work>::Progress, <$work as super::worker::Work>::Result>(stringify!($task));)*
            }
        }
    };
}
pub(super) use requests;

/// The worker's time, in seconds.
pub fn clock() -> f64 {
    let performance = Reflect::get(&js_sys::global(), &"performance".into());
    performance.map_or(0.0, |performance| performance.unchecked_into::<web_sys::Performance>().now() / 1000.0)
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
        ready(Ok(Reply(self.0.0.clone())))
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
