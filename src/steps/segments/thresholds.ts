// From physics: what aircraft, air and sensors can do.
/** Small wings stall at 10° to 15°, of which cruise takes a few. */
export const STALL_BEYOND_USUAL_RAD = 0.14;

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
/** Flow separates, and a filter goes astray, a little before either shows. */
export const MARGIN_S = 1;
/** Less flight than this between two stretches is not worth a restart. */
export const LEAST_USED_S = 2;
/**
 * The mean square of a bin's innovations, over that of the usual bin. Chance gives less than 2, and the bursts of real
 * turbulence up to about 4. A stretch needs one bin beyond `certain`, and lasts while they stay beyond `raised`.
 */
export const MISFIT = { certain: 6, raised: 2.5 };
/** The filter has lost lock when its velocity or its mean wind is this far from what step 2's track says. */
export const LOST_MPS = 10;
