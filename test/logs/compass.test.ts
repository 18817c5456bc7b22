import { describe, expect, it } from 'vitest';
import { rowOf } from '../../src/flight/series.js';
import { readRecording } from '../../src/logs/read.js';
import { ardupilotLog, circlingFlight, px4Log } from './support/autopilot-logs.js';

const flight = circlingFlight();
const rounded = (values) => values.map((value) => Math.round(1e3 * value) / 1e3 + 0);

describe('the compass of a log', () => {
  it("is ArduPilot's first, without its motor compensation, and with the offsets that were in it", () => {
    const writer = ardupilotLog(flight, { parameters: { COMPASS_SCALE: 1.1 } }).format(
      'MAG',
      'QBhhhhhhhhhB',
      'TimeUS,I,MagX,MagY,MagZ,OfsX,OfsY,OfsZ,MOX,MOY,MOZ,Health',
    );
    for (let i = 0; i < 100; i++)
      writer
        .add('MAG', 96e6 + i * 1e5, 0, 200 + i, -30, 420, 50, 0, -20, i, 0, 0, 1)
        .add('MAG', 96e6 + i * 1e5, 1, 1, 2, 3, 0, 0, 0, 0, 0, 0, 1);
    const { mag, settings } = readRecording(writer.bytes(), 'a.bin');
    expect(mag.timeS).toHaveLength(100);
    expect(rounded(rowOf(mag.fieldUt, 60))).toEqual([20, -3, 42]);
    expect(rounded(settings.compass.offsetUt)).toEqual([5.5, 0, -2.2]);
  });

  it("is PX4's selected one, in µT, with the calibration of its device", () => {
    const parameters = { CAL_MAG1_ID: 77, CAL_MAG1_ROT: 2, CAL_MAG1_XOFF: 0.25, CAL_MAG0_XOFF: 0.5 };
    const writer = px4Log(flight, { parameters }).format(
      'vehicle_magnetometer',
      'uint64_t timestamp;uint32_t device_id;float[3] magnetometer_ga',
    );
    for (let i = 0; i < 100; i++)
      writer.data('vehicle_magnetometer', {
        timestamp: 96e6 + i * 1e5,
        device_id: 77,
        magnetometer_ga: [0.2, -0.03, 0.42],
      });
    const { mag, settings } = readRecording(writer.bytes(), 'a.ulg');
    expect(rounded(rowOf(mag.fieldUt, 60))).toEqual([20, -3, 42]);
    expect(rounded(settings.compass.offsetUt)).toEqual([0, -25, 0]);
  });
});
