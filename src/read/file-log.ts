// Adds up what the parsers report about one file, with line numbers, and words it as errors and notices.
import {
  columnsOf,
  type Parsed,
  type Remark,
  type Remarks,
  type Rules,
  TELLING_ROWS,
} from '../../workers/read/layout.js';
import { pairCount } from '../engine/shards.js';
import { type CcfError, inputError } from '../errors.js';
import { counted } from '../units.js';
import type { Input } from './bytes/inputs.js';
import type { OpenFile } from './formats/index.js';
import type { Notice, Totals } from './plan.js';

/** `+49` may be a telephone number, and `2.000` is two thousand in some countries. */
const MAYBE_NO_INTEGER = /^"(\+|-?[1-9]\d{0,2}\.000")/;

/** The remarks that are always worth a notice. */
const ADVICE: { [K in keyof Remarks]: (text: string) => string } = {
  doubtful: (text) =>
    `among integers, ${text}. Among these text ids it was read as a name; --ids text says that it is one${text.startsWith('"NA"') ? ', and --missing-mark NA that it is none' : ''}.`,
  markLike: (text) =>
    `read ${text} as a name. If it marks a missing value, it joins strangers: say --missing-mark ${text} --missing-ok. --ids text says that it is a name.`,
  markLikeKey: (text) =>
    `read ${text} as the value of a key. If it marks a missing one, it joins strangers: say --missing-mark ${text}.`,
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

export class FileLog implements Totals {
  rows = 0;
  records = 0;
  skipped = 0;
  edges = 0;
  belowWeight = 0;
  aboveWeight = 0;
  partnerless = 0;
  hasValidRow = false;
  /** The first remark of each kind, with its line in the file. */
  readonly remarks: Remarks = {};
  /** The start of a row whose quotes the next part has to close. */
  unfinished: Uint8Array | undefined;
  private lines: number;
  private readonly endNotices: Notice[] = [];

  constructor(
    readonly input: Input,
    readonly file: OpenFile,
    readonly rules: Rules,
  ) {
    this.lines = file.linesBefore;
  }

  /** Whether its ids are joined, and so are text whatever their parts are. */
  get isJoined(): boolean {
    return Boolean(this.file.joins?.length);
  }

  /** Whether the file would have been read differently, had its ids been known to be text. */
  get leansOnIntegers(): boolean {
    const { file, remarks } = this;
    const skippedComment = file.layout?.header && remarks.comment;
    return (
      this.rules.ids === 'likely-integer' &&
      Boolean(file.headerNeedsIntegers || skippedComment || remarks.setAside || remarks.missingNA)
    );
  }

  /** Takes in the next part, and throws if it has a fault that ends the run. */
  add(parsed: Parsed): void {
    for (const [kind, remark] of Object.entries(parsed.remarks) as [keyof Remarks, Remark][]) {
      this.remarks[kind] ??= { ...remark, line: this.lines + remark.line + 1 };
    }
    const edges = pairCount([parsed.edges]);
    this.lines += parsed.lines;
    this.edges += edges;
    this.rows += edges + parsed.belowWeight + parsed.aboveWeight + parsed.skipped;
    this.records += parsed.records;
    this.skipped += parsed.skipped;
    this.belowWeight += parsed.belowWeight;
    this.aboveWeight += parsed.aboveWeight;
    this.partnerless += parsed.partnerless;
    this.unfinished = parsed.unfinished;
    this.hasValidRow ||= edges + parsed.loners.length + parsed.belowWeight + parsed.aboveWeight > 0;
    const { fatal, encoding } = this.remarks;
    // The way out depends on whether other rows are valid.
    if (fatal || encoding || this.hasValidRow || this.skipped >= TELLING_ROWS) this.checkRows();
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
    if (this.unfinished) {
      throw inputError(
        this.input.name,
        'a quote in this row is never closed. Close it, or put the field in quotes and write the quote twice.',
        this.lines + 1,
      );
    }
    const notice = this.file.check?.(this);
    if (notice) this.endNotices.push(notice);
  }

  private wayOut({ line, cause = 'fields' }: Remark): string {
    const { file, rules, input } = this;
    if (input.role === 'labels') return 'Mend the row, or write the labels again.';
    if (!this.hasValidRow && this.skipped > 1 && !rules.declared) {
      const wayOut = cause === 'id' && rules.ids === 'integer' ? 'Leave out --ids integer.' : WAYS_OUT[cause];
      return `The rows after it are invalid too. ${input.role === 'edges' ? wayOut : ''}`.trimEnd();
    }
    const keeping = cause === 'missing' ? 'keep the other id as a node with --missing-ok, ' : '';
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
    const notices = [...this.file.notices, ...this.endNotices];
    const [skipped] = [invalid, setAside].filter((remark) => remark !== undefined).sort((a, b) => a.line - b.line);
    if (skipped) {
      notices.push({
        kind: 'skipped',
        line: skipped.line,
        text: `skipped ${counted(this.skipped, 'invalid row')}. In the first, ${skipped.text}.`,
      });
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
      const isAlone = this.edges === 0 || (this.file.layout?.header && !/^"[#%]+ /.test(edgeLikeComment.text));
      notices.push({ kind: 'comment', line: edgeLikeComment.line, text, ifText: !isAlone });
    }
    return notices.filter(({ ifText }) => idsAreText || !ifText);
  }
}

/** `split` leaves the header in the first part, and the others would take their first two columns as the ids. */
function headerlessPart({ file, input }: FileLog, headed: FileLog | undefined): Notice[] {
  const { layout } = file;
  const other = headed?.file.layout;
  const isAlike = layout?.width === other?.width || layout?.ids.some(({ isKey }) => isKey);
  if (!other || !layout || layout.header || input.role !== 'edges' || !isAlike) return [];
  if (JSON.stringify(layout.ids) === JSON.stringify(other.ids)) return [];
  if (String(columnsOf(layout.ids)) === String(columnsOf(other.ids))) {
    const text = `has no header, so its columns have other names than those of ${headed.input.name}, and nothing in them is equal to anything there. Give it that header.`;
    return [{ kind: 'headerless-part', text }];
  }
  const text = `has no header, so its ids come from other columns than those of ${headed.input.name}. Number them with --source and --target.`;
  return [{ kind: 'headerless-part', text }];
}

/** Beside joined ids, those of a list of nodes or of labels must be whole. */
function unjoinedIds({ input, isJoined, remarks, hasValidRow }: FileLog, joined: FileLog | undefined): Notice[] {
  if (!joined || isJoined || !hasValidRow || remarks.text?.text.includes(':')) return [];
  const text = `its ids were read as they stand, but those of ${joined.input.name} are joined with a colon, so they are other nodes.`;
  return [{ kind: `unjoined-${input.role}`, text }];
}

/** The notices of all files as sentences, one for each kind. */
export function wordNotices(logs: FileLog[], idsAreText: boolean): string[] {
  const byKind = new Map<string, { sentence: string; others: number }>();
  const headed = logs.find(({ file, input }) => file.layout?.header && input.role === 'edges');
  const joined = logs.find(({ isJoined }) => isJoined);
  for (const log of logs) {
    for (const { kind, line, text } of [
      ...log.notices(idsAreText),
      ...headerlessPart(log, headed),
      ...unjoinedIds(log, joined),
    ]) {
      const known = byKind.get(kind);
      if (known) known.others++;
      else byKind.set(kind, { sentence: `${log.input.name}${line ? `:${line}` : ''}: ${text}`, others: 0 });
    }
  }
  return [...byKind.values()].map(({ sentence, others }) =>
    others > 0 ? `${sentence} (Likewise in ${counted(others, 'more file')}.)` : sentence,
  );
}
