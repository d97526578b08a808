// MSVC calls an inline function whose body is in another file; gcc stops. Our copy of the prototype is not inline.
import type { Bridge } from './bridge.js';

const WITHOUT_BODY = /^inlining failed in call to '?always_inline'? '(\w+)': function body not available/;
const INLINE = String.raw`\b(?:FORCEINLINE|__forceinline|_{0,2}inline)\b`;

export const bridgeInlinePrototypes: Bridge = (copies, _, errors) => {
  const names = [...new Set(errors.flatMap(({ text }) => WITHOUT_BODY.exec(text)?.[1] ?? []))];
  if (names.length === 0) return undefined;
  const onPrototype = new RegExp(String.raw`${INLINE}(?=[^;{}()]*\b(?:${names.join('|')})\s*\([^;{]*;)`, 'g');
  if (![...copies.values()].some((text) => text.search(onPrototype) >= 0)) return undefined;
  return {
    copies: new Map([...copies].map(([name, text]) => [name, text.replace(onPrototype, '')])),
    warning: `no body is at hand to inline ${names.join(', ')}`,
  };
};
