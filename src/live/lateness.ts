const MOST_UNANSWERED = 1000;

/**
 * How old an autopilot's messages are when they are read, as after a stall, on a slow computer or on a slow link.
 * The round trip of a request measures that. Between two, it grows by whatever the stamps fall behind the wall's clock.
 */
export class Lateness {
  seconds = 0;
  private last: { stampS: number; wallS: number } | undefined;
  private readonly asked: { name: string; wallS: number }[] = [];

  take(stampS: number, wallS: number): void {
    const { last } = this;
    if (last && !(stampS > last.stampS)) return;
    if (last) this.seconds = Math.max(0, this.seconds + wallS - last.wallS - (stampS - last.stampS));
    if (!Number.isNaN(stampS)) this.last = { stampS, wallS };
  }

  ask(name: string, wallS: number): void {
    if (this.asked.push({ name, wallS }) > MOST_UNANSWERED) this.asked.shift();
  }

  /** Answers come in order, so the requests before this one were lost. */
  answer(name: string, wallS: number): void {
    const answered = this.asked.splice(0, this.asked.findIndex((each) => each.name === name) + 1).at(-1);
    if (!answered) return;
    this.seconds = wallS - answered.wallS;
    if (this.last) this.last.wallS = wallS;
  }

  /** Requests that a lost link swallowed say nothing of its delay. */
  forgetRequests(): void {
    this.asked.length = 0;
  }
}
