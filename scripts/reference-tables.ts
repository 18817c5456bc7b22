// The manual's tables of flags and keys, made from the command line and the files' schemas.
import { Command, Help, type Option } from 'commander';
import { format, resolveConfig } from 'prettier';
import { COMMAND_SUMMARIES } from '../src/cli/command-list.js';
import { calibrationSchema } from '../src/files/format/calibration.js';
import { outlineAt, type Outline } from '../src/files/format/outline.js';
import { platformSchema } from '../src/files/format/platform.js';
import { shippedPath } from '../src/files/program.js';

type Row = readonly string[];

export const GENERATED_PAGES = ['docs/commands.md', 'docs/files.md'].map((page) => shippedPath(page));

const code = (names: readonly unknown[]): string => names.map((name) => `\`${name}\``).join(', ');
const table = (header: Row, rows: readonly Row[]): string =>
  [header, header.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

async function commands(): Promise<Command[]> {
  const program = new Command();
  for (const [name, summary] of Object.entries(COMMAND_SUMMARIES)) {
    (await import(shippedPath(`dist/cli/commands/${name}.js`))).register(program);
    program.commands.at(-1)?.summary(summary);
  }
  return [...program.commands];
}

const flagOf = ({ flags }: Option): string => flags.replace(/[<>]/g, '');
const optionLine = (option: Option): string =>
  `- ${code([flagOf(option)])}: ${new Help().optionDescription(option).replaceAll('"', '`')}`;

/** Each command with its own options, and then each group of commands with the options that it shares. */
function commandLists(all: readonly Command[]): string {
  const linesOf = ({ options }: Command): string[] =>
    options.filter(({ mandatory }) => !mandatory).map(optionLine);
  const shared = new Map<string, string[]>();
  for (const line of new Set(all.flatMap(linesOf))) {
    const users = code(
      all.filter((command) => linesOf(command).includes(line)).map((command) => command.name()),
    );
    shared.set(users, [...(shared.get(users) ?? []), line]);
  }
  const own = all.flatMap((command) => {
    const required = command.options.filter(({ mandatory }) => mandatory);
    const usage = [
      command.name(),
      command.usage().replace(/\[options\] ?|[<>]/g, ''),
      ...required.map(flagOf),
    ];
    const lines = [
      ...required.filter(({ argChoices }) => argChoices).map(optionLine),
      ...(shared.get(code([command.name()])) ?? []),
    ];
    shared.delete(code([command.name()]));
    return [`**${code([usage.join(' ').trim()])}**: ${command.summary()}.`, lines.join('\n')];
  });
  const groups = [...shared].flatMap(([users, lines]) => [`${users}:`, lines.join('\n')]);
  return [...own, '### Shared options', ...groups].join('\n\n');
}

type Entry = readonly [key: string, outline: Outline & { readonly enum?: readonly string[] }];

/** The keys of a map or of a list's maps. Where the user chooses the names, it is the keys under any one. */
function entriesOf({ properties, items, additionalProperties: named }: Outline): Entry[] {
  const inner = typeof named === 'object' ? named : (items as Outline | undefined);
  return Object.entries(properties ?? inner?.properties ?? {});
}

const choicesOf = ([, { enum: choices }]: Entry): string => (choices ? `Values: ${code(choices)}.` : '');

/** A key has a row where its description is new, or it has keys. The others are named in their parent's row. */
function keyRows(entry: Entry, seen: Set<string>, depth: number): Row[] {
  const [path, outline] = entry;
  const prefix = typeof outline.additionalProperties === 'object' ? `${path}.NAME` : path;
  const named: string[] = [];
  const below = entriesOf(outline).flatMap(([key, child]) => {
    const isNew = child.description && !seen.has(child.description);
    if (depth > 1 && (isNew || (!child.description && entriesOf(child).length > 0))) {
      seen.add(child.description ?? '');
      // A column map has a section of its own in the manual.
      return keyRows([`${prefix}.${key}`, child], seen, key === 'columns' ? 0 : depth - 1);
    }
    if (depth > 0) named.push(key);
    return [];
  });
  const keys = named.length > 0 ? `${below.length > 0 ? 'Further keys' : 'Keys'}: ${code(named)}.` : '';
  const meaning = [outline.description?.replaceAll('\n', ' '), choicesOf(entry), keys]
    .filter(Boolean)
    .join(' ');
  return [...(meaning ? [[code([path]), meaning]] : []), ...below];
}

function keyTables(): Record<string, string> {
  const [calibration, platform] = [calibrationSchema, platformSchema].map((schema) =>
    entriesOf(outlineAt(schema, []) as Outline),
  );
  const seen = new Set<string>();
  const tableOf = (entries: readonly Entry[], depth: number): string =>
    table(
      ['Key', 'Meaning'],
      entries.flatMap((entry) => keyRows(entry, seen, depth)),
    );
  const isFilters = ([key]: Entry): boolean => /^(sensors|process_noise|states|coefficient_mode)$/.test(key);
  const isOwn = ([key]: Entry): boolean =>
    key === 'coefficients' || !calibration.some(([other]) => other === key);
  return {
    'calibration-keys': tableOf(
      calibration.filter((entry) => !isFilters(entry)),
      Infinity,
    ),
    'filter-keys': tableOf(calibration.filter(isFilters), Infinity),
    // A platform file explains its deeper keys in its own comments.
    'platform-keys': tableOf(platform.filter(isOwn), 1),
  };
}

/** The page with each table between `<!-- generated:NAME -->` and `<!-- end -->` made afresh. */
export async function withTables(path: string, text: string): Promise<string> {
  const tables: Record<string, string> = { commands: commandLists(await commands()), ...keyTables() };
  const filled = text.replace(/(<!-- generated:([\w-]+) -->).*?(<!-- end -->)/gs, (_, start, name, end) => {
    if (!tables[name]) throw new Error(`${path} asks for the unknown table ${name}`);
    return [start, tables[name], end].join('\n\n');
  });
  return format(filled, { ...(await resolveConfig(path)), filepath: path });
}
