//! Where a table of planets is centred.

/// What the head of a JPL Horizons table says.
#[derive(Clone, Debug, PartialEq)]
pub struct Ephemeris {
    /// The body at the origin.
    pub centre: String,
    /// Time units of the velocities in one day: 86,400 for km/s.
    pub clock: f64,
}

impl Ephemeris {
    /// What to say when rotation about the origin is assumed, and the origin is a barycentre.
    pub fn barycentre_warning(&self) -> Option<String> {
        self.centre.to_lowercase().contains("barycenter").then(|| {
            format!(
                "The origin is a barycentre ({}), and the attracting body moves around it, so rotation about the \
                 origin is only roughly a symmetry. In Horizons, choose that body as the coordinate centre (@sun).",
                self.centre
            )
        })
    }
}
