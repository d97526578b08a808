import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import { cli, median, scenariosPerSecond, table } from './measure.js';

const ROUNDS = { vectors: 9, fuzz: 3 };
const FUZZ_SECONDS = 10;

function secondsOfVectors(target: readonly string[]): number {
  const began = performance.now();
  cli('run', ...target);
  return (performance.now() - began) / 1000;
}

/** The example miniport as a .sys with inlined register access, against libraries built from the same source. */
export function benchSysSpeed(): void {
  const folder = mkdtempSync(join(tmpdir(), 'ndis-conform-bench-'));
  const build = (name: string, source: string, ...flags: string[]): string => {
    cli('build', packagePath('native', source), '-o', join(folder, name), ...flags);
    return join(folder, name);
  };
  try {
    const device = ['--device', build('device.so', 'example-miniport/device')];
    const release = ['example-miniport', '--configuration', 'Release'] as const;
    const targets = {
      'source, as `build` makes it': ['--target', build('source.so', ...release)],
      'source, without coverage': ['--target', build('plain.so', ...release, '--no-coverage')],
      '.sys, -O2': ['--target', build('O2.sys', ...release, '--sys'), ...device],
      '.sys, -O0': ['--target', build('O0.sys', 'example-miniport', '--sys'), ...device],
    };
    // Compiles the host, which is not to be timed.
    secondsOfVectors(targets['.sys, -O2']);
    const measure = (rounds: number, figure: (target: readonly string[]) => number): number[][] =>
      Array.from({ length: rounds }, () => Object.values(targets).map(figure));
    const vectors = measure(ROUNDS.vectors, secondsOfVectors);
    const fuzz = measure(ROUNDS.fuzz, (target) => scenariosPerSecond(FUZZ_SECONDS, target));
    // A machine's speed drifts, so each round has its own ratios.
    const cells = (rounds: number[][], index: number, digits: number): string[] => [
      median(rounds.map((round) => round[index]!)).toFixed(digits),
      median(rounds.map((round) => round[index]! / round[0]!)).toFixed(2),
    ];
    const rows = Object.keys(targets).map((name, index) => [
      name,
      ...cells(vectors, index, 2),
      ...cells(fuzz, index, 0),
    ]);
    console.log(
      `Medians of ${ROUNDS.vectors} runs of the vectors, and of ${ROUNDS.fuzz} fuzz runs of ${FUZZ_SECONDS} s.`,
    );
    console.log(table(['example miniport', 'vectors, s', 'ratio', 'scenarios a second', 'ratio'], rows));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
