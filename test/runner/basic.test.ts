import { describe, expect, it } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { BASIC_KIND, NDIS_VERSION_KIND, withCalls } from '../../src/ndis/adapter.js';
import { decodeBasicInfo, encodeBasicInfo, MAC_OPTION } from '../../src/ndis/basic.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import { encodeVersion } from '../../src/ndis/later-versions.js';
import { declaredVersion } from '../../src/report/declared-version.js';
import { surveyMode } from '../../src/runner/survey.js';
import { play, tampered, vectorOf } from '../support/tampering.js';

const BASIC = { interface: 'basic' };
const DIRECTED = { setPacketFilter: ['directed'] };
const ATTRIBUTES = { query: 'attributes' };
const CONFIGURED = '02:11:22:33:44:55';

const model = (choices = {}) => new ModelTarget('6.30', choices);
const open = (keywords) => ({ open: { keywords } });
const tagged = (id, priority = 3, more = {}) => ({
  receive: { destination: 'adapter', vlan: { id, priority }, ...more },
});

function outcome(target, steps) {
  const { verdict, failure, reason } = play(target, steps, BASIC);
  return [verdict, failure ? failure.rule : reason].filter((part) => part !== undefined).join(': ');
}

const indicating = (change, choices = {}) =>
  tampered(
    () => ({}),
    choices,
    (events) => events.flatMap((event) => (event.kind === 'receive' ? change(event) : event)),
  );
const dropping = (choices = {}) => indicating(() => [], choices);

/** The model, with `change` made to what it says of itself and not to what it does. */
const claiming = (change, choices = {}, events?) =>
  tampered(
    (adapter) => ({
      capabilities(kind) {
        const bytes = adapter.capabilities(kind);
        const info = kind === BASIC_KIND && decodeBasicInfo(bytes);
        return info ? encodeBasicInfo({ ...info, ...change(info) }) : bytes;
      },
    }),
    choices,
    events,
  );

describe('a frame that is dropped', () => {
  it.each([
    ['on the configured VLAN', [open({ VlanID: 7 }), DIRECTED, tagged(7)], 'fail: VLAN-CONFIGURED'],
    ['on another, in promiscuous mode', [open({ VlanID: 7 }), tagged(8)], 'fail: VLAN-PROMISCUOUS'],
    ['with a priority tag', [DIRECTED, tagged(0)], 'fail: PRIORITY-TAG-ADMITTED'],
    ['untagged', [DIRECTED, { receive: { destination: 'adapter' } }], 'fail: PACKET-FILTER-ADMITS'],
    ['on a VLAN, by an adapter on none', [DIRECTED, tagged(8)], 'pass'],
    [
      'untagged, by an adapter on a VLAN',
      [open({ VlanID: 7 }), DIRECTED, { receive: { destination: 'adapter' } }],
      'pass',
    ],
    ['with a priority tag while those are off', [open({ '*PriorityVLANTag': 2 }), DIRECTED, tagged(0)], 'pass'],
    ['full and tagged while tags are off', [open({ '*PriorityVLANTag': 0 }), tagged(8, 0, { length: 'mtu' })], 'pass'],
    ['full and tagged', [tagged(8, 0, { length: 1518 })], 'fail: VLAN-PROMISCUOUS'],
    ['within a jumbo MTU', [open({ '*JumboPacket': 4088 }), { receive: { length: 'mtu' } }], 'fail: FRAME-WITHIN-MTU'],
  ])('%s', (_, steps, expected) => {
    expect([outcome(model(), steps), outcome(dropping(), steps)]).toEqual(['pass', expected]);
  });
});

describe('a frame of another VLAN', () => {
  const onVlan7 = claiming(({ read }) => ({ read: { ...read, VlanID: 7 } }));
  it('must not be indicated, unless the adapter is promiscuous', () => {
    expect(outcome(onVlan7, [DIRECTED, tagged(8)])).toBe('fail: VLAN-FOREIGN-REJECTED');
    expect(outcome(onVlan7, [tagged(8)])).toBe('pass');
  });
});

describe('the tag of an indication', () => {
  const noId = indicating((event) => ({ ...event, vlanId: 0 }));
  const noPriority = indicating((event) => ({ ...event, priority: 0 }));
  const asOnWire = indicating((event) => ({ ...event, vlanId: 7, priority: 3 }));
  const kept = indicating((event) => ({
    ...event,
    frame: Buffer.concat([event.frame.subarray(0, 12), Buffer.from('81006007', 'hex'), event.frame.subarray(12)]),
  }));
  it.each([
    ['loses its id', noId, {}, 'fail: VLAN-INFO'],
    ['loses its priority', noPriority, {}, 'fail: VLAN-INFO'],
    ['loses the id of the configured VLAN', noId, { VlanID: 7 }, 'warn: TAG-INFO-COPIED'],
    ['loses the half that is off', noId, { '*PriorityVLANTag': 1 }, 'pass'],
    ['loses the half that is on', noId, { '*PriorityVLANTag': 2 }, 'fail: VLAN-INFO'],
    ['keeps the half that is off', asOnWire, { '*PriorityVLANTag': 1 }, 'pass'],
    ['is reported with both off', asOnWire, { '*PriorityVLANTag': 0 }, 'warn: TAG-INFO-DISABLED'],
    [
      'has another id, with both off',
      indicating((event) => ({ ...event, vlanId: 9 })),
      { '*PriorityVLANTag': 0 },
      'fail: VLAN-INFO',
    ],
    ['stays in the data', kept, {}, 'warn: TAG-REMOVED'],
  ])('%s', (_, target, keywords, expected) => {
    expect(outcome(target, [open(keywords), tagged(7)])).toBe(expected);
  });
});

describe('the attributes', () => {
  it.each([
    [{ macOptions: MAC_OPTION.vlan }, {}, 'fail: MAC-OPTIONS-VLAN'],
    [{ macOptions: MAC_OPTION.vlan }, { '*PriorityVLANTag': 2 }, 'pass'],
    [{ macOptions: MAC_OPTION.priority }, {}, 'pass'],
    [{ macOptions: 0 }, {}, 'warn: MAC-OPTIONS-KEYWORD'],
    [{ macOptions: MAC_OPTION.priority }, { '*PriorityVLANTag': 0 }, 'warn: MAC-OPTIONS-KEYWORD'],
    [{ read: {} }, {}, 'warn: VLAN-KEYWORD-READ'],
    [{ permanentAddress: 0x0211_2233_4455 }, { NetworkAddress: CONFIGURED }, 'warn: ADDRESS-PERMANENT'],
  ])('%j under %j', (claims, keywords, expected) => {
    const target = claiming(() => claims);
    expect(outcome(target, [open(keywords), ATTRIBUTES])).toBe(expected);
  });

  it('limit the length of an indication once the driver has named its total size', () => {
    const answer = (adapter) => (raw) =>
      raw.oid === OID.GEN_MAXIMUM_TOTAL_SIZE ? (raw.buffer.writeUInt32LE(9014), STATUS.SUCCESS) : adapter.request(raw);
    const lax = tampered((adapter) => ({ request: answer(adapter) }), { basicLacks: 'totalSize' });
    const long = { receive: { length: 'overMtu' } };
    expect(outcome(lax, [ATTRIBUTES, long])).toBe('fail: FRAME-OVER-TOTAL-SIZE');
    expect([outcome(lax, [long]), outcome(model({ basicLacks: 'totalSize' }), [ATTRIBUTES, long])]).toEqual([
      'pass',
      'pass',
    ]);
  });
});

describe('a vector that was written for another adapter', () => {
  const priorityOnly = model({ tagging: 'priorityOnly' });
  const withId = { ...tagged(7), expect: { vlanInfo: { id: 7 } } };
  it.each([
    [priorityOnly, [open({ VlanID: 7 })], 'skip: the driver does not read VlanID'],
    [priorityOnly, [withId], 'skip: the driver does not advertise VLANs'],
    [model(), [{ ...withId, expect: { vlanInfo: { id: 8 } } }], 'fail: '],
    [
      claiming(
        ({ read }) => ({ read: { ...read, VlanID: 5 } }),
        {},
        (events) => events.filter(({ kind }) => kind !== 'receive'),
      ),
      [DIRECTED, { receive: { destination: 'adapter' }, expect: { queue: 0 } }],
      'skip: the vector does not allow for VlanID at 5',
    ],
    [
      model({ basicLacks: 'promiscuous' }),
      [{ receive: {} }],
      'skip: the driver does not advertise the packet type promiscuous',
    ],
    [model({ basicLacks: 'promiscuous' }), [DIRECTED, { receive: {} }], 'pass'],
  ])('%#', (target, steps, expected) => {
    expect(outcome(target, steps)).toBe(expected);
  });
});

it('tells the permanent address from the configured one, and can leave the packet filter unset', () => {
  const stranger = { receive: { destination: 'permanent' }, expect: 'dropped' };
  expect(outcome(model(), [open({ NetworkAddress: CONFIGURED }), DIRECTED, stranger])).toBe('pass');
  expect(outcome(model(), [DIRECTED, stranger])).toBe('fail: ');
  expect(outcome(model(), [{ open: { promiscuous: false } }, stranger])).toBe('pass');
});

it('lets a hash pass an unlisted group, and only warns where a vector insists', () => {
  const list = [{ setPacketFilter: ['multicast'] }, { setMulticastList: ['01:00:5e:00:00:01'] }];
  const twin = { receive: { destination: '01:00:5e:00:00:41' } };
  const hash = model({ multicastFilter: 'hash' });
  expect(outcome(hash, [...list, twin])).toBe('pass');
  expect(outcome(hash, [...list, { ...twin, expect: 'dropped' }])).toBe('warn: PACKET-FILTER-REJECTS');
});

describe('a driver that succeeds at whatever it does not know', () => {
  const obliging = (choices = {}) =>
    tampered((adapter) => ({ request: (raw) => (adapter.request(raw), STATUS.SUCCESS) }), choices);
  it.each([{ allocateQueue: 1 }, { freeQueue: 1 }, { moveFilter: { id: 1, to: 1 } }])('is warned of %j', (request) => {
    const steps = [{ ...request, expect: 'failure' }];
    expect([outcome(model(), steps), outcome(obliging(), steps)]).toEqual(['pass', 'warn: FILTER-REQUESTS-REFUSED']);
  });

  it('is warned even if frames have no way in, and otherwise the vector is skipped', () => {
    const steps = [
      { receive: {}, expect: { queue: 0 } },
      { clearFilter: 1, expect: 'failure' },
    ];
    expect(outcome(obliging({ basicLacks: 'frames' }), steps)).toBe('warn: FILTER-REQUESTS-REFUSED');
    expect(outcome(model({ basicLacks: 'frames' }), steps)).toMatch(/^skip: frames have no way into the driver/);
    expect(outcome(model({ basicLacks: 'frames' }), steps.slice(1))).toBe('pass');
  });
});

it('skips a driver that does not start with a *JumboPacket, and no other', () => {
  const refusing = { open: () => STATUS.INVALID_PARAMETER, takeEvents: () => [] };
  const verdicts = [{ '*JumboPacket': 9014 }, { VlanID: 1 }].map(
    (keywords) => play(refusing, [open(keywords)], BASIC).verdict,
  );
  expect(verdicts).toEqual(['skip', 'fail']);
});

it('names a version before 6.20', () => {
  const inner = new ModelTarget('6.20');
  const open61 = (mode) => {
    const adapter = inner.open(mode);
    const capabilities = (kind) => (kind === NDIS_VERSION_KIND ? encodeVersion('6.1') : adapter.capabilities(kind));
    return withCalls(adapter, { capabilities });
  };
  const survey = surveyMode({ open: open61, takeEvents: () => inner.takeEvents() }, { ndis: '6.20', ...BASIC });
  expect(declaredVersion({ modes: [survey] })).toBe('NDIS 6.1, judged by the basic rules of 6.20');
});

it.each([
  ['vmq', open({ VlanID: 1 }), 'this belongs to the basic interface'],
  ['vmq', ATTRIBUTES, 'this belongs to the basic interface'],
  ['vmq', { receive: { destination: 'permanent' } }, '"permanent" belongs to the basic interface'],
  ['basic', { fill: 'filters' }, 'the basic interface has no receive filters'],
  ['basic', { everySequence: true }, 'this belongs to the vmq and sriov interfaces'],
  ['basic', { createSwitch: true }, 'not part of the basic interface'],
  ['basic', open({ VlanID: 4095 }), '4094'],
])('under %s refuses %j', (name, step, cause) => {
  expect(() => vectorOf([step], { interface: name })).toThrow(cause);
});
