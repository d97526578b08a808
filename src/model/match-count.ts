import type { RuleId } from '../rules/catalogue.js';
import type { Violation } from './violation.js';

/** The range in which a coalescing adapter's match count has to lie. It has width only where a match is open. */
export class MatchCount {
  private least = 0;
  private most = 0;
  /** Frames that the driver may look at, and count, at any time. */
  private waiting = 0;
  private wasCleared = false;

  add(sure: boolean): void {
    if (sure) this.least++;
    this.most++;
  }

  addWaiting(): void {
    this.waiting++;
  }

  /** Whether an answer shows that the frame which was added last, a sure one, was not counted. */
  lacksLast(actual: number): boolean {
    return actual < this.least;
  }

  /** No page says whether the count outlasts this. */
  mayBeCleared(): void {
    this.least = 0;
  }

  clear(): void {
    this.wasCleared ||= this.most > 0;
    this.least = this.most = 0;
  }

  /**
   * Judges the driver's answer, and goes on from it.
   * @param suspects The rules that would be broken if a frame that went unseen had been counted.
   * @param stillWaiting How many frames the driver may not have looked at yet.
   */
  check(actual: number, suspects: () => readonly RuleId[], stillWaiting: number): Violation | undefined {
    const { least, wasCleared } = this;
    const most = this.most + this.waiting;
    this.waiting = stillWaiting;
    this.least = this.most = actual;
    this.wasCleared = false;
    if (actual >= least && actual <= most) return undefined;
    return {
      rules:
        actual < least
          ? ['COALESCE-COUNT']
          : [wasCleared ? 'COALESCE-COUNT-CLEARED' : 'COALESCE-COUNT', 'COALESCE-COUNT', ...suspects()],
      aspect: 'value',
      expected: `a match count of ${least === most ? least : `${least} to ${most}`}`,
      actual: `a match count of ${actual}`,
    };
  }
}
