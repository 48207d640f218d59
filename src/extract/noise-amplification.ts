import type { ComplexArray } from "../numeric/complex-array.js";

/** A determinant this small beside the product of the diagonal is rounding alone. */
const SINGULAR = 1e-13;

/** Least squares for equation (5) at one frequency: y = level·Tb + 2·Re(Γ·C), for each source. */
export class WaveEquations {
  tb = Number.NaN;
  re = Number.NaN;
  im = Number.NaN;
  // AᵀA and Aᵀy, where A has the rows (l, r, i) = (level, 2·Re Γ, −2·Im Γ).
  private ll = 0;
  private lr = 0;
  private li = 0;
  private rr = 0;
  private ri = 0;
  private ii = 0;
  private ly = 0;
  private ry = 0;
  private iy = 0;

  clear(): void {
    this.ll = this.lr = this.li = this.rr = this.ri = this.ii = this.ly = this.ry = this.iy = 0;
  }

  add(l: number, gammaRe: number, gammaIm: number, y: number): void {
    const r = 2 * gammaRe;
    const i = -2 * gammaIm;
    this.ll += l * l;
    this.lr += l * r;
    this.li += l * i;
    this.rr += r * r;
    this.ri += r * i;
    this.ii += i * i;
    this.ly += l * y;
    this.ry += r * y;
    this.iy += i * y;
  }

  /** Sets Tb and C, and returns the noise amplification. Singular equations give NaN and Infinity. */
  solve(): number {
    const { ll, lr, li, rr, ri, ii, ly, ry, iy } = this;
    const cofactorLL = rr * ii - ri * ri;
    const cofactorLR = li * ri - lr * ii;
    const cofactorLI = lr * ri - li * rr;
    const cofactorRR = ll * ii - li * li;
    const cofactorRI = lr * li - ll * ri;
    const cofactorII = ll * rr - lr * lr;
    const determinant = ll * cofactorLL + lr * cofactorLR + li * cofactorLI;
    const regular = determinant > SINGULAR * ll * rr * ii;
    const inverse = regular ? 1 / determinant : Number.NaN;
    this.tb = (cofactorLL * ly + cofactorLR * ry + cofactorLI * iy) * inverse;
    this.re = (cofactorLR * ly + cofactorRR * ry + cofactorRI * iy) * inverse;
    this.im = (cofactorLI * ly + cofactorRI * ry + cofactorII * iy) * inverse;
    return regular ? Math.sqrt((cofactorLL + cofactorRR + cofactorII) * inverse) : Infinity;
  }
}

/** A frequency whose noise amplification is above this is flagged `ill-conditioned`. */
export const MAX_NOISE_AMPLIFICATION = 10;

const equations = new WaveEquations();

/**
 * By how much sources of these reflections, all at one frequency, magnify the readings' noise:
 * √trace((AᵀA)⁻¹), where A has the rows (|Γ|², 2·Re Γ, −2·Im Γ). It is Infinity where they do not
 * fix Tb and C. It allocates nothing, so a search may call it freely.
 */
export function noiseAmplification({ re, im }: ComplexArray): number {
  equations.clear();
  for (let source = 0; source < re.length; source++) {
    equations.add(re[source] * re[source] + im[source] * im[source], re[source], im[source], 0);
  }
  return equations.solve();
}
