// What the user reads when a build fails: the errors, their causes, and the way forward.
import { SetupError } from '../../files/errors.js';
import { plural, shellWord } from '../../report/text.js';
import { errorsIn } from '../diagnostics.js';
import { causesOf, type Circumstances } from './causes.js';
import { CompileError, NeedsCppError } from './errors.js';
import { listFailures } from './listing.js';

export interface Attempt extends Circumstances {
  /** The project, as the user named it. */
  readonly path: string;
  /** Only for a miniport is there another route. */
  readonly miniport: boolean;
  /** What the project's reader passed over is often why the compiler stopped. */
  readonly notes: readonly string[];
}

/** A failed build, whose message is the whole account. */
export class BuildError extends SetupError {
  constructor(
    message: string,
    /** All that the compiler printed. */
    readonly output = '',
  ) {
    super(message);
  }
}

function waysForward({ path, route }: Attempt, sysHelps: boolean): string[] {
  const built =
    'test the driver that your own build makes, which needs no headers of ours: ndis-conform run --target X.sys';
  return route === 'gcc' && sysHelps
    ? [
        `Next: ${built}`,
        `  or: compile with clang, which takes C++ and MSVC's dialect: ndis-conform build --sys ${shellWord(path)}`,
      ]
    : [`Next: ${built}`];
}

/** Gives a {@link SetupError} its account, and passes on any other error. */
export function accountFor(error: unknown, attempt: Attempt): unknown {
  if (!(error instanceof SetupError)) return error;
  const failures = error instanceof CompileError ? error.failures : [];
  const causes = attempt.miniport
    ? causesOf(
        failures.flatMap(({ output }) => errorsIn(output)),
        attempt,
      )
    : [];
  const facts =
    error instanceof CompileError
      ? [`${failures.length} of ${plural(error.sources, 'source')} did not compile`, ...listFailures(failures)].join(
          '\n',
        )
      : error.message.trimEnd();
  // An error of no known kind in code that MSVC takes is most likely a matter of dialect.
  const sysHelps =
    error instanceof NeedsCppError ||
    causes.some((cause) => cause.sysHelps) ||
    (failures.length > 0 && causes.length === 0);
  const lines = [
    `cannot build ${attempt.path}: ${facts}`,
    ...attempt.notes.map((note) => `note: ${note}`),
    ...causes.map(({ text }) => `cause: ${text}`),
    ...(attempt.miniport ? waysForward(attempt, sysHelps) : []),
  ];
  return new BuildError(lines.join('\n'), failures.map(({ output }) => output).join(''));
}
