import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError, SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import type { Language, Project, Source } from '../project.js';
import { filesMatching } from '../windows-path.js';
import { Evaluation } from './evaluate.js';
import { Items, type Item } from './items.js';
import { withoutGaps } from './properties.js';
import { sourceOf } from './settings.js';
import { truthOf, unescape } from './syntax.js';
import { diagnosticAt, parseProjectFile, type Located } from './xml.js';

const LANGUAGES = new Map<string, Language>([
  ['compileasc', 'c'],
  ['compileascpp', 'c++'],
]);

/** Those in the project itself, or else those that it imports. */
function configurationsOf(root: Located): string[] {
  const own = [...root.element.getElementsByTagName('ProjectConfiguration')].map(
    (element) => element.getAttribute('Include') ?? '',
  );
  if (own.length > 0 && !own.some((name) => /[$@;]/.test(name))) return own;
  const items = new Items(new Evaluation(root, 'Debug|x64'), ['ProjectConfiguration']);
  return items.of('ProjectConfiguration').map(({ identity }) => unescape(withoutGaps(identity)));
}

/** Debug by default, since it keeps the driver's own assertions; x64, since that is the host's layout. */
function chooseConfiguration(root: Located, wanted: string | undefined): string {
  const offered = configurationsOf(root);
  if (offered.length === 0) return wanted?.includes('|') ? wanted : `${wanted ?? 'Debug'}|x64`;
  const fitting = offered.filter(
    (name) => wanted === undefined || `${name}|`.toLowerCase().startsWith(`${wanted.toLowerCase()}|`),
  );
  const score = (name: string): number =>
    4 * Number(/\|x64$/i.test(name)) + 2 * Number(name.endsWith('64')) + Number(/debug/i.test(name));
  const [best] = fitting.sort((a, b) => score(b) - score(a));
  if (best) return best;
  throw new SetupError(`${displayPath(root.file)} has no configuration "${wanted}"; it has ${offered.join(', ')}`);
}

function metadataText({ metadata }: Item, name: string): string {
  return withoutGaps(metadata.get(name) ?? '').toLowerCase();
}

/** Each file once, with the metadata of its last mention. */
function built(items: readonly Item[]): Item[] {
  const kept = items.filter((item) => truthOf(metadataText(item, 'excludedfrombuild')) !== true);
  return [...new Map(kept.map((item) => [item.path, item])).values()];
}

function sourcesOf(evaluation: Evaluation, items: readonly Item[]): Source[] {
  const { properties } = evaluation;
  return built(items).flatMap((item) => {
    const { identity, path, node } = item;
    if (evaluation.unknownIn(identity) || !existsSync(path)) {
      const causes = properties.gapsIn(identity).map(({ cause }) => `: ${cause}`);
      const cause = `the source file ${properties.shown(identity)} does not exist${causes.join('')}`;
      throw new InputError([diagnosticAt(node, cause)]);
    }
    evaluation.settle(identity, 'the source file', true);
    const language = LANGUAGES.get(metadataText(item, 'compileas'));
    if (language || /\.(c|cpp|cc|cxx)$/i.test(path)) return { ...sourceOf(evaluation, item), language };
    evaluation.notes.add(`${displayPath(path)} is left out: it is neither C nor C++`);
    return [];
  });
}

function infsOf(evaluation: Evaluation, items: readonly Item[]): string[] {
  const named = built(items).flatMap(({ identity, path, node }) => {
    if (evaluation.settle(identity, 'the INF', false) === undefined) return [];
    if (existsSync(path)) return path;
    evaluation.note(node, `the INF ${evaluation.properties.shown(identity)} does not exist`);
    return [];
  });
  return named.length > 0 ? named : filesMatching(evaluation.folder, '*.{inf,inx}');
}

export function readVcxproj(file: string, wanted?: string): Project {
  const root = parseProjectFile(file);
  const configuration = chooseConfiguration(root, wanted);
  const evaluation = new Evaluation(root, configuration);
  const items = new Items(evaluation, ['ClCompile', 'Inf', 'MASM', 'ProjectReference']);
  if (/\|(?!x64$)/i.test(configuration))
    evaluation.note(root, `the settings of ${configuration} are used, but the driver is compiled for ${process.arch}`);
  const sources = sourcesOf(evaluation, items.of('ClCompile'));
  for (const { identity, node } of items.of('ProjectReference')) {
    const name = evaluation.properties.shown(identity);
    evaluation.note(node, `the referenced project ${name} is not built; add its sources with --source`);
  }
  for (const { path } of built(items.of('MASM')))
    evaluation.notes.add(`${displayPath(path)} is left out: assembly is not compiled`);
  const infs = infsOf(evaluation, items.of('Inf'));
  return {
    name: evaluation.text('TargetName') || basename(file, extname(file)),
    configuration,
    debug: truthOf(evaluation.text('UseDebugLibraries')) ?? /debug/i.test(configuration),
    sources,
    infs,
    notes: [...evaluation.notes],
  };
}
