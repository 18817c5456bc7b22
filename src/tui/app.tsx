import { Box, Text, useApp, useInput, useStdout } from 'ink';
import { memo, useEffect, useReducer, type ReactElement } from 'react';
import { keyNames } from './forms/keys.js';
import { TICK_MS } from './shell/stage-bar.js';
import { painted } from './text/line.js';
import type { Workbench } from './workbench.js';

const FILE_CHECK_MS = 1000;

const Row = memo(({ text }: { readonly text: string }) => (
  <Box height={1} flexShrink={0}>
    <Text wrap="truncate">{text}</Text>
  </Box>
));

interface AppProps {
  readonly workbench: Workbench;
  readonly colour: boolean;
}

export function App({ workbench, colour }: AppProps): ReactElement {
  const { stdout } = useStdout();
  const { exit } = useApp();
  const [, draw] = useReducer((frames: number) => frames + 1, 0);
  useInput((input, key) => keyNames(input, key).forEach((name) => workbench.press(name)));

  useEffect(() => {
    // A frame takes longer than a key's repeat, so keys that are waiting share one.
    let due: NodeJS.Timeout | undefined;
    const redraw = (): void => {
      due ??= setTimeout(() => {
        due = undefined;
        draw();
      });
    };
    workbench.redraw = redraw;
    workbench.onEnd = exit;
    stdout.on('resize', redraw);
    // Progress is drawn by the clock, however often the worker reports it.
    const ticks = setInterval(() => workbench.isBusy && redraw(), TICK_MS);
    const checks = setInterval(() => workbench.watchFile(), FILE_CHECK_MS);
    return () => {
      stdout.off('resize', redraw);
      [ticks, checks, due].forEach(clearTimeout);
    };
  }, [workbench, stdout, exit]);

  workbench.size = { width: stdout.columns, height: stdout.rows };
  return (
    <Box flexDirection="column">
      {workbench.frame().map((line, row) => (
        <Row key={row} text={painted(line, colour)} />
      ))}
    </Box>
  );
}
