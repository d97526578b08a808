import { basename, extname } from 'node:path';
import { InputError, SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import type { Project, Source } from '../project.js';
import { filesMatching, findPath } from '../windows-path.js';
import { diagnosticAt, Evaluation, parseProjectFile, type Located, type Metadata } from './evaluate.js';

function splitList(text: string | null | undefined): string[] {
  const unescape = (item: string): string =>
    item.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return (text ?? '')
    .split(';')
    .map((item) => unescape(item.trim()))
    .filter(Boolean);
}

/** Debug by default, since it keeps the driver's own assertions; x64, since that is the host's layout. */
function chooseConfiguration(root: Located, wanted: string | undefined): string {
  const offered = [...root.element.getElementsByTagName('ProjectConfiguration')].map(
    (element) => element.getAttribute('Include') ?? '',
  );
  if (offered.length === 0) return wanted?.includes('|') ? wanted : `${wanted ?? 'Debug'}|x64`;
  const fitting = offered.filter(
    (name) => wanted === undefined || `${name}|`.toLowerCase().startsWith(`${wanted.toLowerCase()}|`),
  );
  const score = (name: string): number => 2 * Number(/\|x64$/i.test(name)) + Number(/debug/i.test(name));
  const [best] = fitting.sort((a, b) => score(b) - score(a));
  if (best) return best;
  throw new SetupError(`${displayPath(root.file)} has no configuration "${wanted}"; it has ${offered.join(', ')}`);
}

function filesOf(evaluation: Evaluation, node: Located, attribute: string, required = false): string[] {
  const written = evaluation.expand(node.element.getAttribute(attribute) ?? '', node, undefined, true);
  return splitList(written).flatMap((item) => {
    if (item.startsWith('@(')) return [];
    const wildcard = item.search(/[^\\/]*[*?]/);
    const path = findPath(evaluation.folder, wildcard < 0 ? item : item.slice(0, wildcard) || '.');
    if (wildcard >= 0) return path ? filesMatching(path, item.slice(wildcard).replaceAll('\\', '/')) : [];
    if (!path && required) throw new InputError([diagnosticAt(node, `the source file ${item} does not exist`)]);
    return path ?? [];
  });
}

function itemsOf(evaluation: Evaluation, type: string): Map<string, Metadata> {
  const defaults: Metadata = new Map();
  for (const node of evaluation.entries('ItemDefinitionGroup', type)) evaluation.applyMetadata(node, defaults);
  const items = new Map<string, Metadata>();
  const isBuilt = (metadata: Metadata): boolean => metadata.get('excludedfrombuild')?.toLowerCase() !== 'true';
  for (const node of evaluation.entries('ItemGroup', type)) {
    const metadata = evaluation.applyMetadata(node, new Map(defaults));
    const excluded = filesOf(evaluation, node, 'Exclude');
    for (const path of filesOf(evaluation, node, 'Include', type === 'ClCompile' && isBuilt(metadata))) {
      if (!excluded.includes(path)) items.set(path, new Map(metadata));
    }
    for (const path of filesOf(evaluation, node, 'Update'))
      if (items.has(path)) evaluation.applyMetadata(node, items.get(path)!);
    for (const path of filesOf(evaluation, node, 'Remove')) items.delete(path);
  }
  return new Map([...items].filter(([, metadata]) => isBuilt(metadata)));
}

function sourceOf(evaluation: Evaluation, path: string, metadata: Metadata): Source {
  // An entry with a property that is still unexpanded points into the WDK.
  const list = (text: string | undefined): string[] => splitList(text).filter((item) => !item.includes('$('));
  const options = (letter: string): string[] =>
    [
      ...(metadata.get('additionaloptions') ?? '').matchAll(
        new RegExp(`(?:^|\\s)[/-]${letter}\\s*("[^"]*"|\\S+)`, 'g'),
      ),
    ].flatMap(([, value]) => list(value!.replace(/^"|"$/g, '')));
  const existing = (items: string[]): string[] =>
    items.flatMap((item) => {
      const found = findPath(evaluation.folder, item.replaceAll('"', ''));
      if (!found) evaluation.notes.add(`${item}, which the project names, does not exist`);
      return found ?? [];
    });
  const removed = list(metadata.get('undefinepreprocessordefinitions'));
  return {
    path,
    defines: [...list(metadata.get('preprocessordefinitions')), ...options('D')].filter(
      (define) => !removed.includes(define.split('=')[0]!),
    ),
    includes: [
      ...existing([
        ...list(metadata.get('additionalincludedirectories')),
        ...options('I'),
        ...list(evaluation.property('IncludePath')),
      ]),
      evaluation.folder,
    ],
    forcedIncludes: [...list(metadata.get('forcedincludefiles')), ...options('FI')],
    traceFunctions: list(metadata.get('wpptracefunction')).flatMap((declaration) => /^\w+/.exec(declaration) ?? []),
    traceHeaders: existing(list(metadata.get('wppscanconfigurationdata'))),
  };
}

export function readVcxproj(file: string, wanted?: string): Project {
  const root = parseProjectFile(file);
  const configuration = chooseConfiguration(root, wanted);
  const [Configuration = '', Platform = 'x64'] = configuration.split('|');
  const evaluation = new Evaluation(root, { Configuration, Platform });
  const sources = [...itemsOf(evaluation, 'ClCompile')].flatMap(([path, metadata]) => {
    if (/\.c$/i.test(path) || metadata.get('compileas')?.toLowerCase() === 'compileasc')
      return sourceOf(evaluation, path, metadata);
    evaluation.notes.add(`${displayPath(path)} is left out: only C is compiled`);
    return [];
  });
  for (const node of evaluation.entries('ItemGroup', 'ProjectReference')) {
    evaluation.note(
      node,
      `the referenced project ${node.element.getAttribute('Include')} is not built; add its C files with --source`,
    );
  }
  const named = [...itemsOf(evaluation, 'Inf').keys()];
  return {
    name: evaluation.property('TargetName').replace(/.*\$\(.*/, '') || basename(file, extname(file)),
    configuration,
    debug: /^true$/i.test(evaluation.property('UseDebugLibraries') || String(/debug/i.test(Configuration))),
    sources,
    infs: named.length > 0 ? named : filesMatching(evaluation.folder, '*.{inf,inx}'),
    notes: [...evaluation.notes],
  };
}
