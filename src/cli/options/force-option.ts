import { Option } from 'commander';

export const forceOption = (): Option =>
  new Option('--force', 'also replace a file that this command did not write, but never an input');
