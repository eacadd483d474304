// Writes text in UTF-16, or in an encoding that has one byte for each character.

const tables = new Map<string, Map<string, number>>();

/** The byte of each character. Only when streaming does Node 20 tell Windows-1252 from Latin-1. */
function bytesByCharacter(encoding: string): Map<string, number> {
  const characterOf = (byte: number): string => new TextDecoder(encoding).decode(Uint8Array.of(byte), { stream: true });
  const table = tables.get(encoding) ?? new Map(Array.from({ length: 256 }, (_, byte) => [characterOf(byte), byte]));
  tables.set(encoding, table);
  return table;
}

/** In the others, some bytes only start a character. */
export const canEncode = (encoding: string): boolean =>
  encoding.startsWith('utf-16') || !bytesByCharacter(encoding).has('');

/** `refuse` is told of a character that the encoding lacks. */
export function encoded(text: string, encoding: string, refuse: (character: string) => void): Buffer {
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  const table = bytesByCharacter(encoding);
  const asLatin1 = (character: string): string => {
    if (!table.has(character)) refuse(character);
    return String.fromCharCode(table.get(character) ?? 0);
  };
  return Buffer.from(text.replace(/[^\n\r -~]/gu, asLatin1), 'latin1');
}
