//! What a column's name and unit say about it.

/// The kind of quantity that a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `t`, `Time`, `JDTDB`.
    Time,
    /// A video's frame number, or a simulation's step.
    Frame,
    /// `run`, `trial`.
    Run,
    /// Says which body a row is of.
    Body,
    /// `x`, `xPosition0`, `height`.
    Position,
    /// `theta`, or anything in degrees or radians.
    Angle,
    /// `vx`, `v_{y}`, `x'`, or anything per second.
    Velocity,
    /// `omega`, `w1`.
    AngularVelocity,
    /// `ax`, or anything per second squared.
    Acceleration,
    /// Known to be no coordinate: an energy, a voltage.
    Other,
    /// The name says nothing.
    Unknown,
}

/// The first kind that has one of a name's words wins, so `xVelocity` is a velocity.
const WORDS: [(Kind, &str); 10] = [
    (
        Kind::Other,
        "energy kinetic potential ke pe etot ekin epot hamiltonian lagrangian force fx fy fz torque momentum voltage \
         current temperature pressure error err sigma std uncertainty likelihood confidence index lt rg rr",
    ),
    (Kind::Acceleration, "ax ay az acc accel acceleration ddot xddot yddot zddot beschleunigung"),
    (Kind::AngularVelocity, "omega ω w gyroscope gyro thetadot phidot dtheta dphi"),
    (Kind::Velocity, "v vx vy vz vel velocity speed dot xdot ydot zdot qdot dt geschwindigkeit vitesse velocidad"),
    (Kind::Angle, "theta θ ϑ th phi φ ϕ psi ψ angle ang winkel ángulo angulo deg degrees rad kąt угол 角度"),
    (
        Kind::Position,
        "x y z q pos position displacement distance height elongation posición posicion auslenkung \
         posição posizione positie położenie положение 位置",
    ),
    (
        Kind::Time,
        "t time times timestamp datetime date jd jdtdb jdut mjd epoch elapsed seconds sec millis zeit temps tiempo \
         tempo tid tijd secs stamp czas čas aika idő zaman время 时间 時間 時刻 시간",
    ),
    (Kind::Frame, "frame frames step slice"),
    (Kind::Run, "run trial series trajectory traj episode experiment versuch messung essai ensayo"),
    (Kind::Body, "body particle object planet name id atom körper corps cuerpo corpo"),
];

/// Words in the heading of a run, and of a body.
const HEADINGS: [&str; 2] = [
    "run trial latest set dataset take versuch messung messreihe datensatz lauf durchlauf essai série serie mesure ensayo \
     prueba intento ensaio prova meting proef försök próba pomiar опыт 试验 試行",
    "mass masse masa massa body körper corps cuerpo ball particle object cart glider bob planet point marker arm link",
];

const TIME_UNITS: &str = "с мс 秒 s ms us µs μs ns sec seconds min h hr d day days yr year years";
const OTHER_UNITS: &str =
    "м см мм mas arcsec m cm mm um µm μm nm km au in ft px pixel pixels rad deg degree degrees ° n j v a kg g hz - 1";

/// Whether a word is in a list with spaces between its entries.
pub(super) fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// The words of a name in lower case, split at marks, digits and capitals: `xPosition0` is x, position, 0.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in name.chars() {
        if c.is_alphanumeric() {
            let joins = previous.is_alphanumeric()
                && previous.is_numeric() == c.is_numeric()
                && !(previous.is_lowercase() && c.is_uppercase());
            match words.last_mut() {
                Some(word) if joins => word.extend(c.to_lowercase()),
                _ => words.push(c.to_lowercase().collect()),
            }
        }
        previous = c;
    }
    // Written as one word: xpos, posx, rx.
    let halves = |word: &str| {
        let stems = ["position", "pos", "velocity", "vel", "pixel", "r", "err", "error", "sigma", "std"];
        stems.iter().find_map(|stem| {
            let axis = word.strip_prefix(stem).or_else(|| word.strip_suffix(stem))?;
            among("x y z", axis).then(|| vec![axis.to_owned(), (*stem).to_owned()])
        })
    };
    words.into_iter().flat_map(|word| halves(&word).unwrap_or_else(|| vec![word])).collect()
}

/// Whether `text` is a unit, simple or compound.
pub fn is_unit(text: &str) -> bool {
    let lower = text.to_lowercase();
    let mut factors = lower.split(['/', '*', '·']).map(|factor| factor.trim_end_matches(['^', '2', '²', ' ']));
    factors.all(|factor| among(TIME_UNITS, factor) || among(OTHER_UNITS, factor))
}

/// A full turn in the unit that a name or a unit states.
pub fn turn(name: &str, unit: Option<&str>) -> Option<f64> {
    let words = [words(name), words(unit.unwrap_or(""))].concat();
    if words.iter().any(|word| among("deg degree degrees grad grados", word)) || unit.is_some_and(|unit| unit == "°") {
        return Some(360.0);
    }
    words.iter().any(|word| among("rad radian radians", word)).then_some(std::f64::consts::TAU)
}

/// Whether a name says that its column is a force or a torque, or drives the system in another way.
pub fn is_drive(name: &str, unit: Option<&str>) -> bool {
    let words = words(name);
    let is_short = |list| among(list, &words[0]) && words[1..].iter().all(|word| word.parse::<u32>().is_ok());
    words.iter().any(|word| among("force fx fy fz torque input drive forcing kraft drehmoment fuerza", word))
        || is_force(unit)
        || !words.is_empty() && (is_short("u τ") || is_short("tau") && words.len() > 1 || name == "F")
}

/// Whether a name may be that of a quantity's own time, as `time_x` and `angle time` are, and `x(t)` is not.
pub(super) fn may_be_time(name: &str) -> bool {
    let is_time = |word: &String| among("time timestamp zeit temps tiempo tempo tijd", word);
    matches!(&words(name)[..], [first, .., last] if first == "t" || is_time(first) || is_time(last))
}

/// Whether a heading is that of a run.
pub(super) fn is_of_run(heading: &str) -> bool {
    words(heading).iter().any(|word| among(HEADINGS[0], word))
}

/// Whether it is that of a body, as `mass A` and `cart 2` are. `mass 50 g` may be a trial.
pub(super) fn is_of_body(heading: &str) -> bool {
    matches!(&words(heading)[..], [word, tag] if among(HEADINGS[1], word) && tag.chars().count() == 1)
}

/// Whether a name is that of a distance from a centre.
pub fn is_radius(name: &str) -> bool {
    matches!(&words(name)[..], [word] if among("r rho ρ radius l length sep separation abstand rayon radio", word))
}

/// Whether it is the unit of a force or of a torque.
pub fn is_force(unit: Option<&str>) -> bool {
    unit.is_some_and(|unit| among("N mN kN Nm Nmm Ncm", &unit.replace([' ', '·', '*', '.', '-'], "")))
}

/// What a column holds, by its name and its unit.
pub fn kind(name: &str, unit: Option<&str>) -> Kind {
    let words = words(name);
    let listed = WORDS.iter().find(|(_, list)| words.iter().any(|word| among(list, word)));
    let by_name = match words.first().map(String::as_str) {
        _ if name.ends_with("''") => Kind::Acceleration,
        _ if name.ends_with('\'') => Kind::Velocity,
        // Tracker's a, a_{x} and p_{x}. In `A_x` or `p1_x` the letter names a body.
        Some("a") if name == "a" || name.starts_with("a_") => Kind::Acceleration,
        Some("p") if name.starts_with("p_") => Kind::Other,
        // The directions of Tracker's vectors.
        _ if among("θ_{v} θ_{a} θ_{p} θv θa θp", name) => Kind::Other,
        _ if is_force(unit) && !among("x y z X Y Z", name) => Kind::Other,
        _ => listed.map_or(Kind::Unknown, |entry| entry.0),
    };
    let unit = unit.unwrap_or("").to_lowercase();
    let per = unit.split_once('/').map(|(_, per)| per);
    match by_name {
        Kind::Other | Kind::AngularVelocity => by_name,
        _ if per.is_some_and(|per| per.ends_with(['2', '²']) || per.contains('/')) => Kind::Acceleration,
        _ if per.is_some_and(|per| among(TIME_UNITS, per)) => Kind::Velocity,
        Kind::Unknown | Kind::Position | Kind::Time if turn("", Some(&unit)).is_some() => Kind::Angle,
        Kind::Time if among("m cm mm px", &unit) => Kind::Unknown,
        Kind::Unknown if among(TIME_UNITS, &unit) => Kind::Time,
        _ => by_name,
    }
}

/// The axis that a name has (x = 0), and the rest of the name, which tells its body from others.
pub fn axis(name: &str) -> Option<(usize, String)> {
    let mut words = words(name);
    let (at, axis) = words
        .iter()
        .enumerate()
        .find_map(|(at, word)| Some((at, ["x", "y", "z"].iter().position(|axis| axis == word)?)))?;
    words.remove(at);
    Some((axis, words.join(" ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_from_common_programs() {
        for (name, unit, expected) in [
            ("xPosition0", None, Kind::Position),
            ("yVelocity1", None, Kind::Velocity),
            ("KineticEnergy", None, Kind::Other),
            ("v_{y}", None, Kind::Velocity),
            ("a_{x}", None, Kind::Acceleration),
            ("Angle, Ch 1+2", Some("rad"), Kind::Angle),
            ("Acceleration x", Some("m/s^2"), Kind::Acceleration),
            ("x", Some("m/s"), Kind::Velocity),
            ("Czas", Some("ms"), Kind::Time),
            ("theta_dot", None, Kind::Velocity),
            ("posx", None, Kind::Position),
            ("o1", None, Kind::Unknown),
        ] {
            assert_eq!(kind(name, unit), expected, "{name}");
        }
    }
}
