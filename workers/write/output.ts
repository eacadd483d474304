// The bytes of one piece of the output, in shared memory, so that no message copies them.
import { copyBytes, sharedBytes } from '../engine/index.js';
import type { IdTable } from '../graph/ids/table.js';
import type { Column, Piece } from '../graph/table.js';
import { type Compress, type Compression, compressors } from './compression.js';

export interface TableTask {
  piece: Piece;
  columns: Column[];
  ids: IdTable;
}

/** What every writing task is given. */
export interface PieceTask extends TableTask {
  compression?: Compression;
  /** An earlier piece that has been written, whose memory may be used again. */
  spare?: Uint8Array;
}

export interface WrittenPiece {
  bytes: Uint8Array;
  rows: number;
}

/** Untouched room is free. */
const GROWTH = 4;
const LEAST_BYTES = 2 ** 16;
const MOST_BYTES = 2 ** 32 - 1;

export class PieceBytes {
  private length = 0;
  private room: Uint8Array;

  constructor(
    spare?: Uint8Array,
    private readonly compress?: Compress,
  ) {
    this.room = spare ? new Uint8Array(spare.buffer, 0, spare.buffer.byteLength) : sharedBytes(LEAST_BYTES);
  }

  static async of({ spare, compression }: Pick<PieceTask, 'spare' | 'compression'>): Promise<PieceBytes> {
    return new PieceBytes(spare, compression && (await compressors[compression]()));
  }

  append(bytes: Uint8Array): void {
    const length = this.length + bytes.length;
    if (length > this.room.length) {
      const larger = sharedBytes(Math.max(Math.min(GROWTH * length, MOST_BYTES), length));
      copyBytes(this.room.subarray(0, this.length), larger, 0);
      this.room = larger;
    }
    copyBytes(bytes, this.room, this.length);
    this.length = length;
  }

  /** Gives the bytes, which the next `append` overwrites. */
  finish(): Uint8Array {
    if (this.compress) {
      const packed = this.compress(this.room.subarray(0, this.length));
      this.length = 0;
      this.append(packed);
    }
    const bytes = this.room.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }
}
