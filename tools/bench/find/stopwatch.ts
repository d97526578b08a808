import { spawn } from 'node:child_process';
import { killTree } from '../processes.js';

export interface Watch<T> {
  /** The program runs here and keeps its temporary files here, as it is given no time to remove them. */
  readonly folder: string;
  readonly capSeconds: number;
  /** Looks for a finding in all that has been printed. */
  readonly findingIn: (printed: string) => T | undefined;
}

/** Times a program up to its first finding, and kills it there or at the cap. It is an error if it fails before. */
export function timeToFinding<T>(
  program: string,
  parameters: readonly string[],
  { folder, capSeconds, findingIn }: Watch<T>,
): Promise<{ seconds: number; finding?: T }> {
  // Node would read these certificates at each start, which is a cost of the machine's set-up and not of a fuzzer.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NO_COLOR: '1', TMPDIR: folder };
  const began = performance.now();
  const child = spawn(program, parameters, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let printed = '';
  let outcome: { seconds: number; finding?: T } | undefined;
  const end = (seconds: number, finding?: T): void => {
    outcome ??= seconds < capSeconds ? { seconds, finding } : { seconds: capSeconds };
    if (child.pid && child.exitCode === null && child.signalCode === null) killTree(child.pid);
  };
  const timer = setTimeout(() => end(capSeconds), capSeconds * 1000);
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => {
      const seconds = (performance.now() - began) / 1000;
      const finding = outcome ? undefined : findingIn((printed += text));
      if (finding !== undefined) end(seconds, finding);
    });
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code, signal) => {
      clearTimeout(timer);
      if (outcome) resolve(outcome);
      else reject(new Error(`${program} ${parameters.join(' ')} ended early with ${signal ?? code}\n${printed}`));
    }),
  );
}
