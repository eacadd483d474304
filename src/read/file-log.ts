// Adds up what the parsers report about one file, with line numbers, and words it as errors and notices.
import { joinRanges, type WeightRange } from '../../workers/graph/weights.js';
import type { Parsed, Remark, Remarks, RowCounts, Rules } from '../../workers/read/layout.js';
import { MOST_INVALID_ROWS, noRows } from '../../workers/read/layout.js';
import { type CcfError, counted, inputError, pairCount } from '../engine/index.js';
import type { Input } from './bytes/inputs.js';
import { listed } from './detect/given.js';
import type { Notice } from './file-plan.js';
import type { OpenFile } from './formats/index.js';

/** `+49` may be a telephone number, and `2.000` is two thousand in some countries. */
const MAYBE_NO_INTEGER = /^"(\+|-?[1-9]\d{0,2}\.000")/;

const ESCAPE_ADVICE = `If \\" is a quote inside quotes, as Spark writes it, say --escape '\\'.`;

/** The remarks that are always worth a notice. */
const ADVICE: { [K in keyof Remarks]: (text: string) => string } = {
  doubtful: (text) =>
    `among integers, ${text}. Among these text ids it was read as a name; --ids text says that it is one${text.startsWith('"NA"') ? ', and --missing-mark NA that it is none' : ''}.`,
  doubtfulMark: (text) =>
    `read ${text} as a name. If it marks a missing value, it joins strangers: say --missing-mark ${text} --missing-ok. --ids text says that it is a name.`,
  doubtfulSharedMark: (text) =>
    `read ${text} as a value that records share. If it marks a missing one, it joins strangers: say --missing-mark ${text}.`,
  listAsKey: (text) =>
    `read ${text} as one value of a key, though it looks like a list. Write a row for each of its values, or keep the list in Parquet or JSON Lines.`,
  escapedQuote: () => `a backslash stands before a quote here, and was read as any other character. ${ESCAPE_ADVICE}`,
  sign: (text) =>
    `read ${text} as a name. If it stands for no partner, it joins strangers: say --missing-mark '${JSON.parse(text).replace("'", "'\\''")}' --missing-ok. --ids text says that it is a name.`,
  groupedWeight: (text) =>
    `read the comma in the weight ${text} as a decimal comma. If it separates thousands, remove it.`,
  swallowedRows: () => 'a quoted field runs over lines that look like rows. If they are rows, say --no-quotes.',
  shortRecord: () => 'a row ends before its keys do, and they count as empty. Check that it is a record, and whole.',
  ragged: () =>
    'rows differ in length, and only two fields of each were read. If each line is a node and its neighbours, say --input-format adjacency.',
};

/** Where no row is valid, by the fault of the first. */
const WAYS_OUT = {
  fields: 'Name the separator with --delimiter, or the format with --input-format.',
  missing: 'Choose other columns with --source and --target, or say --missing-ok if no row has a partner.',
  id: 'Choose other columns with --source and --target.',
  weight: 'Choose a column of numbers with --weight.',
};

/** What some rows gave. The lines of the remarks count from 0 at the first of them. */
export interface Findings extends RowCounts {
  edges: number;
  remarks: Remarks;
  weightRange?: WeightRange;
  hasValidRow: boolean;
  endsInQuotes: boolean;
}

const mapLines = (remarks: Remarks, by: number): Remarks =>
  Object.fromEntries(
    Object.entries(remarks).map(([kind, remark]: [string, Remark]) => [kind, { ...remark, line: remark.line + by }]),
  );

export class FileLog {
  readonly counts = { ...noRows(), edges: 0 };
  /** The names of the further files that were read as this one is, and whose rows it counts too. */
  readonly alike: string[] = [];
  hasValidRow = false;
  weightRange: WeightRange | undefined;
  /** The first remark of each kind, with its line in the file. */
  remarks: Remarks = {};
  /** The start of a row whose quotes the next part has to close. */
  unfinished: Uint8Array | undefined;
  private endsInQuotes = false;

  constructor(
    readonly input: Pick<Input, 'name' | 'role'>,
    readonly file: Omit<OpenFile, 'parts'>,
    readonly rules: Rules,
  ) {}

  /** All that it has taken in, as another log could take it in. */
  get findings(): Findings {
    const { counts, hasValidRow, endsInQuotes, weightRange, remarks, file } = this;
    return { ...counts, hasValidRow, endsInQuotes, weightRange, remarks: mapLines(remarks, -file.linesBefore - 1) };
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
    const { file, remarks } = this;
    const skippedComment = file.layout?.header && remarks.comment;
    return (
      this.rules.ids === 'likely-integer' &&
      Boolean(file.headerNeedsIntegers || skippedComment || remarks.setAside || remarks.missingNA)
    );
  }

  /** Takes in the next part. */
  add(parsed: Parsed): void {
    const edges = pairCount([parsed.edges]);
    const hasValidRow = edges + parsed.loneNodes.length + parsed.belowWeight + parsed.aboveWeight > 0;
    this.unfinished = parsed.unfinished;
    for (const { line, text } of parsed.newKeys ?? []) {
      const { objection, doubt } = this.file.judgeKeys?.(text) ?? {};
      if (objection) parsed.remarks.fatal ??= { line, text: objection };
      if (doubt && !this.file.notices.some(({ kind }) => kind === doubt.kind)) this.file.notices.push(doubt);
    }
    this.take({ ...parsed, edges, hasValidRow, endsInQuotes: parsed.unfinished !== undefined });
  }

  /** Takes in what a part gave. */
  take(found: Findings): void {
    this.remarks = { ...mapLines(found.remarks, this.nextLine), ...this.remarks };
    for (const name of Object.keys(this.counts) as (keyof FileLog['counts'])[]) this.counts[name] += found[name];
    this.endsInQuotes = found.endsInQuotes;
    this.weightRange = joinRanges(this.weightRange, found.weightRange);
    this.hasValidRow ||= found.hasValidRow;
  }

  /** Whether a text id comes before any fault. Under text ids that may be none. */
  get showsTextFirst(): boolean {
    const { text, doubtful, fatal, invalid } = this.remarks;
    const line = (text ?? doubtful)?.line ?? Infinity;
    return line < Math.min(fatal?.line ?? Infinity, invalid?.line ?? Infinity);
  }

  /** Throws if the parts so far have a fault that ends the run. */
  check(): void {
    const { fatal } = this.remarks;
    // The way out depends on whether other rows are valid.
    if (fatal || this.hasValidRow || this.counts.skipped >= MOST_INVALID_ROWS) this.checkRows();
    if (fatal) throw inputError(this.input.name, `${fatal.text}.`, fatal.line);
  }

  private checkRows(): void {
    const { invalid, setAside, text } = this.remarks;
    if (!invalid || this.rules.skipInvalid) return;
    const isEarlier = (remark?: Remark): boolean => remark !== undefined && remark.line < invalid.line;
    throw this.invalidRow(setAside && isEarlier(setAside) && !isEarlier(text) ? setAside : invalid);
  }

  /** The checks that need the whole file. */
  end(): void {
    this.checkRows();
    const wayOut = this.remarks.escapedQuote
      ? ESCAPE_ADVICE
      : 'Close it, or put the field in quotes and write the quote twice.';
    if (this.endsInQuotes)
      throw inputError(this.input.name, `a quote in this row is never closed. ${wayOut}`, this.nextLine);
    const { edges, belowWeight, aboveWeight, weightless, skipped } = this.counts;
    const notice = this.file.check?.({
      ...this.counts,
      rows: edges + belowWeight + aboveWeight + weightless + skipped,
    });
    if (notice) this.file.notices.push(notice);
  }

  private wayOut({ line, cause = 'fields' }: Remark): string {
    const { file, rules, input } = this;
    if (input.role === 'labels') return 'Mend the row, or write the labels again.';
    if ((this.remarks.escapedQuote?.line ?? Infinity) <= line) return ESCAPE_ADVICE;
    if (file.absent?.length && cause !== 'id' && cause !== 'fields')
      return `Other files of this table have ${listed(file.absent)}, and this one has not. Say --missing-ok if it is null here, or choose other columns.`;
    if (!this.hasValidRow && this.counts.skipped > 1 && !rules.declared) {
      const wayOut = cause === 'id' && rules.ids === 'integer' ? 'Leave out --ids integer.' : WAYS_OUT[cause];
      return `The rows after it are invalid too. ${input.role === 'edges' ? wayOut : ''}`.trimEnd();
    }
    const allowing = input.role === 'nodes' ? 'allow rows without an id' : 'keep the other id as a node';
    const keeping = cause === 'missing' ? `${allowing} with --missing-ok, ` : '';
    const mending = `Mend the row, ${keeping}or leave out all such rows with --skip-invalid.`;
    const mayBeHeader = line === file.firstRow?.line && (cause === 'id' || cause === 'weight');
    return mayBeHeader ? `${file.firstRow?.wayOut} ${mending.replace('Mend', 'Otherwise mend')}` : mending;
  }

  invalidRow(remark: Remark): CcfError {
    const { declaredNodes, description } = this.file;
    const format =
      declaredNodes === undefined
        ? ''
        : ` If the file is not ${description} but a plain edge list, say --input-format delimited.`;
    return inputError(this.input.name, `${remark.text}. ${this.wayOut(remark)}${format}`, remark.line);
  }

  notices(idsAreText: boolean): Notice[] {
    const { invalid, setAside, edgeLikeComment, respelled } = this.remarks;
    const notices = [...this.file.notices];
    const [skipped] = [invalid, setAside].filter((remark) => remark !== undefined).sort((a, b) => a.line - b.line);
    if (skipped) {
      const text = `skipped ${counted(this.counts.skipped, 'invalid row')}. In the first, ${skipped.text}.`;
      notices.push({ kind: 'skipped', line: skipped.line, text });
    }
    if (!idsAreText && respelled && MAYBE_NO_INTEGER.test(respelled.text)) {
      const text = `read ${respelled.text} as a plain integer. If its plus sign or its point matters, say --ids text.`;
      notices.push({ kind: 'respelled', line: respelled.line, text });
    }
    if (this.isJoined && respelled && this.rules.ids !== 'text') {
      const text = `kept ${respelled.text} in its id as it is spelled, so that it differs from the plain integer. --ids text says that this is meant.`;
      notices.push({ kind: 'respelled-part', line: respelled.line, text });
    }
    for (const [kind, advice] of Object.entries(ADVICE)) {
      const remark = this.remarks[kind as keyof Remarks];
      if (remark) notices.push({ kind, line: remark.line, text: advice(remark.text) });
    }
    if (edgeLikeComment) {
      const text = `passed over ${edgeLikeComment.text} as a comment. If such lines are edges, say --no-comments.`;
      const isAlone = this.counts.edges === 0 || (this.file.layout?.header && !/^"[#%]+ /.test(edgeLikeComment.text));
      notices.push({ kind: 'comment', line: edgeLikeComment.line, text, ifText: !isAlone });
    }
    return notices.filter(({ ifText }) => idsAreText || !ifText);
  }
}
