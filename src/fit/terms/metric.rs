//! Where a coordinate is a time: a flat metric, and what a rotation leaves unchanged in powers of the distance.

use super::library::Library;
use super::scene::sum;

/// The highest power of 1/r.
const POWERS: u8 = 4;

pub fn add(library: &mut Library, time: usize) {
    let scene = library.scene.clone();
    let signed =
        |part: &[usize], prime: &str| sum(part, |&i| format!("{}q{i}{prime}^2", if i == time { "-" } else { "" }));
    let inertia = |part: &Vec<usize>| {
        let text = format!("{}*{}/2", library.mass(part[0]), signed(part, "'"));
        library.inertia(&format!("the inertia of {}", scene.named(part)), 0.0, &text)
    };
    let frame = scene.parts.iter().map(inertia).collect();
    library.frames.push(frame);
    for body in scene.bodies() {
        let (square, name) = (signed(&body, ""), scene.named(&body));
        let radial = format!("{}^2", sum(&body, |i| format!("q{i}*q{i}'")));
        for power in 1..=POWERS {
            let cost = 0.9 + 0.1 * f64::from(power);
            if body.contains(&time) {
                let words = format!("a potential in the interval of {name} to the power {}", 2 * power);
                library.lagrangian(&words, "k", cost, &format!("-#*{square}^{power}/{}", 2 * power));
                continue;
            }
            for (words, stem, factor, more) in [
                (format!("{}′²", scene.named(&[time])), "A", format!("q{time}'^2"), 0),
                ("r′²".into(), "B", radial.clone(), 2),
                (format!("{name}′²"), "C", signed(&body, "'"), 0),
            ] {
                let text = format!("#*{factor}/{square}^({}/2)/2", power + more);
                library.lagrangian(
                    &format!("{words}/r{}", ["", "²", "³", "⁴"][usize::from(power - 1)]),
                    stem,
                    cost,
                    &text,
                );
            }
        }
    }
}
