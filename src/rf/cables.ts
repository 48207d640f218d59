/** The frequency at which a line's loss is stated, unless `loss-at` says otherwise. In hertz. */
export const DEFAULT_LOSS_AT = 10e9;

/** 20·log10(e). */
export const DB_PER_NEPER = 20 / Math.LN10;

/** Makers' figures at room temperature. Losses are one way, in dB/m at 10 GHz. */
export const CABLES = {
  // The split of the loss is fitted to 0.33, 0.75, 1.09 and 1.59 dB/m at 1, 5, 10 and 20 GHz.
  "UT-141C-LL": { velocityFactor: 0.77, loss: 1.009, dielectricLoss: 0.081 },
} as const;

export type CableName = keyof typeof CABLES;
