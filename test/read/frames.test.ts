// Compressed files of several frames or blocks.
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { compressors } from '../../workers/write/compression.js';
import { output, save } from '../support/files.js';
import { labelsIn, range, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';

const decoded = (text) => Buffer.from(text, 'base64');
const labelsAt = async (bytes, options) => labelsIn(await readGraph(save('g.bin', bytes), options));

function bgzipBlock(text) {
  const member = gzipSync(text, { level: 1 });
  const header = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
  header.writeUInt16LE(member.length + 7, 16);
  return Buffer.concat([header, member.subarray(10)]);
}

let zstdFrame = (text) => text;
beforeAll(async () => {
  zstdFrame = await compressors.zst();
});

/** As pzstd writes one before each frame. */
const SKIPPABLE_FRAME = Buffer.from('502a4d180400000000000000', 'hex');
const PACKERS = {
  bgzip: (parts) => Buffer.concat([...parts, ''].map(bgzipBlock)),
  zstd: (parts) => Buffer.concat(parts.flatMap((part) => [SKIPPABLE_FRAME, zstdFrame(part)])),
};
const partsOf = (text, length) =>
  range(Math.ceil(text.length / length)).map((i) => Buffer.from(text.slice(i * length, (i + 1) * length)));

describe.each(Object.entries(PACKERS))('%s', (_, pack) => {
  const edges = range(30_000).map((i) => [i, (i * 7919) % 20_011]);

  test('rows may lie across frames', async () => {
    const bytes = pack(partsOf(tsvOf(edges), 20_001));
    expect(await labelsAt(bytes, { threads: 3 })).toEqual(labelsOf(edges));
    expect(output('components - --threads 2', { input: bytes })).toBe(tsvOf(labelsOf(edges)));
  });
});

test('bgzip without its end block is cut off, also where zeros follow', async () => {
  const blocks = partsOf(tsvOf(range(900).map((i) => [i, 0])), 500).map(bgzipBlock);
  for (const zeros of [0, 3, 100].map((length) => Buffer.alloc(length))) {
    await expect(labelsAt(Buffer.concat([...blocks, zeros]))).rejects.toThrow(/cut off.*bgzip/);
    expect(await labelsAt(Buffer.concat([...blocks, bgzipBlock(''), zeros]))).toHaveLength(900);
  }
});

test('a block of bzip2 may hold the mark that starts a block', async () => {
  // The map of the letters that it uses spells that mark.
  const bytes = decoded('QlpoOTFBWSZTWSJPFxAAAAFHAAAwGKCskymsoAAigGjJoyMhRoyBo0yNBelbXDGRItHviL3zP8XckU4UJAiTxcQA');
  const labels = await labelsAt(Buffer.concat([bytes, bytes, bytes]));
  expect(labels.flat()).toEqual(['BCGIOQSTW', 'BCGIOQSTW', 'Z]^acfgiklo', 'BCGIOQSTW']);
});

describe('xz with blocks that state their sizes', () => {
  const edges = [
    [1, 2],
    [2, 3],
    [10, 11],
  ];
  /** Those edges in three blocks, by `xz --threads 2 --block-size 5`, with and without checks. */
  const [checked, unchecked] = [
    '/Td6WFoAAATm1rRGAsAJBSEBFgCcjiEBAQAEMSAyCjIAAAAAxrufqmELejECwAkFIQEWAJyOIQEBAAQgMwoxMAAAAAAolMnV7aRPVQLACAQhARYAiXQd9wEAAyAxMQoAI93LmG1GB4kAAx0FHQUcBCyPwGaxxGf7AgAAAAAEWVo=',
    '/Td6WFoAAAD/EtlBAsAJBSEBFgCcjiEBAQAEMSAyCjIAAAAAAsAJBSEBFgCcjiEBAQAEIDMKMTAAAAAAAsAIBCEBFgCJdB33AQADIDExCgAAAxUFFQUUBKav/oeoAAr8AgAAAAAAWVo=',
  ].map(decoded);

  test('is read in every stream', async () => {
    expect(await labelsAt(Buffer.concat([checked, Buffer.alloc(8), unchecked]))).toEqual(labelsOf(edges));
  });

  test('is refused if it is cut, lacks a block, or has any byte changed', async () => {
    const changed = range(checked.length - 6).map((i) => Buffer.from(checked).fill(checked[i + 6] ^ 1, i + 6, i + 7));
    const cut = range(checked.length - 6).map((i) => checked.subarray(0, i + 6));
    for (const bytes of [...changed, ...cut, Buffer.concat([checked.subarray(0, 44), checked.subarray(76)])])
      await expect(labelsAt(bytes)).rejects.toThrow(/g.bin: .*xz data/);
  });
});
