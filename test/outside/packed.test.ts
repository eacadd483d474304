// Files of many blocks, as Python's own modules pack them.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { failure, output, pathOf, save } from '../support/files.js';

const PACK = `
import bz2, lzma, zipfile, pyarrow
text = open("g.tsv", "rb").read()
half = text.index(b"\\n", len(text) // 2) - 3
for name, pack in {"bz2": bz2.compress, "xz": lzma.compress, "zst": lambda part: pyarrow.compress(part, "zstd", asbytes=True)}.items():
    open(f"g.{name}", "wb").write(pack(text[:half]) + pack(text[half:]))
open("bad.xz", "wb").write(lzma.compress(b"1\\t2\\n3\\n" + text, preset=0))
with zipfile.ZipFile("g.zip", "w", zipfile.ZIP_DEFLATED) as archive, archive.open("g.tsv", "w", force_zip64=True) as member:
    member.write(text)`;

beforeAll(() => {
  output('generate web 100000 -o g.tsv');
  execFileSync('python3', ['-c', PACK], { cwd: pathOf('') });
});

test.each(['bz2', 'xz', 'zst', 'zip'])('%s gives the labels of the plain file, and none if it is cut', (extension) => {
  expect(output(`components g.${extension}`) === output('components g.tsv')).toBe(true);
  const bytes = readFileSync(pathOf(`g.${extension}`));
  save('cut', bytes.subarray(0, Math.floor(0.8 * bytes.length)));
  expect(failure('components cut')).toMatch(/cut: .*cut off/);
});

test('a call that gives up on an xz file leaves the decoder to the next', async () => {
  await expect(readGraph(pathOf('bad.xz'), { memory: 1e8 })).rejects.toThrow(/bad.xz:2:/);
  expect((await readGraph(pathOf('g.xz'))).edges).toBeGreaterThan(500_000);
});
