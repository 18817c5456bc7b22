import { TextInput } from '@inkjs/ui';
import { Box } from 'ink';
import type { FC } from 'react';
import { Column, Panel, Row } from '../components/layout.js';
import { Faint, oneLine, Paragraph, Say } from '../components/text.js';
import { useWorkbench } from '../state/use-workbench.js';
import type { Form } from '../state/form.js';

/** One field's text. A selected text is the input's placeholder, so that typing replaces it. */
export const FieldText: FC<{ readonly form: Form; readonly index: number }> = ({ form, index }) => {
  const { show, state } = useWorkbench();
  const { spec, texts, focus, isSelected, edition } = form;
  const [text, { whenEmpty }] = [oneLine(texts[index]), spec.fields[index]];
  const onChange = (typed: string): void => {
    if (isSelected || typed !== text)
      show({ form: { spec, focus, edition, texts: texts.with(index, typed), isSelected: false } });
  };
  if (index !== focus) return text ? <Say wrap="truncate-start">{text}</Say> : <Faint>{whenEmpty}</Faint>;
  return (
    <Say tone={isSelected && text ? 'selected' : 'plain'} wrap="truncate-start">
      <TextInput
        key={edition}
        defaultValue={isSelected ? '' : text}
        placeholder={text || whenEmpty}
        isDisabled={!!state.waiting}
        onChange={onChange}
      />
    </Say>
  );
};

/** What is wrong, else the files that a path could mean, else what the field is for. */
export const FormAdvice: FC<{ readonly form: Form }> = ({
  form: { spec, focus, problem, candidates = [] },
}) => {
  if (problem) return <Say tone="bad">✗ {problem}</Say>;
  return candidates.length ? (
    <Say tone="accent">{candidates.join('  ')}</Say>
  ) : (
    <Paragraph>{spec.fields[focus].help}</Paragraph>
  );
};

export const FormPanel: FC<{ readonly form: Form }> = ({ form }) => {
  const { title, fields, preview } = form.spec;
  const labels = fields.map(({ label, unit }) => (unit ? `${label} (${unit})` : label));
  return (
    <Panel title={title} hasFocus>
      {labels.map((label, index) => (
        <Row key={index} size={1}>
          <Row size={Math.max(...labels.map(({ length }) => length)) + 4}>
            <Say tone="accent">{index === form.focus ? '› ' : '  '}</Say>
            <Say tone={index === form.focus ? 'strong' : 'plain'}>{label}</Say>
          </Row>
          <FieldText form={form} index={index} />
        </Row>
      ))}
      {/* Two rows at least, so that the preview stays where it is as the advice changes. */}
      <Box minHeight={2} marginTop={1} flexShrink={0}>
        <FormAdvice form={form} />
      </Box>
      <Column>{preview?.(form.texts)}</Column>
    </Panel>
  );
};
