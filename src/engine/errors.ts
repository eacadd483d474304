/**
 * `input`: a file is missing, damaged or ambiguous. `usage`: an argument is wrong. `memory`: the job does
 * not fit the budget or a limit. `output`: writing failed. `worker`: a thread or a process of ours failed.
 */
export type ErrorCode = 'input' | 'usage' | 'memory' | 'output' | 'worker';

/** Any failure that is not a cancellation. The message gives the cause, the place and the way out. */
export class CcfError extends Error {
  override readonly name = 'CcfError';
  readonly code: ErrorCode;
  /** The file at fault, if one is. */
  readonly file?: string;
  /** The line in it, or the row of a Parquet file or an array, counted from 1. */
  readonly line?: number;

  constructor(
    code: ErrorCode,
    message: string,
    { file, line, cause }: { file?: string; line?: number; cause?: unknown } = {},
  ) {
    const place = [file, line].filter((part) => part !== undefined).join(':');
    super(place ? `${place}: ${message}` : message, { cause });
    this.code = code;
    this.file = file;
    this.line = line;
  }
}

export const inputError = (file: string, message: string, line?: number): CcfError =>
  new CcfError('input', message, { file, line });

/** `what` names a format that is no edge list, or that ccf has no reader for. */
export const foreignFormat = (file: string, what: string, wayOut: string): CcfError =>
  inputError(file, `is ${what}, which ccf does not read. ${wayOut}`);

export const memoryError = (message: string, cause?: unknown): CcfError => new CcfError('memory', message, { cause });

export const usageError = (message: string): CcfError => new CcfError('usage', message);

/** The cause of a failed system call in words: "no such file or directory". */
export function systemReason(error: unknown): string {
  const { message } = error as Error;
  return /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
}

export function checkWholeNumber(name: string, value: unknown, least: number, most = Number.POSITIVE_INFINITY): void {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return;
  const range = most === Number.POSITIVE_INFINITY ? `of ${least} or more` : `from ${least} to ${most}`;
  throw usageError(`${name} must be a whole number ${range}${Number.isNaN(value) ? '' : `, not ${value}`}.`);
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value as string)) return;
  throw usageError(`${name} must be one of ${choices.join(', ')}, not ${value}.`);
}
