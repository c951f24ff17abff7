"""Where the `proper16` process begins. A user starts one for each job, so its first moments count."""

import gc
import signal

# Importing makes many objects and no garbage. At the usual threshold, collecting is a quarter of a short job.
_OBJECTS_BETWEEN_COLLECTIONS = 300_000
_INTERRUPTED = 128 + signal.SIGINT


def start() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        from harness.cli.endings import name_standard_streams
        from harness.cli.main import main

        name_standard_streams()
        main()
    except KeyboardInterrupt:
        # It came before there was a command to answer it, or while one was answering another.
        raise SystemExit(_INTERRUPTED) from None
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # The last collection would only tidy a process that is about to end.
        gc.freeze()
