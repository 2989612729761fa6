MAX_ACTUATORS = 20
MAX_STEPS = 20
MAX_LOAD_POINTS = 12
MAX_PUMPS = 6
MAX_COUNT = 100
MAX_BOTTLES = 10_000
MAX_NAME = 200  # as in a time budget, whose steps' names a sequence takes
MAX_SECONDS = 36_000

# Work is counted in evaluations of one actuator's forces, not timed, so that every machine stops at the same place.
QUICK_WORK = 300_000
JOB_WORK = 5_000_000
