// Installs the package as a user would, from a tarball and from git, and uses it there.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderDigest } from '#dist/build/cache.js';
import { packagePath } from '#dist/files/package.js';
import type { FuzzReport, RunReport } from '#dist/index.js';
import { check } from './support/check.js';
import { execute, npm } from './support/programs.js';

interface Manifest {
  readonly exports: Record<string, unknown>;
  readonly devDependencies: Record<string, string>;
}

const scratch = mkdtempSync(join(tmpdir(), 'ndis-conform-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
// An empty cache, so that the examples are compiled from the installed sources.
process.env.NDIS_CONFORM_CACHE = join(scratch, 'cache');

const readJson = (...path: string[]): unknown => JSON.parse(readFileSync(join(...path), 'utf8'));
const { devDependencies } = readJson(packagePath('package.json')) as Manifest;

const CONSUMER = `
import { runVectors, selectVectors, type RunReport } from 'ndis-conform';
const report: RunReport = await runVectors(selectVectors(['ndis620-vmq']), { target: 'model:6.20' });
// @ts-expect-error: this would be accepted if the types had decayed to any.
const wrong: string = report.summary.pass;
console.log(wrong);
`;

function pack(): string {
  const stale = 'dist/source-is-gone.js';
  writeFileSync(packagePath(stale), '');
  const printed = npm(['pack', '--json', '--pack-destination', scratch], packagePath());
  const { filename, files } = (JSON.parse(printed) as { filename: string; files: { path: string }[] }[])[0]!;
  const isStray = (path: string): boolean =>
    path.startsWith('dist/')
      ? !path.startsWith('dist/bundle/') &&
        !existsSync(packagePath(path.replace('dist', 'src').replace(/\.(js|d\.ts)$/, '.ts')))
      : !path.startsWith('prebuilt/') &&
        /^(test|tools|reports|src|\.\w+)\/|\.(test\.ts|o|so|dll|tgz|tmp|pyc)$/.test(path);
  assert.deepEqual(files.map(({ path }) => path).filter(isStray), []);
  const hosts = files.flatMap(({ path }) => /^prebuilt\/host-(\w+-x64)/.exec(path)?.[1] ?? []);
  assert.deepEqual(hosts.sort(), ['linux-x64', 'win32-x64']);
  const traps = files.flatMap(({ path }) => /^prebuilt\/breakpoints-(\w+-x64)/.exec(path)?.[1] ?? []);
  assert.deepEqual(traps.sort(), hosts);
  assert.ok(!existsSync(packagePath('prebuilt')), 'prebuilt/ is left in the checkout');
  return join(scratch, filename);
}

function runAndFuzz(project: string, target: string): void {
  const reportOf = (...parameters: string[]): unknown => {
    npm(['exec', '--no', '--', 'ndis-conform', ...parameters, '--target', target, '--json', 'report.json'], project);
    return readJson(project, 'report.json');
  };
  const { results, summary } = reportOf('run', '--short') as RunReport;
  assert.ok(summary.pass > 0 && summary.pass + summary.skip === results.length, JSON.stringify(summary));
  const { findings, framesJudged } = reportOf('fuzz', '--seed', '1', '--runs', '50') as FuzzReport;
  assert.deepEqual(findings, []);
  assert.ok(framesJudged > 0, 'no frame was judged');
}

/** @param withCompiler If not, Node is all that can be found, and the cache is empty. */
function runImage(project: string, installed: string, withCompiler: boolean): void {
  const cli = (env: NodeJS.ProcessEnv, ...parameters: string[]): string =>
    execute(process.execPath, [join(installed, 'bin/ndis-conform.js'), ...parameters], { cwd: project, env });
  const example = join(installed, 'native/example-miniport');
  cli(process.env, 'build', '--sys', example, '-o', 'nic.sys');
  cli(process.env, 'build', join(example, 'device'), '-o', 'device.so');
  const bare = { PATH: join(scratch, 'nothing'), NDIS_CONFORM_CACHE: join(project, 'cache') };
  const env = withCompiler ? process.env : bare;
  cli(env, 'run', '--short', '--target', 'nic.sys', '--device', 'device.so', '--json', 'report.json');
  assert.ok((readJson(project, 'report.json') as RunReport).summary.pass > 300, 'too few vectors passed');
  if (!withCompiler) assert.throws(() => cli(bare, 'run', '--target', 'example'), /no C compiler was found/);
}

function consumeTypes(project: string, installed: string): void {
  const entries = Object.entries((readJson(installed, 'package.json') as Manifest).exports)
    .filter(([, target]) => typeof target === 'object')
    .map(([path], index) => `export type * as entry${index} from 'ndis-conform${path.slice(1)}';`);
  writeFileSync(join(project, 'consumer.ts'), CONSUMER + entries.join('\n'));
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: ['node'], skipLibCheck: false };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['consumer.ts'] }));
  execute(process.execPath, [packagePath('node_modules/typescript/bin/tsc'), '-p', project]);
  assert.match(execute(process.execPath, ['consumer.js'], { cwd: project }), /^[1-9]\d*\n$/);
}

async function tryOut(origin: string, specifier: () => string): Promise<void> {
  const project = join(scratch, `from ${origin}`);
  const installed = join(project, 'node_modules/ndis-conform');
  let digest: string | undefined;
  await check(`${origin}: installs`, () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    const companions = ['@types/node', 'vitest'].map((name) => `${name}@${devDependencies[name]}`);
    npm(['install', '--save-dev', specifier(), ...companions], project);
    digest = folderDigest(installed);
  });
  if (digest === undefined) return;
  for (const target of ['model', 'example', 'example-miniport'])
    await check(`${origin}: vectors and fuzzer on ${target}`, () => runAndFuzz(project, target));
  const withCompiler = origin === 'git';
  await check(`${origin}: runs a .sys${withCompiler ? '' : ' with no compiler on PATH'}`, () =>
    runImage(project, installed, withCompiler),
  );
  await check(`${origin}: a strict TypeScript project compiles and runs`, () => consumeTypes(project, installed));
  await check(`${origin}: the install folder is unchanged`, () => assert.equal(folderDigest(installed), digest));
}

await tryOut('tarball', pack);
await tryOut('git', () => {
  const head = execute('git', ['rev-parse', 'HEAD'], { cwd: packagePath() }).trim();
  return `git+${pathToFileURL(packagePath()).href.replace(/\/$/, '')}#${head}`;
});
