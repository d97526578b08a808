/** Wrong usage, bad input or a target that does not load: exit status 2, and never the driver's failure. */
export class SetupError extends Error {
  override readonly name: string = 'SetupError';
}

export interface Diagnostic {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly cause: string;
}

export function formatDiagnostic({ file, line, column, cause }: Diagnostic): string {
  return `${file}:${line}:${column}: ${cause}`;
}

/** Mistakes in input files, each with its place. */
export class InputError extends SetupError {
  override readonly name = 'InputError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
  }
}

const REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ELOOP: 'its links form a loop',
  ENAMETOOLONG: 'the name is too long',
  EPIPE: 'its reader has gone',
  EINVAL: 'it cannot be used in that way',
  EBADF: 'the descriptor is not open for that',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}
