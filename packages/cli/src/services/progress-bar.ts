const BAR_LENGTH = 20;
const SECONDS_IN_MINUTE = 60;
const SECONDS_IN_HOUR = 3600;

function durationText(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < SECONDS_IN_MINUTE) return `${whole} s`;
  const minutes = Math.floor((whole % SECONDS_IN_HOUR) / SECONDS_IN_MINUTE);
  if (whole < SECONDS_IN_HOUR) return `${minutes} min ${whole % SECONDS_IN_MINUTE} s`;
  return `${Math.floor(whole / SECONDS_IN_HOUR)} h ${minutes} min`;
}

export interface SweepProgress {
  readonly done: number;
  readonly total: number;
  /** How many were done when this run began, so many seconds ago. */
  readonly resumed: number;
  readonly seconds: number;
}

export function progressBar({ done, total, resumed, seconds }: SweepProgress): string {
  const filled = Math.floor((BAR_LENGTH * done) / total);
  const left = done > resumed ? `   ${durationText((seconds * (total - done)) / (done - resumed))} left` : "";
  return `[${"#".repeat(filled).padEnd(BAR_LENGTH, "-")}] ${done} of ${total}${left}`;
}
