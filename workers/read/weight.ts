// The spellings of a weight. assembly/weight.ts reads the common ones, with the same result.

const NUMBER = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;
/** A string, a bracket, a comma or colon, or what stands between those. */
const PYTHON_TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[{}[\](),:]|[^'"{}[\](),:\s]+/g;

const withPoint = (text: string): string => text.trim().replace(',', '.').replace('\u2212', '-');

/** A number with a decimal point or comma, or NaN if the text is none. */
export function parseNumber(text: string): number {
  const pointed = withPoint(text);
  if (INFINITY.test(pointed)) return pointed.startsWith('-') ? -Infinity : Infinity;
  return NUMBER.test(pointed) ? Number(pointed) : Number.NaN;
}

/** A number, a percentage, `true`, `false`, `yes`, `no`, or the first letter of one of those. Anything else gives NaN. */
export function parseWeight(text: string): number {
  const trimmed = text.trim();
  if (/^(true|false|yes|no|[tfyn])$/i.test(trimmed)) return Number(/^[ty]/i.test(trimmed));
  if (!trimmed.endsWith('%')) return parseNumber(trimmed);
  // Dividing would round twice, so that 57.7% would not reach 0.577.
  const [, digits, exponent = 0] = NUMBER.exec(withPoint(trimmed.slice(0, -1))) ?? [];
  return Number(`${digits}e${Number(exponent) - 2}`);
}

export const isDictionary = (text: string): boolean => /^\{\s*['"}]/.test(text);

/** The value of a key in a dictionary as Python prints it, such as `{'weight': 0.9}`. It is empty if the key is absent. */
export function attributeIn(dictionary: string, key: string): string {
  const tokens: string[] = dictionary.match(PYTHON_TOKEN) ?? [];
  let depth = 0;
  for (const [i, token] of tokens.entries()) {
    if ('{[('.includes(token)) depth++;
    else if ('}])'.includes(token)) depth--;
    if (depth !== 1 || tokens[i + 1] !== ':' || !/^['"]/.test(token) || token.slice(1, -1) !== key) continue;
    const end = tokens.findIndex((other, place) => place > i && (other === ',' || other === '}'));
    // NumPy writes `np.float64(0.9)` and `np.True_`.
    const value = tokens.slice(i + 2, end < 0 ? undefined : end).join('');
    return value.replace(/^\w+\.\w+\((.*)\)$|^np\.(\w+)_$/, '$1$2').replace(/^'(.*)'$/, '$1');
  }
  return '';
}
