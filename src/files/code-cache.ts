// Loads the bundle with V8's bytecode from the user's cache, as Node 20 cannot do by itself.
// V8 checks neither that such data is whole nor that it is for this source, and would run it or crash. The seal does.
import { createHash } from 'node:crypto';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { makeFolder, tryFolder } from './folders.js';
import { readSealed, seal } from './sealed.js';
import { userCachePath } from './user-cache.js';

const modules = new Map<string, { exports: unknown }>();

/** One for each file of an install and each kind of V8, so a new build replaces the old one's. */
function cacheFileFor(file: string): string {
  const kind = JSON.stringify([file, process.version, process.platform, process.arch, cachedDataVersionTag()]);
  return userCachePath('code', `${basename(file)}-${createHash('sha256').update(kind).digest('hex').slice(0, 16)}`);
}

function scriptOf(file: string, source: Buffer, cachedData?: Buffer): Script {
  const code = `(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`;
  return new Script(code, { filename: file, cachedData });
}

/** V8 compiles a function at its first call. Doing all at once lets the cache be written before any of a driver runs. */
function compileWhole(file: string, source: Buffer): Script {
  setFlagsFromString('--no-lazy');
  try {
    return scriptOf(file, source);
  } finally {
    setFlagsFromString('--lazy');
  }
}

function compileWithCache(file: string, source: Buffer): Script {
  const path = cacheFileFor(file);
  const data = readSealed(path, source);
  const cached = data && scriptOf(file, source, data);
  if (cached && !cached.cachedDataRejected) return cached;
  makeFolder(dirname(path));
  tryFolder(dirname(path));
  const script = compileWhole(file, source);
  const draft = `${path}.${process.pid}`;
  try {
    writeFileSync(draft, seal(script.createCachedData(), source));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  return script;
}

function compile(file: string): Script {
  const source = readFileSync(file);
  try {
    return compileWithCache(file, source);
  } catch {
    // A cache that cannot be written costs only time.
    return scriptOf(file, source);
  }
}

/** Like `require`, for a CommonJS file of ours and for those beside it that it names. */
export function requireCached(file: string): unknown {
  const loaded = modules.get(file);
  if (loaded) return loaded.exports;
  const [module, folder, requireOther] = [{ exports: {} }, dirname(file), createRequire(file)];
  modules.set(file, module);
  const require = (id: string): unknown => (id.startsWith('./') ? requireCached(join(folder, id)) : requireOther(id));
  const run = compile(file).runInThisContext() as (...scope: unknown[]) => void;
  run(module.exports, require, module, file, folder);
  return module.exports;
}
