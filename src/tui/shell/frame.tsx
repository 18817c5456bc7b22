import { Spinner } from '@inkjs/ui';
import { Box, useApp, useInput } from 'ink';
import type { FC, ReactNode } from 'react';
import { InputError } from '../../errors/input-error.js';
import { Column, Row } from '../components/layout.js';
import { Faint, Key, Line, Say } from '../components/text.js';
import { bind, keyName, shownKey, type Binding } from '../base/keys.js';
import { useWorkbench } from '../state/use-workbench.js';
import { useOverlaid, type Screen } from './overlays.js';

/** Each frame is drawn whole, so a faster spinner would take processor time from the work. */
export const Busy: FC = () => (
  <Row size={4}>
    <Spinner type="simpleDotsScrolling" />
  </Row>
);

export const NextPrompt: FC<{ readonly text: string }> = ({ text }) => (
  <Say wrap="truncate">
    Next: <Key>Enter</Key> to {text}
  </Say>
);

/** As many as fit whole, in their order: the rest wrap out of sight. */
const Hints: FC<{ readonly bindings: readonly Binding[] }> = ({ bindings }) => (
  <Box height={1} flexShrink={0} flexWrap="wrap" columnGap={2} paddingLeft={1} overflowY="hidden">
    {bindings.map(
      (binding) =>
        binding.hint && (
          <Say key={binding.hint}>
            <Key>{shownKey(binding)}</Key> <Faint>{binding.hint}</Faint>
          </Say>
        ),
    )}
  </Box>
);

/** The whole window around a screen. `top` stays in view above a form, a question or the help. */
export const Frame: FC<Screen & { readonly title: ReactNode; readonly top?: ReactNode }> = ({
  title,
  top,
  ...under
}) => {
  const { state, show, keyboard } = useWorkbench();
  const { waiting, notice } = state;
  const { exit } = useApp();
  const { children, prompt, bindings } = useOverlaid(under);
  const active = waiting?.cancel ? [bind('Esc', 'cancel', '', waiting.cancel)] : bindings;
  const isGlobal = ({ keys }: Binding): boolean => keys[0] === '?' || keys[0] === 'q';
  useInput((input, key) => {
    const name = keyName(input, key);
    if (notice) show({ notice: undefined });
    const act = async (): Promise<unknown> => active.find(({ keys }) => keys.includes(name))?.run(name);
    keyboard.holdUntil(
      act().catch((error) => (error instanceof InputError ? show({ problem: error }) : exit(error))),
    );
  });
  return (
    <Column>
      <Row size={1}>
        <Row>
          <Say wrap="truncate">
            <Key> vdmcal</Key>
            {'  '}
            {title}
          </Say>
        </Row>
        <Hints bindings={bindings.filter(isGlobal)} />
      </Row>
      {top}
      <Column>{children}</Column>
      {notice && <Line tone={notice.startsWith('✓') ? 'good' : 'plain'}> {notice}</Line>}
      <Box paddingLeft={1} minHeight={1} flexShrink={0}>
        {waiting ? (
          <>
            <Busy />
            <Say>{waiting.activity}</Say>
          </>
        ) : (
          prompt
        )}
      </Box>
      <Hints bindings={active.filter((binding) => !isGlobal(binding))} />
    </Column>
  );
};
