//! A model written out plainly, for dual numbers to differentiate. It shares no arithmetic with the closed forms.

use noether_lab::mechanics::{ClosedForm, Dual};
use noether_lab::model::{Architecture, Model, Term};
use noether_lab::symmetry::Node;
use num_dual::{Dual64, HyperDual};

fn term<D: Dual>(term: &Term, weights: &[D], mut x: Vec<D>) -> D {
    for node in &term.layer.nodes {
        x.push(match node {
            Node::Polynomial { constant, linear, products } => {
                linear.iter().map(|&(c, i)| x[i] * c).sum::<D>()
                    + products.iter().map(|&(c, i, j)| x[i] * x[j] * c).sum::<D>()
                    + *constant
            }
            Node::Log(i) => x[*i].ln(),
            Node::Sin(i) => x[*i].sin(),
            Node::Cos(i) => x[*i].cos(),
        });
    }
    let dense = |inputs: Vec<D>, kernel: &[D], bias: &[D]| -> Vec<D> {
        let z = |u: usize| inputs.iter().enumerate().map(|(i, &x)| x * kernel[i * term.width + u]).sum::<D>() + bias[u];
        (0..term.width).map(|unit| z(unit).exp().ln_1p()).collect()
    };
    let [w1, b1, w2, b2, w3] = term.shape().ranges().map(|range| &weights[range]);
    let hidden = dense(dense(term.layer.outputs.iter().map(|input| x[input.value]).collect(), w1, b1), w2, b2);
    hidden.iter().zip(w3).map(|(&h, &w)| h * w).sum::<D>() * term.layer.factor.map_or(D::from(1.0), |i| x[i])
}

pub fn lagrangian<D: Dual>(architecture: &Architecture, weights: &[D], q: &[D], v: &[D]) -> D {
    let (mut total, masses) = (D::from(0.0), architecture.base_masses());
    let mut logarithms = weights[architecture.mass_range()].iter();
    for inertia in &architecture.kinetic {
        let factor = if inertia.learned { logarithms.next().unwrap().exp() } else { D::from(1.0) };
        total += inertia.coordinates.iter().map(|&i| v[i] * v[i] * factor * (0.5 * masses[i])).sum::<D>();
    }
    for (one, range) in architecture.terms.iter().zip(architecture.term_ranges()) {
        for site in one.sites_on(&architecture.space) {
            let mut local: Vec<D> = [q, v].iter().flat_map(|part| site.coordinates.iter().map(|&i| part[i])).collect();
            local[site.coordinates.len() - 1] += site.offset;
            total += term(one, &weights[range.clone()], local) * site.weight;
        }
    }
    total
}

pub struct Plain(pub Model);

impl ClosedForm for Plain {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        let weights: Vec<D> = self.0.weights.iter().map(|&weight| D::from(f64::from(weight))).collect();
        lagrangian(&self.0.architecture, &weights, q, v)
    }
}

/// The acceleration and its derivative along the weights' dual parts, through a full Hessian and Gauss–Jordan.
pub fn acceleration(architecture: &Architecture, weights: &[Dual64], q: &[f64], v: &[f64]) -> Vec<Dual64> {
    type Third = HyperDual<Dual64>;
    let dof = q.len();
    let lifted: Vec<Third> = weights.iter().map(|&weight| Third::from_re(weight)).collect();
    let derivatives = |first: usize, second: usize| {
        let mut state: Vec<Third> = q.iter().chain(v).map(|&x| Third::from(x)).collect();
        (state[first].eps1, state[second].eps2) = (1.0.into(), 1.0.into());
        lagrangian(architecture, &lifted, &state[..dof], &state[dof..])
    };
    let row = |i: usize| {
        let mixed: Dual64 = (0..dof).map(|j| derivatives(dof + i, j).eps1eps2 * v[j]).sum();
        let groups = architecture.kinetic.iter().zip(&weights[architecture.drag_range()]);
        let drag: Dual64 =
            groups.filter(|(inertia, _)| inertia.coordinates.contains(&i)).map(|(_, &gamma)| gamma).sum();
        let force = derivatives(i, i).eps1 - mixed - drag * architecture.base_masses()[i] * v[i];
        (0..dof).map(|j| derivatives(dof + i, dof + j).eps1eps2).chain([force]).collect()
    };
    let mut rows: Vec<Vec<Dual64>> = (0..dof).map(row).collect();
    for k in 0..dof {
        rows[k..].sort_by(|a, b| b[k].re.abs().total_cmp(&a[k].re.abs()));
        let pivot: Vec<Dual64> = rows[k].iter().map(|&x| x / rows[k][k]).collect();
        rows = rows.iter().map(|row| row.iter().zip(&pivot).map(|(&x, &p)| x - row[k] * p).collect()).collect();
        rows[k] = pivot;
    }
    rows.iter().map(|row| row[dof]).collect()
}
