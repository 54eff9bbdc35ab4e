//! Kinetic terms that tie coordinates together, or that vary with the place: chains of pendula, carts, curved tracks.

use super::library::Library;
use super::scene::{ordered_pairs, pairs};

pub fn add(library: &mut Library) {
    let (scene, straight) = (library.scene.clone(), library.frames[0].clone());
    let (singles, name) = (scene.singles(), |i: usize| scene.named(&[i]));
    let angles = scene.those(|axis| axis.may_be_angle);
    let d: Vec<String> = (0..scene.dof()).map(|i| library.offset(i)).collect();
    let mut chain = straight.clone();
    for [i, j] in pairs(&singles) {
        let (both, rates) = (format!("{} and {}", name(i), name(j)), format!("#*q{i}'*q{j}'"));
        library.lagrangian(&format!("a shared inertia of {both}"), "b", 1.2, &rates);
        let turning: Vec<&String> = [i, j].iter().filter(|k| scene.axes[**k].is_angle).map(|&k| &d[k]).collect();
        if let [angle] = turning[..] {
            library.lagrangian(&format!("a pendulum on a lift, in {both}"), "b", 1.2, &format!("{rates}*sin{angle}"));
            library.lagrangian(&format!("a pendulum on a cart, in {both}"), "b", 1.0, &format!("{rates}*cos{angle}"));
            chain.push(library.last());
        } else if angles.contains(&i) && angles.contains(&j) {
            let text = format!("{rates}*cos({} - {})", d[i], d[j]);
            library.lagrangian(&format!("the coupling of the links {both}"), "b", 1.0, &text);
            chain.push(library.last());
        }
    }
    if chain.len() > straight.len() {
        library.frames.push(chain);
    }
    // An arm whose second angle is measured from its first link.
    for [i, j] in ordered_pairs(&angles).into_iter().filter(|_| scene.dof() == 2) {
        let elbow = format!("{} as an elbow on {}", name(j), name(i));
        let forearm = library.inertia(
            &format!("the inertia of {elbow}"),
            0.1,
            &format!("{}*(q{i}' + q{j}')^2/2", library.mass(j)),
        );
        library.lagrangian(
            &format!("the coupling of {elbow}"),
            "b",
            1.0,
            &format!("#*q{i}'*(q{i}' + q{j}')*cos{}", d[j]),
        );
        library.frames.push(vec![straight[i], forearm, library.last()]);
    }
    let own = singles.iter().map(|&i| [i, i]);
    for [i, j] in own.chain(ordered_pairs(&singles)).filter(|_| singles.len() <= 3) {
        let varying = |how: String| format!("an inertia of {} that goes as {how}", name(i));
        if !scene.axes[j].is_angle {
            library.lagrangian(&varying(format!("{}²", name(j))), "b", 1.4, &format!("#*{}^2*q{i}'^2/2", d[j]));
            library.lagrangian(&varying(name(j)), "b", 1.6, &format!("#*{}*q{i}'^2/2", d[j]));
        } else {
            library.lagrangian(&varying(format!("sin² {}", name(j))), "b", 1.4, &format!("#*sin{}^2*q{i}'^2/2", d[j]));
            library.lagrangian(&varying(format!("cos {}", name(j))), "b", 1.5, &format!("#*cos{}*q{i}'^2/2", d[j]));
        }
    }
}
