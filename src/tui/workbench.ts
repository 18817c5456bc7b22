import { InputError } from '../errors/input-error.js';
import { Form, type FormSpec } from './forms/form.js';
import { formAdvice, formView } from './forms/form-view.js';
import { hintLine, type Binding } from './forms/keys.js';
import { helpView } from './help.js';
import { cursorBindings, type Screen, type Question, type Shell } from './shell/shell.js';
import { spinner } from './shell/stage-bar.js';
import { StageDesk } from './stage-desk.js';
import { StartScreen } from './start/start-screen.js';
import { Session } from './state/session.js';
import { shortPath } from './text/format.js';
import { centred, drawn, newCursor, panel, paragraphs, stacked, type Cursor } from './text/layout.js';
import {
  faint,
  spread,
  strong,
  toned,
  wrapped,
  type Block,
  type Line,
  type Size,
  type View,
} from './text/line.js';

const SMALLEST: Size = { width: 80, height: 24 };

/** Everything that the window shows and that the keys do. Ink draws it, and tests drive it as a user would. */
export class Workbench implements Shell {
  size = SMALLEST;
  form: Form | undefined;
  /** Set by whoever shows the workbench. */
  redraw = (): void => {};
  onEnd: (error?: Error) => void = () => {};
  private start = new StartScreen(this);
  private desk?: StageDesk;
  private question?: Question;
  private problem?: InputError;
  private help?: Cursor;
  private notice?: Line;
  private waiting?: { readonly activity: string; readonly cancel?: () => void };
  private queue = Promise.resolve();

  constructor(private readonly outDir?: string) {}

  get session(): Session | undefined {
    return this.desk?.session;
  }

  /** Whether the screen changes with time. */
  get isBusy(): boolean {
    return Boolean(this.waiting ?? this.session?.job);
  }

  async openFile(path: string, outDir = this.outDir): Promise<void> {
    const session = await this.waitFor(`Opening ${shortPath(path)}`, Session.open(path, outDir));
    this.session?.cancel();
    this.desk = new StageDesk(session, this);
    if (session.workingFile.isCopy && session.workingFile.path !== path)
      this.tell(['Going on with your edited copy. Delete it to start afresh.']);
  }

  closeFile(): void {
    this.session?.cancel();
    this.desk = undefined;
    this.start = new StartScreen(this);
  }

  openForm(spec: FormSpec): void {
    const form = new Form(spec, () => {
      if (this.form === form) this.form = undefined;
    });
    this.form = form;
  }

  ask(question: Question): void {
    this.question = question;
  }

  tell(notice: Line): void {
    this.notice = notice;
  }

  async waitFor<T>(activity: string, work: Promise<T>, cancel?: () => void): Promise<T> {
    this.waiting = { activity, cancel };
    try {
      return await work;
    } finally {
      this.waiting = undefined;
    }
  }

  /** Keys are taken in turn, each after the one before has had its effect. Only leaving jumps the queue. */
  press(key: string): void {
    if (key === 'Ctrl+C') return this.onEnd();
    if (key === 'Esc' && this.waiting?.cancel) return this.waiting.cancel();
    this.inTurn(async () => {
      this.notice = undefined;
      const binding = this.shown().bindings.find(({ keys }) => keys.includes(key));
      if (binding) await binding.run(key);
      else if (this.form && !this.question && [...key].length === 1) this.form.type(key);
    });
  }

  /** Takes up an edit that was made in another program. */
  watchFile(): void {
    this.inTurn(async () => {
      if (!(await this.session?.isChangedOutside())) return false;
      await this.session?.reload();
      this.tell(['The calibration file was changed outside, and has been read again.']);
      return true;
    });
  }

  frame(): Block {
    const { width, height } = this.size;
    if (width < SMALLEST.width || height < SMALLEST.height) {
      const needs = `${SMALLEST.width}×${SMALLEST.height}`;
      return drawn(
        centred([
          [strong(`The window is ${width}×${height}.`)],
          [`Make it ${needs} or more, or press q to quit.`],
        ]),
        this.size,
      );
    }
    const { title, top, body, prompt, bindings } = this.shown();
    const isGlobal = ({ keys }: Binding): boolean => keys[0] === '?' || keys[0] === 'q';
    const waiting = this.waiting && [toned('accent', `${spinner()} `), this.waiting.activity];
    const hints = this.waiting?.cancel
      ? [toned('key', 'Esc'), faint(' cancel')]
      : hintLine(
          bindings.filter((each) => !isGlobal(each)),
          width - 2,
        );
    const header = spread(
      [toned('key', ' vdmcal  '), ...title],
      [' ', ...hintLine(bindings.filter(isGlobal), width), ' '],
      width,
    );
    const footer = [waiting ?? prompt, hints].map((line) => [' ', ...line]);
    const { notice } = this;
    // A notice covers the body's first row, so that the next step stays in view.
    const noticed: View = (size) => (notice ? body(size).with(0, [' ', ...notice]) : body(size));
    return drawn(stacked([() => [header, ...top], top.length + 1], noticed, [() => footer, 2]), this.size);
  }

  /** `action` returns false where nothing has changed. */
  private inTurn(action: () => Promise<boolean | void>): void {
    this.queue = this.queue
      .then(action)
      .catch((error: Error) => {
        if (error instanceof InputError) this.problem = error;
        else this.onEnd(error);
      })
      .then((hasChanged) => (hasChanged === false ? undefined : this.redraw()));
  }

  /** The start screen or the stages, with whatever lies over them. */
  private shown(): Screen {
    const { form, question, problem, help } = this;
    const under = (this.desk ?? this.start).screen();
    const quit: Binding = {
      keys: ['q'],
      hint: 'quit',
      help: 'Quit. Finished stages stay saved',
      run: () => this.onEnd(),
    };
    const pageRows = this.size.height - 10;
    if (this.size.width < SMALLEST.width || this.size.height < SMALLEST.height)
      return { ...under, bindings: [quit] };
    if (problem) {
      const close: Binding = {
        keys: ['Esc', 'Enter'],
        hint: 'close',
        help: '',
        run: () => void (this.problem = undefined),
      };
      const body = panel(
        'That did not work',
        paragraphs(problem.message.split('\n').map((line) => [line])),
        '',
        true,
      );
      return { ...under, body, prompt: [], bindings: [close, quit] };
    }
    if (question) return { ...under, ...this.questionScreen(question, pageRows) };
    if (form?.spec.layout === 'row') {
      const advice = wrapped(formAdvice(form), this.size.width - 2);
      // The row form has only the prompt for its advice, so a long one takes rows from the page.
      const body = stacked(under.body, [
        () => advice.slice(0, -1).map((line) => [' ', ...line]),
        advice.length - 1,
      ]);
      return { ...under, body, prompt: advice[advice.length - 1], bindings: form.bindings() };
    }
    if (form) return { ...under, body: formView(form), prompt: [], bindings: form.bindings() };
    const toggleHelp: Binding = {
      keys: ['?'],
      hint: 'help',
      help: 'Show or hide this help',
      run: () => void (this.help = help ? undefined : newCursor()),
    };
    const bindings = [...under.bindings, toggleHelp, quit];
    if (!help) return { ...under, bindings };
    const close = { ...toggleHelp, keys: ['Esc', 'Enter'], hint: 'close' };
    return {
      ...under,
      body: helpView(bindings, help),
      prompt: this.session?.job ? under.prompt : [],
      bindings: [close, ...cursorBindings(help, 'scroll', pageRows), toggleHelp, quit],
    };
  }

  private questionScreen(
    { title, text, view, answers, cursor, isHarmless, onYes, onNo }: Question,
    pageRows: number,
  ): Pick<Screen, 'body' | 'prompt' | 'bindings'> {
    const answer = (isYes: boolean) => (): void | Promise<void> => {
      this.question = undefined;
      return isYes ? onYes() : onNo?.();
    };
    const yesKeys = [...(isHarmless ? ['Enter'] : []), 'y', 'Y'];
    const rows = wrapped([toned('warning', text)], this.size.width - 4).length;
    return {
      body: stacked([panel(title, paragraphs([[toned('warning', text)]]), '', true), rows + 2], view),
      prompt: [
        'Press ',
        toned('key', yesKeys[0]),
        ` to ${answers[0]}, or `,
        toned('key', 'n'),
        ` to ${answers[1]}.`,
      ],
      bindings: [
        { keys: yesKeys, hint: 'yes', help: '', run: answer(true) },
        { keys: ['n', 'N', 'Esc'], hint: 'no', help: '', run: answer(false) },
        ...cursorBindings(cursor, 'scroll', pageRows),
      ],
    };
  }
}
