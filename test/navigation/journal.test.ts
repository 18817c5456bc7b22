import { expect, test } from 'vitest';
import { Journal } from '../../src/navigation/journal.js';

const aside = (source, fromS, toS) => [
  { kind: 'set-aside', source, timeS: fromS },
  ...(toS ? [{ kind: 'taken-back', source, timeS: toS }] : []),
];

function findingsOf(...events) {
  const journal = new Journal();
  for (const event of events.flat()) journal.onEvent(event);
  return journal.findings([0, 300], 300);
}
const severities = (...events) => findingsOf(...events).map(({ severity }) => severity);

test.each(['gnss', 'baro', 'mag', 'airspeed', 'gyro x', 'model'])(
  'a passing disagreement of the %s is a note without a cure, and a lasting or recurring one warns',
  (source) => {
    const [passing] = findingsOf(aside(source, 100, 102));
    expect(passing).toMatchObject({ severity: 'note', message: expect.stringContaining('100.0 to 102.0 s') });
    expect(passing.cure).toBeUndefined();
    expect(severities(aside(source, 100, 110))).toEqual(['warning']);
    expect(severities(aside(source, 280))).toEqual(['warning']);
    expect(severities(...[50, 100, 150, 200].map((atS) => aside(source, atS, atS + 2)))).toEqual(['warning']);
  },
);

test('a sensor that the filter had to give in to warns, with its cure', () => {
  expect(findingsOf(aside('baro', 100, 105), { kind: 'reset', source: 'baro', timeS: 105 })).toMatchObject([
    { severity: 'warning', cure: 'Check its static port.' },
  ]);
});

test("a later axis's moment does not hide an earlier one's fault", () => {
  expect(severities(aside('accelerometer x', 100, 130), aside('gyro z', 200, 201))).toEqual(['warning']);
});

test('the pitot is not blamed for the time on the ground', () => {
  expect(findingsOf(aside('model', 200), aside('airspeed', 210))).toMatchObject([
    { code: 'pitot-set-aside', severity: 'note' },
    { code: 'vdm-fell-back', severity: 'warning' },
  ]);
  expect(severities(aside('airspeed', 150), aside('model', 200))).toEqual(['warning', 'warning']);
});

test('only a sensor that is out of use is said to be', () => {
  const unused = ['gnss', 'baro', 'mag', 'airspeed'].filter((source) =>
    findingsOf(aside(source, 100, 102))[0].message.includes('not used'),
  );
  expect(unused).toEqual(['gnss', 'airspeed']);
});
