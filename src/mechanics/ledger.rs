//! Follows one system's charges and energy along a path, and the work of its forces.

use super::work::Work;
use super::{Dynamics, Slopes};
use crate::numeric::{distance, dot, norm};
use crate::symmetry::{ChargeKind, Generator, Space, Symmetry};

/// A charge that starts below this share of its natural size is measured against that size's mean on the path.
const NEAR_ZERO: f64 = 1e-3;

/// What a drift is divided by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// The divisor, above zero.
    pub divisor: f64,
    /// Whether the charge started near zero, so that its mean size on the path stands in.
    pub stands_in: bool,
}

struct Account {
    kind: ChargeKind,
    generators: Vec<Generator>,
    opening: Vec<f64>,
    current: Vec<f64>,
    /// The paper's divisor: the charge's size at the start, or for M the first body's momentum.
    reference: f64,
    near_zero: bool,
    typical_sum: f64,
}

/// The drifts of every family of charges, and last of the energy v·p − L.
pub struct Ledger {
    dynamics: Dynamics,
    slopes: Slopes,
    masses: Vec<f64>,
    spatial: Vec<usize>,
    first_body: Vec<usize>,
    accounts: Vec<Account>,
    opening_energy: f64,
    energy_change: f64,
    /// None without forces.
    work: Option<Work>,
    action_sum: f64,
    entries: u64,
    undefined_from: Option<f64>,
    drifts: Vec<f64>,
}

impl Ledger {
    /// Follows the charges of `symmetry`, whether or not `dynamics` has it.
    pub fn of(dynamics: Dynamics, space: &Space, symmetry: &[Symmetry]) -> Self {
        let masses = dynamics.masses();
        let account = |(kind, generators): (ChargeKind, Vec<Generator>)| {
            let zeros = vec![0.0; generators.len()];
            Account {
                kind,
                generators,
                opening: zeros.clone(),
                current: zeros,
                reference: 0.0,
                near_zero: false,
                typical_sum: 0.0,
            }
        };
        let defined = |family: &(ChargeKind, _)| family.0 != ChargeKind::CentreOfMass || masses.is_some();
        let accounts: Vec<Account> =
            ChargeKind::all(space, symmetry).into_iter().filter(defined).map(account).collect();
        let spatial: Vec<usize> = (0..space.dof()).filter(|&i| Some(i) != space.time).collect();
        Self {
            work: dynamics.has_forces().then(Work::default),
            dynamics,
            slopes: Slopes::new(space.dof()),
            masses: masses.unwrap_or_default(),
            first_body: space.bodies.first().unwrap_or(&spatial).clone(),
            spatial,
            drifts: vec![0.0; accounts.len() + 1],
            accounts,
            opening_energy: 0.0,
            energy_change: 0.0,
            action_sum: 0.0,
            entries: 0,
            undefined_from: None,
        }
    }

    /// The symbol of each drift: `L`, `M`, `K`, `Ptau`, and last `E`.
    pub fn symbols(&self) -> Vec<&'static str> {
        self.accounts.iter().map(|account| account.kind.symbol()).chain(["E"]).collect()
    }

    /// Enters a state, and gives each drift from the first state, not yet divided by its [`Scale`].
    pub fn enter(&mut self, t: f64, q: &[f64], v: &[f64]) -> &[f64] {
        self.dynamics.lagrangian().slopes(q, v, &mut self.slopes);
        let p = &self.slopes.momentum;
        if !(dot(v, p) - self.slopes.value).is_finite() {
            self.undefined_from.get_or_insert(t);
            return &self.drifts;
        }
        let length = |x: &[f64], part: &[usize]| part.iter().map(|&i| x[i] * x[i]).sum::<f64>().sqrt();
        let (radius, momentum) = (length(q, &self.spatial), length(p, &self.spatial));
        for (account, drift) in self.accounts.iter_mut().zip(&mut self.drifts) {
            for (charge, generator) in account.current.iter_mut().zip(&account.generators) {
                *charge = generator.charge(t, q, p, &self.masses);
            }
            if self.entries == 0 {
                account.opening.clone_from(&account.current);
                let by_body = account.kind == ChargeKind::Momentum;
                account.reference = if by_body { length(p, &self.first_body) } else { norm(&account.current) };
            }
            account.typical_sum += match account.kind {
                ChargeKind::AngularMomentum => radius * momentum,
                ChargeKind::Momentum => momentum / (self.spatial.len() as f64 / self.first_body.len() as f64).sqrt(),
                ChargeKind::CentreOfMass => radius * norm(&self.masses) / (self.masses.len() as f64).sqrt(),
                ChargeKind::TimeMomentum => norm(p),
            };
            if self.entries == 0 {
                account.near_zero = account.reference <= NEAR_ZERO * account.typical_sum;
            }
            *drift = distance(&account.current, &account.opening);
        }
        let energy = dot(v, p) - self.slopes.value;
        if self.entries == 0 {
            self.opening_energy = energy;
        }
        self.action_sum += dot(v, p).abs();
        self.entries += 1;
        self.energy_change = energy - self.opening_energy;
        self.drifts[self.accounts.len()] = self.energy_change.abs();
        if let Some(work) = &mut self.work
            && !work.enter(&mut self.dynamics, t, q, v)
        {
            self.undefined_from.get_or_insert(t);
        }
        &self.drifts
    }

    /// The change of energy since the first state and the work that the forces have done, if there are forces. The
    /// two agree on the system's own path. The work is accurate only if every step of the path is entered.
    pub fn balance(&self) -> Option<[f64; 2]> {
        self.work.as_ref().map(|work| [self.energy_change, work.total])
    }

    /// The first time at which the Lagrangian or a force was not a number. Such a state leaves the drifts as they were.
    pub fn undefined_from(&self) -> Option<f64> {
        self.undefined_from
    }

    /// What each drift is to be divided by. A network's energy has an arbitrary constant, so it takes the mean |v·p|.
    pub fn scales(&self) -> Vec<Scale> {
        let mean = |sum: f64| (sum / self.entries.max(1) as f64).max(f64::MIN_POSITIVE);
        let of_charge = |account: &Account| {
            let stands_in = account.near_zero;
            Scale { divisor: if stands_in { mean(account.typical_sum) } else { account.reference }, stands_in }
        };
        self.accounts
            .iter()
            .map(of_charge)
            .chain([Scale { divisor: mean(self.action_sum), stands_in: false }])
            .collect()
    }
}
