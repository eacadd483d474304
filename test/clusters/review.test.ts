// The sheet for a person to correct, and the answers that come back.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findClusters } from '../../src/index.js';
import { failure, load, output, save } from '../support/files.js';
import { THREAD_COUNTS } from '../support/graphs.js';
import { runs } from '../support/runs.js';
import { FORMATS } from '../support/tables.js';

const PAIRS = 'id_l,id_r,score\n007,b,0.9\nb,c,0.9\nd,e,0.9\n';
const RECORDS = [
  ['007', '=1+1'],
  ['b', 'Lee, <Ann>'],
  ['c', 'Zoë'],
  ['d', 'x'],
  ['e', 'y'],
];

test.each(Object.keys(FORMATS))('the sheet has the doubtful records of a table in %s, and is obeyed', (format) => {
  save('pairs.csv', PAIRS);
  save(`t.${format}`, FORMATS[format](['id', 'name'], RECORDS));
  const command = `cluster pairs.csv --min-weight 0.5 --nodes t.${format}`;
  output(`${command} --review sheet.csv --report page.html`);
  expect(load('sheet.csv')).toBe(`\ufeffid,cluster,name\r\n'007,'007,'=1+1\r\nb,'007,"Lee, <Ann>"\r\nc,'007,Zoë\r\n`);
  expect(load('page.html')).toMatch(/Lee, (&lt;|&#60;)Ann/);
  save('corrected.csv', "id;cluster;name\r\n'007;'007;x\r\nb;'007;y\r\nc;other;z\r\ne;other;\r\n");
  expect(output(`${command} --known corrected.csv`)).toBe('007\t007\nb\t007\nc\tc\nd\tc\ne\tc\n');
});

test('a contradiction among verdicts shows its chain', () => {
  save('pairs.csv', PAIRS);
  save('verdicts.csv', 'id_l,id_r,is_match\nb,c,1\nc,d,1\nb,d,0\n');
  expect(failure('cluster pairs.csv --known verdicts.csv')).toMatch(/"b" and "d" are apart.*"b" = "c" = "d"/);
});

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('what is known holds under both linkages, whatever the scores and the rules say', async () => {
    const rows = fc.array(fc.tuple(fc.nat(14), fc.nat(14), fc.integer({ min: 1, max: 9 })), {
      minLength: 9,
      maxLength: 50,
      size: 'max',
    });
    const method = fc.constantFrom(
      { linkage: 'single' },
      { linkage: 'average' },
      { cut: 0.2, maxSize: 2 },
      { maxSize: 2 },
    );
    const property = fc.asyncProperty(
      rows,
      fc.array(fc.nat(3), { minLength: 1, maxLength: 9 }),
      method,
      async (rows, names, method) => {
        const known = new Map(names.map((name, i) => [rows[i][0], name]));
        const pairs = save(
          'g.csv',
          FORMATS.csv(
            ['from', 'to', 'score'],
            rows.map(([a, b, score]) => [a, b, score / 10]),
          ),
        );
        const found = await findClusters(pairs, { ...method, known, threads });
        for (const [a, name] of known)
          for (const [b, other] of known) expect(found.clusterOf(a) === found.clusterOf(b)).toBe(name === other);
      },
    );
    await fc.assert(property, runs(4, threads));
  });
});
