//! Work without the GIL that shows its progress, stops at Ctrl-C, and lets no panic through.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use noether_lab::Result;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How often Python hears of the work.
const PERIOD: Duration = Duration::from_millis(50);
/// How long work that was stopped is given to end. A file that is being read can take longer, and then ends by itself.
const GRACE: Duration = Duration::from_millis(500);

/// What is being done, how much of it is done and how much there is, and the loss.
pub type Status = (&'static str, u64, u64, Option<f32>);

/// Bad input becomes a `ValueError`, and a panic a `RuntimeError`.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    let result = catch_unwind(AssertUnwindSafe(work)).map_err(|cause| {
        let cause = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref().copied());
        PyRuntimeError::new_err(format!("Noether Lab has a fault ({}); please report it", cause.unwrap_or("unknown")))
    });
    result?.map_err(|error| PyValueError::new_err(error.to_string()))
}

fn tell(callback: &Py<PyAny>, status: Status) -> PyResult<()> {
    Python::attach(|py| py.check_signals().and_then(|()| callback.call1(py, status).map(drop)))
}

/// Does work that reports many times a second on this thread, which spares a short call the start of another.
pub fn here<T: Send>(
    py: Python,
    callback: &Py<PyAny>,
    work: impl FnOnce(&mut dyn FnMut(Status) -> ControlFlow<()>) -> Result<Option<T>> + Send,
) -> PyResult<T> {
    py.detach(|| {
        let (mut last, mut told) = (Instant::now(), Ok(()));
        let done = guarded(|| {
            work(&mut |status| {
                if last.elapsed() >= PERIOD {
                    (told, last) = (tell(callback, status), Instant::now());
                }
                if told.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        });
        told.and(done).and_then(stopped_by_itself)
    })
}

fn stopped_by_itself<T>(done: Option<T>) -> PyResult<T> {
    done.ok_or_else(|| PyRuntimeError::new_err("the work stopped without a cause; please report it"))
}

/// What work on other threads shares with the one that called.
pub struct Board {
    status: Mutex<Status>,
    is_stopped: AtomicBool,
}

impl Board {
    /// Says how far the work is, and hears whether to go on.
    pub fn post(&self, status: Status) -> ControlFlow<()> {
        *self.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
        if self.is_stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Does work on a thread of its own, so that Python hears Ctrl-C however seldom the work reports.
pub fn apart<T: Send + 'static>(
    py: Python,
    callback: &Py<PyAny>,
    work: impl FnOnce(&Board) -> Result<Option<T>> + Send + 'static,
) -> PyResult<T> {
    let board = Arc::new(Board { status: Mutex::new(("reading", 0, 0, None)), is_stopped: false.into() });
    let ((sender, receiver), shared) = (mpsc::channel(), board.clone());
    let thread =
        std::thread::Builder::new().stack_size(8 << 20).spawn(move || sender.send(guarded(|| work(&shared))).is_ok());
    thread.map_err(|error| PyOSError::new_err(format!("cannot start a thread: {error}")))?;
    py.detach(move || {
        loop {
            let done = receiver.recv_timeout(PERIOD);
            let status = *board.status.lock().unwrap_or_else(PoisonError::into_inner);
            match (done, tell(callback, status)) {
                (Ok(done), told) => return told.and(done).and_then(stopped_by_itself),
                (Err(_), Ok(())) => {}
                (Err(_), Err(error)) => {
                    board.is_stopped.store(true, Ordering::Relaxed);
                    _ = receiver.recv_timeout(GRACE);
                    return Err(error);
                }
            }
        }
    })
}
