import { spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildDriver } from '#dist/build/build.js';
import { packagePath } from '#dist/files/package.js';
import { EXAMPLE_BUFFER } from '#dist/session/source.js';
import type { VectorJson } from '#dist/vectors/format.js';
import { applyEdits } from '../faults/builder.js';
import type { Fault } from '../faults/fault.js';
import { BASIC_FAULTS } from '../faults/basic.js';
import { DEEP_FAULTS } from '../faults/deep.js';
import { REPORTED_FAULTS } from '../faults/reported.js';
import { CLI, median, table } from './measure.js';

const SEEDS = 10;
/** A yardstick that misses a fault on this many seeds in a row is not given the remaining ones. */
const MISSES_BEFORE_GIVING_UP = 2;
const PLAIN = fileURLToPath(new URL('plain-fuzzer.js', import.meta.url));

interface Fuzzer {
  readonly name: string;
  readonly limitSeconds: number;
  command(library: string, seed: number, seconds: number, folder: string): string[];
}

const ours =
  (...flags: string[]): Fuzzer['command'] =>
  (library, seed, seconds, folder) => [
    CLI,
    'fuzz',
    '--target',
    library,
    '--seed',
    String(seed),
    '--time',
    `${seconds}s`,
    '--out',
    join(folder, 'findings'),
    '--config',
    join(folder, 'config.json'),
    ...flags,
  ];

const FUZZERS: readonly Fuzzer[] = [
  { name: 'default', limitSeconds: 60, command: ours() },
  { name: 'guidance off', limitSeconds: 15, command: ours('--no-guidance') },
  {
    name: 'plain fast-check',
    limitSeconds: 3,
    command: (library, seed, seconds) => [PLAIN, library, String(seed), String(seconds)],
  },
];

/** Seconds from starting the process to its first finding that reproduces, shrunk and saved; Infinity if there is none. */
function firstFinding(command: string[], limitSeconds: number): Promise<number> {
  const began = performance.now();
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'pipe'] });
  let errors = '';
  child.stderr.on('data', (chunk: Buffer) => (errors += chunk.toString()));
  let seconds = Infinity;
  const found = (): void => {
    seconds = Math.min(seconds, (performance.now() - began) / 1000);
    child.kill('SIGKILL');
  };
  // The plain fuzzer shows a hang only by outliving its limit, and a crash by dying.
  const stuck = setTimeout(found, (limitSeconds + (command[0] === PLAIN ? 1 : 30)) * 1000);
  child.stdout.on('data', (chunk: Buffer) => {
    const text = chunk.toString();
    if (/^(FAIL|WARN)/m.test(text) && !text.includes('flaky:')) found();
  });
  return new Promise((resolve, reject) =>
    child.on('close', (code, signal) => {
      clearTimeout(stuck);
      if (signal) found();
      if (code === 2 || (code === 1 && command[0] === PLAIN))
        reject(new Error(`node ${command.join(' ')} ended with ${code}\n${errors}`));
      resolve(seconds);
    }),
  );
}

/** As a vendor would get it: through `build`. */
async function buildInstrumented(fault: Fault, folder: string): Promise<string> {
  const source = join(folder, fault.name);
  cpSync(packagePath('native/example'), source, { recursive: true });
  for (const [file, text] of applyEdits(fault)) writeFileSync(join(source, file), text);
  return (await buildDriver(source)).library;
}

function describe(times: number[], { limitSeconds }: Fuzzer): string {
  const show = (seconds: number): string => (seconds === Infinity ? `>${limitSeconds}` : seconds.toFixed(2));
  const found = times.filter(Number.isFinite).length;
  if (found === 0) return `none in ${limitSeconds} s`;
  return `${show(median(times))} / ${show(Math.max(...times))}${found < times.length ? ` (${found} of ${times.length})` : ''}`;
}

/** How long each fuzzer takes to find each fault. @param only Names of faults; all by default. */
export async function benchTimeToFind(only: readonly string[]): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'ndis-conform-bench-'));
  process.env.NDIS_CONFORM_CACHE = join(folder, 'cache');
  writeFileSync(join(folder, 'config.json'), JSON.stringify({ coalescingBuffer: EXAMPLE_BUFFER, timeoutMs: 250 }));
  const faults = [...BASIC_FAULTS, ...REPORTED_FAULTS, ...DEEP_FAULTS].filter(
    ({ name }) => only.length === 0 || only.includes(name),
  );
  const all = { ordinary: FUZZERS.map((): number[] => []), deep: FUZZERS.map((): number[] => []) };
  const steps: number[] = [];
  console.log(`Seconds to the first finding, median / worst of ${SEEDS} seeds.\n`);
  console.log(table(['fault', 'depth', ...FUZZERS.map(({ name }) => name)], []));
  for (const fault of faults) {
    const library = await buildInstrumented(fault, folder);
    const cells: string[] = [];
    for (const [index, fuzzer] of FUZZERS.entries()) {
      const times: number[] = [];
      const givenUp = (): boolean =>
        index > 0 &&
        times.length >= MISSES_BEFORE_GIVING_UP &&
        !times.slice(-MISSES_BEFORE_GIVING_UP).some(Number.isFinite);
      for (let seed = 1; seed <= SEEDS && !givenUp(); seed++) {
        const findings = join(folder, 'findings');
        rmSync(findings, { recursive: true, force: true });
        times.push(await firstFinding(fuzzer.command(library, seed, fuzzer.limitSeconds, folder), fuzzer.limitSeconds));
        const saved =
          index === 0 && Number.isFinite(times.at(-1))
            ? readdirSync(findings).find((name) => name.endsWith('.json'))
            : undefined;
        if (saved)
          steps.push(
            (JSON.parse(readFileSync(join(findings, saved), 'utf8')) as { vectors: VectorJson[] }).vectors[0]!.steps
              .length,
          );
      }
      all[fault.depth][index]!.push(median(times));
      cells.push(describe(times, fuzzer));
    }
    console.log(`| ${[fault.name, fault.depth, ...cells].join(' | ')} |`);
  }
  for (const [depth, medians] of Object.entries(all)) {
    if (medians[0]!.length > 0)
      console.log(
        `| the medians of all | ${depth} | ${medians.map((times, index) => describe(times, FUZZERS[index]!)).join(' | ')} |`,
      );
  }
  console.log(`\nThe median finding has ${median(steps)} steps, and the longest ${Math.max(...steps)}.`);
  delete process.env.NDIS_CONFORM_CACHE;
  rmSync(folder, { recursive: true });
}
