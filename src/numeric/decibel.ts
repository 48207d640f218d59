export const powerFromDb = (db: number): number => 10 ** (db / 10);
export const amplitudeFromDb = (db: number): number => 10 ** (db / 20);
export const powerToDb = (ratio: number): number => 10 * Math.log10(ratio);
export const amplitudeToDb = (ratio: number): number => 20 * Math.log10(ratio);
