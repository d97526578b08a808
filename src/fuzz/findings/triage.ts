// One bug shows in most scenarios, with many sets of suspects. This picks the occurrences that are worth shrinking.
import type { Occurrence } from '../search.js';
import { keyOf, leadOf } from '../symptom.js';

/** The steps that the first block may spend on suspects that have been looked into. The total grows as a square root. */
const STEPS_FOR_REPEATS = 10_000;

/** Even the first example of a symptom keeps the next one away for four times this many scenarios. */
const QUIET = 32;

export class Triage {
  /** For each symptom, the scenario from which another example is wanted: ever more rarely, in case a second bug hides behind it. */
  private readonly quietUntil = new Map<string, number>();
  /** How often a symptom with this leading suspect has been shrunk. */
  private readonly shrunk = new Map<string, number>();
  private spentOnRepeats = 0;

  /** Those that have been looked into. */
  get leads(): string[] {
    return [...this.shrunk.keys()];
  }

  /** Keys of the symptoms of which no example is wanted at this scenario. */
  knownAt(scenario: number): string[] {
    return [...this.quietUntil].filter(([, until]) => scenario < until).map(([key]) => key);
  }

  /**
   * The suspects that have had the least attention go first, so that a frequent bug cannot crowd out a rare one.
   * @param lookInto Returns how many steps that took.
   * @param blocks How many the run has begun.
   * @param isOver From then on, only new suspects are worth the time.
   */
  async sift(
    occurrences: readonly Occurrence[],
    lookInto: (occurrence: Occurrence) => Promise<number>,
    blocks: number,
    isOver: () => boolean,
  ): Promise<void> {
    const attention = (occurrence: Occurrence): number => this.shrunk.get(leadOf(occurrence.symptom)) ?? 0;
    for (const waiting = [...occurrences]; waiting.length > 0;) {
      const occurrence = waiting
        .sort((a, b) => attention(a) - attention(b) || a.steps.length - b.steps.length)
        .shift()!;
      const isRepeat = attention(occurrence) > 0;
      if (isRepeat && (this.spentOnRepeats >= STEPS_FOR_REPEATS * Math.sqrt(blocks) || isOver())) return;
      this.shrunk.set(leadOf(occurrence.symptom), attention(occurrence) + 1);
      this.quietUntil.set(keyOf(occurrence.symptom), 4 * (occurrence.scenario + QUIET));
      const steps = await lookInto(occurrence);
      if (isRepeat) this.spentOnRepeats += steps;
    }
  }
}
