// The kinds of values that options take: how each is checked, and how it is spelled on the command line.
import { checkChoice, checkWholeNumber, parseSize, usageError } from '../engine/index.js';

export interface Kind {
  /** Throws if a value is not of this kind. `name` is the option as a message calls it. */
  check(value: unknown, name: string): void;
  /** The value that the text of a flag stands for. By default, that text. */
  parse?(text: string, name: string): unknown;
  /** A switch takes no text, and a repeated flag gives a list. */
  flag?: 'switch' | 'repeated';
  choices?: readonly string[];
}

const isText = (value: unknown): value is string => typeof value === 'string';

/** The kind of the values that pass a test. `expected` ends the sentence "It must be…". */
export const such = (expected: string, holds: (value: unknown) => boolean): Kind => ({
  check(value, name) {
    if (!holds(value)) throw usageError(`${name} must be ${expected}.`);
  },
});

export function numberIn(text: string, name: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw usageError(`${name} must be a number, not ${JSON.stringify(text)}.`);
  return Number(text);
}

export const number = (expected: string, holds: (value: number) => boolean = () => true): Kind => ({
  ...such(expected, (value) => Number.isFinite(value) && holds(value as number)),
  parse: numberIn,
});

export const whole = (least: number, most?: number): Kind => ({
  check: (value, name) => checkWholeNumber(name, value, least, most),
  parse: numberIn,
});

export const choice = (choices: readonly string[]): Kind => ({
  check: (value, name) => checkChoice(name, value, choices),
  choices,
});

/** One value of a kind, or a list of such. Its flag may be repeated. */
export const oneOrMore = (kind: Kind): Kind => ({
  check(value, name) {
    for (const item of [value].flat()) kind.check(item, name);
  },
  flag: 'repeated',
});

export const toggle: Kind = { ...such('true or false', (value) => typeof value === 'boolean'), flag: 'switch' };
export const text = such('text', isText);
export const path = such('the path of a file', isText);
export const callback = such('a function', (value) => typeof value === 'function');

/** A further graph is checked where it is used. */
export const pathOrGraph = such('a path or a Graph', (value) => isText(value) || typeof value === 'object');
export const pathOrMap = such(
  'a path, or a Map from ids to their clusters',
  (value) => isText(value) || value instanceof Map,
);

export const column: Kind = {
  check(value, name) {
    if (typeof value === 'number' || value === '0') checkWholeNumber(`${name}, as a column number,`, Number(value), 1);
    else if (!isText(value)) throw usageError(`${name} must be the name of a column, or its number from 1.`);
  },
};

/** On the command line, several have commas between them. Only the file can tell those from a comma in a name. */
export const columns: Kind = {
  check(value, name) {
    if (Array.isArray(value) && value.length === 0) throw usageError(`${name} needs a column.`);
    oneOrMore(column).check(value, name);
  },
};

export const columnOrMap: Kind = {
  check: (value, name) => (value instanceof Map ? undefined : column.check(value, name)),
};

export const size: Kind = {
  ...number('a number of bytes', (bytes) => bytes >= 1),
  parse(given, name) {
    if (parseSize(given) >= 1) return parseSize(given);
    throw usageError(`${name} must be a size such as 512M or 8G, not ${JSON.stringify(given)}.`);
  },
};

/** A string keeps its spelling in the name of its column. */
export const thresholds: Kind = {
  check(list, name) {
    if (!Array.isArray(list) || list.length === 0) throw usageError(`${name} must be a list of one or more numbers.`);
    for (const [i, given] of list.entries()) {
      if (!/^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(String(given)) || !Number.isFinite(Number(given)))
        throw usageError(`${name} must be numbers, such as 0.5,0.9, and ${JSON.stringify(String(given))} is none.`);
      if (list.map(Number).indexOf(Number(given)) < i) throw usageError(`${name} has ${given} twice.`);
    }
  },
  parse: (given) => given.split(',').map((item) => item.trim()),
};
