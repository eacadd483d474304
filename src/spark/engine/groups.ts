// Plans the search of a graph that no engine can hold. Spark hashes the nodes into buckets. Buckets are joined into groups,
// of which two fit an engine, and each two groups make a set. So any two nodes are together in some set.
import { sumOf } from '../../engine/index.js';

export interface NodeBucket {
  /** The folder with the edges of its nodes. */
  folder: string;
  /** The number of those edges. */
  edges: number;
}

export const edgesIn = (buckets: NodeBucket[]): number => sumOf(buckets.map(({ edges }) => edges));

/** No group has more edges than `most`, unless it is a single bucket. */
function groupsOf(buckets: NodeBucket[], most: number): NodeBucket[][] {
  const groups: { buckets: NodeBucket[]; edges: number }[] = [];
  for (const bucket of buckets.toSorted((a, b) => b.edges - a.edges)) {
    const group =
      groups.find(({ edges }) => edges + bucket.edges <= most) ?? groups[groups.push({ buckets: [], edges: 0 }) - 1];
    group.buckets.push(bucket);
    group.edges += bucket.edges;
  }
  return groups.map((group) => group.buckets);
}

/** Sets of about `most` edges at most. Unless there are only two buckets, or they fit, each set lacks some of them. */
export function setsOf(buckets: NodeBucket[], most: number): NodeBucket[][] {
  if (buckets.length <= 2 || edgesIn(buckets) <= most) return [buckets];
  const groups = groupsOf(buckets, most / 2);
  if (groups.length < 3) return setsOf(buckets, most / 2);
  return groups.flatMap((group, i) => groups.slice(0, i).map((other) => [...other, ...group]));
}
