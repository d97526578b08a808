// From a failure among every short sequence to an ordinary vector of a few steps.
import type { Setup } from '../fuzz/setups.js';
import { symptomOf } from '../fuzz/symptom.js';
import type { Attempt } from '../runner/result.js';
import { DEFAULT_DEPTH } from '../runner/sequences/alphabet.js';
import type { Lead } from '../runner/sequences/search.js';
import { isAdvice, RULES, type RuleId } from '../rules/catalogue.js';
import type { StepJson, Vector } from '../vectors/format.js';
import { DriverDied, survive } from '../isolation/death.js';
import { Reduction } from '../fuzz/shrink/reduce.js';
import { answeredWordings, leniently, unansweredWordings, vectorFor } from '../fuzz/findings/wordings.js';
import type { Worker, Task } from './jobs.js';

/** Ways to write steps that showed a failure again, and the rule that they broke. */
interface Shown {
  readonly rule: RuleId;
  readonly wordings: StepJson[][];
}

async function shrunk(
  worker: Worker,
  setup: Setup,
  { violation, atClosing, candidates }: Lead,
): Promise<Shown | undefined> {
  // The search spares the oracle much of the history, and so does not know every suspect.
  const rules = RULES.map(({ id }) => id).filter((id) => !isAdvice(id));
  const wanted = { ...symptomOf(violation, atClosing), rules };
  for (const whole of candidates) {
    const { reproduced, steps, symptom } = await new Reduction(worker, setup, () => false).ofTrace(
      { steps: whole },
      wanted,
    );
    if (reproduced) return { rule: symptom.rules[0]!, wordings: answeredWordings(steps) };
  }
  return undefined;
}

/** Each death costs a process or the time limit, so the steps are only cut off where it happens, and rid of earlier frames. */
async function fatal(worker: Worker, setup: Setup, { rule, journal }: DriverDied): Promise<Shown | undefined> {
  const block = (journal.counts?.round ?? 0) - 1;
  const candidates =
    block < 0 ? [] : await survive(worker.call('sequencesOf', setup, setup.conventions.depth ?? DEFAULT_DEPTH, block));
  for (const candidate of candidates instanceof DriverDied ? [] : candidates) {
    const outcome = await survive(worker.call('trial', setup, candidate));
    if (!(outcome instanceof DriverDied)) continue;
    const steps = candidate.slice(0, outcome.journal.position);
    const bare = steps.filter(({ receive }, index) => !receive || index === steps.length - 1);
    return { rule, wordings: [unansweredWordings(bare, setup.mode)[0]!, leniently(bare), leniently(steps)] };
  }
  return undefined;
}

/**
 * The attempt with the failure of the shortest vector that shows it, and that vector. As it was, if none does.
 * @param run Runs an ordinary vector.
 */
export async function withFailedSequence(
  worker: Worker,
  { vector, ndis, conventions }: Task,
  attempt: Attempt,
  cause: Lead | DriverDied,
  run: (task: Task) => Promise<Attempt>,
): Promise<Attempt> {
  const setup = { mode: { ndis, interface: vector.interface }, conventions };
  const shown = await (cause instanceof DriverDied ? fatal(worker, setup, cause) : shrunk(worker, setup, cause));
  for (const steps of shown?.wordings ?? []) {
    const found = vectorFor('sequence', shown!.rule, setup.mode, steps);
    const ordinary: Vector = { ...found, file: vector.file, line: vector.line, stepLines: [] };
    const { verdict, failure, output } = await run({ vector: ordinary, ndis, conventions });
    if (verdict !== 'fail' || !failure?.rule) continue;
    const { step, action, line } = attempt.failure!;
    const when = `${failure.step > steps.length ? 'after the last step' : `step ${failure.step}, ${failure.action},`} of a sequence that is cut down to ${found.steps.length} steps`;
    return { ...attempt, output, found, failure: { ...failure, step, action, line, when } };
  }
  return {
    ...attempt,
    failure: {
      ...attempt.failure!,
      note: 'No sequence shows it on a fresh adapter. Look for state that outlives an adapter.',
    },
  };
}
