// Our fuzzer as a vendor has it: `build`, then `fuzz`.
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratch } from '#dist/build/cache.js';
import { packagePath } from '#dist/files/package.js';
import { EXAMPLE_BUFFER } from '#dist/session/source.js';
import { CLI, cli } from '../measure.js';
import { CORRECT, type Fuzzer, type Trial, type Variant } from './fuzzer.js';
import type { Form } from './groups.js';
import { sourcesOf } from './sources.js';
import { timeToFinding } from './stopwatch.js';

const EXAMPLE_CONFIG = { coalescingBuffer: EXAMPLE_BUFFER, timeoutMs: 250 };
/** A verdict, an id, and the indented lines that belong to them. */
const FINDING = /^(?:FAIL|WARN) (\S+).*(?:\n {2}.*)*/gm;

interface SavedStep {
  readonly repeat?: { readonly steps: readonly unknown[] };
}

/** Returns the flags that name the target. */
async function build(variant: Variant, form: Form, scratch: string): Promise<string[]> {
  const [sources, folder] = [await sourcesOf(variant), mkdtempSync(join(scratch, 'target-'))];
  const make = (name: string, source: string, ...flags: string[]): string => {
    cli('build', source, '-o', join(folder, name), ...flags);
    return join(folder, name);
  };
  if (form === 'sys') {
    const image = make('driver.sys', join(sources, 'example-miniport'), '--sys', '--configuration', 'Release');
    return ['--target', image, '--device', make('device.so', packagePath('native/example-miniport/device'))];
  }
  const config = join(folder, 'config.json');
  writeFileSync(config, JSON.stringify(EXAMPLE_CONFIG));
  const library = make('driver.so', join(sources, 'example'), ...(form === 'plain' ? ['--no-coverage'] : []));
  return ['--target', library, '--config', config];
}

function firstSoundFinding(printed: string): { id: string; rule?: string } | undefined {
  const found = [...printed.matchAll(FINDING)].find(([text]) => !text.includes('flaky:'));
  return found && { id: found[1]!, rule: /^ +rule +(\S+)/m.exec(found[0])?.[1] };
}

/** A `repeat` counts as one step, and so does each that is written inside it. */
function stepsOf(id: string, folder: string): number | undefined {
  const name = readdirSync(folder).find((each) => id.endsWith(`/${each.replace(/\.json$/, '')}`));
  if (!name) return undefined;
  const { vectors } = JSON.parse(readFileSync(join(folder, name), 'utf8')) as { vectors: { steps: SavedStep[] }[] };
  return vectors[0]!.steps.reduce((sum, step) => sum + 1 + (step.repeat?.steps.length ?? 0), 0);
}

function search(flags: readonly string[], seed: number, capSeconds: number): Promise<Trial> {
  return withScratch(async (folder) => {
    const command = [CLI, 'fuzz', ...flags, '--seed', String(seed), '--time', `${capSeconds}s`, '--out', folder];
    const watch = { folder, capSeconds, findingIn: firstSoundFinding };
    const { seconds, finding } = await timeToFinding(process.execPath, command, watch);
    return {
      seed,
      found: Boolean(finding),
      seconds,
      rule: finding?.rule,
      steps: finding && stepsOf(finding.id, folder),
    };
  });
}

/** A .sys is fuzzed both with guidance and without. @param scratch Takes the builds. */
export async function ourFuzzers(form: Form, scratch: string): Promise<Fuzzer[]> {
  // The first run on a machine compiles the host, which is not to be timed.
  cli('fuzz', ...(await build(CORRECT, form, scratch)), '--runs', '1', '--out', scratch);
  const targets = new Map<Variant, string[]>();
  const fuzzer = (name: string, ...flags: string[]): Fuzzer => ({
    name,
    async prepare(variant) {
      const target = targets.get(variant) ?? (await build(variant, form, scratch));
      targets.set(variant, target);
      return (seed, capSeconds) => search([...target, ...flags], seed, capSeconds);
    },
  });
  return [fuzzer('ours'), ...(form === 'sys' ? [fuzzer('ours unguided', '--no-guidance')] : [])];
}
