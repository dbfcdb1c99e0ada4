"""The WSGI application of accuracy.py. A request computes, holds a lock and sleeps, for the times in its URL."""

import fcntl
import os
import time
from urllib.parse import parse_qs
from wsgiref.types import StartResponse, WSGIEnvironment


def application(environ: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
    seconds = {name: float(values[0]) / 1000 for name, values in parse_qs(environ.get("QUERY_STRING", "")).items()}
    # This clock stands still while another worker has the core.
    done = time.thread_time() + seconds.get("compute", 0)
    while time.thread_time() < done:
        pass
    if "lock" in seconds:
        with open(os.environ["ACCURACY_LOCK"], "wb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            time.sleep(seconds["lock"])
    time.sleep(seconds.get("sleep", 0))
    # The process id lets a caller see that every worker is up.
    body = f"{os.getpid()}\n".encode()
    start_response("200 OK", [("Content-Type", "text/plain"), ("Content-Length", str(len(body)))])
    return [body]
