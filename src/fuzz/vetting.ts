// Mutation puts steps in any order, and a corpus may come from another driver. Only what passes here is played.
import { limitPassed } from '../model/acceptance.js';
import { SHORT_BUFFER_RULES } from '../model/reply.js';
import { hasFeature } from '../ndis/features.js';
import type { Playback } from '../runner/playback.js';
import { offersRequest, outOfRange } from '../scenario/fit.js';
import type { PlainStep, RequestStep } from '../scenario/scenario.js';
import type { Setup } from './setups.js';

/** For a short buffer of some requests, the pages tell the miniport itself what to answer. */
function needsRobustness({ action, malformed }: RequestStep): boolean {
  if (malformed === undefined || malformed === 'pastLimit') return false;
  return malformed === 'unknownId' || malformed.set !== undefined || !SHORT_BUFFER_RULES[action.kind];
}

/** What NDIS might let through, but of which no page says what becomes. */
function isUndefinedByPages(
  { action, malformed }: RequestStep,
  last: PlainStep | undefined,
  playback: Playback,
): boolean {
  const { state, capabilities, oracle } = playback;
  switch (action.kind) {
    case 'freeVf':
      return (
        !malformed && !(last?.kind === 'request' && last.action.kind === 'resetVf' && last.action.vf === action.vf)
      );
    case 'enableNvgre':
      // Whether a GRE filter works again when the offload comes back.
      return !state.nvgre && state.filters.some(({ filter }) => filter.gre);
    case 'power':
      return !oracle.coalescing && !hasFeature(capabilities, 'sleep');
    case 'allocateVf':
      return !hasFeature(capabilities, 'vfs');
    default:
      return false;
  }
}

/** NDIS goes past the range of ids only once all are taken. */
function hasIdToSpare({ action }: RequestStep, { state, capabilities }: Playback): boolean {
  const isFull = action.kind === 'setFilter' && state.filters.length >= capabilities.filters;
  return !isFull && outOfRange(action, capabilities) !== undefined;
}

function vettedRequest(
  step: RequestStep,
  last: PlainStep | undefined,
  playback: Playback,
  setup: Setup,
): RequestStep | undefined {
  const { robustness, guardsLimit } = setup;
  if ((!robustness && needsRobustness(step)) || isUndefinedByPages(step, last, playback)) return undefined;
  const isSound = step.malformed === undefined || step.malformed === 'pastLimit';
  const limit = isSound && limitPassed(playback.state, playback.capabilities, step.action);
  if (limit && !robustness && !(guardsLimit && limit !== 'MULTICAST-LIMIT')) return undefined;
  if (isSound && !limit && hasIdToSpare(step, playback)) return undefined;
  const malformed = limit ? 'pastLimit' : isSound ? undefined : step.malformed;
  const marked: RequestStep = malformed === step.malformed ? step : { ...step, malformed };
  return playback.lets(marked) && offersRequest(marked, playback.capabilities) ? marked : undefined;
}

/** The step as it is played after `last`, if it is. What is left out could not stand in a vector, or prove anything. */
export function vetted(
  step: PlainStep,
  last: PlainStep | undefined,
  playback: Playback,
  setup: Setup,
): PlainStep | undefined {
  const { capabilities, state, framesArrive } = playback;
  switch (step.kind) {
    case 'request':
      return vettedRequest(step, last, playback, setup);
    case 'receive': {
      const mayStarve = !step.failAllocation || hasFeature(capabilities, 'allocationFailure');
      return framesArrive && mayStarve && (!step.guarded || setup.robustness) ? step : undefined;
    }
    case 'burst':
      return framesArrive && !playback.oracle.coalescing && hasFeature(capabilities, 'burst') ? step : undefined;
    case 'attributes':
      return state.lowPower ? undefined : step;
    case 'open':
      return undefined;
    default:
      return step;
  }
}
