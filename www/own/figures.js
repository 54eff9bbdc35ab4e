// The title and the caption of each figure of a fit.

export const FIGURES = {
  sky: [
    "The orbit on the sky",
    "One path in three dimensions, fitted to the places and to any radial velocities, each with its own time and error.",
  ],
  prediction: [
    "The prediction",
    "One path from the last training row, beside rows that the fit never saw. The error is the RMS distance as a share of those rows' own spread.",
  ],
  residuals: [
    "The residuals",
    "The measurement less the model. Those of an exact law are noise alone; a pattern is something that the law leaves out.",
  ],
  accelerations: [
    "The accelerations",
    "The model's, against those of samples that it never saw. The error is their RMS difference as a share of their size.",
  ],
  found: [
    "The charges along the measurements",
    "Each symmetry's charge, from smoothed positions and velocities. Its axis spans the size of its terms, so one that is conserved lies flat. Friction shows as a decay.",
  ],
  potential: ["The potential", "Over the range that the training rows cover, with any other coordinate at its mean."],
  friction: [
    "Friction against velocity",
    "The points are smoothed second derivatives less the rest of the law. They scatter far more than the paths that were fitted.",
  ],
};

/** A network of a given form has these in place of all but the prediction. */
export const NETWORK_FIGURES = {
  force: [
    "The learned force",
    "Over the range that the training rows cover, without drag. The measured points are smoothed second derivatives.",
  ],
  charges: [
    "Conserved quantities along the measured path",
    "The network's charges, evaluated on the measurements. Their relative change stays small as far as the real motion has the symmetry, loses no energy and is measured precisely.",
  ],
};
