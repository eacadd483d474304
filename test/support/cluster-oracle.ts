// Slow, obvious versions of what `ccf cluster` computes. Rows are [id, id, strength], with ids of one kind.
import { byId, neighborsOf } from './oracle.js';

export const idsIn = (rows) => [...new Set(rows.flatMap((row) => row.slice(0, 2)))].sort(byId);

/** The distinct edges, strongest first and then by their ids. */
export function inOrder(rows) {
  const edges = rows
    .filter(([a, b]) => a !== b)
    .map(([a, b, strength = 0]) => [...[a, b].sort(byId), strength])
    .sort((x, y) => Number(y[2] > x[2]) - Number(y[2] < x[2]) || byId(x[0], y[0]) || byId(x[1], y[1]));
  const seen = new Set();
  return edges.filter(([a, b]) => !seen.has(`${a}\n${b}`) && seen.add(`${a}\n${b}`));
}

const hasRepeats = (values) => new Set(values).size < values.length;

/** A rule says whether some records may be a cluster. */
export const RULES = {
  maxSize: (most) => (records) => records.length <= most,
  differ: (keyOf) => (records) => !hasRepeats(records.map(keyOf).filter((value) => value !== undefined)),
  never: (pairs) => (records) => !pairs.some(([a, b]) => a !== b && records.includes(a) && records.includes(b)),
  agree: (values) => (records) => new Set(records.flatMap((id) => values.get(id) ?? [])).size <= 1,
};

/**
 * Takes the edges as they come. An end that is not among the ids is a shared value, which is no record. Gives the members
 * of the cluster of each id, and the refused edges, each with the place of the first rule that it would break.
 */
export function clustersOf(ids, edges, rules) {
  const records = new Set(ids);
  const clusters = new Map([...ids, ...idsIn(edges.map(([, b]) => [b, b]))].map((id) => [id, [id]]));
  const recordsIn = (members) => members.filter((id) => records.has(id));
  const refused = [];
  for (const edge of edges) {
    const [a, b] = [clusters.get(edge[0]), clusters.get(edge[1])];
    if (a === b) continue;
    const joined = [...a, ...b];
    const rule = rules.findIndex((allows) => !allows(recordsIn(joined)));
    if (rule >= 0) refused.push({ edge, rule });
    else for (const id of joined) clusters.set(id, joined);
  }
  return { clusters: new Map(ids.map((id) => [id, recordsIn(clusters.get(id)).sort(byId)])), refused };
}

/** The record that names the cluster of each id. `scoreOf` is the number of neighbours, unless it is given. */
export function directOf(edges, scoreOf = undefined) {
  const neighbors = neighborsOf(edges);
  const score = scoreOf ?? ((id) => neighbors.get(id).size);
  const leaders = new Map();
  for (const id of [...neighbors.keys()].sort((a, b) => score(b) - score(a))) {
    if (leaders.has(id)) continue;
    for (const other of [id, ...neighbors.get(id)]) if (!leaders.has(other)) leaders.set(other, id);
  }
  return new Map([...neighbors.keys()].map((id) => [id, leaders.get(id)]));
}

/** By comparing every record of the truth with every other. */
export function qualityOf(truth, areTogether) {
  const ids = [...truth.keys()];
  const counts = ids.map((a) => {
    const found = ids.filter((b) => a === b || areTogether(a, b));
    const isTrue = (b) => truth.get(a) === truth.get(b);
    return { found: found.length, wanted: ids.filter(isTrue).length, right: found.filter(isTrue).length };
  });
  const sum = (termOf) => counts.reduce((total, count) => total + termOf(count), 0);
  const [found, wanted, right] = ['found', 'wanted', 'right'].map((name) => sum((count) => count[name] - 1));
  const [bcubedPrecision, bcubedRecall] = ['found', 'wanted'].map(
    (name) => sum((count) => count.right / count[name]) / ids.length,
  );
  return {
    precision: found ? right / found : 1,
    recall: wanted ? right / wanted : 1,
    f1: found + wanted ? (2 * right) / (found + wanted) : 1,
    bcubedPrecision,
    bcubedRecall,
    bcubedF1: 2 / (1 / bcubedPrecision + 1 / bcubedRecall),
  };
}

/**
 * The name of each cluster, which is a list of ids in their order, or `undefined` where any unused one will do. `previous`
 * maps ids to names. Those are compared as `spell` gives them.
 */
export function namesOf(clusters, previous, spell) {
  const earlierNames = [...new Set([...previous.values()].map(spell))].sort(byId);
  const had = (id, name) => previous.has(id) && spell(previous.get(id)) === name;
  const membersOf = (name, cluster) => cluster.filter((id) => had(id, name)).length;
  const hasNamesake = (name, cluster) => Number(cluster.some((id) => spell(id) === name));
  const heirOf = (name) =>
    clusters
      .filter((cluster) => membersOf(name, cluster) > 0)
      .sort((a, b) => membersOf(name, b) - membersOf(name, a) || hasNamesake(name, b) - hasNamesake(name, a))[0];
  const heirs = new Map(earlierNames.map((name) => [name, heirOf(name)]));
  return clusters.map(
    (cluster) =>
      earlierNames
        .filter((name) => heirs.get(name) === cluster)
        .sort((a, b) => membersOf(b, cluster) - membersOf(a, cluster))[0] ??
      cluster
        .filter((id) => !previous.has(id))
        .map(spell)
        .find((id) => !earlierNames.includes(id)),
  );
}

/** The rows of --changes between two maps from ids to names of one kind. */
export function changesOf(before, after) {
  const rows = new Map();
  for (const id of new Set([...before.keys(), ...after.keys()])) {
    const [from, to] = [before.get(id), after.get(id)];
    if (from === to) continue;
    const isEarlier = [...before.values()].includes(to);
    const change = from === undefined ? 'added' : to === undefined ? 'removed' : isEarlier ? 'moved' : 'split';
    const key = [from, to].map((name) => (name === undefined ? '' : `=${name}`)).join('\0');
    rows.set(key, { from, to, records: (rows.get(key)?.records ?? 0) + 1, change });
  }
  const living = new Set(after.values());
  for (const name of new Set(before.values())) {
    const own = [...rows.values()].filter(({ from, to }) => from === name && to !== undefined);
    const [majority] = own.sort((a, b) => b.records - a.records);
    const ties = own.filter(({ records, change }) => records === majority.records && change === 'moved');
    const firstOf = ({ to }) => [...after].find(([, now]) => now === to)[0];
    const heir =
      ties.find(({ to }) => [...after].some(([id, now]) => String(id) === String(name) && now === to)) ??
      ties.sort((a, b) => byId(firstOf(a), firstOf(b)))[0];
    if (heir && !living.has(name)) heir.change = 'merged';
  }
  const emptyLast = (a, b) =>
    a === undefined || b === undefined ? Number(a === undefined) - Number(b === undefined) : byId(a, b);
  return [...rows.values()].sort((a, b) => emptyLast(a.from, b.from) || emptyLast(a.to, b.to));
}

/** Joins the two clusters with the highest mean strength that the rules allow, and of equal ones those with the smallest ids. */
export function averageLinkageOf(rows, cut, rules = []) {
  const strengths = new Map(inOrder(rows).map(([a, b, strength]) => [`${a}\n${b}`, strength]));
  const between = (a, b) => strengths.get(`${a}\n${b}`) ?? strengths.get(`${b}\n${a}`) ?? 0;
  const clusters = idsIn(rows).map((id) => [id]);
  for (;;) {
    let best = { score: -1 };
    for (const [i, first] of clusters.entries())
      for (const second of clusters.slice(i + 1)) {
        const sum = first.reduce((total, a) => second.reduce((more, b) => more + between(a, b), total), 0);
        const score = sum / (first.length * second.length);
        if (score > best.score && rules.every((allows) => allows([...first, ...second])))
          best = { score, first, second };
      }
    if (best.score < cut) return clusters.map((members) => members.sort(byId));
    best.first.push(...clusters.splice(clusters.indexOf(best.second), 1)[0]);
  }
}
