// `ndis-conform/vitest`: one test for each vector, in a user's own test file.
// oxlint-disable vitest/expect-expect, vitest/valid-title -- these tests are named by vectors, and fail by throwing
import { afterAll, beforeAll, describe, test } from 'vitest';
import { SetupError } from './files/errors.js';
import { EMPTY_BASELINE, readBaseline } from './gate/baseline.js';
import { Gate } from './gate/gate.js';
import type { InterfaceName } from './ndis/versions.js';
import { failureRows, formatRows, placeOfFailure } from './report/failure.js';
import { visible, visibleLines } from './report/text.js';
import type { Result } from './runner/result.js';
import { Driver } from './session/driver.js';
import type { DriverOptions } from './session/source.js';
import { judgeVector } from './session/run.js';
import { selectVectors, type Criteria } from './vectors/select.js';

export interface TestVectorsOptions extends DriverOptions, Criteria {
  /** Suites, files and folders; by default every vector that ships. */
  readonly suites?: readonly string[];
  /** A baseline file. A known failure's test passes for as long as the vector fails. */
  readonly baseline?: string;
  readonly strict?: boolean;
  /** Interfaces that have to be exercised. Each gets a test of its own, behind the vectors. */
  readonly require?: readonly InterfaceName[];
}

/** The driver has a time limit of its own; this one has to allow for compiling it. */
const PATIENCE_MS = 600_000;

/** Registers a test for each vector. Call it at the top level of a test file, or inside a `describe`. */
export function testVectors(options: TestVectorsOptions): void {
  const vectors = selectVectors(options.suites, options);
  if (vectors.length === 0) throw new SetupError('the selection is empty');
  const gate = new Gate(options.baseline === undefined ? EMPTY_BASELINE : readBaseline(options.baseline), '');
  describe(`ndis-conform on ${options.target}`, { concurrent: false, timeout: PATIENCE_MS }, () => {
    let driver: Driver | undefined;
    beforeAll(async () => void (driver = await Driver.open(options)), PATIENCE_MS);
    const results: Result[] = [];
    afterAll(async () => {
      await driver?.close();
      // With fewer results, vitest was asked for only some of the tests.
      if (results.length === vectors.length && results.every(({ verdict }) => verdict === 'skip'))
        throw new SetupError(`no vector ran: every one was skipped, the first because ${visible(results[0]!.reason!)}`);
    });
    for (const vector of vectors) {
      test(visible(vector.title ? `${vector.id}: ${vector.title}` : vector.id), async (context) => {
        const result = await judgeVector(driver!, vector, options.strict);
        results.push(result);
        const problem = gate.problemWith(result);
        const detail = (): string =>
          `${visible(placeOfFailure(result))}\n${formatRows(failureRows(gate.mark(result), ['--target', options.target]))}\n${visibleLines(result.output ?? '')}`;
        if (problem?.kind === 'new failure' || result.verdict === 'error') throw new Error(detail());
        if (problem) throw new Error(visible(`${problem.kind}: ${problem.text}`));
        if (result.verdict === 'skip') context.skip(visible(result.reason!));
        if (result.failure) await context.annotate(detail(), 'warning');
      });
    }
    for (const name of options.require ?? []) {
      test(`${name} is tested`, () => {
        if (!results.some((result) => result.interface === name && result.exercised))
          throw new Error(`${name} is required, and no vector brought a frame to a filter under it`);
      });
    }
  });
}
