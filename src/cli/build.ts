import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import type { Sanitizer } from '../build/instrumentation.js';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import { plural, shellWord, visible, visibleLines } from '../report/text.js';
import { repeated, sanitizeOption } from './options.js';

interface Flags {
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

function keyword(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected NAME=VALUE, such as *NumRxBuffers=64.');
  return { ...earlier, [name]: value! };
}

async function build(path: string, flags: Flags): Promise<void> {
  const { buildDriver } = await import('../build/build.js');
  const { source: sources, define: defines, include: includes, cflag, keyword: keywords } = flags;
  const built = await buildDriver(path, { ...flags, sources, defines, includes, flags: cflag, keywords });
  const output = flags.out ?? `${built.name.replace(/[\\/]/g, '_')}${extname(built.library)}`;
  writeAtomically(output, readFileSync(built.library));

  const warnings = built.warnings.match(/\bwarning:/g)?.length ?? 0;
  if (flags.verbose && built.warnings) console.error(visibleLines(built.warnings.trimEnd()));
  else if (warnings > 0) console.log(`note: the compiler gave ${plural(warnings, 'warning')}; --verbose shows them`);
  for (const note of built.notes) console.log(`note: ${visible(note)}`);
  if (built.missing.length > 0) {
    console.log(
      `The host lacks ${plural(built.missing.length, 'function')}. A vector that calls one is reported as a limit of the host:`,
    );
    for (const name of built.missing) console.log(`  ${name}`);
  }
  const kind = built.kind === 'abi' ? 'driver ABI code' : `a ${built.kind} in the NDIS host`;
  const shown = displayPath(output);
  console.log(
    visible(
      `Built ${shown}: ${kind}, from ${plural(built.sources, 'source')}${built.configuration ? ` (${built.configuration})` : ''}`,
    ),
  );
  console.log(visible(`Next: ndis-conform run --target ${shellWord(shown.includes('/') ? shown : `./${shown}`)}`));
}

export function buildCommand(): Command {
  return new Command('build')
    .description("compile a miniport's own source, or driver ABI code, into a target")
    .argument('<project>', 'a .vcxproj file, or a folder')
    .option('-o, --out <file>', "the library to write (default: the project's name, in the working folder)")
    .option('--configuration <name>', 'of the vcxproj, such as Release (default: Debug|x64)')
    .option('--source <path>', 'another C file or folder, such as a device model (repeatable)', repeated)
    .option('-D, --define <name[=value]>', 'another define (repeatable)', repeated)
    .option('-I, --include <folder>', 'another include folder (repeatable)', repeated)
    .option('--cflag <flag>', 'another flag for the compiler and the linker (repeatable)', repeated)
    .option('--inf <file>', "the INF with the keywords' defaults (default: the project's)")
    .option('--keyword <name=value>', 'set a configuration keyword (repeatable)', keyword)
    .addOption(sanitizeOption())
    .option('--no-coverage', 'leave out the instrumentation that guides the fuzzer')
    .option('-v, --verbose', "show the compiler's warnings")
    .action(build);
}
