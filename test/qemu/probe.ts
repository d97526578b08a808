// Runs the driver in probe/ on a device of QEMU, from the command line.
import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import type { Result } from '../../src/runner/result.js';
import { BIN, cli, scratchFolder } from '../support/cli.js';

export const FRAME = { receive: { destination: '02:00:00:00:00:0a' }, expect: { queue: 0 } };

export interface Ending {
  readonly status: number | null;
  readonly output: string;
}

export interface Started {
  readonly process: ChildProcess;
  readonly ended: Promise<Ending>;
}

export interface Probing {
  readonly habit?: string;
  readonly flags?: readonly string[];
  readonly variables?: NodeJS.ProcessEnv;
}

export function start(parameters: readonly string[], variables: NodeJS.ProcessEnv = {}): Started {
  const child = spawn(process.execPath, [BIN, ...parameters], { env: { ...process.env, ...variables } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk: Buffer) => (output += chunk.toString()));
  return {
    process: child,
    ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, output }))),
  };
}

/** Make it outside any test. */
export class Probe {
  readonly folder = scratchFolder();
  readonly library = join(this.folder.path, 'probe.so');
  private runs = 0;

  constructor() {
    beforeAll(() => {
      const { status, stderr } = cli(['build', packagePath('test/qemu/probe'), '-o', this.library]);
      if (status !== 0) throw new Error(stderr);
    });
  }

  /** @param vectors The steps of each. */
  start(device: string, vectors: readonly object[][], { habit, flags = [], variables }: Probing = {}): Started {
    const file = this.folder.write(`vectors-${++this.runs}.json`, {
      format: 1,
      vectors: vectors.map((steps, index) => ({ id: `probe/${index}`, interface: 'basic', ndis: ['6.30'], steps })),
    });
    const keyword = habit ? ['--keyword', `Habit=${habit}`] : [];
    return start(['run', file, '-t', this.library, '--device', `qemu:${device}`, ...keyword, ...flags], variables);
  }

  /** Gives `pass` for each vector, or else its verdict and why. */
  async verdicts(device: string, vectors: readonly object[][], probing: Probing = {}): Promise<string[]> {
    const report = join(this.folder.path, `report-${++this.runs}.json`);
    const flags = [...(probing.flags ?? []), '--json', report];
    const { output } = await this.start(device, vectors, { ...probing, flags }).ended;
    if (!existsSync(report)) throw new Error(output);
    const { results } = JSON.parse(readFileSync(report, 'utf8')) as { results: Result[] };
    return results.map(({ verdict, failure, reason }) =>
      verdict === 'pass' ? verdict : `${verdict}: ${failure ? `${failure.rule}: ${failure.actual}` : reason}`,
    );
  }
}
