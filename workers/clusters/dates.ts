// Dates and times as people and programs spell them, in microseconds since 1970 or since midnight.

const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?`;
const DATE = new RegExp(String.raw`^(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)(?:[T ]+${CLOCK})?$`, 'i');
const TIME = new RegExp(`^${CLOCK}$`, 'i');
const NAMED_MONTH =
  /^(?=.*\d{4})(?:\w{3,9},? )?(?:\d\d?[ -])?(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*[ ,-]/i;

/** What the dates that end in their year have shown: that there are some, and which of their other two parts exceeds 12. */
export interface DateOrder {
  hasYearLast?: boolean;
  hasShortYear?: boolean;
  isDayFirst?: boolean;
  isMonthFirst?: boolean;
}

/** A time without a zone counts as UTC. */
function secondsOf([
  hour = '0',
  minute = '0',
  second = '0',
  half,
  sign,
  zoneHours = '0',
  zoneMinutes = '0',
]: string[]): number {
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return 60 * (60 * hours + Number(minute) - zone) + Number(second);
}

/** Gives NaN for other text. It takes the day or the month first as it is asked to, and notes what is `shown` of that. */
export function microsecondsOf(text: string, isMonthFirst: boolean, shown: DateOrder): number {
  const [, first, separator, second, third, ...clock] = DATE.exec(text) ?? [];
  if (!first) {
    const time = TIME.exec(text);
    if (time) return Math.round(1e6 * secondsOf(time.slice(1)));
    return NAMED_MONTH.test(text)
      ? 1e3 * Date.parse(/(Z|UTC|GMT|[+-]\d{4})\b/.test(text) ? text : `${text} UTC`)
      : Number.NaN;
  }
  // 1.2.3 is a version.
  if (first.length < 4 && third.length < 4 && separator === '.') return Number.NaN;
  if (first.length < 4) {
    shown.hasYearLast = true;
    shown.hasShortYear ||= third.length < 4;
    shown.isDayFirst ||= Number(first) > 12 || separator === '.';
    shown.isMonthFirst ||= Number(second) > 12;
  }
  const [year, month, day] =
    first.length === 4 ? [first, second, third] : isMonthFirst ? [third, first, second] : [third, second, first];
  return 1e3 * Date.UTC(Number(year), Number(month) - 1, Number(day)) + Math.round(1e6 * secondsOf(clock));
}
