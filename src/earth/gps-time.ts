// "GPS seconds" count from the start of GPS time, 6 January 1980, and know no leap seconds.
export const WEEK_S = 604800;
export const GPS_EPOCH_UNIX_S = Date.UTC(1980, 0, 6) / 1000;

/** The months at whose start UTC fell one more second behind GPS time (IERS Bulletin C). */
const LEAP_MONTHS = [
  ...['1981-07', '1982-07', '1983-07', '1985-07', '1988-01', '1990-01', '1991-01', '1992-07', '1993-07'],
  ...['1994-07', '1996-01', '1997-07', '1999-01', '2006-01', '2009-01', '2012-07', '2015-07', '2017-01'],
];
const LEAP_UNIX_S = LEAP_MONTHS.map((month) => Date.parse(`${month}-01T00:00:00Z`) / 1000);

/** GPS time minus UTC, at a UTC instant given as Unix seconds. */
export const leapSecondsAt = (unixS: number): number =>
  LEAP_UNIX_S.findLastIndex((leapS) => unixS >= leapS) + 1;

/** 2001: a clock that does not know the date yet shows zero, or a time in 1970 or 1980. */
const EARLIEST_UNIX_S = 1e9;

/** NaN for a time that is no date. */
export const gpsSecondsOf = (unixS: number): number =>
  unixS > EARLIEST_UNIX_S && unixS < 1e10 ? unixS - GPS_EPOCH_UNIX_S + leapSecondsAt(unixS) : NaN;
