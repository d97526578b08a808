import { expect, test } from 'vitest';
import { explainVector } from '../../src/report/explain.js';
import { selectVectors } from '../../src/vectors/select.js';

test('each shipped vector is explained at each of its versions, and passes on the model there', () => {
  const faulty = (vector, ndis) => {
    const text = explainVector(vector, ndis);
    return (
      !text.endsWith('\nOn the model: pass') ||
      /undefined|NaN|Infinity|\[object/.test(text.replace(vector.title, '').replaceAll(vector.id, ''))
    );
  };
  // `npm start` runs the long ones on the model.
  const explained = selectVectors([], { short: true }).concat(
    selectVectors().filter(({ id }) => /sequences|endurance\/moves/.test(id)),
  );
  expect(
    explained.flatMap((vector) =>
      vector.ndis.filter((ndis) => faulty(vector, ndis)).map((ndis) => `${vector.id} ${ndis}`),
    ),
  ).toEqual([]);
});
