// The package's main entry also loads Node's crypto, which a browser bundle lacks.
declare module "seedrandom/lib/alea.js" {
  export interface AleaState {
    s0: number;
    s1: number;
    s2: number;
    c: number;
  }

  export default function alea(
    seed: string,
    options?: { readonly state: true },
  ): { (): number; state(): AleaState };
}
