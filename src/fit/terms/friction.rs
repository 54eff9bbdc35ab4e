//! Linear, quadratic and dry friction: on a coordinate, on a body, or at the joint between two coordinates.

use super::library::Library;
use super::scene::{near_pairs, sum};

/// The name, the coefficient's, and the force at the speed V.
const KINDS: [(&str, &str, &str); 3] =
    [("linear drag", "c", "#*V"), ("quadratic drag", "d", "#*V*abs(V)"), ("dry friction", "f", "#*sign(V)")];

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let (all, singles, bodies): (Vec<usize>, _, _) = ((0..scene.dof()).collect(), scene.singles(), scene.bodies());
    for (kind, (words, stem, law)) in KINDS.into_iter().enumerate() {
        let at = |speed: &str| format!("-{}", law.replace('V', speed));
        let add = |library: &mut Library, place: String, extra: f64, on: &[usize], text: &dyn Fn(usize) -> String| {
            let cost = 1.0 + 0.03 * kind as f64 + extra;
            let term = library.force(&format!("{words} {place}"), stem, cost, on, text);
            term.reversed = Some((format!("negative {words} {place}"), 0.0));
            term.is_plain_force = true;
            // On a lone coordinate a linear drag may feed the motion.
            (term.is_positive, term.is_everyday) =
                (kind > 0 || scene.dof() > 1, extra < 0.06 && scene.bodies().len() < 2);
        };
        let own = |i: usize| at(&format!("q{i}'"));
        for &i in all.iter().filter(|i| singles.contains(i) || bodies.len() == 1) {
            add(library, format!("on {}", scene.named(&[i])), if singles.contains(&i) { 0.0 } else { 0.2 }, &[i], &own);
        }
        if singles.len() > 1 {
            add(library, "on every coordinate".into(), 0.06, &singles, &own);
        }
        for [i, j] in
            near_pairs(&singles).into_iter().filter(|&[i, j]| scene.axes[i].is_angle == scene.axes[j].is_angle)
        {
            let joint = |k: usize| at(&format!("(q{k}' - q{}')", i + j - k));
            add(library, format!("between {} and {}", scene.named(&[i]), scene.named(&[j])), 0.05, &[i, j], &joint);
        }
        // A body is slowed along its velocity, by its whole speed.
        let vectors = scene.vectors();
        let along = |i: usize| {
            let speed = format!(
                "sqrt{}",
                sum(vectors.iter().find(|body| body.contains(&i)).into_iter().flatten(), |k| format!("q{k}'^2"))
            );
            format!("-#*q{i}'{}", [String::new(), format!("*{speed}"), format!("/{speed}")][kind])
        };
        for body in vectors.iter().filter(|_| kind > 0 || !bodies.is_empty()) {
            add(library, format!("on {}", scene.named(body)), 0.0, body, &along);
        }
        if bodies.len() > 1 {
            add(library, "on every body".into(), 0.0, &bodies.concat(), &along);
        }
    }
    // A real bearing's dry friction falls as it gains speed, which a negative linear drag beside it says.
    for dry in 0..library.terms.len() {
        let linear = library.terms[dry].name.strip_prefix(KINDS[2].0).map(|place| KINDS[0].0.to_owned() + place);
        library
            .terms
            .iter_mut()
            .filter(|term| linear.as_ref() == Some(&term.name))
            .for_each(|term| term.excused_by = Some(dry));
    }
    if scene.parts.len() > 1 {
        let masses: Vec<String> = all.iter().map(|&i| library.mass(i)).collect();
        library
            .force("linear drag in proportion to the masses", "gamma", 1.1, &all, |i| format!("-#*{}*q{i}'", masses[i]))
            .is_positive = true;
    }
}
