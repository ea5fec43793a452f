// Logistic regression over named signs. There is no randomness: the same examples give the same weights.
import { TimeSlicer } from './timeSlicer';

export type Weights = Map<string, number>;

export interface Sample {
  /** Each sign with its strength, which is mostly 1. */
  signs: ReadonlyMap<string, number>;
  outcome: boolean;
  /** How much this sample counts. */
  weight: number;
  /** Log-odds that are known beforehand. The weights explain what is left. */
  offset: number;
  /** For an outcome of no: the chance that a yes would be known by now. 1 if missing. */
  decided?: number;
}

const PASSES = 12;
const LONGEST_STEP = 1;

export const probability = (odds: number): number => 1 / (1 + Math.exp(-odds));
export const logOdds = (chance: number): number => Math.log(chance / (1 - chance));

export function weigh(signs: ReadonlyMap<string, number>, weightOf: (sign: string) => number | undefined): number {
  let sum = 0;
  for (const [sign, strength] of signs) sum += strength * (weightOf(sign) ?? 0);
  return sum;
}

interface SignColumn {
  sign: string;
  rows: number[];
  strengths: number[];
  weight: number;
}

/**
 * Improves one weight at a time by Newton's method, with pauses for the event loop.
 * `penaltyOf` says how strongly a weight is pulled towards 0. A sign that only one sample has is left out.
 */
export async function fit(
  samples: readonly Sample[],
  penaltyOf: (sign: string) => number,
  passes = PASSES,
): Promise<Weights> {
  const columns = columnsOf(samples).filter(({ rows }) => rows.length > 1);
  const sums = Float64Array.from(samples, ({ offset }) => offset);
  const outcomes = Float64Array.from(samples, ({ outcome }) => Number(outcome));
  const counts = Float64Array.from(samples, ({ weight }) => weight);
  const shares = Float64Array.from(samples, ({ outcome, decided = 1 }) => (outcome ? 1 : decided));
  const slicer = new TimeSlicer();
  for (let pass = 0; pass < passes; pass++) {
    await slicer.pause();
    for (const column of columns) {
      const { rows, strengths } = column;
      let curvature = penaltyOf(column.sign);
      let slope = curvature * column.weight;
      rows.forEach((row, i) => {
        const predicted = probability(sums[row] ?? 0);
        const strength = strengths[i] ?? 0;
        const count = counts[row] ?? 0;
        const decided = shares[row] ?? 1;
        // A no that is still open stands for the chance that it turns into a yes.
        const outcome = decided < 1 ? (predicted * (1 - decided)) / (1 - predicted * decided) : (outcomes[row] ?? 0);
        slope += count * strength * (predicted - outcome);
        curvature += count * strength * strength * predicted * (1 - predicted) * decided;
      });
      const step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, -slope / curvature));
      column.weight += step;
      rows.forEach((row, i) => {
        sums[row] = (sums[row] ?? 0) + step * (strengths[i] ?? 0);
      });
    }
  }
  return new Map(columns.map(({ sign, weight }) => [sign, weight]));
}

/** The commonest signs first, which makes the weights settle sooner. */
function columnsOf(samples: readonly Sample[]): SignColumn[] {
  const columns = new Map<string, SignColumn>();
  samples.forEach(({ signs }, row) => {
    for (const [sign, strength] of signs) {
      const column = columns.get(sign) ?? { sign, rows: [], strengths: [], weight: 0 };
      column.rows.push(row);
      column.strengths.push(strength);
      columns.set(sign, column);
    }
  });
  return [...columns.values()].sort((a, b) => b.rows.length - a.rows.length);
}
