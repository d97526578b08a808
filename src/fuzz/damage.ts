// Moves that send what NDIS would stop.
import { buildFrame } from '../frames/build.js';
import { belongsTo } from '../model/objection.js';
import { encodeRequest } from '../ndis/encode.js';
import { hasFeature } from '../ndis/features.js';
import { versionOf } from '../ndis/later-versions.js';
import { memberPaths, REQUEST_FORMS, type Malformation, type Request } from '../ndis/requests.js';
import { bringUp, lowestFree } from '../scenario/filler.js';
import type { Dice } from './dice.js';
import { aimedFrame } from './frames.js';
import { anyPlace, freePlaceId, newFilter, probe, type Move } from './moves.js';
import type { Stage } from './stage.js';
import { groupAddress } from './values.js';

/** Values that upset offsets, counts, sizes, revisions and enumerations. */
const AWKWARD = [
  0, 0, 1, 2, 3, 4, 7, 8, 40, 55, 57, 99, 255, 256, 4096, 0xffff, 0x04924925, 0x7fffffff, 0x80000000, 0xffffffc8,
  0xfffffff8, 0xffffffff,
];
const UNKNOWN_IDS = [0xff, 0x100, 0xffff, 0x10001, 0x7fffffff, 0xffffffff];

function vfRequest(dice: Dice, { state }: Stage): Request {
  const vf = dice.percent(60) ? dice.pickAny([...state.vfs.keys()]) : undefined;
  if (vf !== undefined) return { kind: dice.pick(['resetVf', 'freeVf'] as const), vf };
  return { kind: 'allocateVf', vf: lowestFree((candidate) => state.vfs.has(candidate)) };
}

/** The requests that every interface has. */
function commonRequests(dice: Dice, stage: Stage): Request[] {
  return [
    { kind: 'setPacketFilter', bits: 0x20 },
    { kind: 'setMulticastList', addresses: [groupAddress(dice), groupAddress(dice) - 1].slice(0, dice.between(1, 2)) },
    ...(stage.coalescing || hasFeature(stage.capabilities, 'sleep') ? [{ kind: 'power', state: 'D3' } as const] : []),
  ];
}

function anyRequest(dice: Dice, stage: Stage, placeId: number, filterId: number): Request {
  const setFilter: Request = { kind: 'setFilter', filter: newFilter(dice, stage, placeId) };
  const requests: Request[] = [
    setFilter,
    setFilter,
    setFilter,
    setFilter,
    {
      ...setFilter,
      filter: { ...setFilter.filter, id: filterId, place: stage.state.find(filterId)?.filter.place ?? placeId },
    },
    { kind: 'clearFilter', id: filterId },
    { kind: 'moveFilter', id: filterId, to: placeId },
    bringUp(stage.state, freePlaceId(dice, stage))[0] as Request,
    { kind: 'completeAllocation', ids: [placeId || 1] },
    ...(['queueParameters', 'freeQueue', 'activateVPort', 'deleteVPort'] as const).map((kind) => ({
      kind,
      id: placeId || 1,
    })),
    ...commonRequests(dice, stage),
    ...(hasFeature(stage.capabilities, 'vfs') ? [vfRequest(dice, stage)] : []),
    { kind: 'matchCount' },
    { kind: 'deleteSwitch' },
    ...(stage.capabilities.nvgre === 0 ? [] : [{ kind: 'enableNvgre' } as const]),
  ];
  return dice.pick(requests.filter(({ kind }) => belongsTo(kind, stage.state.mode.interface)));
}

/** Multiples of 8 are favoured: such a buffer ends exactly at the guard page. */
function shortLength(dice: Dice, stage: Stage, request: Request): number {
  const { length } = encodeRequest(request, stage.state.mode).buffer;
  const shorter = dice.percent(40) ? Math.max(0, length - dice.between(1, 16)) : dice.below(length);
  return dice.percent(60) ? shorter & ~7 : shorter;
}

function damageFor(dice: Dice, stage: Stage, request: Request): Malformation {
  const form = REQUEST_FORMS[request.kind];
  if (!form.layout || dice.percent(35)) return { length: shortLength(dice, stage, request) };
  const members = memberPaths(form, versionOf(stage.state.mode));
  const value = (): number => (dice.percent(80) ? dice.pick(AWKWARD) : dice.bits(dice.pick([4, 8, 32])));
  return {
    set: Object.fromEntries(Array.from({ length: dice.percent(80) ? 1 : 2 }, () => [dice.pick(members), value()])),
  };
}

/** Damages one request, then looks whether what was working still does. */
const damageRequest: Move = (dice, stage) => {
  const unknown = dice.percent(20) && !stage.isBasic;
  const strange = (): number => (dice.percent(50) ? dice.pick(UNKNOWN_IDS) : dice.between(1, 70));
  const [placeId, filterId] = [
    // Under coalescing there is no other queue to be unknown, and no vector can name one.
    unknown && !stage.coalescing ? strange() : anyPlace(dice, stage),
    unknown ? strange() : (stage.liveFilter(dice)?.id ?? 1),
  ];
  const action = stage.isBasic ? dice.pick(commonRequests(dice, stage)) : anyRequest(dice, stage, placeId, filterId);
  stage.play({ kind: 'request', action, malformed: unknown ? 'unknownId' : damageFor(dice, stage, action) });
  if (action.kind === 'setFilter') probe(dice, stage, action.filter, 1);
  for (let i = 0; i < 3; i++) probe(dice, stage, stage.liveFilter(dice), 1);
};

/** Cut and garbled frames, each ending at the guard page. */
const damageFrames: Move = (dice, stage) => {
  for (let count = 0; count < 24; count++) {
    const spec = {
      ...aimedFrame(dice, stage, stage.recentFilter(dice)),
      cut: dice.percent(85) ? dice.below(130) : undefined,
    };
    const frame = buildFrame(spec);
    const garbled = frame.length > 12 && dice.percent(40);
    if (garbled) frame[dice.between(12, Math.min(frame.length, 90) - 1)] = dice.percent(50) ? 0xff : dice.bits(8);
    stage.play({ kind: 'receive', frame, spec: garbled ? undefined : spec, guarded: true });
  }
};

/** For these requests the pages tell the miniport itself to answer a short buffer, so this belongs to conformance. */
export const shortBuffer: Move = (dice, stage) => {
  const [id, filter] = [anyPlace(dice, stage), stage.liveFilter(dice)];
  const action = dice.pick<Request>(
    stage.coalescing
      ? [{ kind: 'matchCount' }]
      : [
          { kind: 'moveFilter', id: filter?.id ?? 1, to: id },
          { kind: 'createVPort', id: freePlaceId(dice, stage) },
          { kind: 'deleteVPort', id: id || 1 },
        ],
  );
  const needed = REQUEST_FORMS[action.kind].layout?.revisionSize(1) ?? 8;
  stage.play({ kind: 'request', action, malformed: { length: dice.percent(50) ? needed - 1 : dice.below(needed) } });
};

export const DAMAGE: readonly Move[] = [damageRequest, damageRequest, damageRequest, damageFrames];
