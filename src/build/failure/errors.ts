import { SetupError } from '../../files/errors.js';

export interface Failure {
  readonly file: string;
  /** All that the compiler printed. */
  readonly output: string;
}

/** Sources do not compile. */
export class CompileError extends SetupError {
  constructor(
    readonly failures: readonly Failure[],
    /** How many there are, with those that compile. */
    readonly sources: number,
  ) {
    super(failures.map(({ output }) => output).join(''));
  }
}

/** The driver needs code that this compiler does not take. */
export class NeedsCppError extends SetupError {}
