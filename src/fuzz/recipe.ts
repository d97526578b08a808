// What a scenario is made from. With the entries that it names, a recipe gives the same steps in any process, which is
// how the steps before a crash are found again. It is plain JSON.
import type { StepJson } from '../vectors/format.js';
import type { Hint } from './guide/hints.js';

interface Common {
  /** An index into the run's setups. */
  readonly setup: number;
  readonly seed: number;
  /** Some of those that the driver compares with, to be tried as values. */
  readonly constants?: readonly number[];
}

/** `entry` and `donor` are ids in the corpus, and `at` is an index into the entry's steps. */
export type Recipe = Common &
  (
    | { readonly kind: 'claims' }
    | { readonly kind: 'fresh'; readonly moves: number }
    /** Every kind of move in turn, with the adapter's tables full. */
    | { readonly kind: 'tour' }
    /** A filter and a hit with this value in each field. */
    | { readonly kind: 'constant'; readonly value: number }
    /** `cycle` is an index into `CYCLES`. */
    | { readonly kind: 'cycle'; readonly cycle: number; readonly rounds: number }
    | { readonly kind: 'stored'; readonly steps: readonly StepJson[] }
    | { readonly kind: 'mutant'; readonly entry: number; readonly donor: number }
    /** Some of the entry's steps, over and over. */
    | { readonly kind: 'cycled'; readonly entry: number; readonly rounds: number }
    /** The entry up to a step that ran new code, and then a thorough look at what that did. */
    | { readonly kind: 'examined'; readonly entry: number; readonly at: number }
    /** The entry as it is, to see what the driver compares. */
    | { readonly kind: 'watched'; readonly entry: number }
    | { readonly kind: 'hinted'; readonly entry: number; readonly at: number; readonly hints: readonly Hint[] }
    | { readonly kind: 'longer'; readonly entry: number; readonly at: number; readonly rounds: number }
  );

/** Enough for a counter to show in the driver's comparisons. */
export const FEW_ROUNDS = 4;

/** Checks what the driver advertises, and so suits even a mode that has no filters. */
export const CLAIMS: Recipe = { kind: 'claims', setup: 0, seed: 0 };

export function entriesOf(recipe: Recipe): number[] {
  return [...('entry' in recipe ? [recipe.entry] : []), ...('donor' in recipe ? [recipe.donor] : [])];
}
