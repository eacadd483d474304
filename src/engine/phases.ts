// How long each phase of a run takes.
import { since } from './units.js';

export class Phases {
  /** Milliseconds, by the name of the phase. */
  readonly ms: Record<string, number>;
  private start = performance.now();

  /** The next phase starts now, after those of the reading. */
  constructor(reading: Record<string, number>) {
    this.ms = { ...reading };
  }

  /** Ends a phase, or a further stretch of one, and starts the next. */
  end(name: string): void {
    this.ms[name] = since(this.start - (this.ms[name] ?? 0));
    this.start = performance.now();
  }
}
