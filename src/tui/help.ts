import { shownKey, type Binding } from './forms/keys.js';
import { panel, scrolled, type Cursor } from './text/layout.js';
import { strong, toned, type View } from './text/line.js';
import { facts } from './text/table.js';

const GLOSSARY = [
  ['VDM', 'Vehicle dynamic model: it predicts the motion from the commands and the wind.'],
  ['INS', 'Inertial navigation from the IMU: one baseline that the VDM should beat.'],
  ['DR', 'Dead reckoning on airspeed and the last wind, as autopilots do: the other.'],
  ['PPK', 'GNSS processed after the flight against a base station, good to centimetres.'],
  ['σ', 'One standard deviation. The truth should lie within 3σ nearly always.'],
  [
    'identified',
    'The flights determine the coefficient. A weak one is only narrowed, and one marked prior is still the starting guess. One marked bound rests on a physical limit.',
  ],
  ['err/σ', "The error at an outage's end over the σ predicted for it: near 1 is honest."],
  ['-CL_α', 'A textbook name. The minus means that the textbook value has the other sign.'],
  ['! done', 'The stage finished, with a warning or a poor figure: see its Findings page.'],
  ['out of date', 'An edit changed what the stage depends on. Its old result stays on show.'],
  [
    'Sobol index',
    'The share of the variance due to one coefficient: alone (first), or with all its interactions (total).',
  ],
] as const;

export const helpView = (bindings: readonly Binding[], cursor: Cursor): View =>
  panel(
    'Help',
    scrolled(
      (size) => [
        [strong('Keys on this screen')],
        ...facts(bindings.map((binding) => [toned('key', shownKey(binding).padEnd(11)), binding.help]))(size),
        [],
        [strong('Words')],
        ...facts(GLOSSARY)(size),
      ],
      cursor,
    ),
    '',
    true,
  );
