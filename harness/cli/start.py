"""Where the `proper16` process begins. A user starts one for each job, so its first moments count."""

import gc

# Importing makes many objects and no garbage. At the usual threshold, collecting is a quarter of a short job.
_OBJECTS_BETWEEN_COLLECTIONS = 300_000


def start() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from harness.cli.main import main

    try:
        main()
    finally:
        # The last collection would only tidy a process that is about to end.
        gc.freeze()
