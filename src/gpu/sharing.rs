//! A network that is shared among pairs or bonds: its sites, as tables in the model's block.

use crate::model::Architecture;

/// A sample's sites are dealt to this many workgroups at most, and each gets about so many at least.
const MAX_SHARES: usize = 8;
const LEAST_VISITS: usize = 16;

/// Sizes, and offsets in the block. The tables hold their indices as numbers, which f32 keeps exactly up to 2²⁴.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sharing {
    pub sites: usize,
    /// The coordinates of one site.
    pub local: usize,
    /// The most sites that one coordinate is in.
    pub degree: usize,
    /// `[site][weight, offset of its last position, each coordinate]`.
    pub table: usize,
    /// `[degree][coordinate]`: `site · local + place` wherever the coordinate is in a site, and −1 past the last.
    pub incidence: usize,
    pub end: usize,
}

/// For each coordinate, its places among all sites' coordinates.
fn places(architecture: &Architecture) -> Vec<Vec<usize>> {
    let mut places = vec![Vec::new(); architecture.space.dof()];
    let sites = architecture.terms[0].sites_on(&architecture.space);
    sites.iter().flat_map(|site| &site.coordinates).enumerate().for_each(|(place, &i)| places[i].push(place));
    places
}

impl Sharing {
    /// Of a model with one term, with its tables from the offset `table` on.
    pub fn new(architecture: &Architecture, table: usize) -> Self {
        let (places, local) = (places(architecture), architecture.terms[0].layer.dof);
        let sites = places.iter().map(Vec::len).sum::<usize>() / local;
        let (degree, incidence) = (places.iter().map(Vec::len).max().unwrap_or(0), table + sites * (2 + local));
        Self { sites, local, degree, table, incidence, end: incidence + degree * places.len() }
    }

    /// The workgroups that share the sites of one sample's gradient.
    pub fn shares(self) -> usize {
        (self.sites / LEAST_VISITS).clamp(1, MAX_SHARES)
    }

    /// The numbers in the forces of all sites on so many states.
    pub fn forces(self, states: usize) -> usize {
        states.saturating_mul(self.sites * self.local).max(1)
    }
}

/// Both tables.
pub fn tables(architecture: &Architecture, sharing: Sharing) -> Vec<f32> {
    let (mut numbers, places) = (Vec::with_capacity(sharing.end - sharing.table), places(architecture));
    for site in architecture.terms[0].sites_on(&architecture.space) {
        numbers.extend([site.weight as f32, site.offset as f32]);
        numbers.extend(site.coordinates.iter().map(|&i| i as f32));
    }
    for k in 0..sharing.degree {
        numbers.extend(places.iter().map(|own| own.get(k).map_or(-1.0, |&place| place as f32)));
    }
    numbers
}
