//! Whether sets of columns at the same times are trials, each of which moves by itself, or bodies that act on each other.

use nalgebra::{DMatrix, DVector};

use crate::statistics::{jitter, median, probes, rms, spread};

/// The most rows, sets, and coordinates of a set that are looked at.
const MOST: [usize; 3] = [400, 5, 3];

/// True where a set's accelerations need the others' states, false where its own state gives them, and none where
/// neither does. Each set is a list of coordinates.
pub fn is_coupled(sets: &[Vec<&[f64]>]) -> Option<bool> {
    let sets: Vec<&[&[f64]]> = sets.iter().take(MOST[1]).map(|set| &set[..set.len().min(MOST[2])]).collect();
    let lag = lag(sets.first()?.first()?)?;
    let is_whole = |&i: &usize| sets.iter().copied().flatten().all(|y| (y[i - lag] + y[i] + y[i + lag]).is_finite());
    let rows: Vec<usize> = probes(lag..sets[0][0].len() - lag, MOST[0]).filter(is_whole).collect();
    let over = |of: &dyn Fn(usize) -> f64| DVector::from_iterator(rows.len(), rows.iter().map(|&i| of(i)));
    let places = |set: &[&[f64]]| set.iter().map(|y| standard(over(&|i| y[i]))).collect::<Vec<_>>();
    let state = |set: &[&[f64]]| {
        let rates = set.iter().map(|y| standard(over(&|i| y[i + lag] - y[i - lag])));
        places(set).into_iter().chain(rates).collect::<Vec<_>>()
    };
    // Two bodies about their centre of mass mirror each other, so either's own state tells all.
    let mirrors = |(a, b): (DVector<f64>, DVector<f64>)| a.dot(&b) < -0.995;
    if sets.len() == 2 && sets[0].len() > 1 && places(sets[0]).into_iter().zip(places(sets[1])).all(mirrors) {
        return Some(true);
    }
    let mut verdict = Some(false);
    for (k, set) in sets.iter().enumerate() {
        let own = [state(set), products(&places(set))].concat();
        let others = sets.iter().enumerate().filter(|other| other.0 != k).flat_map(|other| state(other.1));
        let all: Vec<DVector<f64>> = own.iter().cloned().chain(others).collect();
        for y in set.iter().filter(|y| spread(y) > 5.0 * jitter(y, 6)) {
            let bend = over(&|i| y[i - lag] - 2.0 * y[i] + y[i + lag]);
            let (size, alone, together) = (rms(bend.iter().copied()), misfit(&own, &bend)?, misfit(&all, &bend)?);
            // Noise alone lets other trials halve the misfit.
            if alone > 2.5 * together && alone > 0.01 * size {
                return Some(true);
            } else if alone > 0.15 * size && alone > 5.0 * jitter(y, 6) {
                verdict = None;
            }
        }
    }
    verdict
}

/// Whether these swing at about one rate.
pub fn keep_pace<'a>(all: impl Iterator<Item = &'a [f64]>) -> bool {
    let lags: Option<Vec<usize>> = all.map(lag).collect();
    lags.is_some_and(|lags| {
        lags.iter().max().zip(lags.iter().min()).is_some_and(|(slow, fast)| 2 * slow <= 3 * fast + 2)
    })
}

/// The rows in which a coordinate changes by about half its size: a twelfth of a period.
fn lag(y: &[f64]) -> Option<usize> {
    let change = |lag: usize| median(probes(lag..y.len(), 200).map(|i| (y[i] - y[i - lag]).abs()));
    let (enough, longest) = (0.3 * spread(y), y.len() / 8);
    let mut lags =
        std::iter::successors(Some(1_usize), |lag| Some(lag + 1 + lag / 3)).take_while(|&lag| lag <= longest);
    lags.find(|&lag| change(lag) > enough).or(Some(longest).filter(|&lag| lag > 0))
}

/// With a mean of zero and a length of one, or all zero.
fn standard(values: DVector<f64>) -> DVector<f64> {
    let centred = values.add_scalar(-values.sum() / values.len() as f64);
    centred.try_normalize(f64::MIN_POSITIVE).unwrap_or(centred)
}

/// Of two and of three of these.
fn products(all: &[DVector<f64>]) -> Vec<DVector<f64>> {
    let mut found: Vec<DVector<f64>> = Vec::new();
    for (i, first) in all.iter().enumerate() {
        for (j, second) in all.iter().enumerate().skip(i) {
            let pair = first.component_mul(second);
            found.extend(all[j..].iter().map(|third| standard(pair.component_mul(third))));
            found.push(standard(pair));
        }
    }
    found
}

/// The RMS of what a constant and the features leave of `target`; none if the rows are too few to tell.
fn misfit(features: &[DVector<f64>], target: &DVector<f64>) -> Option<f64> {
    let spare = target.len().checked_sub(features.len()).filter(|&spare| spare > 2 * features.len())?;
    let (design, target) = (DMatrix::from_columns(features), target.add_scalar(-target.mean()));
    let normal = design.tr_mul(&design) + 1e-10 * DMatrix::<f64>::identity(features.len(), features.len());
    let weights = normal.cholesky()?.solve(&design.tr_mul(&target));
    Some((target - design * weights).norm() / (spare as f64).sqrt())
}
