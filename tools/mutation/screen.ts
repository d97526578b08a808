// A vector to which a mutant gives the very answers of the original passes as the original does. Replaying the
// recorded calls in C finds the other vectors in a small part of the time that judging them all would take.
import { execFile } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { compile, LIBRARY_EXTENSION } from '#dist/build/compiler.js';
import { SetupError } from '#dist/files/errors.js';
import { packagePath } from '#dist/files/package.js';
import { withDriver } from '#dist/session/driver.js';
import { judgeVector } from '#dist/session/run.js';
import type { Result } from '#dist/runner/result.js';
import type { Vector } from '#dist/vectors/format.js';
import type { Subject } from './subjects.js';

/** Gives the vectors on which a library may differ from the original: the short ones, and then, if asked, the long. */
export type Screen = (library: string, shortOnly: boolean) => AsyncIterable<ReadonlySet<Vector>>;

export interface Recording {
  /** What the vectors make of the original, in strict mode. */
  readonly results: readonly Result[];
  /** The calls with which a run gets to know the driver. Every vector depends on their answers. */
  readonly survey: Buffer;
  readonly calls: ReadonlyMap<Vector, Buffer>;
}

const OPTIONAL_EXPORTS = ['ndc_further_interfaces', 'ndc_features', 'ndc_control', 'ndc_receive_burst'];
/** A `call` of script.h. */
const END_OF_VECTOR = Buffer.alloc(24);
/** In bytes of script. Most mutants fall to a short vector, and so never pay for the long ones. */
const LONG_VECTOR = 256 * 1024;
const LEAST_TIMEOUT_MS = 2000;

async function compileTool(name: string, output: string, flags: readonly string[] = []): Promise<void> {
  const source = packagePath('tools/mutation', name);
  await compile([
    '-O2',
    '-Wall',
    '-Wextra',
    '-I',
    packagePath('native/include'),
    ...flags,
    source,
    '-o',
    output,
    '-ldl',
  ]);
}

/** Records at the ABI, behind the ordinary runner, and so needs to know nothing of what a vector can do. */
export async function record(original: string, vectors: readonly Vector[], { declared }: Subject): Promise<Recording> {
  const [target, script] = [`${original}.recorder${LIBRARY_EXTENSION}`, `${original}.calls`];
  const image = readFileSync(original);
  await compileTool('record.c', target, [
    '-shared',
    '-fPIC',
    `-DORIGINAL=${JSON.stringify(original)}`,
    `-DSCRIPT=${JSON.stringify(script)}`,
    ...OPTIONAL_EXPORTS.filter((name) => image.includes(`${name}\0`)).map((name) => `-DHAS_${name}`),
  ]);
  // The recorder appends, so it goes on from the start of a file that has been emptied.
  const take = (): Buffer => {
    const bytes = Buffer.concat([readFileSync(script), END_OF_VECTOR]);
    writeFileSync(script, '');
    return bytes;
  };
  return withDriver({ ...declared, target }, undefined, async (driver) => {
    const survey = take();
    const calls = new Map<Vector, Buffer>();
    const results: Result[] = [];
    for (const vector of vectors) {
      results.push(await judgeVector(driver, vector, true));
      calls.set(vector, take());
    }
    rmSync(script);
    return { results, survey, calls };
  });
}

/** A crash or a hang leaves the later vectors without a digest, so they all count as different. */
function digests(program: string, script: string, library: string, timeout = 0): Promise<string[]> {
  return new Promise((resolve) => {
    execFile(program, [script, library], { timeout }, (_, text) => resolve(text.match(/\w+/g) ?? []));
  });
}

/** @param original A library that fails no vector. Files are left beside it. */
export async function makeScreen(original: string, { survey, calls }: Recording): Promise<Screen> {
  const program = `${original}.replay`;
  await compileTool('replay.c', program);
  const stages = new Map<boolean, (library: string) => Promise<Set<Vector>>>();
  for (const long of [false, true]) {
    const members = [...calls.keys()].filter((vector) => calls.get(vector)!.length > LONG_VECTOR === long);
    if (members.length === 0) continue;
    const script = `${original}.script${stages.size}`;
    writeFileSync(script, Buffer.concat([survey, ...members.map((vector) => calls.get(vector)!)]));
    const began = performance.now();
    const expected = await digests(program, script, original);
    const timeout = Math.max(LEAST_TIMEOUT_MS, Math.ceil(5 * (performance.now() - began)));
    if (expected.length !== members.length + 1)
      throw new SetupError('the replay of the unchanged driver ended early; try --no-screen');
    stages.set(long, async (library) => {
      const actual = await digests(program, script, library, timeout);
      return new Set(members.filter((_, i) => actual[0] !== expected[0] || actual[i + 1] !== expected[i + 1]));
    });
  }
  return async function* (library, shortOnly) {
    for (const [long, stage] of stages) if (!long || !shortOnly) yield stage(library);
  };
}
