// Feedback from code that has no instrumentation. A feature's own bits are the offset of its block or comparison.
import { FEATURE_KIND, kindOfFeature, type Comparison, type Feedback } from '../../ndis/feedback.js';
import type { Code, Span } from './code.js';
import { ComparisonFinder, type Watch } from './comparisons.js';
import { copyOf } from './copies.js';
import { flowOf } from './flow.js';
import { Reader } from './reader.js';
import { trapLibraryPath, Traps } from './traps.js';

const OFFSETS = 2 ** 30;
const LEAST_CONSTANT = 8;
const NONE: readonly number[] = Object.freeze([]);

const featureOf = (kind: keyof typeof FEATURE_KIND, offset: number): number => FEATURE_KIND[kind] * OFFSETS + offset;

class BreakpointFeedback implements Feedback {
  private readonly reader: Reader;
  private readonly finder: ComparisonFinder;
  private readonly traps: Traps;
  private readonly reached: Uint32Array;
  /** How many of `reached` have been collected. */
  private collected = 0;
  private features: number[] = [];
  private readonly unreached: Set<number>;
  /** Blocks whose constants have not been taken, and those whose comparisons are not yet watched. */
  private readonly untaken: number[] = [];
  private readonly unwatched: number[] = [];
  private readonly watches = new Map<number, Watch>();
  private readonly everEqual = new Set<number>();

  constructor(
    private readonly code: Code,
    trapLibrary: string,
  ) {
    this.reader = new Reader(code.bytes);
    const { marks, blocks } = flowOf(code, this.reader);
    this.finder = new ComparisonFinder(code, this.reader, marks);
    this.unreached = new Set(blocks);
    this.traps = new Traps(trapLibrary, code, blocks.length);
    this.reached = this.traps.reached;
    code.onPatch?.((span) => this.yieldBytes(span));
    this.traps.arm(blocks);
  }

  takeFeatures(): readonly number[] {
    if (this.reached[0] === this.collected && this.features.length === 0) return NONE;
    this.collect();
    return this.features.splice(0);
  }

  know(features: readonly number[]): void {
    this.collect();
    const blocks: number[] = [];
    for (const feature of features) {
      const [kind, offset] = [kindOfFeature(feature), feature & (OFFSETS - 1)];
      if (kind === FEATURE_KIND.closeness) this.everEqual.add(offset);
      if (kind !== FEATURE_KIND.code || !this.unreached.delete(offset)) continue;
      blocks.push(offset);
      this.unwatched.push(offset);
    }
    if (blocks.length > 0) this.traps.disarm(blocks);
    if (this.features.length === 0) return;
    const known = new Set(features.map((feature) => feature >>> 0));
    this.features = this.features.filter((feature) => !known.has(feature));
  }

  takeConstants(): readonly number[] {
    this.collect();
    if (this.untaken.length === 0) return NONE;
    const constants = this.untaken
      .splice(0)
      .flatMap((block) => this.finder.watchesIn(block).flatMap((watch) => watch.constants))
      .map((value) => Number(BigInt.asUintN(48, value)));
    return [...new Set(constants)].filter((value) => value >= LEAST_CONSTANT);
  }

  comparisonsIn(work: () => void): readonly Comparison[] {
    this.watchReached();
    const pairs = this.traps.pairsIn(work);
    for (const { offset, left } of pairs) {
      if (left.length > 0 || this.everEqual.has(offset)) continue;
      this.everEqual.add(offset);
      this.features.push(featureOf('closeness', offset));
    }
    return pairs
      .filter(({ left }) => left.length > 0)
      .map(({ offset: point, left, right }) => {
        return { point, left, right, kind: this.watches.get(point)!.kind, isOpen: !this.everEqual.has(point) };
      });
  }

  private collect(): void {
    while (this.collected < this.reached[0]!) {
      const block = this.reached[++this.collected]!;
      if (this.reach(block)) this.features.push(featureOf('code', block));
    }
  }

  private reach(block: number): boolean {
    if (!this.unreached.delete(block)) return false;
    this.untaken.push(block);
    this.unwatched.push(block);
    return true;
  }

  private watchReached(): void {
    this.collect();
    for (const watch of this.unwatched.splice(0).flatMap((block) => this.finder.watchesIn(block))) {
      this.watches.set(watch.offset, watch);
      this.traps.watch(watch, copyOf(this.code, this.reader, watch.offset));
    }
  }

  /** A block that starts there can no longer be seen to run, but its comparisons can. */
  private yieldBytes(span: Span): void {
    this.collect();
    this.traps.release(span);
    for (let offset = span.start; offset < span.end; offset++) this.reach(offset);
  }
}

/** Sets breakpoints in the code, which has to stay loaded. Undefined if that cannot be done, for whatever cause. */
export function breakpointFeedback(describe: () => Code | undefined): Feedback | undefined {
  try {
    const trapLibrary = trapLibraryPath();
    const code = trapLibrary === undefined ? undefined : describe();
    if (!code || code.spans.length === 0 || code.bytes.length > OFFSETS) return undefined;
    return new BreakpointFeedback(code, trapLibrary!);
  } catch {
    return undefined;
  }
}
