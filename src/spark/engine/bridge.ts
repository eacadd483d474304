// This end of spark/Bridge.java, through which the engine reaches Spark's file systems and executors.
// A message is a number of fields and then each field behind its length, all as 32-bit big-endian integers.
import type { Range } from '../../engine/index.js';

export interface Entry {
  /** In full, as Hadoop spells it. */
  uri: string;
  /** Absent for a folder. */
  size?: number;
  /** Differs once the file has been written to or replaced. */
  stamp: string;
}

type Argument = string | number | Uint8Array;

const incoming = (process.stdin as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
let unread: Buffer = Buffer.alloc(0);
let turn: Promise<unknown> = Promise.resolve();

async function take(length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length; ) {
    if (unread.length === 0) {
      const { done, value } = await incoming.next();
      // Spark has ended the task, or a file system has failed. Its exception says which.
      if (done) process.exit(1);
      unread = value;
    }
    const count = unread.copy(bytes, filled);
    unread = unread.subarray(count);
    filled += count;
  }
  return bytes;
}

export async function receive(): Promise<Buffer[]> {
  const fields: Buffer[] = [];
  for (let left = (await take(4)).readInt32BE(); left > 0; left--)
    fields.push(await take((await take(4)).readInt32BE()));
  return fields;
}

function integer(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** One call at a time, in the order in which they were made. */
function call(fields: Argument[]): Promise<Buffer[]> {
  const parts = fields.map((field) => (field instanceof Uint8Array ? field : Buffer.from(String(field))));
  const message = Buffer.concat([integer(parts.length), ...parts.flatMap((part) => [integer(part.length), part])]);
  const answer = turn.then(() => {
    process.stdout.write(message);
    return receive();
  });
  turn = answer;
  return answer;
}

async function entries(...fields: string[]): Promise<Entry[]> {
  const found = (await call(fields)).map((field) => /^((-?\d+) -?\d+) (.*)$/s.exec(String(field)) ?? []);
  return found
    .map(([, stamp, size, uri]) => ({ uri, stamp, size: Number(size) < 0 ? undefined : Number(size) }))
    .sort((a, b) => (a.uri < b.uri ? -1 : 1));
}

export const bridge = {
  stat: async (path: string): Promise<Entry | undefined> => (await entries('stat', path))[0],
  glob: (pattern: string): Promise<Entry[]> => entries('glob', pattern),
  list: (folder: string): Promise<Entry[]> => entries('list', folder),

  /** Gives fewer bytes only at the end. Those that Hadoop is to `unpack` must be asked for in order. */
  async read(uri: string, { from, to }: Range, unpack = false): Promise<Buffer> {
    return (await call([unpack ? 'unpack' : 'read', uri, from, to - from]))[0];
  },

  /** Adds to a new file, which `close` completes. */
  write: (uri: string, bytes: Uint8Array | string): Promise<unknown> => call(['write', uri, bytes]),
  close: (): Promise<unknown> => call(['close']),

  /** On the driver: has an engine on some executor answer each request. */
  async spread<Request, Answer>(verb: string, requests: Request[]): Promise<Answer[]> {
    const answers = await call(['spread', ...requests.map((request) => JSON.stringify({ verb, ...request }))]);
    return answers.map((answer) => JSON.parse(String(answer)) as Answer);
  },

  answer: (value: object): Promise<unknown> => call(['answer', JSON.stringify(value)]),
};
