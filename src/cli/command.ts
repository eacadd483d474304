// What a command is, and its view of the parsed arguments.
import type { Arguments, Options } from 'yargs';
import { checkChoice, checkWholeNumber, usageError } from '../engine/index.js';
import { numberIn } from '../options/kinds.js';
import type { OptionName } from '../options/table.js';

/** A flag may stand for an `option` of the table. */
export type Flags = Record<string, Options & { option?: OptionName }>;

export interface Command {
  name: string;
  operands: string;
  summary: string;
  /** By the heading under which the help lists them. */
  flags: Record<string, Flags>;
  examples: [args: string, purpose: string][];
  epilogue: string;
  run(args: Args): Promise<void>;
}

/** A flag that takes a value. yargs hands it over as typed, so that a bad number can be quoted. */
export const valued = (describe: string, more: Options = {}): Options => ({
  describe,
  string: true,
  requiresArg: true,
  ...more,
});

export const toggle = (describe: string): Options => ({ describe, boolean: true });

/** yargs takes any value of a switch but `true` as false. Only the words that mean so may stay. */
export function checkSwitches({ flags }: Args, args: string[]): void {
  const switches = Object.entries(flags).flatMap(([name, flag]) => (flag.boolean ? [name, flag.alias] : []));
  for (const arg of args.slice(0, args.includes('--') ? args.indexOf('--') : undefined)) {
    const [, dashes, name, value] = /^(--?)([\w-]+)=(.*)$/s.exec(arg) ?? [];
    if (!switches.includes(name ?? '') || value === 'true' || /^(false|no?|off|0)$/i.test(value)) continue;
    throw usageError(
      `${dashes}${name} takes no value such as ${JSON.stringify(value)}. Say ${dashes}${name} or --no-${name}.`,
    );
  }
}

/** Checks them in our own words, which is why yargs is not given the choices. */
export function checkChoices(args: Args): void {
  for (const [name, { choices }] of Object.entries(args.flags))
    if (choices) checkChoice(`--${name}`, args.text(name), choices.map(String));
}

export class Args {
  /** What follows the command, and what follows `--`. */
  readonly operands: string[];
  readonly rest: string[];

  readonly flags: Flags;

  constructor(
    private readonly parsed: Arguments,
    command: Command,
  ) {
    this.flags = Object.assign({}, ...Object.values(command.flags));
    this.operands = parsed._.slice(1).map(String);
    this.rest = ((parsed['--'] ?? []) as unknown[]).map(String);
  }

  get paths(): string[] {
    return [...this.operands, ...this.rest];
  }

  /** The input files, of which there must be one at least. */
  get files(): string[] {
    if (this.paths.length === 0) throw usageError('An input file is missing. Give - for standard input.');
    return this.paths;
  }

  has(name: string): boolean {
    return this.parsed[name] !== undefined;
  }

  text<T extends string = string>(name: string): T | undefined {
    const value = this.parsed[name];
    if (Array.isArray(value)) throw usageError(`--${name} is given more than once.`);
    if (value === '' || value === false) throw usageError(`--${name} needs a value.`);
    return value as T | undefined;
  }

  /** The values of a flag that may be repeated. */
  texts(name: string): string[] {
    const values = [this.parsed[name] ?? []].flat();
    if (values.includes(false)) throw usageError(`--${name} needs a value.`);
    return values.map(String);
  }

  wholeNumber(name: string, least: number, most?: number): number | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : numberIn(text, `--${name}`);
    if (value !== undefined) checkWholeNumber(`--${name}`, value, least, most);
    return value;
  }

  /** `true` for `--name`, `false` for `--no-name`. */
  toggle(name: string): boolean | undefined {
    return [this.parsed[name] as boolean | undefined].flat().at(-1);
  }
}
