// Variants of the two examples that break no rule, however odd they are. None may fail a vector.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import type { InterfaceName } from '#dist/ndis/versions.js';
import { runVectors } from '#dist/session/run.js';
import { selectVectors } from '#dist/vectors/select.js';

interface LegalDriver {
  readonly name: string;
  /** A folder of native/. */
  readonly base: string;
  readonly edits: readonly { readonly file: string; readonly find: string; readonly replace: string }[];
}

/** What a variant has to be tested under, and what not, where that is its point. */
const INTERFACES: Record<string, { readonly with: InterfaceName; readonly without: InterfaceName }> = {
  'sriov-without-vmq': { with: 'basic', without: 'vmq' },
};

/** Returns the folder of its source. The miniport's device model needs the other example beside it. */
function write({ name, base, edits }: LegalDriver, scratch: string): string {
  for (const example of new Set(['example', base]))
    cpSync(packagePath('native', example), join(scratch, name, example), { recursive: true });
  for (const { file, find, replace } of edits) {
    const path = join(scratch, name, base, file);
    const parts = readFileSync(path, 'utf8').split(find);
    if (parts.length !== 2) throw new Error(`${name}: ${file} has this text ${parts.length - 1} times: ${find}`);
    writeFileSync(path, parts.join(replace));
  }
  return join(scratch, name, base);
}

/** Prints a line for each driver. Returns whether all are as they should be. */
export async function checkLegalDrivers(file: string, scratch: string): Promise<boolean> {
  let allWell = true;
  for (const driver of JSON.parse(readFileSync(file, 'utf8')) as LegalDriver[]) {
    const { results } = await runVectors(selectVectors([], { short: true }), {
      target: write(driver, scratch),
      depth: 1,
    });
    const accusations = results.filter(({ verdict }) => verdict === 'fail' || verdict === 'error');
    const tested = new Set(results.filter(({ verdict }) => verdict === 'pass').map((result) => result.interface));
    const wanted = INTERFACES[driver.name];
    const isWell =
      accusations.length === 0 && (wanted ? tested.has(wanted.with) && !tested.has(wanted.without) : tested.size > 0);
    console.log(`${isWell ? 'ok  ' : 'FAIL'} ${driver.name} passes under ${[...tested].join(', ')}`);
    for (const { id, failure, reason } of accusations.slice(0, 5)) console.log(`${id}: ${failure?.rule ?? reason}`);
    allWell &&= isWell;
  }
  return allWell;
}
