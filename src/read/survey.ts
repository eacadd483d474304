// The columns of all inputs. The files that have not been reached are opened only if a choice depends on them.
import { CcfError } from '../engine/index.js';
import type { Input, Role } from './bytes/inputs.js';
import type { Schema, Schemas } from './file-plan.js';

/** Each schema once, in the order in which they come first. */
export function distinctSchemas(schemas: Schema[]): Schema[] {
  const byKey = new Map<string, Schema>();
  for (const schema of schemas) {
    const key = JSON.stringify([schema.role, schema.folder, schema.names]);
    if (!byKey.has(key)) byKey.set(key, schema);
  }
  return [...byKey.values()];
}

export class Survey {
  /** The roles in which a file has asked for the columns of the others. */
  readonly asked = new Set<Role>();
  private found: Schema[];

  /** `open` plans a file as a reading would. The `known` schemas are those that other processes have found. */
  constructor(
    private readonly inputs: Input[],
    private readonly open: (input: Input, schemas: Schemas) => Promise<unknown>,
    known: Schema[] = [],
  ) {
    this.found = known;
  }

  get schemas(): Schema[] {
    return this.found;
  }

  /** What an input is told when its turn comes. */
  for(input: Input): Schemas {
    return { note: (own) => this.note(own), all: () => this.all(input) };
  }

  private note(own: Schema): void {
    this.found = distinctSchemas([...this.found, own]);
  }

  private async all(current: Input): Promise<Schema[]> {
    if (this.asked.has(current.role)) return this.found;
    this.asked.add(current.role);
    for (const input of this.inputs.slice(this.inputs.indexOf(current) + 1)) {
      // A pipe can be opened only once.
      if (input.size === undefined || input.role !== current.role) continue;
      try {
        await this.open(input, { note: (own) => this.note(own), all: async () => [] });
      } catch (error) {
        // If it is a fault in the whole table too, the file's own turn will show it.
        if (!(error instanceof CcfError && error.code === 'input')) throw error;
      } finally {
        input.close();
      }
    }
    return this.found;
  }
}
