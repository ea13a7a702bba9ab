"""How a helper process begins. It is apart from offload.py so that a helper need not wait for FastAPI to load."""

import multiprocessing
import os
import signal
import threading

from app.setup.collecting import collect_seldom


def become_helper() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(5)
    collect_seldom()
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
