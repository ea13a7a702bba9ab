"""What `taktline worker` runs."""

import sys
import warnings

from celery.exceptions import SecurityWarning

from app.errors import SetupError
from app.setup.settings import load_settings
from worker.application import run_worker

if __name__ == "__main__":
    # Celery warns anyone in the sudo group, for the sake of pickled messages, which this worker does not accept.
    warnings.simplefilter("ignore", SecurityWarning)
    try:
        sys.exit(run_worker(load_settings()))
    except SetupError as error:
        sys.exit(str(error))
