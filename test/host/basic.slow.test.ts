// What the NDIS host does for the basic interface, seen through a miniport that filters nothing.
import { beforeAll, describe, expect, test } from 'vitest';
import { buildDriver } from '../../src/build/build.js';
import { packagePath } from '../../src/files/package.js';
import { NO_FRAMES } from '../../src/ndis/features.js';
import { inspect } from '../../src/session/inspect.js';
import { runVectors } from '../../src/session/run.js';
import { parseVectors } from '../../src/vectors/load.js';

let target: string;
beforeAll(async () => {
  target = (await buildDriver(packagePath('test/host/plain'))).library;
});

const arrives = (frame: object = {}): object => ({ receive: frame, expect: { queue: 0 } });
const opening = (keywords: object): object => ({ open: { keywords } });
const DIRECTED = { setPacketFilter: ['directed'] };
const FOREIGN = { receive: { destination: 'adapter', vlan: { id: 8 } } };
const PASS = { verdict: 'pass' };

function run(keywords: Record<string, string>, ...timelines: object[][]): ReturnType<typeof runVectors> {
  const vectors = timelines.map((steps, index) => ({ id: `v${index}`, interface: 'basic', steps }));
  return runVectors(parseVectors(JSON.stringify({ format: 1, vectors }), 'basic.json'), { target, keywords });
}

describe.concurrent('under the basic interface', () => {
  test.for([
    ['0', { ndis: '6.20', earlier: '6.0' }],
    ['1', { ndis: '6.20', earlier: '6.1' }],
    ['85', { ndis: '6.30', declares: '6.85' }],
  ] as const)('a miniport for NDIS 6.%s is tested', async ([Minor, mode]) => {
    expect(await run({ Minor }, [arrives()])).toMatchObject({
      target: { modes: [{ interface: 'basic', ...mode }] },
      results: [PASS],
    });
  });

  test.for([
    ['NdisReadConfiguration', '1'],
    ['ZwQueryValueKey', '2'],
    ['RtlQueryRegistryValues', '3'],
    ['ZwEnumerateValueKey', '4'],
  ] as const)(
    "a VlanID that is read with %s binds the driver: the vector's, or else the user's",
    async ([, Reader]) => {
      const rejected = { verdict: 'fail', failure: { rule: 'VLAN-FOREIGN-REJECTED' } };
      const timelines = [
        [DIRECTED, FOREIGN],
        [opening({ VlanID: 100 }), DIRECTED, { receive: { destination: 'adapter', vlan: { id: 7 } } }],
        [opening({ VlanID: 0 }), DIRECTED, FOREIGN],
      ];
      const { results } = await run({ Reader, VLANID: '7' }, ...timelines);
      expect(results.slice(0, 2)).toMatchObject([rejected, rejected]);
      expect(results[2]).toMatchObject({ verdict: 'warn', failure: { rule: 'TAG-REMOVED' } });
    },
  );

  test('a keyword that only the second adapter reads counts as unread', async () => {
    const { results } = await run({}, [opening({ VlanID: 100 }), DIRECTED, FOREIGN]);
    expect(results).toMatchObject([{ verdict: 'skip', reason: 'the driver does not read VlanID' }]);
  });

  test("the second adapter gets the vector's frame size, and nobody's tagging", async () => {
    const jumbo = [opening({ '*JumboPacket': 9014 }), arrives({ length: 9014 })];
    expect((await run({ VlanID: '7', '*PriorityVLANTag': '0' }, jumbo)).results).toMatchObject([PASS]);
  });

  test('a frame that it cannot send as it is skips only its own vector', async () => {
    const { results } = await run({}, [arrives({ vlan: { id: 0 }, length: 1518 })], [arrives()]);
    expect(results).toMatchObject([{ verdict: 'skip', reason: expect.stringContaining('1518 bytes') }, PASS]);
  });

  test.for([
    ['does not start', '1'],
    ['loses its frames', '2'],
    ['breaks a rule', '3'],
    ['meets a limit', '4'],
    ['crashes', '5'],
  ] as const)('only requests are judged if the second adapter %s', async ([, Second]) => {
    const { results } = await run({ Second }, [arrives()], [DIRECTED]);
    expect(results).toMatchObject([{ verdict: 'skip', reason: NO_FRAMES }, PASS]);
  });

  test('inspect names the interface even if the second adapter crashes', async () => {
    expect(await inspect({ target, keywords: { Second: '5', Minor: '1' } })).toMatchObject({
      modes: [{ ndis: '6.20', interface: 'basic' }],
      next: expect.stringMatching(/run basic.*came with NDIS 6\.20/),
    });
  });

  test('a queue that the driver should have refused is neither taken down nor held against its halt', async () => {
    const { results } = await run({}, [{ allocateQueue: 1, expect: 'failure' }]);
    expect(results).toMatchObject([{ verdict: 'warn', failure: { rule: 'FILTER-REQUESTS-REFUSED' } }]);
  });
});
