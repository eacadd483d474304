// Tables of records that come back without their duplicates, and several tables at once.
import { existsSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findClusters, writeResult } from '../../src/index.js';
import { failure, load, output, pathOf, save } from '../support/files.js';
import { randomEdges, range, THREAD_COUNTS, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { arrowRows, FORMATS, parquetRows } from '../support/tables.js';

const IDS = 16;

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('unique keeps the best record of each cluster, in the order and format of the table', async () => {
    const values = fc.array(fc.tuple(fc.nat(2), fc.nat(5)), { minLength: IDS, maxLength: IDS });
    const order = fc.shuffledSubarray(range(IDS), { minLength: IDS });
    const format = fc.constantFrom(...Object.keys(FORMATS));
    const property = fc.asyncProperty(
      randomEdges(IDS, 12),
      values,
      order,
      format,
      async (some, values, order, format) => {
        const edges = [...some, ...range(IDS).map((id) => [id, id])];
        const labels = new Map(labelsOf(edges));
        const byMerit = range(IDS).sort((a, b) => values[b][0] - values[a][0] || values[a][1] - values[b][1]);
        const kept = order.filter((id) => byMerit.find((other) => labels.get(other) === labels.get(id)) === id);
        const tableOf = (ids) =>
          FORMATS[format](
            ['id', 'rank', 'age', 'note'],
            ids.map((id) => [id, ...values[id], `a,"${id}`]),
          );
        const found = await findClusters(save('g.tsv', `from\tto\n${tsvOf(edges)}`), {
          ...{ nodes: save(`t.${format}`, tableOf(order)), unique: true, prefer: ['rank', 'min:age'], threads },
        });
        await writeResult(found.unique, pathOf(`out.${format}`), { threads });
        save(`expected.${format}`, tableOf(kept));
        const contentOf = (name) => ({ parquet: parquetRows, arrow: arrowRows })[format]?.(pathOf(name)) ?? load(name);
        expect(await contentOf(`out.${format}`)).toEqual(await contentOf(`expected.${format}`));
      },
    );
    await fc.assert(property, runs(3, threads));
  });
});

describe('two linked tables', () => {
  const linked = (flags) => {
    save('links.csv', 'source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\ncrm,1,shop,2\n');
    save('crm.csv', 'unique_id,name\n1,Ann\n2,Bo\n');
    save('shop.jsonl', '{"unique_id":1}\n{"unique_id":2}\n');
    return `cluster links.csv --nodes crm=crm.csv --nodes shop=shop.jsonl ${flags}`;
  };

  test('come back in a folder, each under its own name and with the same clusters', () => {
    output(linked('--annotate person -o linked'));
    expect([load('linked/crm.csv'), load('linked/shop.jsonl')]).toEqual([
      'unique_id,name,person\n1,Ann,crm:1\n2,Bo,crm:2\n',
      '{"unique_id":1,"person":"shop:1"}\n{"unique_id":2,"person":"crm:1"}\n',
    ]);
  });

  test('keep one record of a cluster between them', () => {
    output(linked('--unique -o one'));
    expect([load('one/crm.csv'), load('one/shop.jsonl')]).toEqual([load('crm.csv'), '{"unique_id":1}\n']);
  });

  test('stay as they were in the folder if the run fails', () => {
    save('kept/crm.csv', 'earlier');
    save('kept/shop.jsonl/in-the-way', '');
    failure(linked('--annotate person -o kept'));
    expect([load('kept/crm.csv'), readdirSync(pathOf('kept'))]).toEqual(['earlier', ['crm.csv', 'shop.jsonl']]);
  });

  test('do not fit one file, which is said before any clustering', () => {
    expect(failure(linked('--annotate person -o both.csv'), 2)).toMatch(/^(?!.*found).*name of a folder/s);
    expect(existsSync(pathOf('both.csv'))).toBe(false);
  });
});

test('shards come back in their partition folders, but not beside a shard that is gone', () => {
  save('people/day=1/a.csv', 'id,x\n1,a\n');
  save('people/day=2/a.csv', 'id,x\n2,b\n');
  const command = `cluster ${save('pair.csv', 'from,to\n1,2\n')} --nodes people --annotate person -o shards`;
  output(command);
  expect(load('shards/day=2/a.csv')).toBe('id,x,person\n2,b,1\n');
  save('shards/day=3/a.csv', 'id,x,person\n3,b,3\n');
  expect(failure(command, 2)).toMatch(/day=3.a.csv would be read together/);
});

test.each(Object.keys(FORMATS))('events in %s need no id, and one key has a limit of its own', (format) => {
  const rows = [
    ['ann', 'k'],
    ['bo', 'k'],
    ['ann', 'k'],
    ['ann', 'm'],
    ['cy', 'm'],
  ];
  save(`events.${format}`, FORMATS[format](['user', 'cookie'], rows));
  const command = `components events.${format} --keys user,cookie --max-key-size cookie=2`;
  expect(output(command)).toBe('1\t1\n2\t2\n3\t1\n4\t1\n5\t1\n');
  expect(output(`${command} --ids text`)).toBe(output(command));
});
