import { Option } from 'commander';

export const columnsOption = (): Option =>
  new Option(
    '--columns <MAP.yaml>',
    "other names, units or axes of CSV columns, as under a flight's `columns`",
  );

export const forceOption = (): Option =>
  new Option('--force', 'also replace a file that this command did not write, but never an input');

export const largeErrorsOption = (): Option =>
  new Option('--large-errors', 'also fly the outage some 50 times with coefficients that are 20% wrong');
