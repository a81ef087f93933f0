export interface Throttled {
  /** Runs the action now if it has not run lately, and otherwise once when the interval is over. */
  request(): void;
  /** Runs a waiting action now, and leaves no timer behind. */
  flush(): void;
}

export function throttle(action: () => void, milliseconds: number): Throttled {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let waiting = false;
  const run = (): void => {
    timer = undefined;
    if (!waiting) return;
    waiting = false;
    timer = setTimeout(run, milliseconds);
    action();
  };
  return {
    request() {
      waiting = true;
      if (timer === undefined) run();
    },
    flush() {
      clearTimeout(timer);
      timer = undefined;
      if (!waiting) return;
      waiting = false;
      action();
    },
  };
}
