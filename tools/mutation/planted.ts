// Bugs that were written one by one, as edits to a correct driver.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '#dist/files/errors.js';
import { JsonDocument } from '#dist/files/json-document.js';
import { displayPath } from '#dist/files/paths.js';
import { list, object, requireValid, TEXT, validator } from '#dist/files/schema.js';
import { readText } from '#dist/files/text.js';

export interface PlantedBug {
  readonly name: string;
  readonly what: string;
  /** The optional feature without which it cannot show. The others need only the eight basic exports. */
  readonly needs?: string;
  readonly edits: readonly { readonly file: string; readonly find: string; readonly replace: string }[];
}

const EDIT = object({ file: TEXT, find: TEXT, replace: TEXT }, ['file', 'find', 'replace']);
const BUG = object({ name: TEXT, what: TEXT, needs: TEXT, edits: list(EDIT, 1) }, ['name', 'what', 'edits']);

export function loadPlanted(folder: string): PlantedBug[] {
  const path = join(folder, 'planted.json');
  const document = new JsonDocument(displayPath(path), readText(path));
  requireValid(document, validator(list(BUG)));
  return document.value as PlantedBug[];
}

/** The new text of each file that the bug changes. Throws unless each edit fits in exactly one place. */
export function plant(folder: string, { name, edits }: PlantedBug): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { file, find, replace } of edits) {
    const parts = (texts.get(file) ?? readFileSync(join(folder, file), 'utf8')).split(find);
    if (parts.length !== 2) throw new SetupError(`${name}: an edit fits ${parts.length - 1} places in ${file}`);
    texts.set(file, parts.join(replace));
  }
  return texts;
}
