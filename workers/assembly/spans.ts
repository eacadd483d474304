// Adds a row whose fields a scanner has found. A span is the start and the length of a field.
import { addRow, rows, setRows, targets } from './batch';
import { UNJUDGED } from './constants';
import { lacksSharedValue, plainJoinedCode } from './join';
import { isSameName, plainCode } from './names';

/** One for each column that is read, in ascending order. */
export let spans: usize = 0;
/** Each id has two words here: the address of its span, and its recipe if it is joined. */
export let ids: usize = 0;
export let idsEnd: usize = 0;
/** The address of the weight's span, or 0. */
export let weightSpan: usize = 0;
/** Whether two shared values of a row may be one. */
export let arePooled = false;

function idCode(id: usize): i32 {
  const recipe = <usize>load<u32>(id, 4);
  if (recipe !== 0) return plainJoinedCode(recipe, 0);
  const start = <usize>load<u32>(load<u32>(id));
  return inline.always(plainCode(start, start + load<u32>(load<u32>(id), 4)));
}

function isTargetFrom(firstRow: u32, name: i32): bool {
  for (let row = firstRow; row < rows; row++) if (isSameName(load<i32>(targets + 4 * row), name)) return true;
  return false;
}

/** Pairs the first id with each of the others, unless one needs a judgement. Returns whether it did. */
export function addIds(weight: f64): bool {
  const before = rows;
  const first = inline.always(idCode(ids));
  if (first === UNJUDGED) return false;
  for (let id = ids + 8; id < idsEnd; id += 8) {
    if (inline.always(lacksSharedValue(load<u32>(id, 4)))) continue;
    const other = inline.always(idCode(id));
    if (other === UNJUDGED) {
      setRows(before);
      return false;
    }
    if (!arePooled || !isTargetFrom(before, other)) inline.always(addRow(first, other, weight));
  }
  if (rows === before) addRow(first, first, f64.NaN);
  return true;
}
