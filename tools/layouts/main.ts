// Checks the host's headers against those of mingw-w64: every constant, type, member and signature that both name.
// A driver that is built from our headers cannot show a mistake in them, but one that MSVC built depends on each.
// Usage: layouts [--verbose]
import { parseArgs } from 'node:util';
import { packagePath } from '#dist/files/package.js';
import { compare } from './compare.js';
import { KINDS, type Kind } from './facts.js';
import { KNOWN_DIFFERENCES, VERSION_SWITCHES } from './known.js';
import { mingwUnits } from './mingw.js';
import { namesIn, ourUnits } from './ours.js';
import { survey, type Meaning } from './survey.js';

/** Somewhat under the real counts. Fewer means that the probes have stopped seeing the headers. */
const AT_LEAST: Readonly<Record<Kind, number>> = { constant: 1500, type: 730, member: 2400, signature: 680 };

const { verbose } = parseArgs({ options: { verbose: { type: 'boolean' } } }).values;
const folder = packagePath('native/host/include');
const views = ourUnits(folder).map((unit) => {
  const names = namesIn(unit, folder).filter((name) => !VERSION_SWITCHES.test(name));
  return { view: unit.name, ours: survey(unit, names) };
});

const theirs = new Map<string, Meaning>();
const wanted = [...new Set(views.flatMap(({ ours }) => [...ours.keys()]))];
for (const unit of mingwUnits()) {
  const remaining = wanted.filter((name) => !theirs.has(name));
  for (const [name, meaning] of survey(unit, remaining)) theirs.set(name, meaning);
}

const known = new Map(KNOWN_DIFFERENCES.flatMap(({ ours }) => Object.entries(ours)));
const unneeded = new Set(known.keys());
/** The views in which each failure shows. */
const failures = new Map<string, string[]>();
const fail = (text: string, view: string): unknown => failures.set(text, [...(failures.get(text) ?? []), view]);

const results = views.map(({ view, ours }) => ({ view, ...compare(ours, theirs) }));
for (const { view, compared, differences } of results) {
  for (const { subject, ours, theirs: other } of differences) {
    if (known.get(subject) === ours) unneeded.delete(subject);
    else fail(`${subject}: ${ours} here; ${other} in mingw-w64`, view);
  }
  for (const kind of KINDS.filter((each) => compared[each] < AT_LEAST[each]))
    fail(`only ${compared[kind]} ${kind}s were compared, of at least ${AT_LEAST[kind]}`, view);
}
for (const [text, where] of failures) console.log(where.length < views.length ? `${text} (${where.join(', ')})` : text);
for (const subject of unneeded)
  console.log(`${subject}: listed as a known difference, but does not differ in that way`);

for (const { view, compared } of results) {
  const total = KINDS.reduce((sum, kind) => sum + compared[kind], 0);
  console.log(`${view}: ${total} facts compared (${KINDS.map((kind) => `${compared[kind]} ${kind}s`).join(', ')})`);
}
for (const [what, names] of [
  ['of our structures and unions', new Set(results.flatMap(({ loneTypes }) => loneTypes))],
  ['members of the others', new Set(results.flatMap(({ loneMembers }) => loneMembers))],
] as const) {
  console.log(`${names.size} ${what} have no counterpart`);
  if (verbose) for (const name of [...names].sort()) console.log(`  ${name}`);
}
const count = failures.size + unneeded.size;
console.log(`${known.size - unneeded.size} known differences, ${count} failures`);
process.exitCode = count === 0 ? 0 : 1;
