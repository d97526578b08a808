import { cli, scenariosPerSecond, table } from './measure.js';

export const EXAMPLES = ['example', 'example-miniport'];
const SECONDS = 10;

export function benchThroughput(): void {
  const rows = EXAMPLES.map((target) => {
    // Compiles it, which is not to be timed.
    cli('fuzz', '--target', target, '--runs', '1');
    const [one, two] = ['1', '2'].map((jobs) => scenariosPerSecond(SECONDS, ['--target', target, '--jobs', jobs]));
    return [target, one!.toFixed(0), two!.toFixed(0), (two! / one!).toFixed(2)];
  });
  console.log(`Scenarios a second in a run of ${SECONDS} s, start-up included.`);
  console.log(table(['target', 'one job', 'two jobs', 'ratio'], rows));
}
