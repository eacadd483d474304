// Turns the options of reading into a plan, once, for the command line and the library alike.
import { checkChoice, checkWholeNumber, usageError } from '../engine/index.js';
import type { Direction, Join, Loaded } from '../graph/index.js';
import { type ColumnRef, flagOf, idKinds, inputFormats, type ReadOptions } from './options.js';

type AsGiven = Omit<
  ReadOptions,
  'delimiter' | 'escape' | 'nodes' | 'missingMark' | 'maxKeySize' | 'weighted' | 'distances'
>;

/** The options of reading, checked and with their defaults. The `encoding` has its standard name. */
export interface ReadPlan extends AsGiven {
  delimiter?: number;
  escape?: number;
  nodes: string[];
  missingMarks: string[];
  /** A shared value joins records if it is in so many rows. */
  sharedRows: { least: number; most: number };
  /** What needs a weight, as a message names it. Absent if no weight is read. */
  weightNeed?: string;
  /** The limits that the weights will be compared with. */
  limits: number[];
  /** Given if the weights are kept. */
  direction?: Direction;
  /** Whether the user has said if a lower weight is the stronger edge. */
  isDirectionSaid?: boolean;
  /** What the files hold, if not the edges of the graph. */
  role?: 'pairs' | 'nodes';
  /** For such a file: the names of the id columns of the graph that it goes with. */
  idNames?: string[];
  /** Likewise: how that graph joins its ids, and the name of the id column in its list of nodes. */
  joins?: Join[];
  listedColumn?: string;
  /** The columns of the records that are kept as their attributes, in this order. */
  agree?: ColumnRef[];
  prefer?: ColumnRef;
  /** Given if the file gives each id a cluster: the names that its column may have. The two are read as an edge. */
  clusterNames?: string[];
  /** The name of the column that the records will be written back with. The node of each of their lines is then kept. */
  annotate?: string;
  /** Whether the records that `nodes` does not list are left out, with their edges. */
  onlyNodes?: boolean;
  /** Whether the order of the edges decides the result, so that scores should be used if there are any. */
  ordersEdges?: boolean;
  /** The size of the parts that threads parse, if not the usual one. */
  chunkBytes?: number;
}

/** An upper limit alone says that the weights are distances. But only the option itself makes thresholds upper limits. */
export function directionOf({ distances, minWeight, maxWeight }: ReadOptions): Direction {
  const areDistances = distances ?? (maxWeight !== undefined && minWeight === undefined);
  return { sign: areDistances ? -1 : 1, thresholdSign: distances ? -1 : 1 };
}

/** `hasList` says that the job reads a list of ids beside those of `nodes`. */
export function planReading(options: ReadOptions, hasList = false): ReadPlan {
  checkSpelling(options);
  const { delimiter, encoding, missingMark = [], maxKeySize = Infinity, minWeight, maxWeight } = options;
  const { weighted, distances, nodes = [] } = options;
  checkChoice('--input-format', options.inputFormat, inputFormats);
  checkChoice('--ids', options.ids, idKinds);
  const direction = weighted || distances ? directionOf(options) : undefined;
  const limit = minWeight !== undefined ? '--min-weight' : maxWeight !== undefined ? '--max-weight' : undefined;
  const plan: ReadPlan = {
    ...options,
    role: undefined,
    agree: undefined,
    prefer: undefined,
    annotate: undefined,
    onlyNodes: undefined,
    delimiter: delimiter === undefined ? undefined : delimiterByte(delimiter),
    encoding: encoding === undefined ? undefined : encodingName(encoding),
    escape: options.escape === undefined ? undefined : escapeByte(options.escape),
    nodes: [nodes].flat(),
    missingMarks: [missingMark].flat(),
    limits: [minWeight, maxWeight].filter((given) => given !== undefined),
    sharedRows: { least: 2, most: maxKeySize },
    weightNeed: limit ?? (direction && 'this job'),
    direction,
    isDirectionSaid: maxWeight !== undefined || distances !== undefined,
  };
  if (!plan.missingMarks.every((mark) => typeof mark === 'string'))
    throw usageError('--missing-mark must be text, such as "*" or "0".');
  if (!plan.nodes.every((path) => typeof path === 'string')) throw usageError('--nodes must be the path of a file.');
  if (plan.nodeColumn !== undefined && plan.nodes.length === 0 && !hasList)
    throw usageError('--node-column names a column in the file of --nodes, which is missing.');
  checkColumns(plan);
  checkKeys(plan, options);
  checkWeights(plan);
  return plan;
}

/** The plan for a further file, such as a list of nodes. The flags that describe the edges say nothing about it. */
export function planBeside(plan: ReadPlan): ReadPlan {
  const { ids, skipInvalid, encoding, comments, missingOk, missingMarks, sharedRows, nodeColumn } = plan;
  const common = { ids, skipInvalid, encoding, comments, missingOk, missingMarks, sharedRows, escape: plan.escape };
  return { ...common, nodeColumn, nodes: [], limits: [] };
}

/** The plan for a file that is read after a graph and by itself, with ids of that graph's kind. */
export function planAfter(plan: ReadPlan, { nodes, stats }: Loaded, role: 'pairs' | 'nodes'): ReadPlan {
  const { threads, memory, signal, onProgress } = plan;
  const { ids: idNames, joins, listed: listedColumn } = stats.columns ?? {};
  // A number means a column of the list of nodes, and a name is looked for among those of this file.
  const nodeColumn = plan.nodes.length > 0 ? undefined : plan.nodeColumn;
  const ids = nodes.ids.kind === 'text' ? 'text' : undefined;
  const run = { threads, memory, signal, onProgress };
  return { ...planBeside(plan), ...run, role, ids, idNames, joins, listedColumn, nodeColumn };
}

export const attributeCount = ({ agree = [], prefer }: Partial<ReadPlan>): number =>
  agree.length + Number(prefer !== undefined);

function escapeByte(character: string): number | undefined {
  // A quote that is escaped by a quote is the usual way.
  if (character === '"') return undefined;
  if (/^[!#-/:-@[-`{-~]$/.test(character) && !/[,;|]/.test(character)) return character.charCodeAt(0);
  throw usageError(
    `--escape must be one sign that separates no fields, such as '\\', not ${JSON.stringify(character)}.`,
  );
}

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

export function delimiterByte(delimiter: string): number {
  const [, hex, octal] = /^\\(?:(?:x|u00)([\da-f]{2})|([0-7]{3}))$/i.exec(delimiter) ?? [];
  const code = hex ? Number.parseInt(hex, 16) : octal && Number.parseInt(octal, 8);
  const character =
    typeof code === 'number' ? String.fromCharCode(code) : (DELIMITER_NAMES.get(delimiter) ?? delimiter);
  if (/^[^"\r\n\0\d]$/.test(character) && character < '\x80') return character.charCodeAt(0);
  throw usageError(
    `--delimiter must be tab, space or one ASCII character that is no quote or digit, perhaps as an escape such as \\x1f, not ${JSON.stringify(delimiter)}.`,
  );
}

/** The standard name of an encoding, which may be spelled as in Python. */
function encodingName(label: string): string {
  const plain = label.replace(/[-_]sig$/i, '');
  for (const spelling of [plain, plain.replace(/^utf[-_]?(8|16)[-_]?/i, 'utf-$1'), plain.replace(/[-_]/g, '')]) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      // Perhaps the next spelling is known.
    }
  }
  throw usageError(
    `--encoding does not know ${JSON.stringify(label)}. It takes names such as utf-8, utf-16le or windows-1250.`,
  );
}

const COMPOUND_NAMES = 'inputFormat minWeight maxWeight maxKeySize skipInvalid missingOk missingMark nodeColumn'.split(
  ' ',
);

/** Ignoring a misspelled option would change the answer in silence. */
export function checkSpelling(options: object, names = COMPOUND_NAMES): void {
  for (const given of Object.keys(options)) {
    const plain = given.toLowerCase().replace(/[-_]|s$/g, '');
    const meant = names.find((name) => name !== given && name.toLowerCase() === plain);
    if (meant) throw usageError(`The option ${given} is spelled ${meant}.`);
  }
}

function checkColumns(options: ReadPlan): void {
  for (const name of ['source', 'target', 'keys', 'weight', 'nodeColumn'] as const) {
    if (options[name] === undefined) continue;
    const columns = [options[name]].flat();
    if (columns.length === 0) throw usageError(`${flagOf(name)} needs a column.`);
    for (const column of columns.map((given) => (given === '0' ? 0 : given)))
      if (typeof column === 'number') checkWholeNumber(`${flagOf(name)}, as a column number,`, column, 1);
  }
}

function checkWeights({ minWeight, maxWeight, weight, weightNeed }: ReadPlan): void {
  if (minWeight !== undefined && !Number.isFinite(minWeight))
    throw usageError('--min-weight must be a number, such as 0.9.');
  if (maxWeight !== undefined && !Number.isFinite(maxWeight))
    throw usageError('--max-weight must be a number, such as 0.1.');
  if ((minWeight ?? -Infinity) > (maxWeight ?? Infinity))
    throw usageError('--min-weight is above --max-weight, so no edge could count.');
  if (weight !== undefined && !weightNeed)
    throw usageError('--weight only names a column. Say which edges count, such as with --min-weight.');
}

function checkKeys(plan: ReadPlan, { maxKeySize }: ReadOptions): void {
  const { keys, source, target, bipartite, labels, weight, weightNeed } = plan;
  if (maxKeySize !== undefined) checkWholeNumber('--max-key-size', maxKeySize, 1);
  if (keys === undefined && maxKeySize !== undefined)
    throw usageError('--max-key-size limits the values of --keys, which is missing.');
  if (keys === undefined) return;
  if (source === undefined) throw usageError("--keys needs --source, the column of the records' ids.");
  if (target !== undefined) throw usageError('--keys reads a table of records, which has no --target.');
  if (bipartite) throw usageError('--keys does not go with --bipartite, because only the records are nodes.');
  if (labels !== undefined)
    throw usageError('--keys does not go with --labels, because labels do not hold the keys. Give all records again.');
  if (weightNeed || weight)
    throw usageError('--keys does not go with weights or thresholds, because a shared key has no weight.');
}
