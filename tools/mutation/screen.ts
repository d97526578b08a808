// A vector to which a mutant gives the very answers of the original passes as the original does. Replaying the
// recorded calls in C finds the other vectors in a small part of the time that judging them all would take.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { compile } from '#dist/build/compiler.js';
import { SetupError } from '#dist/files/errors.js';
import { packagePath } from '#dist/files/package.js';
import type { Target } from '#dist/ndis/adapter.js';
import { runVector } from '#dist/runner/run-vector.js';
import { EXAMPLE_BUFFER } from '#dist/session/source.js';
import { ABI_INTERFACE, ABI_NDIS } from '#dist/targets/native/abi.js';
import { NativeTarget } from '#dist/targets/native/target.js';
import type { Vector } from '#dist/vectors/format.js';

/** Gives the vectors on which a library may differ from the original. */
export type Screen = (library: string) => Promise<ReadonlySet<Vector>>;

/** Numbered as in replay.c. */
const CALLS = ['open', 'capabilities', 'request', 'receive', 'advance', 'reset', 'close', 'endOfVector'] as const;
const TIMEOUT_MS = 2000;

function record(target: Target, vectors: readonly Vector[]): Buffer {
  const script: Buffer[] = [];
  const log = (call: (typeof CALLS)[number], first = 0, second = 0, bytes: Uint8Array = new Uint8Array()): void => {
    const head = Uint32Array.of(CALLS.indexOf(call), first, second, bytes.length);
    script.push(Buffer.from(head.buffer), Buffer.from(bytes));
  };
  const recorder: Target = {
    takeEvents: () => target.takeEvents(),
    open(mode) {
      log('open', ABI_NDIS[mode.ndis], ABI_INTERFACE[mode.interface]);
      const adapter = target.open(mode);
      if (typeof adapter === 'number') return adapter;
      return {
        control: (control, argument) => adapter.control(control, argument),
        burst: (frames, throttle) => adapter.burst(frames, throttle),
        capabilities: (kind) => (log('capabilities', kind), adapter.capabilities(kind)),
        request: (request) => (log('request', request.type, request.oid, request.buffer), adapter.request(request)),
        receive: (frame, guarded) => (log('receive', guarded ? 1 : 0, 0, frame), adapter.receive(frame, guarded)),
        advance: (milliseconds) => (log('advance', milliseconds), adapter.advance(milliseconds)),
        reset: () => (log('reset'), adapter.reset()),
        close: () => (log('close'), adapter.close()),
      };
    },
  };
  for (const vector of vectors) {
    for (const ndis of vector.ndis) runVector(recorder, vector, ndis, { coalescingBuffer: EXAMPLE_BUFFER });
    log('endOfVector');
  }
  return Buffer.concat(script);
}

/** @param original A library that passes every vector. It is loaded into this process, and files are left beside it. */
export async function makeScreen(original: string, vectors: readonly Vector[]): Promise<Screen> {
  const [program, script] = [`${original}.replay`, `${original}.script`];
  const source = packagePath('tools/mutation/replay.c');
  await compile(['-O2', '-Wall', '-Wextra', '-I', packagePath('native/include'), source, '-o', program, '-ldl']);
  writeFileSync(script, record(new NativeTarget(original), vectors));
  // A crash or a hang leaves the later vectors without a digest, so they all count as different.
  const digests = (library: string): Promise<string[]> =>
    new Promise((resolve) => {
      execFile(program, [script, library], { timeout: TIMEOUT_MS }, (_, text) => resolve(text.match(/\w+/g) ?? []));
    });
  const expected = await digests(original);
  if (expected.length !== vectors.length)
    throw new SetupError(`the replay of the unchanged driver ended after ${expected.length} vectors; try --no-screen`);
  return async (library) => {
    const actual = await digests(library);
    return new Set(vectors.filter((_, i) => actual[i] !== expected[i]));
  };
}
