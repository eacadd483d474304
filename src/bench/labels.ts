// A time counts only if the answer is right.
import type { Labelled } from '../components/index.js';
import { CcfError } from '../engine/index.js';

const bytesOf = (labels: Int32Array): Buffer => Buffer.from(labels.buffer, labels.byteOffset, labels.byteLength);

/** Returns a check that throws unless every result has the labels of the first on the same `edges`. */
export function sameLabelsCheck(): (result: Labelled, edges?: string) => void {
  const firsts = new Map<string | undefined, Labelled>();
  return (result, edges) => {
    const first = firsts.get(edges) ?? result;
    firsts.set(edges, first);
    if (bytesOf(first.labels).equals(bytesOf(result.labels))) return;
    const [one, other] = [first, result].map(({ algorithm, threads }) => `${algorithm} on ${threads} threads`);
    throw new CcfError(
      'worker',
      `The labels of ${other} differ from those of ${one}. This is a defect in ccf; please report it.`,
    );
  };
}
