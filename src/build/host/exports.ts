// What a driver can import from the host. It is read from the host's source, so no list has to be kept in step.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../files/package.js';
import { filesMatching } from '../windows-path.js';

export interface HostExport {
  /** As a driver imports it. */
  readonly name: string;
  readonly symbol: string;
  readonly isData: boolean;
}

const DEFINITION = /^(?!static|typedef)\w[\w *]*?\bNTAPI\s+(\w+)\([^;{]*\{|^NH_DATA [\w *]*?(\w+)\s*[=;[]/gm;

/** In the order of `strcmp`. */
export function hostExports(): HostExport[] {
  return filesMatching(packagePath('native/host/src'), '**/*.c')
    .flatMap((path) => [...readFileSync(path, 'utf8').matchAll(DEFINITION)])
    .map(([, code, data]) => {
      const symbol = (code ?? data)!;
      // The prefix keeps such as memcpy apart from the C library's.
      return { name: symbol.replace(/^ndc_/, ''), symbol, isData: data !== undefined };
    })
    .sort((one, other) => (one.name < other.name ? -1 : 1));
}

/** The C file that defines `nh_exports`. */
export function exportTableSource(): string {
  const all = hostExports();
  return [
    '#include <stdbool.h>',
    '#include <stddef.h>',
    ...all.map(({ symbol, isData }) => (isData ? `extern char ${symbol}[];` : `void ${symbol}(void);`)),
    'const struct { const char *name; void *address; bool is_data; } nh_exports[] = {',
    ...all.map(({ name, symbol, isData }) => `    {"${name}", (void *)${symbol}, ${isData}},`),
    '};',
    `const size_t nh_export_count = ${all.length};`,
    '',
  ].join('\n');
}
