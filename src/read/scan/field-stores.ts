// The dictionaries of the fields of a scan. Fields of one type and name share theirs, in whichever file they are.
import { Spelling } from '../../../workers/assembly/constants.js';
import type { Coding } from '../../../workers/graph/ids/codes.js';
import type { CodedField, Field, Scanned } from '../../../workers/read/layout.js';
import { CcfError, type Job } from '../../engine/index.js';
import { type IdStore, renumberAll } from '../../graph/ids/store.js';
import { Nodes } from '../../graph/index.js';

export const fieldKey = ({ type, name }: Field): string => `${type} ${name}`;

export class FieldStores {
  private readonly stores = new Map<string, { store: IdStore; parts: CodedField[] }>();

  constructor(
    private readonly job: Job,
    private readonly newStore: (field: Field) => IdStore,
  ) {}

  /** Runs `scan` with the `codings` so far and one for each field that has none yet. It does so again where one overflows. */
  async code(
    fields: Field[],
    codings: Coding[],
    scan: (codings: Coding[]) => Promise<Scanned | undefined>,
  ): Promise<Scanned | undefined> {
    const place = codings.length - 1;
    if (place === fields.length) return scan(codings);
    const { scanned } = await this.of(fields[place]).store.code(async (coding) => {
      const result = await this.code(fields, [...codings, coding], scan);
      return { ...result?.fields[place], scanned: result };
    });
    return scanned;
  }

  async add(fields: Field[], parts: CodedField[]): Promise<void> {
    for (const [place, part] of parts.entries()) {
      const own = this.of(fields[place]);
      own.parts.push(this.job.memory.hold(part));
      await own.store.add(part);
    }
  }

  /**
   * Gives the distinct values of a field in their order, and replaces its codes with their places there. They are
   * integers if all but the marks are, and unless they are to be text. Only a label may spell an integer as `2.0`.
   */
  async number(field: Field, asText: boolean, mayHaveLostDigits: boolean): Promise<Nodes> {
    const { store, parts } = this.of(field);
    const spellings = parts.reduce((bits, part) => bits | part.spellings, 0);
    if (field.type === 'key' && spellings & (1 << Spelling.rounded) && mayHaveLostDigits)
      throw new CcfError(
        'input',
        `A value of ${field.name} is like 1.23457E+15, and has lost digits, as when a spreadsheet rounds a long number. Export it as text or, if it is a name, say --ids text.`,
      );
    const respelled = field.type === 'label' && (spellings & (1 << Spelling.respelled)) !== 0;
    const isText = asText || spellings >> (respelled ? Spelling.rounded : Spelling.respelled) !== 0;
    const numbering = await store.number({ kind: isText ? 'text' : 'integer', respelled });
    await renumberAll(
      this.job,
      parts.map(({ singles }) => singles),
      numbering,
    );
    return new Nodes(numbering.ids);
  }

  private of(field: Field): { store: IdStore; parts: CodedField[] } {
    const own = this.stores.get(fieldKey(field)) ?? { store: this.newStore(field), parts: [] };
    this.stores.set(fieldKey(field), own);
    return own;
  }
}
