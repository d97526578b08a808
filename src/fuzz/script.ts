// From a recipe to the script that plays it.
import { hasFeature } from '../ndis/features.js';
import type { OpenStep } from '../scenario/scenario.js';
import { afterCycle, cycle } from './generate/cycles.js';
import { ending } from './generate/life.js';
import { Mix } from './generate/mix.js';
import { checkUp, firstMove } from './generate/moves.js';
import { openingFor } from './generate/opening.js';
import type { Player } from './generate/player.js';
import { compileSteps, stepsOf, type Entry } from './guide/entry.js';
import { playCycled, playMutant, playParts } from './guide/mutate.js';
import { playHinted } from './guide/variants.js';
import type { FuzzStep, Script } from './play.js';
import { Random } from './random.js';
import type { Recipe } from './recipe.js';
import type { Setup } from './setups.js';

/** Has to do `work`, which plays the entry's step at that index. */
export type Watch = (at: number, work: () => void, player: Player) => void;

/** The `open` step among them, unless the target could not do as it says. */
function openingIn([first]: readonly FuzzStep[], setup: Setup): OpenStep | undefined {
  if (first?.kind !== 'open' || (first.keywords && !hasFeature(setup, 'keywords'))) return undefined;
  return first.failAllocation && !hasFeature(setup, 'allocationFailure') ? undefined : first;
}

function playMoves(random: Random, player: Player, count: number): void {
  firstMove(random, player);
  for (let left = count - 1; left > 0 && player.timeline.goesOn; left--) random.pick(player.moves)(random, player);
}

export function scriptOf(recipe: Recipe, setup: Setup, entryOf: (id: number) => Entry, watch?: Watch): Script {
  const random = new Random(recipe.seed);
  const isVaried = recipe.kind === 'mutant' || (recipe.kind === 'fresh' && !recipe.cycleSteps);
  const mix = new Mix(random, recipe.constants, isVaried);
  const script = (opening: OpenStep | undefined, body: (player: Player) => void): Script => {
    const run = (player: Player): void => {
      body(player);
      if (recipe.kind === 'longer' || ('cycleSteps' in recipe && recipe.cycleSteps)) afterCycle(random, player);
      checkUp(random, player);
      if (isVaried && mix.lifeMask !== 0 && random.percent(40)) ending(random, player);
    };
    return { random, mix, opening, run };
  };
  if (recipe.kind === 'claims') return { random, mix };
  if (recipe.kind === 'stored')
    return script(openingIn(compileSteps(recipe.steps.slice(0, 1)), setup), (player) =>
      playParts(random, player, compileSteps(recipe.steps, player.capabilities)),
    );
  if (recipe.kind === 'fresh')
    return script(openingFor(random, setup.mode.interface, setup), (player) => {
      playMoves(random, player, recipe.moves);
      if (recipe.cycleSteps) cycle(random, player, recipe.cycleSteps);
    });
  const entry = entryOf(recipe.entry);
  const steps = stepsOf(entry);
  const opening = openingIn(steps, setup);
  if (recipe.kind === 'watched') {
    const run = (player: Player): void => {
      for (const [at, step] of steps.entries())
        if (watch && entry.focus.includes(at)) watch(at, () => player.play(step), player);
        else player.play(step);
    };
    return { random, mix, opening, run };
  }
  return script(opening, (player) => {
    if (recipe.kind === 'mutant' && !recipe.cycleSteps) return playMutant(random, player, entry, entryOf(recipe.donor));
    if (recipe.kind === 'mutant') return playCycled(random, player, entry, recipe.cycleSteps!);
    const step = steps[recipe.at]!;
    playParts(random, player, steps.slice(0, recipe.at));
    if (recipe.kind === 'hinted') playHinted(random, player, step, recipe.hints);
    else if (step.kind === 'repeat') player.play({ ...step, times: recipe.rounds });
  });
}
