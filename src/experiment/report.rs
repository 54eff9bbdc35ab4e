//! What a run found.

use serde::{Deserialize, Serialize};

use super::{Assessment, Experiment, Trace};
use crate::fit::symmetries::{FoundSymmetry, RejectedSymmetry, Symmetries};
use crate::integrate::Stop;
use crate::train::BackendName;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// The path reached `t_end`.
    Completed,
    /// It blew up.
    Diverged,
    /// Its mass matrix became singular.
    Singular,
    /// A step of the variational integrator did not converge.
    NotConverged,
    /// There is no model to integrate.
    TrainingFailed,
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Diverged | Stop::Unresolved => Self::Diverged,
            Stop::Singular => Self::Singular,
            Stop::NotConverged => Self::NotConverged,
        }
    }
}

macro_rules! report {
    (figures { $($(#[$doc:meta])* $figure:ident: $kind:ty,)* } peaks { $($peak:ident = $key:literal,)* }) => {
        /// One JSON object. A figure that does not apply is `null`.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(feature = "types", derive(ts_rs::TS))]
        pub struct Report {
            /// How the run ended.
            pub outcome: Outcome,
            $($(#[$doc])* pub $figure: Option<$kind>,)*
            $(
                #[doc = concat!("`", $key, "`: the largest value of that curve of the [`Trace`].")]
                #[serde(rename = $key)]
                pub $peak: Option<f64>,
            )*
            /// The work of the true forces along the model's path. Left out where there are none.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[cfg_attr(feature = "types", ts(optional))]
            pub work: Option<f64>,
            /// The largest |ΔE − W| of the true energy and forces there, relative as δE is. Left out likewise.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[cfg_attr(feature = "types", ts(optional))]
            pub max_energy_balance: Option<f64>,
            /// The verdict and the law, for a file or a model that was chosen.
            #[serde(flatten)]
            #[cfg_attr(feature = "types", ts(skip))]
            pub assessment: Option<Assessment>,
            /// A basis of the continuous symmetries: of a model that a fit chose, unless it is poor, or else of a typed
            /// formula. Left out where none were sought.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[cfg_attr(feature = "types", ts(optional))]
            pub symmetries: Option<Vec<FoundSymmetry>>,
            /// The others that were tried. Left out likewise.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[cfg_attr(feature = "types", ts(optional))]
            pub rejected_symmetries: Option<Vec<RejectedSymmetry>>,
            /// The last position.
            pub final_q: Option<Vec<f64>>,
            /// The last velocity.
            pub final_v: Option<Vec<f64>>,
            /// What a reader of the figures should know.
            pub warnings: Vec<String>,
            /// What ran, with every default and the backends filled in.
            pub experiment: Experiment,
        }

        impl Report {
            /// A report without figures.
            pub fn new(experiment: Experiment) -> Self {
                Self {
                    outcome: Outcome::Completed,
                    $($figure: None,)*
                    $($peak: None,)*
                    work: None,
                    max_energy_balance: None,
                    assessment: None,
                    symmetries: None,
                    rejected_symmetries: None,
                    final_q: None,
                    final_v: None,
                    warnings: Vec::new(),
                    experiment,
                }
            }

            pub(super) fn take_symmetries(&mut self, all: Option<Symmetries>) {
                (self.symmetries, self.rejected_symmetries) = all.map(|all| (all.found, all.rejected)).unzip();
            }

            /// Takes the largest value of each of the trace's curves.
            pub fn take_peaks(&mut self, trace: &Trace) {
                $(self.$peak = trace.peak(&$key["max_".len()..]);)*
            }
        }
    };
}

report! {
    figures {
        /// Why it did not complete, and what to try.
        message: String,
        /// The time of the path's last good state.
        t_reached: f64,
        /// The time until the position error passes a tenth of the true path's greatest distance from its start.
        t_valid: f64,
        /// When the path first left the range of the training data.
        t_outside: f64,
        /// Where training ended.
        train_backend: BackendName,
        /// Where the rollout ended.
        rollout_backend: BackendName,
        /// Wall time of making the samples and training.
        train_seconds: f64,
        /// Wall time of integrating the model's one path.
        rollout_seconds: f64,
        /// The mean squared error of the first batch.
        first_loss: f64,
        /// Of the last.
        last_loss: f64,
        /// Of fresh noisy samples.
        test_mse: f64,
        /// Of exact samples.
        clean_mse: f64,
        /// For a file: the RMS distance between the prediction and the held-out rows.
        holdout_rms: f64,
        /// That distance as a share of those rows' RMS distance from their mean.
        holdout_error: f64,
        /// The period of the first run's prediction, in the file's time. A poor fit has none, nor any of the next four.
        period: f64,
        /// The exponent of the power law that fits a central force best.
        exponent: f64,
        /// Its strength: a = −strength · r^exponent.
        strength: f64,
        /// GM: r²|a| at the mean radius.
        gm: f64,
        /// The learned γ in a = … − γ v.
        drag: f64,
    }
    peaks {
        max_dl_nn = "max_dL_nn",
        max_dl_true = "max_dL_true",
        max_dm_nn = "max_dM_nn",
        max_dm_true = "max_dM_true",
        max_de_nn = "max_dE_nn",
        max_de_true = "max_dE_true",
        max_dk_nn = "max_dK_nn",
        max_dk_true = "max_dK_true",
        max_dptau_nn = "max_dPtau_nn",
        max_dptau_true = "max_dPtau_true",
        max_position_error = "max_position_error",
        max_twin_distance = "max_twin_distance",
    }
}
