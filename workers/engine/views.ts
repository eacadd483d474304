// Node 20 hands a typed array of 4 GiB or more to a worker with its length or offset silently cut
// modulo 2^32, though the SharedArrayBuffer arrives whole. Such views travel as descriptions.

const VIEWS = { Uint8Array, Uint16Array, Int32Array, Float64Array };
const CUT_FROM = 2 ** 32;

interface LargeView {
  largeView: keyof typeof VIEWS;
  buffer: SharedArrayBuffer;
  byteOffset: number;
  length: number;
}

/** Applies `replace` to every object in a message, and copies only the parts that change. */
function rewrite(value: unknown, replace: (value: object) => object | undefined): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const replaced = replace(value);
  if (replaced || ArrayBuffer.isView(value)) return replaced ?? value;
  let result = value;
  for (const [key, item] of Object.entries(value)) {
    const changed = rewrite(item, replace);
    if (Object.is(changed, item)) continue;
    if (result === value) result = Array.isArray(value) ? [...value] : { ...value };
    (result as Record<string, unknown>)[key] = changed;
  }
  return result;
}

export function packViews(message: unknown): unknown {
  return rewrite(message, (value) => {
    if (!ArrayBuffer.isView(value) || value.byteOffset + value.byteLength < CUT_FROM) return undefined;
    const { buffer, byteOffset, length } = value as Int32Array;
    return { largeView: value.constructor.name, buffer, byteOffset, length };
  });
}

export function unpackViews(message: unknown): unknown {
  return rewrite(message, (value) => {
    if (!('largeView' in value)) return undefined;
    const { largeView, buffer, byteOffset, length } = value as LargeView;
    const View: new (buffer: SharedArrayBuffer, byteOffset: number, length: number) => object = VIEWS[largeView];
    return new View(buffer, byteOffset, length);
  });
}
