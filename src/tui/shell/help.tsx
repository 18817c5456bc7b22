import type { FC } from 'react';
import { Panel } from '../components/layout.js';
import { Scroll } from '../components/scroll.js';
import { Facts, Line } from '../components/text.js';
import { shownKey, type Binding } from '../base/keys.js';

const GLOSSARY = {
  VDM: 'Vehicle dynamic model: it predicts the motion from the commands and the wind.',
  INS: 'Inertial navigation from the IMU: one baseline that the VDM should beat.',
  DR: 'Dead reckoning on airspeed and the last wind, as autopilots do: the other.',
  PPK: 'GNSS processed after the flight against a base station, good to centimetres.',
  σ: 'One standard deviation. The truth should lie within 3σ nearly always.',
  identified:
    'The flights determine the coefficient. A weak one is only narrowed, and one marked prior is still the starting guess. One marked bound rests on a physical limit.',
  'err/σ': "The error at an outage's end over the σ predicted for it: near 1 is honest.",
  '-CL_α': 'A textbook name. The minus means that the textbook value has the other sign.',
  '! done': 'The stage finished, with a warning or a poor figure: see its Findings page.',
  'out of date': 'An edit changed what the stage depends on. Its old result stays on show.',
  'Sobol index':
    'The share of the variance due to one coefficient: alone (first), or with all its interactions (total).',
};

export const Help: FC<{ readonly bindings: readonly Binding[] }> = ({ bindings }) => (
  <Panel title="Help" hasFocus>
    <Scroll name="help">
      <Line tone="strong">Keys on this screen</Line>
      <Facts tone="key" rows={bindings.map((binding) => [shownKey(binding).padEnd(11), binding.help])} />
      <Line />
      <Line tone="strong">Words</Line>
      <Facts rows={Object.entries(GLOSSARY)} />
    </Scroll>
  </Panel>
);
