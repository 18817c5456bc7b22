import { DEGREE } from '../../../src/math/vector.js';
import { GPS_WEEK } from './autopilot-logs.js';

export const codesOf = ({ findings }) => findings.map(({ code }) => code);

/** A receiver's fixes as an RTKLIB solution, with `shiftS` added to its times and `raiseM` to its heights. */
export function posText(gnss, { shiftS = 0, raiseM = 0, eastDeg = 0, quality = 1 } = {}) {
  const rows = [...gnss.timeS].map((atS, row) => {
    const weeks = Math.floor((atS + shiftS) / 604800);
    const place = [gnss.latitudeRad[row] / DEGREE, gnss.longitudeRad[row] / DEGREE + eastDeg].map((angle) =>
      angle.toFixed(9),
    );
    const time = `${GPS_WEEK + weeks} ${(atS + shiftS - weeks * 604800).toFixed(3)}`;
    return `${time}  ${place.join('  ')}  ${(gnss.heightM[row] + raiseM).toFixed(4)}  ${quality}  14  0.0300  0.0300  0.0500  0.0000  0.0000  0.0000  0.00  99.9`;
  });
  return [
    '%  GPST  latitude(deg) longitude(deg)  height(m)  Q  ns  sdn(m)  sde(m)  sdu(m)  sdne(m)  sdeu(m)  sdun(m) age(s)  ratio',
    ...rows,
    '',
  ].join('\r\n');
}
