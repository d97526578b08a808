import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { withScratch } from '#dist/build/cache.js';
import type { Fault } from '../faults/fault.js';
import type { Fuzzer, Search, Trial } from './find/fuzzer.js';
import type { Group } from './find/groups.js';
import { libFuzzer, libFuzzerLack } from './find/libfuzzer.js';
import { ourFuzzers } from './find/ours.js';
import { headOf, rowOf, summaryOf, type FaultResult } from './find/summary.js';
import { table, tableRow } from './measure.js';
import type { Options } from './options.js';

async function fuzzersFor({ form }: Group, { only }: Options, scratch: string): Promise<Fuzzer[]> {
  const ours = only === 'libfuzzer' ? [] : await ourFuzzers(form, scratch);
  if (only === 'ours') return ours;
  const lack = form === 'instrumented' ? libFuzzerLack() : 'it needs instrumented source';
  if (lack) console.log(`libFuzzer is left out: ${lack}.\n`);
  return lack ? ours : [...ours, await libFuzzer()];
}

/** The fuzzers take turns, so that a change in the machine's load meets them all. */
async function measure(fault: Fault, fuzzers: readonly Fuzzer[], { seeds, cap }: Options): Promise<FaultResult> {
  const searches = new Map<string, Search>();
  const trials: Record<string, Trial[]> = {};
  for (const fuzzer of fuzzers) searches.set(fuzzer.name, await fuzzer.prepare(fault));
  for (let seed = 1; seed <= seeds; seed++)
    for (const [name, search] of searches) (trials[name] ??= []).push(await search(seed, cap));
  return { fault: fault.name, trials };
}

async function measureGroups(groups: readonly Group[], options: Options, scratch: string): Promise<void> {
  const { seeds, cap, json } = options;
  const measured: Record<string, FaultResult[]> = {};
  console.log(
    `Seconds from a process's start to its first finding, with seeds 1 to ${seeds}. A miss counts as ${cap}.`,
  );
  for (const group of groups) {
    console.log(`\n### ${group.name}\n`);
    const fuzzers = await fuzzersFor(group, options, scratch);
    if (fuzzers.length === 0) continue;
    const names = fuzzers.map(({ name }) => name);
    const results: FaultResult[] = (measured[group.name] = []);
    console.log(table(headOf(names), []));
    for (const fault of group.faults) {
      results.push(await measure(fault, fuzzers, options));
      console.log(tableRow(rowOf(results.at(-1)!)));
      // After each fault, so that a run that is cut short leaves what it had.
      if (json) writeFileSync(json, `${JSON.stringify({ seeds, cap, groups: measured }, null, 2)}\n`);
    }
    console.log(`\n${summaryOf(names, results)}`);
  }
}

/** Builds are kept only where NDIS_CONFORM_CACHE says, as they would clutter the user's own cache. */
export function benchTimeToFind(groups: readonly Group[], options: Options): Promise<void> {
  const kept = process.env.NDIS_CONFORM_CACHE;
  return withScratch(async (scratch) => {
    process.env.NDIS_CONFORM_CACHE = kept ? resolve(kept) : join(scratch, 'cache');
    try {
      await measureGroups(groups, options, scratch);
    } finally {
      if (!kept) delete process.env.NDIS_CONFORM_CACHE;
    }
  });
}
