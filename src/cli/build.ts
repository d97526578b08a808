import { readFileSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { Command } from 'commander';
import type { Build, BuildOptions } from '../build/build.js';
import type { Sanitizer } from '../build/instrumentation.js';
import { SetupError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import { plural, shellWord, visible, visibleLines } from '../report/text.js';
import { keywordArguments, keywordOption, repeated, sanitizeOption } from './options.js';

interface Flags {
  readonly sys?: boolean;
  readonly out?: string;
  readonly configuration?: string;
  readonly source?: string[];
  readonly define?: string[];
  readonly include?: string[];
  readonly cflag?: string[];
  readonly inf?: string;
  readonly keyword?: Record<string, string>;
  readonly sanitize?: Sanitizer[];
  readonly coverage: boolean;
  readonly verbose?: boolean;
}

/** What was written, for the last two lines. */
interface Written
  extends Pick<Build, 'configuration' | 'sources' | 'warnings'>, Partial<Pick<Build, 'missing' | 'notes'>> {
  readonly output: string;
  readonly kind: string;
  /** The words after `ndis-conform run`. */
  readonly next: readonly string[];
}

function optionsOf(flags: Flags): BuildOptions {
  const { source: sources, define: defines, include: includes, cflag, keyword: keywords } = flags;
  return { ...flags, sources, defines, includes, flags: cflag, keywords };
}

/** With a slash, so that it cannot be taken for a target's name or for an option. */
function asArgument(path: string): string {
  const shown = displayPath(path);
  return shown.includes('/') && !shown.startsWith('-') ? shown : `./${shown}`;
}

async function writeLibrary(path: string, flags: Flags): Promise<Written> {
  const { buildDriver } = await import('../build/build.js');
  const built = await buildDriver(path, optionsOf(flags));
  const output = flags.out ?? `${built.name.replace(/[\\/]/g, '_')}${extname(built.library)}`;
  writeAtomically(output, readFileSync(built.library));
  const kind = built.kind === 'abi' ? 'driver ABI code' : `a ${built.kind} in the NDIS host`;
  return { ...built, output, kind, next: ['--target', asArgument(output)] };
}

async function writeImage(path: string, flags: Flags): Promise<Written> {
  if (flags.sanitize?.length)
    throw new SetupError(
      '--sanitize does not go with --sys: a driver image has no runtime for it. Build without --sys',
    );
  if (flags.out !== undefined && !/.\.sys$/i.test(basename(flags.out)))
    throw new SetupError(`cannot write ${flags.out}: the name of a driver image ends in .sys`);
  const [{ buildSys }, { placeInf }] = await Promise.all([
    import('../build/sys/build.js'),
    import('../build/sys/inf.js'),
  ]);
  const built = await buildSys(path, { ...optionsOf(flags), name: flags.out && basename(flags.out).slice(0, -4) });
  const output = flags.out ?? basename(built.image);
  const beside = (extension: string): string => output.slice(0, -4) + extension;
  writeAtomically(output, readFileSync(built.image));
  writeAtomically(beside('.pdb'), readFileSync(built.pdb));

  const notes = [...built.notes];
  const next = ['--target', asArgument(output)];
  if (!placeInf(built.inf, beside('.inf')) && built.inf) {
    notes.push(`${displayPath(beside('.inf'))} is not ours to replace, so give --inf to run`);
    next.push('--inf', asArgument(built.inf));
  }
  next.push(...built.device.flatMap((model) => ['--device', asArgument(model)]));
  if (flags.keyword) notes.push('an image holds no keywords, so give --keyword to run');
  next.push(...keywordArguments(flags.keyword));
  return { ...built, output, kind: 'a Windows driver image', notes, next };
}

async function writeModel(path: string, flags: Flags): Promise<Written> {
  const unfit = (['configuration', 'inf', 'keyword', 'sanitize'] as const).find((name) => flags[name] !== undefined);
  if (unfit) throw new SetupError(`--${unfit} is for a driver, and ${path} is only a device model`);
  const { buildDeviceModel } = await import('../build/device.js');
  const built = await buildDeviceModel([path, ...(flags.source ?? [])], optionsOf(flags));
  const output = flags.out ?? basename(resolve(path)) + extname(built.library);
  writeAtomically(output, readFileSync(built.library));
  return { ...built, output, kind: 'a device model', next: ['--target', 'X.sys', '--device', asArgument(output)] };
}

function report({ warnings, notes = [], missing = [], ...written }: Written, verbose = false): void {
  const count = warnings.match(/\bwarning:/g)?.length ?? 0;
  if (verbose && warnings) console.error(visibleLines(warnings.trimEnd()));
  else if (count > 0) console.log(`note: the compiler gave ${plural(count, 'warning')}; --verbose shows them`);
  for (const note of notes) console.log(`note: ${visible(note)}`);
  if (missing.length > 0) {
    console.log(
      `The host lacks ${plural(missing.length, 'function')}. A vector that calls one is reported as a limit of the host:`,
    );
    for (const name of missing) console.log(`  ${name}`);
  }
  const from = plural(written.sources, 'source') + (written.configuration ? ` (${written.configuration})` : '');
  console.log(visible(`Built ${displayPath(written.output)}: ${written.kind}, from ${from}`));
  console.log(visible(`Next: ndis-conform run ${written.next.map((word) => shellWord(word)).join(' ')}`));
}

async function build(path: string, flags: Flags): Promise<void> {
  const [{ isDeviceModel }, { BuildError }] = await Promise.all([
    import('../build/device.js'),
    import('../build/failure/account.js'),
  ]);
  const write = flags.sys ? writeImage : isDeviceModel(path) ? writeModel : writeLibrary;
  try {
    report(await write(path, flags), flags.verbose);
  } catch (error) {
    if (flags.verbose && error instanceof BuildError) console.error(visibleLines(error.output));
    throw error;
  }
}

export function buildCommand(): Command {
  return new Command('build')
    .description("compile a miniport's own source or driver ABI code into a target, or a device model into a library")
    .argument('<project>', 'a .vcxproj file, or a folder')
    .option('--sys', "make a Windows driver image with clang, which takes C++ and MSVC's dialect")
    .option('-o, --out <file>', "the file to write (default: the project's name, in the working folder)")
    .option('--configuration <name>', 'of the vcxproj, such as Release (default: Debug|x64)')
    .option('--source <path>', 'another source file or folder, such as a device model (repeatable)', repeated)
    .option('-D, --define <name[=value]>', 'another define (repeatable)', repeated)
    .option('-I, --include <folder>', 'another include folder (repeatable)', repeated)
    .option('--cflag <flag>', 'another flag for the compiler, and without --sys for the linker (repeatable)', repeated)
    .option('--inf <file>', "the INF with the keywords' defaults (default: the project's)")
    .addOption(keywordOption())
    .addOption(sanitizeOption())
    .option('--no-coverage', 'leave out the instrumentation that guides the fuzzer')
    .option('-v, --verbose', "show the compiler's warnings, and all of its errors")
    .action(build);
}
