import { useApp } from 'ink';
import type { ReactNode } from 'react';
import { Panel } from '../components/layout.js';
import { Key, Say } from '../components/text.js';
import { formKeys } from '../forms/form-keys.js';
import { FormAdvice, FormPanel } from '../forms/form-view.js';
import { bind, type Binding } from '../base/keys.js';
import type { Question } from '../state/reducer.js';
import { useWorkbench, type Workbench } from '../state/use-workbench.js';
import { Help } from './help.js';

/** What fills the window below the stages, and what the keys do there. */
export interface Screen {
  readonly children: ReactNode;
  /** The next step, or the progress of the work. */
  readonly prompt?: ReactNode;
  readonly bindings: readonly Binding[];
}

function questionScreen(question: Question, { show, arrows }: Workbench): Screen {
  const { title, text, details, answers, isHarmless, onYes, onNo } = question;
  const answer = (act?: () => unknown) => (): unknown => {
    show({ question: undefined });
    return act?.();
  };
  return {
    children: (
      <>
        <Panel title={title} hasFocus flexGrow={0} flexBasis={undefined}>
          <Say tone="warning">{text}</Say>
        </Panel>
        {details}
      </>
    ),
    prompt: (
      <Say>
        Press <Key>{isHarmless ? 'Enter' : 'y'}</Key> to {answers[0]}, or <Key>n</Key> to {answers[1]}.
      </Say>
    ),
    bindings: [
      bind(isHarmless ? 'Enter y Y' : 'y Y', 'yes', '', answer(onYes)),
      bind('n N Esc', 'no', '', answer(onNo)),
      arrows('question', 'scroll'),
    ],
  };
}

/** The screen, or whatever lies over it. */
export function useOverlaid(under: Screen): Screen {
  const workbench = useWorkbench();
  const { state, show, arrows } = workbench;
  const { problem, question, form, isHelping, session } = state;
  const { exit } = useApp();
  const quit = bind('q', 'quit', 'Quit. Finished stages stay saved', () => exit(session));
  const help = bind('?', 'help', 'Show or hide this help', () => show({ isHelping: !isHelping }));
  if (problem) {
    const lines = problem.message.split('\n').map((line) => <Say key={line}>{line}</Say>);
    return {
      children: (
        <Panel title="That did not work" hasFocus>
          {lines}
        </Panel>
      ),
      bindings: [bind('Esc Enter', 'close', '', () => show({ problem: undefined })), quit],
    };
  }
  if (question) return questionScreen(question, workbench);
  if (form?.spec.layout === 'row')
    return { ...under, prompt: <FormAdvice form={form} />, bindings: formKeys(form, workbench) };
  if (form) return { children: <FormPanel form={form} />, bindings: formKeys(form, workbench) };
  const bindings = [...under.bindings, help, quit];
  if (!isHelping) return { ...under, bindings };
  return {
    children: <Help bindings={bindings} />,
    prompt: session?.job && under.prompt,
    bindings: [bind('Esc Enter', 'close', '', help.run), arrows('help', 'scroll'), help, quit],
  };
}
