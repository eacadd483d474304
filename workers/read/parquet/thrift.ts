// Walks over Thrift's compact protocol without decoding it.
import { readVarInt, readZigZag } from 'hyparquet/src/thrift.js';

/** Its types. A boolean is in the type of its field, and integers of any width are varints. */
const [STOP, FALSE, BYTE, I64, DOUBLE, BINARY, LIST] = [0, 2, 3, 6, 7, 8, 9];
export const STRUCT = 12;

export class ThriftReader {
  readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    public offset = 0,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Walks over a structure. `visit` must read the value of each field, or step over it with `skip`. */
  structure(visit?: (field: number, skip: () => void) => void): void {
    for (let field = 0, head = this.byte(); (head & 15) !== STOP; head = this.byte()) {
      field = head >> 4 ? field + (head >> 4) : readZigZag(this);
      const type = head & 15;
      if (visit) visit(field, () => type > FALSE && this.skip(type));
      else if (type > FALSE) this.skip(type);
    }
  }

  /** Walks over a list, and calls `item` at the start of each. By default that steps over it. */
  list(item?: () => void): void {
    const head = this.byte();
    for (let left = head >> 4 === 15 ? readVarInt(this) : head >> 4; left > 0; left--) {
      if (item) item();
      else this.skip(head & 15);
    }
  }

  private byte(): number {
    return this.view.getUint8(this.offset++);
  }

  private skip(type: number): void {
    if (type === STRUCT) this.structure();
    else if (type === LIST) this.list();
    else if (type <= BYTE) this.byte();
    else if (type <= I64) readVarInt(this);
    else if (type > BINARY) throw new Error(`its footer has a value of the unknown type ${type}`);
    else {
      const length = type === DOUBLE ? 8 : readVarInt(this) >>> 0;
      this.offset += length;
    }
  }
}
