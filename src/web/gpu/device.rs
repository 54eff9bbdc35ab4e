//! The worker's one device.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::error::Result;
use crate::gpu::Gpu;
use crate::web::requests::clock;

/// Burn opens its device once in a module's life.
pub async fn device() -> Result<Rc<Gpu>> {
    thread_local!(static DEVICE: OnceCell<Rc<Gpu>> = const { OnceCell::new() });
    if let Some(gpu) = DEVICE.with(|cell| cell.get().cloned()) {
        return Ok(gpu);
    }
    let gpu = Rc::new(Gpu::open(clock).await?);
    Ok(DEVICE.with(|cell| cell.get_or_init(|| gpu).clone()))
}
