// A fault that counts frames or requests over many adapters needs no more than one adapter that is given as many.
import type { InterfaceName } from '../../ndis/versions.js';
import { writtenSteps, type StepJson } from '../../vectors/format.js';
import { isTraffic } from '../shrink/shrink.js';

/** Enough to pass a counter of 16 bits. */
const MAX_STEPS = 70_000;

function repeated(head: readonly StepJson[], cycle: StepJson[]): StepJson[] {
  return [...head, { repeat: { times: Math.ceil(MAX_STEPS / cycle.length), steps: cycle } }];
}

/** Takes away all that the steps may have made. What does not exist by then is passed over. */
function undoing(steps: readonly StepJson[], name: InterfaceName): StepJson[] {
  const idsOf = (pick: (step: StepJson) => number | undefined): number[] => [
    ...new Set(steps.flatMap((step) => pick(step) ?? [])),
  ];
  const places = idsOf(({ allocateQueue, createVPort: place = allocateQueue }) =>
    typeof place === 'object' ? place.id : place,
  );
  return [
    ...(steps.some(({ power }) => power) ? [{ power: 'D0' } as const] : []),
    ...(steps.some(({ pause }) => pause) ? [{ restart: true } as const] : []),
    ...(steps.some(({ link }) => link) ? [{ link: 'up' } as const] : []),
    ...(steps.some(({ holdPackets }) => holdPackets) ? [{ returnPackets: 'inOrder' } as const] : []),
    ...idsOf(({ setFilter }) => setFilter?.id).map((id) => ({ clearFilter: id })),
    ...places.map((id) => (name === 'sriov' ? { deleteVPort: id } : { freeQueue: id })),
    ...idsOf(({ allocateVf }) => allocateVf).flatMap((vf) => [{ resetVf: vf }, { freeVf: vf }]),
  ];
}

/** Long runs of the steps that led to a fault, the plainest first. */
export function* prolongations(whole: readonly StepJson[], name: InterfaceName): Generator<StepJson[]> {
  const opening = whole.filter(({ open }) => open);
  const steps = writtenSteps(whole).filter(({ open, surpriseRemoval }) => !open && !surpriseRemoval);
  const last = steps.at(-1);
  if (!last) return;
  const requests = steps.slice(0, -1).filter((step) => !isTraffic(step) && !step.malformed);
  if (last.receive !== undefined) yield repeated([], [{ receive: {} }]);
  // Each burst is up to a thousand frames.
  if (isTraffic(last) && !last.burst) yield repeated([...opening, ...requests], [last]);
  const round = last.burst ? requests : [...requests, last];
  if (!round.every(isTraffic)) yield repeated(opening, [...round, ...undoing(round, name)]);
}
