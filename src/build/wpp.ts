// WPP tracing is compiled out. The WDK generates a .tmh header for each source; this is the stand-in for all of them.

const USUAL_FUNCTIONS = ['DoTraceMessage'];

/** The trace functions that `begin_wpp config` comment blocks declare. */
export function traceFunctionsIn(text: string): string[] {
  return [...text.matchAll(/begin_wpp\s+config([^]*?)end_wpp/g)].flatMap(([, block]) =>
    [...block!.matchAll(/\bFUNC\s+(\w+)/g)].map(([, name]) => name!),
  );
}

export function traceHeader(functions: Iterable<string>): string {
  const silenced = new Set([...USUAL_FUNCTIONS, ...functions, 'WPP_INIT_TRACING', 'WPP_CLEANUP']);
  const lines = [...silenced].map((name) => `#undef ${name}\n#define ${name}(...) ((void)0)\n`);
  return `${lines.join('')}#undef WPP_LEVEL_ENABLED\n#define WPP_LEVEL_ENABLED(...) 0\n`;
}
