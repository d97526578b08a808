import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import { cli, median, table } from './measure.js';

const ROUNDS = 3;
const LIMIT_SECONDS = 60;
const SUITES = ['ndis630-vmq', 'basic'];

function secondsOf(...parameters: string[]): number {
  const began = performance.now();
  cli('run', '--no-require', ...parameters);
  return (performance.now() - began) / 1000;
}

/** The 82576's miniport on QEMU's igb, against the example miniport on its model. Both are a .sys. */
export function benchQemu(): void {
  const folder = mkdtempSync(join(tmpdir(), 'ndis-conform-bench-'));
  const build = (name: string, source: string, ...flags: string[]): string => {
    cli('build', packagePath('native', source), '-o', join(folder, name), ...flags);
    return join(folder, name);
  };
  try {
    const config = packagePath('native/example-igb/ndis-conform.json');
    const igb = ['--config', config, '--target', build('igb.sys', 'example-igb', '--sys')];
    const device = build('device.so', 'example-miniport/device');
    // That depth is the default with QEMU.
    const example = ['--target', build('example.sys', 'example-miniport', '--sys'), '--device', device, '--depth', '2'];
    // Compiles the host, which is not to be timed.
    secondsOf('--id', 'vmq/vlan-id/equal', ...igb);
    const rows = SUITES.map((suite) => {
      // A machine's speed drifts, so each round has its own ratio.
      const rounds = Array.from({ length: ROUNDS }, () => ({
        qemu: secondsOf(suite, ...igb),
        model: secondsOf(suite, ...example),
      }));
      const seconds = median(rounds.map(({ qemu }) => qemu));
      return [
        suite,
        `${seconds.toFixed(1)} (${seconds <= LIMIT_SECONDS ? 'within' : 'OVER'} ${LIMIT_SECONDS})`,
        median(rounds.map(({ model }) => model)).toFixed(1),
        median(rounds.map(({ qemu, model }) => qemu / model)).toFixed(1),
      ];
    });
    console.log(table([`median of ${ROUNDS}`, 'through QEMU, s', 'the example miniport, s', 'ratio'], rows));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
