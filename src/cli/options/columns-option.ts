import { Option } from 'commander';

export const columnsOption = (): Option =>
  new Option(
    '--columns <MAP.yaml>',
    "other names, units or axes of CSV columns, as under a flight's `columns`",
  );
