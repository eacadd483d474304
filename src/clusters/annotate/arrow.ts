// Adds a field to a schema of Apache Arrow, which is a message in FlatBuffers behind its length. Offsets there point only
// forwards. So a new message, schema and list of fields go in front, and point to the old fields, which stay as they are.
// The fields of the tables go by their places in Message.fbs and Schema.fbs.

const CONTINUATION = -1;
const [SCHEMA_HEADER, INT_TYPE, UTF8_TYPE] = [1, 2, 5];

/** Where a field of a table stands, unless it is absent. */
function fieldAt(buffer: Buffer, table: number, field: number): number | undefined {
  const vtable = table - buffer.readInt32LE(table);
  const offset = 4 + 2 * field < buffer.readUInt16LE(vtable) ? buffer.readUInt16LE(vtable + 4 + 2 * field) : 0;
  return offset === 0 ? undefined : table + offset;
}

const follow = (buffer: Buffer, at: number): number => at + buffer.readUInt32LE(at);

/** A number, an offset to what a function writes later, or one to a place in the old message. */
type Slot = number | (() => number) | { old: number } | undefined;

/** Writes whole words, front to back. Its methods return where they have written. */
class FrontWriter {
  private readonly words: number[] = [];
  private readonly toOld: { word: number; old: number }[] = [];

  /** A narrower number reads the same from the start of its word. */
  slots(slots: Slot[]): number {
    const first = this.words.length;
    for (const slot of slots) this.words.push(typeof slot === 'number' ? slot : 0);
    for (const [i, slot] of slots.entries()) {
      if (typeof slot === 'function') this.words[first + i] = slot() - 4 * (first + i);
      else if (typeof slot === 'object') this.toOld.push({ word: first + i, ...slot });
    }
    return 4 * first;
  }

  table(slots: Slot[]): number {
    const offsets = slots.map((slot, i) => (slot === undefined ? 0 : 4 + 4 * i));
    const vtable = this.bytes(
      Buffer.from(Uint16Array.of(4 + 2 * slots.length, 4 + 4 * slots.length, ...offsets).buffer),
    );
    return this.slots([4 * this.words.length - vtable, ...slots]);
  }

  text(text: string): number {
    const start = this.slots([Buffer.byteLength(text)]);
    this.bytes(Buffer.from(`${text}\0`));
    return start;
  }

  /** The old message keeps its alignment to eight bytes. */
  before(old: Buffer): Buffer {
    if (this.words.length % 2 === 1) this.words.push(0);
    for (const { word, old: place } of this.toOld) this.words[word] = 4 * (this.words.length - word) + place;
    return Buffer.concat([Buffer.from(Int32Array.from(this.words).buffer), old]);
  }

  private bytes(bytes: Buffer): number {
    const padded = Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
    return this.slots(Array.from({ length: padded.length / 4 }, (_, i) => padded.readInt32LE(4 * i)));
  }
}

export function withArrowField(framed: Buffer, name: string, type: 'text' | 'signed' | 'unsigned'): Buffer {
  const old = framed.subarray(framed.readInt32LE(0) === CONTINUATION ? 8 : 4);
  const offsetIn = (table: number, field: number): { old: number } | undefined => {
    const at = fieldAt(old, table, field);
    return at === undefined ? undefined : { old: follow(old, at) };
  };
  const shortIn = (table: number, field: number): number => {
    const at = fieldAt(old, table, field);
    return at === undefined ? 0 : old.readInt16LE(at);
  };
  const message = follow(old, 0);
  const schema = offsetIn(message, 2)?.old as number;
  const list = offsetIn(schema, 1)?.old as number;
  const oldFields = Array.from({ length: old.readUInt32LE(list) }, (_, i) => ({ old: follow(old, list + 4 + 4 * i) }));

  const front = new FrontWriter();
  const typeTable = () => front.table(type === 'text' ? [] : [64, Number(type === 'signed')]);
  const field = () =>
    front.table([
      () => front.text(name),
      1,
      type === 'text' ? UTF8_TYPE : INT_TYPE,
      typeTable,
      undefined,
      () => front.slots([0]),
    ]);
  const fields = () => front.slots([oldFields.length + 1, ...oldFields, field]);
  const header = () => front.table([shortIn(schema, 0), fields, offsetIn(schema, 2), offsetIn(schema, 3)]);
  front.slots([() => front.table([shortIn(message, 0), SCHEMA_HEADER, header, undefined, offsetIn(message, 4)])]);
  const whole = front.before(Buffer.concat([old], 8 * Math.ceil(old.length / 8)));
  return Buffer.concat([Buffer.from(Int32Array.of(CONTINUATION, whole.length).buffer), whole]);
}
