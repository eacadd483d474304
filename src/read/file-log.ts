// Adds up what the parsers report about one file, with line numbers, and words it as errors and notices.
import type { Parsed, Remark, Remarks, Rules } from '../../workers/read/layout.js';
import { type CcfError, inputError } from '../errors.js';
import { pairCount } from '../shards.js';
import { counted } from '../units.js';
import type { OpenFile } from './formats.js';
import type { Input } from './inputs.js';
import type { Notice, Totals } from './plan.js';

/** `2.000` is two in some countries, and two thousand in others. */
const THOUSANDS = /^"-?[1-9]\d{0,2}\.000"$/;

export class FileLog implements Totals {
  rows = 0;
  records = 0;
  skipped = 0;
  edges = 0;
  belowWeight = 0;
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

  /** Whether the file would have been read differently, had its ids been known to be text. */
  get leansOnIntegers(): boolean {
    const { file, remarks } = this;
    const skippedComment = file.layout?.header && remarks.comment;
    return (
      this.rules.ids === 'likely-integer' && Boolean(file.headerNeedsIntegers || skippedComment || remarks.setAside)
    );
  }

  /** Takes in the next part, and throws if it has a fault that ends the run. */
  add(parsed: Parsed): void {
    for (const [kind, { line, text }] of Object.entries(parsed.remarks) as [keyof Remarks, Remark][]) {
      this.remarks[kind] ??= { line: this.lines + line + 1, text };
    }
    const { fatal, invalid, setAside, text } = this.remarks;
    if (fatal) throw inputError(this.input.name, `${fatal.text}.`, fatal.line);
    if (invalid && !this.rules.skipInvalid) throw this.invalidRow(setAside && !text ? setAside : invalid);
    const edges = pairCount(parsed.edges);
    this.lines += parsed.lines;
    this.edges += edges;
    this.rows += edges + parsed.belowWeight + parsed.skipped;
    this.records += parsed.records;
    this.skipped += parsed.skipped;
    this.belowWeight += parsed.belowWeight;
    this.unfinished = parsed.unfinished;
  }

  /** The checks that need the whole file. */
  end(): void {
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

  invalidRow({ line, text }: Remark): CcfError {
    return inputError(this.input.name, `${text}. Mend the row, or leave out all such rows with --skip-invalid.`, line);
  }

  notices(idsAreText: boolean): Notice[] {
    const { invalid, setAside, doubtful, edgeLikeComment, ragged, respelled } = this.remarks;
    const notices = [...this.file.notices, ...this.endNotices];
    const [skipped] = [invalid, setAside].filter((remark) => remark !== undefined).sort((a, b) => a.line - b.line);
    if (skipped) {
      notices.push({
        kind: 'skipped',
        line: skipped.line,
        text: `skipped ${counted(this.skipped, 'invalid row')}. In the first, ${skipped.text}.`,
      });
    }
    if (doubtful) {
      const text = `among integers, ${doubtful.text}. Among these text ids it was read as a name; --ids text says that it is one.`;
      notices.push({ kind: 'doubtful', line: doubtful.line, text });
    }
    if (!idsAreText && respelled && THOUSANDS.test(respelled.text)) {
      const text = `read the point in ${respelled.text} as a decimal point. If it separates thousands, say --ids text.`;
      notices.push({ kind: 'thousands', line: respelled.line, text });
    }
    if (edgeLikeComment) {
      const text = `passed over ${edgeLikeComment.text} as a comment. If such lines are edges, say --no-comments.`;
      const isAlone = this.edges === 0 || (this.file.layout?.header && !/^"[#%]+ /.test(edgeLikeComment.text));
      notices.push({ kind: 'comment', line: edgeLikeComment.line, text, ifText: !isAlone });
    }
    if (ragged) {
      const text =
        'rows differ in length, and only two fields of each were read. If each line is a node and its neighbours, say --input-format adjacency.';
      notices.push({ kind: 'ragged', line: ragged.line, text });
    }
    return notices.filter(({ ifText }) => idsAreText || !ifText);
  }
}

/** The notices of all files as sentences, one for each kind. */
export function wordNotices(logs: FileLog[], idsAreText: boolean): string[] {
  const byKind = new Map<string, { sentence: string; others: number }>();
  for (const log of logs) {
    for (const { kind, line, text } of log.notices(idsAreText)) {
      const known = byKind.get(kind);
      if (known) known.others++;
      else byKind.set(kind, { sentence: `${log.input.name}${line ? `:${line}` : ''}: ${text}`, others: 0 });
    }
  }
  return [...byKind.values()].map(({ sentence, others }) =>
    others > 0 ? `${sentence} (Likewise in ${counted(others, 'more file')}.)` : sentence,
  );
}
