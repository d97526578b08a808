import type { Progress } from '../session/fuzz.js';
import { plural } from './text.js';

/** On a terminal, one line that is rewritten. In a log, a new line twice a minute. */
export class ProgressLine {
  private readonly began = performance.now();
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private shownAt = this.began;
  private findings = 0;

  update({ scenarios, framesJudged }: Progress): void {
    const now = performance.now();
    if (now - this.shownAt < (this.live ? 200 : 30_000)) return;
    this.shownAt = now;
    const seconds = (now - this.began) / 1000;
    const rate = `${Math.round(scenarios / seconds)}/s`;
    const text = `${Math.floor(seconds)} s: ${plural(scenarios, 'scenario')} (${rate}), ${plural(framesJudged, 'frame')}, ${plural(this.findings, 'finding')}`;
    process.stderr.write(this.live ? `\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K` : `${text}\n`);
  }

  /** Prints a finding without the line getting in its way. */
  found(text: string): void {
    this.findings++;
    this.clear();
    console.log(text);
  }

  clear(): void {
    if (this.live) process.stderr.write('\r\x1b[K');
  }
}
