// From a recipe to the script that plays it.
import { hasFeature } from '../ndis/features.js';
import { FIELD } from '../ndis/fields.js';
import { receiving } from '../scenario/filler.js';
import type { OpenStep } from '../scenario/scenario.js';
import { checkUp, examine, tour } from './generate/checks.js';
import { tryConstant } from './generate/constant.js';
import { afterCycle, playCycle } from './generate/cycles.js';
import { DAMAGE } from './generate/damage.js';
import { ending } from './generate/life.js';
import { Mix } from './generate/mix.js';
import { firstMove } from './generate/moves.js';
import { noisy } from './generate/noise.js';
import { openingFor } from './generate/opening.js';
import type { Player } from './generate/player.js';
import { compileSteps, stepsOf, type Entry } from './guide/entry.js';
import { playCycled, playMutant, playParts } from './guide/mutate.js';
import { claim, playHinted, playPlainly } from './guide/variants.js';
import type { FuzzStep, Script } from './play.js';
import { Random } from './random.js';
import { FEW_ROUNDS, type Recipe } from './recipe.js';
import type { Setup } from './setups.js';

/** Has to play `step`, which stands for the entry's step at that index. */
export type Watch = (at: number, step: FuzzStep, player: Player) => void;

/** The `open` step among them, unless the target could not do as it says. */
function openingIn([first]: readonly FuzzStep[], setup: Setup): OpenStep | undefined {
  if (first?.kind !== 'open' || (first.keywords && !hasFeature(setup, 'keywords'))) return undefined;
  return first.failAllocation && !hasFeature(setup, 'allocationFailure') ? undefined : first;
}

function playMoves(random: Random, player: Player, count: number): void {
  firstMove(random, player);
  for (let left = count - 1; left > 0 && player.timeline.goesOn; left--) random.pick(player.moves)(random, player);
}

/** The step as it is watched, and as its hints are applied to it: a frame has noise, and mostly a filter. */
function readied(entry: Entry, at: number, player: Player): FuzzStep {
  const step = stepsOf(entry)[at]!;
  if (step.kind !== 'receive' || !step.spec) return step;
  const random = new Random(entry.id + at);
  const leavesSource = player.state.filters.some(({ filter }) =>
    filter.tests.some(({ field }) => field === FIELD['mac.source']),
  );
  const frame = receiving(noisy(random, step.spec, leavesSource));
  // Some are left as they are, for what only a frame without a filter meets.
  if (entry.id % 4 !== 0) claim(random, player, frame);
  return frame;
}

type OfEntry = Extract<Recipe, { entry: number }>;

function playEntry(
  random: Random,
  player: Player,
  recipe: OfEntry,
  entryOf: (id: number) => Entry,
  watch?: Watch,
): void {
  const entry = entryOf(recipe.entry);
  const steps = stepsOf(entry);
  switch (recipe.kind) {
    case 'mutant':
      return playMutant(random, player, entry, entryOf(recipe.donor));
    case 'cycled':
      return playCycled(random, player, entry, recipe.rounds);
    case 'watched':
      for (const [at, step] of steps.entries()) {
        if (!entry.focus.includes(at)) player.play(step);
        else if (watch) watch(at, readied(entry, at, player), player);
        else player.play(readied(entry, at, player));
      }
      return;
    default:
  }
  const step = steps[recipe.at]!;
  playParts(random, player, steps.slice(0, recipe.at));
  if (recipe.kind === 'hinted') return playHinted(random, player, readied(entry, recipe.at, player), recipe.hints);
  if (recipe.kind === 'longer') return player.play(step.kind === 'repeat' ? { ...step, times: recipe.rounds } : step);
  if (step.kind === 'receive') claim(random, player, step);
  player.play(step);
  examine(random, player);
  if (step.kind === 'receive') playPlainly(random, player, step);
}

export function scriptOf(recipe: Recipe, setup: Setup, entryOf: (id: number) => Entry, watch?: Watch): Script {
  const { kind } = recipe;
  const random = new Random(recipe.seed);
  const isFree = kind === 'fresh' || kind === 'mutant';
  const mix = new Mix(random, recipe.constants, isFree);
  const script = (opening: OpenStep | undefined, body: (player: Player) => void): Script => {
    const run = (player: Player): void => {
      body(player);
      if ('rounds' in recipe && recipe.rounds > FEW_ROUNDS) afterCycle(random, player);
      if (setup.robustness && (isFree || kind === 'tour')) random.pick(DAMAGE)(random, player);
      if (kind !== 'watched') checkUp(random, player);
      if (isFree && mix.lifeMask !== 0 && random.percent(30)) ending(random, player);
    };
    return { random, mix, opening, run };
  };
  switch (recipe.kind) {
    case 'claims':
      return { random, mix };
    case 'fresh':
      return script(openingFor(random, setup.mode.interface, setup), (player) =>
        playMoves(random, player, recipe.moves),
      );
    case 'tour':
      return script(undefined, (player) => tour(random, player));
    case 'constant':
      return script(undefined, (player) => tryConstant(random, player, recipe.value));
    case 'cycle':
      return script(undefined, (player) => playCycle(random, player, recipe.cycle, recipe.rounds));
    case 'stored':
      return script(openingIn(compileSteps(recipe.steps.slice(0, 1)), setup), (player) =>
        playParts(random, player, compileSteps(recipe.steps, player.capabilities)),
      );
    default:
      return script(openingIn(stepsOf(entryOf(recipe.entry)), setup), (player) =>
        playEntry(random, player, recipe, entryOf, watch),
      );
  }
}
