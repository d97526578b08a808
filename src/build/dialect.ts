// Where MSVC's C differs from gcc's in ways that no header can bridge. Applied to copies; line numbers stay.

const TOKEN =
  /\/\*[^]*?\*\/|\/\/.*|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|^[ \t]*#[ \t]*include.*|,\s*__VA_ARGS__\b|\blong(?:\s+(?:long|double|int|unsigned)\b)*\b|\.?\w[\w.]*/gm;

function asOnWindows(token: string): string {
  // MSVC drops the comma when the variable arguments are empty.
  if (token.startsWith(',')) return token.replace('__VA_ARGS__', '##__VA_ARGS__');
  // A long has 32 bits on Windows, and so has a constant with an L.
  if (/^long\b/.test(token))
    return /long\s+(long|double)|unsigned\s+long/.test(token)
      ? token
      : token.replace('long', /\bint\b/.test(token) ? '' : 'int');
  const [, digits, suffix] = /^(0x[\da-f]+|\d+)(u?l|lu|u?i(?:8|16|32|64))$/i.exec(token) ?? [];
  if (!suffix) return token;
  return `${digits}${/u/i.test(suffix) ? 'U' : ''}${suffix.endsWith('64') ? 'LL' : ''}`;
}

export function translateDialect(text: string): string {
  return text.replace(TOKEN, asOnWindows);
}
