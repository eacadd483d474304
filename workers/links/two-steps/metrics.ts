// The metrics of two steps. Each sums a weight over the common neighbours of a pair, and turns the sum into a score.

export interface Metric {
  /** What a common neighbour of this degree adds to the sum. It never rises with the degree. */
  weight(degree: number, logBase: number): number;
  score(sum: number, degree: number, otherDegree: number): number;
  /** The best score of a pair whose sum is at most `sum` and whose other node has at least `otherDegree`. */
  bound(sum: number, degree: number, otherDegree: number): number;
  /** The least sum with which a pair can reach this score, but for rounding, if its other node has at least `otherDegree`. */
  leastSum(score: number, degree: number, otherDegree: number): number;
  /** The highest degree that the other node can have, if a pair with this sum is to reach this score. */
  mostDegree(sum: number, degree: number, score: number): number;
  /** Whether, for one sum, the candidate with fewer neighbours scores higher. */
  favorsSparse: boolean;
}

/** More than a difference of counts can be off by. */
const ROUNDING = 1e-3;

const sumOf = (weight: Metric['weight']): Metric => ({
  weight,
  score: (sum) => sum,
  bound: (sum) => sum,
  leastSum: (score) => score,
  mostDegree: () => Number.POSITIVE_INFINITY,
  favorsSparse: false,
});

export const metrics = {
  'common-neighbors': sumOf(() => 1),
  jaccard: {
    weight: () => 1,
    score: (sum, degree, otherDegree) => sum / (degree + otherDegree - sum),
    bound: (sum, degree, otherDegree) => sum / (degree + Math.max(otherDegree - sum, 0)),
    leastSum: (score, degree, otherDegree) => score * Math.max(degree, (degree + otherDegree) / (1 + score)),
    mostDegree: (sum, degree, score) => sum / score + sum - degree + ROUNDING,
    favorsSparse: true,
  },
  'adamic-adar': sumOf((degree, logBase) => Math.log(logBase) / Math.log(degree)),
  'resource-allocation': sumOf((degree) => 1 / degree),
} satisfies Record<string, Metric>;

export type TwoStepName = keyof typeof metrics;
