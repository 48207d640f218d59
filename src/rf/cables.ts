/** Makers' figures at room temperature. Losses are one way, in dB/m at 10 GHz. */
export const CABLES = {
  // The split of the loss is fitted to 0.33, 0.75, 1.09 and 1.59 dB/m at 1, 5, 10 and 20 GHz.
  "UT-141C-LL": { velocityFactor: 0.77, loss: 1.009, dielectricLoss: 0.081 },
} as const;

export type CableName = keyof typeof CABLES;
