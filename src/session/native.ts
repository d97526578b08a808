// What the child process has to load for native code: a .sys, a library or source, with its keywords and its device.
import { lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Evidence } from '../account/account.js';
import type { BuildOptions } from '../build/build.js';
import { storedKeywords } from '../build/host/registry.js';
import type { Keywords } from '../build/inf/registry.js';
import { readKeywords } from '../build/keywords.js';
import { SetupError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import type { Attachments, StoredKeyword } from '../targets/native/hosted.js';
import { qemuFor } from '../targets/qemu/command.js';
import { isQemuDevice } from '../targets/qemu/device.js';
import type { NativeSubject } from '../isolation/messages.js';

export interface MiniportOptions {
  /** Where the keywords' defaults come from, if not from the INF beside the .sys or in the project. */
  readonly inf?: string;
  /** Configuration keywords that win over the INF and over those that the host sets. */
  readonly keywords?: Readonly<Record<string, string>>;
  /** The device model: C files and folders of them, one built library, or one `qemu:DEVICE`. */
  readonly device?: readonly string[];
}

export interface Native {
  readonly subject: NativeSubject;
  readonly notes: readonly string[];
  readonly evidence: Evidence;
  /** The one that was read. */
  readonly inf?: string;
}

async function modelOf(device: readonly string[], build?: BuildOptions): Promise<string | undefined> {
  if (device.length === 0) return undefined;
  const libraries = device.filter((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new SetupError(`cannot read the device model ${path}: no such file or folder`);
    if (/\.(cpp|cc|cxx)$/i.test(path))
      throw new SetupError(
        `the device model ${path} is C++: build it into a library, as docs/devices.md shows, and name that`,
      );
    return !stats.isDirectory() && !/\.c$/i.test(path);
  });
  if (libraries.length > 0) {
    if (device.length === 1) return resolve(device[0]!);
    throw new SetupError(`a device model is C files and folders, or one library, and ${libraries[0]} is not C`);
  }
  const { buildDeviceModel } = await import('../build/device.js');
  const sources = device.map((path) => realpathSync(path));
  return (await buildDeviceModel(sources, build)).library;
}

async function deviceOf(
  { device = [] }: MiniportOptions,
  build?: BuildOptions,
): Promise<Pick<Attachments, 'device' | 'qemu'>> {
  const ofQemu = device.find(isQemuDevice);
  if (ofQemu === undefined) return { device: await modelOf(device, build) };
  if (device.length > 1) throw new SetupError(`${ofQemu} is the whole device, so name no other beside it`);
  return { qemu: qemuFor(ofQemu) };
}

function textOf(inf: string): string {
  try {
    return readText(inf).toLowerCase();
  } catch {
    return '';
  }
}

/** The one of the same name; or else those that name the driver; or else those that are no other driver's. */
export function infsBeside(image: string): string[] {
  const [folder, name] = [dirname(image), basename(image).toLowerCase()];
  const files = readdirSync(folder).sort();
  const infs = files.filter((file) => /\.inf$/i.test(file));
  const namesakesOf = (driver: string): string[] =>
    infs.filter((inf) => inf.toLowerCase() === driver.replace(/(\.sys)?$/, '.inf'));
  const ownedBy = (driver: string): string[] =>
    namesakesOf(driver).length > 0
      ? namesakesOf(driver)
      : infs.filter((inf) => textOf(join(folder, inf)).includes(driver));
  let chosen = ownedBy(name);
  if (chosen.length === 0) {
    const taken = files.filter((file) => /\.sys$/i.test(file)).flatMap((driver) => ownedBy(driver.toLowerCase()));
    chosen = infs.filter((inf) => !taken.includes(inf));
  }
  if (chosen.length === 0 && lstatSync(image).isSymbolicLink()) return infsBeside(realpathSync(image));
  return chosen.map((inf) => join(folder, inf));
}

function keywordsOf(
  infs: readonly string[],
  given: MiniportOptions['keywords'],
): { keywords: Attachments['keywords'] & {}; notes: readonly string[]; pciId?: string; inf?: string } {
  const { defaults, overrides, notes, pciId, inf } = readKeywords(infs, given);
  const encode = (keywords: Keywords): StoredKeyword[] =>
    storedKeywords(keywords).map(([name, type, data]) => [name, type, data.toString('base64')]);
  return {
    keywords: { defaults: encode(defaults), overrides: encode(overrides) },
    notes,
    pciId,
    inf: inf && displayPath(inf),
  };
}

/** @param build A config written for source may name the INF and the keywords here. */
export async function fromImage(path: string, options: MiniportOptions, build: BuildOptions = {}): Promise<Native> {
  const [{ hardwareImport, readMiniport }, { loaderHost }] = await Promise.all([
    import('../targets/sys/file.js'),
    import('../build/host/loader.js'),
  ]);
  const imported = hardwareImport(readMiniport(path));
  const named = options.inf ?? build.inf;
  const { keywords, notes, pciId, inf } = keywordsOf(named ? [named] : infsBeside(path), {
    ...build.keywords,
    ...options.keywords,
  });
  const device = await deviceOf(options, build);
  return {
    subject: { library: await loaderHost(), image: resolve(path), ...device, keywords },
    notes,
    inf,
    evidence: { hardware: pciId ? `its INF installs it for ${pciId}` : imported && `it imports ${imported}` },
  };
}

export async function fromLibrary(path: string, options: MiniportOptions): Promise<Native> {
  const { inf } = options;
  const read = (inf ?? options.keywords) ? keywordsOf(inf ? [inf] : [], options.keywords) : undefined;
  // Without an INF it keeps the defaults that were linked in.
  const keywords = inf ? read!.keywords : read && { overrides: read.keywords.overrides };
  const subject = { library: resolve(path), ...(await deviceOf(options)), keywords };
  return { subject, notes: inf ? read!.notes : [], inf, evidence: {} };
}

export async function fromSource(path: string, options: MiniportOptions, build: BuildOptions = {}): Promise<Native> {
  const { buildDriver } = await import('../build/build.js');
  const built = await buildDriver(path, { ...build, inf: options.inf ?? build.inf });
  if (built.kind === 'abi' && (options.inf ?? options.keywords ?? options.device))
    throw new SetupError(`--inf, --keyword and --device are for a miniport, and ${path} is driver ABI code`);
  // They are attached, so that trying another value costs no compilation. The INF gives their types.
  const given = options.keywords && keywordsOf(built.inf ? [built.inf] : [], options.keywords);
  const keywords = given && { overrides: given.keywords.overrides };
  return {
    subject: { library: built.library, ...(await deviceOf(options, build)), keywords },
    notes: [...new Set([...built.notes, ...(given?.notes ?? [])])],
    inf: built.inf && displayPath(built.inf),
    evidence: { missingImports: built.missing },
  };
}
