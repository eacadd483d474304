// What components and clusters have in common, as the library gives them out.
import { type Id, memberLister, nameOf, type SizedClustering, sizesOf } from '../graph/index.js';

export interface ClusteringView<I> extends Iterable<{ id: I; size: number; members: I[] }> {
  labels: Int32Array;
  sizes: Int32Array;
  count: number;
  largest: number;
  membersOf(id: Id): I[] | undefined;
}

/** `labelOf` gives the id that names the group of an id. */
export function clusteringView<I extends Id>(
  clustering: SizedClustering,
): { view: ClusteringView<I>; labelOf(id: Id): I | undefined } {
  const { nodes, labels, count, largest } = clustering;
  let lister: ((label: number) => Id[]) | undefined;
  const membersWith = (label: number): I[] => {
    lister ??= memberLister(clustering);
    return lister(label) as I[];
  };
  const withLabelOf = <T>(id: Id, use: (label: number) => T): T | undefined => {
    const node = nodes.nodeOf(id);
    return node < 0 ? undefined : use(labels[node]);
  };
  const view: ClusteringView<I> = {
    labels,
    get sizes() {
      return sizesOf(clustering);
    },
    count,
    largest,
    membersOf: (id) => withLabelOf(id, membersWith),
    *[Symbol.iterator]() {
      for (let label = 0; label < labels.length; label++) {
        if (labels[label] !== label) continue;
        let members: I[] | undefined;
        yield {
          id: nameOf(clustering, label) as I,
          size: view.sizes[label],
          get members() {
            members ??= membersWith(label);
            return members;
          },
        };
      }
    },
  };
  return { view, labelOf: (id) => withLabelOf(id, (label) => nameOf(clustering, label) as I) };
}
