import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { unmappedChannels } from '../../../src/steps/2-reference/unmapped-channels.js';

const timeS = Float64Array.from(range(0, 200, 0.1));
const MAPPED = {
  throttle: (atS) => 1600 + 100 * Math.sin(atS / 9),
  aileron: (atS) => 1500 + 200 * Math.sin(atS),
  elevator: (atS) => 1500 + 200 * Math.sin(atS / 2),
  rudder: (atS) => 1500 + 200 * Math.sin(atS / 3),
};
const flaps = (atS) => (atS > 50 && atS < 80 ? 1800 : 1100);

function found(channels, { ignoredChannels, autopilot } = {}) {
  const commands = new Map(
    Object.entries({ ...MAPPED, ...channels }).map(([name, at]) => [name, { timeS, values: timeS.map(at) }]),
  );
  return unmappedChannels(DEMO_PLATFORM, {
    name: 'a',
    flight: { commands, autopilot },
    windowS: [0, 199],
    ignoredChannels,
  });
}

test('flaps are named, and their time is left out until they have travelled back', () => {
  const { stretches, findings } = found({ ch6: flaps });
  expect(stretches.map(({ channel, spanS }) => [channel, spanS.map(Math.round)])).toEqual([
    ['ch6', [50, 82]],
  ]);
  expect(findings[0].message).toMatch(/"ch6".* from 50\.0 to 81\.8 s.*left out/);
});

test('a channel that moves all the time is named, and costs no time', () => {
  const { stretches, findings } = found({ gimbal: (atS) => 1500 + 300 * Math.sin(atS / 5.3) });
  expect([stretches, findings.map(({ code }) => code)]).toEqual([[], ['unmapped-channel']]);
});

test('a second servo, a jittering one, the battery and what is known to be harmless pass', () => {
  const channels = {
    right_aileron: (atS) => 3000 - MAPPED.aileron(atS),
    spare: (atS) => 1500 + Math.round(Math.sin(7 * atS)),
    battery_v: (atS) => 16 - atS / 100,
    mode: flaps,
    servo9: flaps,
  };
  const autopilot = { outputs: [{ channel: 'servo9', role: { kind: 'other' } }] };
  expect(found(channels, { ignoredChannels: ['mode'], autopilot })).toEqual({ stretches: [], findings: [] });
});
