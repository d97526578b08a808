import fc from 'fast-check';
import { expect, it } from 'vitest';
import { translateDialect } from '../../src/build/dialect.js';

it.each([
  ['unsigned long a; long b;', 'unsigned int a; int b;'],
  ['long int a; long unsigned int b; long unsigned c;', ' int a;  unsigned int b; int unsigned c;'],
  ['long long a; unsigned long long int b; long double c;', undefined],
  ['belong = long_name + s.along;', undefined],
  ['x = ~0UL + 1l + 0xFFFFFFFFL + 2LU;', 'x = ~0U + 1 + 0xFFFFFFFF + 2U;'],
  ['x = 1ui64 + 2I64 + 3i32 + 4ULL + 1.5L + a1L;', 'x = 1ULL + 2LL + 3 + 4ULL + 1.5L + a1L;'],
  ['#define LOG(f, ...) print(f, __VA_ARGS__)', '#define LOG(f, ...) print(f, ##__VA_ARGS__)'],
  ['puts("a long 1L"); /* long */ c = \'"\'; // long', undefined],
  ['#include <long.h>', undefined],
])('%s', (text, translated = text) => expect(translateDialect(text)).toBe(translated));

it('keeps every line where it was', () => {
  const piece = fc.constantFrom('long', 'int', ' ', '\n', ',', '__VA_ARGS__', '"', '/*', '*/', '//', '1L', '\\');
  const lines = (text) => text.split('\n').length;
  fc.assert(
    fc.property(
      fc.array(piece, { size: 'max', maxLength: 40 }),
      (pieces) => lines(translateDialect(pieces.join(''))) === lines(pieces.join('')),
    ),
    { seed: 1, numRuns: 500 },
  );
  expect(lines(translateDialect('long\nint a;'))).toBe(2);
});
