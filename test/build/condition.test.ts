import { expect, it } from 'vitest';
import { evaluateCondition } from '../../src/build/msbuild/condition.js';

const context = {
  expand: (text) => text.replace('$(A)', 'Debug').replace('$(Empty)', ''),
  exists: (path) => path === 'here',
};

it.each([
  ['', true],
  ["'$(A)|x64'=='debug|X64'", true],
  ["'$(A)' != 'Debug'", false],
  ['$(A) == Debug', true],
  ["'v01' == 'v1'", false],
  ["'0x10' == '16'", true],
  ["'1.0' == 1", true],
  ["'' == '0'", false],
  ["'1.2.0' == '1.02.0'", false],
  ["'on' == 'True'", true],
  ["'!yes' != 'off'", false],
  ["'1' == 'true'", false],
  ["'10' >= '9'", true],
  ['0x0A00 > 0x0603', true],
  ["'0x10' > '15'", true],
  ['-2 < -1', true],
  ['6.30 < 6.4', true],
  ['6.30.0 < 6.4.0', false],
  ["'10.0.19041.0' >= '10.0.9200.0'", true],
  ["'1.1' < '1.1.0'", true],
  ['6.0.0.0 > 6', true],
  ['6.9.9 <= 0x7', true],
  ["'$(Empty)' == '' And !Exists('there')", true],
  ["'a'=='b' or ('a'=='a' and exists('here'))", true],
  ["'a'=='a' or 'a'=='b' and 'a'=='b'", true],
  ["('a'=='a') == true", true],
  ["!'false' == 'yes'", true],
  ["'$(Empty)' != '' and $(Empty) > 3", false],
  ["HasTrailingSlash('a\\') and !hastrailingslash('a')", true],
])('%s is %s', (text, value) => expect(evaluateCondition(text, context)).toBe(value));

it.each([
  ["'b' > 'a'", '"b" is neither a number nor a version'],
  ["'$(Empty)' < 1", '"" is neither a number nor a version'],
  ['!$(A)', '"Debug" is neither true nor false'],
  ["('a'=='a'", 'it ends early'],
  ["'a'==", 'it ends early'],
  ["'a'='a'", '= is out of place'],
  ["'a' 'b'", "'b' is out of place"],
  ["'a'=='a", 'a quotation mark is not closed'],
  ["IsFile('a')", 'there is no function IsFile'],
])('%s is refused', (text, cause) => expect(() => evaluateCondition(text, context)).toThrow(cause));
