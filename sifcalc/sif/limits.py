"""The largest SIF that is calculated. Past these a document is refused at once."""

MAX_SUBSYSTEMS = 20
MAX_GROUPS = 32  # in one subsystem
MAX_CHANNELS = 16  # in one group
MAX_ELEMENTS = 32  # in one channel
MAX_TOTAL_ELEMENTS = 2_000  # every channel counted
MAX_TESTS = 100_000  # tests of one element in a mission: a daily test for 270 years
MAX_TOTAL_TESTS = 2_000_000  # in a mission, over all the different test schedules
MAX_SHARED_INSTRUMENTS = 8  # tags in more than one channel; those that always appear together count as one
MAX_WORK = 400_000_000  # points in time × steps of the structure function, for the exact method

MIN_INTERVAL = 1e-3  # hours, for a test interval or a mission
MAX_DURATION = 8_760_000.0  # hours: 1,000 years
MAX_RATE = 1.0  # per hour; anything near it is a rate in FIT typed without its unit
MAX_ERROR_FACTOR = 100
MAX_CERTIFIED_HFT = 2  # where the routes' tables end

MAX_NAME_LENGTH = 500
MAX_TEXT_LENGTH = 4_000
