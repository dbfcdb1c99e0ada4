"""The WSGI application of accuracy.py: it sleeps for the `ms=` in the URL."""

import os
import time
from urllib.parse import parse_qs
from wsgiref.types import StartResponse, WSGIEnvironment


def application(environ: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
    query = parse_qs(environ.get("QUERY_STRING", ""))
    time.sleep(float(query.get("ms", ["0"])[0]) / 1000)
    # The process id lets a caller see that every worker is up.
    body = f"{os.getpid()}\n".encode()
    start_response("200 OK", [("Content-Type", "text/plain"), ("Content-Length", str(len(body)))])
    return [body]
