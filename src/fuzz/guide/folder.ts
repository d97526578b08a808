// The corpus between runs. Each entry is a vector file.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { reasonOf, SetupError } from '../../files/errors.js';
import { JsonDocument } from '../../files/json-document.js';
import { displayPath } from '../../files/paths.js';
import { FORMAT_1, integer, list, object, requireValid, validator } from '../../files/schema.js';
import { readText } from '../../files/text.js';
import { writeAtomically } from '../../files/write.js';
import type { Mode } from '../../ndis/versions.js';
import type { StepJson } from '../../vectors/format.js';
import { parseVectors } from '../../vectors/load.js';
import { formatVectorFile } from '../../vectors/write.js';
import { leniently } from '../findings/wordings.js';
import type { Recipe } from '../recipe.js';
import type { Setup } from '../setups.js';
import { writtenStepsOf, type Entry } from './entry.js';

const SCENARIO_FILE = /^scenario-.*\.json$/;
/** Release 0.1.0 kept a scenario as the seeds of its moves. */
const PLAN_FILE = /^plan-[\da-f]{16}\.json$/;

interface Plan {
  readonly mode: number;
  readonly style: number;
  readonly moves: readonly number[];
  readonly hints?: readonly number[];
}

const SEED = integer(-(2 ** 31), 2 ** 31 - 1);
const validatePlan = validator(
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

/** The recipes of a file, for the setups that a run turns out to have. */
export type Stored = (setups: readonly Setup[]) => Recipe[];

function readPlan(path: string): Stored {
  const document = new JsonDocument(displayPath(path), readText(path));
  requireValid(document, validatePlan);
  const { mode, style: seed, moves, hints: constants } = document.value as Plan;
  return (setups) => [{ kind: 'fresh', setup: mode % setups.length, seed, moves: moves.length, constants }];
}

/** The rules alone judge a scenario. */
function withoutExpect({ repeat, ...step }: StepJson): StepJson {
  return repeat ? { repeat: { ...repeat, steps: repeat.steps.map(withoutExpect) } } : { ...step, expect: undefined };
}

function readScenarios(path: string): Stored {
  const vectors = parseVectors(readText(path), displayPath(path));
  return (setups) =>
    vectors.flatMap(({ ndis, interface: name, steps }): Recipe[] => {
      const setup = setups.findLastIndex(({ mode }) => mode.interface === name && ndis.includes(mode.ndis));
      return setup < 0 ? [] : [{ kind: 'stored', setup, seed: 0, steps: steps.map(withoutExpect) }];
    });
}

/** A folder that is not there is an empty one. */
export function readCorpus(folder: string): Stored[] {
  let names: string[];
  try {
    names = existsSync(folder) ? readdirSync(folder).sort() : [];
  } catch (error) {
    throw new SetupError(`cannot read the corpus ${folder}: ${reasonOf(error)}`);
  }
  return names.flatMap((name) => {
    if (PLAN_FILE.test(name)) return readPlan(join(folder, name));
    return SCENARIO_FILE.test(name) ? readScenarios(join(folder, name)) : [];
  });
}

export function saveEntry(folder: string, entry: Entry, { ndis, interface: name }: Mode): void {
  const digest = createHash('sha256').update(`${ndis} ${name} ${entry.text}`).digest('hex').slice(0, 16);
  const steps = leniently(writtenStepsOf(entry));
  writeAtomically(
    join(folder, `scenario-${digest}.json`),
    formatVectorFile({ id: `corpus/${digest}`, ndis: [ndis], interface: name, steps }),
  );
}
