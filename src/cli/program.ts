// Parses the arguments, runs a command, and is the one place that turns errors into messages and exit codes.
import { createRequire } from 'node:module';
import yargs, { type Argv, type Options } from 'yargs';
import { Parser } from 'yargs/helpers';
import { CcfError, usageError } from '../engine/index.js';
import { ClosedPipe, discardUnfinished } from '../write/destination.js';
import { bench } from './bench.js';
import { cluster } from './cluster.js';
import { Args, type Command, checkChoices, checkSwitches } from './command.js';
import { components } from './components.js';
import { generate } from './generate.js';
import { links } from './links.js';
import { path } from './path.js';
import { exitOnSignals, Interrupted } from './signals.js';
import { spark } from './spark.js';
import { stats } from './stats.js';
import { terminal } from './terminal.js';
import { limitBehind } from './ulimit.js';

declare module 'yargs' {
  // yargs has this method, and its published types do not.
  interface Argv<T> {
    usageConfiguration(configuration: { 'hide-types': boolean }): this;
  }
}

const commands: Command[] = [components, cluster, path, links, stats, bench, generate, spark];

/** Operands are taken as they stand: as yargs positionals, `-` would vanish and `007` become 7. */
const PARSING = {
  'parse-positional-numbers': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  'populate--': true,
};

const FAILED = 1;
const WRONG_USAGE = 2;
const WIDEST_HELP = 110;

/** In place of the tags of yargs, which would call every number a string. */
function helpOf({ describe, choices, defaultDescription }: Options): string {
  return `${describe}${choices ? `: ${choices.join(', ')}` : ''}${defaultDescription ? ` (default: ${defaultDescription})` : ''}`;
}

function listCommands(parser: Argv): void {
  parser.usage('Connected components and link prediction for huge edge lists.\n\nUsage: ccf <command> [options]');
  parser.epilogue('ccf <command> --help shows its options and examples.');
  for (const { name, summary } of commands) parser.command(name, summary);
}

function define(parser: Argv, { name, summary, operands, flags, examples, epilogue }: Command): void {
  parser.usage(`${summary}.\n\nUsage: ccf ${name} ${operands} [options]`).epilogue(epilogue);
  for (const [group, own] of Object.entries(flags)) {
    for (const [key, flag] of Object.entries(own))
      parser.option(key, { ...flag, choices: undefined, describe: helpOf(flag), group: `${group}:` });
  }
  for (const [example, purpose] of examples) parser.example(`# ${purpose}\nccf ${name} ${example}`, '');
}

async function parseAndRun(args: string[]): Promise<void> {
  const { version } = createRequire(import.meta.url)('#package') as { version: string };
  const parser = yargs(args)
    .scriptName('ccf')
    .locale('en')
    .parserConfiguration(PARSING)
    .usageConfiguration({ 'hide-types': true })
    .strictOptions()
    .version(version)
    .alias('help', 'h')
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? usageError(`${message.replace(/\s+/g, ' ')}.`) : error;
    });
  const asksForHelp = args.includes('--help') || args.includes('-h') || args.length === 0;
  parser.wrap(asksForHelp ? Math.min(process.stdout.columns || WIDEST_HELP, WIDEST_HELP) : null);
  // The parser gets the flags of one command, and no handler: before it calls one, yargs lays out all the help.
  const [word] = Parser(args, { boolean: ['help', 'h', 'version'], configuration: PARSING })._;
  const chosen = commands.find(({ name }) => name === word);
  if (chosen) define(parser, chosen);
  else listCommands(parser);
  const parsed = await parser.parseAsync();
  if (parsed.help || parsed.version) return;
  if (args.length === 0) parser.showHelp((text) => process.stderr.write(`${text}\n\n`));
  if (!chosen) {
    const problem =
      parsed._.length > 0 ? `There is no command ${JSON.stringify(parsed._[0])}.` : 'A command is missing.';
    throw usageError(`${problem} The commands are ${commands.map(({ name }) => name).join(', ')}.`);
  }
  const given = new Args(parsed, chosen);
  checkSwitches(given, args);
  checkChoices(given);
  terminal.quiet = parsed.quiet === true;
  await chosen.run(given);
}

/** Returns the exit code. */
export async function run(args: string[]): Promise<number> {
  process.on('exit', () => {
    terminal.clearProgress();
    discardUnfinished();
  });
  exitOnSignals(args);
  try {
    await parseAndRun(args);
    return 0;
  } catch (error) {
    if (error instanceof ClosedPipe) return 0;
    if (error instanceof Interrupted) return error.exitCode;
    const isUsage = error instanceof CcfError && error.code === 'usage';
    const command = commands.find(({ name }) => name === args[0])?.name;
    const message = error instanceof CcfError ? error.message : `The run failed (${(error as Error).message}).`;
    const advice = isUsage
      ? `See ${['ccf', command, '--help'].filter(Boolean).join(' ')}.`
      : limitBehind(error as Error);
    terminal.error(message, error instanceof CcfError ? error.code : 'worker', advice);
    return isUsage ? WRONG_USAGE : FAILED;
  }
}
