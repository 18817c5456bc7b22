import { basename, join } from 'node:path';
import { clamp } from '../math/vector.js';
import { OUTPUT_FILES } from '../pipeline/outputs.js';
import { STAGES, type Stage } from '../pipeline/stages.js';
import { folderForm } from './folder-form.js';
import type { Binding } from './forms/keys.js';
import { nextStep, type NextStep } from './next-step.js';
import { cursorBindings, type Screen, type Shell } from './shell/shell.js';
import { activityLog, progressLine, stageBar, stageName, type StageBadge } from './shell/stage-bar.js';
import { failurePage, qualityOf, stageBody, summaryLine } from './stage-body.js';
import { CATALOGUE } from './stages/catalogue.js';
import { COMPARE_PAGE } from './stages/compare.js';
import { fileChanges } from './stages/file-changes.js';
import { findingsPage } from './stages/findings.js';
import type { Page, StageContext, StageScreen } from './stages/stage.js';
import type { Session } from './state/session.js';
import type { Change } from './state/working-file.js';
import { pathWithin, shortPath } from './text/format.js';
import { centred, newCursor, panel, type Cursor } from './text/layout.js';
import { faint, strong, toned, widthOf } from './text/line.js';

/** From this size on, stages are cards and a page holds several panels. */
const ROOMY = { width: 140, height: 42 };

/** The six stages of an open calibration file: which is shown, and what the keys do there. */
export class StageDesk {
  private stage: Stage;
  private readonly pageTitles = new Map<Stage, string>();
  private readonly cursors = new Map<string, Cursor>();

  constructor(
    readonly session: Session,
    private readonly shell: Shell,
  ) {
    // Resumes at the last stage that is done.
    this.stage = STAGES.findLast((stage) => session.isDone(stage)) ?? 'leverArms';
  }

  screen(): Screen {
    const { session, stage, shell } = this;
    const { job, failure, snapshot } = session;
    const { width } = shell.size;
    const context = this.context();
    const screens = Object.fromEntries(STAGES.map((each) => [each, CATALOGUE[each].screen(context)]));
    const badges = Object.fromEntries(STAGES.map((each) => [each, this.badge(each, screens[each])]));
    const screen = screens[stage];
    const pages = this.pages(screen);
    const page = pages.find(({ title }) => title === this.pageTitles.get(stage)) ?? pages[0];
    const next = job ? undefined : nextStep(this.session, this.stage);
    const summary =
      failure?.stage === stage
        ? [toned('bad', '✗ Stopped. '), 'Mend the cause, then try again. Earlier results are intact.']
        : summaryLine(screen, stage !== 'export' && !session.isDone(stage));
    const name = [
      strong(snapshot.file.calibration.name),
      toned('warning', this.isSimulated() ? '  simulated flights' : ''),
    ];
    const finished = [toned('good', '✓ Exported '), this.exportedPath(width - 24), faint('  q quits')];
    return {
      title: [...name, faint(`  ${this.fileLabel(width - 28 - widthOf(name))}`)],
      top: stageBar(badges as Record<Stage, StageBadge>, stage, width, context.roomy),
      body: stageBody(CATALOGUE[stage].purpose, summary, pages, page),
      prompt: job
        ? progressLine(job, width - 2)
        : next
          ? ['Next: ', toned('key', 'Enter'), ` to ${next.text}`]
          : finished,
      bindings: [
        ...this.workBindings(next),
        ...this.moveBindings(pages, page),
        ...(page.bindings ?? []),
        ...(screen.bindings ?? []),
        ...(page.arrows ? cursorBindings(...page.arrows, shell.size.height - 13) : []),
        ...this.otherBindings(),
      ],
    };
  }

  private isSimulated(): boolean {
    return Boolean(this.session.snapshot.state.results.provenance?.simulatedFlights.length);
  }

  private fileLabel(width: number): string {
    const { path, isCopy } = this.session.workingFile;
    return pathWithin(`${basename(path)}${isCopy ? ' (a copy)' : ''}`, width);
  }

  private exportedPath(width: number): string {
    return pathWithin(shortPath(join(this.session.outDir, OUTPUT_FILES.platform)), width);
  }

  private readonly cursor = (name: string): Cursor => {
    const cursor = this.cursors.get(name) ?? newCursor();
    this.cursors.set(name, cursor);
    return cursor;
  };

  private context(): StageContext {
    const { session, shell } = this;
    const { file, state, exports } = session.snapshot;
    return {
      calibration: file.calibration,
      flights: file.flights,
      results: state.results,
      current: session.current,
      previous: session.previous,
      exports,
      roomy: shell.size.width >= ROOMY.width && shell.size.height >= ROOMY.height,
      form: this.stage === 'leverArms' && shell.form?.spec.layout === 'row' ? shell.form : undefined,
      cursor: this.cursor,
      openForm: (spec) => shell.openForm(spec),
      edit: (description, changes) => this.edit(description, changes),
    };
  }

  private badge(stage: Stage, screen: StageScreen): StageBadge {
    const { job, failure, snapshot } = this.session;
    if (job?.stage === stage) return { status: 'running' };
    if (failure?.stage === stage) return { status: 'failed' };
    const { status } = snapshot.state.stages[stage];
    return { status: status === 'done' ? qualityOf(screen) : status, headline: screen.headline };
  }

  private pages({ pages = [], findings = [] }: StageScreen): Page[] {
    const { failure, job, earlyFindings } = this.session;
    const all = [
      ...(failure?.stage === this.stage
        ? [failurePage(failure.error, earlyFindings, this.cursor('problem'))]
        : []),
      ...pages,
      ...(findings.length ? [findingsPage(findings, this.cursor(`findings of ${this.stage}`))] : []),
    ];
    const view = job
      ? panel(
          `Running stage ${stageName(job.stage)}`,
          activityLog(job),
          'you can look at other stages meanwhile',
        )
      : panel(stageName(this.stage), centred([['Not run yet.']]));
    return all.length ? all : [{ title: '', view }];
  }

  private async take({ show, work }: NextStep): Promise<void> {
    this.stage = show;
    if (work === 'reload') await this.session.reload();
    else if (work === 'export') await this.export();
    else if (work === 'folder') this.shell.openForm(folderForm(this.session, this.shell));
    else if (work) this.run(work.through);
  }

  private run(through: Stage): void {
    const { session, shell } = this;
    void session
      .run(through, (event) => {
        if (event.type !== 'finished') return;
        // Follows the work, unless the user is busy with something else.
        if (session.job && !event.reused && event.stage === this.stage && !shell.form)
          this.stage = session.job.stage;
        shell.redraw();
      })
      .then(() => {
        if (session.failure && !shell.form) {
          this.stage = session.failure.stage;
          this.pageTitles.delete(this.stage);
        }
        shell.redraw();
      });
  }

  /** Looks at the folder afresh, as another program may have written there. */
  private async export(): Promise<void> {
    await this.session.reload();
    const { text, existingText, existingFiles } = this.session.snapshot.exports;
    if (text === undefined) return;
    if (existingFiles.length === 0) return this.run('export');
    const cursor = this.cursor('changes');
    this.shell.ask({
      title: 'Overwrite?',
      text: `Overwrite ${existingFiles.join(', ')} in ${shortPath(this.session.outDir)}?`,
      view: fileChanges(existingText, text, cursor),
      answers: ['overwrite', 'keep the existing files'],
      cursor,
      onYes: () => this.run('export'),
    });
  }

  private async edit(description: string, changes: readonly Change[]): Promise<void> {
    const { session, shell } = this;
    const isChanged = await shell.waitFor('Saving', session.edit(description, changes));
    if (!isChanged) return;
    const { path, isCopy } = session.workingFile;
    const where = pathWithin(shortPath(path), shell.size.width - 22);
    shell.tell([toned('good', '✓ Saved '), isCopy ? `to a copy, ${where}` : `to ${where}`]);
  }

  private workBindings(next: NextStep | undefined): Binding[] {
    const { session, shell } = this;
    const cancel = (): void => {
      session.cancel();
      shell.tell(['Cancelled. The stages that had finished are saved.']);
    };
    if (session.job)
      return [{ keys: ['Esc'], hint: 'cancel', help: 'Cancel the running stage', run: cancel }];
    return next ? [{ keys: ['Enter'], help: `The next step: ${next.text}`, run: () => this.take(next) }] : [];
  }

  private moveBindings(pages: readonly Page[], page: Page): Binding[] {
    const stageBy = (by: number): Stage =>
      STAGES[clamp(STAGES.indexOf(this.stage) + by, 0, STAGES.length - 1)];
    const pageBy = (by: number): Page => pages[(pages.indexOf(page) + by + pages.length) % pages.length];
    return [
      {
        keys: ['Left', 'h', 'Right', 'l', ...'123456'],
        shown: '←→',
        hint: 'stage',
        help: 'Go to another stage; also 1 to 6, h l',
        run: (key) =>
          void (this.stage = STAGES[Number(key) - 1] ?? stageBy(key === 'Left' || key === 'h' ? -1 : 1)),
      },
      {
        keys: ['Tab', 'Shift+Tab'],
        hint: pages.length > 1 ? 'page' : undefined,
        help: "Go to the stage's next page; with Shift, to the one before",
        run: (key) => void this.pageTitles.set(this.stage, pageBy(key === 'Tab' ? 1 : -1).title),
      },
    ];
  }

  private otherBindings(): Binding[] {
    const { session, shell, stage } = this;
    const { lastEdit } = session.workingFile;
    const back = (): void => {
      this.pageTitles.set(
        'parameters',
        session.previous.parameters && session.current.parameters ? COMPARE_PAGE : '',
      );
      this.stage = 'parameters';
    };
    const undo = async (): Promise<void> => {
      await session.workingFile.undo();
      await shell.waitFor('Undoing', session.reload());
      shell.tell([`Undone: ${lastEdit}.`]);
    };
    const bindings: (Binding | false)[] = [
      stage === 'outages' && {
        keys: ['b'],
        hint: 'back to 3, compare',
        help: 'Go back to stage 3, and compare with the result before',
        run: back,
      },
      lastEdit !== undefined && {
        keys: ['u'],
        hint: 'undo',
        help: `Undo the last edit: ${lastEdit}`,
        run: undo,
      },
      !session.job &&
        !session.isDone('sensitivity') && {
          keys: ['a'],
          hint: 'run all',
          help: 'Run all stages up to the export',
          run: () => this.run('sensitivity'),
        },
      {
        keys: ['s'],
        hint: stage === 'export' ? 'start screen' : undefined,
        help: 'Back to the start screen, for another aircraft',
        run: () => shell.closeFile(),
      },
      {
        keys: ['d'],
        hint: stage === 'export' ? 'folder' : undefined,
        help: `Choose the output folder, now ${shortPath(session.outDir)}`,
        run: () => shell.openForm(folderForm(session, shell)),
      },
    ];
    return bindings.filter((binding) => binding !== false);
  }
}
