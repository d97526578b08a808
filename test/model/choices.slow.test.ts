// A switch that changed nothing would make the search for false alarms a check that cannot fail.
import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { playScenario } from '../../src/fuzz/play.js';
import { scriptOf } from '../../src/fuzz/script.js';
import { Mix } from '../../src/fuzz/generate/mix.js';
import { Random } from '../../src/fuzz/random.js';
import { featuresOf } from '../../src/targets/model/advertised.js';
import { CHOICES, declaredBy, ILL_ADVISED, withDefaults } from '../../src/targets/model/choices.js';
import { ModelTarget } from '../../src/targets/model/model.js';
import { CAPABILITY_KIND, NDIS_VERSION_KIND } from '../../src/ndis/adapter.js';
import { INTERFACES } from '../../src/ndis/versions.js';

const MAX_SCENARIOS = 600;
const recipes = Array.from({ length: 4000 }, (_, seed) => ({ kind: 'fresh', setup: 0, seed, moves: 30 }));
const eventful = recipes.filter(({ seed }) => new Mix(new Random(seed)).lifeMask !== 0);
const odd = recipes.filter(({ seed }) => new Mix(new Random(seed)).oddFilters !== 0);
const starving = recipes.filter(({ seed }) => new Mix(new Random(seed)).starving !== 0);

/** Where a choice has something to decide, if that is rare: beside other choices, in some recipes, under one interface. */
const OCCASIONS = {
  vlanIdZero: { recipes: odd, under: 'vmq' },
  ring: { recipes: eventful },
  waitingFrames: { recipes: eventful },
  recovery: { recipes: eventful, beside: { ring: 'eightBuffers' } },
  orphanedFrames: { recipes: eventful, beside: { waitingFrames: 'keep', recovery: 'atNextFrame' }, under: 'vmq' },
  linkWhileStopped: { recipes: eventful },
  heldAtPause: { recipes: eventful, under: 'coalescing' },
  noMemory: { recipes: starving },
  vfFrames: { recipes: eventful, under: 'sriov' },
  multicastFilter: { under: 'basic' },
  tagging: { under: 'basic' },
  basicLacks: { under: 'basic' },
  vfIds: { recipes: eventful, under: 'sriov' },
};

/** A digest of all that the model did in one scenario, and the rules that it broke. */
function conduct(choices, recipe, name) {
  const hash = createHash('md5');
  const broken = [];
  const model = new ModelTarget('6.30', choices);
  const target = {
    open(mode, opening) {
      const adapter = model.open(mode, opening);
      if (typeof adapter === 'number') return adapter;
      const reset = adapter.reset.bind(adapter);
      for (const kind of [CAPABILITY_KIND.receiveFilter, CAPABILITY_KIND.adapter, NDIS_VERSION_KIND])
        hash.update(adapter.capabilities(kind));
      return Object.assign(adapter, {
        reset() {
          const answer = reset();
          hash.update(String(answer.status));
          return answer;
        },
      });
    },
    takeEvents() {
      const events = model.takeEvents();
      hash.update(
        events
          .map(({ kind, frame, queue, vport, vlanId }) => [kind, frame?.length, queue, vport, vlanId].join())
          .join() + ';',
      );
      return events;
    },
  };
  const mode = { ndis: '6.30', interface: name };
  const setup = {
    mode,
    conventions: declaredBy(choices),
    features: featuresOf(withDefaults(choices), mode),
    guardsLimit: true,
  };
  playScenario(target, setup, scriptOf(recipe, setup), {
    after: (_, { reply }) => void hash.update([reply?.status, reply?.bytesRead, reply?.vf?.id].join()),
    violated: (violation) => void broken.push(violation.rules[0]),
  });
  return { digest: hash.digest('hex'), broken };
}

const usual = new Map();

it.each(Object.entries(CHOICES).flatMap(([name, options]) => options.slice(1).map((option) => [name, option])))(
  'the choice %s = %s changes what the model does, and breaks no rule but the advice that it goes against',
  (name, option) => {
    let differs = false;
    const { recipes: some = recipes, beside = {}, under } = OCCASIONS[name] ?? {};
    for (let index = 0; index < Math.min(some.length, MAX_SCENARIOS) && !differs; index++) {
      const scenario = [some[index], under ?? INTERFACES[index % INTERFACES.length]] as const;
      const key = JSON.stringify([beside, scenario]);
      if (!usual.has(key)) usual.set(key, conduct(beside, ...scenario));
      const chosen = conduct({ ...beside, [name]: option }, ...scenario);
      expect(chosen.broken.filter((rule) => rule !== ILL_ADVISED[name])).toEqual([]);
      differs = chosen.digest !== usual.get(key).digest;
    }
    expect(differs).toBe(true);
  },
);
