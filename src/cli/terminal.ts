// Standard error: notices, the summary, errors and the progress bar.
import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import { formatCount, formatSize, formatWait, type Progress } from '../engine/index.js';
import { muteErrors } from '../write/destination.js';

/** Work that is over sooner needs no bar. */
const BAR_DELAY_MS = 400;
/** The pace of a shorter stretch says little about the time left. */
const PACE_MS = 2000;
const BAR_WIDTH = 16;
const PHASES = {
  read: 'reading',
  index: 'indexing',
  clusters: 'clustering',
  components: 'components',
  links: 'links',
  write: 'writing',
};

/** File names and ids must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\t\n]/gu, '\ufffd');

/** The later lines of a long one start here, below the text that follows its first word. */
const INDENT = ' '.repeat(7);

/** Breaks a line between words for a terminal of this width. A number stays with its unit, and a flag with its value. */
export function wrapped(line: string, width = 0): string {
  if (width <= INDENT.length || line.length <= width) return line;
  const lines = [''];
  for (const word of line.match(/ *(?:--[\w-]+ +(?!-))?[^ ]+(?:(?<=\d) [a-z]+\b[^ ]*)?/g) ?? []) {
    const last = lines[lines.length - 1];
    if (last === '' || last.length + word.length <= width) lines[lines.length - 1] += word;
    else lines.push(INDENT + word.trimStart());
  }
  return lines.join('\n');
}

class Terminal {
  quiet = false;
  /** The Python package sets this. It gets notices, progress, errors and the columns of the ids as lines of JSON, and nothing else. */
  readonly hasClient = process.env.CCF_CLIENT !== undefined;
  private bar: SingleBar | undefined;
  /** Where and when the pace of the current phase was first taken. */
  private start = { phase: '', share: 0, ms: 0 };

  /** A line that `--quiet` leaves out. */
  say(line: string): void {
    if (!this.quiet && !this.hasClient) this.print(line);
  }

  notice(text: string): void {
    if (!this.quiet) this.tell({ notice: text });
    this.say(`notice: ${text}`);
  }

  /** People get the `advice` too. */
  error(message: string, code: string, advice?: string): void {
    if (this.hasClient) this.tell({ error: message, code });
    else this.print(`ccf: ${advice ? `${message} ${advice}` : message}`);
  }

  readonly progress = ({ phase, done, total }: Progress): void => {
    const share = total ? Math.min(done / total, 1) : 0;
    const amount = total
      ? `${Math.floor(100 * share)}%${this.timeLeft(phase, share)}`
      : done === 0
        ? ''
        : phase === 'read'
          ? formatSize(done)
          : `round ${formatCount(done + 1)}`;
    this.status(PHASES[phase], share, amount);
  };

  /** Draws the progress bar, between a word and a text. */
  status(phase: string, share: number, amount: string): void {
    if (this.quiet || performance.now() < BAR_DELAY_MS) return;
    this.tell({ progress: `${phase} ${amount}` });
    if (!process.stderr.isTTY) return;
    const payload = { phase: phase.padEnd(10), amount };
    if (this.bar) {
      this.bar.update(share, payload);
      return;
    }
    const { SingleBar, Presets } = createRequire(import.meta.url)('cli-progress') as typeof import('cli-progress');
    const format = '{phase} {bar} {amount}';
    this.bar = new SingleBar(
      { format, barsize: BAR_WIDTH, clearOnComplete: true, linewrap: true },
      Presets.shades_classic,
    );
    this.bar.start(1, share, payload);
  }

  clearProgress(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  tell(event: object): void {
    if (this.hasClient) process.stderr.write(`${JSON.stringify(event)}\n`);
  }

  private timeLeft(phase: string, share: number): string {
    const ms = performance.now();
    if (phase !== this.start.phase || share < this.start.share) this.start = { phase, share, ms };
    const [spent, gained] = [ms - this.start.ms, share - this.start.share];
    if (spent < PACE_MS || gained === 0 || share === 1) return '';
    return `, about ${formatWait((spent * (1 - share)) / gained)} left`;
  }

  private print(line: string): void {
    this.clearProgress();
    // A closed standard error is no reason to lose the result.
    muteErrors(process.stderr);
    process.stderr.write(`${wrapped(printable(line), process.stderr.columns)}\n`);
  }
}

export const terminal = new Terminal();

/** Rows as lines of aligned columns: the first `leftColumns` to the left, and the others to the right. */
export function aligned(rows: string[][], leftColumns = 1): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}
