//! How a fit has a network trained. It sets a lesson and ends its slice; whoever runs it trains on any backend.

use std::cell::RefCell;
use std::rc::Rc;

use crate::fit::slices::pause;
use crate::model::Model;
use crate::train::Samples;

#[derive(Default)]
struct Desk {
    set: Option<(Model, Samples)>,
    done: Option<Model>,
}

/// Shared by the fit and whoever runs it.
#[derive(Clone, Default)]
pub struct Lessons(Rc<RefCell<Desk>>);

impl Lessons {
    /// The trained model, unless its training fails.
    pub(super) async fn train(&self, lesson: (Model, Samples)) -> Option<Model> {
        self.0.borrow_mut().set = Some(lesson);
        pause().await;
        self.0.borrow_mut().done.take()
    }

    /// The model that is to be trained before the fit's next slice, with its samples.
    pub fn take(&self) -> Option<(Model, Samples)> {
        self.0.borrow_mut().set.take()
    }

    /// Hands it back, or none if its training failed.
    pub fn hand_in(&self, model: Option<Model>) {
        self.0.borrow_mut().done = model;
    }
}
