// Other programs that the checks need, and how to get those that npm has.
import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#dist/files/package.js';

/** Returns what the program printed, and throws with that if it fails. */
export function execute(program: string, parameters: readonly string[], options: SpawnSyncOptions = {}): string {
  const { status, stdout, stderr, error } = spawnSync(program, parameters, { ...options, encoding: 'utf8' });
  if (status === 0) return stdout ?? '';
  const ending = error?.message ?? `exit status ${status}`;
  throw new Error(`${[program, ...parameters].join(' ')}: ${ending}\n${stdout ?? ''}${stderr ?? ''}`.trimEnd());
}

export function npm(parameters: readonly string[], cwd: string): string {
  return execute(process.execPath, [packagePath('scripts/npm.js'), '--prefer-offline', ...parameters], { cwd });
}

/** The folder of a package that is no dependency of ours, and may be for another system. It is fetched once. */
export function fetchPackage(name: string, version: string): string {
  const cache = packagePath('.build/fetched');
  const folder = join(cache, `${name.replace('/', '+')}@${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, 'draft-'));
  try {
    npm(['install', `${name}@${version}`, '--prefix', draft, '--force', '--ignore-scripts', '--no-bin-links'], draft);
    // Another process may have fetched it meanwhile.
    if (!existsSync(folder)) renameSync(join(draft, 'node_modules', name), folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
