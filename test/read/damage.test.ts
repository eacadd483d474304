import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CcfError, readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { labelsIn } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';

const SAMPLES = [
  ['g.txt', '# note\n1 2\n2 3\n10 11\n4000000000 -5\n'],
  ['g.csv', 'Title\nsource,target,weight\n"a, b","c""d",0.5\r\ne,"f\ng",1\n', { minWeight: 0.7 }],
  ['g.csv', '"a" "b"\n"1" x y\n"2" y z\n', { skipInvalid: true }],
  ['g.txt.gz', gzipSync('1 2\n2 3\n')],
  ['g.txt', Buffer.from('\ufeffa\tb\nb\tc\n', 'utf16le')],
  ['g.mtx', '%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 .5\n2 3 1\n'],
  ['g.gr', 'c note\np sp 4 2\na 1 2 5\na 2 3 5\n'],
  ['g.graph', '3 2 11\n4 2 1\n4 1 1 3 1\n4 2 1\n'],
  ['g.adjlist', '1 2 3\n4\nx y\n'],
  ['labels.jsonl', '{"node":"a","component":"a"}\n{"node":2,"component":"a"}\n'],
  ['labels.csv', "node,component\n'=1,'=1\n\"a\nb\",'=1\n"],
];

const bytes = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\n\r\t ,;"#%09-.e\0')));
const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(3), fc.array(bytes, { maxLength: 3 })), {
  minLength: 1,
  maxLength: 5,
});

/** The labels, or the message of a clear error. */
async function outcome(path, options) {
  try {
    const isLabels = path.includes('labels.');
    return await labelsIn(
      await readGraph(isLabels ? [] : [path], { ...options, labels: isLabels ? path : undefined, memory: 2 ** 22 }),
    );
  } catch (error) {
    expect(error).toBeInstanceOf(CcfError);
    expect(error.code, error.message).toMatch(/input|memory/);
    return error.message;
  }
}

test.each(SAMPLES)(
  'damaged bytes in %s end in one result or one clear error, however they are cut',
  async (name, content, ...[options]) => {
    expect(await outcome(save(name, content), options)).toBeInstanceOf(Array);
    await fc.assert(
      fc.asyncProperty(edits, fc.integer({ min: 1, max: 20 }), async (changes, chunkBytes) => {
        const damaged = [...Buffer.from(content)];
        for (const [at, removed, added] of changes) damaged.splice(at % (damaged.length + 1), removed, ...added);
        const path = save(name, Buffer.from(damaged));
        expect(await outcome(path, { ...options, chunkBytes })).toEqual(await outcome(path, options));
      }),
    );
  },
);

test('a changed digit changes that id alone, and is no damage', () => {
  const text = '1 2\n2 3\n10 11\n45 67\n';
  const places = [...text.matchAll(/\d/g)].map(({ index }) => index);
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...places), fc.integer({ min: 1, max: 9 }), async (at, digit) => {
      const changed = text.slice(0, at) + digit + text.slice(at + 1);
      const edges = changed.match(/.+/g).map((row) => row.split(' ').map(Number));
      expect(await outcome(save('g.txt', changed), { chunkBytes: 5 })).toEqual(labelsOf(edges));
    }),
  );
});
