import type { Stage } from '../../pipeline/stages.js';
import { exportScreen } from './export.js';
import { leverArmsScreen } from './lever-arms.js';
import { outageScreen } from './outage.js';
import { parametersScreen } from './parameters.js';
import { referenceScreen } from './reference.js';
import { sensitivityScreen } from './sensitivity.js';
import type { StageContext, StageScreen } from './stage.js';

interface StageEntry {
  /** For the start screen. */
  readonly gist: string;
  /** Each fits one row of an 80-column window. */
  readonly purpose: string;
  readonly action: string;
  readonly screen: (context: StageContext) => StageScreen;
}

export const CATALOGUE: Readonly<Record<Stage, StageEntry>> = {
  leverArms: {
    gist: 'check where the sensors sit',
    purpose: 'Where the sensors sit. Check these figures against your tape measure.',
    action: 'read the calibration file again',
    screen: leverArmsScreen,
  },
  references: {
    gist: 'find the trajectory that was really flown',
    purpose: 'Fuses IMU and GNSS into the reference trajectory that the later steps rely on.',
    action: 'solve the reference trajectory',
    screen: referenceScreen,
  },
  parameters: {
    gist: 'fit the aerodynamic coefficients to it',
    purpose: 'Fits the aerodynamic coefficients, the delays and the wind to the reference.',
    action: 'estimate the coefficients',
    screen: parametersScreen,
  },
  outages: {
    gist: 'cut GNSS, and see how far the model drifts',
    purpose: 'Cuts GNSS, and tests the model (VDM) against dead reckoning (DR) and an INS.',
    action: 'test a GNSS outage',
    screen: outageScreen,
  },
  sensitivity: {
    gist: 'learn which coefficients matter',
    purpose: 'Ranks the coefficients by how much an error in each matters.',
    action: 'rank the coefficients',
    screen: sensitivityScreen,
  },
  export: {
    gist: 'write the platform file and a report',
    purpose: 'Judges the whole calibration, and writes the platform file and its report.',
    action: 'write the platform file and the report',
    screen: exportScreen,
  },
};
