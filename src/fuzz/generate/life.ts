// Moves that take an adapter through its life. Other moves go on meanwhile, since that is where drivers slip.
import { hasFeature, RETURN_ORDERS } from '../../ndis/features.js';
import { burst } from './bursts.js';
import type { Random } from '../random.js';
import { advance, probe, type Move } from './moves.js';
import type { Player } from './player.js';

function meanwhile(random: Random, player: Player): void {
  for (let count = random.pick([0, 1, 1, 1, 2]); count > 0; count--) random.pick(player.moves)(random, player);
}

/** Shows whether what was set still works, and what was cleared stays so. */
function probeAround(random: Random, player: Player): void {
  for (let i = 0; i < 2; i++) probe(random, player, player.recentFilter(random), 1);
  probe(random, player, undefined, 2);
}

export const pause: Move = (random, player) => {
  probe(random, player, player.liveFilter(random), random.below(3));
  player.ask({ kind: 'pause' });
  probe(random, player, player.liveFilter(random), random.below(3));
  meanwhile(random, player);
  player.ask({ kind: 'restart' });
  // Frames that lie in a ring may meet a further change before they come out.
  if (random.percent(25)) meanwhile(random, player);
  probeAround(random, player);
};

export const holdPackets: Move = (random, player) => {
  player.ask({ kind: 'holdPackets' });
  const filter = player.liveFilter(random);
  if (random.percent(50)) probe(random, player, filter, random.between(1, 8));
  else if (hasFeature(player.capabilities, 'burst')) burst(random, player);
  else for (let count = random.between(8, 150); count > 0; count--) probe(random, player, filter, 1);
  meanwhile(random, player);
  player.ask({ kind: 'returnPackets', order: random.pick(RETURN_ORDERS) });
  if (random.percent(25)) meanwhile(random, player);
  // The first may be lost.
  for (let i = 0; i < 2; i++) probe(random, player, filter, 1);
  probeAround(random, player);
};

export const pullCable: Move = (random, player) => {
  probe(random, player, player.liveFilter(random), random.below(2));
  player.ask({ kind: 'link', up: false });
  meanwhile(random, player);
  if (random.percent(30)) advance(player, random.below(5000));
  player.ask({ kind: 'link', up: true });
  probeAround(random, player);
};

export const sleep: Move = (random, player) => {
  const { linkDown } = player.state;
  const flips = hasFeature(player.capabilities, 'link') && random.percent(25);
  probe(random, player, player.liveFilter(random), 1);
  player.ask({ kind: 'power', state: random.pick(['D1', 'D2', 'D3', 'D3'] as const) });
  probe(random, player, player.recentFilter(random), random.below(3));
  if (flips) player.ask({ kind: 'link', up: linkDown });
  if (random.percent(30)) advance(player, random.below(1000));
  player.ask({ kind: 'power', state: 'D0' });
  if (flips) player.ask({ kind: 'link', up: !linkDown });
  probeAround(random, player);
  player.ask({ kind: 'matchCount' });
};

/** Ends a scenario with something under way, and perhaps with the device gone. */
export const ending: Move = (random, player) => {
  const has = hasFeature.bind(undefined, player.capabilities);
  if (has('hold') && random.percent(40)) player.ask({ kind: 'holdPackets' });
  probe(random, player, player.liveFilter(random), random.below(4));
  if (has('pause') && random.percent(20)) player.ask({ kind: 'pause' });
  if (has('link') && random.percent(15)) player.ask({ kind: 'link', up: false });
  if (has('surpriseRemoval') && random.percent(70)) player.ask({ kind: 'surpriseRemoval' });
};
