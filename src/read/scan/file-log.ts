// Adds up what the scans of one file report, with line numbers, and words its faults as errors.
import { joinRanges, type WeightRange } from '../../../workers/graph/weights.js';
import type { RowCounts, RowPolicy, Scanned, Sighting, Sightings } from '../../../workers/read/layout.js';
import { MOST_INVALID_ROWS, noRows } from '../../../workers/read/layout.js';
import { type CcfError, inputError, pairCount, totalLength } from '../../engine/index.js';
import type { FoundFile } from '../bytes/inputs.js';
import { listed } from '../schema/given.js';
import { isList, type Request } from '../schema/schema.js';
import type { OpenFile } from './open.js';

export const ESCAPE_ADVICE = `If a backslash escapes what follows it inside quotes, as Spark writes it, say --escape '\\'.`;

/** Where no row is valid, by the fault of the first. */
const WAYS_OUT = {
  fields: 'Name the separator with --delimiter, or the format with --input-format.',
  missing: 'Choose other columns with --source and --target, or say --missing-ok if no row has a partner.',
  id: 'Choose other columns with --source and --target.',
  weight: 'Choose a column of numbers with --weight.',
};

/** What some rows gave. */
interface Findings extends RowCounts {
  /** The pairs, or in a table of records the values of its keys. */
  edges: number;
  seen: Sightings;
  /** The number that the first of their lines has in `seen`. */
  firstLine: number;
  weightRange?: WeightRange;
  hasValidRow: boolean;
  endsInQuotes: boolean;
  hasIdInBoth?: boolean;
}

export class FileLog {
  readonly counts = { ...noRows(), edges: 0 };
  /** The further files that were read as this one is, and whose rows it counts too. */
  readonly alike: FileLog['input'][] = [];
  hasValidRow = false;
  /** Whether an id has been seen in both of its columns, if those may be two sides. */
  hasIdInBoth = false;
  weightRange: WeightRange | undefined;
  /** The first sighting of each kind, with its line in the file. */
  seen: Sightings = {};
  /** The start of a row whose quotes the next part has to close. */
  unfinished: Uint8Array | undefined;
  private endsInQuotes = false;

  constructor(
    readonly input: { name: string; found?: FoundFile },
    readonly request: Request,
    readonly file: Omit<OpenFile, 'parts'>,
    readonly policy: RowPolicy,
  ) {}

  get name(): string {
    return this.input.name;
  }

  /** All that it has taken in, as another log could take it in. */
  get findings(): Findings {
    const { counts, hasValidRow, hasIdInBoth, endsInQuotes, weightRange, seen, file } = this;
    return { ...counts, hasValidRow, hasIdInBoth, endsInQuotes, weightRange, seen, firstLine: file.linesBefore + 1 };
  }

  private get nextLine(): number {
    return this.file.linesBefore + this.counts.lines + 1;
  }

  /** Whether its ids are joined, and so are text whatever their parts are. */
  get isJoined(): boolean {
    return Boolean(this.file.joins?.length);
  }

  /** Whether the file would have been read differently, had its ids been known to be text. */
  get assumedIntegers(): boolean {
    const { file, seen } = this;
    const skippedComment = file.layout?.header && seen.comment;
    return (
      this.policy.ids === 'likely-integer' &&
      Boolean(file.headerNeedsIntegers || skippedComment || seen.invalidAmongIntegers || seen.missingAmongIntegers)
    );
  }

  /** Takes in the next part. */
  add(scanned: Scanned): void {
    const keys = scanned.fields.filter((_, place) => this.file.fields?.[place].type === 'key');
    const edges = pairCount([scanned.pairs]) + totalLength(keys.map(({ singles }) => singles));
    const hasValidRow = edges + scanned.singles.length + scanned.belowWeight + scanned.aboveWeight > 0;
    this.unfinished = scanned.unfinished;
    for (const { line, text } of scanned.newKeys ?? []) {
      const { objection, doubt } = this.file.judgeKeys?.(text) ?? {};
      if (objection) scanned.seen.fatal ??= { line, text: objection };
      if (doubt && !this.file.notices.some(({ kind }) => kind === doubt.kind)) this.file.notices.push(doubt);
    }
    this.take({ ...scanned, edges, hasValidRow, firstLine: 0, endsInQuotes: scanned.unfinished !== undefined });
  }

  /** Takes in what a part gave. */
  take(found: Findings): void {
    const shift = this.nextLine - found.firstLine;
    for (const [kind, { line, rows, ...rest }] of Object.entries(found.seen) as ['text', Sighting][]) {
      const earlier = this.seen[kind];
      this.seen[kind] = { ...rest, line: line + shift, ...earlier, rows: rows && rows + (earlier?.rows ?? 0) };
    }
    for (const name of Object.keys(this.counts) as (keyof FileLog['counts'])[]) this.counts[name] += found[name];
    this.endsInQuotes = found.endsInQuotes;
    this.weightRange = joinRanges(this.weightRange, found.weightRange);
    this.hasValidRow ||= found.hasValidRow;
    this.hasIdInBoth ||= Boolean(found.hasIdInBoth);
  }

  /** Whether the file shows a text id before its first fault. If so, the fault may vanish once the ids are bound as text. */
  get showsTextFirst(): boolean {
    const { text, nameAmongText, fatal, invalid } = this.seen;
    const line = (text ?? nameAmongText)?.line ?? Infinity;
    return line < Math.min(fatal?.line ?? Infinity, invalid?.line ?? Infinity);
  }

  /** Throws if the parts so far have a fault that ends the run. */
  check(): void {
    const { fatal } = this.seen;
    // The way out depends on whether other rows are valid.
    if (fatal || this.hasValidRow || this.counts.skipped >= MOST_INVALID_ROWS) this.checkRows();
    if (fatal) throw inputError(this.name, `${fatal.text}.`, fatal.line);
  }

  private checkRows(): void {
    const { invalid, invalidAmongIntegers, text } = this.seen;
    if (!invalid || this.policy.skipInvalid) return;
    const isEarlier = (sighting?: Sighting): boolean => sighting !== undefined && sighting.line < invalid.line;
    throw this.invalidRow(
      invalidAmongIntegers && isEarlier(invalidAmongIntegers) && !isEarlier(text) ? invalidAmongIntegers : invalid,
    );
  }

  /** The checks that need the whole file. */
  end(): void {
    this.checkRows();
    const wayOut = this.seen.escapedQuote
      ? ESCAPE_ADVICE
      : 'Close it, or put the field in quotes and write the quote twice.';
    if (this.endsInQuotes) throw inputError(this.name, `a quote in this row is never closed. ${wayOut}`, this.nextLine);
    const { edges, belowWeight, aboveWeight, weightless, skipped } = this.counts;
    const notice = this.file.check?.({
      ...this.counts,
      rows: edges + belowWeight + aboveWeight + weightless + skipped,
    });
    if (notice) this.file.notices.push(notice);
  }

  private wayOut({ line, cause = 'fields' }: Sighting): string {
    const { file, policy, request } = this;
    if (request.isLabels) return 'Mend the row, or write the labels again.';
    if ((this.seen.escapedQuote?.line ?? Infinity) <= line) return ESCAPE_ADVICE;
    if (file.absent?.length && cause !== 'id' && cause !== 'fields')
      return `Other files of this table have ${listed(file.absent)}, and this one has not. Say --missing-ok if it is null here, or choose other columns.`;
    if (!this.hasValidRow && this.counts.skipped > 1 && policy.declaredIds === undefined) {
      const wayOut = cause === 'id' && policy.ids === 'integer' ? 'Leave out --ids integer.' : WAYS_OUT[cause];
      return `The rows after it are invalid too. ${request.isInput ? wayOut : ''}`.trimEnd();
    }
    const allowing = isList(request) ? 'allow rows without an id' : 'keep the other id as a node';
    const keeping = cause === 'missing' ? `${allowing} with --missing-ok, ` : '';
    const mending = `Mend the row, ${keeping}or leave out all such rows with --skip-invalid.`;
    const mayBeHeader = line === file.firstRow?.line && (cause === 'id' || cause === 'weight');
    return mayBeHeader ? `${file.firstRow?.wayOut} ${mending.replace('Mend', 'Otherwise mend')}` : mending;
  }

  invalidRow(sighting: Sighting): CcfError {
    const { declaredNodes, description } = this.file;
    const format =
      declaredNodes === undefined
        ? ''
        : ` If the file is not ${description} but a plain edge list, say --input-format delimited.`;
    return inputError(this.name, `${sighting.text}. ${this.wayOut(sighting)}${format}`, sighting.line);
  }
}
