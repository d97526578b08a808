// Runs the command line under Wine, with Node for Windows, against DLLs that MinGW builds.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { selectVectors, type FuzzReport, type RunReport } from '#dist/index.js';
import { check } from '../support/check.js';
import { buildMishaps, buildUnloadable, checkDialect, crossBuild } from './libraries.js';
import { windowsPath, Wine } from './wine.js';

const scratch = mkdtempSync(join(tmpdir(), 'ndis-conform-wine-'));
const wine = new Wine(scratch);
const { folder } = wine;
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
process.on('exit', () => {
  wine.shutDown();
  rmSync(scratch, { recursive: true, force: true });
});

const read = (name: string): string => readFileSync(join(folder, name), 'utf8');

async function cli(expected: number, ...parameters: string[]): Promise<string> {
  const { status, output } = await wine.start(parameters).ended;
  assert.equal(status, expected, `${parameters.join(' ')}: exit status ${status}\n${output}`);
  return output;
}

/** Every run replaces the reports of the one before. */
async function reportOf<Report>(expected: number, ...parameters: string[]): Promise<Report> {
  await cli(expected, ...parameters, '--json', 'my reports\\all.json', '--junit', 'my reports\\all.xml');
  return JSON.parse(read('my reports/all.json')) as Report;
}

/** A vector whose second step causes a mishap, as test/support/mishaps.c numbers them. */
function mishap(id: string, number: number): object {
  const frames = [{}, { destination: `02:00:00:00:de:0${number}` }];
  return { id, interface: 'vmq', steps: frames.map((receive) => ({ receive, expect: { queue: 0 } })) };
}

function writeVectors(name: string, vectors: object[]): string {
  writeFileSync(join(folder, name), JSON.stringify({ format: 1, vectors }));
  return `..\\my driver\\${name}`;
}

/** @param maySkip The ids of the vectors that need what the driver does not advertise. */
async function conforms(name: string, maySkip: RegExp): Promise<void> {
  assert.match(crossBuild(name, folder), new RegExp(`^Built ${name}\\.dll`, 'm'));
  const target = windowsPath(join(folder, `${name}.dll`));
  const report = await reportOf<RunReport>(0, 'run', '--target', target, '--depth', '2');
  const { pass, skip } = report.summary;
  assert.ok(pass > 0 && pass + skip === selectVectors().length, JSON.stringify(report.summary));
  for (const { id, verdict } of report.results) if (verdict === 'skip') assert.match(id, maySkip);
  assert.equal(read('my reports/all.xml').match(/<testcase /g)?.length, report.results.length);

  const flags = ['--seed', '1', '--runs', '40', '--jobs', '2'];
  const fuzzed = await reportOf<FuzzReport>(0, 'fuzz', '--target', `.\\${name}.dll`, ...flags);
  assert.deepEqual(fuzzed.findings, []);
  assert.ok(fuzzed.framesJudged > 0 && fuzzed.coverage?.points, 'no frame was judged, or no coverage was seen');
  console.log(`     ${pass} pass, ${skip} skip; ${fuzzed.framesJudged} frames fuzzed`);
}

async function survivesMishaps(): Promise<void> {
  const deaths = [
    ['access-violation', 1, 'DRIVER-CRASH', /^access violation \(0xc0000005\)$/],
    ['abort', 2, 'DRIVER-CRASH', /exit code 3 \(abort/],
    ['stack-overflow', 5, 'DRIVER-CRASH', /^stack overflow|exit code 0 \(under Wine/],
    ['loop', 6, 'DRIVER-HANG', /no return/],
    ['printing-loop', 7, 'DRIVER-HANG', /no return/],
  ] as const;
  const vectors = deaths.flatMap(([id, number]) => [mishap(id, number), mishap(`after-${id}`, 8)]);
  const file = writeVectors('all mishaps.json', vectors);
  const { results } = await reportOf<RunReport>(1, 'run', file, '--target', 'mishaps.dll', '--timeout', '2s');
  for (const [index, [, number, rule, how]] of deaths.entries()) {
    const { failure, output = '' } = results[2 * index]!;
    assert.deepEqual([failure?.rule, failure?.step, results[2 * index + 1]!.verdict], [rule, 2, 'pass']);
    assert.match(failure!.actual, how);
    assert.match(output, new RegExp(`^stdout before mishap ${number}\\s+stderr before .*\\s+an unfinished line`));
    assert.ok(read('my reports/all.xml').includes(`stderr before mishap ${number}`), 'the JUnit report lacks output');
  }
}

async function leavesNoProcess(): Promise<void> {
  const parameters = ['run', writeVectors('hang.json', [mishap('loop', 6)]), '--target', 'mishaps.dll'];
  const { child, ended } = wine.start([...parameters, '--timeout', '100s'], { DIARY: 'diary' });
  const hangs = (): boolean => existsSync(join(folder, 'diary')) && read('diary').includes('hangs');
  while (!hangs() && child.exitCode === null && !child.killed) await sleep(50);
  child.kill('SIGKILL');
  const { output } = await ended;
  assert.ok(hangs(), `the driver never got to hang\n${output}`);
  assert.ok(wine.fallsIdle(), 'a process is still running');
}

await check('the ABI header and the example are standard C; the header is also C++', checkDialect);
await check('Wine starts', () => wine.boot());
await check('example.dll passes the vectors, and fuzzing finds nothing', () => conforms('example', /\/vxlan$/));
await check('so does example-miniport.dll, for what it advertises', () => conforms('example-miniport', /./));
await check('a crash or a hang fails one vector, with its cause and the output', () => {
  buildMishaps(folder);
  return survivesMishaps();
});
await check('a library that cannot be loaded gives status 2 and the cause', async () => {
  const file = writeVectors('one.json', [mishap('harmless', 8)]);
  for (const [name, cause] of buildUnloadable(folder)) assert.match(await cli(2, 'run', file, '--target', name), cause);
});
await check('no process is left, even by a run that is killed while the driver hangs', leavesNoProcess);
