// What the names of columns say.
import type { Role } from '../bytes/inputs.js';

/** Pairs of names, in lower case and without punctuation, by preference. A `*` is any one of the AFFIXES on both sides. */
const ID_NAMES = [
  ['uniqueidl', 'uniqueidr'],
  ['source*', 'target*'],
  ['src*', 'dst*'],
  ['from*', 'to*'],
  ['src*', 'tgt*'],
  ['src*', 'dest*'],
  ['src*', 'trg*'],
  ['source*', 'destination*'],
  ['source*', 'dest*'],
  ['origin*', 'destination*'],
  ['origin*', 'dest*'],
  ['start+', 'end+'],
  ['left*', 'right*'],
  ['+from', '+to'],
  ['+left', '+right'],
  ['+1', '+2'],
  ['+a', '+b'],
  ['+l', '+r'],
  ['node', 'component'],
  ['node', 'candidate'],
];
/** A `+` is one of these, and a `*` one of these or nothing. */
const AFFIXES = ['id', 'node', 'nodeid', 'vertex', 'vertexid', 'numericid', 'recordid', 'userid', 'uid'];

const ID_PAIRS = ID_NAMES.flatMap((pair) => {
  const affixes = pair[0].includes('*') ? ['', ...AFFIXES] : pair[0].includes('+') ? AFFIXES : [''];
  return affixes.map((affix) => pair.map((name) => name.replace(/[*+]/, affix)));
});
const NODE_NAMES = new Set([...AFFIXES, 'uniqueid', 'name', 'label']);

/** Drops case, punctuation, and Neo4j's ID space or a type, as in `:START_ID(Person)` and `weight:double`. */
const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\(.*\)$|(?<=\w):(int|long|float|double|string)$/, '')
    .replace(/[\s_~:.-]/g, '');

/** The id columns, if the names are known ones. */
export function knownColumns(names: string[], role: Role): number[] | undefined {
  const plainNames = names.map(plain);
  if (role === 'nodes') {
    const first = names[0] === '' ? 1 : 0;
    return NODE_NAMES.has(plainNames[first]) ? [first] : undefined;
  }
  const present = new Set(plainNames);
  return ID_PAIRS.find(([a, b]) => present.has(a) && present.has(b))?.map((name) => plainNames.indexOf(name));
}

/** The names that pandas gives to an index: none in a file, and these once it has been through pandas or Parquet. */
export const isIndexName = (name: string): boolean => /^(|Unnamed: 0|__index_level_\d+__)$/.test(name);

export const isWeightName = (name: string): boolean => plain(name) === 'weight';

/** Whether a name is that of a time, or of another part that tables are cut into. Such a column holds no ids. */
export const isTimeName = (name: string): boolean =>
  /(^|[\W_])(date|time|timestamp|datetime|day|hour|week|month|quarter|year|dt|ds|ts|at|part|partition|bucket|shard|batch)$/i.test(
    name,
  );

/** Whether a name is that of a row's number, or of a measure. */
export const isNumberName = (name: string): boolean =>
  /^(#|id|index|row|rank)$|(^|[\W_])(weight|score|probability|count|amount|value|distance)$/i.test(name);

/** The marks of the two ends of a pair around any stem. The first two make a row a header, and `user_1,user_2` is data. */
const STRONG_ENDS: [RegExp, RegExp][] = [
  [/^from[\s_.-](.+)$/, /^to[\s_.-](.+)$/],
  [/^(.+)[\s_.-](?:l|left)$/, /^(.+)[\s_.-](?:r|right)$/],
];
const WEAK_ENDS: [RegExp, RegExp][] = [
  [/^(.*\D)1$/, /^(.*\D)2$/],
  [/^(.+)[\s_.-]a$/, /^(.+)[\s_.-]b$/],
];

export interface StemPair {
  columns: number[];
  /** Whether the stem says that they are ids. */
  namesIds: boolean;
}

/** The pairs of names with one stem, those that name ids first. */
export function stemPairs(names: string[], strength: 'strong' | 'weak'): StemPair[] {
  const pairs = (strength === 'strong' ? STRONG_ENDS : WEAK_ENDS).flatMap((ends) => {
    const [firsts, seconds] = ends.map((end) => names.map((name) => end.exec(name.toLowerCase())?.[1]));
    return firsts.flatMap((stem, column) => {
      const bare = stem?.replace(/[\s_.-]$/, '') ?? '';
      if (!stem || !seconds.includes(stem) || isTimeName(bare) || bare === 'source_dataset') return [];
      return [{ columns: [column, seconds.indexOf(stem)], namesIds: /(^|[\W_])(u|uu)?id$/.test(bare) }];
    });
  });
  return pairs.sort((a, b) => Number(b.namesIds) - Number(a.namesIds));
}

/** Whether these names make their row a header. */
export const areKnownNames = (names: string[], role: Role): boolean =>
  knownColumns(names, role) !== undefined || (role !== 'nodes' && stemPairs(names, 'strong').length > 0);
