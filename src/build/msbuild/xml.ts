// A project file as elements that know their place.
import { createRequire } from 'node:module';
import type { Element } from '@xmldom/xmldom';
import { InputError, type Diagnostic } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import { readText } from '../../files/text.js';

/** An element, and the file that it stands in. */
export interface Located {
  readonly element: Element;
  readonly file: string;
}

export function diagnosticAt({ element, file }: Located, cause: string): Diagnostic {
  return { file: displayPath(file), line: element.lineNumber ?? 1, column: element.columnNumber ?? 1, cause };
}

export function parseProjectFile(file: string): Located {
  // Loaded here, as a folder of sources is spared the time.
  const { DOMParser } = createRequire(import.meta.url)('@xmldom/xmldom') as typeof import('@xmldom/xmldom');
  let problem: Diagnostic | undefined;
  const onError = (
    level: string,
    message: string,
    context: { locator?: { lineNumber?: number; columnNumber?: number } },
  ): void => {
    const { lineNumber = 1, columnNumber = 1 } = context.locator ?? {};
    if (level !== 'warning')
      problem ??= {
        file: displayPath(file),
        line: lineNumber || 1,
        column: columnNumber,
        cause: `this is not well-formed XML: ${message}`,
      };
  };
  // Blank lines before the declaration move behind it, so that the others keep their numbers.
  const text = readText(file).replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1');
  try {
    const element = new DOMParser({ onError }).parseFromString(text, 'text/xml').documentElement!;
    if (!problem && element.localName === 'Project') return { element, file };
  } catch {
    // onError has the place and the cause.
  }
  throw new InputError([
    problem ?? { file: displayPath(file), line: 1, column: 1, cause: 'this is not an MSBuild project' },
  ]);
}

export function childrenOf({ element, file }: Located): Located[] {
  return [...element.childNodes]
    .filter((node) => node.nodeType === node.ELEMENT_NODE)
    .map((node) => ({ element: node as Element, file }));
}

/** Empty if the element lacks it. */
export function attributeOf({ element }: Located, name: string): string {
  return element.getAttribute(name) ?? '';
}
