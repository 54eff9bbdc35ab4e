//! Which sum of some momenta changes least along the measurements.

use nalgebra::{DMatrix, DVector};

use crate::numeric::{inverse_root, invert};

/// A momentum Σ gⱼvⱼ in one state.
pub struct Momentum {
    /// Each gⱼ.
    pub weights: Vec<f64>,
    pub rate: f64,
}

/// Sums over states.
pub struct Balance<'a> {
    /// The usual size of each coordinate's acceleration.
    sizes: &'a [f64],
    /// Of the momenta's rates, and then of the rates that may make up for them.
    rates: DMatrix<f64>,
    /// Of the rates that the momenta would have if the accelerations pointed anywhere.
    natural: DMatrix<f64>,
}

impl<'a> Balance<'a> {
    /// Of each row's momenta, and of other rates of which any multiple may be added.
    pub fn of(sizes: &'a [f64], rows: impl Iterator<Item = (Vec<Momentum>, Vec<f64>)>) -> Self {
        let mut this = Self { sizes, rates: DMatrix::zeros(0, 0), natural: DMatrix::zeros(0, 0) };
        rows.for_each(|(momenta, others)| this.add(&momenta, others));
        this
    }

    fn add(&mut self, momenta: &[Momentum], others: Vec<f64>) {
        let rates = DVector::from_vec(momenta.iter().map(|own| own.rate).chain(others).collect());
        if self.rates.is_empty() {
            [self.rates, self.natural] = [rates.len(), momenta.len()].map(|count| DMatrix::zeros(count, count));
        }
        self.rates.ger(1.0, &rates, &rates, 1.0);
        for (j, size) in self.sizes.iter().enumerate() {
            let pushes = DVector::from_fn(momenta.len(), |k, _| momenta[k].weights[j] * size);
            self.natural.ger(1.0, &pushes, &pushes, 1.0);
        }
    }

    /// Independent sums, the steadiest first, each with its rate as a share of the natural one.
    pub fn steadiest(&self) -> Vec<(f64, Vec<f64>)> {
        let (count, rest) = (self.natural.nrows(), self.rates.nrows() - self.natural.nrows());
        let (shared, others) =
            (self.rates.view((count, 0), (rest, count)), self.rates.view((count, count), (rest, rest)));
        let solved = invert(&others.into(), &others.diagonal(), 1e-9)
            .zip(inverse_root(&self.natural, &self.natural.diagonal(), 1e-9).filter(|_| count > 0));
        let Some((inverse, root)) = solved else { return Vec::new() };
        let left = self.rates.view((0, 0), (count, count)) - shared.tr_mul(&(inverse * shared));
        let Some(eigen) = (&root * left * root.transpose()).try_symmetric_eigen(1e-14, 1000) else { return Vec::new() };
        let sum = |(k, square): (usize, &f64)| {
            let sum = root.tr_mul(&eigen.eigenvectors.column(k));
            // A sum of momenta that cancel is steady, and says nothing.
            (sum.dot(&(&self.natural * &sum)) > 0.5).then(|| (square.max(0.0).sqrt(), sum.as_slice().to_vec()))
        };
        let mut all: Vec<(f64, Vec<f64>)> = eigen.eigenvalues.iter().enumerate().filter_map(sum).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all
    }
}
