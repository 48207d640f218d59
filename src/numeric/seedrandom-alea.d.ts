// The package's main entry also loads Node's crypto, which a browser bundle lacks.
declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): () => number;
}
