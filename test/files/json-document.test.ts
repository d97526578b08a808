import fc from 'fast-check';
import { expect, test } from 'vitest';
import { JsonDocument } from '../../src/files/json-document.js';

test('reads any JSON as JSON.parse does', () => {
  const property = fc.property(fc.json({ stringUnit: 'binary', maxDepth: 5 }), (text) => {
    expect(JSON.stringify(new JsonDocument('f', text).value)).toBe(JSON.stringify(JSON.parse(text)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('allows comments and trailing commas, and takes "__proto__" for a plain key', () => {
  const { value } = new JsonDocument('f', '// why\n{ "__proto__": [1, /* two */ 2,], }');
  expect(Object.entries(value)).toEqual([['__proto__', [1, 2]]]);
});

test.each(['\n', '\r\n', '\r'])('places values and keys in lines that end in %j', (end) => {
  const document = new JsonDocument('f', ['{', '  "a": [', '    1, { "b": 2 }', '  ]', '}'].join(end));
  const place = (path, atKey = false) => Object.values(document.diagnostic(path, 'why', atKey)).join(':');
  expect(place(['a', 1, 'b'])).toBe('f:3:15:why');
  expect(place(['a', 1, 'b'], true)).toBe('f:3:10:why');
  expect(place(['a', 7, 'b'])).toBe('f:2:8:why');
});

test('names the code page where half a character is taken for a backslash', () => {
  expect(() => new JsonDocument('f', '"\u2022\\\u017d"')).toThrow('save it as UTF-8');
});
