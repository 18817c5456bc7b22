// Work that threads can share, described without any. A task gives the same result wherever it runs.

/** A class whose instances do tasks. Its setting, and its methods' arguments and results, are plain data. */
export type WorkerClass<Setting, Worker> = new (setting: Setting) => Worker;

/** A call of one of a worker's methods. Its result must not depend on the calls before it, and the worker must not keep it. */
export interface Task {
  readonly method: string;
  readonly parameters: readonly unknown[];
}

export const perform = (worker: object, { method, parameters }: Task): unknown =>
  Reflect.apply(Reflect.get(worker, method), worker, parameters);

/** Does all the tasks, and tells `onTask` what share of them has been begun. */
export type RunTasks = (tasks: readonly Task[], onTask: (share: number) => void) => unknown[];

type Method<Worker, Name extends keyof Worker> = Extract<Worker[Name], (...parameters: never[]) => unknown>;

/** Workers of one class and setting. */
export class Team<Worker extends object> {
  private waiting: { readonly tasks: Task[]; results?: unknown[] } = { tasks: [] };
  onTask: (share: number) => void = () => {};

  constructor(
    /** The one on this thread. */
    readonly own: Worker,
    readonly threads: number,
    private readonly runTasks: RunTasks,
  ) {}

  /** Queues a task. Asking for its result runs all that are queued by then, in their order, so put long ones first. */
  ask<Name extends keyof Worker & string>(
    method: Name,
    ...parameters: Parameters<Method<Worker, Name>>
  ): () => ReturnType<Method<Worker, Name>> {
    const batch = this.waiting;
    const index = batch.tasks.push({ method, parameters }) - 1;
    return () => {
      if (batch === this.waiting) this.waiting = { tasks: [] };
      batch.results ??= this.runTasks(batch.tasks, this.onTask);
      return batch.results[index] as ReturnType<Method<Worker, Name>>;
    };
  }
}

export const resultsOf = <Result>(asked: readonly (() => Result)[]): Result[] =>
  asked.map((result) => result());

export interface Pool {
  team<Setting, Worker extends object>(
    workerClass: WorkerClass<Setting, Worker>,
    setting: Setting,
  ): Team<Worker>;
}

export const ONE_THREAD: Pool = {
  team(workerClass, setting) {
    const own = new workerClass(setting);
    return new Team(own, 1, (tasks, onTask) =>
      tasks.map((task, index) => {
        onTask(index / tasks.length);
        return perform(own, task);
      }),
    );
  },
};
