import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { reasonOf, SetupError } from '../../files/errors.js';
import { JsonDocument } from '../../files/json-document.js';
import { displayPath } from '../../files/paths.js';
import { FORMAT_1, integer, list, object, requireValid, validator } from '../../files/schema.js';
import { readText } from '../../files/text.js';
import { writeAtomically } from '../../files/write.js';
import { PointSet, withHints, type Discoveries } from '../guidance.js';
import type { Plan } from '../plan.js';

const MAX_CONSTANTS = 8192;
const FILE_NAME = /^plan-[\da-f]{16}\.json$/;

const SEED = integer(-(2 ** 31), 2 ** 31 - 1);
const findMistake = validator(
  object(
    {
      format: FORMAT_1,
      mode: integer(0, 2 ** 31),
      style: SEED,
      moves: list(SEED, 1, 10_000),
      sweep: integer(0, 100_000),
      hints: list(integer(0, 2 ** 48), 0, 256),
    },
    ['format', 'mode', 'style', 'moves'],
  ),
);

function loadPlans(folder: string): Plan[] {
  let names: string[];
  try {
    names = existsSync(folder) ? readdirSync(folder).filter((name) => FILE_NAME.test(name)) : [];
  } catch (error) {
    throw new SetupError(`cannot read the corpus ${folder}: ${reasonOf(error)}`);
  }
  return names.sort().map((name) => {
    const document = new JsonDocument(displayPath(join(folder, name)), readText(join(folder, name)));
    requireValid(document, findMistake);
    const { format: _, ...plan } = document.value as Plan & { format: 1 };
    return plan;
  });
}

/** What coverage has taught a run so far. It lives in the parent, so that a crash loses none of it and jobs share it. */
export class Corpus {
  private readonly points = new PointSet();
  private readonly constants = new Set<number>();
  private readonly stored: Plan[];
  private plans = 0;
  /** False until a block has come back with coverage. */
  instrumented = false;

  /** @param folder Where plans persist. Those that are there are played first. */
  constructor(private readonly folder?: string) {
    this.stored = folder === undefined ? [] : loadPlans(folder);
  }

  get summary(): { points: number; plans: number; loaded: number } {
    return { points: this.points.size, plans: this.plans, loaded: this.stored.length };
  }

  get reached(): string {
    return this.points.encode();
  }

  /** The plans to play in place of a block's fresh ones. @param before How many this run has been given so far. */
  guide(fresh: readonly Plan[], before: number): Plan[] {
    const constants = [...this.constants];
    return fresh.map((plan, index) => this.stored[before + index] ?? withHints(plan, constants));
  }

  learn({ plans, constants }: Discoveries): void {
    this.instrumented = true;
    for (const constant of constants) if (this.constants.size < MAX_CONSTANTS) this.constants.add(constant);
    for (const { plan, points } of plans) {
      if (this.points.add(points).length === 0) continue;
      this.plans++;
      if (this.folder === undefined) continue;
      const text = `${JSON.stringify({ format: 1, ...plan })}\n`;
      writeAtomically(
        join(this.folder, `plan-${createHash('sha256').update(text).digest('hex').slice(0, 16)}.json`),
        text,
      );
    }
  }
}
