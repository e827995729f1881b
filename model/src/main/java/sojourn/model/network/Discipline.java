package sojourn.model.network;

/** Which of a station's jobs are served. */
public enum Discipline {
  /** The earliest, one for each server. */
  FCFS,
  /** All, sharing the servers equally. */
  PS,
  /** The latest, one for each server: an arrival pre-empts. */
  LCFS,
  /** All, each by a server of its own. */
  DELAY
}
