/**
 * Stands in for the `string-width` package inside yargs (see build.js). Our help is ASCII, and the real
 * one spends 50 ms of every start on Unicode tables.
 */
export default function textWidth(text: string): number {
  return text.length;
}
