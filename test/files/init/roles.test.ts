import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { draftCalibration } from '../../../src/files/init/draft.js';
import { readRecording } from '../../../src/logs/read.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { ardupilotLog, circlingFlight, px4Log, withDemands } from '../../logs/support/autopilot-logs.js';
import { scratchFolders } from '../../support/scratch-folder.js';
import { shortCase } from '../../support/simulated-case.js';

const newFolder = scratchFolders();
const flight = withDemands(shortCase({ durationS: 70, startTimeS: 210000 }).flights[0].flight, DEMO_PLATFORM);

async function drafted(writer) {
  const path = join(newFolder(), 'log');
  writeFileSync(path, writer.bytes());
  const { text, findings } = await draftCalibration({
    logs: [path],
    massKg: 3.1,
    spanM: 1.8,
    areaM2: 0.42,
    outPath: `${path}.yaml`,
  });
  const file = parse(text);
  const channels = (name) => file.actuators[name]?.channels;
  return { ...file, channels, said: (code) => findings.find((finding) => finding.code === code)?.message };
}

describe('what an output drives', () => {
  it.each([1, 54, 143, 0])('is inferred where function %i only passes it through', async (code) => {
    const { channels, said } = await drafted(ardupilotLog(flight, { parameters: { SERVO3_FUNCTION: code } }));
    expect([channels('rudder'), channels('elevator')]).toEqual([{ servo3: 0.002 }, { servo2: -0.0025 }]);
    expect(said('roles-inferred')).toContain('servo3');
  });

  it('is named where it moves and does nothing', async () => {
    const { said } = await drafted(
      ardupilotLog(flight, { parameters: { SERVO5_FUNCTION: 56 }, extra: (atS) => (atS > 30 ? 1900 : 1100) }),
    );
    expect(said('unmapped-channel')).toContain('servo5');
  });

  it("follows the differential spoilers' options", () => {
    const roles = (DSPOILER_OPTS) =>
      readRecording(
        ardupilotLog(circlingFlight(), {
          parameters: { SERVO1_FUNCTION: 16, SERVO3_FUNCTION: 87, DSPOILER_OPTS },
        }).bytes(),
        'a',
      )
        .autopilot.outputs.filter((_, at) => at % 2 === 0)
        .map(({ role }) => role.effect);
    expect([0, 1, 3].map(roles)).toEqual([
      [[-1, 0, 0], undefined],
      [[-1, 1, 0], undefined],
      [
        [-1, 1, 0],
        [1, 1, 0],
      ],
    ]);
  });

  it('has zero thrust at the trim with reverse thrust, which is left out', () => {
    const parameters = { THR_MIN: -100, SERVO4_TRIM: 1500 };
    const { autopilot, excluded } = readRecording(
      ardupilotLog(circlingFlight(), { parameters }).bytes(),
      'a',
    );
    expect(autopilot.outputs[3]).toMatchObject({ neutral: 1500, travel: 500 });
    expect(new Set(excluded.map(({ reason }) => reason))).toEqual(new Set(['reverse thrust']));
  });

  it('is no rudder on a wing that does not answer it, and is one on a wing that does', async () => {
    const yaw = flight.commands.get('yaw');
    const wing = (pulseAt) =>
      drafted(
        ardupilotLog(flight, { layout: 'flying-wing', parameters: { SERVO5_FUNCTION: 21 }, extra: pulseAt }),
      );
    const without = await wing((atS) => 1500 + 100 * Math.sin(1.3 * atS));
    expect([without.channels('rudder'), without.flights[0].ignore_channels]).toEqual([undefined, ['servo5']]);
    expect((await wing((atS) => 1500 + 500 * yaw.values[Math.round(50 * atS)])).channels('rudder')).toEqual({
      servo5: 0.002,
    });
  });

  it("is turned from a tailsitter's axes of hover", async () => {
    const hover = ([x, y, z]) => [z, y, x.map((value) => -value)];
    const imu = {
      ...flight.imu,
      specificForceMps2: hover(flight.imu.specificForceMps2),
      angularRateRadps: hover(flight.imu.angularRateRadps),
    };
    const parameters = {
      CA_AIRFRAME: 4,
      CA_SV_CS0_TRQ_P: 0.5,
      CA_SV_CS0_TRQ_Y: 0.5,
      CA_SV_CS1_TRQ_P: 0.5,
      CA_SV_CS1_TRQ_Y: -0.5,
      EKF2_GPS_POS_Z: 0.25,
    };
    const { airframe, sensors, channels } = await drafted(
      px4Log({ ...flight, imu }, { layout: 'flying-wing', parameters }),
    );
    expect([airframe.layout, channels('aileron')]).toEqual(['flying-wing', { servo1: -0.5, servo2: 0.5 }]);
    expect([sensors.imu.boresight_deg, sensors.gnss.lever_arm_m]).toEqual([
      [0, -90, 0],
      [-0.25, 0, 0],
    ]);
  });
});
