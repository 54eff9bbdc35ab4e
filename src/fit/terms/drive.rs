//! Forces from outside: a constant, a recorded input, and a sinusoid that was not recorded.

use super::library::{Library, Rest, Written};
use super::waves::strongest_waves;

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let is_one_run = scene.samples.iter().all(|sample| sample.run == scene.samples[0].run);
    for (i, axis) in scene.axes.iter().enumerate() {
        // Along a line that nothing drives, a constant force is written as uniform gravity.
        if axis.may_be_angle || !scene.inputs.is_empty() {
            let (words, stem) = if axis.may_be_angle { ("torque", "tau") } else { ("force", "F0") };
            library.force(&format!("a constant {words} on {}", axis.name), stem, 1.1, &[i], |_| "#".into());
        }
        for (k, input) in scene.inputs.iter().enumerate() {
            library
                .force(&format!("the input {input} on {}", axis.name), "g", 1.0, &[i], |_| format!("#*u{k}"))
                .is_plain_force = true;
        }
        let is_sought =
            is_one_run && scene.dof() <= 4 && scene.samples.len() > 30 && scene.samples.iter().any(|own| own.t != 0.0);
        let waves =
            if is_sought { strongest_waves(&scene, i, |sample| sample.t, 8.0 / scene.time_scale) } else { Vec::new() };
        for (frequency, phase, width) in waves {
            let frequency = library.constant("omega", frequency, Rest::None, width);
            let phase = library.scale("phi", phase, Written::Phase);
            library.force(&format!("a sinusoidal drive on {}", axis.name), "A", 1.3, &[i], |_| {
                format!("#*cos({frequency}*t + {phase})")
            });
        }
    }
}
