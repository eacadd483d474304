// The pieces into which a format cuts its files for the threads.
import type { ListedFile } from '../../../workers/engine/file.js';
import type { Scanned, ScanSettings } from '../../../workers/read/layout.js';

/** A piece of a file that one task scans. */
export interface Part {
  /** How much of the input has been read with it. */
  position: number;
  /** The memory that its task needs, where that can be large. */
  workBytes?: number;
  /** `prefix` is the unfinished row of the part before. A part that has `otherwise` may give nothing, and those are read instead. */
  scan(settings: ScanSettings, prefix?: Uint8Array): Promise<Scanned | undefined>;
  otherwise?(): AsyncIterable<Part>;
  /** Called when the part will not be scanned again. */
  release?(): void;
}

/** Reads further small files in one task, on the guess that they are laid out as this one is. */
export interface AlikeFiles {
  mostFiles: number;
  /** Gives nothing if one of them is not. */
  scan(settings: ScanSettings, files: ListedFile[]): Promise<Scanned | undefined>;
  /** Whether they may have text ids, which without a header could be the names of one. */
  allowsText: boolean;
}
