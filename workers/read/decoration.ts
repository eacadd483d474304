// The lines that SQL clients and Markdown put around the rows of a table.

const RULE_SIGNS = /^[-=+|:,;\s]+$/;
/** A single dash in a cell stands for a missing value. */
const STROKE = /--|==|:-|-:|^\| ?- ?\|/;

/** A line such as `----,----`, `+----+----+` or `|:--|--:|`. */
export const isRule = (line: string): boolean => RULE_SIGNS.test(line) && STROKE.test(line);

const COUNT = /^\(\d+ row(s|\(s\))?( affected)?\)$/;
/** Below a table with rules, the count may be in any language, and some clients write more. */
const LAST_LINE =
  /^\(\d+ \p{L}[\p{L}() ]*\)$|^\d+ (rows?|record\(s\)) (in set|selected)\b|^(Completion time|Time): \d/u;
/** Markdown puts this around any table. */
const FENCE = /^```[\w-]*$/;

/** Which of those lines a file may have: `(4 rows)` and a code fence alone, or rules too. */
export type Decoration = 'count' | 'rules';

export function isDecoration(line: string, decoration: Decoration): boolean {
  const text = line.replace(/^\ufeff/, '').trim();
  if (FENCE.test(text)) return true;
  return decoration === 'count' ? COUNT.test(text) : isRule(text) || LAST_LINE.test(text);
}
