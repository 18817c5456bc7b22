import { Option } from 'commander';

export const largeErrorsOption = (): Option =>
  new Option('--large-errors', 'also fly the outage some 50 times with coefficients that are 20% wrong');
