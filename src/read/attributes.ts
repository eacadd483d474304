// The attributes of records are read as shared values with prefixes of their own, and here parted from the rest.
import { counted, type Job, type Range, totalLength } from '../engine/index.js';
import { type Attribute, Nodes } from '../graph/index.js';

/** A control character sorts before the name of any key, and the digits keep the attributes in their order. */
export const attributePrefix = (place: number): string => `\x01${String(place).padStart(3, '0')}`;

export class AttributeValues {
  /** The ids without those values. */
  readonly rest: Nodes;
  private readonly ranges: Range[];
  private readonly count: number;

  constructor(
    private readonly all: Nodes,
    attributes: number,
  ) {
    const { ids } = all;
    this.ranges = Array.from({ length: attributes }, (_, place) =>
      ids.words ? all.startingWith(`\0${attributePrefix(place)}`) : { from: 0, to: 0 },
    );
    this.count = this.ranges.at(-1)?.to ?? 0;
    this.rest = this.count === 0 ? all : new Nodes({ ...ids, values: ids.values.subarray(this.count) }, all.areJoined);
  }

  /** Numbers the other ids from 0, and so the values below it. */
  async renumber(job: Job, nodeOfRank?: Int32Array): Promise<void> {
    if (!nodeOfRank || this.count === 0) return;
    await job.overRanges('attributes.shift', nodeOfRank.length, { array: nodeOfRank, by: -this.count });
  }

  /** Gives the attributes in some blocks, and what is left of those. Among the `rest` of the ids, so many `sharedValues` come before the records. */
  async extract(
    job: Job,
    blocks: Int32Array[],
    rest: Nodes,
    sharedValues: number,
  ): Promise<{ columns: Attribute[]; left: Int32Array[]; pairs: number }> {
    const { all, ranges, count } = this;
    job.memory.require(4 * rest.count * ranges.length, `Holding the columns of ${counted(rest.count, 'record')}`);
    const attributes = ranges.map(({ from }) => ({ first: from - count, values: job.memory.ints(rest.count) }));
    const results = await job.tasks('attributes.extract', blocks, (pairs) => ({ pairs, attributes }));
    const columns = ranges.map(
      ({ from, to }, place): Attribute => ({
        values: attributes[place].values.subarray(sharedValues),
        texts: { ...all.ids, kind: 'text', values: all.ids.values.subarray(from, to) },
        prefixLength: `\0${attributePrefix(place)}:`.length,
        others: results.flatMap(({ others }) =>
          others[place].map((item, i) => (i % 2 === 0 ? item - sharedValues : item)),
        ),
      }),
    );
    const left = results.map((result) => result.rest);
    return { columns, left, pairs: (totalLength(blocks) - totalLength(left)) / 2 };
  }
}
