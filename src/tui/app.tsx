import { defaultTheme, extendTheme, ThemeProvider } from '@inkjs/ui';
import { Box, useApp, useInput, useStdout, type TextProps } from 'ink';
import { useEffect, useMemo, useReducer, useState, type FC } from 'react';
import type { Size } from './charts/canvas.js';
import { Centred } from './components/layout.js';
import { Say, Strong } from './components/text.js';
import type { Keyboard } from './base/keyboard.js';
import { ExportStage } from './stages/export.js';
import { LeverArmStage } from './stages/lever-arms.js';
import { OutageStage } from './stages/outage.js';
import { ParameterStage } from './stages/parameters.js';
import { ReferenceStage } from './stages/reference.js';
import { SensitivityStage } from './stages/sensitivity.js';
import { StartScreen } from './start/start-screen.js';
import { reducer, stateWith } from './state/reducer.js';
import type { Session } from './state/session.js';
import { useFileWatch, useJob, useSession } from './state/use-session.js';
import { StoreContext } from './state/use-workbench.js';
import { styleOf } from './base/tones.js';

const SMALLEST: Size = { width: 80, height: 24 };

const accent = (): TextProps => styleOf('accent');
const THEME = extendTheme(defaultTheme, {
  components: {
    Spinner: { styles: { frame: accent } },
    ProgressBar: {
      styles: { completed: accent },
      config: () => ({ completedCharacter: '█', remainingCharacter: '·' }),
    },
  },
});

const STAGE_VIEWS = {
  leverArms: LeverArmStage,
  references: ReferenceStage,
  parameters: ParameterStage,
  outages: OutageStage,
  sensitivity: SensitivityStage,
  export: ExportStage,
};

function useWindow(): Size {
  const { stdout } = useStdout();
  const [, resized] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    stdout.on('resize', resized);
    return () => void stdout.off('resize', resized);
  }, [stdout]);
  return useMemo(
    () => ({ width: stdout.columns || 80, height: stdout.rows || 24 }),
    [stdout.columns, stdout.rows],
  );
}

/** The work goes on while the window is too small to show it. */
const OpenFile: FC<{ readonly isShown: boolean }> = ({ isShown }) => {
  useJob();
  useFileWatch();
  const Stage = STAGE_VIEWS[useSession().session.stage];
  return isShown && <Stage />;
};

export const App: FC<{ readonly first?: Session; readonly outDir?: string; readonly keyboard: Keyboard }> = ({
  first,
  outDir,
  keyboard,
}) => {
  const [state, dispatch] = useReducer(reducer, first, stateWith);
  const [cursorLimits] = useState(() => new Map<string, number>());
  const window = useWindow();
  const fits = window.width >= SMALLEST.width && window.height >= SMALLEST.height;
  useEffect(() => keyboard.setTyping(!!state.form), [keyboard, state.form]);
  const { exit } = useApp();
  useInput((input, { ctrl }) => (ctrl ? input === 'c' : input === 'q' && !fits) && exit(state.session));
  return (
    <StoreContext value={{ state, dispatch, window, keyboard, outDir, cursorLimits }}>
      <ThemeProvider theme={THEME}>
        {/* Ink clears the screen for a frame that fills every row, and some terminals lose a last column. */}
        <Box width={window.width - 1} height={window.height - 1} flexDirection="column">
          {state.session ? <OpenFile isShown={fits} /> : fits && <StartScreen />}
          {!fits && (
            <Centred>
              <Strong>{`The window is ${window.width}×${window.height}.`}</Strong>
              <Say>{`Make it ${SMALLEST.width}×${SMALLEST.height} or more, or press q to quit.`}</Say>
            </Centred>
          )}
        </Box>
      </ThemeProvider>
    </StoreContext>
  );
};
