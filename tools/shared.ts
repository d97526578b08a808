// The checks that need ../shared: its example vectors run unchanged, its captures replay clean, JUnit reports fit its
// schema, its source cases build or say why not, and its legal drivers are not accused.
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { validateXML } from 'xmllint-wasm';
import { LIBRARY_EXTENSION } from '#dist/build/compiler.js';
import { buildDriver } from '#dist/build/build.js';
import { packagePath } from '#dist/files/package.js';
import { checkLegalDrivers } from './legal-drivers.js';
import { checkSourceCases } from './source-cases.js';

const SHARED = packagePath('../shared');
if (!existsSync(SHARED)) {
  console.log('Nothing was checked: there is no folder ../shared.');
  process.exit(0);
}

const scratch = mkdtempSync(join(tmpdir(), 'ndis-conform-shared-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** The C example with a fault, and with output that is hard on XML. */
async function faultyDriver(): Promise<string> {
  const [source, library] = [join(scratch, 'source'), join(scratch, `faulty${LIBRARY_EXTENSION}`)];
  cpSync(packagePath('native/example'), source, { recursive: true });
  cpSync(packagePath('test/cli/keeps_tag.c'), join(source, 'indicate.c'));
  copyFileSync((await buildDriver(source)).library, library);
  return library;
}

function hostileVectors(): string {
  const id = ']]> <a b="&amp;"> ]]> \x7f \ud800 \uffff';
  const steps = [{ receive: {}, expect: 'dropped' }];
  const path = join(scratch, "&']]].json");
  writeFileSync(
    path,
    JSON.stringify({ format: 1, vectors: [{ id, title: `\x1b[31m\0\n${id}`, interface: 'vmq', steps }] }),
  );
  return path;
}

const schema = readFileSync(join(SHARED, 'junit/junit-10.xsd'), 'utf8');

async function schemaErrors(xml: string): Promise<string[]> {
  const { valid, rawOutput } = await validateXML({ xml, schema });
  return valid ? [] : [rawOutput];
}

/** @param counts The test cases, failures and skips that the report has to hold. */
async function check(name: string, command: string[], status: number, counts: RegExp): Promise<void> {
  const report = join(scratch, `${name}.xml`);
  const run = spawnSync(process.execPath, [packagePath('bin/ndis-conform.js'), ...command, '--junit', report], {
    cwd: scratch,
    encoding: 'utf8',
    env: { ...process.env, KEEPS_TAG_NOISY: '1' },
  });
  const xml = existsSync(report) ? readFileSync(report, 'utf8') : '';
  const found = ['testcase', 'failure', 'skipped'].map((tag) => xml.split(`<${tag}`).length - 1).join('/');
  const problems = [
    ...(run.status === status ? [] : [`exit status ${run.status} instead of ${status}\n${run.stdout}${run.stderr}`]),
    ...(counts.test(found) ? [] : [`the counts do not match ${counts}`]),
    ...(await schemaErrors(xml)),
  ];
  console.log(
    [`${problems.length === 0 ? 'ok  ' : 'FAIL'} ${name}: cases/failures/skips ${found}`, ...problems].join('\n'),
  );
  if (problems.length > 0) process.exitCode = 1;
}

const examples = ['run', join(SHARED, 'examples/vmq.json'), join(SHARED, 'examples/coalescing.json')];
const faulty = await faultyDriver();
const fuzz = ['fuzz', '--seed', '1', '--runs', '200'];

// Each model has one version, and skips the vectors of the other.
await check('examples on the model', [...examples, '--target', 'model'], 0, /^4\/0\/1$/);
await check('examples on the 6.20 model', [...examples, '--target', 'model:6.20'], 0, /^4\/0\/2$/);
await check('examples on the C example', [...examples, '--target', 'example'], 0, /^4\/0\/0$/);
await check('examples on a faulty driver', [...examples, '--target', faulty], 1, /^4\/1\/0$/);
await check('hostile text', ['run', hostileVectors(), '--target', faulty], 1, /^1\/1\/0$/);
await check('fuzzing with no finding', [...fuzz, '--target', 'example'], 0, /^1\/0\/0$/);
await check('fuzzing with findings', [...fuzz, '--target', faulty], 1, /^\d+\/[1-9]\d*\/0$/);

const captures = readdirSync(join(SHARED, 'captures')).map((name) => join(SHARED, 'captures', name));
// One case for the set-up, and one for each capture. The only frame of one is drop-eligible, so it cannot fail.
const clean = new RegExp(`^${captures.length + 1}/0/1$`);
for (const name of ['vmq', 'coalescing']) {
  const replay = ['replay', '--filters', join(SHARED, `examples/${name}.json`), ...captures];
  for (const target of ['model', 'example'])
    await check(`captures under ${name} on ${target}`, [...replay, '--target', target], 0, clean);
}

const sourceCases = join(SHARED, 'cases/source');
if (existsSync(sourceCases) && !(await checkSourceCases(sourceCases))) process.exitCode = 1;

const legalDrivers = join(SHARED, 'cases/legal-drivers.json');
if (existsSync(legalDrivers) && !(await checkLegalDrivers(legalDrivers, scratch))) process.exitCode = 1;
