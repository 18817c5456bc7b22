// Screens healthy simulated flights of random airframes: every finding is a false alarm.
// Usage: npx tsx bench/false-alarms.ts [AIRFRAMES]
import { median } from 'd3-array';
import { InputError } from '../src/errors/input-error.js';
import { spanOf } from '../src/flight/series.js';
import { screenFlights } from '../src/screening/screen.js';
import { resolveLeverArms } from '../src/steps/1-lever-arms/lever-arms.js';
import { all, gnssAs, gnssJumps } from '../test/support/faults.js';
import { randomCase } from '../test/support/random-airframe.js';

const DURATIONS_S = [40, 90, 120, 200, 390];
const FIRST_SEED = 1000;
const poorReceiver = all(
  gnssAs(() => ({ velocityNedMps: undefined })),
  (flight) => ({ ...flight, ppk: undefined }),
  gnssJumps(3),
);

let [screenings, alarms] = [0, 0];
const longestMs: number[] = [];
for (let seed = FIRST_SEED; seed < FIRST_SEED + Number(process.argv[2] ?? 60); seed++) {
  const durationS = DURATIONS_S[seed % DURATIONS_S.length];
  const { calibration, flights } = randomCase(seed, { durationS });
  const { platform } = resolveLeverArms(calibration);
  for (const input of flights)
    for (const flight of [input.flight, poorReceiver(input.flight)]) {
      const started = process.cpuUsage();
      let messages: string[];
      try {
        const {
          screenings: [{ faults }],
        } = screenFlights(platform, [{ ...input, flight, windowS: spanOf(flight.imu) }]);
        messages = faults.map(({ severity, message }) => `${severity}: ${message}`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        messages = [`error: ${error.problem}`];
      }
      if (durationS === DURATIONS_S.at(-1)) longestMs.push(process.cpuUsage(started).user / 1000);
      screenings++;
      if (messages.length === 0) continue;
      alarms++;
      console.log(
        `seed ${seed}, ${input.name}${flight === input.flight ? '' : ', poor receiver'}: ${messages.join(' ')}`,
      );
    }
}
console.log(`${alarms} false alarms in ${screenings} screenings.`);
console.log(`A flight of ${DURATIONS_S.at(-1)} s takes ${median(longestMs)?.toFixed(0)} ms of CPU.`);
