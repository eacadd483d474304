import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { output, summary } from '../support/files.js';

// The published figures rest on these bytes.
test.each([
  ['web 20000', '5b82c4587db059c967c53b0f1246342a'],
  ['web 900 --passes 3 --seed 4', '290bd18612c2c0ed71b7005b26156f61'],
  ['web 900 --ids wide', '6e6f8641941e205f70a5556bdafcc400'],
  ['web 900 --ids text', '2974b800f920b12f65c6928e8d738a8f'],
  ['road 5000', 'dffee5f03d0f3a76528d6129fbc144d5'],
  ['chain 300', 'c2f902a00ff6ebf5e7cc050186e23011'],
  ['star 300', '99c9bf730064a873622cf629d89486e3'],
])('generate %s always gives the same bytes', (args, digest) => {
  expect(
    createHash('md5')
      .update(output(`generate ${args}`))
      .digest('hex'),
  ).toBe(digest);
});

test('R-MAT has 16 edges a node, within its nodes, and hubs', () => {
  output('generate rmat 3000 --seed 5 -o g.tsv.gz');
  const { nodes, edges, degrees } = summary('stats g.tsv.gz');
  expect(edges).toBe(48_000);
  expect(nodes).toBeLessThanOrEqual(3000);
  expect(degrees.at(-1).degree).toBeGreaterThan(500);
  expect(output('generate rmat 50 --seed 5')).not.toBe(output('generate rmat 50 --seed 6'));
});

test('--shuffle changes only the order of the rows', () => {
  const [plain, shuffled] = ['', '--shuffle'].map((flag) => output(`generate web 500 ${flag}`).split('\n'));
  expect(shuffled).not.toEqual(plain);
  expect(shuffled.sort()).toEqual(plain.sort());
});
