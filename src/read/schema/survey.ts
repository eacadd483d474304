// The columns of some inputs. The files that have not been reached are opened only if a choice depends on them.
import { CcfError } from '../../engine/index.js';
import type { Input } from '../bytes/inputs.js';
import type { ColumnList, Siblings } from './schema.js';

/** Each list once, in the order in which they come first. */
export const distinctLists = (lists: ColumnList[]): ColumnList[] => {
  const keys = new Set<string>();
  return lists.filter(({ folder, names }) => keys.size < keys.add(JSON.stringify([folder, names])).size);
};

export class Survey {
  /** Whether a file has asked for the columns of the others. */
  wasAsked = false;
  private hasOpenedAll = false;

  /** `open` binds a file as a reading would. The `lists` start with those that other processes have found. */
  constructor(
    private readonly inputs: Input[],
    private readonly open: (input: Input, siblings: Siblings) => Promise<unknown>,
    public lists: ColumnList[] = [],
  ) {}

  /** What an input can learn of the others while it is bound. */
  for(input: Input): Siblings {
    return { note: this.note, spelled: this.spelled, all: () => this.all(input) };
  }

  private readonly note = (own: ColumnList): void => {
    this.lists = distinctLists([...this.lists, own]);
  };

  private readonly spelled = (name: string): string => {
    this.wasAsked = true;
    return this.lists.flatMap(({ names }) => names).find((other) => other.toLowerCase() === name.toLowerCase()) ?? name;
  };

  private async all(current: Input): Promise<ColumnList[]> {
    const later = this.hasOpenedAll ? [] : this.inputs.slice(this.inputs.indexOf(current) + 1);
    this.wasAsked = this.hasOpenedAll = true;
    // A pipe can be opened only once.
    for (const input of later.filter(({ size }) => size !== undefined)) {
      try {
        await this.open(input, { note: this.note, spelled: this.spelled, all: async () => [] });
      } catch (error) {
        // If it is a fault in the whole table too, the file's own turn will show it.
        if (!(error instanceof CcfError && error.code === 'input')) throw error;
      } finally {
        input.close();
      }
    }
    return this.lists;
  }
}
