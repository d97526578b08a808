// From a ClCompile item's metadata to what the compiler is told.
import { displayPath } from '../../files/paths.js';
import type { Source } from '../project.js';
import { findPath } from '../windows-path.js';
import type { Evaluation } from './evaluate.js';
import type { Item } from './items.js';
import { withoutGaps } from './properties.js';
import { unescape } from './syntax.js';

/** The macros that name a processor, by Node's word for it. */
const PROCESSOR_MACROS = {
  x64: /^(_AMD64_|_?AMD64|_M_AMD64|_M_X64)$/,
  arm64: /^(_ARM64_|_?ARM64|_M_ARM64|_ARM64EC_|_M_ARM64EC)$/,
  ia32: /^(_X86_|i386|_M_IX86)$/,
  arm: /^(_ARM_|_M_ARM)$/,
  ia64: /^(_IA64_|_M_IA64)$/,
};

const OPTIMIZATIONS = new Map([
  ['Od', 'disabled'],
  ['O1', 'minspace'],
  ['O2', 'maxspeed'],
  ['Ox', 'full'],
]);

export function macroName(define: string): string {
  return /^[^=(]*/.exec(define)![0].trim();
}

function isForAnotherProcessor(define: string): boolean {
  return Object.entries(PROCESSOR_MACROS).some(
    ([name, macros]) => name !== process.arch && macros.test(macroName(define)),
  );
}

/** Splits a command line as Windows programs do: quotes group, and backslashes escape only before a quote. */
function wordsOf(line: string): string[] {
  return (line.match(/(?:\\\\|\\"|"(?:\\\\|\\"|[^"])*"?|\S)+/g) ?? []).map((word) =>
    word.replace(/(\\*)"/g, (_, slashes: string) => '\\'.repeat(slashes.length >> 1) + (slashes.length % 2 ? '"' : '')),
  );
}

/** The values of /D, /U, /I and /FI among the additional options. */
function optionsOf(evaluation: Evaluation, { metadata, node }: Item): { letters: string; value: string }[] {
  const words = wordsOf(unescape(metadata.get('additionaloptions') ?? ''));
  const options = [];
  for (let word; (word = words.shift()) !== undefined;) {
    const [, letters, attached] = /^[/-](D|U|FI|I|external:I)(.*)$/s.exec(word) ?? [];
    if (letters === undefined) {
      if (word.startsWith('@'))
        evaluation.note(node, `the response file ${evaluation.properties.shown(word)} is not read`);
      else if (!/^[/-]/.test(word)) evaluation.settle(word, 'the option', true);
      continue;
    }
    const value = evaluation.settle(attached || (words.shift() ?? ''), `the option /${letters}`, letters.endsWith('I'));
    if (value) options.push({ letters: letters.replace('external:', ''), value });
  }
  return options;
}

export function sourceOf(evaluation: Evaluation, item: Item): Source {
  const { path, metadata } = item;
  const list = (text: string | undefined, what: string, isPath = true): string[] =>
    (text ?? '').split(';').flatMap((entry) => unescape(evaluation.settle(entry, what, isPath) ?? '') || []);
  const paths = (text: string | undefined, what: string): string[] =>
    list(text, what).map((entry) => entry.replaceAll('"', ''));
  const given = optionsOf(evaluation, item);
  const options = (wanted: string): string[] =>
    given.flatMap(({ letters, value }) => (letters === wanted ? value : []));
  const existing = (entries: string[]): string[] =>
    entries.flatMap((entry) => {
      const found = findPath(evaluation.folder, entry);
      if (!found)
        evaluation.notes.add(`${displayPath(evaluation.project)}: ${entry}, which the project names, does not exist`);
      return found ?? [];
    });

  const removed = [...list(metadata.get('undefinepreprocessordefinitions'), 'the undefine', false), ...options('U')];
  const defines = [
    ...list(metadata.get('preprocessordefinitions'), 'the define', false).map((define) =>
      define.replace(/^(\w+=L?)\\"(.*)\\"$/, '$1"$2"'),
    ),
    ...options('D'),
  ]
    .map((define) => define.replace(/^(\w+)#/, '$1='))
    .filter((define) => !removed.includes(macroName(define)));
  for (const define of defines.filter(isForAnotherProcessor))
    evaluation.notes.add(
      `${displayPath(evaluation.project)}: the define ${define} is left out: the driver is compiled for ${process.arch}`,
    );
  const text = (name: string): string | undefined =>
    withoutGaps(metadata.get(name) ?? '')
      .trim()
      .toLowerCase() || undefined;
  const switches = wordsOf(metadata.get('additionaloptions') ?? '').map((word) => word.slice(1));
  return {
    path,
    defines: defines.filter((define) => !isForAnotherProcessor(define)),
    includes: [
      ...existing([
        ...paths(metadata.get('additionalincludedirectories'), 'the include folder'),
        ...options('I'),
        ...paths(evaluation.properties.get('IncludePath'), 'the include folder'),
        ...paths(evaluation.properties.get('ExternalIncludePath'), 'the include folder'),
      ]),
      evaluation.folder,
    ],
    forcedIncludes: [...paths(metadata.get('forcedincludefiles'), 'the forced include'), ...options('FI')],
    traceFunctions: list(metadata.get('wpptracefunction'), 'the trace function').flatMap(
      (declaration) => /^\w+/.exec(declaration) ?? [],
    ),
    traceHeaders: existing(paths(metadata.get('wppscanconfigurationdata'), 'the trace header')),
    optimization: OPTIMIZATIONS.get(switches.findLast((word) => OPTIMIZATIONS.has(word)) ?? '') ?? text('optimization'),
    standard: /(?:stdcpp|std:c\+\+)(\d+|latest)/.exec(`${switches.join(' ')} ${text('languagestandard')}`)?.[1],
  };
}
