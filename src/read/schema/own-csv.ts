// Knows the CSV files that ccf has written, in which an id that a spreadsheet would run has a leading apostrophe.
import { APOSTROPHE } from '../../../workers/assembly/constants.js';
import { isFormula } from '../../../workers/graph/ids/formula.js';
import { HEADERS, isThresholdColumn } from '../../graph/index.js';
import type { SampleRow } from './sample.js';

const { chain, weightedChain, keyedChain, ...others } = HEADERS;

const isAmong = (headers: string[][], names: string[]): boolean =>
  headers.some((header) => String(header) === String(names));

function isBareFormula(field: string): boolean {
  const bytes = Buffer.from(field);
  return bytes[0] !== APOSTROPHE && isFormula(bytes, 0, bytes.length);
}

/** `source,target` is anyone's header. So the rows must be ours too: each starts where the last has ended. */
const areChain = (rows: SampleRow[]): boolean =>
  rows.every(
    ({ fields }, i) => !fields.slice(0, 2).some(isBareFormula) && (i === 0 || fields[0] === rows[i - 1].fields[1]),
  );

export function isOurCsv(names: string[], rows: SampleRow[]): boolean {
  const [first, ...rest] = names;
  const hasLevels = first === HEADERS.labels[0] && rest.length > 0 && rest.every(isThresholdColumn);
  if (isAmong([chain, weightedChain, keyedChain], names)) return areChain(rows);
  return hasLevels || isAmong(Object.values(others), names);
}
