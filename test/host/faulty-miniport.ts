// The example miniport from source, with all of faults.ts in one build and in one process.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, vi } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { Driver } from '../../src/session/driver.js';
import { judgeVector } from '../../src/session/run.js';
import { applyEdits } from '../../tools/faults/builder.js';
import type { Edit } from '../../tools/faults/fault.js';
import { vectorsAbout } from '../faults/selection.js';
import { scratchFolder } from '../support/cli.js';
import { guardedEdits, type HostFault } from './faults.js';

export const conditionOf = ({ name }: HostFault) => `IsFault("${name}")`;

/** Writes both examples into a folder, as the miniport's device model needs the other one. */
export function copyExamples(folder: string, edits: Edit[]) {
  for (const name of ['example', 'example-miniport'])
    cpSync(packagePath('native', name), join(folder, name), { recursive: true });
  for (const [file, text] of applyEdits({ name: 'host faults', edits }))
    writeFileSync(join(folder, 'example', file), text);
}

/** Call this outside any test. */
export function faultyMiniport({ sanitized = false } = {}) {
  const scratch = scratchFolder();
  const switchOn = (name: string) => scratch.write('fault.txt', name);
  let driver: Driver;

  beforeAll(async () => {
    copyExamples(scratch.path, guardedEdits(conditionOf));
    vi.stubEnv('FAULT_FILE', switchOn(''));
    driver = await Driver.open({
      target: join(scratch.path, 'example-miniport'),
      build: {
        sources: [packagePath('test/host/fault-switch.c')],
        coverage: false,
        sanitize: sanitized ? ['address'] : [],
      },
    });
    return () => driver.close();
  });

  return {
    folder: scratch.path,
    /** Tries vectors until one fails under the fault's rule. Returns it with its failure, and the results up to there. */
    async hunt(fault: HostFault) {
      const results = [];
      switchOn(fault.name);
      for (const vector of vectorsAbout(fault.soughtBy)) {
        const result = await judgeVector(driver, vector);
        results.push(result);
        if (result.failure?.rule === fault.rule) return { vector, failure: result.failure, results };
      }
      const others = new Set(results.flatMap(({ failure }) => failure?.rule ?? []));
      return expect.fail(`none of ${results.length} vectors fails under ${fault.rule}; others: ${[...others].join()}`);
    },
    judgeWithoutFault(vector) {
      switchOn('');
      return judgeVector(driver, vector, true);
    },
  };
}
