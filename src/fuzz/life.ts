// Moves that take an adapter through its life. Other moves go on meanwhile, since that is where drivers slip.
import { hasFeature, RETURN_ORDERS } from '../ndis/features.js';
import { burst } from './bursts.js';
import type { Dice } from './dice.js';
import { advance, probe, type Move } from './moves.js';
import type { Stage } from './stage.js';

function meanwhile(dice: Dice, stage: Stage): void {
  for (let count = dice.pick([0, 1, 1, 2, 3]); count > 0; count--) dice.pick(stage.moves)(dice, stage);
}

/** Shows whether what was set still works, and what was cleared stays so. */
function checkUp(dice: Dice, stage: Stage): void {
  for (let i = 0; i < 3; i++) probe(dice, stage, stage.recentFilter(dice), 2);
  probe(dice, stage, undefined, 3);
}

export const pause: Move = (dice, stage) => {
  probe(dice, stage, stage.liveFilter(dice), dice.below(3));
  stage.ask({ kind: 'pause' });
  probe(dice, stage, stage.liveFilter(dice), dice.below(3));
  meanwhile(dice, stage);
  stage.ask({ kind: 'restart' });
  // Frames that lie in a ring may meet a further change before they come out.
  if (dice.percent(25)) meanwhile(dice, stage);
  checkUp(dice, stage);
};

export const holdPackets: Move = (dice, stage) => {
  stage.ask({ kind: 'holdPackets' });
  const filter = stage.liveFilter(dice);
  if (dice.percent(50)) probe(dice, stage, filter, dice.between(1, 8));
  else if (hasFeature(stage.capabilities, 'burst')) burst(dice, stage);
  else for (let count = dice.between(8, 150); count > 0; count--) probe(dice, stage, filter, 1);
  meanwhile(dice, stage);
  stage.ask({ kind: 'returnPackets', order: dice.pick(RETURN_ORDERS) });
  if (dice.percent(25)) meanwhile(dice, stage);
  // The first may be lost.
  for (let i = 0; i < 2; i++) probe(dice, stage, filter, 1);
  checkUp(dice, stage);
};

export const pullCable: Move = (dice, stage) => {
  probe(dice, stage, stage.liveFilter(dice), dice.below(2));
  stage.ask({ kind: 'link', up: false });
  meanwhile(dice, stage);
  if (dice.percent(30)) advance(stage, dice.below(5000));
  stage.ask({ kind: 'link', up: true });
  checkUp(dice, stage);
};

export const sleep: Move = (dice, stage) => {
  const { linkDown } = stage.state;
  const flips = hasFeature(stage.capabilities, 'link') && dice.percent(25);
  probe(dice, stage, stage.liveFilter(dice), 1);
  stage.ask({ kind: 'power', state: dice.pick(['D1', 'D2', 'D3', 'D3'] as const) });
  probe(dice, stage, stage.recentFilter(dice), dice.below(3));
  if (flips) stage.ask({ kind: 'link', up: linkDown });
  if (dice.percent(30)) advance(stage, dice.below(1000));
  stage.ask({ kind: 'power', state: 'D0' });
  if (flips) stage.ask({ kind: 'link', up: !linkDown });
  checkUp(dice, stage);
  stage.ask({ kind: 'matchCount' });
};

/** Ends a scenario with something under way, and perhaps with the device gone. */
export const ending: Move = (dice, stage) => {
  const has = hasFeature.bind(undefined, stage.capabilities);
  if (has('hold') && dice.percent(40)) stage.ask({ kind: 'holdPackets' });
  probe(dice, stage, stage.liveFilter(dice), dice.below(4));
  if (has('pause') && dice.percent(20)) stage.ask({ kind: 'pause' });
  if (has('link') && dice.percent(15)) stage.ask({ kind: 'link', up: false });
  if (has('surpriseRemoval') && dice.percent(70)) stage.ask({ kind: 'surpriseRemoval' });
};
