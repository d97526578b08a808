// Writes shrunk steps as a vector, and runs it as `run` would.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { displayPath } from '../files/paths.js';
import type { Mode } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import type { StepJson, VectorJson } from '../vectors/format.js';
import { parseVectors } from '../vectors/load.js';
import { formatVectorFile } from '../vectors/write.js';
import { Interrupted } from './death.js';
import type { Driver } from './driver.js';
import { judgeVector } from './run.js';
import type { Site } from './worker.js';

export interface Draft {
  readonly rule: RuleId;
  readonly mode: Mode;
  /** Ways to write the steps, the most readable first. */
  readonly wordings: readonly StepJson[][];
}

export interface Confirmation {
  readonly path: string;
  readonly vector: VectorJson;
  readonly result: Result;
}

/** A vector needs a step, even where opening the adapter is enough. */
const IDLE: StepJson = { advance: 0 };

async function runAsVector(
  driver: Driver,
  site: Site,
  { rule, mode }: Draft,
  steps: StepJson[],
  options: { folder?: string; strict?: boolean },
): Promise<Confirmation> {
  const name = `${rule.toLowerCase()}-${createHash('sha256')
    .update(JSON.stringify([mode, steps]))
    .digest('hex')
    .slice(0, 8)}`;
  const path = join(options.folder ?? '', `${name}.json`);
  const { statement } = ruleOf(rule);
  const title = statement[0]!.toUpperCase() + statement.slice(1);
  const vector = {
    id: `fuzz/${name}`,
    title,
    ndis: [mode.ndis],
    interface: mode.interface,
    rules: [rule],
    steps: steps.length > 0 ? steps : [IDLE],
  };
  const parsed = parseVectors(formatVectorFile(vector), displayPath(path))[0]!;
  try {
    return { path, vector, result: await judgeVector(driver, parsed, options.strict, site) };
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    const { steps: _, stepLines: __, ...about } = parsed;
    return {
      path,
      vector,
      result: { ...about, verdict: 'fail', reason: 'the run was interrupted before this was confirmed', seconds: 0 },
    };
  }
}

/** The first wording that fails by the draft's rule; failing that, the last. */
export async function confirm(
  driver: Driver,
  site: Site,
  draft: Draft,
  options: { folder?: string; strict?: boolean },
): Promise<Confirmation> {
  let confirmation: Confirmation | undefined;
  for (const steps of draft.wordings) {
    confirmation = await runAsVector(driver, site, draft, steps, options);
    if (confirmation.result.failure?.rule === draft.rule) break;
  }
  return confirmation!;
}
