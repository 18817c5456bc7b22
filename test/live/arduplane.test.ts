import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { max, mean, range } from 'd3-array';
import { csvParse } from 'd3-dsv';
import { expect, test } from 'vitest';
import { shippedPath } from '../../src/files/program.js';
import { positionAt } from '../../src/flight/track.js';
import { seededRandom } from '../../src/math/random.js';
import { DEGREE } from '../../src/math/vector.js';
import { apartM, changingWind, startArduplane } from '../support/arduplane.js';
import { start, VDMCAL, vdmcal } from '../support/command-line.js';
import { freePort } from '../support/mavlink-oracle.js';
import { scratchFolders } from '../support/scratch-folder.js';

// The closed loop, in ArduPlane's own simulator. The platform is from a flight in 4.6.2, in 2.5 m/s from 60°.

const { ARDUPLANE, ARDUPLANE_SPEEDUP = '10', ARDUPLANE_SEED = '1' } = process.env;
const PLATFORM = shippedPath('test/fixtures/arduplane/platform.yaml');
const WIND = { meanMps: 5, fromDeg: 300, gustMps: 0.7, slowMps: 0.7 };
const CORNERS = [
  [1800, 0],
  [1800, 900],
  [-600, 900],
  [-600, 0],
];
/** The ratio of six outages wanders by a fifth from one wind to the next. */
const OUTAGES = { count: 18, lastsS: 180, firstAfterS: 150, betweenS: 70 };

const newFolder = scratchFolders();
const geometricMean = (values) => Math.exp(mean(values, Math.log));

async function fly({ feeds, hasPitot }) {
  const [folder, port] = [newFolder(), await freePort()];
  const exported = await vdmcal(
    folder,
    'export',
    PLATFORM,
    '--format',
    'ardupilot',
    ...(feeds ? ['--feed'] : []),
    '--out',
    'plane.param',
  );
  expect(exported.status).toBe(0);
  const live =
    feeds &&
    start(
      [
        ...VDMCAL,
        'live',
        PLATFORM,
        '--connect',
        `udpin:127.0.0.1:${port}`,
        '--feed',
        '--out',
        'track.csv',
        '--record',
        'flight.tlog',
      ],
      folder,
    );
  const plane = await startArduplane(ARDUPLANE, folder, {
    speedup: ARDUPLANE_SPEEDUP,
    companionPort: feeds ? port : undefined,
    files: ['plane.param'],
    parameters: {
      // It blows from the start. Switched on in flight, it would be a step that no day has.
      SIM_WIND_SPD: WIND.meanMps,
      SIM_WIND_DIR: WIND.fromDeg,
      SIM_WIND_TURB: 0.05,
      SIM_WIND_TC: 1,
      SIM_WIND_T: 1,
      LOG_BACKEND_TYPE: 0,
      ...(!hasPitot && { ARSPD_TYPE: 0, ARSPD_USE: 0 }),
    },
  });
  const [spansS, random] = [[], seededRandom(Number(ARDUPLANE_SEED))];
  const blow = changingWind(plane, WIND, () => random.normal());
  let corner = 0;
  async function cruise(seconds, hasGnss) {
    const fromS = plane.timeS;
    for (const second of range(1, seconds + 1)) {
      blow();
      // The second is its name from 4.7 on.
      if (second < 3) plane.set('SIM_GPS_DISABLE', Number(!hasGnss));
      if (second < 3) plane.set('SIM_GPS1_ENABLE', Number(hasGnss));
      if (plane.headFor(CORNERS[corner % CORNERS.length]) < 200) corner++;
      await plane.wait(fromS + second - 0.1 - plane.timeS);
    }
    return [fromS, plane.timeS];
  }
  try {
    await plane.takeOff();
    const loaded = [...readFileSync(join(folder, 'plane.param'), 'utf8').matchAll(/^(\w+),(.+)$/gm)];
    for (const [, name] of loaded) {
      plane.send({ name: 'PARAM_REQUEST_READ', param_id: name, param_index: -1 });
      await plane.wait(0.3);
    }
    spansS.push(await cruise(OUTAGES.firstAfterS, true));
    for (const [, name, value] of loaded) expect(plane.values[name], name).toBeCloseTo(Number(value), 3);
    for (let outage = 0; outage < OUTAGES.count; outage++) {
      spansS.push(await cruise(OUTAGES.lastsS, false));
      await cruise(OUTAGES.betweenS, true);
    }
  } finally {
    await plane.stop();
    if (live) live.child.kill('SIGTERM');
  }

  const during = ([fromS, toS]) => plane.rows.filter(({ timeS }) => timeS > fromS && timeS < toS);
  const [sound, ...outages] = spansS.map(during);
  const beliefM = ({ truth, believed }) => apartM(truth, believed);
  const flown = { soundM: mean(sound, beliefM), beliefsM: outages.map((rows) => max(rows, beliefM)) };
  if (!live) return flown;
  const { status, stderr } = await live.ended;
  expect(status, stderr).toBe(0);
  const rows = csvParse(readFileSync(join(folder, 'track.csv'), 'utf8'));
  const column = (name, unit = 1) => Float64Array.from(rows, (row) => unit * row[name]);
  const track = {
    timeS: column('time_s'),
    latitudeRad: column('lat_deg', DEGREE),
    longitudeRad: column('lon_deg', DEGREE),
    heightM: column('height_m'),
  };
  const aheadS = (plane.gpsAheadS + (plane.values.GPS1_DELAY_MS || 120) / 1000) % 604_800;
  const ownM = ({ truth, timeS }) => apartM(truth, positionAt(track, timeS + aheadS));
  return {
    ...flown,
    ownsM: outages.map((rows) => max(rows, ownM)),
    warnings: stderr.match(/^warning: (?!.*GNSS was lost).*/gm),
  };
}

test.runIf(ARDUPLANE).each([
  ['with', 0.7],
  ['without', 0.4],
])(
  '%s a pitot, the feed cuts the error of ArduPlane to at most %f',
  { timeout: 3_600_000 },
  async (pitot, limit) => {
    const hasPitot = pitot === 'with';
    const [fed, unfed] = await Promise.all([true, false].map((feeds) => fly({ feeds, hasPitot })));
    const [fedM, unfedM, ownM] = [fed.beliefsM, unfed.beliefsM, fed.ownsM].map(geometricMean);
    console.log(
      JSON.stringify({ pitot, fedM, unfedM, ownM, fed, unfed }, (_, value) =>
        typeof value === 'number' ? Number(value.toFixed(2)) : value,
      ),
    );
    expect(fedM / unfedM).toBeLessThanOrEqual(limit);
    expect(fedM / ownM).toBeLessThanOrEqual(1.1);
    expect(Math.abs(fed.soundM - unfed.soundM)).toBeLessThan(0.2);
  },
);
