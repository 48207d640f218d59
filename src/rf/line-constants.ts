/** The frequency at which a line's loss is stated, unless `loss-at` says otherwise. In hertz. */
export const DEFAULT_LOSS_AT = 10e9;

/** 20·log10(e). */
export const DB_PER_NEPER = 20 / Math.LN10;
