// What the names of columns say.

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
  ['node', 'cluster'],
];
/** A `+` is one of these, and a `*` one of these or nothing. */
const AFFIXES = ['id', 'node', 'nodeid', 'vertex', 'vertexid', 'numericid', 'recordid', 'userid', 'uid'];

const ID_PAIRS = ID_NAMES.flatMap((pair) => {
  const affixes = pair[0].includes('*') ? ['', ...AFFIXES] : pair[0].includes('+') ? AFFIXES : [''];
  return affixes.map((affix) => pair.map((name) => name.replace(/[*+]/, affix)));
});
const SPLINK_NAMES = ['matchweight', 'matchprobability', 'matchkey', 'sourcedatasetl'];

const NODE_NAMES = new Set([...AFFIXES, 'uniqueid', 'name', 'label']);

/** Drops case, punctuation, and Neo4j's ID space or a type, as in `:START_ID(Person)` and `weight:double`. */
const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\(.*\)$|(?<=\w):(int|long|float|double|string)$/, '')
    .replace(/[\s_~:.-]/g, '');

/** The id columns, if the names are known ones. */
export function knownColumns(names: string[], idCount: number): number[] | undefined {
  const plainNames = names.map(plain);
  if (idCount === 1) {
    const first = names[0] === '' ? 1 : 0;
    return NODE_NAMES.has(plainNames[first]) ? [first] : undefined;
  }
  const present = new Set(plainNames);
  // Splink writes its ids first, and then any columns that it was asked to keep.
  const left = names.findIndex((name) => name.endsWith('_l') && name !== 'source_dataset_l');
  const right = names.indexOf(names[left]?.replace(/l$/, 'r'));
  if (right >= 0 && !present.has('uniqueidl') && SPLINK_NAMES.some((name) => present.has(name))) return [left, right];
  return ID_PAIRS.find(([a, b]) => present.has(a) && present.has(b))?.map((name) => plainNames.indexOf(name));
}

/** The names that pandas gives to an index: none in a file, and these once it has been through pandas or Parquet. */
export const isIndexName = (name: string): boolean => /^(|Unnamed: 0|__index_level_\d+__)$/.test(name);

/** The words of a name in lower case: `shop`, `id` and `2` of `shopId_2`. */
export const wordsOf = (name: string): string[] =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|\d+/gu) ?? [];

const anyWord = (words: string) => {
  const pattern = new RegExp(`^(${words})$`);
  return (name: string): boolean => wordsOf(name).some((word) => pattern.test(word));
};

const lastWord = (words: string) => {
  const pattern = new RegExp(`(^|[\\W_])(${words})$`, 'i');
  return (name: string): boolean => pattern.test(name);
};

/** The roles that a name can give to its column. */
const ROLES = {
  id: anyWord('id|ids|uid|uuid|key|no|nr|num|number|index|idx|pk|fk|unique'),
  /** What kind of thing an id is. */
  type: anyWord('type|kind|label|class|dataset|table|system|namespace'),
  /** An end of an edge or a part in it, which says nothing of what stands there. */
  end: anyWord(
    [
      'source|src|target|tgt|trg|dst|dest|destination|origin|from|to|start|end|left|right|first|second|head|tail|in|out',
      'node|vertex|col|column|field|subject|object|parent|child|old|new|other|ego|alter|query|match|candidate|neighbou?r',
      'friend|follow(er|ee|ed|ing|s)?|sender|receiver|recipient|payer|payee|caller|callee|citing|cited|rater|ratee|trust(or|er|ee)',
      'manager|mentor|partner|spouse|duplicate|dup|original|canonical|master|ref|reference|previous|prev|next|winner|loser',
    ].join('|'),
  ),
  weight: (name: string): boolean => plain(name) === 'weight',
  /** A score or a verdict, such as `combined_score` or `is_match`. */
  score: anyWord(
    '[pqrw]|wt|is|ani|pident|rho|n?pmi|rating|sign|value|count|freq(uency)?|.*(weight|score).*|(prob|sim|conf|corr|cos|jaccard|identity|strength|overlap).*',
  ),
  /** Whether a pair is a match. */
  verdict: anyWord('match(ed|es)?|dup|duplicate|label|same|verdict|correct|truth|y|clerical|linked|accepted'),
  denial: anyWord('not|non|different|mismatch|rejected|apart|never'),
  cluster: anyWord('cluster|component|clusterid'),
  /** What stands between the two ids of a triple. */
  relation: anyWord('relation|relationship|rel|predicate|interaction|type'),
  /** A measure that is smaller for a closer pair. */
  distance: (name: string): boolean =>
    /distance|dissimilarity|divergence|^(levenshtein|hamming|cost)$|^[epq]val(ue)?$/.test(plain(name)) ||
    /(^|[\W_])(dist|[epq][\W_]?val(ue)?)($|[\W_])/i.test(name),
  time: lastWord('date|time|timestamp|datetime|day|hour|week|month|quarter|year|dat|dt|ds|ts|at'),
  measure: lastWord('weight|score|probability|similarity|distance|rating|sign|count|amount|value|price|w'),
  /** The place of a row. */
  place: lastWord('#|index|row|rank|nonce|step|block|block_?number|(tx|transaction|block)_?hash|^hash'),
  category: lastWord(
    'part|partition|bucket|shard|batch|split|version|type|category|country|region|lang|language|layer',
  ),
};

export const hasRole = (name: string | undefined, ...roles: (keyof typeof ROLES)[]): boolean =>
  name !== undefined && roles.some((role) => ROLES[role](name));

export const isScoreName = (name?: string): boolean => hasRole(name, 'score', 'distance');

/** Whether a column is named like a time, a measure or a row number, and so holds no ids. */
export const isAttributeName = (name?: string): boolean => hasRole(name, 'time', 'measure', 'place');

/** Nouns, of which those in one row may name one kind of thing. */
const KINDS = [
  'user|customer|client|person|member|author|actor|patient|student|employee|viewer|reviewer|visitor|player|buyer|seller|account',
  'item|product|article|sku|asin|isbn|movie|film|book|song|track|video|game|paper|page|post|tweet|document|recipe|ad',
  'business|venue|shop|store|merchant|restaurant|hotel|place|location|company|organi[sz]ation',
  ...'tag|genre|category group|team|playlist artist|band order|basket|session course device gene|protein disease drug'.split(
    ' ',
  ),
].map((nouns) => anyWord(`(${nouns})(s|id)?`));

/** The kind of thing that a name speaks of, or -1 if it names none or several. */
export function kindOfName(name: string): number {
  const kinds = KINDS.flatMap((holds, kind) => (holds(name) ? kind : []));
  return kinds.length === 1 ? kinds[0] : -1;
}

/** As `user_id` and `shopId` do, and `paid` and `kompas.id` do not. */
export const endsInId = (name: string): boolean => /[\s_-]id$/i.test(name) || /\p{Ll}I[dD]$/u.test(name);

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
      if (!stem || !seconds.includes(stem) || hasRole(bare, 'time', 'measure') || bare === 'source_dataset') return [];
      return [{ columns: [column, seconds.indexOf(stem)], namesIds: /(^|[\W_])(u|uu)?id$/.test(bare) }];
    });
  });
  return pairs.sort((a, b) => Number(b.namesIds) - Number(a.namesIds));
}

/** Whether a field has the mark of one end of a pair. Ids may have it too, as `Frontal_L` does. */
export const hasEndMark = (field: string): boolean => STRONG_ENDS.flat().some((end) => end.test(field.toLowerCase()));

export const areKnownNames = (names: string[], idCount: number): boolean =>
  knownColumns(names, idCount) !== undefined || (idCount === 2 && stemPairs(names, 'strong').length > 0);
