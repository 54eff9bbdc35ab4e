//! Time stamps that are coarser than the rows, so that several rows share each.

use crate::error::to_digits;
use crate::statistics::{median, probes};

/// Whether a tenth or more of the rows repeat the stamp before them, and yet go on along the path `y`. Rows of
/// different bodies jump to and fro instead.
pub fn are_coarse(times: &[f64], y: &[f64]) -> bool {
    let rows: Vec<usize> = probes(1..times.len(), 2000).collect();
    let repeats: Vec<usize> =
        rows.iter().copied().filter(|&i| times[i] == times[i - 1] && !(y[i] - y[i - 1]).is_nan()).collect();
    let moving: Vec<usize> = repeats.iter().copied().filter(|&i| y[i] != y[i - 1]).collect();
    let share = rows.len().div_ceil((rows.len() - repeats.len()).max(1)).max(2);
    let apart = |lag: usize| median(moving.iter().filter(|&&i| i >= lag).map(|&i| (y[i] - y[i - lag]).abs()));
    let jumps = (2..=share).any(|lag| 1.5 * apart(lag) < apart(1));
    10 * repeats.len() >= rows.len() && 4 * moving.len() > repeats.len() && !jumps
}

/// Even times that agree with every stamp, and their step. Where the stamps skip or start again, so do the times.
pub fn spread(times: &[f64]) -> Option<(Vec<f64>, f64)> {
    let tick = median(times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0));
    let pieces = || times.chunk_by(|a, b| (0.0..1.5 * tick).contains(&(b - a)));
    // A stamp is nearest to the truth in the row at which it changes. These are those rows, and their mean.
    let changes = |piece: &[f64]| {
        let all: Vec<[f64; 2]> =
            (1..piece.len()).filter(|&i| piece[i] > piece[i - 1]).map(|i| [i as f64, piece[i] - piece[0]]).collect();
        let mean = [0, 1].map(|k| all.iter().map(|change| change[k]).sum::<f64>() / all.len().max(1) as f64);
        (all, mean)
    };
    let (mut along, mut squares) = (0.0, 0.0);
    for (all, mean) in pieces().map(changes) {
        along += all.iter().map(|[row, t]| (row - mean[0]) * (t - mean[1])).sum::<f64>();
        squares += all.iter().map(|[row, _]| (row - mean[0]).powi(2)).sum::<f64>();
    }
    // Sensors have round steps or round rates, and the stamps cannot tell steps apart that differ by half a row in all.
    let (fitted, rows) = (along / squares, pieces().map(<[f64]>::len).max()? as f64);
    let mut round = (1..=4).flat_map(|digits| [to_digits(fitted, digits), 1.0 / to_digits(1.0 / fitted, digits)]);
    let step = round.find(|step| (step / fitted - 1.0).abs() * rows < 0.5).unwrap_or(fitted);
    let of_piece = |piece: &[f64]| {
        let (first, [row, t]) = (piece[0], changes(piece).1);
        (0..piece.len()).map(move |i| first + t + step * (i as f64 - row))
    };
    let even: Vec<f64> = pieces().flat_map(of_piece).collect();
    let agrees = |(even, stamp): (&f64, &f64)| stamp.is_nan() || (-1.5 * step..tick + step).contains(&(even - stamp));
    (step > 0.0 && even.iter().zip(times).all(agrees)).then_some((even, step))
}
