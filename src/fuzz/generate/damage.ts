// Moves that send what NDIS would stop.
import { buildFrame } from '../../frames/build.js';
import { belongsTo } from '../../model/objection.js';
import { encodeRequest } from '../../ndis/encode.js';
import { hasFeature } from '../../ndis/features.js';
import { versionOf } from '../../ndis/later-versions.js';
import { memberPaths, REQUEST_FORMS, type Malformation, type Request } from '../../ndis/requests.js';
import { bringUp, lowestFree } from '../../scenario/filler.js';
import type { Random } from '../random.js';
import { aimedFrame } from './frames.js';
import { anyPlace, freePlaceId, newFilter, probe, type Move } from './moves.js';
import type { Player } from './player.js';
import { groupAddress } from './values.js';

/** Values that upset offsets, counts, sizes, revisions and enumerations. */
const AWKWARD = [
  0, 0, 1, 2, 3, 4, 7, 8, 40, 55, 57, 99, 255, 256, 4096, 0xffff, 0x04924925, 0x7fffffff, 0x80000000, 0xffffffc8,
  0xfffffff8, 0xffffffff,
];
const UNKNOWN_IDS = [0xff, 0x100, 0xffff, 0x10001, 0x7fffffff, 0xffffffff];

function vfRequest(random: Random, { state }: Player): Request {
  const vf = random.percent(60) ? random.pickAny([...state.vfs.keys()]) : undefined;
  if (vf !== undefined) return { kind: random.pick(['resetVf', 'freeVf'] as const), vf };
  return { kind: 'allocateVf', vf: lowestFree((candidate) => state.vfs.has(candidate)) };
}

/** The requests that every interface has. */
function commonRequests(random: Random, player: Player): Request[] {
  return [
    { kind: 'setPacketFilter', bits: 0x20 },
    {
      kind: 'setMulticastList',
      addresses: [groupAddress(random), groupAddress(random) - 1].slice(0, random.between(1, 2)),
    },
    ...(player.coalescing || hasFeature(player.capabilities, 'sleep') ? [{ kind: 'power', state: 'D3' } as const] : []),
  ];
}

function anyRequest(random: Random, player: Player, placeId: number, filterId: number): Request {
  const setFilter: Request = { kind: 'setFilter', filter: newFilter(random, player, placeId) };
  const requests: Request[] = [
    setFilter,
    setFilter,
    setFilter,
    setFilter,
    {
      ...setFilter,
      filter: { ...setFilter.filter, id: filterId, place: player.state.find(filterId)?.filter.place ?? placeId },
    },
    { kind: 'clearFilter', id: filterId },
    { kind: 'moveFilter', id: filterId, to: placeId },
    bringUp(player.state, freePlaceId(random, player))[0] as Request,
    { kind: 'completeAllocation', ids: [placeId || 1] },
    ...(['queueParameters', 'freeQueue', 'activateVPort', 'deleteVPort'] as const).map((kind) => ({
      kind,
      id: placeId || 1,
    })),
    ...commonRequests(random, player),
    ...(hasFeature(player.capabilities, 'vfs') ? [vfRequest(random, player)] : []),
    { kind: 'matchCount' },
    { kind: 'deleteSwitch' },
    ...(player.capabilities.nvgre === 0 ? [] : [{ kind: 'enableNvgre' } as const]),
  ];
  return random.pick(requests.filter(({ kind }) => belongsTo(kind, player.state.mode.interface)));
}

/** Multiples of 8 are favoured: such a buffer ends exactly at the guard page. */
function shortLength(random: Random, player: Player, request: Request): number {
  const { length } = encodeRequest(request, player.state.mode).buffer;
  const shorter = random.percent(40) ? Math.max(0, length - random.between(1, 16)) : random.below(length);
  return random.percent(60) ? shorter & ~7 : shorter;
}

function damageFor(random: Random, player: Player, request: Request): Malformation {
  const form = REQUEST_FORMS[request.kind];
  if (!form.layout || random.percent(35)) return { length: shortLength(random, player, request) };
  const members = memberPaths(form, versionOf(player.state.mode));
  const value = (): number => (random.percent(80) ? random.pick(AWKWARD) : random.bits(random.pick([4, 8, 32])));
  return {
    set: Object.fromEntries(Array.from({ length: random.percent(80) ? 1 : 2 }, () => [random.pick(members), value()])),
  };
}

/** Damages one request, then looks whether what was working still does. */
const damageRequest: Move = (random, player) => {
  const unknown = random.percent(20) && !player.isBasic;
  const strange = (): number => (random.percent(50) ? random.pick(UNKNOWN_IDS) : random.between(1, 70));
  const [placeId, filterId] = [
    // Under coalescing there is no other queue to be unknown, and no vector can name one.
    unknown && !player.coalescing ? strange() : anyPlace(random, player),
    unknown ? strange() : (player.liveFilter(random)?.id ?? 1),
  ];
  const action = player.isBasic
    ? random.pick(commonRequests(random, player))
    : anyRequest(random, player, placeId, filterId);
  player.play({ kind: 'request', action, malformed: unknown ? 'unknownId' : damageFor(random, player, action) });
  if (action.kind === 'setFilter') probe(random, player, action.filter, 1);
  for (let i = 0; i < 3; i++) probe(random, player, player.liveFilter(random), 1);
};

/** Cut and garbled frames, each ending at the guard page. */
const damageFrames: Move = (random, player) => {
  for (let count = 0; count < 24; count++) {
    const spec = {
      ...aimedFrame(random, player, player.recentFilter(random)),
      cut: random.percent(85) ? random.below(130) : undefined,
    };
    const frame = buildFrame(spec);
    const garbled = frame.length > 12 && random.percent(40);
    if (garbled) frame[random.between(12, Math.min(frame.length, 90) - 1)] = random.percent(50) ? 0xff : random.bits(8);
    player.play({ kind: 'receive', frame, spec: garbled ? undefined : spec, guarded: true });
  }
};

/** For these requests the pages tell the miniport itself to answer a short buffer, so this belongs to conformance. */
export const shortBuffer: Move = (random, player) => {
  const [id, filter] = [anyPlace(random, player), player.liveFilter(random)];
  const action = random.pick<Request>(
    player.coalescing
      ? [{ kind: 'matchCount' }]
      : [
          { kind: 'moveFilter', id: filter?.id ?? 1, to: id },
          { kind: 'createVPort', id: freePlaceId(random, player) },
          { kind: 'deleteVPort', id: id || 1 },
        ],
  );
  const needed = REQUEST_FORMS[action.kind].layout?.revisionSize(1) ?? 8;
  player.play({
    kind: 'request',
    action,
    malformed: { length: random.percent(50) ? needed - 1 : random.below(needed) },
  });
};

export const DAMAGE: readonly Move[] = [damageRequest, damageRequest, damageRequest, damageFrames];
