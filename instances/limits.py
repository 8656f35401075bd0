"""The sizes past which input is refused. docs/formats.md lists them for users."""

MAX_JOBS = 1_000_000
MAX_MACHINES = 100_000
MAX_MODES = 20_000_000  # over all jobs; a job with a plain `duration` has one per machine

# Counted in units of the last decimal place in use. Up to here a float holds every time exactly.
MAX_MAGNITUDE = 4 * 10**15
