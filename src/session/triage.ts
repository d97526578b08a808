// One bug shows in most scenarios, with many sets of suspects. This picks the sightings that are worth shrinking.
import { BLOCK } from '../fuzz/plan.js';
import type { Sighting } from '../fuzz/slice.js';
import { keyOf } from '../fuzz/symptom.js';

/** The steps that the first block may spend on suspects that have been looked into. The total grows as a square root. */
const STEPS_FOR_REPEATS = 10_000;

function leadOf({ symptom }: Sighting): string {
  return `${symptom.aspect} ${symptom.rules[0]} ${symptom.detail}`;
}

export class Triage {
  /** For each symptom, the scenario from which another example is wanted: ever more rarely, in case a second bug hides behind it. */
  private readonly quietUntil = new Map<string, number>();
  /** How often a symptom with this leading suspect has been shrunk. */
  private readonly shrunk = new Map<string, number>();
  private spentOnRepeats = 0;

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
    sightings: readonly Sighting[],
    lookInto: (sighting: Sighting) => Promise<number>,
    blocks: number,
    isOver: () => boolean,
  ): Promise<void> {
    const attention = (sighting: Sighting): number => this.shrunk.get(leadOf(sighting)) ?? 0;
    for (const waiting = [...sightings]; waiting.length > 0;) {
      const sighting = waiting.sort((a, b) => attention(a) - attention(b) || a.steps - b.steps).shift()!;
      const isRepeat = attention(sighting) > 0;
      if (isRepeat && (this.spentOnRepeats >= STEPS_FOR_REPEATS * Math.sqrt(blocks) || isOver())) return;
      this.shrunk.set(leadOf(sighting), attention(sighting) + 1);
      this.quietUntil.set(keyOf(sighting.symptom), 4 * (sighting.scenario + BLOCK));
      const steps = await lookInto(sighting);
      if (isRepeat) this.spentOnRepeats += steps;
    }
  }
}
