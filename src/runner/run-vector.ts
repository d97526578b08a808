// Runs a vector on as many adapters as it takes: one, one for each allocation that fails, or one for each block of sequences.
import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import { STATUS } from '../ndis/constants.js';
import { modeName, type NdisVersion } from '../ndis/versions.js';
import { openingOf } from '../vectors/compile.js';
import type { Vector } from '../vectors/format.js';
import { HostLimit, NoWayIn } from './exchange.js';
import { failedAttempt, positionIn, withCircumstance } from './failure.js';
import { failureToStart, mayDecline, withPlayback, type Conventions, type Playback } from './playback.js';
import type { Attempt } from './result.js';
import { searchSequences } from './sequences/search.js';
import { skip, VectorRun, type Observer } from './vector-run.js';

export type { Observer };

/** A driver that allocates without end would otherwise keep `"each"` going for ever. */
const MAX_FAILING_ALLOCATION = 4096;

interface Run {
  readonly target: Target;
  readonly vector: Vector;
  readonly ndis: NdisVersion;
  readonly conventions: Conventions;
  readonly observer: Observer;
}

function onAdapter<T extends object>(
  { target, vector, ndis, conventions, observer }: Run,
  use: (playback: Playback) => T,
): T | Attempt {
  const mode = { ndis, interface: vector.interface };
  const opening = openingOf(vector.steps[0]);
  let atOpening: Violation | undefined;
  observer.before?.(0);
  const outcome = withPlayback(target, mode, conventions, use, {
    opening,
    declined: (violation) => (atOpening = violation),
  });
  if (typeof outcome !== 'number') return outcome;
  if (atOpening) return failedAttempt(atOpening.rules[0], positionIn(vector, ndis, 0), atOpening);
  if ((outcome === STATUS.NOT_SUPPORTED && !conventions.firstExtent) || mayDecline(outcome, opening))
    return skip(
      `the driver does not support ${modeName(mode)}${conventions.firstExtent ? ' with these keywords' : ''}`,
    );
  return failedAttempt('DRIVER-STARTS', positionIn(vector, ndis, 0), failureToStart(outcome));
}

/** Also says whether an allocation was made to fail. */
function playOnce(run: Run): [Attempt, boolean] {
  const { vector, conventions, observer } = run;
  let site: string | undefined;
  const attempt = onAdapter(run, (playback): Attempt => {
    const played = new VectorRun(playback, vector, conventions, observer);
    const ending = played.play();
    site = playback.oracle.starvedAt;
    return { ...ending, exercised: played.exercised && ending.verdict !== 'skip' };
  });
  const numbers = vector.steps.flatMap(({ failAllocation }, index) =>
    failAllocation ? `allocation ${failAllocation} of step ${index + 1}` : [],
  );
  const which = numbers.length === 1 ? numbers[0] : 'an allocation';
  return [
    withCircumstance(attempt, site === undefined ? undefined : `${which} was made to fail${site && ` (${site})`}`),
    site !== undefined,
  ];
}

/** @param index Of the step that has `"each"`. */
function failEachAllocation(run: Run, index: number): Attempt {
  const { vector, observer } = run;
  let warning: Attempt | undefined;
  for (let number = 1; ; number++) {
    observer.counting?.('allocation', number);
    const steps = vector.steps.with(index, { ...vector.steps[index], failAllocation: number });
    const watching = number === 1 ? observer : { ...observer, after: undefined };
    const [attempt, starved] = playOnce({ ...run, vector: { ...vector, steps }, observer: watching });
    if (attempt.verdict === 'fail') return attempt;
    if (attempt.verdict === 'warn') warning ??= attempt;
    if (!starved || number === MAX_FAILING_ALLOCATION) return warning ?? attempt;
  }
}

function playEverySequence(run: Run): Attempt {
  const { target, vector, ndis, conventions, observer } = run;
  if (conventions.depth === 0) return skip('the depth of sequences is set to 0');
  const capabilities = onAdapter(run, (playback) => playback.capabilities);
  if ('verdict' in capabilities) return capabilities;
  const { covered, lead, unmet } = searchSequences(target, capabilities, conventions, {
    block(number) {
      observer.counting?.('round', number + 1);
      observer.before?.(1);
    },
    sequence: () => observer.going?.(),
  });
  if (unmet) return skip(unmet);
  const attempt = lead && failedAttempt(lead.violation.rules[0], positionIn(vector, ndis, 1), lead.violation);
  return { verdict: 'pass', ...attempt, exercised: true, covered, lead };
}

/** Runs one vector at one version, on a fresh adapter, in this process. */
export function runVector(
  target: Target,
  vector: Vector,
  ndis: NdisVersion,
  conventions: Conventions = {},
  observer: Observer = {},
): Attempt {
  const run = { target, vector, ndis, conventions, observer };
  const each = vector.steps.findIndex(({ failAllocation }) => failAllocation === 'each');
  try {
    if (vector.steps[0]?.everySequence) return playEverySequence(run);
    return each < 0 ? playOnce(run)[0] : failEachAllocation(run, each);
  } catch (error) {
    if (error instanceof NoWayIn) return skip(error.message);
    if (error instanceof HostLimit) return { verdict: 'error', reason: error.message };
    throw error;
  }
}
